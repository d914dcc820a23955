//! The range of a case's states, from which its units and its least precision follow.

use rayon::prelude::*;

use super::cell::Units;
use super::problem::Problem;
use super::sides::{Moment, Sides};
use crate::case::Checked;
use crate::numerics::{Gas, Primitive};

/// Sides that change with time are surveyed at this many moments.
const SURVEY_TIMES: usize = 16;

/// The least and the greatest of some positive numbers.
#[derive(Clone, Copy)]
struct Spread(f64, f64);

impl Spread {
    const EMPTY: Self = Self(f64::INFINITY, 0.0);

    fn join(self, other: Self) -> Self {
        Self(self.0.min(other.0), self.1.max(other.1))
    }

    fn middle(self) -> f64 {
        self.0.sqrt() * self.1.sqrt()
    }
}

/// The ranges of the states at the cell centres and on the fixed sides.
#[derive(Clone, Copy)]
pub struct Survey {
    density: Spread,
    energy: Spread,
    /// p/E.
    share: Spread,
}

impl Survey {
    const EMPTY: Self =
        Self { density: Spread::EMPTY, energy: Spread::EMPTY, share: Spread::EMPTY };

    pub fn units(&self) -> Units {
        let density = self.density.middle();
        Units::near(density, self.energy.middle().sqrt() / density.sqrt())
    }

    pub fn least_pressure_share(&self) -> f64 {
        self.share.0
    }

    /// `problem` is still in the user's units.
    pub fn of(problem: &Problem) -> Checked<Self> {
        let (case, domain) = (&problem.case, &problem.case.domain);
        let row = |j: usize| {
            let centre = |i| domain.point([i as i64, j as i64], [0.0; 2], 0.0);
            let points: Vec<_> = (0..domain.cells[0]).map(centre).collect();
            Ok(Self::over(case.gas, case.initial.evaluate(domain, &points)?.into_iter()))
        };
        let rows: Vec<Checked<Self>> = (0..domain.cells[1]).into_par_iter().map(row).collect();
        let mut survey =
            rows.into_iter().try_fold(Self::EMPTY, |all, row| row.map(|row| all.join(row)))?;
        let inflow = |t| {
            Sides::at(problem, Moment::exactly(t))
                .map(|sides| Self::over(case.gas, sides.given_states()))
        };
        survey = survey.join(inflow(0.0)?);
        if case.boundary.depends_on_time() {
            // The units must not depend on the end time, which a resumed run may change. A side that
            // turns invalid later is reported when the run gets there.
            let times =
                (1..=SURVEY_TIMES).map(|n| case.schedule.end * n as f64 / SURVEY_TIMES as f64);
            survey.share =
                times.flat_map(inflow).fold(survey.share, |share, later| share.join(later.share));
        }
        Ok(survey)
    }

    fn over(gas: Gas, states: impl Iterator<Item = Primitive<f64>>) -> Self {
        states.fold(Self::EMPTY, |all, w| {
            let (energy, single) = (gas.conserved(w)[3], |value| Spread(value, value));
            all.join(Self {
                density: single(w.rho),
                energy: single(energy),
                share: single(w.p / energy),
            })
        })
    }

    fn join(self, other: Self) -> Self {
        Self {
            density: self.density.join(other.density),
            energy: self.energy.join(other.energy),
            share: self.share.join(other.share),
        }
    }
}
