//! Where the blocks of adaptive levels are. A shelf is a packed region: a column of slots for one
//! level. Each leaf has a slot, and so has each block above a leaf, which holds its restriction.

use std::collections::{BTreeMap, BTreeSet};

use wgpu::Buffer;

use crate::error::Result;
use crate::gpu::buffers::Allocator;
use crate::gpu::regions::{Frame, MAX_GROUPS};
use crate::gpu::sizes::Sizes;
use crate::gpu::transfer::Planes;
use crate::grid::Rect;
use crate::grid::levels::{LEVEL_HALO, NodeId, Tree};
use crate::grid::sleep::Permit;

/// A block's halo has a patch of each neighbour, and a move is a workgroup.
const MOST_MOVES_A_SLOT: usize = 8;

pub type ShelfId = usize;

pub struct Shelf {
    pub level: usize,
    /// The cells at the start of a step and those at its end, in turn.
    pub states: [Buffer; 2],
    pub flags: Buffer,
    /// The cells in a plane.
    pub area: usize,
    pub capacity: usize,
    free: BTreeSet<usize>,
}

#[derive(Clone, Copy)]
pub struct Slot {
    pub shelf: ShelfId,
    pub number: usize,
    pub frame: Frame,
    pub permit: Permit,
    /// Whether its flags have been written.
    pub has_flags: bool,
}

impl Slot {
    /// As a [move](crate::gpu::layout::Move) names it, for cells that are an image of its own.
    pub fn base(&self, offset: [i64; 2]) -> i32 {
        self.frame.index(offset.map(|n| -n)) as i32
    }
}

#[derive(Default)]
pub struct Shelves {
    pub all: BTreeMap<ShelfId, Shelf>,
    pub slots: BTreeMap<NodeId, Slot>,
}

/// The slots of a full shelf of a level.
pub fn capacity(tree: &Tree, level: usize, sizes: &Sizes) -> usize {
    let most = sizes.region_cells / sizes.slot().iter().product::<usize>();
    most.min(MAX_GROUPS / MOST_MOVES_A_SLOT).min(tree.problems[level].blocks.count()).max(1)
}

/// Some leaves, and all blocks above them.
pub fn with_parents(tree: &Tree, leaves: impl Iterator<Item = NodeId>) -> BTreeSet<NodeId> {
    let mut all = BTreeSet::new();
    for (mut level, mut block) in leaves {
        while all.insert((level, block)) && level + 1 < tree.levels() {
            (level, block) = (level + 1, tree.parent(level, block));
        }
    }
    all
}

impl Shelves {
    pub fn bytes(&self) -> u64 {
        self.all.values().map(|shelf| 2 * shelf.states[0].size() + shelf.flags.size()).sum()
    }

    pub fn planes(&self, shelf: ShelfId, state: usize) -> Planes<'_> {
        Planes { buffer: &self.all[&shelf].states[state], area: self.all[&shelf].area }
    }

    /// Gives a block a slot, unless it has one. `check` is asked before the shelves grow to so many bytes.
    pub fn place(
        &mut self,
        tree: &Tree,
        node @ (level, block): NodeId,
        allocator: &mut Allocator,
        check: impl Fn(u64) -> Result<()>,
    ) -> Result<()> {
        if self.slots.contains_key(&node) {
            return Ok(());
        }
        let sizes = allocator.sizes;
        let [width, height] = sizes.slot();
        let mut own = self.all.iter_mut().filter(|(_, shelf)| shelf.level == level);
        let (shelf, number) = match own.find_map(|(&id, shelf)| Some((id, shelf.free.pop_first()?)))
        {
            Some(found) => found,
            None => {
                let capacity = capacity(tree, level, sizes);
                let area = capacity * width * height;
                let state_bytes = area * sizes.cell_bytes();
                check(self.bytes() + 2 * state_bytes as u64)?;
                let flag_bytes =
                    usize::from(tree.problems[0].case.has_flags()) * area * size_of::<u32>();
                let states = [allocator.empty(state_bytes)?, allocator.empty(state_bytes)?];
                let (flags, free) = (allocator.empty(flag_bytes)?, (1..capacity).collect());
                let id = self.all.last_key_value().map_or(0, |(id, _)| id + 1);
                self.all.insert(id, Shelf { level, states, flags, area, capacity, free });
                (id, 0)
            }
        };
        let low = tree.tile(node).around(tree.cells(node), LEVEL_HALO).low;
        let stored = Rect::from_ranges(0..width, 0..height).shifted(low);
        let frame = Frame { stored, first: number * width * height };
        let permit = tree.problems[level].permit(block);
        self.slots.insert(node, Slot { shelf, number, frame, permit, has_flags: false });
        Ok(())
    }

    /// Frees the slots of all other blocks, and the shelves that are then empty.
    pub fn keep(&mut self, nodes: &BTreeSet<NodeId>) {
        for (_, slot) in self.slots.extract_if(.., |node, _| !nodes.contains(node)) {
            self.all.entry(slot.shelf).and_modify(|shelf| shelf.free.extend([slot.number]));
        }
        self.all.retain(|_, shelf| shelf.free.len() < shelf.capacity);
    }
}
