//! Adaptive levels on the GPU. The device fills halos, corrects seams, measures roughness and makes new
//! blocks; no cell comes to the host for that. One module and one attempt serve all levels.

mod looks;
mod moves;
mod plan;
mod shelves;

use std::collections::BTreeSet;
use std::marker::PhantomData;
use std::time::Instant;

use wgpu::Buffer;

use super::buffers::{Allocator, Scratch, Shapes, cell_flags};
use super::cut;
use super::device::Device;
use super::kernels::{Kernel, Kernels, submit};
use super::layout::Control;
use super::pace::Pace;
use super::sizes::Sizes;
use super::stepper::Stepper;
use super::transfer::{Copier, Stowed};
use crate::backend::{Hierarchy, Outcome, Precision, Room, Step};
use crate::error::{Error, Result};
use crate::grid::cut::Mesh;
use crate::grid::levels::{Holding, Node, NodeId, Sheet, Speeds, Tree};
use crate::grid::{BlockId, Cell};
use crate::numerics::lanes::Float;
use moves::{Round, birth_rounds, plain};
use plan::{Plan, Sent, send};
use shelves::{Shelves, capacity, with_parents};

pub struct GpuHierarchy<T> {
    device: Device,
    kernels: Kernels,
    sizes: Sizes,
    scratch: Scratch,
    /// What the scratch takes.
    fixed_bytes: u64,
    room: Option<Room>,
    levels: Vec<Level>,
    holding: Holding,
    shelves: Shelves,
    /// The volumes beside sharp walls, and the blocks that they are for.
    mesh: Mesh,
    by_walls: Vec<BlockId>,
    /// Made when it is first needed after a change of the slots.
    plan: Option<Plan>,
    are_halos_filled: bool,
    pace: Pace,
    /// These two pass from step to step: see [`Control`].
    current: usize,
    stamp: u32,
    precision: PhantomData<T>,
}

struct Level {
    shapes: Shapes,
    /// The table between it and the next finer level.
    widths: Buffer,
}

fn refusal(tree: &Tree, sizes: &Sizes, granted: u64) -> Error {
    let room = Room { bytes: granted, name: "GPU's memory".into() };
    let shelf = 2 * sizes.region_cells * sizes.cell_bytes();
    room.outgrown(&tree.problems[0].case, sizes.precision, granted + shelf as u64)
}

impl<T: Float> GpuHierarchy<T> {
    pub fn new(
        device: Device,
        kernels: Kernels,
        tree: &Tree,
        sizes: Sizes,
        room: Option<Room>,
    ) -> Result<Self> {
        let refusal = &|granted| refusal(tree, &sizes, granted);
        let mut allocator = Allocator { device: &device, sizes: &sizes, granted: 0, refusal };
        let slots = capacity(tree, 0, &sizes);
        let area = slots * sizes.slot().iter().product::<usize>();
        let line_area = (sizes.dimensions - 1) * 2 * slots * sizes.line_length();
        let scratch = allocator.scratch::<T>(area, line_area, slots)?;
        let mesh = Mesh::default();
        let level = |level: usize| {
            let [fine, own] = [level.saturating_sub(1), level].map(|level| &tree.problems[level]);
            let widths = if level == 0 { vec![] } else { cut::widths_table::<T>(fine, own) };
            Ok(Level {
                shapes: allocator.shapes::<T>(own, &mesh)?,
                widths: allocator.holding(&widths)?,
            })
        };
        Ok(Self {
            levels: (0..tree.levels()).map(level).collect::<Result<_>>()?,
            fixed_bytes: allocator.granted,
            holding: Holding::whole(tree.clone()),
            shelves: Shelves::default(),
            by_walls: vec![],
            plan: None,
            are_halos_filled: false,
            pace: Pace::default(),
            current: 0,
            stamp: 1,
            precision: PhantomData,
            device,
            kernels,
            sizes,
            scratch,
            room,
            mesh,
        })
    }

    fn allocating<R>(&self, work: impl FnOnce(&mut Allocator) -> Result<R>) -> Result<R> {
        let refusal = &|granted| refusal(&self.holding.tree, &self.sizes, granted);
        let granted = self.fixed_bytes + self.shelves.bytes();
        work(&mut Allocator { device: &self.device, sizes: &self.sizes, granted, refusal })
    }

