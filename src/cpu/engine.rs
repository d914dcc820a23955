//! Steps all tiles on a pool of threads.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use rayon::ThreadPool;
use rayon::prelude::*;

use super::field::Field;
use super::tile::{Outcome, Step, step_tile};
use super::workspace::Workspace;
use crate::backend::{Clock, Engine, Precision, allowed_repeats};
use crate::error::Result;
use crate::grid::{Cell, Problem};
use crate::numerics::lanes::Lanes;

pub struct CpuEngine<L: Lanes> {
    lanes: L,
    problem: Arc<Problem>,
    pool: Arc<ThreadPool>,
    old: Field<L::Float>,
    /// A step writes only here, so a failed one is dropped for free.
    new: Field<L::Float>,
    /// One for each thread, made when it is first needed.
    workspaces: Vec<Mutex<Option<Workspace<L::Float>>>>,
}

impl<L: Lanes> CpuEngine<L> {
    pub fn new(
        lanes: L,
        problem: Arc<Problem>,
        pool: Arc<ThreadPool>,
        tile_size: [usize; 2],
    ) -> Self {
        let [old, new] = [(); 2].map(|()| Field::new(&problem.case, tile_size));
        let workspaces = (0..pool.current_num_threads()).map(|_| Mutex::new(None)).collect();
        Self { lanes, problem, pool, old, new, workspaces }
    }

    fn attempt(&mut self, step: &Step) -> Outcome {
        let Self { lanes, old, workspaces, .. } = self;
        let work = |thread: usize, tile: &mut _| {
            let mut space = workspaces[thread].lock().unwrap_or_else(PoisonError::into_inner);
            step_tile(*lanes, step, old, tile, space.get_or_insert_with(Workspace::new))
        };
        let tiles = &mut self.new.tiles;
        // Waking the pool costs more than a small grid's step.
        if workspaces.len() == 1 || step.problem.case.domain.cell_count() < 2000 {
            return tiles
                .iter_mut()
                .map(|tile| work(0, tile))
                .fold(Outcome::default(), Outcome::join);
        }
        let outcomes = tiles
            .par_iter_mut()
            .with_max_len(1)
            .map(|tile| work(rayon::current_thread_index().unwrap_or(0), tile));
        self.pool.install(|| outcomes.reduce(Outcome::default, Outcome::join))
    }
}

impl<L: Lanes> Engine for CpuEngine<L> {
    fn write_rows(&mut self, rows: Range<usize>, cells: &[Cell]) -> Result<()> {
        let width = self.problem.case.domain.cells[0];
        rows.zip(cells.chunks(width)).for_each(|(j, row)| self.old.write_row(j, row));
        Ok(())
    }

    fn read_rows(&mut self, rows: Range<usize>) -> Result<Vec<Cell>> {
        let width = self.problem.case.domain.cells[0];
        let mut cells = vec![Cell::default(); rows.len() * width];
        rows.zip(cells.chunks_mut(width)).for_each(|(j, row)| self.old.read_row(j, row));
        Ok(cells)
    }

    fn advance(&mut self, clock: &mut Clock, until: f64, _max_steps: u64) -> Result<()> {
        let problem = &*self.problem.clone();
        let sides = problem.sides_at(clock.time)?;
        clock.check_progress(problem, &sides, until)?;
        let mut repeats = 0;
        loop {
            let attempt = clock.plan(problem, &sides, until, repeats);
            let later = problem.sides_at(clock.half_time(problem, attempt))?;
            let outcome = self.attempt(&Step {
                problem,
                sides: [&sides, &later],
                ratio: attempt.ratio,
                is_repeat: repeats > 0,
            });
            match outcome.failure {
                Some(_) if repeats < allowed_repeats(problem) => repeats += 1,
                Some((_, j, i)) => {
                    return Err(clock.breakdown(problem, Precision::of::<L::Float>(), [i, j]));
                }
                None => {
                    std::mem::swap(&mut self.old, &mut self.new);
                    clock.tick(problem, attempt, until);
                    clock.speed = outcome.speed;
                    clock.limited_faces += outcome.limited_faces;
                    clock.repeated_steps += u64::from(repeats);
                    return Ok(());
                }
            }
        }
    }
}
