//! The ghost cells of a region and of its lines, as the shaders read them.

use std::borrow::Cow;
use std::ops::Range;

use bytemuck::Zeroable;

use super::layout::{self, NONE, encode_rule};
use super::regions::Frame;
use super::sizes::Sizes;
use crate::grid::sleep::Permit;
use crate::grid::{Ghost, Index, Origin, Problem, Rect, Sides, Tile};
use crate::numerics::boundary::Rule;
use crate::numerics::lanes::Float;

/// By stage, the parts of a list that must be filled one after another.
pub type Rounds = Vec<Vec<Range<u32>>>;

pub struct Ghosts<T> {
    pub list: Vec<layout::Ghost<T>>,
    pub rounds: Rounds,
}

impl<T: Float> Ghosts<T> {
    /// Those of some tiles, from the sides of each stage. Only their values depend on the sides, and
    /// not their places.
    pub fn of_tiles(problem: &Problem, tiles: &[(Tile, Frame)], sides: &[Cow<Sides>]) -> Self {
        let mut all = Self { list: vec![], rounds: vec![] };
        for (stage, sides) in problem.stages.iter().zip(sides) {
            let mut rounds = [vec![], vec![]];
            for (tile, frame) in tiles {
                for ghost in tile.ghosts(problem, sides, stage) {
                    let reads_ghosts = ghost.is_corner && problem.case.boundary.is_fitted;
                    rounds[usize::from(reads_ghosts)]
                        .push(encode(&ghost, |cell| frame.index(cell)));
                }
            }
            all.push(rounds);
        }
        all
    }

    /// Those of every line that some blocks are permitted, each given with its tile. No such line
    /// meets a side that changes.
    pub fn of_lines(
        problem: &Problem,
        blocks: &[(Rect, Permit, usize)],
        sides: &Sides,
        sizes: &Sizes,
    ) -> Self {
        let mut all = Self { list: vec![], rounds: vec![] };
        for stage in &problem.stages {
            let mut ghosts = vec![];
            for &(cells, permit, tile) in blocks {
                for axis in (0..2).filter(|axis| permit.plane[1 - axis]) {
                    let line = Tile::new(&problem.case, cells).line(axis);
                    let first = (2 * tile + axis) * sizes.line_length() + sizes.halo;
                    let index = |cell: Index| (first as i64 + cell[axis] - cells.low[axis]) as u32;
                    let traced = line.ghosts(problem, sides, stage);
                    ghosts.extend(traced.iter().map(|ghost| encode(ghost, index)));
                }
            }
            all.push([ghosts]);
        }
        all
    }

    /// The rounds of the next stage.
    fn push(&mut self, rounds: impl IntoIterator<Item = Vec<layout::Ghost<T>>>) {
        let ranges = rounds.into_iter().filter(|round| !round.is_empty()).map(|round| {
            let first = self.list.len() as u32;
            self.list.extend(round);
            first..self.list.len() as u32
        });
        self.rounds.push(ranges.collect());
    }
}

pub fn padded<T: Float>(numbers: &[f64]) -> [T; 8] {
    std::array::from_fn(|n| T::rounded(numbers.get(n).copied().unwrap_or(0.0)))
}

pub fn ruled<T: Float>(rule: Rule) -> layout::Ghost<T> {
    let (rule, numbers) = encode_rule(rule);
    layout::Ghost { rule, given: padded(&numbers), ..Zeroable::zeroed() }
}

fn encode<T: Float>(ghost: &Ghost, index: impl Fn(Index) -> u32) -> layout::Ghost<T> {
    let bits = |wanted: i8| {
        (0..).zip(ghost.factors).map(|(n, factor)| u32::from(factor == wanted) << n).sum()
    };
    let plain = layout::Ghost {
        at: index(ghost.at),
        negated: bits(-1),
        zeroed: bits(0),
        flags: ghost.flags.into(),
        ..Zeroable::zeroed()
    };
    match ghost.origin {
        Origin::Cell(cell) => layout::Ghost { origin: index(cell), ..plain },
        Origin::Given(average) => {
            layout::Ghost { origin: NONE, given: padded(&average.0), ..plain }
        }
        Origin::Fitted(fit) => {
            let layout::Ghost { rule, given, .. } = ruled(fit.rule);
            let mut next = fit.edge;
            next[fit.axis] += fit.inward;
            layout::Ghost {
                given,
                origin: index(fit.edge),
                rule,
                axis: fit.axis as u32,
                inward: index(next) as i32 - index(fit.edge) as i32,
                depth: fit.depth as u32,
                farthest: fit.farthest as i32,
                ..plain
            }
        }
    }
}
