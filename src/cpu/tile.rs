//! One whole step of one tile: both stages, while its data are in the cache.

use super::field::{Field, TileData};
use super::planes::{Place, STRIDE, Window};
use super::sweep::Faces;
use super::workspace::{
    AVERAGE, Cells, DIFFERENCE, FIRST, SECOND, Workspace, exchange, fill_ghosts, ghost_numbers,
    measure,
};
use crate::grid::{Block, Cell, Ghost, Problem, Rect, STAGE_REACH, Sides};
use crate::numerics::lanes::{Float, Lanes, MAX_LANES};
use crate::numerics::time_step::signal_speed;
use crate::numerics::two_stage::Stage;
use crate::numerics::{Mask, Real};

/// What all tiles share in one attempt at a step.
pub struct Step<'a> {
    pub problem: &'a Problem,
    /// At the start of the step and at its middle.
    pub sides: [&'a Sides; 2],
    pub ratio: f64,
    pub is_repeat: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Outcome {
    pub speed: f32,
    pub limited_faces: u64,
    /// The first invalid cell, as (stage, j, i), so that the order does not depend on the tiles.
    pub failure: Option<(Stage, usize, usize)>,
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

pub fn step_tile<L: Lanes>(
    lanes: L,
    step: &Step,
    old: &Field<L::Float>,
    new: &mut TileData<L::Float>,
    space: &mut Workspace<L::Float>,
) -> Outcome {
    let (case, block) = (&step.problem.case, new.block);
    let tile = Tile { lanes, step, block, window: Window::around(block.cells) };
    let ghosts = [(Stage::First, 0), (Stage::Second, 1)]
        .map(|(stage, n)| block.ghosts(case, step.sides[n], stage));
    old.load(block.inputs(Stage::First), tile.window, &mut space.start);
    if tile.is_uniform(&space.start, &ghosts) {
        new.store(tile.window, &space.start);
        let one_cell = Rect { low: block.cells.low, high: block.cells.low.map(|n| n + 1) };
        return tile.inspect(&space.start, Stage::Second, one_cell);
    }
    let mut outcome = Outcome::default();
    for (stage, ghosts) in [Stage::First, Stage::Second].into_iter().zip(&ghosts) {
        let limited_faces = tile.solve_faces(space, stage, ghosts);
        lanes.enter(
            #[inline(always)]
            || tile.update(space, stage),
        );
        let inspection = tile.inspect(&space.next, stage, block.outputs(stage));
        outcome = Outcome { limited_faces: outcome.limited_faces + limited_faces, ..inspection };
        if outcome.failure.is_some() {
            return outcome;
        }
    }
    new.store(tile.window, &space.next);
    outcome
}

struct Tile<'a, L> {
    lanes: L,
    step: &'a Step<'a>,
    block: Block,
    window: Window,
}

impl<L: Lanes> Tile<'_, L> {
    /// Whether everything that the step reads is one state with no differences. All fluxes are
    /// then equal and the step changes nothing, so skipping it is exact.
    fn is_uniform(&self, cells: &Cells<L::Float>, ghosts: &[Vec<Ghost>; 2]) -> bool {
        let (rect, first) =
            (self.block.inputs(Stage::First), self.window.index(self.block.cells.low));
        let state: [_; Cell::NUMBERS] =
            std::array::from_fn(|n| if n < 4 { cells[n][first] } else { L::Float::default() });
        let row_is_uniform = |n: usize, j| {
            let row = &cells[n][self.window.index([rect.low[0], j])..][..rect.length(0)];
            row.iter().fold(true, |same, value| same & (*value == state[n]))
        };
        (0..Cell::NUMBERS).all(|n| rect.range(1).all(|j| row_is_uniform(n, j)))
            && ghosts.iter().flatten().all(|ghost| ghost_numbers(ghost, |_, n| state[n]) == state)
    }

    /// Returns how many faces were limited.
    fn solve_faces(&self, space: &mut Workspace<L::Float>, stage: Stage, ghosts: &[Ghost]) -> u64 {
        let Self { lanes, step, block, window } = *self;
        let (case, outputs) = (&step.problem.case, block.outputs(stage));
        let cells = if stage == Stage::First { &mut space.start } else { &mut space.next };
        fill_ghosts(cells, window, ghosts);
        measure(lanes, case.gas, cells, window, block.around(outputs, STAGE_REACH));
        let mut limited_faces = 0;
        for axis in 0..case.domain.dimensions {
            let faces = Faces {
                lanes,
                sweep: step.problem.sweep(stage, axis, step.ratio, step.is_repeat),
                axis,
                window,
                rect: outputs.stretched(axis, 0, 1),
                owned: block.own_faces(axis, case.boundary.is_periodic(axis)),
                cells: if stage == Stage::First { &space.start } else { &space.next },
                start: &space.start,
            };
            limited_faces +=
                faces.solve(&mut space.traces, &mut space.exchanges[axis], &mut space.rough_faces);
        }
        limited_faces
    }

    /// Applies the exchanges of a stage to the cells at the start of the step.
    #[inline(always)]
    fn update(&self, space: &mut Workspace<L::Float>, stage: Stage) {
        let problem = self.step.problem;
        let ratio = problem.sweep(stage, 0, self.step.ratio, false).stage_ratio();
        let (aspect, slot) = (problem.aspect(), if stage == Stage::First { FIRST } else { SECOND });
        let [along_x, along_y] = &space.exchanges;
        for at in self.window.runs(self.lanes, self.block.outputs(stage)) {
            let (left, right) =
                (exchange(at, along_x, slot), exchange(at.shifted(1), along_x, slot));
            let (below, above) =
                (exchange(at, along_y, slot), exchange(at.shifted(STRIDE as isize), along_y, slot));
            let outflow = (right.flux - left.flux) + (above.flux - below.flux).swapped() * aspect;
            at.set_quad(&mut space.next, AVERAGE, at.quad(&space.start, AVERAGE) - outflow * ratio);
            at.set_quad(&mut space.next, DIFFERENCE[0], right.value - left.value);
            at.set_quad(&mut space.next, DIFFERENCE[1], (above.value - below.value).swapped());
        }
    }

    /// The first invalid cell of a rectangle, and after the last stage its fastest signal.
    fn inspect(&self, cells: &Cells<L::Float>, stage: Stage, rect: Rect) -> Outcome {
        let (lanes, problem) = (self.lanes, self.step.problem);
        let (gas, aspect) = (problem.case.gas, problem.aspect());
        let mut numbers: [L::Float; MAX_LANES] =
            std::array::from_fn(|lane| L::Float::rounded(lane as f64));
        let mut invalid = Vec::new();
        lanes.enter(
            #[inline(always)]
            || {
                let lane = lanes.load(&numbers[..L::COUNT]);
                let mut fastest = lane.splat(0.0);
                for at in self.window.runs(lanes, rect) {
                    let w = gas.primitive(at.quad(cells, AVERAGE));
                    let valid = w.rho.above(0.0) & w.p.above(0.0) & w.quad().is_finite();
                    if !valid.all() {
                        invalid.extend(at.indices(!valid));
                    }
                    if stage == Stage::Second {
                        let is_real = lane.below(at.count as f64);
                        fastest = Real::select(
                            is_real,
                            signal_speed(gas, w, aspect).max(fastest),
                            fastest,
                        );
                    }
                }
                L::store(fastest, &mut numbers[..L::COUNT]);
            },
        );
        let failures = invalid.into_iter().map(|index| self.block.wrapped(self.window.cell(index)));
        Outcome {
            speed: numbers[..L::COUNT].iter().map(|&speed| speed.into() as f32).fold(0.0, f32::max),
            limited_faces: 0,
            failure: failures.map(|[i, j]| (stage, j, i)).min(),
        }
    }
}
