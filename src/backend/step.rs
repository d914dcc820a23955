//! An attempt at a step, and what came of it.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::grid::{Moment, Problem, Sides};

/// One attempt at a step, as an engine sees it.
pub struct Step<'a> {
    pub problem: &'a Problem,
    /// k/dx in the solver's units.
    pub ratio: f64,
    pub is_repeat: bool,
    /// With none, the sides stay as they are at first.
    pub time: Option<f64>,
    pub first_sides: &'a Sides,
}

impl Step<'_> {
    /// The sides for each stage.
    pub fn sides(&self) -> Result<Vec<Cow<'_, Sides>>> {
        match self.time {
            Some(time) => self.problem.sides_of_step(self.first_sides, time, self.ratio),
            None => Ok(vec![Cow::Borrowed(self.first_sides); self.problem.stages.len()]),
        }
    }

    /// Shows `take` the same step on an adaptive level.
    pub fn on<R>(&self, problem: &Problem, take: impl FnOnce(&Step) -> Result<R>) -> Result<R> {
        if problem.level == 0 {
            return take(self);
        }
        let first_sides = &problem.sides_at(Moment::exactly(self.time.unwrap_or(0.0)))?;
        take(&Step {
            problem,
            ratio: self.ratio / (1 << problem.level) as f64,
            first_sides,
            ..*self
        })
    }
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Outcome {
    pub speed: f32,
    pub limited_faces: u64,
    /// The cells that were not stepped: those of still blocks, and all but a line of plane ones.
    pub slept_cells: u64,
    /// The first invalid cell, as (stage, j, i), so that the order does not depend on the tiles.
    pub failure: Option<[usize; 3]>,
}

impl Outcome {
    pub fn join(self, other: Self) -> Self {
        Self {
            speed: self.speed.max(other.speed),
            limited_faces: self.limited_faces + other.limited_faces,
            slept_cells: self.slept_cells + other.slept_cells,
            failure: self.failure.into_iter().chain(other.failure).min(),
        }
    }
}
