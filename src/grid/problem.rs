//! A case in the solver's units: all that a back end needs to know.

use std::borrow::Cow;

use rayon::prelude::*;

use super::cell::Units;
use super::sides::Sides;
use crate::case::{Case, Checked};
use crate::error::Result;
use crate::numerics::time_step::signal_speed;
use crate::numerics::two_stage::{Stage, Sweep};
use crate::numerics::{Gas, Primitive};

/// With p/E below this, f32 keeps fewer than two digits of the pressure.
pub const LEAST_F32_PRESSURE: f64 = 1e-5;
/// Sides that change with time are surveyed at this many moments.
const SURVEY_TIMES: usize = 16;

#[derive(Debug)]
pub struct Problem {
    pub case: Case,
    pub units: Units,
    /// The least p/E in the initial and inflow states.
    pub least_pressure_share: f64,
    /// The sides, unless they change with time.
    steady_sides: Option<Sides>,
}

impl Problem {
    pub fn new(case: &Case) -> Result<Self> {
        let survey = Survey::of(case).map_err(|fault| case.explain(fault))?;
        let units = Units::near(
            survey.density.middle(),
            survey.energy.middle().sqrt() / survey.density.middle().sqrt(),
        );
        let mut problem = Self {
            case: case.clone(),
            units,
            least_pressure_share: survey.share.0,
            steady_sides: None,
        };
        if !case.boundary.depends_on_time() {
            problem.steady_sides = Some(problem.sides_at(0.0)?.into_owned());
        }
        Ok(problem)
    }

    pub fn has_steady_sides(&self) -> bool {
        self.steady_sides.is_some()
    }

    pub fn sides_at(&self, t: f64) -> Result<Cow<'_, Sides>> {
        match &self.steady_sides {
            Some(sides) => Ok(Cow::Borrowed(sides)),
            None => Sides::at(&self.case, self.units, t)
                .map(Cow::Owned)
                .map_err(|f| self.case.explain(f)),
        }
    }

    /// The solver's unit of time: a step of length k has `k / time_unit` as its ratio k/dx.
    pub fn time_unit(&self) -> f64 {
        self.case.domain.spacing(0) / self.units.velocity
    }

    /// dx/dy; 0 in one dimension.
    pub fn aspect(&self) -> f64 {
        let domain = &self.case.domain;
        if domain.dimensions == 1 { 0.0 } else { domain.spacing(0) / domain.spacing(1) }
    }

    /// The fastest signal among some states. It is rounded to f32 on every back end, which lets a
    /// GPU find it with an atomic maximum and gives all back ends the same steps.
    pub fn fastest(&self, states: impl Iterator<Item = Primitive<f64>>) -> f32 {
        states.map(|w| signal_speed(self.case.gas, w, self.aspect()) as f32).fold(0.0, f32::max)
    }

    /// The settings for the faces normal to `axis`, in a step whose k/dx is `ratio`.
    pub fn sweep(&self, stage: Stage, axis: usize, ratio: f64, is_repeat: bool) -> Sweep {
        let (ratio, aspect) = if axis == 0 {
            (ratio, self.aspect())
        } else {
            (ratio * self.aspect(), 1.0 / self.aspect())
        };
        Sweep {
            gas: self.case.gas,
            as_published: self.case.scheme.as_published,
            stage,
            ratio,
            aspect,
            is_repeat,
        }
    }
}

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
struct Survey {
    density: Spread,
    energy: Spread,
    /// p/E.
    share: Spread,
}

impl Survey {
    const EMPTY: Self =
        Self { density: Spread::EMPTY, energy: Spread::EMPTY, share: Spread::EMPTY };

    fn of(case: &Case) -> Checked<Self> {
        let domain = &case.domain;
        let row = |j: usize| {
            let centre = |i| domain.point([i as i64, j as i64], [0.0; 2], 0.0);
            let points: Vec<_> = (0..domain.cells[0]).map(centre).collect();
            Ok(Self::over(case.gas, case.initial.evaluate(domain, &points)?.into_iter()))
        };
        let rows: Vec<Checked<Self>> = (0..domain.cells[1]).into_par_iter().map(row).collect();
        let mut survey =
            rows.into_iter().try_fold(Self::EMPTY, |all, row| row.map(|row| all.join(row)))?;
        let inflow = |t| {
            Sides::at(case, Units::near(1.0, 1.0), t)
                .map(|sides| Self::over(case.gas, sides.fixed_states()))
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
