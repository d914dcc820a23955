//! The volumes beside sharp walls, as the shaders read them.

use std::borrow::Cow;
use std::ops::Range;

use bytemuck::Zeroable;
use glam::DVec2;

use super::ghosts::ruled;
use super::layout::{self, CutFace, CutLink, CutMember, CutVolume, GEOMETRY_MARGIN};
use crate::grid::cut::Mesh;
use crate::grid::geometry::CellGeometry;
use crate::grid::{Problem, Sides};
use crate::numerics::lanes::Float;

fn pair<T: Float>(vector: DVec2) -> [T; 2] {
    vector.to_array().map(T::rounded)
}

fn ends(range: &Range<usize>) -> [u32; 2] {
    [range.start as u32, range.end as u32]
}

/// The numbers of the cells along a widening axis, with the margin at each end.
pub fn geometry_table<T: Float>(problem: &Problem) -> Vec<[T; 4]> {
    let Some(geometry) = &problem.geometry else { return vec![] };
    let places =
        -GEOMETRY_MARGIN..problem.case.domain.cells[geometry.axis] as i64 + GEOMETRY_MARGIN;
    places.map(|place| geometry.numbers([place; 2]).map(T::rounded)).collect()
}

/// For each cell of a `coarse` level along a widening axis: its shape, and those of its halves with
/// their shares of its mean area.
pub fn widths_table<T: Float>(fine: &Problem, coarse: &Problem) -> Vec<[T; 4]> {
    let Some((halves, wholes)) = fine.geometry.as_ref().zip(coarse.geometry.as_ref()) else {
        return vec![];
    };
    let places = -GEOMETRY_MARGIN..coarse.case.domain.cells[wholes.axis] as i64 + GEOMETRY_MARGIN;
    let three = |place: i64| {
        let whole = wholes.cell([place; 2]);
        [whole, halves.cell([2 * place; 2]), halves.cell([2 * place + 1; 2])].map(
            |CellGeometry { shape, volume, .. }| {
                [shape.low, shape.high, shape.centroid, volume / whole.volume].map(T::rounded)
            },
        )
    };
    places.flat_map(three).collect()
}

pub fn volumes<T: Float>(mesh: &Mesh) -> Vec<CutVolume<T>> {
    let encoded = mesh.volumes.iter().map(|volume| CutVolume {
        members: ends(&volume.members),
        links: ends(&volume.links),
        spread: T::rounded(volume.spread),
        exposure: T::rounded(volume.exposure),
        depth: T::rounded(volume.depth),
        ..Zeroable::zeroed()
    });
    encoded.collect()
}

pub fn members<T: Float>(mesh: &Mesh) -> Vec<CutMember<T>> {
    let encoded = mesh.members.iter().map(|member| CutMember {
        offset: pair(member.offset),
        weight: T::rounded(member.weight),
        centroid: T::rounded(member.centroid),
        shared_faces: std::array::from_fn(|side| member.shared[side / 2][side % 2] as u32),
        is_whole: member.is_whole.into(),
        ..Zeroable::zeroed()
    });
    encoded.collect()
}

pub fn links<T: Float>(mesh: &Mesh) -> Vec<CutLink<T>> {
    let encoded = mesh.links.iter().map(|link| CutLink {
        offset: pair(link.offset),
        line: pair(link.line),
        weights: pair(link.weights),
        share: T::rounded(link.share),
        face: link.face as u32,
        other: link.other as u32,
        ..Zeroable::zeroed()
    });
    encoded.collect()
}

pub fn faces<T: Float>(mesh: &Mesh) -> Vec<CutFace<T>> {
    let encoded = mesh.faces.iter().map(|face| CutFace {
        left_offset: pair(face.offsets[0]),
        right_offset: pair(face.offsets[1]),
        normal: pair(face.normal),
        spread: T::rounded(face.spread),
        left: face.volumes[0] as u32,
        right: face.volumes[1] as u32,
        border: face.border as u32,
        ..Zeroable::zeroed()
    });
    encoded.collect()
}

/// Each as a ghost that has only a rule.
pub fn borders<T: Float>(
    problem: &Problem,
    mesh: &Mesh,
    sides: &[Cow<Sides>],
) -> Vec<layout::Ghost<T>> {
    mesh.rules(&problem.case, sides).into_iter().map(ruled).collect()
}
