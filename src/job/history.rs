//! The tables that grow during a run: the totals, and the states at the probes.

use std::fs;
use std::io::Write;

use super::names::{HISTORY, PROBES};
use crate::error::Result;
use crate::output::csv;
use crate::output::folder::Folder;
use crate::run::{Simulation, Solution, Totals};

/// It is saved just before each checkpoint, so it never lacks a row that the checkpoint has passed.
pub struct History {
    totals: Log,
    probes: Log,
}

/// A table whose rows start with their step.
struct Log {
    name: &'static str,
    heading: &'static str,
    rows: Vec<String>,
}

fn step_of(row: &str) -> Option<u64> {
    row.split(',').next()?.parse().ok()
}

impl Log {
    fn load(folder: &Folder, name: &'static str, heading: &'static str, last_step: u64) -> Self {
        let text = fs::read_to_string(folder.path(name)).unwrap_or_default();
        let rows = text.lines().filter(|row| step_of(row).is_some_and(|step| step <= last_step));
        Self { name, heading, rows: rows.map(String::from).collect() }
    }

    fn has(&self, step: u64) -> bool {
        self.rows.last().and_then(|row| step_of(row)) == Some(step)
    }

    fn save(&self, folder: &Folder) -> Result<()> {
        if self.rows.is_empty() {
            return Ok(());
        }
        let mut lines = [self.heading].into_iter().chain(self.rows.iter().map(String::as_str));
        folder.write(self.name, |file| lines.try_for_each(|line| writeln!(file, "{line}")))
    }
}

impl History {
    /// The rows in a folder, up to a step.
    pub fn load(folder: &Folder, last_step: u64) -> Self {
        Self {
            totals: Log::load(
                folder,
                HISTORY,
                "step,t,mass,momentum_x,momentum_y,energy,entropy",
                last_step,
            ),
            probes: Log::load(folder, PROBES, "step,t,probe,x,y,rho,u,v,p", last_step),
        }
    }

    /// The next step at which a row is due by count.
    pub fn next_step(simulation: &Simulation) -> u64 {
        let output = &simulation.case().output;
        let periods = output
            .history_every
            .into_iter()
            .chain(output.probes.first().map(|_| output.probe_every));
        periods
            .map(|every| (simulation.steps() + 1).next_multiple_of(every))
            .min()
            .unwrap_or(u64::MAX)
    }

    pub fn record_if_due(&mut self, simulation: &mut Simulation) -> Result<()> {
        let (problem, steps) = (simulation.problem.clone(), simulation.steps());
        let output = &problem.case.output;
        if steps == 0 {
            self.record(simulation, simulation.initial_totals);
        } else if output.history_every.is_some_and(|every| steps.is_multiple_of(every)) {
            let totals = simulation.totals()?;
            self.record(simulation, totals);
        }
        let is_due = steps.is_multiple_of(output.probe_every)
            || simulation.time() == problem.case.schedule.end;
        if is_due && !self.probes.has(steps) {
            for (&[i, j], probe) in output.probes.iter().zip(1..) {
                let row = simulation.strip(j..j + 1)?;
                let state = row
                    .state(i)
                    .quad()
                    .0
                    .map(|value| if row.is_solid(i) { f64::NAN } else { value });
                let numbers = csv::row([row.x[i], row.y[j]].into_iter().chain(state));
                self.probes.rows.push(format!("{steps},{:?},{probe},{numbers}", row.t));
            }
        }
        Ok(())
    }

    /// Adds a row of totals for the present step, unless it has one.
    pub fn record(&mut self, simulation: &Simulation, totals: Totals) {
        let Totals { mass, momentum_x, momentum_y, energy, entropy } = totals;
        if !self.totals.has(simulation.steps()) {
            let numbers =
                csv::row([simulation.time(), mass, momentum_x, momentum_y, energy, entropy]);
            self.totals.rows.push(format!("{},{numbers}", simulation.steps()));
        }
    }

    pub fn save(&self, folder: &Folder) -> Result<()> {
        self.totals.save(folder).and_then(|()| self.probes.save(folder))
    }
}
