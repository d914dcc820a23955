//! One whole step of one tile: both stages, while its data are in the cache.

use super::field::{Field, TileData};
use super::planes::{Place, STRIDE, Window};
use super::prefetch::Prefetch;
use super::still::Survey;
use super::sweep::Faces;
use super::workspace::{
    AVERAGE, Cells, DIFFERENCE, FIRST, SECOND, Workspace, exchange, fill_ghosts, measure, set_scale,
};
use crate::grid::{Block, Ghost, HALO, Problem, Rect, STAGE_REACH};
use crate::numerics::lanes::{Float, Lanes, MAX_LANES};
use crate::numerics::time_step::signal_speed;
use crate::numerics::two_stage::Stage;
use crate::numerics::{Mask, Quad, Real};

/// What all tiles share in one attempt at a step.
pub struct Step<'a> {
    pub problem: &'a Problem,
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

/// The ghost cells of a tile, for each stage.
pub type Ghosts = [Vec<Ghost>; 2];

pub fn step_tile<L: Lanes>(
    lanes: L,
    step: &Step,
    ghosts: &Ghosts,
    (field, n): (&Field<L::Float>, usize),
    new: &mut TileData<L::Float>,
    space: &mut Workspace<L::Float>,
) -> Outcome {
    let window = Window::around(new.block.cells);
    let old = &field.tiles[n];
    let active = load_active(step.problem, ghosts, (field, old), new, &mut space.start);
    let speed = still_speed(lanes, step.problem, old, active);
    let mut outcome = Outcome { speed, ..Outcome::default() };
    let Some(active) = active else { return outcome };
    let tile = Tile { lanes, step, block: new.block.part(active), window };
    // The next tile's halo reaches into the one after it.
    let mut soon = [field.tiles.get(n + 2).unwrap_or(old).prefetch(), new.prefetch()];
    for (stage, ghosts) in [Stage::First, Stage::Second].into_iter().zip(ghosts) {
        outcome.limited_faces += tile.solve_faces(space, stage, ghosts, &mut soon);
        outcome = outcome.join(lanes.enter(
            #[inline(always)]
            || tile.update(space, stage),
        ));
        if outcome.failure.is_some() {
            return outcome;
        }
    }
    new.store(active, window, &space.next);
    outcome
}

/// Finds the cells that the step can change, and loads what they read. All others are brought up
/// to date in `new`.
fn load_active<T: Float>(
    problem: &Problem,
    ghosts: &Ghosts,
    (field, old): (&Field<T>, &TileData<T>),
    new: &mut TileData<T>,
    cells: &mut Cells<T>,
) -> Option<Rect> {
    let (block, window) = (new.block, Window::around(new.block.cells));
    let real = block.inputs(Stage::First);
    let stale = Rect::hull(old.changed.into_iter().chain(new.changed));
    // What was even and has not changed is still even, unless a side has changed.
    let search = if problem.has_steady_sides() || ghosts[0].is_empty() {
        Rect::hull(field.changed_within(real).into_iter().chain(stale))?
    } else {
        real
    };
    let loaded = block.around(search, 2 * HALO).intersection(real)?;
    field.load(loaded, window, cells);
    let uneven =
        Survey { cells, window, loaded }.uneven_part(search, ghosts.iter().flatten(), real);
    new.changed = uneven.and_then(|uneven| block.around(uneven, HALO).intersection(block.cells));
    if let Some(stale) = stale
        .filter(|&stale| new.changed.and_then(|active| active.intersection(stale)) != Some(stale))
    {
        new.store(stale, window, cells);
    }
    new.changed
}

/// The fastest signal outside the active cells. Each uniform region there holds a corner.
fn still_speed<L: Lanes>(
    lanes: L,
    problem: &Problem,
    tile: &TileData<L::Float>,
    active: Option<Rect>,
) -> f32 {
    let (Rect { low, high }, gas) = (tile.block.cells, problem.case.gas);
    let corners = [low[0], high[0] - 1].map(|i| [[i, low[1]], [i, high[1] - 1]]);
    let still = corners
        .into_iter()
        .flatten()
        .filter(|&cell| !active.is_some_and(|active| active.contains(cell)));
    let speed = |cell| {
        let average = Quad(tile.average(cell).0.map(|n| lanes.load(&[n; MAX_LANES][..L::COUNT])));
        largest::<L>(signal_speed(gas, gas.primitive(average), problem.aspect()))
    };
    still.map(speed).fold(0.0, f32::max)
}

