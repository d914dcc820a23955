//! The shaders' structs are laid out as the host thinks.

use std::mem::offset_of;

use super::validated;
use crate::backend::Precision;
use crate::gpu::layout::{
    Control, CutFace, CutLink, CutMember, CutVolume, Ghost, List, Move, Region, Tile, Transfer,
};
use crate::gpu::shader;
use crate::numerics::lanes::Float;
use crate::testing::problem;

/// A name after a semicolon is that of an array which follows the host's struct.
macro_rules! assert_layout {
    ($module:expr, $name:literal, $host:ty: $($field:ident)* $(; $array:ident)?) => {
        let (_, shader) = $module.types.iter().find(|(_, t)| t.name.as_deref() == Some($name)).unwrap();
        let naga::TypeInner::Struct { members, span } = &shader.inner else { panic!("not a struct") };
        let members: Vec<_> = members.iter().map(|m| (m.name.as_deref().unwrap(), m.offset as usize)).collect();
        assert_eq!(members, [$((stringify!($field), offset_of!($host, $field)),)* $((stringify!($array), size_of::<$host>()))?]);
        let has_array = members.last().unwrap().1 == size_of::<$host>();
        assert!(has_array || *span as usize == size_of::<$host>());
    };
}

fn check_layouts<T: Float>() {
    let precision = Precision::of::<T>();
    let (module, _) = validated(&shader::module(&problem("vortex", &[]), precision), precision);
    assert_layout!(module, "List", List: count first per_group);
    assert_layout!(module, "Control", Control<T>:
        ratios ratio remaining cfl speed side_speed is_planned least_speed most_speed current
        knows_last_step is_running lands steps repeats max_repeats repeated_steps limited_faces
        slept_cells broken_cell broken_stage attempts lost_work fixed_groups listed_groups groups_done
        new_speed new_limited_faces new_slept_cells invalid_cells stamp first_stamp lists; entries);
    assert_layout!(module, "Region", Region:
        unread origin ghosts tile_counts width area line_area grid_width holds_lines stage
        face_list exponent_bits cut_count first_flux first_result level source_area is_within);
    assert_layout!(module, "CutVolume", CutVolume<T>: members links spread exposure depth padding);
    assert_layout!(module, "CutMember", CutMember<T>: offset weight centroid shared_faces is_whole padding);
    assert_layout!(module, "CutLink", CutLink<T>: offset line weights share padding face other spare);
    assert_layout!(module, "CutFace", CutFace<T>: left_offset right_offset normal spread padding left right border spare);
    assert_layout!(module, "Tile", Tile: cells real outputs origin sleep permit padding);
    assert_layout!(module, "Move", Move: cells real demands source goal axis padding);
    assert_layout!(module, "Ghost", Ghost<T>: given at origin negated zeroed flags rule axis inward depth farthest);
    assert_layout!(module, "Transfer", Transfer: from_area to_area count is_within; pairs);
}

#[test]
fn host_and_shader_structs_have_the_same_layout() {
    check_layouts::<f32>();
    check_layouts::<f64>();
}
