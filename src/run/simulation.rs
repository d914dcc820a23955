//! The time loop, written once for all back ends.

use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

use rayon::ThreadPool;
use rayon::prelude::*;

use super::options::Options;
use super::placement::{Placed, Placement, place};
use super::snapshot::{Integral, Snapshot, Totals};
use crate::backend::{Clock, Engine};
use crate::case::{Case, Domain};
use crate::error::{Error, Result, short};
use crate::grid::{Problem, initial_row};
use crate::numerics::Quad;

/// Cells pass between the back end and the host about this many at a time.
const CHUNK_CELLS: usize = 1 << 15;

/// A case on a device, at some time.
pub struct Simulation {
    pub(crate) problem: Arc<Problem>,
    pub(super) engine: Box<dyn Engine>,
    pub(crate) placement: Placement,
    pub(crate) pool: Arc<ThreadPool>,
    pub(crate) clock: Clock,
    pub(crate) initial_totals: Totals,
    /// Wall-clock time spent stepping.
    pub(crate) solve_seconds: f64,
}

impl Simulation {
    /// Picks a device and fills it with the case's initial data.
    pub fn new(case: &Case, options: &Options) -> Result<Self> {
        let mut simulation = Self::blank(case, options)?;
        let Self { problem, engine, pool, clock, .. } = &mut simulation;
        let mut integral = Integral::default();
        for rows in row_chunks(&case.domain) {
            let row = |j| initial_row(case, problem.units, j);
            let cells: Vec<_> = pool.install(|| rows.clone().into_par_iter().map(row).collect());
            let cells = cells
                .into_iter()
                .collect::<Result<Vec<_>, _>>()
                .map_err(|fault| case.explain(fault))?
                .concat();
            engine.write_rows(rows.clone(), &cells)?;
            // What the device holds is rounded to its precision.
            for (index, cell) in
                (rows.start * case.domain.cells[0]..).zip(engine.read_averages(rows)?)
            {
                let average = cell.average();
                if !is_sound(problem, average) {
                    return Err(unrepresentable(&case.domain, index, &simulation.placement));
                }
                integral.add(problem, index, &cell);
                clock.speed =
                    clock.speed.max(problem.fastest([case.gas.primitive(average)].into_iter()));
            }
        }
        simulation.initial_totals = integral.totals(&simulation.problem);
        Ok(simulation)
    }

    /// With a device, but no cells yet.
    pub(super) fn blank(case: &Case, options: &Options) -> Result<Self> {
        let Placed { problem, engine, placement, pool } = place(case, options)?;
        Ok(Self {
            problem,
            engine,
            placement,
            pool,
            clock: Clock::default(),
            initial_totals: Totals::default(),
            solve_seconds: 0.0,
        })
    }

    /// The case being solved.
    pub fn case(&self) -> &Case {
        &self.problem.case
    }

    /// The present time.
    pub fn time(&self) -> f64 {
        self.clock.time
    }

    /// The steps taken since t = 0.
    pub fn steps(&self) -> u64 {
        self.clock.steps
    }

    /// What the user should know before trusting the result, such as a precision that is too low.
    pub fn warnings(&self) -> &[String] {
        &self.placement.warnings
    }

    /// Steps to the case's end, or to its limit on steps.
    pub fn run(&mut self) -> Result<()> {
        self.advance_to(self.case().schedule.end)
    }

    /// Steps to exactly the time `t`, stopping exactly at the case's output times on the way.
    /// Returns early at the case's limit on steps.
    pub fn advance_to(&mut self, t: f64) -> Result<()> {
        if !(t.is_finite() && t >= self.time()) {
            return Err(Error::input(format!(
                "cannot advance from t = {} to {}",
                short(self.time()),
                short(t)
            )));
        }
        while self.advance_some(t, u64::MAX)? {}
        Ok(())
    }

