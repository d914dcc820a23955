//! Cutting the grid into bands of whole rows that each fit one binding, and describing them to the
//! shaders. The bands are stepped in turn and share the scratch buffers.

use std::borrow::Cow;
use std::ops::Range;

use super::layout::{self, EXPONENT_BITS, NONE, encode_rule};
use super::shader::tile_side;
use crate::backend::Precision;
use crate::case::Case;
use crate::case::boundary::FITTED_CELLS;
use crate::error::{Error, Result};
use crate::grid::{Block, Cell, Fit, Ghost, Index, Origin, Problem, Rect, Sides, split_evenly};
use crate::numerics::lanes::Float;
use crate::numerics::stepping::{MAX_STAGES, Stage};

/// wgpu's default limit on the workgroups of a dispatch, in each direction.
const MAX_GROUPS: usize = 65_535;

#[derive(Clone, Copy)]
pub struct Band {
    pub block: Block,
    /// The cells that its buffers hold.
    stored: Rect,
}

/// The bands of some rows, when a buffer may have `binding_bytes`. A part of a grid gets a thin
/// band at each edge, so that the others need not wait for its halo.
pub fn cut(
    case: &Case,
    rows: Range<usize>,
    precision: Precision,
    binding_bytes: u64,
) -> Result<Vec<Band>> {
    let [nx, ny] = case.domain.cells;
    let (reach, halo) = (
        case.scheme.method.reach(),
        if case.domain.dimensions == 1 { 0 } else { case.scheme.method.halo() },
    );
    let row_bytes =
        (nx + 2 * reach as usize) * carry_planes(case) * Cell::NUMBERS / 3 * precision.bytes();
    let longest = MAX_GROUPS * tile_side(precision) as usize;
    let most_rows =
        (binding_bytes as usize / row_bytes).min(longest).saturating_sub(2 * halo as usize);
    let least_rows = FITTED_CELLS.max(halo as usize);
    let edge = if rows.len() < ny && rows.len() >= 3 * least_rows { least_rows } else { 0 };
    let inner = rows.start + edge..rows.end - edge;
    let count = inner.len().div_ceil(most_rows.max(1));
    // A band's halo must come from its neighbours alone.
    if most_rows == 0 || nx > longest || (count > 1 && inner.len() / count < least_rows) {
        return Err(Error::input(format!(
            "rows of {nx} cells are too long for the GPU's buffers\nhelp: use --backend cpu, or lay the long side along y"
        )));
    }
    let band = |rows| {
        let cells = Rect::from_ranges(0..nx, rows);
        Band {
            block: Block::new(case, cells),
            stored: cells.stretched(0, reach, reach).stretched(1, halo, halo),
        }
    };
    let (low, high) = (rows.start..inner.start, inner.end..rows.end);
    let all = [low].into_iter().chain(split_evenly(inner, count)).chain([high]);
    Ok(all.filter(|rows| !rows.is_empty()).map(band).collect())
}

/// The bytes of one plane of quads in each band.
pub fn plane_bytes(bands: &[Band], precision: Precision) -> impl Iterator<Item = u64> {
    bands.iter().map(move |band| (band.area() * 4 * precision.bytes()) as u64)
}

/// The planes of quads that the stages carry on. No buffer has more.
pub fn carry_planes(case: &Case) -> usize {
    6 + usize::from(case.gravity.is_some() || case.area.is_some())
}

/// The planes of single numbers that hold flags and a duct.
pub fn terrain_planes(case: &Case) -> usize {
    if case.area.is_some() { 5 } else { usize::from(case.has_flags()) }
}

