//! One whole step of one tile: all stages, while its data are in the cache.

use super::faces::{Faces, steps};
use super::field::{Field, TileData};
use super::planes::Window;
use super::prefetch::Prefetch;
use super::still::{load_active, still_speed};
use super::update::Update;
use super::walls::Walls;
use super::workspace::{FLAGS, SHAPE, Terrain, Workspace, fill_ghosts, measure};
use crate::backend::{Outcome, Step};
use crate::grid::flags::SOLID;
use crate::grid::{Block, Ghost};
use crate::numerics::lanes::{Float, Lanes};
use crate::numerics::stepping::Stage;

/// Steps tile `n` of `field` into `new`. `ghosts` has a list for each stage.
pub fn step_tile<L: Lanes>(
    lanes: L,
    step: &Step,
    ghosts: &[Vec<Ghost>],
    (field, n): (&Field<L::Float>, usize),
    new: &mut TileData<L::Float>,
    space: &mut Workspace<L::Float>,
) -> Outcome {
    let (problem, old) = (step.problem, &field.tiles[n]);
    let window = Window::around(new.block.cells, problem.method.halo());
    let active = load_active(problem, ghosts, (field, old), new, window, &mut space.start);
    let mut outcome =
        Outcome { speed: still_speed(lanes, problem, old, active), ..Outcome::default() };
    let Some(active) = active else { return outcome };
    let tile = Tile { lanes, step, block: new.block.part(active), window };
    let real_flags = tile.load_terrain(&mut space.terrain);
    // The next tile's halo reaches into the one after it.
    let mut soon = [field.tiles.get(n + 2).unwrap_or(old).prefetch(), new.prefetch()];
    for (&stage, ghosts) in problem.stages.iter().zip(ghosts) {
        outcome = outcome.join(tile.run_stage(space, stage, ghosts, real_flags, &mut soon));
        if outcome.failure.is_some() {
            return outcome;
        }
    }
    new.store(active, window, &space.next);
    outcome
}

struct Tile<'a, L> {
    lanes: L,
    step: &'a Step<'a>,
    block: Block,
    window: Window,
}

impl<L: Lanes> Tile<'_, L> {
    /// Returns the flags of all real cells, joined.
    fn load_terrain(&self, terrain: &mut Terrain<L::Float>) -> u8 {
        let (problem, mut joined) = (self.step.problem, 0);
        if problem.case.has_flags() || problem.duct.is_some() {
            for cell in self.block.stencil(&problem.stages[0]).cells() {
                let (index, flags) = (self.window.index(cell), problem.flags(cell));
                terrain[FLAGS][index] = L::Float::rounded(flags.into());
                joined |= flags;
                for (n, number) in problem.duct_numbers(cell[0]).into_iter().flatten().enumerate() {
                    terrain[SHAPE + n][index] = L::Float::rounded(number);
                }
            }
        }
        joined
    }

    fn run_stage(
        &self,
        space: &mut Workspace<L::Float>,
        stage: Stage,
        ghosts: &[Ghost],
        mut flags: u8,
        soon: &mut [Prefetch; 2],
    ) -> Outcome {
        let Self { lanes, step, block, window } = *self;
        let (case, outputs) = (&step.problem.case, block.outputs(&stage));
        let sweep = |axis| step.problem.sweep(stage, axis, step.ratio, step.is_repeat);
        let cells = if stage.index == 0 { &mut space.start } else { &mut space.next };
        fill_ghosts(case, cells, window, ghosts);
        for ghost in ghosts.iter().filter(|_| case.has_flags()) {
            space.terrain[FLAGS][window.index(ghost.at)] = L::Float::rounded(ghost.flags.into());
            flags |= ghost.flags;
        }
        // Each stage's update has measured the real cells of the next.
        if stage.index == 0 || !ghosts.is_empty() {
            measure(lanes, case.gas, cells, window, block.stencil(&stage));
        }
        let (has_bodies, mut limited_faces) = (flags & SOLID != 0, 0);
        for axis in 0..case.domain.dimensions {
            let faces = Faces {
                lanes,
                sweep: sweep(axis),
                axis,
                window,
                rect: outputs.stretched(axis, 0, 1),
                owned: block.own_faces(axis, case.boundary.is_periodic(axis)),
                cells: if stage.index == 0 { &space.start } else { &space.next },
                start: &space.start,
                terrain: &space.terrain,
                bodies: has_bodies.then(|| Walls {
                    flags: &space.terrain[FLAGS],
                    steps: steps(&sweep(axis), axis),
                }),
            };
            limited_faces += faces.solve(
                &mut space.traces,
                &mut space.exchanges[axis],
                &mut space.rough_faces,
                soon,
            );
            if flags != 0 {
                faces.seal(&mut space.exchanges[axis]);
            }
        }
        let update = Update { lanes, sweep: sweep(0), window, rect: outputs, has_bodies };
        let (invalid, speed) = lanes.enter(
            #[inline(always)]
            || update.apply(space),
        );
        let failures = invalid.into_iter().map(|index| block.wrapped(window.cell(index)));
        Outcome { speed, limited_faces, failure: failures.map(|[i, j]| [stage.index, j, i]).min() }
    }
}
