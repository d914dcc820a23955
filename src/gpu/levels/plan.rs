//! What the device is told of one tree: each shelf's tiles and ghosts, and the moves between them.

use std::borrow::Cow;
use std::collections::BTreeMap;

use bytemuck::Zeroable;
use wgpu::Buffer;

use super::GpuHierarchy;
use super::moves::{Round, flux_round, halo_rounds};
use super::shelves::{ShelfId, Slot};
use crate::error::Result;
use crate::gpu::buffers::{Allocator, RegionBuffers};
use crate::gpu::cut;
use crate::gpu::ghosts::Ghosts;
use crate::gpu::kernels::{Binding, Bound, Groups, Kernel};
use crate::gpu::layout::{
    self, EXPONENT_BITS, FINER_SHIFT, IS_BORROWED, SEAM_SHIFT, corners, permit_bits,
};
use crate::gpu::regions::Frame;
use crate::gpu::stepper::{Attempt, Outline, Setting, Stepper};
use crate::gpu::transfer::Planes;
use crate::grid::levels::{Node, NodeId};
use crate::grid::{Moment, Sides, Tile};
use crate::numerics::lanes::Float;

pub struct Plan {
    /// The blocks that had slots, in order.
    pub nodes: Vec<NodeId>,
    pub halos: Vec<Sent>,
    fluxes: Vec<Sent>,
    shelves: Vec<Stepped>,
    /// From each of the two states.
    pub attempts: [Attempt; 2],
}

/// The moves of a round between two shelves, on the device.
pub struct Sent {
    kernel: Kernel,
    shelves: [ShelfId; 2],
    moves: Buffer,
    count: usize,
}

/// A shelf that has leaves to step.
struct Stepped {
    id: ShelfId,
    described: layout::Region,
    buffers: RegionBuffers,
    /// Those of its leaves that have ghosts.
    by_sides: Vec<(Tile, Frame)>,
    may_sleep: bool,
    has_finer_neighbours: bool,
    leaves: usize,
}

pub fn send(
    allocator: &mut Allocator,
    rounds: impl IntoIterator<Item = Round>,
) -> Result<Vec<Sent>> {
    let mut sent = vec![];
    for Round { kernel, moves } in rounds {
        for (shelves, moves) in moves {
            sent.push(Sent {
                kernel,
                shelves,
                moves: allocator.holding(&moves)?,
                count: moves.len(),
            });
        }
    }
    Ok(sent)
}

impl<T: Float> GpuHierarchy<T> {
    pub(super) fn make_plan(&self, allocator: &mut Allocator) -> Result<Plan> {
        let (holding, shelves) = (&self.holding, &self.shelves);
        let mut by_shelf = BTreeMap::<ShelfId, Vec<(NodeId, &Slot)>>::new();
        for (level, blocks) in holding.stepped.iter().enumerate() {
            for (leaf, slot) in
                blocks.iter().map(|&block| ((level, block), &shelves.slots[&(level, block)]))
            {
                by_shelf.entry(slot.shelf).or_default().push((leaf, slot));
            }
        }
        let stepped = by_shelf.into_iter().map(|(id, leaves)| self.stepped(allocator, id, &leaves));
        let mut plan = Plan {
            shelves: stepped.collect::<Result<_>>()?,
            halos: send(allocator, halo_rounds(&holding.tree, shelves))?,
            fluxes: send(allocator, [flux_round(holding, shelves)])?,
            nodes: shelves.slots.keys().copied().collect(),
            attempts: Default::default(),
        };
        plan.attempts = [self.schedule(&plan, 0)?, self.schedule(&plan, 1)?];
        Ok(plan)
    }

