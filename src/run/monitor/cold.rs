//! Gas whose internal energy has fallen to the error of its kinetic energy.

use std::collections::VecDeque;

use super::Finding;
use crate::backend::Precision;
use crate::case::Case;
use crate::numerics::Primitive;

/// The internal energy must be so many rounding steps of the total. A run adds up some of them.
const ROUNDING_STEPS: f64 = 200.0;
/// So many cells in a line tell a smooth velocity from a shock or a slip line.
const SPAN: usize = 5;

/// `None` in a body.
type State = Option<Primitive<f64>>;

pub struct ColdGas<'a> {
    case: &'a Case,
    precision: Precision,
    /// The last rows.
    window: VecDeque<Vec<State>>,
    /// The first cells found.
    rounded: Option<[usize; 2]>,
    truncated: Option<[usize; 2]>,
}

impl<'a> ColdGas<'a> {
    pub fn new(case: &'a Case, precision: Precision) -> Self {
        Self { case, precision, window: VecDeque::new(), rounded: None, truncated: None }
    }

    pub fn add_row(&mut self, j: usize, row: Vec<State>) {
        let gamma = self.case.gas.gamma;
        let epsilon =
            if self.precision == Precision::F32 { f32::EPSILON.into() } else { f64::EPSILON };
        let is_rounded = |w: Primitive<f64>| {
            w.p < (gamma - 1.0) * w.rho * w.kinetic() * ROUNDING_STEPS * epsilon
        };
        let rounded = row.iter().position(|state| state.is_some_and(is_rounded));
        self.rounded = self.rounded.or(rounded.map(|i| [i, j]));

        let in_row = row.array_windows().position(|line| is_truncated(gamma, line));
        self.truncated = self.truncated.or(in_row.map(|i| [i + SPAN / 2, j]));
        let width = row.len();
        self.window.push_back(row);
        if self.window.len() == SPAN {
            let column = |i: usize| std::array::from_fn(|n| self.window[n][i]);
            let in_column = (0..width).find(|&i| is_truncated(gamma, &column(i)));
            self.truncated = self.truncated.or(in_column.map(|i| [i, j - SPAN / 2]));
            self.window.pop_front();
        }
    }

    pub fn findings(&self) -> Vec<Finding> {
        let domain = &self.case.domain;
        let finding = |topic, cell: [usize; 2], remedy: &str| {
            let place = domain.place_text(domain.point(cell.map(|n| n as i64), [0.0; 2], 0.0));
            let details = format!(
                " of the kinetic energy, as in {place}; do not trust the pressure and temperature of such cold gas: {remedy}"
            );
            Finding { topic, details }
        };
        let finer =
            if self.precision == Precision::F32 { "use --precision f64" } else { "warm it" };
        let rounded = self.rounded.map(|cell| {
            finding("the internal energy has fallen to the rounding error", cell, finer)
        });
        let truncated = self.truncated.map(|cell| {
            finding(
                "the internal energy has fallen to the truncation error",
                cell,
                "use more cells",
            )
        });
        rounded.into_iter().chain(truncated).collect()
    }
}

/// A velocity that changes by d across a cell hides d^2/24 of kinetic energy from the cell's mean,
/// and that counts as heat. This is whether it is half of all the heat in the middle of a line.
fn is_truncated(gamma: f64, line: &[State; SPAN]) -> bool {
    let [Some(a), Some(b), Some(w), Some(d), Some(e)] = *line else { return false };
    let step = |from: Primitive<f64>, to: Primitive<f64>| glam::dvec2(to.u - from.u, to.v - from.v);
    let mean = step(b, d) / 2.0;
    let is_even = |step: glam::DVec2| step.distance(mean) < mean.length() / 4.0;
    (gamma - 1.0) * w.rho * mean.length_squared() / 24.0 > w.p / 2.0
        && [step(a, b), step(b, w), step(w, d), step(d, e)].into_iter().all(is_even)
}
