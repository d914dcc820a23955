//! The first tree and its cells. The initial data are sampled once for each.

use rayon::prelude::*;

use super::AdaptiveEngine;
use crate::backend::{Engine, Precision};
use crate::error::Result;
use crate::grid::Cell;
use crate::grid::levels::{Marks, Node, Pyramid, Speeds, Tree, roughness};

impl AdaptiveEngine {
    fn evens(&self) -> Option<bool> {
        self.tree.evens(self.precision() == Precision::F32)
    }

    /// The finest one, coarsened as far as the data allow.
    pub(super) fn first_tree(&self) -> Result<Tree> {
        let finest = self.tree.finest();
        if finest.levels() == 1 {
            return Ok(finest);
        }
        let sides = &finest.sides_at(0.0)?;
        let mut found: Vec<_> =
            finest.problems.iter().map(|problem| vec![0.0; problem.blocks.count()]).collect();
        let mut speeds = Speeds::NONE;
        let pool = &self.pool;
        Pyramid::climb(&finest, pool, self.evens(), &mut |pyramid, level, row| {
            let model = &finest.problems[level];
            let measure = |(found, &block): (&mut f64, _)| {
                let sheet = pyramid.sheet(level, finest.reach((level, block)));
                *found = roughness(model, &sides[level], block, &sheet);
                let cells = pyramid.block((level, block)).values();
                Speeds::among(model.case.gas, cells.iter().map(Cell::average))
            };
            let blocks = found[level][row[0]..].par_iter_mut().zip(row);
            let own = pool.install(|| blocks.map(measure).reduce(|| Speeds::NONE, Speeds::join));
            speeds = if level == 0 { speeds.join(own) } else { speeds };
            Ok(())
        })?;
        let (tolerance, pins) = (self.tolerance_at(speeds), &self.pins);
        // A look coarsens by one level at most.
        Ok((1..finest.levels()).fold(finest.clone(), |tree, _| {
            let marks = Marks {
                tree: &tree,
                tolerance,
                pins,
                sides,
                coming: None,
                may_coarsen: true,
                is_start: true,
            };
            marks.tree(&|(level, block)| found[level][block])
        }))
    }

    pub(super) fn put_initial_data(&mut self) -> Result<()> {
        let (evens, Self { tree, hierarchy, pool, .. }) = (self.evens(), self);
        Pyramid::climb(tree, pool, evens, &mut |pyramid, level, row| {
            let leaves = row.iter().filter(|&&block| tree.node(level, block) == Node::Leaf);
            let leaves: Vec<_> = leaves.map(|&block| (level, block)).collect();
            let sheets: Vec<_> = leaves.iter().map(|&leaf| pyramid.block(leaf).clone()).collect();
            hierarchy.put(&leaves, &sheets)
        })
    }
}
