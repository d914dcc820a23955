//! Finding the part of a tile that a step can change.
//!
//! Where everything that a step reads is one state with no differences, all fluxes are equal and
//! the cell keeps its bits. Leaving such cells out is exact.

use super::field::{Field, TileData};
use super::planes::Window;
use super::update::largest;
use super::workspace::{Cells, ghost_numbers};
use crate::case::Case;
use crate::grid::{Cell, Ghost, Index, Problem, Rect};
use crate::numerics::Quad;
use crate::numerics::lanes::{Float, Lanes, MAX_LANES};
use crate::numerics::time_step::signal_speed;

/// Finds the cells that the step can change, and loads what they read. All others are brought up
/// to date in `new`.
pub fn load_active<T: Float>(
    problem: &Problem,
    ghosts: &[Vec<Ghost>],
    (field, old): (&Field<T>, &TileData<T>),
    new: &mut TileData<T>,
    window: Window,
    cells: &mut Cells<T>,
) -> Option<Rect> {
    let (block, halo) = (new.block, problem.method.halo());
    let real = block.reach(halo);
    // Sources, bodies and fitted sides act on uniform gas too.
    if problem.physics(0).has_sources()
        || problem.case.has_bodies()
        || problem.case.boundary.is_fitted
    {
        field.load(real, window, cells);
        return Some(block.cells);
    }
    let stale = Rect::hull(old.changed.into_iter().chain(new.changed));
    // What was even and has not changed is still even, unless a side has changed.
    let search = if problem.has_steady_sides() || ghosts[0].is_empty() {
        Rect::hull(field.changed_within(real).into_iter().chain(stale))?
    } else {
        real
    };
    let loaded = block.around(search, 2 * halo).intersection(real)?;
    field.load(loaded, window, cells);
    let survey = Survey { case: &problem.case, cells, window, loaded };
    let uneven = survey.uneven_part(search, ghosts.iter().flatten(), real);
    new.changed = uneven.and_then(|uneven| block.around(uneven, halo).intersection(block.cells));
    let is_covered =
        |stale: Rect| new.changed.and_then(|active| active.intersection(stale)) == Some(stale);
    if let Some(stale) = stale.filter(|&stale| !is_covered(stale)) {
        new.store(stale, window, cells);
    }
    new.changed
}

/// The fastest signal outside the active cells. Each uniform region there holds a corner.
pub fn still_speed<L: Lanes>(
    lanes: L,
    problem: &Problem,
    tile: &TileData<L::Float>,
    active: Option<Rect>,
) -> f32 {
    let (Rect { low, high }, physics) = (tile.block.cells, problem.physics(0));
    let corners = [low[0], high[0] - 1].map(|i| [[i, low[1]], [i, high[1] - 1]]);
    let still = corners
        .into_iter()
        .flatten()
        .filter(|&cell| !active.is_some_and(|active| active.contains(cell)));
    let speed = |cell| {
        let average = Quad(tile.average(cell).0.map(|n| lanes.load(&[n; MAX_LANES][..L::COUNT])));
        lanes.enter(
            #[inline(always)]
            || {
                largest::<L>(signal_speed(
                    &physics,
                    physics.gas.primitive(average),
                    problem.aspect(),
                ))
            },
        )
    };
    still.map(speed).fold(0.0, f32::max)
}

struct Survey<'a, T> {
    case: &'a Case,
    cells: &'a Cells<T>,
    window: Window,
    /// The real cells that `cells` holds.
    loaded: Rect,
}

impl<T: Float> Survey<'_, T> {
    /// A rectangle that holds every cell of `search` that differs from a neighbour or a ghost.
    fn uneven_part<'g>(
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
                ghost_numbers(self.case, ghost, |cell, n| self.number(cell, n))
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
