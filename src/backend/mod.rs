//! What the time loop asks of the CPU and the GPU, and the bookkeeping that they share.

mod clock;
mod hierarchy;
mod precision;
mod rows;
mod step;

use std::sync::Arc;

pub use clock::{Clock, Plan, allowed_repeats};
pub use hierarchy::{Hierarchy, Room};
pub use precision::Precision;
use rayon::ThreadPool;
pub use step::{Outcome, Step};

use crate::case::Case;
use crate::error::{Error, Result, byte_size};
use crate::grid::levels::{NodeId, Sheet, Tree};
use crate::grid::{BlockId, Patch, Problem, Rect, Share};

/// Holds a [`Share`] of the blocks and steps them. Cells go in and out patch by patch and row by row
/// within each, in the solver's units. Each is [`Case::cell_numbers`] numbers.
pub trait Engine: Send {
    fn problem(&self) -> Arc<Problem>;
    fn precision(&self) -> Precision;
    fn share(&self) -> &Share;

    /// Sets the cells of some of its own blocks.
    fn write(&mut self, blocks: &[BlockId], numbers: &[f64]) -> Result<()>;

    /// The first `count` numbers, a multiple of 4, of each cell of some patches of its own blocks.
    fn read(&mut self, patches: &[Patch], count: usize) -> Result<Vec<f64>>;

    /// Changes its share. The blocks that stay keep their cells, and the new ones must be written.
    #[cfg(feature = "mpi")]
    fn hold(&mut self, _share: Share) -> Result<()> {
        Err(Error::input("this engine holds the whole grid"))
    }

    /// What the last step of each of its own blocks cost, where a full block of smooth flow costs 1.
    #[cfg(feature = "mpi")]
    fn work(&mut self) -> Result<Vec<f32>> {
        Ok(vec![1.0; self.share().own.len()])
    }

    /// Writes the initial data.
    fn fill(&mut self, pool: &ThreadPool) -> Result<()> {
        let own = self.share().own.clone();
        self.problem().each_initial_strip(
            &own,
            pool,
            |sampler| sampler.numbers(),
            |blocks, numbers| self.write(blocks, numbers),
        )
    }

    /// Computes a step and leaves the cells as they are. If the share has a halo, `halo` waits for
    /// its numbers; it is called as late as possible.
    fn attempt(&mut self, step: &Step, halo: &mut dyn FnMut() -> Vec<f64>) -> Result<Outcome>;

    /// Makes the result of the last attempt the cells.
    fn accept(&mut self);

    /// What is due between two steps.
    fn prepare(&mut self, _clock: &Clock) -> Result<()> {
        Ok(())
    }

    /// Takes at least one step and at most `max_steps`, never past `until`, and returns within a
    /// fraction of a second if it can. After a breakdown the cells are those at `clock`.
    fn advance(&mut self, clock: &mut Clock, until: f64, _max_steps: u64) -> Result<()> {
        self.prepare(clock)?;
        let problem = self.problem();
        let precision = self.precision();
        clock.step(&problem, precision, until, |step| self.attempt(step, &mut Vec::new))?;
        self.accept();
        Ok(())
    }

    /// Its adaptive levels, if it has any. All else then speaks of the finest grid.
    fn levels(&mut self) -> Option<&mut dyn Levels> {
        None
    }
}

/// Leaves pass in and out so many at a time, which bounds the memory of their sheets.
pub const LEAVES_AT_ONCE: usize = 1024;

/// The cells of an adaptive run as they are held.
pub trait Levels {
    fn tree(&self) -> &Tree;

    fn leaves(&mut self, leaves: &[NodeId]) -> Result<Vec<Sheet>>;

    /// Refines what a change of the problem calls for.
    fn restart(&mut self, clock: &Clock) -> Result<()>;

    /// Takes another tree, and the cells of its leaves: level by level from the finest, and in order.
    fn plant(&mut self, tree: Tree, leaf: &mut dyn FnMut(Rect) -> Result<Sheet>) -> Result<()>;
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
