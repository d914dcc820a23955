//! Which blocks of which level hold the cells. Neighbours, diagonal ones too, differ by one level at most.

use std::borrow::Cow;
use std::iter::repeat_n;
use std::ops::Range;
use std::sync::Arc;

use super::transfer::finer;
use crate::error::Result;
use crate::grid::{BlockId, Index, Moment, Piece, Problem, Rect, Sides, Tile};

/// How deep a halo is on every level. A look at a block's roughness reads as far.
pub const LEVEL_HALO: i64 = 4;
/// Each as its axis and its end.
pub const SIDES: [[usize; 2]; 4] = [[0, 0], [0, 1], [1, 0], [1, 1]];

/// A level, and one of its blocks.
pub type NodeId = (usize, BlockId);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node {
    /// A coarser block holds its cells.
    Absent,
    Leaf,
    /// Finer blocks do.
    Refined,
}

/// By axis and end, what lies across each side of a leaf. Any node but a leaf makes a seam.
pub type Seams = [[Node; 2]; 2];

#[derive(Clone)]
pub struct Tree {
    /// By level.
    pub problems: Arc<[Arc<Problem>]>,
    /// By level and block.
    nodes: Vec<Vec<Node>>,
}

impl Tree {
    /// With every block of the finest level.
    pub fn new(finest: Arc<Problem>) -> Result<Self> {
        let mut problems = vec![finest.clone()];
        for level in 1..finest.case.adapt.as_ref().map_or(1, |adapt| adapt.levels) {
            problems.push(Arc::new(problems[level - 1].coarser()?));
        }
        Ok(Self { problems: problems.into(), nodes: vec![] }.finest())
    }

    pub fn finest(&self) -> Self {
        self.filled(|level| if level == 0 { Node::Leaf } else { Node::Refined })
    }

    fn filled(&self, node: impl Fn(usize) -> Node) -> Self {
        let nodes =
            self.problems.iter().map(|problem| vec![node(problem.level); problem.blocks.count()]);
        Self { problems: self.problems.clone(), nodes: nodes.collect() }
    }

    /// The tree that refines the blocks which `choose` picks from those of each level, coarsest first,
    /// and as few others as keep neighbours within one level.
    pub fn grown(&self, mut choose: impl FnMut(usize, Vec<BlockId>) -> Vec<BlockId>) -> Self {
        let top = self.levels() - 1;
        let mut tree = self.filled(|level| if level == top { Node::Leaf } else { Node::Absent });
        let mut offered = tree.leaves(top);
        for level in (1..=top).rev() {
            let chosen = choose(level, offered);
            chosen.iter().for_each(|&block| tree.refine(level, block));
            offered = chosen.iter().flat_map(|&block| self.children(level, block)).collect();
        }
        tree
    }

    fn refine(&mut self, level: usize, block: BlockId) {
        if self.node(level, block) == Node::Refined {
            return;
        }
        let problem = self.problems[level].clone();
        let around = self.tile((level, block)).reach(1);
        for neighbour in problem.blocks.pieces(around).map(|piece| piece.patch.block) {
            if self.node(level, neighbour) == Node::Absent {
                self.refine(level + 1, self.parent(level, neighbour));
            }
        }
        self.nodes[level][block] = Node::Refined;
        for child in self.children(level, block).collect::<Vec<_>>() {
            self.nodes[level - 1][child] = Node::Leaf;
        }
    }

    /// For each block that could be refined, 1 if it is: from the coarsest level, with the children of a
    /// level in the order of their parents.
    pub fn listing(&self) -> Vec<u8> {
        let mut listing = vec![];
        self.grown(|level, mut blocks| {
            let is_refined = |&block: &BlockId| self.node(level, block) == Node::Refined;
            listing.extend(blocks.iter().map(|block| u8::from(is_refined(block))));
            blocks.retain(is_refined);
            blocks
        });
        listing
    }

    /// The tree of a listing, if that is one.
    pub fn listed(&self, listing: &[u8]) -> Self {
        let mut marks = listing.iter();
        self.grown(|_, mut blocks| {
            blocks.retain(|_| marks.next() == Some(&1));
            blocks
        })
    }

    pub fn levels(&self) -> usize {
        self.problems.len()
    }

    pub fn node(&self, level: usize, block: BlockId) -> Node {
        self.nodes[level][block]
    }

