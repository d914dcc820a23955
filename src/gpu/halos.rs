//! Where the cells around a region's blocks, and those beside sharp walls, come from, once a step.

use std::collections::{BTreeMap, BTreeSet};

use super::regions::{Region, holder};
use crate::grid::cut::Mesh;
use crate::grid::{BlockId, Index, Problem, Rect, Share, Tile};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    /// A region, which for a periodic image may be the same one.
    Region(usize),
    /// The share's halo, patch after patch.
    Inbox,
}

/// By source, each cell's place there and where it goes.
pub type Imports = BTreeMap<Source, BTreeSet<[u32; 2]>>;

pub fn inbox_cells(share: &Share) -> usize {
    share.halo.iter().map(|patch| patch.cells.area()).sum()
}

/// Finds the cells that a share holds.
pub struct Locator<'a> {
    regions: &'a [Region],
    /// By block: where its patch starts, and its cells.
    inbox: BTreeMap<BlockId, (usize, Rect)>,
}

impl<'a> Locator<'a> {
    pub fn new(share: &Share, regions: &'a [Region]) -> Self {
        let mut inbox = BTreeMap::new();
        let mut first = 0;
        for patch in &share.halo {
            inbox.insert(patch.block, (first, patch.cells));
            first += patch.cells.area();
        }
        Self { regions, inbox }
    }

    fn source(&self, block: BlockId) -> Source {
        holder(self.regions, block).map_or(Source::Inbox, Source::Region)
    }

    fn place(&self, source: Source, block: BlockId, cell: Index) -> u32 {
        match source {
            Source::Region(n) => self.regions[n].frame().index(cell),
            Source::Inbox => (self.inbox[&block].0 + self.inbox[&block].1.number(cell)) as u32,
        }
    }

    /// For the members of a mesh.
    pub fn members(&self, problem: &Problem, mesh: &Mesh) -> Imports {
        let mut imports = Imports::new();
        for (member, n) in mesh.members.iter().zip(0..) {
            let block = problem.blocks.holding(member.cell);
            let source = self.source(block);
            imports.entry(source).or_default().insert([self.place(source, block, member.cell), n]);
        }
        imports
    }

    /// For the halo of a region.
    pub fn halo(&self, problem: &Problem, region: &Region) -> Imports {
        let mut imports = Imports::new();
        let reaches = region.blocks.iter().map(|&(block, _)| {
            Tile::new(&problem.case, problem.blocks.cells(block)).reach(problem.halo)
        });
        for piece in reaches.flat_map(|reach| problem.blocks.pieces(reach)) {
            let patch = piece.patch;
            if piece.offset == [0; 2] && region.holds(patch.block) {
                continue;
            }
            let source = self.source(patch.block);
            let cells = patch.cells.cells().zip(patch.cells.shifted(piece.offset).cells());
            let pair = |(cell, image)| {
                [self.place(source, patch.block, cell), region.frame().index(image)]
            };
            imports.entry(source).or_default().extend(cells.map(pair));
        }
        imports
    }
}
