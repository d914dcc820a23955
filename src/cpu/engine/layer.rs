//! The engine as one adaptive level.

use std::sync::PoisonError;

use super::{CpuEngine, lock};
use crate::backend::Engine;
use crate::cpu::seams::{Edge, Edges, SeamFluxes, add_gains, quieten};
use crate::cpu::stored::Stored;
use crate::grid::levels::{Seams, Sheet, Speeds};
use crate::grid::{BlockId, Index, Patch};
use crate::numerics::lanes::Lanes;

/// An engine for the leaves of one level.
pub trait Layer: Engine + Sync {
    /// Takes the leaves to step, in order, and forgets the cells of all others. Only what befalls
    /// the `own` ones among them is counted.
    fn arrange(&mut self, leaves: &[(BlockId, Seams)], own: &[BlockId]);

    fn sheet(&self, patch: Patch) -> Sheet;

    /// Sets the cells of a leaf, or a patch of the halo.
    fn put(&mut self, block: BlockId, sheet: &Sheet);

    fn speeds(&self, block: BlockId) -> Speeds;

    /// What the last attempt applied through a seam, in the frame of its faces.
    fn fluxes(&self, block: BlockId, side: [usize; 2]) -> Edge;

    /// Adds to the last attempt's averages along some sides. Returns the first cell that this leaves invalid.
    fn correct(&self, block: BlockId, gains: Edges) -> Option<Index>;

    /// The memory that its cells take.
    fn bytes(&self) -> u64;

    #[cfg(feature = "mpi")]
    fn work_of(&self, block: BlockId) -> f32;
}

impl<L: Lanes> Layer for CpuEngine<L> {
    fn arrange(&mut self, leaves: &[(BlockId, Seams)], own: &[BlockId]) {
        let mut kept = leaves.iter().peekable();
        for (block, result) in self.results.iter_mut().enumerate() {
            let result = result.get_mut().unwrap_or_else(PoisonError::into_inner);
            let leaf = kept.next_if(|leaf| leaf.0 == block);
            result.seams = leaf.and_then(|leaf| SeamFluxes::of(leaf.1));
            if leaf.is_none() {
                (self.field.0[block], result.cells) = (Stored::empty(), Stored::empty());
            }
        }
        let known = &self.groups[0];
        let permit = |block| match known.binary_search_by_key(&block, |known| known.0) {
            Ok(n) => known[n].1,
            Err(_) => self.problem.permit(block),
        };
        let stepped: Vec<_> = leaves.iter().map(|leaf| leaf.0).collect();
        let permitted = stepped.iter().map(|&block| (block, permit(block)));
        (self.groups[0], self.borrowed) =
            permitted.partition(|each| own.binary_search(&each.0).is_ok());
        if self.problem.by_walls(&stepped) != self.problem.by_walls(&self.share.own) {
            self.mesh = self.problem.mesh_for(stepped.iter().copied());
        }
        self.share.own = stepped;
    }

    fn sheet(&self, Patch { block, cells }: Patch) -> Sheet {
        self.field.block(block).sheet(cells)
    }

    fn put(&mut self, block: BlockId, sheet: &Sheet) {
        let sleeps = self.problem.case.scheme.sleeps;
        let stored = &mut self.field.0[block];
        stored.fill(sheet, sheet.alike.map(|alike| alike && sleeps));
        if sleeps {
            stored.compact();
        }
    }

    fn speeds(&self, block: BlockId) -> Speeds {
        Speeds::among(self.problem.case.gas, self.field.block(block).averages())
    }

    fn fluxes(&self, block: BlockId, [axis, end]: [usize; 2]) -> Edge {
        let result = lock(&self.results[block]);
        result.seams.as_ref().and_then(|seams| seams.0[axis][end]).unwrap_or_default()
    }

    fn correct(&self, block: BlockId, mut gains: Edges) -> Option<Index> {
        let mut result = lock(&self.results[block]);
        let old = self.field.block(block);
        quieten(if result.is_new { &result.cells } else { old }, &mut gains);
        gains.iter().flatten().flatten().next()?;
        if !std::mem::replace(&mut result.is_new, true) {
            result.cells.clone_from(old);
        }
        let invalid = add_gains(self.problem.case.gas, &mut result.cells, &gains);
        if self.problem.case.scheme.sleeps {
            result.cells.compact();
        }
        invalid
    }

    fn bytes(&self) -> u64 {
        let both = |&block: &BlockId| {
            self.field.block(block).capacity() + lock(&self.results[block]).cells.capacity()
        };
        self.share.own.iter().map(both).sum::<usize>() as u64
    }

    #[cfg(feature = "mpi")]
    fn work_of(&self, block: BlockId) -> f32 {
        lock(&self.results[block]).work
    }
}
