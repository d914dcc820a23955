//! The sizes of workgroups and buffers that follow from a case and a precision.

use super::adapter::limits;
use crate::backend::Precision;
use crate::case::Case;
use crate::grid::levels::LEVEL_HALO;
use crate::grid::{BLOCK_SIDE, Blocks};
use crate::numerics::method::Reconstruction;

/// The least width of a block that has a neighbour.
const NARROWEST_BLOCK: usize = 5;

/// What each face stores, in `shaders/kernels/exchanges.wgsl`. The last is for sources only.
const FACE_PARTS: [&str; 5] =
    ["APPLIED_FLUX", "APPLIED_VALUE", "CARRIED_FLUX", "CARRIED_VALUE", "INSTANT_FLUX"];
/// What each cell stores after those, if there are sources.
const CELL_PARTS: [&str; 2] = ["CARRIED_SOURCE", "INSTANT_OUTFLOW"];

#[derive(Clone, Copy)]
pub struct Sizes {
    pub precision: Precision,
    pub dimensions: usize,
    pub stages: usize,
    pub halo: usize,
    pub has_sources: bool,
    /// Whether each block has a slot with a halo of its own, as on adaptive levels.
    pub is_packed: bool,
    /// The widest block that a slot holds.
    pub widest: usize,
    /// If not, the lean kernel only lists the faces.
    pub has_smooth_faces: bool,
    /// The cells that one workgroup of the lean kernel takes, and how many such parts a block has.
    /// In f64 the faces of a whole block would not fit 16 KiB of workgroup memory.
    pub part: [usize; 2],
    pub parts: usize,
    /// The most cells that a region may store.
    pub region_cells: usize,
}

impl Sizes {
    pub fn of(case: &Case, precision: Precision) -> Self {
        let method = &case.scheme.method;
        let is_packed = case.adapt.is_some();
        let widest = case
            .adapt
            .as_ref()
            .map_or(BLOCK_SIDE, |adapt| Blocks::nested(&case.domain, adapt.levels).widest());
        // What the first stage computes of a slot.
        let computed = widest + 2 * (method.halo() - method.reach()) as usize;
        let (part, parts) = match (case.domain.dimensions, precision) {
            (1, _) if is_packed => ([computed, 1], 1),
            (_, Precision::F32) if is_packed && computed <= BLOCK_SIDE => ([computed; 2], 1),
            _ if is_packed => ([computed.div_ceil(2); 2], 4),
            (1, _) => ([BLOCK_SIDE, 1], 1),
            (_, Precision::F32) => ([BLOCK_SIDE; 2], 1),
            (_, Precision::F64) => ([BLOCK_SIDE / 2; 2], 4),
        };
        let is_second_order = matches!(method.reconstruction, Reconstruction::Minmod(_));
        let sizes = Self {
            precision,
            dimensions: case.domain.dimensions,
            stages: method.stages().len(),
            halo: method.halo() as usize,
            has_sources: case.gravity.is_some() || case.widening_axis().is_some(),
            has_smooth_faces: !method.as_published && !is_second_order,
            is_packed,
            widest,
            part,
            parts,
            region_cells: 0,
        };
        // No buffer is larger than the exchanges, and all the scratch takes a binding and a half.
        let binding = limits().max_storage_buffer_binding_size as usize;
        let bound = binding / (sizes.exchange_planes() * sizes.quad_bytes());
        Self { region_cells: bound.min(binding * 3 / 2 / sizes.scratch_bytes()), ..sizes }
    }

    pub fn quad_bytes(&self) -> usize {
        4 * self.precision.bytes()
    }

    pub fn cell_bytes(&self) -> usize {
        3 * self.quad_bytes()
    }

    /// The planes of quads that faces and cells store between kernels.
    pub fn exchange_planes(&self) -> usize {
        match self.has_sources {
            true => FACE_PARTS.len() * self.dimensions + CELL_PARTS.len(),
            false => (FACE_PARTS.len() - 1) * self.dimensions,
        }
    }

    /// The number of each part of a face, and the plane of each part of a cell.
    pub fn exchange_names(&self) -> impl Iterator<Item = (&'static str, usize)> {
        let cell_planes = FACE_PARTS.len() * self.dimensions..;
        FACE_PARTS.into_iter().zip(0..).chain(CELL_PARTS.into_iter().zip(cell_planes))
    }

    /// How many sets of cells lie between the stages at once.
    pub fn inner_states(&self) -> usize {
        (self.stages - 1).min(2)
    }

    /// For each cell of the largest region. The lists and the lines take about as much as one state.
    pub fn scratch_bytes(&self) -> usize {
        self.exchange_planes() * self.quad_bytes() + (self.inner_states() + 1) * self.cell_bytes()
    }

    /// How many tiles each way a step may read.
    pub fn tile_reach(&self) -> usize {
        if self.is_packed { 0 } else { self.halo.div_ceil(NARROWEST_BLOCK) }
    }

    /// The width and height of a slot.
    pub fn slot(&self) -> [usize; 2] {
        [0, 1].map(
            |axis| if axis < self.dimensions { self.widest + 2 * LEVEL_HALO as usize } else { 1 },
        )
    }

    /// The cells of a plane block's line, with its halo.
    pub fn line_length(&self) -> usize {
        self.widest + 2 * self.halo
    }
}
