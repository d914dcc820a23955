//! Adaptive levels on the CPU: an engine for each, which holds its leaves and the patches around them.

mod reflux;

use std::sync::Arc;

use rayon::ThreadPool;
use rayon::prelude::*;

use super::engine::Layer;
use crate::backend::{Hierarchy, LEAVES_AT_ONCE, Outcome, Precision, Room, Step};
use crate::error::Result;
use crate::grid::levels::{Holding, Node, NodeId, Seams, Sheet, Speeds, View, roughness};
use crate::grid::{BlockId, Cell, Patch, Rect};

/// Blocks wake between two looks, and the halos and seams take memory too.
const MEMORY_MARGIN: f64 = 1.25;

pub struct CpuHierarchy {
    holding: Holding,
    /// From the finest.
    layers: Vec<Box<dyn Layer>>,
    /// By level: what a step reads of the blocks that are not leaves.
    halos: Vec<Vec<Patch>>,
    are_halos_filled: bool,
    /// The own leaves that have finer ones beside them.
    coarse_leaves: Vec<(NodeId, Seams)>,
    pool: Arc<ThreadPool>,
    room: Option<Room>,
    /// The leaves that were put since the memory was last counted.
    uncounted: usize,
}

impl CpuHierarchy {
    /// The layers hold no block yet.
    pub fn new(
        holding: Holding,
        layers: Vec<Box<dyn Layer>>,
        pool: Arc<ThreadPool>,
        room: Option<Room>,
    ) -> Self {
        let (halos, coarse_leaves) = Default::default();
        Self {
            holding,
            layers,
            halos,
            are_halos_filled: false,
            coarse_leaves,
            pool,
            room,
            uncounted: 0,
        }
    }

    /// Shows `look` the solution, on the pool's threads.
    fn view<R: Send>(&self, look: impl FnOnce(View) -> R + Send) -> R {
        let tree = &self.holding.tree;
        let leaf = |level: usize, patch| self.layers[level].sheet(patch);
        let view =
            View { tree, leaf: &leaf, evens: tree.evens(self.precision() == Precision::F32) };
        self.pool.install(|| look(view))
    }

    /// Gives levels some patches, as `make` finds them on the others.
    fn transfer(&mut self, patches: &[(usize, Patch)], make: fn(View, usize, Rect) -> Sheet) {
        for lot in patches.chunks(LEAVES_AT_ONCE) {
            let sheets: Vec<_> = self.view(|view| {
                lot.par_iter().map(|&(level, patch)| make(view, level, patch.cells)).collect()
            });
            for ((level, patch), sheet) in lot.iter().zip(sheets) {
                self.layers[*level].put(patch.block, &sheet);
            }
        }
    }

    fn patches_of_halo(&self, level: usize, kind: Node) -> Vec<(usize, Patch)> {
        let patches = self.halos[level].iter().map(|&patch| (level, patch));
        patches.filter(|(_, patch)| self.holding.tree.node(level, patch.block) == kind).collect()
    }

    /// First from the finer leaves, and then from the coarser, whose own halos that reads.
    fn fill_halos(&mut self) {
        if std::mem::replace(&mut self.are_halos_filled, true) {
            return;
        }
        let levels = 0..self.layers.len();
        let finer = levels.clone().flat_map(|level| self.patches_of_halo(level, Node::Refined));
        self.transfer(&Vec::from_iter(finer), |view, level, cells| view.sheet(level, cells));
        for level in levels.rev() {
            self.transfer(&self.patches_of_halo(level, Node::Absent), |view, level, cells| {
                view.coarser_halo(level, cells)
            });
        }
    }

    /// The own leaves of another holding that are not leaves now.
    fn new_leaves(&self, holding: &Holding) -> impl Iterator<Item = NodeId> {
        holding
            .own_leaves()
            .filter(|&(level, block)| self.holding.tree.node(level, block) != Node::Leaf)
    }

    /// With so many more cells, each of which holds an old and a new state.
    fn check_memory(&self, more_cells: usize) -> Result<()> {
        let Some(room) = &self.room else { return Ok(()) };
        let held: u64 = self.layers.iter().map(|layer| layer.bytes()).sum();
        let more = 2 * Cell::NUMBERS * self.precision().bytes() * more_cells;
        let needed = (held + more as u64) as f64 * MEMORY_MARGIN;
        room.check(&self.holding.tree.problems[0].case, self.precision(), needed as u64)
    }
}

impl Hierarchy for CpuHierarchy {
    fn precision(&self) -> Precision {
        self.layers[0].precision()
    }

