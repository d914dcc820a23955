//! Ghost cells, each traced back to one real cell, one given state, or one rule on a line of cells.
//!
//! All the logic of the sides is here. A back end only copies or applies the rule, and then flips
//! signs and zeroes differences.

use super::block::{Block, Index};
use super::cell::Cell;
use super::problem::Problem;
use super::sides::{Sides, Spot};
use crate::case::Case;
use crate::case::boundary::Kind;
use crate::numerics::Quad;
use crate::numerics::boundary::{Rule, ghost_cell};
use crate::numerics::stepping::Stage;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    Cell(Index),
    /// A given average, with no differences.
    Given(Quad<f64>),
    Fitted(Fit),
}

/// A rule applied to the cells from `edge` inward.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fit {
    pub rule: Rule,
    pub edge: Index,
    pub axis: usize,
    /// 1 at the low side and -1 at the high one.
    pub inward: i64,
    pub depth: usize,
}

impl Fit {
    pub fn apply(&self, case: &Case, read: impl Fn(Index) -> Cell) -> Cell {
        // From the grid's frame to the side's; the two steps are undone in the other order.
        let swap = |[average, dx, dy]: [Quad<f64>; 3]| match self.axis {
            0 => [average, dx, dy],
            _ => [average, dy, dx].map(Quad::swapped),
        };
        let mirror = |[average, across, along]: [Quad<f64>; 3]| match self.inward {
            1 => [average, across, along],
            _ => [average, -across, along].map(Quad::mirrored),
        };
        let cells = [0, 1, 2, 3].map(|n| {
            let mut cell = self.edge;
            cell[self.axis] += n * self.inward;
            mirror(swap(read(cell).quads()))
        });
        let fineness = 1.0 / case.domain.cells[self.axis] as f64;
        let [average, dx, dy] =
            swap(mirror(ghost_cell(case.gas, &self.rule, &cells, self.depth, fineness)));
        Cell::new(average, [dx, dy])
    }
}

/// The ghost cell `at` is its origin with each number multiplied by a factor: 1, -1 or 0.
#[derive(Clone, Copy, Debug)]
pub struct Ghost {
    pub at: Index,
    pub origin: Origin,
    pub factors: [i8; Cell::NUMBERS],
    pub flags: u8,
    /// A corner between fitted sides reads other ghosts, so corners are filled last.
    pub is_corner: bool,
}

impl Ghost {
    /// Seen in a wall: the normal momentum changes sign, and so does every difference across it.
    fn mirrored(mut self, axis: usize) -> Self {
        for (n, factor) in self.factors.iter_mut().enumerate() {
            if (n % 4 == 1 + axis) != (n / 4 == 1 + axis) {
                *factor = -*factor;
            }
        }
        self
    }

    /// Continued through an open side: nothing varies across it.
    fn flattened(mut self, axis: usize) -> Self {
        self.factors[4 * (1 + axis)..][..4].fill(0);
        self
    }
}

impl Block {
    /// The ghost cells that a stage reads, corners last.
    pub fn ghosts(&self, problem: &Problem, sides: &Sides, stage: &Stage) -> Vec<Ghost> {
        let (tracer, real) =
            (Tracer { problem, sides, continues: self.continues }, self.inputs(stage));
        let is_corner = |at: Index| (0..2).all(|axis| !real.range(axis).contains(&at[axis]));
        let cells = self.stencil(stage).frame_around(real);
        let mut ghosts: Vec<_> =
            cells.map(|at| Ghost { at, is_corner: is_corner(at), ..tracer.trace(at) }).collect();
        ghosts.sort_by_key(|ghost| ghost.is_corner);
        ghosts
    }
}

struct Tracer<'a> {
    problem: &'a Problem,
    sides: &'a Sides,
    continues: [bool; 2],
}

/// How a cell lies beyond one side.
#[derive(Clone, Copy)]
struct Crossing<'a> {
    axis: usize,
    /// The last real cell before the side, and how far beyond it the cell is.
    edge: i64,
    depth: usize,
    spot: &'a Spot,
}

impl Tracer<'_> {
    /// Follows a cell inward one side at a time, so a grid may be narrower than its ghosts.
    fn trace(&self, cell: Index) -> Ghost {
        let plain = |origin| Ghost {
            at: cell,
            origin,
            factors: [1; Cell::NUMBERS],
            flags: self.problem.flags(cell),
            is_corner: false,
        };
        let crossings = [0, 1].map(|axis| self.crossing(cell, axis));
        let crossing = match crossings {
            [None, None] => return plain(Origin::Cell(cell)),
            [Some(only), None] | [None, Some(only)] => only,
            // A corner follows the kind of side, not the axis: x and y stay interchangeable, and
            // a wall stays a mirror up to its end, so nothing leaks through it.
            [Some(x), Some(y)] => match self.fixed_state(x).zip(self.fixed_state(y)) {
                Some((a, b)) => return plain(Origin::Given(a.mean(b))),
                None => std::cmp::min_by_key(x, y, |crossing| precedence(crossing.spot)),
            },
        };
        if let Some(state) = self.fixed_state(crossing) {
            return plain(Origin::Given(state));
        }
        let Crossing { axis, edge, depth, spot } = crossing;
        let moved_to = |index: i64| if axis == 0 { [index, cell[1]] } else { [cell[0], index] };
        let inward = (edge - cell[axis]).signum();
        if let Some(mut rule) = spot.rule {
            if crossings.iter().all(Option::is_some)
                && matches!(spot.kind, Kind::Inflow | Kind::Outflow)
            {
                rule = Rule::Extension;
            }
            let ghost =
                plain(Origin::Fitted(Fit { rule, edge: moved_to(edge), axis, inward, depth }));
            return Ghost { flags: ghost.flags | spot.seals, ..ghost };
        }
        match spot.kind {
            Kind::Periodic => self.trace(moved_to(cell[axis].rem_euclid(self.count(axis)))),
            Kind::Wall => self.trace(moved_to(edge + inward * (depth as i64 - 1))).mirrored(axis),
            _ => self.trace(moved_to(edge)).flattened(axis),
        }
    }

    fn fixed_state(&self, Crossing { depth, spot, .. }: Crossing) -> Option<Quad<f64>> {
        spot.states[depth - 1]
            .filter(|_| spot.kind == Kind::Fixed)
            .map(|w| self.problem.case.gas.conserved(w))
    }

    fn count(&self, axis: usize) -> i64 {
        self.problem.case.domain.cells[axis] as i64
    }

    fn crossing(&self, cell: Index, axis: usize) -> Option<Crossing<'_>> {
        let edge = cell[axis].clamp(0, self.count(axis) - 1);
        if edge == cell[axis] || self.continues[axis] {
            return None;
        }
        let mut position = cell[1 - axis];
        if self.problem.case.boundary.is_periodic(1 - axis) {
            position = position.rem_euclid(self.count(1 - axis));
        }
        let spot = self.sides.spot(axis, usize::from(cell[axis] > edge), position);
        Some(Crossing { axis, edge, depth: (cell[axis] - edge).unsigned_abs() as usize, spot })
    }
}

fn precedence(spot: &Spot) -> u8 {
    match (spot.kind, spot.rule) {
        (Kind::Periodic, _) => 0,
        (Kind::Wall, None) => 1,
        (Kind::Open, _) => 2,
        (Kind::Wall | Kind::NoSlip, _) => 3,
        (Kind::Outflow, _) => 4,
        (Kind::Inflow, _) => 5,
        (Kind::Fixed, _) => 6,
    }
}