    fn stepper(&self) -> Stepper<'_> {
        let Self { device, kernels, sizes, scratch, .. } = self;
        Stepper { device, kernels, sizes, scratch, dispatches: vec![] }
    }

    fn copier(&self) -> Copier<'_> {
        Copier { device: &self.device, kernels: &self.kernels, control: &self.scratch.control }
    }

    fn stowed(&self, leaves: &[NodeId]) -> Vec<Stowed<'_>> {
        let stowed = |leaf: &NodeId| {
            let slot = &self.shelves.slots[leaf];
            let planes = self.shelves.planes(slot.shelf, self.current);
            Stowed { cells: self.holding.tree.cells(*leaf), planes, frame: slot.frame }
        };
        leaves.iter().map(stowed).collect()
    }

    /// Gives slots to the blocks that have none.
    fn place(&mut self, nodes: &BTreeSet<NodeId>) -> Result<()> {
        let Self {
            device, sizes, shelves, room, fixed_bytes, holding: Holding { tree, .. }, ..
        } = self;
        let refusal = &|granted| refusal(tree, sizes, granted);
        let granted = *fixed_bytes + shelves.bytes();
        let mut allocator = Allocator { device, sizes, granted, refusal };
        let check = |bytes: u64| {
            let case = &tree.problems[0].case;
            room.iter().try_for_each(|room| room.check(case, sizes.precision, *fixed_bytes + bytes))
        };
        nodes.iter().try_for_each(|&node| shelves.place(tree, node, &mut allocator, check))
    }

    /// Keeps the slots of its own leaves and their parents.
    fn take(&mut self, holding: &Holding) -> Result<()> {
        self.plan = None;
        self.are_halos_filled = false;
        self.shelves.keep(&with_parents(&holding.tree, holding.own_leaves()));
        self.holding = holding.clone();
        let finest = &holding.tree.problems[0];
        let by_walls = finest.by_walls(&holding.stepped[0]);
        if by_walls != self.by_walls {
            self.mesh = finest.mesh_for(by_walls.iter().copied());
            self.levels[0].shapes =
                self.allocating(|allocator| allocator.shapes::<T>(finest, &self.mesh))?;
            self.shelves.slots.values_mut().for_each(|slot| slot.has_flags = false);
            self.by_walls = by_walls;
        }
        Ok(())
    }

    fn write_flags(&mut self) {
        let Self { shelves, holding, mesh, device, .. } = self;
        let slots = shelves.slots.iter_mut().filter(|(_, slot)| !slot.has_flags);
        for (&(level, _), slot) in slots.filter(|_| holding.tree.problems[0].case.has_flags()) {
            let flags: Vec<_> =
                cell_flags(&holding.tree.problems[level], mesh, slot.frame.stored).collect();
            let offset = (slot.frame.first * size_of::<u32>()) as u64;
            device.queue.write_buffer(
                &shelves.all[&slot.shelf].flags,
                offset,
                bytemuck::cast_slice(&flags),
            );
            slot.has_flags = true;
        }
    }

    /// Shows `work` the plan, which it makes if there is none.
    fn with_plan<R>(&mut self, work: impl FnOnce(&mut Self, &Plan) -> Result<R>) -> Result<R> {
        let plan = match self.plan.take() {
            Some(plan) => plan,
            None => {
                self.write_flags();
                self.allocating(|allocator| self.make_plan(allocator))?
            }
        };
        let result = work(self, &plan);
        self.plan = Some(plan);
        result
    }

    fn is_planned(&self, node: &NodeId) -> bool {
        self.plan.as_ref().is_some_and(|plan| plan.nodes.binary_search(node).is_ok())
    }

    fn run_moves(&self, sent: &[Sent]) -> Result<()> {
        let mut stepper = self.stepper();
        self.push_moves(&mut stepper, sent, self.current, &[])?;
        submit(&self.device, &stepper.dispatches);
        self.device.check()
    }

    fn fill_halos(&mut self) -> Result<()> {
        match std::mem::replace(&mut self.are_halos_filled, true) {
            true => Ok(()),
            false => self.with_plan(|this, plan| this.run_moves(&plan.halos)),
        }
    }
}

