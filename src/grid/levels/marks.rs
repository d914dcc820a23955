//! Which blocks are to be refined, by the flow and by the sides.

use std::borrow::Cow;

use super::pins::Pin;
use super::roughness::borders;
use super::tree::{Node, NodeId, Tree};
use crate::case::boundary::Kind;
use crate::grid::{Model, Sides, Spot};
use crate::numerics::transfer::{scaled_size, variable_scales};

/// A refined block stays so down to this share of the tolerance, or it would flicker.
const HYSTERESIS: f64 = 0.5;

/// One look at the flow.
#[derive(Clone, Copy)]
pub struct Marks<'a> {
    pub tree: &'a Tree,
    pub tolerance: f64,
    /// By level and block.
    pub pins: &'a [Vec<Pin>],
    /// Those of each level now.
    pub sides: &'a [Cow<'a, Sides>],
    /// The finest level's as they will be by the next look, if they change.
    pub coming: Option<&'a Sides>,
    pub may_coarsen: bool,
    /// Whether the problem starts here, or has just been changed.
    pub is_start: bool,
}

impl Marks<'_> {
    /// The blocks whose roughness decides: leaves that could be split, and parents that could be leaves.
    pub fn candidates(&self) -> Vec<NodeId> {
        let tree = self.tree;
        let of_level = |level: usize| {
            let mut blocks =
                if self.may_coarsen { tree.blocks(level, Node::Refined) } else { vec![] };
            blocks.retain(|&block| self.has_only_leaves((level, block)));
            blocks.extend(tree.leaves(level));
            blocks.into_iter().map(move |block| (level, block))
        };
        let all = (1..tree.levels()).flat_map(of_level);
        all.filter(|&(level, block)| self.pins[level][block] == Pin::Free).collect()
    }

    /// The children of a candidate that is smooth enough to lose them. Its cells may average their
    /// detail away, so their roughness decides too.
    pub fn doubted(&self, (level, block): NodeId, roughness: f64) -> Vec<NodeId> {
        let is_smooth = roughness <= HYSTERESIS * self.tolerance;
        match is_smooth && self.tree.node(level, block) == Node::Refined {
            true => self.tree.children(level, block).map(|child| (level - 1, child)).collect(),
            false => vec![],
        }
    }

    /// The tree that the flow needs. `roughness` is 0 for a block that was not measured.
    pub fn tree(&self, roughness: &dyn Fn(NodeId) -> f64) -> Tree {
        self.tree.grown(|level, mut blocks| {
            blocks.retain(|&block| self.wants((level, block), roughness));
            blocks
        })
    }

    fn has_only_leaves(&self, (level, block): NodeId) -> bool {
        self.tree.children(level, block).all(|child| self.tree.node(level - 1, child) == Node::Leaf)
    }

    fn wants(&self, node @ (level, block): NodeId, roughness: &dyn Fn(NodeId) -> f64) -> bool {
        let is_marked =
            |node, tolerance| roughness(node) > tolerance || self.side_is_sharp(node, tolerance);
        match self.pins[level][block] {
            Pin::Free if self.tree.node(level, block) == Node::Refined => {
                let mut children = self.tree.children(level, block);
                !self.may_coarsen
                    || !self.has_only_leaves(node)
                    || is_marked(node, HYSTERESIS * self.tolerance)
                    || children.any(|child| is_marked((level - 1, child), self.tolerance))
            }
            Pin::Free => is_marked(node, self.tolerance),
            pin => pin == Pin::Refined,
        }
    }

    /// Whether a side near a block has detail that its level misses, now or soon.
    fn side_is_sharp(&self, (level, block): NodeId, tolerance: f64) -> bool {
        let model = &self.tree.problems[level];
        let width = if model.case.domain.dimensions == 2 { 1 << level } else { 1 };
        // Gas that a source drives against a side makes a sharp wave there, which no cell shows yet.
        let is_driven = self.is_start && model.physics(0).has_sources();
        borders(model, block).any(|(_, [axis, end], position)| {
            let spot = &self.sides[level].spots(axis, end)[position];
            let mut finest =
                [Some(&*self.sides[0]), self.coming].into_iter().flatten().flat_map(|sides| {
                    &sides.spots(axis, end)[position * width..(position + 1) * width]
                });
            // A boundary layer starts thinner than any cell.
            is_driven
                || spot.kind == Kind::NoSlip
                || finest.any(|fine| differ(model, spot, fine, tolerance))
        })
    }
}

fn differ(model: &Model, a: &Spot, b: &Spot, tolerance: f64) -> bool {
    let gas = model.case.gas;
    let states = a.states[0].zip(b.states[0]).map(|(a, b)| [a, b].map(|w| gas.conserved(w)));
    a.kind != b.kind
        || states.is_some_and(|[a, b]| scaled_size(a - b, variable_scales(gas, a)) > tolerance)
}
