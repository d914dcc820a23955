//! Steps a share of the blocks on a pool of threads: first the sleeping ones, then tiles of the rest.

mod layer;
mod sleepers;

use std::borrow::Cow;
use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub use layer::Layer;
use rayon::ThreadPool;

use super::cut::{Held, step_volumes};
use super::field::{Field, store};
use super::ghosts::GhostCache;
use super::prefetch::Prefetch;
use super::seams::SeamFluxes;
use super::stored::Stored;
use super::tile::TileStep;
use super::tiling::{fitted, tiles};
use super::workspace::Workspace;
use crate::backend::{Engine, Outcome, Precision, Step};
use crate::error::Result;
use crate::grid::cut::Mesh;
use crate::grid::sleep::Permit;
use crate::grid::{BlockId, Patch, Problem, Rect, Share, Sides, Tile};
use crate::numerics::lanes::Lanes;

/// Waking the pool costs more than stepping fewer cells.
const LEAST_PARALLEL_CELLS: usize = 2000;
/// The cost of a rough face, beside that of a smooth one.
const ROUGH_WORK: f32 = 8.0;

pub struct CpuEngine<L: Lanes> {
    lanes: L,
    problem: Arc<Problem>,
    share: Share,
    pool: Arc<ThreadPool>,
    /// In blocks.
    largest_tile: [usize; 2],
    field: Field<L::Float>,
    /// By block. A step writes only here, so a failed one is dropped for free.
    results: Vec<Mutex<BlockResult<L::Float>>>,
    /// The own blocks that do not read the halo, and those that do.
    groups: [Vec<(BlockId, Permit)>; 2],
    /// The leaves of other ranks that it steps only for their fluxes.
    borrowed: Vec<(BlockId, Permit)>,
    ghosts: GhostCache,
    /// The volumes beside the sharp walls that are near its blocks.
    mesh: Mesh,
    /// One for each thread, made when it is first needed.
    workspaces: Vec<Mutex<Option<Workspace<L::Float>>>>,
}

struct BlockResult<T> {
    cells: Stored<T>,
    /// Otherwise the block was still, and `cells` is stale.
    is_new: bool,
    work: f32,
    /// Only where the block meets another adaptive level.
    seams: Option<Box<SeamFluxes>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<L: Lanes> CpuEngine<L> {
    pub fn new(
        lanes: L,
        problem: Arc<Problem>,
        share: Share,
        pool: Arc<ThreadPool>,
        largest_tile: [usize; 2],
    ) -> Self {
        let result = |_| {
            Mutex::new(BlockResult {
                cells: Stored::empty(),
                is_new: false,
                work: 1.0,
                seams: None,
            })
        };
        let is_small = problem.case.domain.cell_count() < LEAST_PARALLEL_CELLS;
        let threads = if is_small { 1 } else { pool.current_num_threads() };
        Self {
            lanes,
            field: Field::new(&problem.blocks),
            results: (0..problem.blocks.count()).map(result).collect(),
            groups: groups(&problem, &share),
            borrowed: vec![],
            ghosts: GhostCache::default(),
            mesh: problem.mesh_for(share.own.iter().copied()),
            workspaces: (0..threads).map(|_| Mutex::new(None)).collect(),
            problem,
            share,
            pool,
            largest_tile,
        }
    }

    /// Does some tasks, each on the first thread that is free.
    fn in_parallel(
        &self,
        count: usize,
        task: &(dyn Fn(usize, &mut Workspace<L::Float>) -> Outcome + Sync),
    ) -> Outcome {
        let next = AtomicUsize::new(0);
        let work = |thread: usize| {
            let mut space = lock(&self.workspaces[thread]);
            let tasks = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            let outcomes = tasks
                .take_while(|&n| n < count)
                .map(|n| task(n, space.get_or_insert_with(Workspace::new)));
            outcomes.fold(Outcome::default(), Outcome::join)
        };
        let threads = self.workspaces.len().min(count);
        if threads <= 1 {
            return work(0);
        }
        // The calling thread is awake already, so it takes a share.
        let all = Mutex::new(Outcome::default());
        let report = |outcome| {
            let mut all = lock(&all);
            *all = all.join(outcome);
        };
        self.pool.in_place_scope(|scope| {
            for thread in 1..threads {
                scope.spawn(move |_| report(work(thread)));
            }
            report(work(0));
        });
        *lock(&all)
    }

    /// Needs the halo.
    fn step_held(&self, step: &Step, sides: &[Cow<Sides>]) -> Option<Held<'_>> {
        let read = |cell| self.field.cell(&self.problem.blocks, cell);
        let work = || self.pool.install(|| step_volumes(&self.mesh, step, sides, &read));
        (!self.mesh.volumes.is_empty()).then(work)
    }

    fn step_blocks(
        &self,
        step: &Step,
        sides: &[Cow<Sides>],
        blocks: &[(BlockId, Permit)],
        held: Option<&Held>,
    ) -> Outcome {
        let (asleep, waking) = self.step_sleepers(step, sides, blocks);
        let threads = self.workspaces.len();
        let mut tiles =
            tiles(&step.problem.blocks, &waking, fitted(self.largest_tile, waking.len(), threads));
        if threads > 1 {
            // With the small ones last, the threads finish together.
            tiles.sort_by_key(|tile| Reverse(tile.area()));
        }
        asleep.join(self.in_parallel(tiles.len(), &|n, space| {
            self.step_tile(step, sides, held, tiles[n], tiles.get(n + threads).copied(), space)
        }))
    }

