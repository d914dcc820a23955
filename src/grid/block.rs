//! Rectangles of cells. One step is a function of a block and its halo, so the grid can be cut
//! anywhere without changing a bit of the result.

use std::ops::Range;

use crate::case::{Case, Domain};
use crate::numerics::stepping::Stage;

/// A cell's (i, j). It may lie outside the domain.
pub type Index = [i64; 2];

/// The cells from `low` up to, but not including, `high`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rect {
    pub low: Index,
    pub high: Index,
}

impl Rect {
    pub fn from_ranges(columns: Range<usize>, rows: Range<usize>) -> Self {
        Self {
            low: [columns.start as i64, rows.start as i64],
            high: [columns.end as i64, rows.end as i64],
        }
    }

    pub fn range(&self, axis: usize) -> Range<i64> {
        self.low[axis]..self.high[axis]
    }

    pub fn length(&self, axis: usize) -> usize {
        (self.high[axis] - self.low[axis]) as usize
    }

    pub fn contains(&self, [i, j]: Index) -> bool {
        self.range(0).contains(&i) && self.range(1).contains(&j)
    }

    pub fn of_cell(cell: Index) -> Self {
        Self { low: cell, high: cell.map(|n| n + 1) }
    }

    pub fn cells(self) -> impl Iterator<Item = Index> {
        self.range(1).flat_map(move |j| self.range(0).map(move |i| [i, j]))
    }

    /// The cell of this rectangle that is nearest to `cell`.
    pub fn nearest(&self, cell: Index) -> Index {
        [0, 1].map(|axis| cell[axis].clamp(self.low[axis], self.high[axis] - 1))
    }

    pub fn intersection(self, other: Self) -> Option<Self> {
        let low = [0, 1].map(|axis| self.low[axis].max(other.low[axis]));
        let high = [0, 1].map(|axis| self.high[axis].min(other.high[axis]));
        (low[0] < high[0] && low[1] < high[1]).then_some(Self { low, high })
    }

    /// The smallest rectangle that holds all of some others.
    pub fn hull(rects: impl IntoIterator<Item = Self>) -> Option<Self> {
        rects.into_iter().reduce(|a, b| Self {
            low: [0, 1].map(|axis| a.low[axis].min(b.low[axis])),
            high: [0, 1].map(|axis| a.high[axis].max(b.high[axis])),
        })
    }

    /// Moves the low and the high end of one axis outward.
    pub fn stretched(mut self, axis: usize, below: i64, above: i64) -> Self {
        self.low[axis] -= below;
        self.high[axis] += above;
        self
    }

    /// The cells of `self` that are not in `inner`, which lies within it.
    pub fn frame_around(self, inner: Self) -> impl Iterator<Item = Index> {
        self.range(1).flat_map(move |j| {
            let gap = if inner.range(1).contains(&j) {
                inner.range(0)
            } else {
                self.high[0]..self.high[0]
            };
            (self.low[0]..gap.start).chain(gap.end..self.high[0]).map(move |i| [i, j])
        })
    }
}

/// A part of the grid that is stepped as a unit.
#[derive(Clone, Copy, Debug)]
pub struct Block {
    pub cells: Rect,
    dimensions: usize,
    /// How many cells each way one stage reads.
    stage_reach: i64,
    grid: [i64; 2],
    /// The axes that are periodic and cut. Cells past their ends are another block's, not ghosts.
    pub(super) continues: [bool; 2],
}

impl Block {
    pub fn new(case: &Case, cells: Rect) -> Self {
        let grid = case.domain.cells;
        let continues =
            [0, 1].map(|axis| case.boundary.is_periodic(axis) && cells.length(axis) < grid[axis]);
        Self {
            cells,
            stage_reach: case.scheme.method.reach(),
            dimensions: case.domain.dimensions,
            grid: grid.map(|n| n as i64),
            continues,
        }
    }

    /// A block that sees periodic images as real cells even where it spans the grid, so that any
    /// part of it is a block with the same ghosts.
    pub fn unwrapped(case: &Case, cells: Rect) -> Self {
        Self {
            continues: [0, 1].map(|axis| case.boundary.is_periodic(axis)),
            ..Self::new(case, cells)
        }
    }

    pub fn part(self, cells: Rect) -> Self {
        Self { cells, ..self }
    }

    /// `rect` with `depth` more cells on each side.
    pub fn around(&self, rect: Rect, depth: i64) -> Rect {
        (0..self.dimensions).fold(rect, |rect, axis| rect.stretched(axis, depth, depth))
    }

    /// The real cells within `depth` of the block.
    pub fn reach(&self, depth: i64) -> Rect {
        let mut rect = self.around(self.cells, depth);
        for axis in (0..2).filter(|&axis| !self.continues[axis]) {
            rect.low[axis] = rect.low[axis].max(0);
            rect.high[axis] = rect.high[axis].min(self.grid[axis]);
        }
        rect
    }

    /// The cells that a stage computes, which cover what the later ones will read.
    pub fn outputs(&self, stage: &Stage) -> Rect {
        self.reach(self.stage_reach * stage.remaining as i64)
    }

    /// The real cells that a stage reads.
    pub fn inputs(&self, stage: &Stage) -> Rect {
        self.reach(self.stage_reach * (stage.remaining as i64 + 1))
    }

    /// All cells that a stage reads, ghosts included.
    pub fn stencil(&self, stage: &Stage) -> Rect {
        self.around(self.outputs(stage), self.stage_reach)
    }

    /// The cell of the domain that a real cell is, or is a periodic image of.
    pub fn wrapped(&self, [i, j]: Index) -> [usize; 2] {
        [i.rem_euclid(self.grid[0]) as usize, j.rem_euclid(self.grid[1]) as usize]
    }

    /// The faces normal to `axis` that this block counts, each named by the cell above it.
    pub fn own_faces(&self, axis: usize, is_periodic: bool) -> Rect {
        self.cells.stretched(
            axis,
            0,
            i64::from(!is_periodic && self.cells.high[axis] == self.grid[axis]),
        )
    }
}

/// A range in `parts` ranges whose lengths differ by at most one.
pub fn split_evenly(whole: Range<usize>, parts: usize) -> impl Iterator<Item = Range<usize>> {
    let end = move |part: usize| whole.start + part * whole.len() / parts;
    (0..parts).map(move |part| end(part)..end(part + 1))
}

/// Some rows in pieces, as they pass between a back end and the host.
pub fn chunks_of(
    rows: Range<usize>,
    domain: &Domain,
) -> impl Iterator<Item = Range<usize>> + use<> {
    const CHUNK_CELLS: usize = 1 << 15;
    let (height, end) = (CHUNK_CELLS.div_ceil(domain.cells[0]), rows.end);
    rows.step_by(height).map(move |first| first..end.min(first + height))
}

pub fn row_chunks(domain: &Domain) -> impl Iterator<Item = Range<usize>> + use<> {
    chunks_of(0..domain.cells[1], domain)
}
