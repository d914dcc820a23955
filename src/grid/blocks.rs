//! The one cut of the grid: a list of blocks, which threads, workgroups, ranks and files all take.
//!
//! The cut follows from the grid alone, and is its own mirror image along each axis. Sleep makes
//! the last bits of a result depend on it, so anything else would break symmetric flows.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::rect::{Index, Rect};
use crate::case::Domain;

/// The most cells along a block's side.
pub const BLOCK_SIDE: usize = 16;
/// The least cells in a strip, unless the grid has fewer.
const STRIP_CELLS: usize = 1 << 15;

/// A block's number. They run along x, and then along y.
pub type BlockId = usize;

/// Some of the cells of one block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Patch {
    pub block: BlockId,
    pub cells: Rect,
}

/// A patch, and the offset from it to the periodic image that was asked for.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub patch: Patch,
    pub offset: Index,
}

#[derive(Clone, Debug)]
pub struct Blocks {
    /// By axis: the first cell of each block, and then the count of cells.
    edges: [Vec<i64>; 2],
    /// By axis and cell: the place of its block.
    places: [Vec<u32>; 2],
}

impl Blocks {
    pub fn new(domain: &Domain) -> Self {
        Self::nested(domain, 1)
    }

    /// The finest of so many levels. Each block of a level is cut in half along each axis for the next.
    pub fn nested(domain: &Domain, levels: usize) -> Self {
        let edges = [0, 1].map(|axis| {
            let halvings = if axis < domain.dimensions { levels - 1 } else { 0 };
            let coarsest = mirrored_edges(domain.cells[axis] >> halvings);
            (0..halvings).fold(coarsest, |edges, _| halved(&edges))
        });
        let places = edges.each_ref().map(|edges| {
            let spans = edges.windows(2).zip(0..);
            spans.flat_map(|(span, place)| (span[0]..span[1]).map(move |_| place)).collect()
        });
        Self { edges, places }
    }

    /// How many there are along each axis.
    pub fn counts(&self) -> [usize; 2] {
        self.edges.each_ref().map(|edges| edges.len() - 1)
    }

    /// The most cells along any block's side.
    pub fn widest(&self) -> usize {
        let spans = self.edges.iter().flat_map(|edges| edges.windows(2));
        spans.map(|span| (span[1] - span[0]) as usize).fold(1, usize::max)
    }

    pub fn count(&self) -> usize {
        self.counts().iter().product()
    }

    /// A block's column and row among the blocks.
    pub fn place(&self, block: BlockId) -> [usize; 2] {
        let columns = self.counts()[0];
        [block % columns, block / columns]
    }

    pub fn at(&self, [column, row]: [usize; 2]) -> BlockId {
        row * self.counts()[0] + column
    }

    /// The block of a cell of the domain.
    pub fn holding(&self, cell: Index) -> BlockId {
        self.at([0, 1].map(|axis| self.places[axis][cell[axis] as usize] as usize))
    }

    pub fn cells(&self, block: BlockId) -> Rect {
        let place = self.place(block);
        let corner = |end: usize| [0, 1].map(|axis| self.edges[axis][place[axis] + end]);
        Rect { low: corner(0), high: corner(1) }
    }

    pub fn whole(&self, block: BlockId) -> Patch {
        Patch { block, cells: self.cells(block) }
    }

    /// A rectangle, block by block. Its cells past the ends of the domain are periodic images.
    pub fn pieces(&self, rect: Rect) -> impl Iterator<Item = Piece> + '_ {
        self.spans(1, rect.range(1)).flat_map(move |y| {
            self.spans(0, rect.range(0)).map(move |x| {
                let cells = Rect { low: [x.low, y.low], high: [x.high, y.high] };
                let block = self.at([x.place, y.place]);
                Piece { patch: Patch { block, cells }, offset: [x.offset, y.offset] }
            })
        })
    }

    fn spans(&self, axis: usize, mut rest: Range<i64>) -> impl Iterator<Item = Span> + '_ {
        let count = self.places[axis].len() as i64;
        std::iter::from_fn(move || {
            let first = (!rest.is_empty()).then_some(rest.start)?;
            let low = if (0..count).contains(&first) { first } else { first.rem_euclid(count) };
            let place = self.places[axis][low as usize] as usize;
            let high = self.edges[axis][place + 1].min(low + (rest.end - first));
            rest.start += high - low;
            Some(Span { place, low, high, offset: first - low })
        })
    }

    /// The patches of some whole rows of cells.
    pub fn patches_of_rows(&self, rows: Range<usize>) -> Vec<Patch> {
        let rect = Rect::from_ranges(0..self.places[0].len(), rows);
        self.pieces(rect).map(|piece| piece.patch).collect()
    }

    /// The rows of cells in strips of whole blocks, as they pass between a back end and the files.
    pub fn strips(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let height = STRIP_CELLS.div_ceil(self.places[0].len() * BLOCK_SIDE);
        let edges = self.edges[1].clone();
        let last = edges.len() - 1;
        let strip = move |first| edges[first] as usize..edges[last.min(first + height)] as usize;
        (0..last).step_by(height).map(strip)
    }
}

/// For each block in order, the smallest patch that holds all of its patches.
pub fn hulls(patches: impl Iterator<Item = Patch>) -> Vec<Patch> {
    let mut by_block = BTreeMap::<BlockId, Vec<Rect>>::new();
    patches.for_each(|patch| by_block.entry(patch.block).or_default().push(patch.cells));
    let hull = |(block, rects)| Some(Patch { block, cells: Rect::hull(rects)? });
    by_block.into_iter().filter_map(hull).collect()
}

/// The part of a range of cells that lies in one block.
#[derive(Clone, Copy)]
struct Span {
    place: usize,
    low: i64,
    high: i64,
    offset: i64,
}

/// The edges of the fewest blocks of nearly equal width that are symmetric about the middle.
fn mirrored_edges(cells: usize) -> Vec<i64> {
    // An odd count of cells has no edge in the middle.
    let blocks = cells.div_ceil(BLOCK_SIDE) | (cells % 2);
    let nearest = |edge: usize| (2 * edge * cells + blocks - 1) / (2 * blocks);
    let edge = |n: usize| if 2 * n <= blocks { nearest(n) } else { cells - nearest(blocks - n) };
    (0..=blocks).map(|n| edge(n) as i64).collect()
}

/// The edges on a grid twice as fine, with one more in the middle of each block.
fn halved(edges: &[i64]) -> Vec<i64> {
    let later = edges.windows(2).flat_map(|span| [span[0] + span[1], 2 * span[1]]);
    std::iter::once(0).chain(later).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cut_is_mirrored_and_no_block_is_too_wide_or_a_sliver() {
        for cells in 1..2000 {
            let edges = mirrored_edges(cells);
            let widths: Vec<_> =
                edges.windows(2).map(|pair| (pair[1] - pair[0]) as usize).collect();
            assert_eq!(widths.iter().sum::<usize>(), cells);
            assert!(widths.iter().eq(widths.iter().rev()), "{cells}");
            assert!(widths.iter().all(|w| (cells.min(5)..=BLOCK_SIDE).contains(w)), "{cells}");
        }
    }
}
