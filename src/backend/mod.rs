//! What the time loop asks of the CPU and the GPU, and the bookkeeping that they share.

mod clock;
mod precision;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

pub use clock::{Clock, Plan, allowed_repeats};
pub use precision::Precision;
use rayon::ThreadPool;

use crate::case::Case;
use crate::error::{Error, Result, byte_size};
use crate::grid::{Cell, Problem, Sides};

/// Holds the cells and steps them. Cells go in and out by whole rows, in the solver's units, so
/// that no caller needs a second copy of the grid. Each is [`Case::cell_numbers`] numbers.
pub trait Engine: Send {
    fn problem(&self) -> Arc<Problem>;
    fn precision(&self) -> Precision;
    fn write_rows(&mut self, rows: Range<usize>, numbers: &[f64]) -> Result<()>;
    fn read_rows(&mut self, rows: Range<usize>) -> Result<Vec<f64>>;

    /// The averages, with the differences in x if there is a duct.
    fn read_averages(&mut self, rows: Range<usize>) -> Result<Vec<Cell>>;

    /// Writes the initial data.
    fn fill(&mut self, pool: &ThreadPool) -> Result<()> {
        let problem = self.problem();
        let write = |rows, cells: Vec<Cell>| self.write_rows(rows, bytemuck::cast_slice(&cells));
        problem.each_initial_chunk(pool, |sampler| sampler.cells(), write)
    }

    /// Computes a step and leaves the cells as they are. If the problem has
    /// [halo rows](Problem::halo_rows), `halo` waits for them; it is called as late as possible.
    fn attempt(&mut self, step: &Step, halo: &mut dyn FnMut() -> Halo) -> Result<Outcome>;

    /// Makes the result of the last attempt the cells.
    fn accept(&mut self);

    /// Takes at least one step and at most `max_steps`, never past `until`, and returns within a
    /// fraction of a second if it can. After a breakdown the cells are those at `clock`.
    fn advance(&mut self, clock: &mut Clock, until: f64, _max_steps: u64) -> Result<()> {
        let (problem, precision) = (self.problem(), self.precision());
        clock.step(&problem, precision, until, |step| self.attempt(step, &mut Halo::default))?;
        self.accept();
        Ok(())
    }
}

/// The numbers of the rows below and above a part of the grid.
pub type Halo = [Vec<f64>; 2];

/// One attempt at a step, as an engine sees it.
pub struct Step<'a> {
    pub problem: &'a Problem,
    /// k/dx in the solver's units.
    pub ratio: f64,
    pub is_repeat: bool,
    time: f64,
    first_sides: &'a Sides,
}

impl Step<'_> {
    /// The sides for each stage.
    pub fn sides(&self) -> Result<Vec<Cow<'_, Sides>>> {
        self.problem.sides_of_step(self.first_sides, self.time, self.ratio)
    }
}

#[derive(Clone, Copy, Default)]
pub struct Outcome {
    pub speed: f32,
    pub limited_faces: u64,
    /// The first invalid cell, as (stage, j, i), so that the order does not depend on the tiles.
    pub failure: Option<[usize; 3]>,
}

impl Outcome {
    pub fn join(self, other: Self) -> Self {
        Self {
            speed: self.speed.max(other.speed),
            limited_faces: self.limited_faces + other.limited_faces,
            failure: self.failure.into_iter().chain(other.failure).min(),
        }
    }
}

/// The refusal of a grid that needs more of some memory than there is.
pub fn too_large(
    case: &Case,
    precision: Precision,
    memory: &str,
    needed: u64,
    available: u64,
) -> Error {
    let mut fitting = case.domain;
    // A tenth is kept back for what does not shrink with the grid.
    let shrink = (0.9 * available as f64 / needed as f64).powf(1.0 / fitting.dimensions as f64);
    fitting.cells = fitting.cells.map(|n| ((n as f64 * shrink) as usize).max(1));
    let lighter = if precision == Precision::F64 { ", and more with --precision f32" } else { "" };
    Error::input(format!(
        "{} cells in {precision} need {} of {memory}, but only {} is available\nhelp: about {} cells would fit{lighter}",
        case.domain.size_text(),
        byte_size(needed),
        byte_size(available),
        fitting.size_text(),
    ))
}
