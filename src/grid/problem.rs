//! A case in the solver's units: all that a back end needs to know.

use std::borrow::Cow;
use std::ops::Range;

use super::block::{Index, Rect};
use super::bodies::flags_of_row;
use super::cell::Units;
use super::duct::{Section, sections};
use super::sides::{Moment, Sides, signals};
use super::survey::Survey;
use crate::case::formula::{Point, Signal};
use crate::case::{Case, Checked};
use crate::error::Result;
use crate::numerics::Primitive;
use crate::numerics::method::{Method, Physics, Solver, Sweep};
use crate::numerics::stepping::{Stage, Stepping};
use crate::numerics::time_step::signal_speed;
use crate::numerics::viscosity::Viscosity;

/// With p/E below this, f32 keeps fewer than two digits of the pressure.
pub const LEAST_F32_PRESSURE: f64 = 1e-5;

#[derive(Debug)]
pub struct Problem {
    pub case: Case,
    /// The rows that this process steps.
    pub rows: Range<usize>,
    pub units: Units,
    pub method: Method,
    pub stages: Vec<Stage>,
    /// The case's Courant number, less where a duct widens so fast that cells empty sooner.
    pub cfl: f64,
    pub duct: Option<Vec<Section>>,
    /// The largest momentum in the initial data, in the user's units.
    pub initial_stream: f64,
    /// The fastest signal that a side was seen to bring.
    pub side_speed: f64,
    /// If there are bodies, each row's [flags](super::flags). Rows out of reach are left empty.
    bodies: Vec<Vec<u8>>,
    /// The sides, unless they change with time.
    steady_sides: Option<Sides>,
    signals: Vec<(Signal, Point)>,
}

impl Problem {
    /// Of the whole grid.
    pub fn new(case: &Case) -> Result<Self> {
        let (problem, survey) = Self::surveyed(case, 0..case.domain.cells[1])?;
        problem.scaled(&survey)
    }

    /// Of some rows, still in the user's units.
    pub fn surveyed(case: &Case, rows: Range<usize>) -> Result<(Self, Survey)> {
        let surveyed = Self::unscaled(case, rows)
            .and_then(|problem| Survey::of(&problem).map(|survey| (problem, survey)));
        surveyed.map_err(|fault| case.explain(fault))
    }

    /// In the units that suit the survey of the whole grid.
    pub fn scaled(mut self, survey: &Survey) -> Result<Self> {
        survey.check_bodies(&self.case).map_err(|fault| self.case.explain(fault))?;
        self.units = survey.units();
        self.initial_stream = survey.stream;
        self.side_speed = survey.side_speed / self.units.velocity;
        if !self.case.boundary.depends_on_time() {
            self.steady_sides = Some(self.sides_at(Moment::exactly(0.0))?.into_owned());
        }
        Ok(self)
    }

    fn unscaled(case: &Case, rows: Range<usize>) -> Checked<Self> {
        let duct = case.area.as_ref().map(|area| sections(case, area)).transpose()?;
        let widening =
            duct.iter().flatten().map(|section| (section.shape.low + section.shape.high) / 2.0);
        let mut method = case.scheme.method;
        // A duct's cells need their differences at each stage's time, and so the rates at the faces.
        if duct.is_some() && method.stepping == Stepping::RungeKutta {
            method.solver = Solver::Nonlinear;
        }
        let mut problem = Self {
            case: case.clone(),
            rows,
            units: Units::USER,
            method,
            stages: method.stages(),
            cfl: case.scheme.cfl / widening.fold(1.0, f64::max),
            duct,
            initial_stream: 0.0,
            side_speed: 0.0,
            bodies: vec![],
            steady_sides: None,
            signals: signals(case),
        };
        if case.has_bodies() {
            let mut bodies = vec![vec![]; case.domain.cells[1]];
            for j in problem.rows.clone().chain(problem.halo_rows().into_iter().flatten()) {
                bodies[j] = flags_of_row(case, j, drop)?;
            }
            problem.bodies = bodies;
        }
        Ok(problem)
    }

    /// The rows below and above this part of the grid that a step reads from other parts.
    pub fn halo_rows(&self) -> [Range<usize>; 2] {
        let (ny, halo) = (self.case.domain.cells[1], self.method.halo() as usize);
        let wraps = self.case.boundary.is_periodic(1) && !self.is_whole();
        let (below, above) = (
            if self.rows.start == 0 && wraps { ny } else { self.rows.start },
            if wraps { self.rows.end % ny } else { self.rows.end },
        );
        [below.saturating_sub(halo)..below, above..ny.min(above + halo)]
    }

    /// Whether a step of some cells reads the halo rows.
    pub fn reads_halo(&self, cells: Rect) -> bool {
        let ([below, above], halo) = (self.halo_rows(), self.method.halo());
        (!below.is_empty() && cells.low[1] - halo < self.rows.start as i64)
            || (!above.is_empty() && cells.high[1] + halo > self.rows.end as i64)
    }

    pub fn is_whole(&self) -> bool {
        self.rows.len() == self.case.domain.cells[1]
    }

