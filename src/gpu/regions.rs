//! Gathering a share's blocks into regions: rectangles that each fit a binding. They are stored row
//! by row with a halo, stepped in turn, and share the scratch buffers.

use bytemuck::Zeroable;

use super::layout::{self, EXPONENT_BITS, corners, permit_bits};
use super::sizes::Sizes;
use crate::grid::sleep::Permit;
use crate::grid::{BLOCK_SIDE, BlockId, Index, Problem, Rect, Tile};

/// wgpu's default limit on the workgroups of a dispatch, in each direction.
pub const MAX_GROUPS: usize = 65_535;
/// A rectangle of more cells than this is halved if over a quarter of it is of other shares.
const SMALL_REGION: usize = 1 << 16;

/// Some cells that are stored row by row, from a place in a plane on.
#[derive(Clone, Copy)]
pub struct Frame {
    pub stored: Rect,
    pub first: usize,
}

impl Frame {
    /// Where a cell is in the plane. For one that is not stored, it wraps as the shaders' sums do.
    pub fn index(&self, [i, j]: Index) -> u32 {
        let [column, row] = [i - self.stored.low[0], j - self.stored.low[1]];
        (self.first as i64 + row * self.stored.length(0) as i64 + column) as u32
    }
}

pub struct Region {
    /// Its own blocks in order, each with its permit.
    pub blocks: Vec<(BlockId, Permit)>,
    /// The smallest rectangle that holds them.
    pub hull: Tile,
    /// The cells that its buffers hold, and the real ones among them.
    stored: Rect,
    real: Rect,
    /// By axis, the edges of its tiles: the blocks of the hull, and a ring for the halo.
    edges: [Vec<i64>; 2],
    line_length: usize,
}

/// The regions of some blocks, which are in order.
pub fn cut(problem: &Problem, blocks: Vec<BlockId>, sizes: &Sizes) -> Vec<Region> {
    let cells = |&block: &BlockId| problem.blocks.cells(block);
    let Some(hull) = Rect::hull(blocks.iter().map(cells)) else { return vec![] };
    let own_cells: usize = blocks.iter().map(|block| cells(block).area()).sum();
    let is_sparse = hull.area() > SMALL_REGION && 4 * own_cells < 3 * hull.area();
    if blocks.len() == 1 || (fits(sizes, [0, 1].map(|axis| hull.length(axis))) && !is_sparse) {
        return vec![Region::new(problem, &blocks, hull, sizes)];
    }
    let place = |cell| problem.blocks.place(problem.blocks.holding(cell));
    let first = place(hull.low);
    let last = place(hull.high.map(|n| n - 1));
    let axis = usize::from(last[1] - first[1] >= last[0] - first[0]);
    let is_low =
        |&block: &BlockId| 2 * problem.blocks.place(block)[axis] <= first[axis] + last[axis];
    let halves: [Vec<_>; 2] = blocks.into_iter().partition(is_low).into();
    halves.into_iter().flat_map(|half| cut(problem, half, sizes)).collect()
}

/// At least the cells that a region of some width and height stores.
pub fn stored_cells(sizes: &Sizes, lengths: [usize; 2]) -> usize {
    lengths[..sizes.dimensions].iter().map(|length| length + 2 * sizes.halo).product()
}

/// Whether a region may have some width and height.
pub fn fits(sizes: &Sizes, lengths: [usize; 2]) -> bool {
    // Blocks may be narrower than their bound, and a ring of tiles lies around them.
    let most_tiles = |length: &usize| length / BLOCK_SIDE + 5;
    let tiles: usize = lengths[..sizes.dimensions].iter().map(most_tiles).product();
    let line_cells = 2 * (sizes.dimensions - 1) * tiles * sizes.line_length();
    stored_cells(sizes, lengths).max(line_cells) <= sizes.region_cells
        && tiles * sizes.parts <= MAX_GROUPS
}

