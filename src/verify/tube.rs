//! Finding out whether a case is a shock tube, so that it needs no `[exact]`.

use super::shock_tube::ShockTube;
use crate::case::boundary::{Kind, Piece};
use crate::case::formula::{Point, Variable};
use crate::case::{Case, StateFormula};
use crate::numerics::Primitive;

/// A shock tube laid along an axis.
pub struct Tube {
    pub axis: usize,
    diaphragm: f64,
    pub solution: ShockTube,
}

/// Whether a state varies along one axis only.
fn is_planar(state: &StateFormula, axis: usize) -> bool {
    ![[Variable::Y, Variable::X][axis], Variable::I, Variable::J]
        .into_iter()
        .any(|other| state.depends_on(other))
}

fn oriented(w: Primitive<f64>, axis: usize) -> Primitive<f64> {
    if axis == 0 { w } else { w.swapped() }
}

impl Tube {
    /// Succeeds if the data are two constant states along `axis`, and the sides have not made a
    /// difference by time `t`.
    pub fn find(case: &Case, axis: usize, t: f64) -> Option<Self> {
        let (domain, [low, high]) = (&case.domain, case.domain.bounds[axis]);
        if !is_planar(&case.initial, axis)
            || case.boundary.depends_on_time()
            || case.stored.is_some()
            || case.has_bodies()
            || case.viscosity.is_some()
            || case.gravity.is_some()
            || case.area.is_some()
        {
            return None;
        }
        let point = |s: f64| Point { x: s, y: s, ..Point::default() };
        // Several samples a cell, so that no feature that the grid can see is missed.
        let count = 8 * domain.cells[axis];
        let places: Vec<_> = (0..count)
            .map(|n| point(low + (high - low) * (n as f64 + 0.5) / count as f64))
            .collect();
        let states = case.initial.evaluate(domain, &places).ok()?;
        let (left, right) = (states[0], states[count - 1]);
        let jump = states.iter().position(|&w| w != left)?;
        if states[jump..].iter().any(|&w| w != right) {
            return None;
        }
        let (mut before, mut after) = (places[jump - 1].x, places[jump].x);
        for _ in 0..60 {
            let middle = 0.5 * (before + after);
            match case.initial.evaluate(domain, &[point(middle)]).ok()?[0] {
                w if w == left => before = middle,
                w if w == right => after = middle,
                _ => return None,
            }
        }
        let solution = ShockTube::new(case.gas, oriented(left, axis), oriented(right, axis));
        let tube = Self { axis, diaphragm: after, solution };
        tube.is_undisturbed(case, [left, right], t).then_some(tube)
    }

    fn is_undisturbed(&self, case: &Case, states: [Primitive<f64>; 2], t: f64) -> bool {
        let (axis, edges, [low, high]) =
            (self.axis, self.solution.edges(), case.domain.bounds[self.axis]);
        let is_unreached = [self.speed_to(low, t) < edges[0], self.speed_to(high, t) > edges[5]];
        let domain = &case.domain;
        let is_state = |piece: &Piece, end: usize| {
            let ghost = |depth: i64| [-depth, domain.cells[axis] as i64 - 1 + depth][end];
            let points = [1, 2, 3].map(|depth| domain.point([ghost(depth); 2], [0.0; 2], 0.0));
            let uniform = piece.state.as_ref().filter(|state| is_planar(state, axis));
            uniform.is_some_and(|state| {
                state.evaluate(domain, &points).is_ok_and(|all| all == [states[end]; 3])
            })
        };
        let ends = (0..2).all(|end| {
            case.boundary.sides[axis][end].iter().all(|piece| match piece.kind {
                Kind::Open | Kind::Outflow => piece.pressure.is_none(),
                Kind::Wall => is_unreached[end] && oriented(states[end], axis).u == 0.0,
                Kind::Fixed | Kind::Inflow | Kind::Ambient => {
                    is_unreached[end] && is_state(piece, end)
                }
                Kind::Periodic | Kind::NoSlip | Kind::Reservoir => false,
            })
        });
        let flanks = case.boundary.sides[1 - axis].iter().flatten().all(|piece| match piece.kind {
            Kind::Open | Kind::Periodic => true,
            Kind::Wall => states.iter().all(|&w| oriented(w, axis).v == 0.0),
            _ => false,
        });
        ends && flanks
    }

    /// x/t, which stays finite at t = 0.
    pub fn speed_to(&self, position: f64, t: f64) -> f64 {
        (position - self.diaphragm) / t.max(1e-100)
    }

    pub fn averages(&self, case: &Case, t: f64) -> Vec<Primitive<f64>> {
        let face = |cell: usize, side| {
            self.speed_to(case.domain.coordinate(self.axis, cell as i64, side), t)
        };
        let cell = |n| {
            let average = self.solution.average(face(n, -0.5), face(n, 0.5));
            // A vacuum has no velocity; it counts as 0.
            let w = if average[0] > 0.0 {
                case.gas.primitive(average)
            } else {
                Primitive::from_quad(average)
            };
            oriented(w, self.axis)
        };
        (0..case.domain.cells[self.axis]).map(cell).collect()
    }
}