    fn tile(&self, leaf @ (level, block): NodeId, slot: &Slot) -> layout::Tile {
        let tree = &self.holding.tree;
        let low = slot.frame.stored.low;
        let origin = [low[0], low[1] - (slot.number * self.sizes.slot()[1]) as i64];
        let seams = tree.seams(level, block);
        let sides = |is_set: fn(Node) -> bool| -> u32 {
            (0..)
                .zip(seams.as_flattened())
                .map(|(side, &node)| u32::from(is_set(node)) << side)
                .sum()
        };
        let role = match self.holding.owns(leaf) {
            true => sides(|node| node == Node::Refined) << FINER_SHIFT,
            false => IS_BORROWED,
        };
        let [cells, real] = [tree.cells(leaf), tree.reach(leaf)]
            .map(|rect| corners(rect.shifted(origin.map(|n| -n))));
        layout::Tile {
            cells,
            real,
            origin: origin.map(|n| n as i32),
            permit: permit_bits(slot.permit)
                | role
                | sides(|node| node != Node::Leaf) << SEAM_SHIFT,
            ..Zeroable::zeroed()
        }
    }

    fn stepped(
        &self,
        allocator: &mut Allocator,
        id: ShelfId,
        leaves: &[(NodeId, &Slot)],
    ) -> Result<Stepped> {
        let (tree, shelf, sizes) = (&self.holding.tree, &self.shelves.all[&id], &self.sizes);
        let problem = &tree.problems[shelf.level];
        let count = leaves.iter().map(|(_, slot)| slot.number + 1).max().unwrap_or(0);
        let mut tiles = vec![layout::Tile::zeroed(); count];
        leaves.iter().for_each(|&(leaf, slot)| tiles[slot.number] = self.tile(leaf, slot));

        let has_ghosts =
            |tile: Tile| tile.reach(problem.halo) != tile.around(tile.cells, problem.halo);
        let outer = || leaves.iter().filter(|&&(leaf, _)| has_ghosts(tree.tile(leaf)));
        let by_sides: Vec<_> = outer().map(|&(leaf, slot)| (tree.tile(leaf), slot.frame)).collect();
        let has_lines =
            sizes.dimensions == 2 && leaves.iter().any(|(_, slot)| slot.permit.plane != [false; 2]);
        let lined = outer()
            .filter(|_| has_lines)
            .map(|&(leaf, slot)| (tree.cells(leaf), slot.permit, slot.number));
        let line_area = usize::from(has_lines) * 2 * count * sizes.line_length();
        let line_flags =
            usize::from(tree.problems[0].case.has_flags()) * line_area * size_of::<u32>();
        let line_flags = allocator.empty(line_flags)?;
        let sides = vec![problem.sides_at(Moment::exactly(0.0))?; problem.stages.len()];
        let of_lines = Ghosts::<T>::of_lines(problem, &Vec::from_iter(lined), &sides[0], sizes);
        Ok(Stepped {
            id,
            described: layout::Region {
                tile_counts: [1, count as u32],
                line_area: line_area as u32,
                ..self.described(id)
            },
            buffers: RegionBuffers {
                states: shelf.states.clone(),
                tiles: allocator.holding(&tiles)?,
                of_cells: allocator.surroundings(
                    shelf.flags.clone(),
                    Ghosts::<T>::of_tiles(problem, &by_sides, &sides),
                )?,
                of_lines: allocator.surroundings(line_flags, of_lines)?,
            },
            by_sides,
            may_sleep: leaves.iter().any(|(_, slot)| slot.permit.allows_sleep()),
            has_finer_neighbours: tiles.iter().any(|tile| tile.permit >> FINER_SHIFT != 0),
            leaves: leaves.len(),
        })
    }

    fn described(&self, id: ShelfId) -> layout::Region {
        let shelf = &self.shelves.all[&id];
        layout::Region {
            width: self.sizes.slot()[0] as u32,
            area: shelf.area as u32,
            grid_width: self.holding.tree.problems[0].case.domain.cells[0] as u32,
            exponent_bits: EXPONENT_BITS,
            level: shelf.level as u32,
            ..Zeroable::zeroed()
        }
    }

