//! Finding the part of a tile that a step can change.
//!
//! Where everything that a step reads is one state with no differences, all fluxes are equal and
//! the cell keeps its bits. Leaving such cells out is exact.

use super::planes::Window;
use super::workspace::{Cells, ghost_numbers};
use crate::grid::{Cell, Ghost, Index, Rect};
use crate::numerics::lanes::Float;

pub struct Survey<'a, T> {
    pub cells: &'a Cells<T>,
    pub window: Window,
    /// The real cells that `cells` holds.
    pub loaded: Rect,
}

impl<T: Float> Survey<'_, T> {
    /// A rectangle that holds every cell of `search` that differs from a neighbour or a ghost.
    pub fn uneven_part<'g>(
        &self,
        search: Rect,
        ghosts: impl Iterator<Item = &'g Ghost>,
        real: Rect,
    ) -> Option<Rect> {
        let inner = self.trimmed(search);
        if inner == Some(search) {
            return inner;
        }
        let beside_ghosts = ghosts.filter_map(|ghost| {
            let cell = real.nearest(ghost.at);
            let differs = || {
                ghost_numbers(ghost, |cell, n| self.number(cell, n))
                    != std::array::from_fn(|n| self.number(cell, n))
            };
            (search.contains(cell) && differs()).then(|| Rect::of_cell(cell))
        });
        Rect::hull(beside_ghosts.chain(inner))
    }

    fn number(&self, cell: Index, n: usize) -> T {
        self.cells[n][self.window.index(cell)]
    }

    /// Takes even rows and columns off each side.
    fn trimmed(&self, mut rect: Rect) -> Option<Rect> {
        for (axis, is_low) in [(1, true), (1, false), (0, true), (0, false)] {
            loop {
                let rest = 1 - rect.length(axis) as i64;
                let [edge, shrunk] = match is_low {
                    true => [rect.stretched(axis, 0, rest), rect.stretched(axis, -1, 0)],
                    false => [rect.stretched(axis, rest, 0), rect.stretched(axis, 0, -1)],
                };
                if !edge.cells().all(|cell| self.is_even(cell)) {
                    break;
                }
                rect = rect.intersection(shrunk)?;
            }
        }
        Some(rect)
    }

    fn is_even(&self, cell @ [i, j]: Index) -> bool {
        let equals = |other| {
            let other = self.loaded.nearest(other);
            (0..4).all(|n| self.number(other, n) == self.number(cell, n))
        };
        (4..Cell::NUMBERS).all(|n| self.number(cell, n) == T::default())
            && [[i - 1, j], [i + 1, j], [i, j - 1], [i, j + 1]].into_iter().all(equals)
    }
}
