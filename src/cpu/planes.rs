//! A tile's scratch arrays, and where its cells are in them.
//!
//! Every array has the same fixed shape, so one index names a cell in all of them, and the face
//! below that cell in the direction being swept. One bounds check then serves every array.

use std::ops::{Deref, DerefMut};

use bytemuck::Zeroable;

use crate::grid::{BLOCK_SIDE, Cell, Index, Rect, Tile};
use crate::numerics::lanes::{Float, MAX_LANES};
use crate::numerics::method::MAX_HALO;

/// The most columns and rows of a tile with its halo.
const COLUMNS: usize = 8 * BLOCK_SIDE + 8;
const ROWS: usize = 3 * BLOCK_SIDE + 2 * MAX_HALO;
/// Columns before the halo, which align the default scheme's first stage.
const MARGIN: usize = 6;
/// A row has room for the last vector of a run to overshoot.
pub const STRIDE: usize = (MARGIN + COLUMNS + MAX_LANES).next_multiple_of(8);
/// A vector may start before the first row, and end after the last.
pub const AREA: usize = STRIDE * ROWS + 2 * MAX_LANES;

/// The largest tile for a halo, in blocks of some width. Smaller ones would stay in the second-level cache, but
/// lose more than that gains by repeating their neighbours' work.
pub fn largest_tile(halo: usize, block_side: usize) -> [usize; 2] {
    [COLUMNS, ROWS].map(|cells| (cells - 2 * halo) / block_side)
}

#[derive(Clone)]
#[repr(C, align(64))]
pub struct Plane<T>([T; AREA]);

/// `N` planes, in which a quad is four neighbours.
pub type Planes<T, const N: usize> = [Plane<T>; N];

/// Built on the heap: it would not fit the stack.
pub fn planes<T: Float, const N: usize>() -> Box<Planes<T, N>> {
    let planes = vec![Plane::zeroed(); N].into_boxed_slice();
    planes.try_into().unwrap_or_else(|_| unreachable!("the vector has N planes"))
}

impl<T: Zeroable + Copy> Plane<T> {
    pub fn zeroed() -> Self {
        Self([T::zeroed(); AREA])
    }
}

impl<T> Deref for Plane<T> {
    type Target = [T; AREA];

    #[inline(always)]
    fn deref(&self) -> &[T; AREA] {
        &self.0
    }
}

impl<T> DerefMut for Plane<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T; AREA] {
        &mut self.0
    }
}

/// Maps the grid's cells to indices in a plane. A line along y is laid along x, with the roles of the
/// axes exchanged, so that its cells fill vectors.
#[derive(Clone, Copy)]
pub struct Window {
    /// In its own axes.
    origin: Index,
    pub is_turned: bool,
    pub is_line: bool,
}

impl Window {
    pub fn around(tile: &Tile, halo: i64) -> Self {
        let is_turned = !tile.is_swept[0];
        let [i, j] = turned(is_turned, tile.cells.low);
        Self { origin: [i - halo - MARGIN as i64, j - halo], is_turned, is_line: tile.is_line() }
    }

    /// The same window, for cells given in its own axes.
    pub fn upright(self) -> Self {
        Self { is_turned: false, ..self }
    }

    /// A rectangle of the grid in the window's axes.
    pub fn turned(self, rect: Rect) -> Rect {
        Rect { low: turned(self.is_turned, rect.low), high: turned(self.is_turned, rect.high) }
    }

    pub fn grid_axis(self, axis: usize) -> usize {
        axis ^ usize::from(self.is_turned)
    }

    /// The plane that holds number `n` of a cell.
    #[inline(always)]
    pub fn plane(self, n: usize) -> usize {
        const TURNED: [usize; Cell::NUMBERS] = [0, 2, 1, 3, 8, 10, 9, 11, 4, 6, 5, 7];
        if self.is_turned { TURNED[n] } else { n }
    }

    #[inline(always)]
    pub fn index(self, cell: Index) -> usize {
        let [i, j] = turned(self.is_turned, cell);
        MAX_LANES + (j - self.origin[1]) as usize * STRIDE + (i - self.origin[0]) as usize
    }

    pub fn cell(self, index: usize) -> Index {
        let index = index - MAX_LANES;
        let own =
            [self.origin[0] + (index % STRIDE) as i64, self.origin[1] + (index / STRIDE) as i64];
        turned(self.is_turned, own)
    }
}

#[inline(always)]
fn turned(is_turned: bool, [i, j]: Index) -> Index {
    if is_turned { [j, i] } else { [i, j] }
}