impl Region {
    fn new(problem: &Problem, blocks: &[BlockId], cells: Rect, sizes: &Sizes) -> Self {
        let hull = Tile::new(&problem.case, cells);
        let real = hull.reach(problem.halo);
        let edges = [0, 1].map(|axis| {
            let ends = problem.blocks.pieces(hull.line(axis).cells);
            let ends = ends.map(|piece| piece.patch.cells.high[axis]);
            let mut edges = vec![real.low[axis], cells.low[axis]];
            edges.extend(ends.chain([real.high[axis]]));
            edges.dedup();
            edges
        });
        Self {
            blocks: blocks.iter().map(|&block| (block, problem.permit(block))).collect(),
            hull,
            stored: hull.stencil(&problem.stages[0]),
            real,
            edges,
            line_length: sizes.line_length(),
        }
    }

    pub fn holds(&self, block: BlockId) -> bool {
        self.blocks.binary_search_by_key(&block, |&(own, _)| own).is_ok()
    }

    pub fn has_lines(&self) -> bool {
        !self.hull.is_line() && self.blocks.iter().any(|(_, permit)| permit.plane != [false; 2])
    }

    pub fn width(&self) -> usize {
        self.stored.length(0)
    }

    /// The cells in a plane.
    pub fn area(&self) -> usize {
        self.stored.area()
    }

    /// The cells in a plane of the lines, of which each tile has two.
    pub fn line_area(&self) -> usize {
        if self.has_lines() { 2 * self.tile_count() * self.line_length } else { 0 }
    }

    pub fn frame(&self) -> Frame {
        Frame { stored: self.stored, first: 0 }
    }

    /// Each block that may have lines, with its permit and its tile.
    pub fn lined_blocks(&self, problem: &Problem) -> impl Iterator<Item = (Rect, Permit, usize)> {
        let blocks = if self.has_lines() { &self.blocks[..] } else { &[] };
        blocks.iter().map(|&(block, permit)| {
            let cells = problem.blocks.cells(block);
            (cells, permit, self.tile_of(cells))
        })
    }

    fn tile_counts(&self) -> [usize; 2] {
        self.edges.each_ref().map(|edges| edges.len() - 1)
    }

    pub fn tile_count(&self) -> usize {
        self.tile_counts().iter().product()
    }

    /// The tile that has the cells of a block.
    pub fn tile_of(&self, block: Rect) -> usize {
        let place = |axis: usize| self.edges[axis].partition_point(|&edge| edge < block.low[axis]);
        place(1) * self.tile_counts()[0] + place(0)
    }

    pub fn tiles(&self, problem: &Problem) -> Vec<layout::Tile> {
        let within = |rect: Rect| corners(rect.shifted(self.stored.low.map(|n| -n)));
        let tile = |x: &[i64], y: &[i64]| layout::Tile {
            cells: within(Rect { low: [x[0], y[0]], high: [x[1], y[1]] }),
            real: within(self.real),
            ..Zeroable::zeroed()
        };
        let rows = self.edges[1].windows(2);
        let mut tiles: Vec<_> =
            rows.flat_map(|y| self.edges[0].windows(2).map(move |x| tile(x, y))).collect();
        for &(block, permit) in &self.blocks {
            tiles[self.tile_of(problem.blocks.cells(block))].permit = permit_bits(permit);
        }
        tiles
    }

    /// For the first stage, with no ghosts to fill.
    pub fn describe(&self, problem: &Problem) -> layout::Region {
        layout::Region {
            origin: self.stored.low.map(|n| n as i32),
            tile_counts: self.tile_counts().map(|n| n as u32),
            width: self.width() as u32,
            area: self.area() as u32,
            line_area: self.line_area() as u32,
            grid_width: problem.case.domain.cells[0] as u32,
            exponent_bits: EXPONENT_BITS,
            ..Zeroable::zeroed()
        }
    }
}

/// The number of the region that holds a block.
pub fn holder(regions: &[Region], block: BlockId) -> Option<usize> {
    regions.iter().position(|region| region.holds(block))
}