    /// Within one state. `more` has buffers that hide those of the shelves.
    pub(super) fn push_moves(
        &self,
        stepper: &mut Stepper,
        sent: &[Sent],
        state: usize,
        more: &[(Binding, &Buffer)],
    ) -> Result<()> {
        sent.iter().try_for_each(|&Sent { kernel, shelves, ref moves, count }| {
            let [source, goal] = shelves.map(|id| &self.shelves.all[&id]);
            let is_within = shelves[0] == shelves[1] && more.is_empty();
            let bound = Bound::default().with([
                (Binding::Control, &self.scratch.control),
                // A buffer that is written cannot be bound twice, so any other stands in.
                (Binding::Input, &source.states[state ^ usize::from(is_within)]),
                (Binding::Output, &goal.states[state]),
                (Binding::Geometry, &self.levels[source.level.max(goal.level)].widths),
                (Binding::Ghosts, &self.levels[0].shapes.cut.borders),
                (Binding::Moves, moves),
            ]);
            let bound = more.iter().fold(bound, |bound, &each| bound.with([each]));
            let (source_area, is_within) = (source.area as u32, is_within.into());
            let region = layout::Region { source_area, is_within, ..self.described(shelves[1]) };
            stepper.push(kernel, &Setting { bound, region }, Groups::Fixed([count as u32, 1]))
        })
    }

    fn schedule(&self, plan: &Plan, current: usize) -> Result<Attempt> {
        let mut stepper = self.stepper();
        self.push_moves(&mut stepper, &plan.halos, current, &[])?;
        self.step_volumes(&mut stepper, current)?;
        let leaves: usize = plan.shelves.iter().map(|each| each.leaves).sum();
        for each @ Stepped { described, buffers, may_sleep, .. } in &plan.shelves {
            let shapes = &self.levels[described.level as usize].shapes;
            let weight = each.leaves as f64 / leaves as f64;
            stepper.step(
                &Outline { described: *described, buffers, shapes, may_sleep: *may_sleep, weight },
                current,
            )?;
        }
        self.push_moves(&mut stepper, &plan.fluxes, 1 - current, &[])?;
        for Stepped { described, buffers, .. } in
            plan.shelves.iter().filter(|each| each.has_finer_neighbours)
        {
            let bound = Bound::default().with([
                (Binding::Control, &self.scratch.control),
                (Binding::Tiles, &buffers.tiles),
                (Binding::Start, &buffers.states[current]),
                (Binding::Output, &buffers.states[1 - current]),
                (Binding::Geometry, &self.levels[described.level as usize].widths),
            ]);
            let groups = Groups::Fixed([described.tile_counts[1], 1]);
            stepper.push(Kernel::CorrectSeams, &Setting { bound, region: *described }, groups)?;
        }
        Ok(stepper.attempt(0))
    }

    /// Sharp walls are on the finest level.
    fn step_volumes(&self, stepper: &mut Stepper, current: usize) -> Result<()> {
        let (mesh, shapes) = (&self.mesh, &self.levels[0].shapes);
        if mesh.members.is_empty() {
            return Ok(());
        }
        let mut pairs = BTreeMap::<ShelfId, Vec<[u32; 2]>>::new();
        for (member, n) in mesh.members.iter().zip(0..) {
            let slot = &self.shelves.slots
                [&(0, self.holding.tree.problems[0].blocks.holding(member.cell))];
            pairs.entry(slot.shelf).or_default().push([slot.frame.index(member.cell), n]);
        }
        let cells = Planes { buffer: &shapes.cut.cells, area: mesh.members.len() };
        for (shelf, pairs) in pairs {
            stepper.copy([self.shelves.planes(shelf, current), cells], &pairs)?;
        }
        stepper.step_volumes(mesh, shapes)
    }

    /// Those of each stage of one level, for the next submission.
    pub(super) fn write_sides(&self, plan: &Plan, level: usize, sides: &[Cow<Sides>]) {
        let (problem, queue) = (&self.holding.tree.problems[level], &self.device.queue);
        if level == 0 {
            let borders = cut::borders::<T>(problem, &self.mesh, sides);
            queue.write_buffer(
                &self.levels[0].shapes.cut.borders,
                0,
                bytemuck::cast_slice(&borders),
            );
        }
        for each in plan.shelves.iter().filter(|each| self.shelves.all[&each.id].level == level) {
            let list = Ghosts::<T>::of_tiles(problem, &each.by_sides, sides).list;
            queue.write_buffer(&each.buffers.of_cells.ghosts, 0, bytemuck::cast_slice(&list));
        }
    }
}
