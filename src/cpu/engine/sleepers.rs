//! The step of the blocks that sleep.

use std::borrow::Cow;
use std::sync::Mutex;

use super::{CpuEngine, lock};
use crate::backend::{Outcome, Step};
use crate::cpu::field::{set_cell, store_line};
use crate::cpu::sleep::{Line, Sleep, Surroundings};
use crate::cpu::tile::TileStep;
use crate::cpu::update::still_speed;
use crate::cpu::workspace::Workspace;
use crate::grid::sleep::Permit;
use crate::grid::{BlockId, Sides, Tile};
use crate::numerics::lanes::Lanes;

/// The blocks that a thread takes at a time, to see whether they sleep.
const JUDGED_TOGETHER: usize = 32;
/// The costs of a still and of a plane block, beside that of smooth flow.
const STILL_WORK: f32 = 0.01;
const PLANE_WORK: f32 = 0.05;

/// A thread's lines. Along a plane wave each is like the last, whose step is still in the workspace.
#[derive(Default)]
struct Lines<T> {
    present: Line<T>,
    last: Line<T>,
    /// The last one's axis and its ends, and its outcome. It is none if its step depends on more.
    stepped: Option<((usize, [i64; 2]), Outcome)>,
}

impl<L: Lanes> CpuEngine<L> {
    /// Also returns the other blocks, in order.
    pub(super) fn step_sleepers(
        &self,
        step: &Step,
        sides: &[Cow<Sides>],
        blocks: &[(BlockId, Permit)],
    ) -> (Outcome, Vec<BlockId>) {
        let alike = |block| self.field.block(block).alike;
        let may_sleep = |&(block, permit): &(BlockId, Permit)| {
            permit.is_solid || (0..2).any(|axis| alike(block)[axis] && permit.plane[axis])
        };
        let (mut drowsy, restless): (Vec<_>, Vec<_>) = blocks.iter().copied().partition(may_sleep);
        // Those that are plane along y go column by column, so that equal lines come in turn.
        drowsy.sort_by_cached_key(|&(block, _)| {
            (alike(block) == [false, true]).then(|| step.problem.blocks.place(block)[0])
        });
        let waking = Mutex::new(Vec::from_iter(restless.into_iter().map(|(block, _)| block)));
        let lots: Vec<_> = drowsy.chunks(JUDGED_TOGETHER).collect();
        let asleep = self.in_parallel(lots.len(), &|n, space| {
            let mut lines = Lines::default();
            let outcomes = lots[n].iter().filter_map(|&(block, permit)| {
                let surroundings = Surroundings::of(step.problem, &self.field, block);
                match surroundings.judge(permit, &mut lines.present) {
                    Sleep::Still => return Some(self.leave_still(block, permit)),
                    // A line has no fluxes along the plane, and a seam there needs them.
                    Sleep::Plane(axis) if !self.has_seam(block, axis) => {
                        return Some(self.step_plane(step, sides, block, axis, &mut lines, space));
                    }
                    Sleep::Plane(_) | Sleep::Awake => lock(&waking).push(block),
                }
                None
            });
            outcomes.fold(Outcome::default(), Outcome::join)
        });
        let mut waking = std::mem::take(&mut *lock(&waking));
        waking.sort_unstable();
        (asleep, waking)
    }

    fn has_seam(&self, block: BlockId, axis: usize) -> bool {
        lock(&self.results[block]).seams.as_ref().is_some_and(|seams| seams.crosses(axis))
    }

    fn leave_still(&self, block: BlockId, permit: Permit) -> Outcome {
        let stored = self.field.block(block);
        let mut result = lock(&self.results[block]);
        (result.is_new, result.work) = (false, STILL_WORK);
        if let Some(seams) = &mut result.seams {
            seams.record_still(self.problem.case.gas, stored);
        }
        let speed = match permit.is_solid {
            true => 0.0,
            false => still_speed(self.lanes, &self.problem, &stored.cell(stored.cells.low)),
        };
        Outcome { speed, slept_cells: stored.cells.area() as u64, ..Outcome::default() }
    }

    /// Steps a block that is plane along `axis`.
    fn step_plane(
        &self,
        step: &Step,
        sides: &[Cow<Sides>],
        block: BlockId,
        axis: usize,
        lines: &mut Lines<L::Float>,
        space: &mut Workspace<L::Float>,
    ) -> Outcome {
        let problem = step.problem;
        let cells = problem.blocks.cells(block);
        let tile = Tile::new(&problem.case, cells).line(1 - axis);
        let stepping = TileStep::new(self.lanes, step, tile, None);
        let place = (axis, [cells.low[1 - axis], cells.high[1 - axis]]);
        let known = lines.stepped.filter(|(last, _)| *last == place && lines.last == lines.present);
        let outcome = known.map(|(_, outcome)| outcome).unwrap_or_else(|| {
            for (cell, &numbers) in tile.reach(problem.halo).cells().zip(&lines.present) {
                set_cell(&mut space.start, stepping.window, cell, numbers);
            }
            let ghosts = self.ghosts.of(problem, sides, tile);
            let widens = problem.geometry.as_ref().is_some_and(|geometry| geometry.axis == axis);
            let is_anywhere = ghosts.is_none() && !widens;
            let (outcome, _) = stepping.run(space, ghosts, &mut Default::default());
            lines.stepped = (is_anywhere && outcome.failure.is_none()).then_some((place, outcome));
            std::mem::swap(&mut lines.last, &mut lines.present);
            outcome
        });
        let mut result = lock(&self.results[block]);
        store_line(&space.next, stepping.window, cells, axis, &mut result.cells);
        result.cells.compact();
        if let Some(seams) = &mut result.seams {
            seams.record(problem, space, stepping.window, cells);
        }
        (result.is_new, result.work) = (true, PLANE_WORK);
        Outcome {
            limited_faces: outcome.limited_faces * cells.length(axis) as u64,
            slept_cells: (cells.area() - tile.cells.area()) as u64,
            ..outcome
        }
    }
}