    /// Which cells of any row are solid; none if there are no bodies.
    pub fn solid_row(&self, j: usize) -> Result<Vec<bool>> {
        let is_solid = |flags: &[u8]| flags.iter().map(|&flags| flags != 0).collect();
        match self.bodies.get(j) {
            None => Ok(vec![]),
            Some(flags) if !flags.is_empty() => Ok(is_solid(flags)),
            _ => flags_of_row(&self.case, j, drop)
                .map(|flags| is_solid(&flags))
                .map_err(|fault| self.case.explain(fault)),
        }
    }

    pub fn has_steady_sides(&self) -> bool {
        self.steady_sides.is_some()
    }

    /// The flags of a cell, of its periodic image, or else of the nearest one.
    pub fn flags(&self, cell: Index) -> u8 {
        if self.bodies.is_empty() {
            return 0;
        }
        self.bodies[self.inside(1, cell[1])][self.inside(0, cell[0])]
    }

    /// For the cell `i`: its shape's three numbers, and the spread of its lower face.
    pub fn duct_numbers(&self, i: i64) -> Option<[f64; 4]> {
        let (sections, inside) = (self.duct.as_ref()?, self.inside(0, i));
        let Section { shape, spreads, .. } = sections[inside];
        let is_past_end = i > inside as i64 && !self.case.boundary.is_periodic(0);
        let is_ghost = i != inside as i64 && !self.case.boundary.is_periodic(0);
        let shape = if is_ghost { shape.mirrored() } else { shape };
        Some([shape.low, shape.high, shape.centroid, spreads[usize::from(is_past_end)]])
    }

    /// A duct's dx A'/A at its low or its high end.
    pub fn end_spread(&self, end: usize) -> f64 {
        let sections = self.duct.as_deref().unwrap_or_default();
        [sections.first(), sections.last()][end].map_or(0.0, |section| section.spreads[end])
    }

    fn inside(&self, axis: usize, index: i64) -> usize {
        let count = self.case.domain.cells[axis] as i64;
        (if self.case.boundary.is_periodic(axis) {
            index.rem_euclid(count)
        } else {
            index.clamp(0, count - 1)
        }) as usize
    }

    pub fn sides_at(&self, moment: Moment) -> Result<Cow<'_, Sides>> {
        match &self.steady_sides {
            Some(sides) => Ok(Cow::Borrowed(sides)),
            None => {
                Sides::at(self, moment).map(Cow::Owned).map_err(|fault| self.case.explain(fault))
            }
        }
    }

    /// The longest step from the time `t`, up to `length`, that follows all sides.
    pub fn longest_followed_step(&self, t: f64, length: f64) -> f64 {
        let shorten = |length, (signal, place): &(Signal, Point)| {
            signal.longest_step(&Point { t, ..*place }, length)
        };
        self.signals.iter().fold(length, shorten)
    }

    /// The sides for each stage of a step from the time `t`, given those at `t` itself.
    pub fn sides_of_step<'a>(
        &'a self,
        first: &'a Sides,
        t: f64,
        ratio: f64,
    ) -> Result<Vec<Cow<'a, Sides>>> {
        let k = ratio * self.time_unit();
        let later = self.stages[1..].iter().map(|stage| {
            self.sides_at(Moment {
                t: t + stage.time * k,
                miss: [stage.miss[0] * k * k, stage.miss[1] * k * k * k],
            })
        });
        [Ok(Cow::Borrowed(first))].into_iter().chain(later).collect()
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

    pub fn physics(&self, axis: usize) -> Physics {
        let (case, Units { density, velocity }) = (&self.case, self.units);
        let (width, energy) = (case.domain.spacing(0), velocity * velocity);
        let physics = Physics {
            gas: case.gas,
            gravity: case.gravity.map(|gravity| gravity.map(|g| g * width / energy)),
            viscosity: case.viscosity.map(|v| Viscosity {
                mu: v.mu / (density * velocity * width),
                temperature: v.temperature / energy,
                ..v
            }),
            is_duct: self.duct.is_some(),
        };
        if axis == 0 { physics } else { physics.turned(self.aspect()) }
    }

    /// The fastest signal among some states. It is rounded to f32 on every back end, which lets a
    /// GPU find it with an atomic maximum and gives all back ends the same steps.
    pub fn fastest(&self, states: impl Iterator<Item = Primitive<f64>>) -> f32 {
        let (physics, aspect) = (self.physics(0), self.aspect());
        states.map(|w| signal_speed(&physics, w, aspect) as f32).fold(0.0, f32::max)
    }

    /// The settings for the faces normal to `axis`, in a step whose k/dx is `ratio`.
    pub fn sweep(&self, stage: Stage, axis: usize, ratio: f64, is_repeat: bool) -> Sweep {
        let (ratio, aspect) = if axis == 0 {
            (ratio, self.aspect())
        } else {
            (ratio * self.aspect(), 1.0 / self.aspect())
        };
        Sweep { physics: self.physics(axis), method: self.method, stage, ratio, aspect, is_repeat }
    }
}