    /// Takes `count` more steps, or fewer if the case ends first.
    pub fn step(&mut self, count: u64) -> Result<()> {
        let last = self.steps().saturating_add(count);
        while self.advance_some(self.case().schedule.end, last)? {}
        Ok(())
    }

    /// Does a fraction of a second's work toward a time and a step count, never passing an output
    /// time. Returns false if there was nothing left to do.
    pub(crate) fn advance_some(&mut self, t: f64, last_step: u64) -> Result<bool> {
        let schedule = &self.problem.case.schedule;
        let steps_left =
            last_step.min(schedule.max_steps.unwrap_or(u64::MAX)).saturating_sub(self.clock.steps);
        if self.clock.time >= t || steps_left == 0 {
            return Ok(false);
        }
        let until = schedule.frame_times.get(self.frames_due()).map_or(t, |&frame| frame.min(t));
        let started = Instant::now();
        let advanced = self.engine.advance(&mut self.clock, until, steps_left);
        self.solve_seconds += started.elapsed().as_secs_f64();
        advanced.map(|()| true)
    }

    pub(crate) fn cell_steps_per_second(&self) -> f64 {
        self.case().domain.cell_count() as f64 * self.clock.steps as f64
            / self.solve_seconds.max(1e-9)
    }

    /// How many of the output times have been reached.
    pub(crate) fn frames_due(&self) -> usize {
        self.case().schedule.frame_times.partition_point(|&t| t <= self.clock.time)
    }

    /// Copies the solution from the device.
    pub fn snapshot(&mut self) -> Result<Snapshot> {
        let problem = self.problem.clone();
        let mut snapshot = Snapshot::empty(&problem, self.clock.time);
        let totals = self.survey(|average| {
            snapshot.push(problem.units.to_user(problem.case.gas.primitive(average)))
        })?;
        Ok(Snapshot { totals, ..snapshot })
    }

    /// Shows each cell's average to `visit`, and sums them.
    pub(crate) fn survey(&mut self, mut visit: impl FnMut(Quad<f64>)) -> Result<Totals> {
        let (problem, mut integral) = (&*self.problem, Integral::default());
        for rows in row_chunks(&problem.case.domain) {
            for (index, cell) in
                (rows.start * problem.case.domain.cells[0]..).zip(self.engine.read_averages(rows)?)
            {
                check_read_back(cell.average())?;
                integral.add(problem, index, &cell);
                visit(cell.average());
            }
        }
        Ok(integral.totals(problem))
    }
}

pub(super) fn row_chunks(domain: &Domain) -> impl Iterator<Item = Range<usize>> + use<> {
    let [nx, ny] = domain.cells;
    let rows = CHUNK_CELLS.div_ceil(nx);
    (0..ny).step_by(rows).map(move |first| first..ny.min(first + rows))
}

fn is_sound(problem: &Problem, average: Quad<f64>) -> bool {
    let w = problem.case.gas.primitive(average);
    w.rho > 0.0 && w.p > 0.0 && average.is_finite()
}

/// Every accepted step has valid cells, so anything else is a device that has lost its memory.
/// The pressure is not tested: in f32 its sign can hang on the last bit.
pub(super) fn check_read_back(average: Quad<f64>) -> Result<()> {
    if average[0] > 0.0 && average[3] > 0.0 && average.is_finite() {
        return Ok(());
    }
    Err(Error::Device(
        "the device returned corrupt cells\nhelp: try again, or use another --backend".into(),
    ))
}

fn unrepresentable(domain: &Domain, index: usize, placement: &Placement) -> Error {
    let cell = [index % domain.cells[0], index / domain.cells[0]].map(|n| n as i64);
    Error::input(format!(
        "{} cannot hold the initial state in {}: its pressure or density is lost in rounding\nhelp: use --precision f64; if that is not enough, narrow the range of the states or raise the pressure",
        placement.precision,
        domain.place_text(domain.point(cell, [0.0; 2], 0.0)),
    ))
}
