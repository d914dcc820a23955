//! Cutting the grid into bands of whole rows that each fit one binding, and describing them to the
//! shaders. The bands are stepped in turn and share the scratch buffers.

use std::ops::Range;

use super::layout::{self, NONE};
use super::shader::tile_side;
use crate::backend::Precision;
use crate::case::Case;
use crate::error::{Error, Result};
use crate::grid::{Block, Cell, HALO, Index, Origin, Rect, STAGE_REACH, Sides, split_evenly};
use crate::numerics::lanes::Float;
use crate::numerics::two_stage::Stage;

const STAGES: [Stage; 2] = [Stage::First, Stage::Second];
/// wgpu's default limit on the workgroups of a dispatch, in each direction.
const MAX_GROUPS: usize = 65_535;

#[derive(Clone, Copy)]
pub struct Band {
    pub block: Block,
    /// The cells that its buffers hold.
    stored: Rect,
}

/// The bands of a grid, when a buffer may have `binding_bytes`.
pub fn cut(case: &Case, precision: Precision, binding_bytes: u64) -> Result<Vec<Band>> {
    let [nx, ny] = case.domain.cells;
    let halo = if case.domain.dimensions == 1 { 0 } else { HALO };
    let row_bytes = (nx + 2 * STAGE_REACH as usize) * 2 * Cell::NUMBERS * precision.bytes();
    let longest = MAX_GROUPS * tile_side(precision) as usize;
    let most_rows =
        (binding_bytes as usize / row_bytes).min(longest).saturating_sub(2 * halo as usize);
    let count = ny.div_ceil(most_rows.max(1));
    // A band's halo must come from its neighbours alone.
    if most_rows == 0 || nx > longest || (count > 1 && ny / count < HALO as usize) {
        return Err(Error::input(format!(
            "rows of {nx} cells are too long for the GPU's buffers\nhelp: use --backend cpu, or lay the long side along y"
        )));
    }
    let band = |rows| {
        let cells = Rect::from_ranges(0..nx, rows);
        Band {
            block: Block::new(case, cells),
            stored: cells.stretched(0, STAGE_REACH, STAGE_REACH).stretched(1, halo, halo),
        }
    };
    Ok(split_evenly(ny, count).map(band).collect())
}

/// The bytes of one plane of quads in each band.
pub fn plane_bytes(bands: &[Band], precision: Precision) -> impl Iterator<Item = u64> {
    bands.iter().map(move |band| (band.area() * 4 * precision.bytes()) as u64)
}

/// The bytes of all large buffers: six planes for each band, and nine of scratch.
pub fn memory(bands: &[Band], precision: Precision) -> u64 {
    6 * plane_bytes(bands, precision).sum::<u64>()
        + 9 * plane_bytes(bands, precision).max().unwrap_or(0)
}

impl Band {
    pub fn width(&self) -> usize {
        self.stored.length(0)
    }

    pub fn area(&self) -> usize {
        self.width() * self.stored.length(1)
    }

    /// Where a cell is in a plane.
    pub fn index(&self, [i, j]: Index) -> usize {
        (j - self.stored.low[1]) as usize * self.width() + (i - self.stored.low[0]) as usize
    }

    /// Those of some rows that belong to this band.
    pub fn share_of(&self, rows: &Range<usize>) -> Range<usize> {
        let own = self.block.cells.range(1);
        rows.start.max(own.start as usize)..rows.end.min(own.end as usize)
    }

    /// The workgroups of a stage, in x and y.
    pub fn tiles(&self, stage: Stage, precision: Precision) -> [u32; 2] {
        [0, 1].map(|axis| {
            (self.block.outputs(stage).length(axis) as u32).div_ceil(tile_side(precision))
        })
    }

    pub fn describe(
        &self,
        case: &Case,
        ghost_counts: [u32; 2],
        neighbours: [Option<&Self>; 2],
    ) -> layout::Band {
        let [x, y] = self.stored.low;
        let local = |rect: Rect| {
            [rect.low[0] - x, rect.low[1] - y, rect.high[0] - x, rect.high[1] - y].map(|n| n as i32)
        };
        layout::Band {
            outputs: STAGES.map(|stage| local(self.block.outputs(stage))),
            own_faces: [0, 1]
                .map(|axis| local(self.block.own_faces(axis, case.boundary.is_periodic(axis)))),
            origin: [x as i32, y as i32],
            ghost_counts,
            neighbour_areas: neighbours.map(|band| band.map_or(0, |band| band.area() as u32)),
            width: self.width() as u32,
            area: self.area() as u32,
        }
    }

    /// The ghost cells of each stage, from the sides at that stage's time.
    pub fn ghosts<T: Float>(&self, case: &Case, sides: [&Sides; 2]) -> [Vec<layout::Ghost<T>>; 2] {
        let encode = |ghost: crate::grid::Ghost| {
            let bits = |wanted: i8| {
                (0..).zip(ghost.factors).map(|(n, factor)| u32::from(factor == wanted) << n).sum()
            };
            let (origin, given) = match ghost.origin {
                Origin::Cell(cell) => (self.index(cell) as u32, [0.0; 4]),
                Origin::Given(average) => (NONE, average.0),
            };
            layout::Ghost {
                given: given.map(T::rounded),
                at: self.index(ghost.at) as u32,
                origin,
                negated: bits(-1),
                zeroed: bits(0),
            }
        };
        [0, 1]
            .map(|n| self.block.ghosts(case, sides[n], STAGES[n]).into_iter().map(encode).collect())
    }
}

/// The numbers of the bands below and above band `n`, where it has them.
pub fn neighbours(case: &Case, n: usize, count: usize) -> [Option<usize>; 2] {
    let wraps = count > 1 && case.boundary.is_periodic(1);
    [
        (n > 0 || wraps).then_some((n + count - 1) % count),
        (n + 1 < count || wraps).then_some((n + 1) % count),
    ]
}