#[inline(always)]
fn largest<L: Lanes>(speeds: L::Real) -> f32 {
    let mut numbers = [L::Float::default(); MAX_LANES];
    L::store(speeds, &mut numbers[..L::COUNT]);
    numbers.iter().map(|&speed| speed.into() as f32).fold(0.0, f32::max)
}

struct Tile<'a, L> {
    lanes: L,
    step: &'a Step<'a>,
    block: Block,
    window: Window,
}

impl<L: Lanes> Tile<'_, L> {
    /// Returns how many faces were limited.
    fn solve_faces(
        &self,
        space: &mut Workspace<L::Float>,
        stage: Stage,
        ghosts: &[Ghost],
        soon: &mut [Prefetch; 2],
    ) -> u64 {
        let Self { lanes, step, block, window } = *self;
        let (case, outputs) = (&step.problem.case, block.outputs(stage));
        let cells = if stage == Stage::First { &mut space.start } else { &mut space.next };
        fill_ghosts(cells, window, ghosts);
        // The first stage's update has measured the real cells of the second.
        if stage == Stage::First || !ghosts.is_empty() {
            measure(lanes, case.gas, cells, window, block.around(outputs, STAGE_REACH));
        }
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
            limited_faces += faces.solve(
                &mut space.traces,
                &mut space.exchanges[axis],
                &mut space.rough_faces,
                soon,
            );
        }
        limited_faces
    }

    /// Applies the exchanges of a stage to the cells at the start of the step, and checks the result.
    #[inline(always)]
    fn update(&self, space: &mut Workspace<L::Float>, stage: Stage) -> Outcome {
        let (lanes, problem) = (self.lanes, self.step.problem);
        let ratio = problem.sweep(stage, 0, self.step.ratio, false).stage_ratio();
        let (gas, aspect) = (problem.case.gas, problem.aspect());
        let slot = if stage == Stage::First { FIRST } else { SECOND };
        let (start, next) = (&*space.start, &mut *space.next);
        let (along_x, along_y) = (&*space.exchanges[0], &*space.exchanges[1]);
        let numbers: [_; MAX_LANES] = std::array::from_fn(|lane| L::Float::rounded(lane as f64));
        let lane = lanes.load(&numbers[..L::COUNT]);
        let (mut fastest, mut invalid) = (lane.splat(0.0), Vec::new());
        for at in self.window.runs(lanes, self.block.outputs(stage)) {
            let (left, right) =
                (exchange(at, along_x, slot), exchange(at.shifted(1), along_x, slot));
            let (below, above) =
                (exchange(at, along_y, slot), exchange(at.shifted(STRIDE as isize), along_y, slot));
            let outflow = (right.flux - left.flux) + (above.flux - below.flux).swapped() * aspect;
            let average = at.quad(start, AVERAGE) - outflow * ratio;
            at.set_quad(next, AVERAGE, average);
            at.set_quad(next, DIFFERENCE[0], right.value - left.value);
            at.set_quad(next, DIFFERENCE[1], (above.value - below.value).swapped());

            let w = gas.primitive(average);
            if stage == Stage::First {
                set_scale(at, next, w);
            } else {
                let speed = signal_speed(gas, w, aspect).max(fastest);
                fastest = Real::select(lane.below(at.count as f64), speed, fastest);
            }
            let valid = w.rho.above(0.0) & w.p.above(0.0) & w.quad().is_finite();
            if !valid.all() {
                invalid.extend(at.indices(!valid));
            }
        }
        let failures = invalid.into_iter().map(|index| self.block.wrapped(self.window.cell(index)));
        Outcome {
            speed: largest::<L>(fastest),
            limited_faces: 0,
            failure: failures.map(|[i, j]| (stage, j, i)).min(),
        }
    }
}
