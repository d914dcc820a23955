//! A coarse cell beside finer ones takes their flux in place of its own (Berger and Colella 1989).

use rayon::prelude::*;

use super::CpuHierarchy;
use crate::cpu::seams::{Edge, border_cell};
use crate::grid::levels::{Node, NodeId, Seams};
use crate::grid::{BlockId, Index, Model, Piece};
use crate::numerics::Quad;

impl CpuHierarchy {
    /// `ratio` is k/dx on the finest level. Returns the first invalid cell, as an outcome names it.
    pub(super) fn reflux(&self, ratio: f64) -> Option<[usize; 3]> {
        let correct = |&((level, block), seams): &(NodeId, Seams)| {
            let gains = [0, 1].map(|axis| {
                [0, 1].map(|end| {
                    let is_finer = seams[axis][end] == Node::Refined;
                    is_finer.then(|| self.gains(level, block, [axis, end], ratio))
                })
            });
            let [i, j] = self.layers[level].correct(block, gains)?.map(|n| (n as usize) << level);
            Some([self.holding.tree.problems[0].stages.len(), j, i])
        };
        self.pool.install(|| self.coarse_leaves.par_iter().filter_map(correct).min())
    }

    /// What the cells along one side gain by the change of flux.
    fn gains(&self, level: usize, block: BlockId, side: [usize; 2], ratio: f64) -> Edge {
        let [axis, end] = side;
        let tree = &self.holding.tree;
        let model = &tree.problems[level];
        let cells = model.blocks.cells(block);
        let reach = [1.0, -1.0][end] * [1.0, model.aspect()][axis] * ratio / (1 << level) as f64;
        let finer_fluxes = |Piece { patch, .. }| {
            let edge = self.layers[level - 1].fluxes(patch.block, [axis, 1 - end]);
            edge.into_iter().take(patch.cells.area())
        };
        let fine: Vec<Quad<f64>> =
            tree.facing((level, block), side).flat_map(finer_fluxes).collect();
        let mut edge = self.layers[level].fluxes(block, side);
        for (place, (own, pair)) in edge.iter_mut().zip(fine.chunks(2)).enumerate() {
            let cell = border_cell(cells, side, place);
            let [low, high] = face_areas([&tree.problems[level - 1], model], cell, side);
            let gain = ((pair[0] - *own) * low + (pair[pair.len() - 1] - *own) * high) * reach;
            *own = if axis == 0 { gain } else { gain.swapped() };
        }
        edge
    }
}

/// The areas of the two halves of a coarse cell's face, over its mean area.
fn face_areas(models: [&Model; 2], cell: Index, [axis, end]: [usize; 2]) -> [f64; 2] {
    match models.map(|model| model.geometry.as_ref()) {
        [_, Some(coarse)] if coarse.axis == axis => [0.5 * coarse.numbers(cell)[end]; 2],
        [Some(fine), Some(coarse)] => [0, 1].map(|half| {
            0.5 * fine.cell(cell.map(|n| 2 * n + half)).volume / coarse.cell(cell).volume
        }),
        _ => [0.5; 2],
    }
}
