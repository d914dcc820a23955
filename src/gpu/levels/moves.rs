//! What passes between slots, as lists of moves for the kernels of `shaders/kernels/moves.wgsl` and others.

use std::collections::BTreeMap;

use bytemuck::Zeroable;

use super::shelves::{ShelfId, Shelves, Slot};
use crate::gpu::kernels::Kernel;
use crate::gpu::layout::{Move, corners};
use crate::grid::levels::{Holding, Node, NodeId, Tree};
use crate::grid::{Piece, Rect};

/// Moves for one kernel that do not depend on each other, by the shelves of their source and goal.
pub struct Round {
    pub kernel: Kernel,
    pub moves: BTreeMap<[ShelfId; 2], Vec<Move>>,
}

impl Round {
    pub fn new(kernel: Kernel) -> Self {
        Self { kernel, moves: BTreeMap::new() }
    }

    pub fn add(&mut self, [source, goal]: [&Slot; 2], task: Move) {
        self.moves.entry([source.shelf, goal.shelf]).or_default().push(task);
    }
}

/// One whose cells are no periodic images.
pub fn plain([source, goal]: [&Slot; 2], cells: Rect) -> Move {
    Move {
        cells: corners(cells),
        source: source.base([0; 2]),
        goal: goal.base([0; 2]),
        ..Zeroable::zeroed()
    }
}

/// The blocks of a level that have a slot and are in a tree. A slot may be reserved for another.
fn held<'a>(
    tree: &'a Tree,
    shelves: &'a Shelves,
    level: usize,
) -> impl Iterator<Item = (NodeId, &'a Slot)> {
    let slots = shelves.slots.range((level, 0)..(level + 1, 0)).map(|(&node, slot)| (node, slot));
    slots.filter(|&((level, block), _)| tree.node(level, block) != Node::Absent)
}

/// Makes some cells of a block's slot from its parent's.
fn add_prolongation(
    round: &mut Round,
    tree: &Tree,
    shelves: &Shelves,
    node @ (level, block): NodeId,
    cells: Rect,
) {
    let parent = (level + 1, tree.parent(level, block));
    let slots = [&shelves.slots[&parent], &shelves.slots[&node]];
    round.add(slots, Move { real: corners(tree.reach(parent)), ..plain(slots, cells) });
}

/// From the finest level on, the halos are copied and the parents restricted. A parent's neighbours
/// are all there, so the rest of the halos can then be prolonged at once.
pub fn halo_rounds(tree: &Tree, shelves: &Shelves) -> Vec<Round> {
    let mut rounds = vec![];
    let mut prolongations = Round::new(Kernel::ProlongPatches);
    for level in 0..tree.levels() {
        let [mut copies, mut restrictions] =
            [Kernel::CopyPatches, Kernel::RestrictPatches].map(Round::new);
        for (node @ (_, block), slot) in held(tree, shelves, level) {
            for Piece { patch, offset } in tree.problems[level].blocks.pieces(tree.reach(node)) {
                let cells = patch.cells.shifted(offset);
                if tree.node(level, patch.block) == Node::Absent {
                    add_prolongation(&mut prolongations, tree, shelves, node, cells);
                } else if let Some(source) = shelves.slots.get(&(level, patch.block))
                    && (patch.block, offset) != (block, [0; 2])
                {
                    let slots = [source, slot];
                    copies.add(slots, Move { source: source.base(offset), ..plain(slots, cells) });
                }
            }
            if level + 1 < tree.levels() {
                // A coarse cell that lies across two children goes with the lower one.
                let Rect { low, high } = tree.cells(node);
                let [low, high] = [low, high].map(|corner| corner.map(|n| (n + 1) / 2));
                let slots = [slot, &shelves.slots[&(level + 1, tree.parent(level, block))]];
                restrictions.add(slots, plain(slots, Rect { low, high }));
            }
        }
        rounds.extend([copies, restrictions]);
    }
    rounds.push(prolongations);
    rounds
}

/// Gives each own leaf the fluxes of the finer ones beside it.
pub fn flux_round(holding: &Holding, shelves: &Shelves) -> Round {
    let mut round = Round::new(Kernel::PassFluxes);
    for leaf @ (level, _) in holding.own_leaves().filter(|leaf| leaf.0 > 0) {
        for side @ [axis, end] in holding.tree.finer_sides(leaf) {
            for Piece { patch, offset } in holding.tree.facing(leaf, side) {
                // The fine fluxes wait one cell nearer to the coarse leaf.
                let mut inward = [0; 2];
                inward[axis] = [1, -1][end];
                let slots = [&shelves.slots[&(level - 1, patch.block)], &shelves.slots[&leaf]];
                let source = slots[0].base([offset[0] - inward[0], offset[1] - inward[1]]);
                round.add(
                    slots,
                    Move { source, axis: axis as u32, ..plain(slots, patch.cells.shifted(offset)) },
                );
            }
        }
    }
    round
}

/// Makes the slots of some blocks that are absent from the `old` tree, halos and all, from the
/// coarsest on.
pub fn birth_rounds(
    old: &Tree,
    shelves: &Shelves,
    nodes: impl Iterator<Item = NodeId>,
) -> Vec<Round> {
    let mut rounds: Vec<_> =
        (0..old.levels()).map(|_| Round::new(Kernel::ProlongPatches)).collect();
    for node in nodes.filter(|&(level, block)| old.node(level, block) == Node::Absent) {
        add_prolongation(&mut rounds[node.0], old, shelves, node, old.reach(node));
    }
    rounds.reverse();
    rounds
}
