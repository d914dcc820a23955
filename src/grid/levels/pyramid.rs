//! The initial data on every level, a few rows of blocks at a time. They are sampled on the finest
//! grid, so that no detail goes unseen, but that grid is never held whole.

use std::collections::BTreeMap;

use rayon::ThreadPool;
use rayon::prelude::*;

use super::sheet::Sheet;
use super::transfer::{finer, restrict};
use super::tree::{NodeId, Tree};
use crate::error::Result;
use crate::grid::{BlockId, Patch, Rect};

pub struct Pyramid<'a> {
    tree: &'a Tree,
    pool: &'a ThreadPool,
    /// As for a [view](super::View::evens).
    evens: Option<bool>,
    /// By level and row of blocks: the latest three, and the first two, which the last may need.
    rows: Vec<BTreeMap<usize, Vec<Sheet>>>,
}

/// Is shown a level and a row of its blocks, when those around it are there too.
type Visit<'a> = dyn FnMut(&Pyramid, usize, &[BlockId]) -> Result<()> + 'a;

impl<'a> Pyramid<'a> {
    /// Shows `visit` each row of blocks of each level once.
    pub fn climb(
        tree: &'a Tree,
        pool: &'a ThreadPool,
        evens: Option<bool>,
        visit: &mut Visit,
    ) -> Result<()> {
        let mut pyramid = Self { tree, pool, evens, rows: vec![BTreeMap::new(); tree.levels()] };
        let finest = &tree.problems[0];
        finest.each_initial_strip(
            &Vec::from_iter(0..finest.blocks.count()),
            pool,
            |sampler| sampler.numbers(),
            |blocks, mut numbers| {
                for row in blocks.chunks(finest.blocks.counts()[0]) {
                    let sheet =
                        |&block| Sheet::taken(finest.blocks.cells(block), &mut numbers).compacted();
                    let sheets = row.iter().map(sheet);
                    pyramid.add(0, finest.blocks.place(row[0])[1], sheets.collect(), visit)?;
                }
                Ok(())
            },
        )
    }

    pub fn block(&self, (level, block): NodeId) -> &Sheet {
        let [column, row] = self.tree.problems[level].blocks.place(block);
        &self.rows[level][&row][column]
    }

    pub fn sheet(&self, level: usize, cells: Rect) -> Sheet {
        let part = |patch: Patch| self.block((level, patch.block)).part(patch.cells);
        Sheet::gathered(&self.tree.problems[level].blocks, cells, part)
    }

    fn add(
        &mut self,
        level: usize,
        row: usize,
        sheets: Vec<Sheet>,
        visit: &mut Visit,
    ) -> Result<()> {
        self.rows[level].insert(row, sheets);
        self.rows[level].retain(|&held, _| held < 2 || held + 2 >= row);
        let [columns, rows] = self.tree.problems[level].blocks.counts();
        let is_last = row + 1 == rows;
        let ready = [
            (row >= 2).then(|| row - 1),
            (is_last && row > 0).then_some(row),
            is_last.then_some(0),
        ];
        for row in ready.into_iter().flatten() {
            visit(self, level, &Vec::from_iter(row * columns..(row + 1) * columns))?;
        }
        if level + 1 < self.tree.levels() && (row % 2 == 1 || is_last) {
            self.add(level + 1, row / 2, self.restricted(level + 1, row / 2), visit)?;
        }
        Ok(())
    }

    fn restricted(&self, level: usize, row: usize) -> Vec<Sheet> {
        let [fine, coarse] = [level - 1, level].map(|level| &self.tree.problems[level]);
        let block = |column| {
            let cells = coarse.blocks.cells(coarse.blocks.at([column, row]));
            let sheet =
                restrict([fine, coarse], &self.sheet(level - 1, finer(coarse, cells)), cells);
            self.evens.into_iter().fold(sheet, Sheet::evened)
        };
        self.pool.install(|| (0..coarse.blocks.counts()[0]).into_par_iter().map(block).collect())
    }
}
