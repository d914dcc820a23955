//! The exact solution of a case: given by `[exact]`, or found when the data are a shock tube.

use rayon::prelude::*;

use super::norms::{Errors, Norms};
use super::shock_tube::ShockTube;
use crate::case::boundary::{Kind, Piece};
use crate::case::formula::{Point, Variable};
use crate::case::{Case, StateFormula};
use crate::error::Result;
use crate::grid::{Units, average_row};
use crate::numerics::Primitive;
use crate::run::{Simulation, Snapshot};

pub struct Exact<'a> {
    case: &'a Case,
    t: f64,
    form: Form<'a>,
}

enum Form<'a> {
    Formula(&'a StateFormula),
    Tube(Box<Tube>),
}

/// A shock tube laid along an axis.
struct Tube {
    axis: usize,
    diaphragm: f64,
    solution: ShockTube,
}

impl<'a> Exact<'a> {
    /// The solution at time `t`, if one is known.
    pub fn of(case: &'a Case, t: f64) -> Option<Self> {
        let form = match &case.exact {
            Some(formula) => Form::Formula(formula),
            None => Form::Tube(Box::new(
                (0..case.domain.dimensions).find_map(|axis| Tube::find(case, axis, t))?,
            )),
        };
        Some(Self { case, t, form })
    }

    /// The states along the first row, at some values of x.
    pub fn along_x(&self, xs: &[f64]) -> Result<Vec<Primitive<f64>>> {
        let domain = &self.case.domain;
        match &self.form {
            Form::Tube(tube) => {
                Ok(xs.iter().map(|&x| tube.solution.at(tube.speed_to(x, self.t))).collect())
            }
            Form::Formula(formula) => {
                let cell = |x: f64| ((x - domain.bounds[0][0]) / domain.spacing(0)) as i64;
                let points: Vec<_> = xs
                    .iter()
                    .map(|&x| Point { x, ..domain.point([cell(x), 0], [0.0; 2], self.t) })
                    .collect();
                formula.evaluate(domain, &points).map_err(|fault| self.case.explain(fault))
            }
        }
    }

    /// A snapshot's errors against the exact cell averages.
    pub fn errors(&self, snapshot: &Snapshot) -> Result<Errors> {
        let (case, [nx, ny]) = (self.case, self.case.domain.cells);
        let profile = match &self.form {
            Form::Tube(tube) => tube.averages(case, self.t),
            Form::Formula(_) => vec![],
        };
        let row_errors = |j: usize| -> Result<[Norms; 4]> {
            let exact: Vec<_> = match &self.form {
                Form::Tube(tube) => (0..nx).map(|i| profile[[i, j][tube.axis]]).collect(),
                Form::Formula(formula) => {
                    let row = average_row(case, formula, Units::USER, j, self.t)
                        .map_err(|fault| case.explain(fault))?;
                    row.into_iter().map(|average| case.gas.primitive(average)).collect()
                }
            };
            let error = |i: usize| snapshot.state(j * nx + i).quad() - exact[i].quad();
            Ok([0, 1, 2, 3].map(|k| Norms::of((0..nx).map(|i| error(i)[k]))))
        };
        let rows: Vec<_> = (0..ny).into_par_iter().map(row_errors).collect();
        let rows = rows.into_iter().collect::<Result<Vec<_>>>()?;
        let [rho, u, v, p] = [0, 1, 2, 3].map(|k| Norms::mean(rows.iter().map(|row| row[k])));
        Ok(Errors { rho, u, v, p })
    }
}

impl Simulation {
    /// The errors of a snapshot of this simulation, if the case has an exact solution at its time.
    pub fn errors(&self, snapshot: &Snapshot) -> Result<Option<Errors>> {
        let case = self.case();
        if snapshot.domain != case.domain || snapshot.rho.len() != case.domain.cell_count() {
            return Err(crate::Error::input("the snapshot is of another grid than the simulation"));
        }
        self.pool
            .install(|| Exact::of(case, snapshot.t).map(|exact| exact.errors(snapshot)).transpose())
    }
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
    fn find(case: &Case, axis: usize, t: f64) -> Option<Self> {
        let (domain, [low, high]) = (&case.domain, case.domain.bounds[axis]);
        if !is_planar(&case.initial, axis)
            || case.boundary.depends_on_time()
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
                Kind::Fixed | Kind::Inflow => is_unreached[end] && is_state(piece, end),
                Kind::Periodic | Kind::NoSlip => false,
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
    fn speed_to(&self, position: f64, t: f64) -> f64 {
        (position - self.diaphragm) / t.max(1e-100)
    }

    fn averages(&self, case: &Case, t: f64) -> Vec<Primitive<f64>> {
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