    /// `later` is the tile that this thread is likely to take next.
    fn step_tile(
        &self,
        step: &Step,
        sides: &[Cow<Sides>],
        held: Option<&Held>,
        cells: Rect,
        later: Option<Rect>,
        space: &mut Workspace<L::Float>,
    ) -> Outcome {
        let problem = step.problem;
        let patches = |cells| problem.blocks.pieces(cells).map(|piece| piece.patch);
        let tile = Tile::new(&problem.case, cells);
        let stepping = TileStep::new(self.lanes, step, tile, held);
        self.lanes.enter(
            #[inline(always)]
            || {
                self.field.load(
                    &problem.blocks,
                    tile.reach(problem.halo),
                    stepping.window,
                    &mut space.start,
                )
            },
        );
        let mut results: Vec<_> =
            patches(cells).map(|patch| lock(&self.results[patch.block])).collect();
        let sources =
            later.into_iter().flat_map(patches).map(|patch| self.field.block(patch.block));
        let mut soon = [
            Prefetch::new(sources.map(Stored::bytes).collect()),
            Prefetch::new(results.iter().map(|result| result.cells.bytes()).collect()),
        ];
        let (outcome, rough_share) =
            stepping.run(space, self.ghosts.of(problem, sides, tile), &mut soon);
        for (patch, result) in patches(cells).zip(&mut results) {
            self.lanes.enter(
                #[inline(always)]
                || store(&space.next, stepping.window, patch.cells, &mut result.cells),
            );
            if problem.case.scheme.sleeps {
                result.cells.compact();
            }
            if let Some(seams) = &mut result.seams {
                seams.record(problem, space, stepping.window, patch.cells);
            }
            (result.is_new, result.work) = (true, 1.0 + ROUGH_WORK * rough_share);
        }
        outcome
    }
}

fn groups(problem: &Problem, share: &Share) -> [Vec<(BlockId, Permit)>; 2] {
    let all = share.own.iter().map(|&block| (block, problem.permit(block)));
    let (edge, interior) = all.partition(|&(block, _)| share.reads_halo(problem, block));
    [interior, edge]
}

impl<L: Lanes> Engine for CpuEngine<L> {
    fn problem(&self) -> Arc<Problem> {
        self.problem.clone()
    }

    fn precision(&self) -> Precision {
        Precision::of::<L::Float>()
    }

    fn share(&self) -> &Share {
        &self.share
    }

    fn write(&mut self, blocks: &[BlockId], numbers: &[f64]) -> Result<()> {
        let patches = blocks.iter().map(|&block| self.problem.blocks.whole(block));
        self.field.write(patches, numbers, self.problem.case.scheme.sleeps);
        Ok(())
    }

    fn read(&mut self, patches: &[Patch], count: usize) -> Result<Vec<f64>> {
        Ok(self.field.read(patches, count))
    }

    #[cfg(feature = "mpi")]
    fn hold(&mut self, share: Share) -> Result<()> {
        let held =
            self.share.own.iter().copied().chain(self.share.halo.iter().map(|patch| patch.block));
        for block in held.filter(|block| share.own.binary_search(block).is_err()) {
            self.field.0[block] = Stored::empty();
            lock(&self.results[block]).cells = Stored::empty();
        }
        self.groups = groups(&self.problem, &share);
        self.mesh = self.problem.mesh_for(share.own.iter().copied());
        self.share = share;
        Ok(())
    }

    #[cfg(feature = "mpi")]
    fn work(&mut self) -> Result<Vec<f32>> {
        Ok(self.share.own.iter().map(|&block| lock(&self.results[block]).work).collect())
    }

    fn attempt(&mut self, step: &Step, halo: &mut dyn FnMut() -> Vec<f64>) -> Result<Outcome> {
        let sides = step.sides()?;
        self.ghosts.start_step(step.problem.has_steady_sides());
        let [interior, edge] = &self.groups;
        if self.share.halo.is_empty() {
            let held = self.step_held(step, &sides);
            if !self.borrowed.is_empty() {
                self.step_blocks(step, &sides, &self.borrowed, held.as_ref());
            }
            return Ok(self.step_blocks(step, &sides, interior, held.as_ref()));
        }
        let early = self.step_blocks(step, &sides, interior, None);
        self.field.write(self.share.halo.iter().copied(), &halo(), step.problem.case.scheme.sleeps);
        Ok(early.join(self.step_blocks(step, &sides, edge, self.step_held(step, &sides).as_ref())))
    }

    fn accept(&mut self) {
        for &block in &self.share.own {
            let result = self.results[block].get_mut().unwrap_or_else(PoisonError::into_inner);
            if std::mem::take(&mut result.is_new) {
                std::mem::swap(&mut self.field.0[block], &mut result.cells);
            }
        }
    }
}
