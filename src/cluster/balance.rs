//! Which rank steps which block: runs along a Hilbert curve, each of about the same work.

use std::collections::{BTreeMap, BTreeSet};

use crate::grid::{BlockId, Blocks, Model, Patch, Rank, Share};

/// Blocks move only if that shortens the busiest rank's step by this share.
const WORTHWHILE: f64 = 0.03;

/// The blocks in the order of the curve, and the rank of each.
#[derive(Clone, PartialEq)]
pub struct Owners {
    curve: Vec<BlockId>,
    /// By block.
    ranks: Vec<usize>,
    count: usize,
}

impl Owners {
    /// Those of [`Share::first`].
    pub fn first(blocks: &Blocks, count: usize) -> Self {
        let run = |number| Rank { number, count }.part_of(blocks.count()).map(move |_| number);
        let mut curve: Vec<_> = (0..blocks.count()).collect();
        curve.sort_by_cached_key(|&block| curve_index(blocks, blocks.place(block)));
        Self { curve, ranks: (0..count).flat_map(run).collect(), count }
    }

    pub fn of(&self, block: BlockId) -> usize {
        self.ranks[block]
    }

    pub fn blocks_of(&self, rank: usize) -> Vec<BlockId> {
        (0..self.ranks.len()).filter(|&block| self.ranks[block] == rank).collect()
    }

    /// Better owners for the `work` of each block, if there are any.
    pub fn balanced(&self, work: &[f32]) -> Option<Self> {
        let mut better = self.clone();
        let along: Vec<_> = self.curve.iter().map(|&block| work[block]).collect();
        for (&block, rank) in self.curve.iter().zip(equal_runs(&along, self.count)) {
            better.ranks[block] = rank;
        }
        let is_on_curve = self.curve.is_sorted_by_key(|&block| self.ranks[block]);
        let gains = better.most_work(work) < (1.0 - WORTHWHILE) * self.most_work(work);
        (gains || !is_on_curve).then_some(better)
    }

    fn most_work(&self, work: &[f32]) -> f64 {
        let mut sums = vec![0.0; self.count];
        self.ranks.iter().zip(work).for_each(|(&rank, &work)| sums[rank] += f64::from(work));
        sums.into_iter().fold(0.0, f64::max)
    }

    /// By neighbouring rank, the patches of a share's own blocks that are in that rank's halo.
    pub fn edges(&self, model: &Model, share: &Share) -> BTreeMap<usize, Vec<Patch>> {
        // A block that one reads also reads that one, unless it is for the cut cells.
        let by_walls = model.collars().into_iter().flat_map(BTreeMap::keys).copied();
        let others: BTreeSet<_> =
            share.halo.iter().map(|patch| patch.block).chain(by_walls).collect();
        let mut readers = BTreeMap::<usize, Vec<BlockId>>::new();
        for block in others.into_iter().filter(|block| share.own.binary_search(block).is_err()) {
            readers.entry(self.of(block)).or_default().push(block);
        }
        let read_by = |(rank, blocks)| {
            let mut patches = Share::of(model, blocks).halo;
            patches.retain(|patch| share.own.binary_search(&patch.block).is_ok());
            (rank, patches)
        };
        readers.into_iter().map(read_by).filter(|(_, patches)| !patches.is_empty()).collect()
    }
}

/// For each of some pieces of work in turn, its rank among so many.
pub fn equal_runs(work: &[f32], count: usize) -> impl Iterator<Item = usize> {
    let each = work.iter().map(|&work| f64::from(work)).sum::<f64>() / count as f64;
    work.iter().map(|&work| f64::from(work)).scan(0.0, move |done, work| {
        let rank = (((*done + work / 2.0) / each) as usize).min(count - 1);
        *done += work;
        Some(rank)
    })
}

/// How far along Hilbert's curve a place among the blocks is. It fills a square whose side is a power of two.
pub fn curve_index(blocks: &Blocks, [mut x, mut y]: [usize; 2]) -> usize {
    let side = blocks.counts().into_iter().fold(1, usize::max).next_power_of_two();
    let mut index = 0;
    for half in (0..side.ilog2()).rev().map(|level| 1 << level) {
        let quadrant = [[0, 1], [3, 2]][x / half][y / half];
        index += quadrant * half * half;
        [x, y] = [x % half, y % half];
        // The first and the last quadrant hold the curve mirrored in a diagonal.
        [x, y] = match quadrant {
            0 => [y, x],
            3 => [half - 1 - y, half - 1 - x],
            _ => [x, y],
        };
    }
    index
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::problem;

    #[test]
    fn the_curve_steps_from_each_block_to_a_neighbour() {
        let blocks = &problem("riemann-3", &["domain.cells=256"]).blocks;
        for pair in Owners::first(blocks, 1).curve.windows(2) {
            let [a, b] = [pair[0], pair[1]].map(|block| blocks.place(block));
            assert_eq!(a[0].abs_diff(b[0]) + a[1].abs_diff(b[1]), 1);
        }
    }

    /// Each end of a run can miss by half a block.
    #[test]
    fn work_in_one_corner_is_shared_out_and_then_stays() {
        let blocks = &problem("riemann-3", &["domain.cells=[300, 200]"]).blocks;
        let is_awake = |block| blocks.place(block).iter().all(|&n| n < 7);
        let work: Vec<_> =
            (0..blocks.count()).map(|block| if is_awake(block) { 1.0 } else { 0.01 }).collect();
        let owners = Owners::first(blocks, 5).balanced(&work).unwrap();
        assert!(owners.most_work(&work) <= f64::from(work.iter().sum::<f32>()) / 5.0 + 1.0);
        assert!(owners.balanced(&work).is_none());
    }

    #[test]
    fn what_a_rank_sends_is_what_its_neighbour_expects() {
        let settings = ["domain.cells=[70, 33]", "scheme.name=rk4-weno5"];
        let problem = problem("vortex", &settings);
        let owners = Owners::first(&problem.blocks, 4);
        let shares: Vec<_> =
            (0..4).map(|rank| Share::of(&problem, owners.blocks_of(rank))).collect();
        for (sender, share) in shares.iter().enumerate() {
            let edges = owners.edges(&problem, share);
            for (receiver, other) in shares.iter().enumerate() {
                let expected = other.halo.iter().filter(|patch| owners.of(patch.block) == sender);
                assert!(expected.eq(edges.get(&receiver).into_iter().flatten()));
            }
        }
    }
}
