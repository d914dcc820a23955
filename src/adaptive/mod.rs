//! The engine of an adaptive run. To the time loop it is the finest grid; it keeps the tree, and a
//! back end's [`Hierarchy`] keeps the cells.
//!
//! All levels take the same step, so that is still a function of a block and its halo.

mod regrid;
mod start;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rayon::ThreadPool;
use rayon::prelude::*;

use crate::backend::{Clock, Engine, Hierarchy, LEAVES_AT_ONCE, Levels, Outcome, Precision, Step};
use crate::error::{Error, Result};
use crate::grid::levels::{Holding, NodeId, Pin, Sheet, Tree, View, add_sources};
use crate::grid::{BlockId, Patch, Problem, Rank, Rect, Share};

pub struct AdaptiveEngine {
    tree: Tree,
    hierarchy: Box<dyn Hierarchy>,
    /// By level and block.
    pins: Vec<Vec<Pin>>,
    tolerance: f64,
    /// All of the finest grid.
    share: Share,
    /// How many fewer cells the leaves have than that.
    saved_cells: u64,
    pool: Arc<ThreadPool>,
}

impl AdaptiveEngine {
    pub fn new(tree: Tree, hierarchy: Box<dyn Hierarchy>, pool: Arc<ThreadPool>) -> Result<Self> {
        let adapt = tree.problems[0].case.adapt.as_ref();
        let adapt = adapt.ok_or_else(|| Error::input("the case has no [adapt]"))?;
        Ok(Self {
            pins: pool.install(|| Pin::all(&tree, adapt))?,
            tolerance: adapt.tolerance,
            share: Share::first(&tree.problems[0], Rank::ALONE),
            saved_cells: 0,
            tree,
            hierarchy,
            pool,
        })
    }

    fn set_tree(&mut self, tree: Tree) {
        self.saved_cells = (tree.problems[0].case.domain.cell_count() - tree.cell_count()) as u64;
        self.tree = tree;
    }

    /// Takes a tree whose leaves are then to be put.
    fn clear(&mut self, tree: Tree) -> Result<()> {
        let holding = Holding::whole(tree);
        self.hierarchy.plant(&holding)?;
        self.set_tree(holding.tree);
        Ok(())
    }

    /// The leaves that some patches of the finest grid are made from.
    fn sources(&mut self, patches: &[Patch]) -> Result<BTreeMap<NodeId, Sheet>> {
        let mut sources = BTreeSet::new();
        patches.iter().for_each(|patch| add_sources(&self.tree, 0, patch.cells, &mut sources));
        let sources = Vec::from_iter(sources);
        let sheets = self.hierarchy.get(&sources)?;
        Ok(sources.into_iter().zip(sheets).collect())
    }
}

impl Engine for AdaptiveEngine {
    fn problem(&self) -> Arc<Problem> {
        self.tree.problems[0].clone()
    }

    fn precision(&self) -> Precision {
        self.hierarchy.precision()
    }

    fn share(&self) -> &Share {
        &self.share
    }

    /// New cells may hold any detail, so all blocks become of the finest level, and coarsen later.
    fn write(&mut self, blocks: &[BlockId], mut numbers: &[f64]) -> Result<()> {
        if self.saved_cells > 0 {
            self.change_to(self.tree.finest())?;
        }
        let leaves: Vec<_> = blocks.iter().map(|&block| (0, block)).collect();
        let sheets = leaves.iter().map(|&leaf| Sheet::taken(self.tree.cells(leaf), &mut numbers));
        self.hierarchy.put(&leaves, &Vec::from_iter(sheets))
    }

    fn read(&mut self, patches: &[Patch], count: usize) -> Result<Vec<f64>> {
        let sources = self.sources(patches)?;
        let leaf = |level, patch: Patch| sources[&(level, patch.block)].part(patch.cells);
        let view = View { tree: &self.tree, leaf: &leaf, evens: None };
        let numbers = |patch: &Patch| {
            let sheet = view.sheet(0, patch.cells);
            let mut numbers = Vec::with_capacity(count * patch.cells.area());
            patch.cells.cells().for_each(|cell| numbers.extend(&sheet.at(cell).0[..count]));
            numbers
        };
        Ok(self.pool.install(|| patches.par_iter().map(numbers).collect::<Vec<_>>()).concat())
    }

    fn fill(&mut self, _: &ThreadPool) -> Result<()> {
        self.clear(self.first_tree()?)?;
        self.put_initial_data()
    }

    fn attempt(&mut self, step: &Step, _: &mut dyn FnMut() -> Vec<f64>) -> Result<Outcome> {
        let outcome = self.hierarchy.attempt(step)?;
        Ok(Outcome { slept_cells: outcome.slept_cells + self.saved_cells, ..outcome })
    }

    fn accept(&mut self) {
        self.hierarchy.accept();
    }

    fn prepare(&mut self, clock: &Clock) -> Result<()> {
        self.regrid_if_due(clock)
    }

    fn levels(&mut self) -> Option<&mut dyn Levels> {
        Some(self)
    }
}

impl Levels for AdaptiveEngine {
    fn tree(&self) -> &Tree {
        &self.tree
    }

    fn leaves(&mut self, leaves: &[NodeId]) -> Result<Vec<Sheet>> {
        self.hierarchy.get(leaves)
    }

    fn restart(&mut self, clock: &Clock) -> Result<()> {
        self.adapt(clock, false, true)
    }

    fn plant(&mut self, tree: Tree, leaf: &mut dyn FnMut(Rect) -> Result<Sheet>) -> Result<()> {
        self.clear(tree)?;
        for lot in Vec::from_iter(self.tree.all_leaves()).chunks(LEAVES_AT_ONCE) {
            let sheets = lot.iter().map(|&node| leaf(self.tree.cells(node)));
            self.hierarchy.put(lot, &sheets.collect::<Result<Vec<_>>>()?)?;
        }
        Ok(())
    }
}