/// The bytes of all large buffers: two states and the terrain for each band, and the shared scratch.
pub fn memory(case: &Case, bands: &[Band], precision: Precision) -> u64 {
    let all = plane_bytes(bands, precision).sum::<u64>();
    let scratch =
        (3 + carry_planes(case) as u64) * plane_bytes(bands, precision).max().unwrap_or(0);
    6 * all + terrain_planes(case) as u64 * all / 4 + scratch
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
    pub fn tiles(&self, stage: &Stage, precision: Precision) -> [u32; 2] {
        [0, 1].map(|axis| {
            (self.block.outputs(stage).length(axis) as u32).div_ceil(tile_side(precision))
        })
    }

    /// The cells before each row.
    pub fn margin(&self) -> usize {
        -self.stored.low[0] as usize
    }

    pub fn describe(
        &self,
        problem: &Problem,
        ghost_bounds: GhostBounds,
        neighbours: [Option<&Self>; 2],
    ) -> layout::Band {
        let ([x, y], stages) = (self.stored.low, &problem.stages);
        let local = |rect: Rect| {
            [rect.low[0] - x, rect.low[1] - y, rect.high[0] - x, rect.high[1] - y].map(|n| n as i32)
        };
        layout::Band {
            outputs: std::array::from_fn(|n| {
                stages.get(n).map_or([0; 4], |stage| local(self.block.outputs(stage)))
            }),
            ghost_bounds,
            own_faces: [0, 1].map(|axis| {
                local(self.block.own_faces(axis, problem.case.boundary.is_periodic(axis)))
            }),
            origin: [x as i32, y as i32],
            neighbour_areas: neighbours.map(|band| band.map_or(0, |band| band.area() as u32)),
            width: self.width() as u32,
            area: self.area() as u32,
            exponent_bits: EXPONENT_BITS,
            padding: 0,
        }
    }

    pub fn terrain<T: Float>(&self, problem: &Problem) -> Vec<T> {
        let number = |plane: usize, cell: Index| match plane {
            0 => problem.flags(cell).into(),
            _ => problem.duct_numbers(cell[0]).unwrap_or_default()[plane - 1],
        };
        let planes = 0..terrain_planes(&problem.case);
        planes
            .flat_map(|plane| self.stored.cells().map(move |cell| T::rounded(number(plane, cell))))
            .collect()
    }

    /// The ghost cells of all stages, from the sides of each.
    pub fn ghosts<T: Float>(
        &self,
        problem: &Problem,
        sides: &[Cow<Sides>],
    ) -> (Vec<layout::Ghost<T>>, GhostBounds) {
        let (mut list, mut bounds) = (Vec::new(), GhostBounds::default());
        for (stage, sides) in problem.stages.iter().zip(sides) {
            let ghosts = self.block.ghosts(problem, sides, stage);
            let early = ghosts
                .partition_point(|ghost| !(ghost.is_corner && problem.case.boundary.is_fitted));
            bounds[stage.index] = [0, early, ghosts.len(), 0].map(|n| (list.len() + n) as u32);
            list.extend(ghosts.into_iter().map(|ghost| self.encode(ghost)));
        }
        (list, bounds)
    }

    fn encode<T: Float>(&self, ghost: Ghost) -> layout::Ghost<T> {
        let bits = |wanted: i8| {
            (0..).zip(ghost.factors).map(|(n, factor)| u32::from(factor == wanted) << n).sum()
        };
        let (mut inward, mut depth, mut farthest) = (0, 0, 0);
        let (origin, (rule, given)) = match ghost.origin {
            Origin::Cell(cell) => (self.index(cell) as u32, (0, vec![])),
            Origin::Given(average) => (NONE, (0, average.0.to_vec())),
            Origin::Fitted(fit @ Fit { edge, axis, rule, .. }) => {
                (inward, depth) = (fit.inward * [1, self.width() as i64][axis], fit.depth);
                farthest = fit.farthest;
                (self.index(edge) as u32, encode_rule(rule))
            }
        };
        layout::Ghost {
            given: std::array::from_fn(|n| T::rounded(given.get(n).copied().unwrap_or(0.0))),
            at: self.index(ghost.at) as u32,
            origin,
            negated: bits(-1),
            zeroed: bits(0),
            flags: ghost.flags.into(),
            rule,
            inward: inward as i32,
            depth: depth as u32,
            farthest: farthest as i32,
            padding: 0,
        }
    }
}

pub type GhostBounds = [[u32; 4]; MAX_STAGES];

/// The numbers of the bands below and above band `n`, where it has them.
pub fn neighbours(problem: &Problem, n: usize, count: usize) -> [Option<usize>; 2] {
    let wraps = count > 1 && problem.is_whole() && problem.case.boundary.is_periodic(1);
    [
        (n > 0 || wraps).then_some((n + count - 1) % count),
        (n + 1 < count || wraps).then_some((n + 1) % count),
    ]
}