impl<T: Float> Hierarchy for GpuHierarchy<T> {
    fn precision(&self) -> Precision {
        Precision::of::<T>()
    }

    fn plant(&mut self, holding: &Holding) -> Result<()> {
        self.take(holding)?;
        self.reserve(holding)
    }

    fn reserve(&mut self, holding: &Holding) -> Result<()> {
        self.place(&with_parents(&holding.tree, holding.own_leaves()))
    }

    fn regrid(&mut self, holding: &Holding) -> Result<()> {
        self.fill_halos()?;
        let old = &self.holding.tree;
        let nodes = with_parents(&holding.tree, holding.own_leaves());
        let mut rounds = birth_rounds(old, &self.shelves, nodes.into_iter());
        if old.problems[0].case.scheme.sleeps {
            let mut evenings = Round::new(Kernel::EvenBlocks);
            for leaf in
                holding.own_leaves().filter(|&(level, block)| old.node(level, block) != Node::Leaf)
            {
                let slots = [&self.shelves.slots[&leaf]; 2];
                evenings.add(slots, plain(slots, old.cells(leaf)));
            }
            rounds.push(evenings);
        }
        self.run_moves(&self.allocating(|allocator| send(allocator, rounds))?)?;
        self.take(holding)
    }

    fn put(&mut self, leaves: &[NodeId], sheets: &[Sheet]) -> Result<()> {
        let nodes = with_parents(&self.holding.tree, leaves.iter().copied());
        // The leaves of other ranks join the moves when they first come.
        if !leaves.iter().all(|leaf| self.is_planned(leaf)) {
            self.plan = None;
        }
        self.place(&nodes)?;
        self.are_halos_filled &= leaves.is_empty();
        let cells = sheets.iter().flat_map(|sheet| sheet.cells.cells().map(|cell| *sheet.at(cell)));
        let cells: Vec<Cell> = cells.collect();
        self.copier().write::<T>(&self.stowed(leaves), bytemuck::cast_slice(&cells))
    }

    fn get(&mut self, leaves: &[NodeId]) -> Result<Vec<Sheet>> {
        let stowed = self.stowed(leaves);
        let mut numbers = &self.copier().read::<T>(&stowed, Cell::NUMBERS)?[..];
        Ok(stowed.iter().map(|each| Sheet::taken(each.cells, &mut numbers).compacted()).collect())
    }

    fn speeds(&mut self) -> Result<Speeds> {
        let reports =
            self.look(Kernel::MeasureSpeeds, &Vec::from_iter(self.holding.own_leaves()), &[])?;
        let each = reports.into_iter().map(|report| Speeds(std::array::from_fn(|n| report[n])));
        Ok(each.fold(Speeds::NONE, Speeds::join))
    }

    fn roughness(&mut self, nodes: &[NodeId], time: f64) -> Result<Vec<f64>> {
        self.fill_halos()?;
        let sides = self.holding.tree.sides_at(time)?;
        let sides: Vec<_> = sides.iter().map(AsRef::as_ref).collect();
        let reports = self.look(Kernel::MeasureRoughness, nodes, &sides)?;
        Ok(reports.into_iter().map(|report| (-report[0]).min(1.0)).collect())
    }

    fn attempt(&mut self, step: &Step) -> Result<Outcome> {
        self.with_plan(|this, plan| {
            let started = Instant::now();
            for problem in this.holding.tree.problems.iter().filter(|each| !each.has_steady_sides())
            {
                step.on(problem, |step| {
                    step.sides().map(|sides| this.write_sides(plan, problem.level, &sides))
                })?;
            }
            let attempt = &plan.attempts[this.current];
            let control =
                Control::<T>::blank(&this.scratch, attempt.fixed_groups, this.stamp).planned(step);
            control.send(&this.device, &this.scratch);
            this.pace.submit(&this.device, &attempt.dispatches);
            let result = Control::<T>::read(&this.device, &this.scratch)?;
            result.check_work(1, control.repeats)?;
            this.stamp = result.stamp;
            // Few leaves sleep, so the next step is taken to cost what this one did.
            this.pace.record(1, 1.0, started.elapsed().as_secs_f64());
            Ok(result.outcome(step.problem.case.domain.cells[0]))
        })
    }

    fn accept(&mut self) {
        self.current ^= 1;
        self.are_halos_filled = false;
    }
}
