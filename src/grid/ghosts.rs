//! Ghost cells, each traced back to one real cell or one given state.
//!
//! All the logic of the sides is here. A back end only copies, flips signs and zeroes differences,
//! in any order.

use super::block::{Block, Index, STAGE_REACH};
use super::cell::Cell;
use super::sides::Sides;
use crate::case::Case;
use crate::case::boundary::Kind;
use crate::numerics::two_stage::Stage;
use crate::numerics::{Gas, Quad};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    Cell(Index),
    /// A given average, with no differences.
    Given(Quad<f64>),
}

/// The ghost cell `at` is its origin with each number multiplied by a factor: 1, -1 or 0.
#[derive(Clone, Copy, Debug)]
pub struct Ghost {
    pub at: Index,
    pub origin: Origin,
    pub factors: [i8; Cell::NUMBERS],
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
    /// The ghost cells that a stage reads.
    pub fn ghosts(&self, case: &Case, sides: &Sides, stage: Stage) -> Vec<Ghost> {
        let tracer = Tracer { case, sides, continues: self.continues };
        let cells = self.around(self.outputs(stage), STAGE_REACH).frame_around(self.inputs(stage));
        cells.map(|at| Ghost { at, ..tracer.trace(at) }).collect()
    }
}

struct Tracer<'a> {
    case: &'a Case,
    sides: &'a Sides,
    continues: [bool; 2],
}

/// How a cell lies beyond one side.
#[derive(Clone, Copy)]
struct Crossing {
    axis: usize,
    kind: Kind,
    /// The last real cell before the side.
    edge: i64,
    state: Option<Quad<f64>>,
}

impl Tracer<'_> {
    /// Follows a cell inward one side at a time, so a grid may be narrower than its ghosts.
    fn trace(&self, cell: Index) -> Ghost {
        let plain = |origin| Ghost { at: cell, origin, factors: [1; Cell::NUMBERS] };
        let crossing = match [0, 1].map(|axis| self.crossing(cell, axis)) {
            [None, None] => return plain(Origin::Cell(cell)),
            [Some(only), None] | [None, Some(only)] => only,
            [Some(Crossing { state: Some(a), .. }), Some(Crossing { state: Some(b), .. })] => {
                return plain(Origin::Given(a.mean(b)));
            }
            // A corner follows the kind of side, not the axis: x and y stay interchangeable, and
            // a wall stays a mirror up to its end, so nothing leaks through it.
            [Some(x), Some(y)] => std::cmp::min_by_key(x, y, |crossing| precedence(crossing.kind)),
        };
        let Crossing { axis, kind, edge, state } = crossing;
        let moved_to =
            |index: i64| self.trace(if axis == 0 { [index, cell[1]] } else { [cell[0], index] });
        match (state, kind) {
            (Some(state), _) => plain(Origin::Given(state)),
            (None, Kind::Periodic) => moved_to(cell[axis].rem_euclid(self.count(axis))),
            (None, Kind::Wall) => {
                moved_to(2 * edge - cell[axis] + (cell[axis] - edge).signum()).mirrored(axis)
            }
            (None, _) => moved_to(edge).flattened(axis),
        }
    }

    fn count(&self, axis: usize) -> i64 {
        self.case.domain.cells[axis] as i64
    }

    fn crossing(&self, cell: Index, axis: usize) -> Option<Crossing> {
        let edge = cell[axis].clamp(0, self.count(axis) - 1);
        if edge == cell[axis] || self.continues[axis] {
            return None;
        }
        let mut position = cell[1 - axis];
        if self.case.boundary.is_periodic(1 - axis) {
            position = position.rem_euclid(self.count(1 - axis));
        }
        let spot = self.sides.spot(axis, usize::from(cell[axis] > edge), position);
        let gas: Gas = self.case.gas;
        let state =
            spot.states[(cell[axis] - edge).unsigned_abs() as usize - 1].map(|w| gas.conserved(w));
        Some(Crossing { axis, kind: spot.kind, edge, state })
    }
}

fn precedence(kind: Kind) -> u8 {
    match kind {
        Kind::Periodic => 0,
        Kind::Wall => 1,
        Kind::Open => 2,
        Kind::Fixed => 3,
    }
}
