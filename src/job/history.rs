//! `history.csv`: the totals at the start, at each output time, every so many steps, and at the end.

use std::fs;

use super::files::HISTORY;
use crate::error::Result;
use crate::output::folder::Folder;
use crate::run::{Simulation, Totals};

const HEADING: &str = "step,t,mass,momentum_x,momentum_y,energy,entropy";

/// It is saved just before each checkpoint, so it never lacks a row that the checkpoint has passed.
#[derive(Default)]
pub struct History {
    rows: Vec<String>,
}

fn step_of(row: &str) -> Option<u64> {
    row.split(',').next()?.parse().ok()
}

impl History {
    /// The rows in a folder, up to a step.
    pub fn load(folder: &Folder, last_step: u64) -> Self {
        let text = fs::read_to_string(folder.path(HISTORY)).unwrap_or_default();
        let rows = text.lines().filter(|row| step_of(row).is_some_and(|step| step <= last_step));
        Self { rows: rows.map(String::from).collect() }
    }

    /// The step of the next row that is due by count.
    pub fn next_step(simulation: &Simulation) -> u64 {
        let every = simulation.case().schedule.history_every;
        every.map_or(u64::MAX, |every| (simulation.steps() + 1).next_multiple_of(every))
    }

    pub fn record_if_due(&mut self, simulation: &mut Simulation) -> Result<()> {
        let (schedule, steps) = (&simulation.case().schedule, simulation.steps());
        if steps == 0 {
            self.record(simulation, simulation.initial_totals);
        } else if schedule.history_every.is_some_and(|every| steps.is_multiple_of(every)) {
            let totals = simulation.survey(|_| ())?;
            self.record(simulation, totals);
        }
        Ok(())
    }

    /// Adds a row for the present step, unless it has one.
    pub fn record(&mut self, simulation: &Simulation, totals: Totals) {
        let Totals { mass, momentum_x, momentum_y, energy, entropy } = totals;
        if self.rows.last().and_then(|row| step_of(row)) != Some(simulation.steps()) {
            let numbers = [simulation.time(), mass, momentum_x, momentum_y, energy, entropy];
            self.rows.push(format!(
                "{},{}",
                simulation.steps(),
                numbers.map(|n| format!("{n:?}")).join(",")
            ));
        }
    }

    pub fn save(&self, folder: &Folder) -> Result<()> {
        folder.write_bytes(HISTORY, format!("{HEADING}\n{}\n", self.rows.join("\n")).as_bytes())
    }
}
