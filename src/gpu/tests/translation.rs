//! The shaders as text: valid, portable, and laid out as the host thinks.

use std::mem::offset_of;

use naga::back::{hlsl, msl, spv};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};

use crate::backend::Precision;
use crate::gpu::layout::{Band, Control, Ghost};
use crate::gpu::shader;
use crate::numerics::lanes::Float;
use crate::testing::{problem, varied_problems};

fn validated(source: &str, precision: Precision) -> (naga::Module, ModuleInfo) {
    let module = naga::front::wgsl::parse_str(source)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
    let capabilities =
        if precision == Precision::F64 { Capabilities::FLOAT64 } else { Capabilities::empty() };
    let info = Validator::new(ValidationFlags::all(), capabilities).validate(&module);
    let info = info.unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
    (module, info)
}

#[test]
fn every_variant_validates_and_translates() {
    for problem in
        varied_problems().into_iter().chain([problem("nozzle", &["scheme.as_published=true"])])
    {
        for precision in [Precision::F32, Precision::F64] {
            let (module, info) = validated(&shader::module(&problem, precision), precision);
            assert_eq!(module.entry_points.len(), 3 + 3 * problem.stages.len());
            assert!(!spv::write_vec(&module, &info, &Default::default(), None).unwrap().is_empty());
            // wgpu offers f64 on Vulkan only.
            if precision == Precision::F64 {
                continue;
            }
            let options = msl::Options { lang_version: (2, 1), ..Default::default() };
            let (_, metal) =
                msl::write_string(&module, &info, &options, &Default::default()).unwrap();
            assert!(metal.entry_point_names.iter().all(Result::is_ok));
            let direct_x =
                hlsl::Writer::new(&mut String::new(), &Default::default(), &Default::default())
                    .write(&module, &info, None)
                    .unwrap();
            assert!(direct_x.entry_point_names.iter().all(Result::is_ok));
        }
    }
}

macro_rules! assert_layout {
    ($module:expr, $name:literal, $host:ty: $($field:ident)*) => {
        let (_, shader) = $module.types.iter().find(|(_, t)| t.name.as_deref() == Some($name)).unwrap();
        let naga::TypeInner::Struct { members, span } = &shader.inner else { panic!("not a struct") };
        let members: Vec<_> = members.iter().map(|m| (m.name.as_deref().unwrap(), m.offset as usize)).collect();
        assert_eq!(members, [$((stringify!($field), offset_of!($host, $field))),*]);
        assert_eq!(*span as usize, size_of::<$host>());
    };
}

fn check_layouts<T: Float>() {
    let precision = Precision::of::<T>();
    let (module, _) = validated(&shader::module(&problem("vortex", &[]), precision), precision);
    assert_layout!(module, "Control", Control<T>:
        ratios ratio remaining cfl speed inflow_speed current is_running lands steps max_steps
        repeats max_repeats repeated_steps limited_faces attempts broken_cell lost_work
        tiles_expected tiles_done new_speed new_limited_faces invalid_cells);
    assert_layout!(module, "Band", Band: outputs ghost_bounds own_faces origin neighbour_areas width area padding);
    assert_layout!(module, "Ghost", Ghost<T>: given at origin negated zeroed flags rule inward depth);
}

#[test]
fn host_and_shader_structs_have_the_same_layout() {
    check_layouts::<f32>();
    check_layouts::<f64>();
}
