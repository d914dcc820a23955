//! The solution at one moment, in the user's units.

use serde::{Deserialize, Serialize};

use crate::case::Domain;
use crate::grid::{Cell, Problem};
use crate::numerics::{Primitive, Quad};

/// Primitive variables from the cell averages. Each field runs row by row from the lowest y.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Snapshot {
    /// The time.
    pub t: f64,
    /// The ratio of specific heats.
    pub gamma: f64,
    /// The centres of the columns.
    pub x: Vec<f64>,
    /// The centres of the rows; `[0.0]` in one dimension.
    pub y: Vec<f64>,
    /// Density.
    pub rho: Vec<f64>,
    /// Velocity in x.
    pub u: Vec<f64>,
    /// Velocity in y.
    pub v: Vec<f64>,
    /// Pressure.
    pub p: Vec<f64>,
    /// The integrals of the conserved variables.
    pub totals: Totals,
    pub(crate) domain: Domain,
}

/// Integrals over the gas. In a duct they are weighted by its area.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Totals {
    /// Of the density.
    pub mass: f64,
    /// Of rho u.
    pub momentum_x: f64,
    /// Of rho v.
    pub momentum_y: f64,
    /// Of the total energy.
    pub energy: f64,
    /// Of rho ln(p/rho^gamma)/(gamma - 1), from the cell averages.
    pub entropy: f64,
}

impl Snapshot {
    /// With room for the fields, but no cells yet.
    pub(super) fn empty(problem: &Problem, t: f64) -> Self {
        let domain = problem.case.domain;
        let [rho, u, v, p] = [(); 4].map(|()| Vec::with_capacity(domain.cell_count()));
        let (x, y) = (domain.centres(0), domain.centres(1));
        Self {
            t,
            gamma: problem.case.gas.gamma,
            x,
            y,
            rho,
            u,
            v,
            p,
            totals: Totals::default(),
            domain,
        }
    }

    pub(super) fn push(&mut self, w: Primitive<f64>) {
        self.rho.push(w.rho);
        self.u.push(w.u);
        self.v.push(w.v);
        self.p.push(w.p);
    }

    pub(crate) fn state(&self, cell: usize) -> Primitive<f64> {
        Primitive { rho: self.rho[cell], u: self.u[cell], v: self.v[cell], p: self.p[cell] }
    }
}

/// A compensated sum over the cells, so that conservation can be seen down to rounding.
#[derive(Default)]
pub(super) struct Integral {
    sum: Quad<f64>,
    lost: Quad<f64>,
    entropy: f64,
}

impl Integral {
    /// `index` counts the cells row by row.
    pub fn add(&mut self, problem: &Problem, index: usize, cell: &Cell) {
        let [average, difference, _] = cell.quads();
        let (state, area) = match &problem.duct {
            Some(sections) => {
                (sections[index].shape.weighted([average, difference]), sections[index].mean_area)
            }
            None if problem.bodies.as_ref().is_some_and(|flags| flags[index] != 0) => return,
            None => (average, 1.0),
        };
        // Knuth's two-sum.
        let sum = self.sum + state * area;
        let added = sum - self.sum;
        self.lost = self.lost + ((self.sum - (sum - added)) + (state * area - added));
        self.sum = sum;
        let (gas, units) = (problem.case.gas, problem.units);
        let w = units.to_user(gas.primitive(state));
        self.entropy += area * w.rho * (w.p.max(f64::MIN_POSITIVE).ln() - gas.gamma * w.rho.ln());
    }

    pub fn totals(&self, problem: &Problem) -> Totals {
        let (domain, gas) = (&problem.case.domain, problem.case.gas);
        let volume = domain.spacing(0) * domain.spacing(1);
        let Quad([mass, momentum_x, momentum_y, energy]) =
            problem.units.conserved_to_user(self.sum + self.lost) * volume;
        Totals {
            mass,
            momentum_x,
            momentum_y,
            energy,
            entropy: self.entropy * volume / (gas.gamma - 1.0),
        }
    }
}
