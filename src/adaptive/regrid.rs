//! Changing the tree as the flow moves.

use std::collections::HashMap;

use super::AdaptiveEngine;
use crate::backend::{Clock, Engine, Precision};
use crate::error::Result;
use crate::grid::levels::{Holding, Marks, Node, NodeId, Speeds, Tree};
use crate::grid::{Moment, sleep};

/// The steps between looks for blocks to refine, and for blocks to coarsen.
const REFINING_PERIOD: u64 = 4;
const COARSENING_PERIOD: u64 = 16;

impl AdaptiveEngine {
    pub(super) fn regrid_if_due(&mut self, clock: &Clock) -> Result<()> {
        if !clock.steps.is_multiple_of(REFINING_PERIOD) {
            return Ok(());
        }
        self.adapt(clock, clock.steps > 0 && clock.steps.is_multiple_of(COARSENING_PERIOD), false)
    }

    /// A look splits a leaf once, so it is repeated while the new leaves may need splitting too.
    pub(super) fn adapt(&mut self, clock: &Clock, may_coarsen: bool, is_start: bool) -> Result<()> {
        for round in 1..self.tree.levels() {
            if !self.look(clock, may_coarsen && round == 1, is_start)? {
                break;
            }
        }
        Ok(())
    }

    /// Returns whether it has split a rough leaf into some that are not yet finest.
    fn look(&mut self, clock: &Clock, may_coarsen: bool, is_start: bool) -> Result<bool> {
        let finest = self.problem();
        // Twice as far as the next look, since steps can grow.
        let ahead =
            (2 * REFINING_PERIOD) as f64 * clock.stable_ratio(&finest, 0.0) * finest.time_unit();
        // A side that turns invalid is reported when the run gets there.
        let coming = (!finest.has_steady_sides())
            .then(|| finest.sides_at(Moment::exactly(clock.time + ahead)).ok());
        let coming = coming.flatten();
        let speeds = self.hierarchy.speeds()?;
        let marks = Marks {
            tree: &self.tree,
            tolerance: self.tolerance_at(speeds),
            pins: &self.pins,
            sides: &self.tree.sides_at(clock.time)?,
            coming: coming.as_deref(),
            may_coarsen,
            is_start,
        };
        let mut measure = |nodes: Vec<NodeId>| -> Result<HashMap<NodeId, f64>> {
            let found = self.hierarchy.roughness(&nodes, clock.time)?;
            Ok(nodes.into_iter().zip(found).collect())
        };
        let mut known = measure(marks.candidates())?;
        let doubted = known.iter().flat_map(|(&node, &roughness)| marks.doubted(node, roughness));
        let doubted: Vec<_> = doubted.filter(|child| !known.contains_key(child)).collect();
        if !doubted.is_empty() {
            known.extend(measure(doubted)?);
        }
        let tree = marks.tree(&|node| known.get(&node).copied().unwrap_or(0.0));
        let is_hasty = known.iter().any(|(&(level, block), &roughness)| {
            level > 1 && roughness > marks.tolerance && self.tree.node(level, block) == Node::Leaf
        });
        self.change_to(tree).map(|()| is_hasty)
    }

    pub(super) fn tolerance_at(&self, speeds: Speeds) -> f64 {
        // Below this, rounding would count as roughness.
        let least = 2.0 * sleep::tolerance(self.precision() == Precision::F32);
        (self.tolerance * speeds.briskness()).max(least)
    }

    /// If the memory does not suffice, all stays as it was.
    pub(super) fn change_to(&mut self, tree: Tree) -> Result<()> {
        if !tree.is_like(&self.tree) {
            let holding = Holding::whole(tree);
            self.hierarchy.reserve(&holding)?;
            self.hierarchy.regrid(&holding)?;
            self.set_tree(holding.tree);
        }
        Ok(())
    }
}