    fn plant(&mut self, holding: &Holding) -> Result<()> {
        self.coarse_leaves.clear();
        for (level, layer) in self.layers.iter_mut().enumerate() {
            let with_seams = |&block: &BlockId| (block, holding.tree.seams(level, block));
            let stepped: Vec<_> = holding.stepped[level].iter().map(with_seams).collect();
            layer.arrange(&stepped, &holding.own[level]);
            let coarse = stepped.into_iter().map(|(block, seams)| ((level, block), seams));
            self.coarse_leaves.extend(coarse.filter(|&(leaf, seams)| {
                seams.as_flattened().contains(&Node::Refined) && holding.owns(leaf)
            }));
        }
        (self.halos, self.are_halos_filled) = (holding.halos(), false);
        self.holding = holding.clone();
        Ok(())
    }

    fn reserve(&mut self, holding: &Holding) -> Result<()> {
        let tree = &self.holding.tree;
        let finer = self
            .new_leaves(holding)
            .filter(|&(level, block)| tree.node(level, block) == Node::Absent);
        self.check_memory(finer.map(|leaf| tree.cells(leaf).area()).sum())
    }

    fn regrid(&mut self, holding: &Holding) -> Result<()> {
        let whole =
            |(level, block): NodeId| (level, holding.tree.problems[level].blocks.whole(block));
        let new: Vec<_> = self.new_leaves(holding).map(whole).collect();
        self.transfer(&new, |view, level, cells| view.evened(level, cells));
        self.plant(holding)
    }

    fn put(&mut self, leaves: &[NodeId], sheets: &[Sheet]) -> Result<()> {
        for (&(level, block), sheet) in leaves.iter().zip(sheets) {
            self.layers[level].put(block, sheet);
        }
        self.are_halos_filled &= leaves.is_empty();
        self.uncounted += leaves.len();
        if self.uncounted >= LEAVES_AT_ONCE {
            self.uncounted = 0;
            self.check_memory(0)?;
        }
        Ok(())
    }

    fn get(&mut self, leaves: &[NodeId]) -> Result<Vec<Sheet>> {
        let problems = &self.holding.tree.problems;
        let sheet = |&(level, block): &NodeId| {
            self.layers[level].sheet(problems[level].blocks.whole(block))
        };
        Ok(leaves.iter().map(sheet).collect())
    }

    fn speeds(&mut self) -> Result<Speeds> {
        let leaves: Vec<_> = self.holding.own_leaves().collect();
        let each = leaves.par_iter().map(|&(level, block)| self.layers[level].speeds(block));
        Ok(self.pool.install(|| each.reduce(|| Speeds::NONE, Speeds::join)))
    }

    fn roughness(&mut self, nodes: &[NodeId], time: f64) -> Result<Vec<f64>> {
        self.fill_halos();
        let tree = &self.holding.tree;
        let sides = tree.sides_at(time)?;
        let measure = |view: View, node @ (level, block): NodeId| {
            let (model, cells) = (&tree.problems[level], tree.reach(node));
            let sheet = match tree.node(level, block) {
                Node::Leaf => {
                    Sheet::gathered(&model.blocks, cells, |patch| (view.leaf)(level, patch))
                }
                _ => view.sheet(level, cells),
            };
            roughness(model, &sides[level], block, &sheet)
        };
        Ok(self.view(|view| nodes.par_iter().map(|&node| measure(view, node)).collect()))
    }

    fn attempt(&mut self, step: &Step) -> Result<Outcome> {
        self.fill_halos();
        let mut all = Outcome::default();
        let levels = self.layers.iter_mut().zip(self.holding.tree.problems.iter());
        for (layer, problem) in levels.filter(|(layer, _)| !layer.share().own.is_empty()) {
            let outcome = step.on(problem, |step| layer.attempt(step, &mut Vec::new))?;
            let failure = outcome
                .failure
                .map(|[stage, j, i]| [stage, j << problem.level, i << problem.level]);
            all = all.join(Outcome { failure, ..outcome });
        }
        Ok(Outcome { failure: all.failure.or_else(|| self.reflux(step.ratio)), ..all })
    }

    fn accept(&mut self) {
        self.layers.iter_mut().for_each(|layer| layer.accept());
        self.are_halos_filled = false;
    }

    #[cfg(feature = "mpi")]
    fn work(&mut self, leaves: &[NodeId]) -> Vec<f32> {
        leaves.iter().map(|&(level, block)| self.layers[level].work_of(block)).collect()
    }
}
