//! The discontinuous Galerkin schemes. A stage is one pass over the rows, then one of the limiter.

mod field;
mod limit;
mod stage;

use std::sync::Arc;

use rayon::ThreadPool;
use rayon::prelude::*;

use crate::backend::{Engine, Outcome, Precision, Step};
use crate::error::Result;
use crate::grid::{BlockId, Ghost, Moment, Patch, Problem, Rank, Share, Sides, Tile};
use crate::numerics::dg::{Element, RULES, WIDTH};
use crate::numerics::lanes::Lanes;
use crate::numerics::stepping::Stage;
use field::Field;
use stage::Pass;

/// The start of the step, a stage's input and its output, and what is carried to the last stage.
pub const STATES: usize = 4;

pub struct DgEngine<L: Lanes> {
    lanes: L,
    problem: Arc<Problem>,
    share: Share,
    pool: Arc<ThreadPool>,
    element: Element,
    start: Field<L::Float>,
    /// The latest stage's output, and the one before it.
    latest: Field<L::Float>,
    spare: Field<L::Float>,
    carried: Field<L::Float>,
    /// By stage.
    ghosts: Vec<Vec<Ghost>>,
}

impl<L: Lanes> DgEngine<L> {
    pub fn new(lanes: L, problem: Arc<Problem>, pool: Arc<ThreadPool>, degree: usize) -> Self {
        let element = Element::new(degree, problem.case.domain.dimensions);
        let [start, latest, spare, carried] =
            [(); STATES].map(|()| Field::new(&problem.case.domain, element));
        let share = Share::first(&problem, Rank::ALONE);
        Self { lanes, problem, share, pool, element, start, latest, spare, carried, ghosts: vec![] }
    }

    fn trace_ghosts(&self, sides: &Sides) -> Vec<Ghost> {
        Tile::whole(&self.problem.case).ghosts(&self.problem, sides, &Stage::default())
    }

    /// The rows in a thread's share of a pass. Waking the pool costs more than a small grid's.
    fn band_height(&self) -> usize {
        let domain = &self.problem.case.domain;
        let threads = self.pool.current_num_threads();
        let bands = if threads == 1 || domain.cell_count() < 500 { 1 } else { 2 * threads };
        domain.cells[1].div_ceil(bands)
    }

    /// Computes a stage into `latest`.
    fn run_stage(&mut self, step: &Step, index: usize) -> Outcome {
        std::mem::swap(&mut self.latest, &mut self.spare);
        let height = self.band_height();
        let stage = step.problem.stages[index];
        let sweeps = [0, self.element.dimensions() - 1]
            .map(|axis| step.problem.sweep(stage, axis, step.ratio, step.is_repeat));
        let input = if index == 0 { &self.start } else { &self.spare };
        let is_first_to_carry = !step.problem.stages[..index].iter().any(Stage::carries);
        let pass = Pass {
            lanes: self.lanes,
            element: self.element,
            sweeps,
            is_first_to_carry,
            start: &self.start,
            input,
        };
        let bands: Vec<_> = self.latest.bands(height).zip(self.carried.bands(height)).collect();
        let outcomes = in_parallel(&self.pool, bands, |((rows, output), (_, carried))| {
            pass.run(rows, output, carried)
        });
        outcomes.into_iter().fold(Outcome::default(), Outcome::join)
    }

    /// Limits the troubled cells of `latest`, and counts them. It is left with a stage's ghosts.
    fn limit(&mut self, stage: usize) -> u64 {
        self.latest.fill_ghosts(&self.ghosts[stage]);
        let gas = self.problem.case.gas;
        let height = self.band_height();
        let ny = self.problem.case.domain.cells[1];
        let bands = (0..ny).step_by(height).map(|first| first..ny.min(first + height)).collect();
        let found = in_parallel(&self.pool, bands, |rows| {
            limit::troubled_cells(self.lanes, gas, &self.latest, rows)
        });
        let count = found.iter().map(Vec::len).sum::<usize>();
        if count > 0 {
            found
                .iter()
                .flatten()
                .for_each(|(cell, slopes)| self.latest.make_linear(*cell, slopes));
            self.latest.fill_ghosts(&self.ghosts[stage]);
        }
        count as u64
    }
}

fn in_parallel<T: Send, R: Send>(
    pool: &ThreadPool,
    items: Vec<T>,
    work: impl Fn(T) -> R + Send + Sync,
) -> Vec<R> {
    if items.len() == 1 {
        return items.into_iter().map(work).collect();
    }
    pool.install(|| items.into_par_iter().map(work).collect())
}

impl<L: Lanes> Engine for DgEngine<L> {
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
        self.start.write(blocks.iter().map(|&block| self.problem.blocks.cells(block)), numbers);
        Ok(())
    }

    fn read(&mut self, patches: &[Patch], count: usize) -> Result<Vec<f64>> {
        Ok(self.start.read(patches.iter().map(|patch| patch.cells), count))
    }

    fn fill(&mut self, pool: &ThreadPool) -> Result<()> {
        let problem = self.problem();
        let element = self.element;
        let gas = problem.case.gas;
        let points = RULES[WIDTH - 1].points;
        let heights: &[f64] = if element.dimensions() == 2 { &points } else { &[0.0] };
        let offsets: Vec<_> = heights.iter().flat_map(|&y| points.map(|x| [x, y])).collect();
        let project = |states: Vec<_>| {
            let values: Vec<_> = states.into_iter().map(|w| gas.conserved(w)).collect();
            let cells = values.chunks(offsets.len()).flat_map(|values| {
                let mut modes = element.project(values);
                element.keep_positive(gas, &mut modes);
                modes.into_iter().take(element.count()).flat_map(|mode| mode.0)
            });
            cells.collect()
        };
        problem.each_initial_strip(
            &self.share.own,
            pool,
            |sampler| sampler.states(&offsets).map(project),
            |blocks, numbers| {
                self.latest.write(blocks.iter().map(|&block| problem.blocks.cells(block)), numbers);
                Ok(())
            },
        )?;
        self.ghosts = vec![self.trace_ghosts(&*problem.sides_at(Moment::exactly(0.0))?)];
        self.limit(0);
        self.ghosts.clear();
        self.accept();
        Ok(())
    }

    fn attempt(&mut self, step: &Step, _: &mut dyn FnMut() -> Vec<f64>) -> Result<Outcome> {
        if self.ghosts.is_empty() || !step.problem.has_steady_sides() {
            self.ghosts = step.sides()?.iter().map(|sides| self.trace_ghosts(sides)).collect();
        }
        self.start.fill_ghosts(&self.ghosts[0]);
        let last = self.ghosts.len() - 1;
        let mut outcome = Outcome::default();
        for index in 0..=last {
            outcome = outcome.join(self.run_stage(step, index));
            if outcome.failure.is_some() {
                break;
            }
            outcome.limited_faces += self.limit(last.min(index + 1));
        }
        Ok(outcome)
    }

    fn accept(&mut self) {
        std::mem::swap(&mut self.start, &mut self.latest);
    }
}