    /// By level.
    pub fn sides_at(&self, time: f64) -> Result<Vec<Cow<'_, Sides>>> {
        self.problems.iter().map(|problem| problem.sides_at(Moment::exactly(time))).collect()
    }

    pub fn is_like(&self, other: &Self) -> bool {
        self.nodes == other.nodes
    }

    pub fn cells(&self, (level, block): NodeId) -> Rect {
        self.problems[level].blocks.cells(block)
    }

    pub fn tile(&self, node: NodeId) -> Tile {
        Tile::new(&self.problems[node.0].case, self.cells(node))
    }

    /// A block with the real cells of its halo.
    pub fn reach(&self, node: NodeId) -> Rect {
        self.tile(node).reach(LEVEL_HALO)
    }

    /// The blocks of a level that are of some kind, in order.
    pub fn blocks(&self, level: usize, kind: Node) -> Vec<BlockId> {
        (0..self.nodes[level].len()).filter(|&block| self.node(level, block) == kind).collect()
    }

    /// In order.
    pub fn leaves(&self, level: usize) -> Vec<BlockId> {
        self.blocks(level, Node::Leaf)
    }

    /// Each with its level, from the finest.
    pub fn all_leaves(&self) -> impl Iterator<Item = NodeId> + '_ {
        (0..self.levels())
            .flat_map(|level| self.leaves(level).into_iter().map(move |block| (level, block)))
    }

    /// How many cells the leaves have.
    pub fn cell_count(&self) -> usize {
        self.all_leaves().map(|leaf| self.cells(leaf).area()).sum()
    }

    /// What a [view](super::View::evens) of it needs to know.
    pub fn evens(&self, is_single: bool) -> Option<bool> {
        self.problems[0].case.scheme.sleeps.then_some(is_single)
    }

    pub fn parent(&self, level: usize, block: BlockId) -> BlockId {
        self.problems[level + 1].blocks.at(self.problems[level].blocks.place(block).map(|n| n / 2))
    }

    pub fn children(&self, level: usize, block: BlockId) -> impl Iterator<Item = BlockId> + '_ {
        let problem = &self.problems[level];
        let cells = finer(problem, problem.blocks.cells(block));
        self.problems[level - 1].blocks.pieces(cells).map(|piece| piece.patch.block)
    }

    /// For each cell of some rows of the finest grid, the level of the leaf that holds it.
    pub fn levels_of_rows(&self, rows: Range<usize>) -> Vec<u8> {
        let blocks = &self.problems[0].blocks;
        let patches = rows.flat_map(|j| blocks.patches_of_rows(j..j + 1));
        patches
            .flat_map(|patch| repeat_n(self.covering((0, patch.block)).0 as u8, patch.cells.area()))
            .collect()
    }

    /// A block, or if it is absent the leaf that holds its cells.
    pub fn covering(&self, (mut level, mut block): NodeId) -> NodeId {
        while self.node(level, block) == Node::Absent {
            (level, block) = (level + 1, self.parent(level, block));
        }
        (level, block)
    }

    pub fn seams(&self, level: usize, block: BlockId) -> Seams {
        let cells = self.cells((level, block));
        [0, 1].map(|axis| {
            [cells.low[axis] - 1, cells.high[axis]].map(|place| {
                let mut cell = cells.low;
                cell[axis] = place;
                self.locate(level, cell).map_or(Node::Leaf, |other| self.node(level, other))
            })
        })
    }

    /// The sides of a leaf that have finer leaves beside them.
    pub fn finer_sides(&self, (level, block): NodeId) -> impl Iterator<Item = [usize; 2]> {
        let seams = self.seams(level, block);
        SIDES.into_iter().filter(move |&[axis, end]| seams[axis][end] == Node::Refined)
    }

    /// The cells of the next finer level that touch one side of a block from outside, in order along it.
    pub fn facing(&self, node: NodeId, [axis, end]: [usize; 2]) -> impl Iterator<Item = Piece> {
        let mut row = finer(&self.problems[node.0], self.cells(node));
        row.low[axis] = [row.low[axis] - 1, row.high[axis]][end];
        row.high[axis] = row.low[axis] + 1;
        self.problems[node.0 - 1].blocks.pieces(row)
    }

    /// The block of a cell or of its periodic image, unless it lies beyond a side.
    fn locate(&self, level: usize, cell: Index) -> Option<BlockId> {
        let problem = &self.problems[level];
        let image = [0, 1].map(|axis| problem.inside(axis, cell[axis]) as i64);
        let is_real = |axis: usize| {
            image[axis] == cell[axis]
                || (axis < problem.case.domain.dimensions
                    && problem.case.boundary.is_periodic(axis))
        };
        (is_real(0) && is_real(1)).then(|| problem.blocks.holding(image))
    }
}
