//! Steps all tiles on a pool of threads.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use rayon::ThreadPool;
use rayon::prelude::*;

use super::field::{Field, TileData};
use super::tile::{Outcome, Step, step_tile};
use super::workspace::Workspace;
use crate::backend::{Clock, Engine, Precision, allowed_repeats};
use crate::error::Result;
use crate::grid::{Cell, Ghost, Moment, Problem, Sides};
use crate::numerics::lanes::Lanes;

pub struct CpuEngine<L: Lanes> {
    lanes: L,
    problem: Arc<Problem>,
    pool: Arc<ThreadPool>,
    old: Field<L::Float>,
    /// A step writes only here, so a failed one is dropped for free.
    new: Field<L::Float>,
    /// By tile and stage.
    ghosts: Vec<Vec<Vec<Ghost>>>,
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
        Self { lanes, problem, pool, old, new, ghosts: Vec::new(), workspaces }
    }

    /// `sides` has an entry for each stage.
    fn trace_ghosts(&mut self, sides: &[Cow<Sides>]) {
        let problem = &*self.problem;
        let of_tile = |tile: &TileData<_>| {
            problem
                .stages
                .iter()
                .zip(sides)
                .map(|(stage, sides)| tile.block.ghosts(problem, sides, stage))
                .collect()
        };
        self.ghosts = self.old.tiles.iter().map(of_tile).collect();
    }

    fn attempt(&mut self, step: &Step) -> Outcome {
        let Self { lanes, old, ghosts, workspaces, .. } = self;
        let work = |thread: usize, (n, tile): (usize, &mut _)| {
            let mut space = workspaces[thread].lock().unwrap_or_else(PoisonError::into_inner);
            let space = space.get_or_insert_with(Workspace::new);
            step_tile(*lanes, step, &ghosts[n], (old, n), tile, space)
        };
        let tiles = &mut self.new.tiles;
        // Waking the pool costs more than a small grid's step.
        if workspaces.len() == 1 || step.problem.case.domain.cell_count() < 2000 {
            let outcomes = tiles.iter_mut().enumerate().map(|tile| work(0, tile));
            return outcomes.fold(Outcome::default(), Outcome::join);
        }
        let outcomes = tiles
            .par_iter_mut()
            .enumerate()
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
        let sides = problem.sides_at(Moment::exactly(clock.time))?;
        clock.check_progress(problem, &sides, until)?;
        let mut repeats = 0;
        loop {
            let attempt = clock.plan(problem, &sides, until, repeats);
            if self.ghosts.is_empty() || !problem.has_steady_sides() {
                self.trace_ghosts(&problem.sides_of_step(&sides, clock.time, attempt.ratio)?);
            }
            let outcome =
                self.attempt(&Step { problem, ratio: attempt.ratio, is_repeat: repeats > 0 });
            match outcome.failure {
                Some(_) if repeats < allowed_repeats(problem) => repeats += 1,
                Some([_, j, i]) => {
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
