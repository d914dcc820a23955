//! Steps all tiles on a pool of threads.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use rayon::ThreadPool;
use rayon::prelude::*;

use super::field::{Field, TileData};
use super::tile::step_tile;
use super::workspace::Workspace;
use crate::backend::{Engine, Halo, Outcome, Precision, Step};
use crate::error::Result;
use crate::grid::{Cell, Ghost, Problem, Sides};
use crate::numerics::lanes::Lanes;

pub struct CpuEngine<L: Lanes> {
    lanes: L,
    problem: Arc<Problem>,
    pool: Arc<ThreadPool>,
    old: Field<L::Float>,
    /// A step writes only here, so a failed one is dropped for free.
    new: Field<L::Float>,
    /// By tile.
    reads_halo: Vec<bool>,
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
        let [old, new] = [(); 2].map(|()| Field::new(&problem, tile_size));
        let reads_halo =
            old.tiles.iter().map(|tile| problem.reads_halo(tile.block.cells)).collect();
        let workspaces = (0..pool.current_num_threads()).map(|_| Mutex::new(None)).collect();
        Self { lanes, problem, pool, old, new, reads_halo, ghosts: Vec::new(), workspaces }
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
        self.ghosts = self.old.tiles[..self.old.own_tiles].iter().map(of_tile).collect();
    }

    /// Steps the tiles that read the halo rows, or all the others.
    fn step_tiles(&mut self, step: &Step, at_edge: bool) -> Outcome {
        let Self { lanes, old, ghosts, workspaces, reads_halo, .. } = self;
        let work = |thread: usize, (n, tile): (usize, &mut _)| {
            if reads_halo[n] != at_edge {
                return Outcome::default();
            }
            let mut space = workspaces[thread].lock().unwrap_or_else(PoisonError::into_inner);
            let space = space.get_or_insert_with(Workspace::new);
            step_tile(*lanes, step, &ghosts[n], (old, n), tile, space)
        };
        let tiles = &mut self.new.tiles[..old.own_tiles];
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
    fn problem(&self) -> Arc<Problem> {
        self.problem.clone()
    }

    fn precision(&self) -> Precision {
        Precision::of::<L::Float>()
    }

    fn write_rows(&mut self, rows: Range<usize>, numbers: &[f64]) -> Result<()> {
        let (width, cells) = (self.problem.case.domain.cells[0], bytemuck::cast_slice(numbers));
        rows.zip(cells.chunks(width)).for_each(|(j, row)| self.old.write_row(j, row));
        Ok(())
    }

    fn read_rows(&mut self, rows: Range<usize>) -> Result<Vec<f64>> {
        Ok(bytemuck::cast_slice(&self.read_averages(rows)?).to_vec())
    }

    fn read_averages(&mut self, rows: Range<usize>) -> Result<Vec<Cell>> {
        let width = self.problem.case.domain.cells[0];
        let mut cells = vec![Cell::default(); rows.len() * width];
        rows.zip(cells.chunks_mut(width)).for_each(|(j, row)| self.old.read_row(j, row));
        Ok(cells)
    }

    fn attempt(&mut self, step: &Step, halo: &mut dyn FnMut() -> Halo) -> Result<Outcome> {
        if self.ghosts.is_empty() || !step.problem.has_steady_sides() {
            self.trace_ghosts(&step.sides()?);
        }
        let interior = self.step_tiles(step, false);
        if step.problem.is_whole() {
            return Ok(interior);
        }
        for (rows, numbers) in step.problem.halo_rows().into_iter().zip(halo()) {
            self.write_rows(rows, &numbers)?;
        }
        Ok(interior.join(self.step_tiles(step, true)))
    }

    fn accept(&mut self) {
        std::mem::swap(&mut self.old, &mut self.new);
    }
}
