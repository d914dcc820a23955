//! The shaders' structs are laid out as the host thinks.

use std::mem::offset_of;

use super::validated;
use crate::backend::Precision;
use crate::gpu::layout::{Band, Control, Ghost};
use crate::gpu::shader;
use crate::numerics::lanes::Float;
use crate::testing::problem;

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
    assert_layout!(module, "Band", Band: outputs ghost_bounds own_faces origin neighbour_areas width area exponent_bits padding);
    assert_layout!(module, "Ghost", Ghost<T>: given at origin negated zeroed flags rule inward depth farthest padding);
}

#[test]
fn host_and_shader_structs_have_the_same_layout() {
    check_layouts::<f32>();
    check_layouts::<f64>();
}
