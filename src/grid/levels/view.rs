//! The solution on any level, whichever levels hold it.

use std::collections::BTreeSet;

use super::sheet::Sheet;
use super::transfer::{finer, prolong, restrict, stencil};
use super::tree::{Node, NodeId, Tree};
use crate::grid::{Model, Patch, Piece, Rect};

#[derive(Clone, Copy)]
pub struct View<'a> {
    pub tree: &'a Tree,
    /// Gives some cells of a leaf on a level.
    pub leaf: &'a (dyn Fn(usize, Patch) -> Sheet + Sync),
    /// Whether what passes to a finer level is [evened](Sheet::evened), and if so whether as f32. A
    /// block would otherwise inherit rounding from its neighbours, and never sleep.
    pub evens: Option<bool>,
}

impl View<'_> {
    /// Unless it evens, a cell comes out the same in any rectangle. Those past the ends are periodic images.
    pub fn sheet(&self, level: usize, rect: Rect) -> Sheet {
        let pieces: Vec<_> = self.tree.problems[level].blocks.pieces(rect).collect();
        let place = |piece: &Piece| piece.patch.cells.shifted(piece.offset);
        let held = |piece: &Piece| match self.tree.node(level, piece.patch.block) {
            Node::Absent => None,
            Node::Leaf => Some((self.leaf)(level, piece.patch).shifted(piece.offset)),
            Node::Refined => Some(self.restricted(level, place(piece))),
        };
        if let [only] = &pieces[..] {
            return held(only).unwrap_or_else(|| self.prolonged(level, rect));
        }
        let sheets: Vec<_> = pieces.iter().map(held).collect();
        // All at once, or the calls would multiply with each level.
        let absent = pieces.iter().zip(&sheets).filter(|(_, sheet)| sheet.is_none());
        let rest = Rect::hull(absent.map(|(piece, _)| place(piece)))
            .map(|hull| self.prolonged(level, hull));
        let parts = pieces
            .iter()
            .zip(&sheets)
            .filter_map(|(piece, sheet)| Some((place(piece), sheet.as_ref().or(rest.as_ref())?)));
        Sheet::joined(rect, &parts.collect::<Vec<_>>())
    }

    pub fn evened(&self, level: usize, rect: Rect) -> Sheet {
        self.evens.into_iter().fold(self.sheet(level, rect), Sheet::evened)
    }

    /// A patch of a level's halo that lies in a coarser leaf. The halo of that level must be filled, and
    /// `leaf` give its cells too, which saves making them again.
    pub fn coarser_halo(&self, level: usize, rect: Rect) -> Sheet {
        let models = self.models(level);
        let held = |patch| (self.leaf)(level + 1, patch);
        let whole = Sheet::gathered(&models[1].blocks, stencil(models[1], rect), held);
        prolong(models, &self.evens.into_iter().fold(whole, Sheet::evened), rect)
    }

    /// A level and the next coarser.
    fn models(&self, level: usize) -> [&Model; 2] {
        [&self.tree.problems[level], &self.tree.problems[level + 1]]
    }

    fn restricted(&self, level: usize, rect: Rect) -> Sheet {
        let models = self.models(level - 1);
        restrict(models, &self.sheet(level - 1, finer(models[1], rect)), rect)
    }

    fn prolonged(&self, level: usize, rect: Rect) -> Sheet {
        let models = self.models(level);
        prolong(models, &self.evened(level + 1, stencil(models[1], rect)), rect)
    }
}

/// Adds the leaves that [`View::sheet`] reads for a rectangle.
pub fn add_sources(tree: &Tree, level: usize, rect: Rect, sources: &mut BTreeSet<NodeId>) {
    let model = &tree.problems[level];
    let mut absent = vec![];
    for Piece { patch: Patch { block, cells }, offset } in model.blocks.pieces(rect) {
        match tree.node(level, block) {
            Node::Absent => absent.push(cells.shifted(offset)),
            Node::Leaf => sources.extend([(level, block)]),
            Node::Refined => add_sources(tree, level - 1, finer(model, cells), sources),
        }
    }
    if let Some(hull) = Rect::hull(absent) {
        add_sources(tree, level + 1, stencil(&tree.problems[level + 1], hull), sources);
    }
}
