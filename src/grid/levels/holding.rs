//! The leaves that one process steps, and what it reads of the rest of the tree.

use std::collections::BTreeSet;

use super::transfer::stencil;
use super::tree::{Node, NodeId, Tree};
use crate::grid::blocks::hulls;
use crate::grid::{BlockId, Patch};

#[derive(Clone)]
pub struct Holding {
    pub tree: Tree,
    /// By level, in order: the leaves whose cells it keeps.
    pub own: Vec<Vec<BlockId>>,
    /// The same, with the finer leaves of other processes whose fluxes those take.
    pub stepped: Vec<Vec<BlockId>>,
    is_whole: bool,
}

impl Holding {
    pub fn whole(tree: Tree) -> Self {
        let own: Vec<_> = (0..tree.levels()).map(|level| tree.leaves(level)).collect();
        Self { tree, stepped: own.clone(), own, is_whole: true }
    }

    #[cfg(feature = "mpi")]
    pub fn of(tree: Tree, is_own: impl Fn(NodeId) -> bool) -> Self {
        let mut own = vec![vec![]; tree.levels()];
        let mut stepped = vec![BTreeSet::new(); tree.levels()];
        for leaf @ (level, block) in tree.all_leaves().filter(|&leaf| is_own(leaf)) {
            own[level].push(block);
            stepped[level].insert(block);
            for side in tree.finer_sides(leaf) {
                stepped[level - 1].extend(tree.facing(leaf, side).map(|piece| piece.patch.block));
            }
        }
        let stepped = stepped.into_iter().map(Vec::from_iter).collect();
        Self { tree, own, stepped, is_whole: false }
    }

    /// From the finest level.
    pub fn own_leaves(&self) -> impl Iterator<Item = NodeId> {
        let levels = self.own.iter().enumerate();
        levels.flat_map(|(level, blocks)| blocks.iter().map(move |&block| (level, block)))
    }

    pub fn owns(&self, (level, block): NodeId) -> bool {
        self.own[level].binary_search(&block).is_ok()
    }

    /// By level, what a step reads of the blocks that are not leaves. Each patch is that which the
    /// whole tree needs of its block, so that its bits are the same in every process.
    pub fn halos(&self) -> Vec<Vec<Patch>> {
        let tree = &self.tree;
        let mut halos = Vec::from_iter((0..tree.levels()).map(|level| {
            let leaves = tree.leaves(level).into_iter();
            let read = leaves.flat_map(|block| self.read_by((level, block)));
            hulls(read.filter(|patch| tree.node(level, patch.block) != Node::Leaf))
        }));
        if !self.is_whole {
            let read = self.read_blocks(&halos);
            for (level, halo) in halos.iter_mut().enumerate() {
                halo.retain(|patch| read.contains(&(level, patch.block)));
            }
        }
        halos
    }

    fn read_by(&self, node: NodeId) -> impl Iterator<Item = Patch> {
        self.tree.problems[node.0].blocks.pieces(self.tree.reach(node)).map(|piece| piece.patch)
    }

    /// Those within reach of the stepped leaves, and those that their halos are prolonged from.
    fn read_blocks(&self, halos: &[Vec<Patch>]) -> BTreeSet<NodeId> {
        let mut read = BTreeSet::new();
        for (level, halo) in halos.iter().enumerate() {
            let near = self.stepped[level].iter().flat_map(|&block| self.read_by((level, block)));
            read.extend(near.map(|patch| (level, patch.block)));
            for patch in
                halo.iter().filter(|each| self.tree.node(level, each.block) == Node::Absent)
            {
                if read.contains(&(level, patch.block)) {
                    let coarse = &self.tree.problems[level + 1];
                    let pieces = coarse.blocks.pieces(stencil(coarse, patch.cells));
                    read.extend(pieces.map(|piece| (level + 1, piece.patch.block)));
                }
            }
        }
        read
    }

    /// The leaves that a step reads, its own among them.
    #[cfg(feature = "mpi")]
    pub fn sources(&self) -> BTreeSet<NodeId> {
        let (tree, halos) = (&self.tree, self.halos());
        let mut sources = self.read_blocks(&halos);
        sources.retain(|&(level, block)| tree.node(level, block) == Node::Leaf);
        let by_walls = self.stepped[0].iter().flat_map(|&block| tree.problems[0].reach_of(block));
        let by_walls = by_walls.filter(|patch| tree.node(0, patch.block) == Node::Leaf);
        sources.extend(by_walls.map(|patch| (0, patch.block)));
        for (level, halo) in halos.iter().enumerate() {
            for patch in halo.iter().filter(|each| tree.node(level, each.block) == Node::Refined) {
                super::add_sources(tree, level, patch.cells, &mut sources);
            }
        }
        sources
    }
}
