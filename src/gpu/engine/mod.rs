//! Holds a share of the blocks on the device, and attempts steps there.

mod batches;

use std::borrow::Cow;
use std::collections::HashSet;
use std::marker::PhantomData;
use std::sync::Arc;
use std::time::Instant;

use super::buffers::Buffers;
use super::cut;
use super::device::Device;
use super::ghosts::Ghosts;
use super::kernels::{Dispatch, Groups, Kernels, submit};
use super::layout::Control;
use super::pace::Pace;
use super::regions::{self, Region};
use super::schedule::Scheduler;
use super::sizes::Sizes;
use super::stepper::{Attempt, Stepper};
use super::transfer::{Copier, Planes, Stowed, as_planes};
use crate::backend::{Clock, Engine, Outcome, Precision, Step};
use crate::error::Result;
use crate::grid::cut::Mesh;
use crate::grid::{BlockId, Cell, Patch, Problem, Share, Sides};
use crate::numerics::lanes::Float;

pub struct GpuEngine<T> {
    pub(super) device: Device,
    problem: Arc<Problem>,
    share: Share,
    sizes: Sizes,
    kernels: Kernels,
    pub(super) regions: Vec<Region>,
    mesh: Mesh,
    buffers: Buffers,
    /// From each of the two states.
    pub(super) attempts: [Attempt; 2],
    pace: Pace,
    /// These three pass from batch to batch: see [`Control`].
    current: usize,
    knows_last_step: bool,
    stamp: u32,
    /// For sides that depend on time: how many steps to plan for the next batch.
    steps_ahead: u32,
    precision: PhantomData<T>,
}

impl<T: Float> GpuEngine<T> {
    pub fn new(
        device: Device,
        kernels: Kernels,
        problem: Arc<Problem>,
        share: Share,
        sizes: Sizes,
    ) -> Result<Self> {
        let mut engine = Self {
            kernels,
            buffers: Buffers::new::<T>(
                &device,
                &problem,
                &Share::default(),
                &[],
                &Mesh::default(),
                &sizes,
            )?,
            mesh: Mesh::default(),
            device,
            problem,
            share: Share::default(),
            sizes,
            regions: vec![],
            attempts: Default::default(),
            pace: Pace::default(),
            current: 0,
            knows_last_step: false,
            stamp: 1,
            steps_ahead: 1,
            precision: PhantomData,
        };
        engine.allocate(share)?;
        engine.warm_up()?;
        Ok(engine)
    }

    /// Makes room for a share, whose cells are then to be written.
    fn allocate(&mut self, share: Share) -> Result<()> {
        let Self { device, problem, sizes, .. } = self;
        // The old buffers go first.
        self.attempts = Default::default();
        self.buffers.regions.clear();
        self.regions = regions::cut(problem, share.own.clone(), sizes);
        self.mesh = problem.mesh_for(share.own.iter().copied());
        self.buffers =
            Buffers::new::<T>(device, problem, &share, &self.regions, &self.mesh, sizes)?;
        self.share = share;
        let Self { device, problem, sizes, kernels, share, regions, mesh, buffers, .. } = &*self;
        let stepper =
            || Stepper { device, kernels, sizes, scratch: &buffers.scratch, dispatches: vec![] };
        self.attempts = Scheduler { problem, share, regions, mesh, buffers }.attempts(stepper)?;
        self.pace = Pace::default();
        self.knows_last_step = false;
        self.device.check()
    }

    /// Some drivers compile a kernel at its first dispatch. The lists are empty, and there are no
    /// cells yet to spoil.
    fn warm_up(&self) -> Result<()> {
        let mut seen = HashSet::new();
        let firsts = self.attempts[0].dispatches.iter().filter(|each| seen.insert(each.kernel));
        let mut firsts: Vec<Dispatch> = firsts.cloned().collect();
        firsts.iter_mut().for_each(|dispatch| dispatch.groups = Groups::ONE);
        // No attempt is in turn, so none runs.
        Control { attempts: 1, ..self.blank_control() }.send(&self.device, &self.buffers.scratch);
        submit(&self.device, &firsts);
        self.device.finish()
    }

    fn blank_control(&self) -> Control<T> {
        Control {
            current: self.current as u32,
            knows_last_step: self.knows_last_step.into(),
            ..Control::blank(&self.buffers.scratch, self.attempts[0].fixed_groups, self.stamp)
        }
    }

    /// The dispatches of the nth attempt of a batch.
    fn nth_attempt(&self, n: u32) -> &[Dispatch] {
        &self.attempts[(self.current + n as usize) % 2].dispatches
    }

    /// Lets `send` submit some attempts and count them, with no read-back between them.
    fn run_batch(
        &mut self,
        control: &Control<T>,
        send: impl FnOnce(&Self) -> Result<u32>,
    ) -> Result<Control<T>> {
        let started = Instant::now();
        control.send(&self.device, &self.buffers.scratch);
        let attempts = send(self)?;
        let result = Control::<T>::read(&self.device, &self.buffers.scratch)?;
        result.check_work(attempts, control.repeats)?;
        let cells: usize = self.regions.iter().map(|region| region.hull.cells.area()).sum();
        let cell_steps = cells as f64 * f64::from(result.steps);
        let awake = 1.0 - self.outcome(&result).slept_cells as f64 / cell_steps.max(1.0);
        self.pace.record(result.steps, awake, started.elapsed().as_secs_f64());
        self.stamp = result.stamp;
        Ok(result)
    }

    /// Those of each stage, for the next submission.
    fn write_sides(&self, sides: &[Cow<Sides>]) {
        let borders = cut::borders::<T>(&self.problem, &self.mesh, sides);
        self.device.queue.write_buffer(
            &self.buffers.shapes.cut.borders,
            0,
            bytemuck::cast_slice(&borders),
        );
        for (region, buffers) in self.regions.iter().zip(&self.buffers.regions) {
            let list =
                Ghosts::<T>::of_tiles(&self.problem, &[(region.hull, region.frame())], sides).list;
            self.device.queue.write_buffer(
                &buffers.of_cells.ghosts,
                0,
                bytemuck::cast_slice(&list),
            );
        }
    }

    fn outcome(&self, result: &Control<T>) -> Outcome {
        result.outcome(self.problem.case.domain.cells[0])
    }

    fn copier(&self) -> Copier<'_> {
        Copier {
            device: &self.device,
            kernels: &self.kernels,
            control: &self.buffers.scratch.control,
        }
    }

    fn stowed(&self, Patch { block, cells }: Patch) -> Stowed<'_> {
        let n =
            regions::holder(&self.regions, block).expect("only a share's own blocks go in and out");
        let (region, buffer) = (&self.regions[n], &self.buffers.regions[n].states[self.current]);
        Stowed { cells, planes: Planes { buffer, area: region.area() }, frame: region.frame() }
    }
}

impl<T: Float> Engine for GpuEngine<T> {
    fn problem(&self) -> Arc<Problem> {
        self.problem.clone()
    }

    fn precision(&self) -> Precision {
        Precision::of::<T>()
    }

    fn share(&self) -> &Share {
        &self.share
    }

    fn write(&mut self, blocks: &[BlockId], numbers: &[f64]) -> Result<()> {
        self.knows_last_step = false;
        let patches = blocks.iter().map(|&block| self.stowed(self.problem.blocks.whole(block)));
        self.copier().write::<T>(&Vec::from_iter(patches), numbers)
    }

    fn read(&mut self, patches: &[Patch], count: usize) -> Result<Vec<f64>> {
        self.copier()
            .read::<T>(&Vec::from_iter(patches.iter().map(|&each| self.stowed(each))), count)
    }

    #[cfg(feature = "mpi")]
    fn hold(&mut self, share: Share) -> Result<()> {
        let stays = |block: &BlockId| share.own.binary_search(block).is_ok();
        let staying: Vec<_> = self.share.own.iter().copied().filter(stays).collect();
        let patches: Vec<_> = staying.iter().map(|&each| self.problem.blocks.whole(each)).collect();
        let numbers = self.read(&patches, Cell::NUMBERS)?;
        self.allocate(share)?;
        self.write(&staying, &numbers)
    }

    #[cfg(feature = "mpi")]
    fn work(&mut self) -> Result<Vec<f32>> {
        use super::layout::{AWAKE, STILL, Tile};

        let mut work = std::collections::BTreeMap::new();
        for (region, buffers) in self.regions.iter().zip(&self.buffers.regions) {
            let bytes = self.device.read(&buffers.tiles, buffers.tiles.size())?;
            let tiles: Vec<Tile> =
                bytes.chunks_exact(size_of::<Tile>()).map(bytemuck::pod_read_unaligned).collect();
            for &(block, _) in &region.blocks {
                let tile = tiles[region.tile_of(self.problem.blocks.cells(block))];
                // By the count of their faces and of the cells that they read.
                let cost = match tile.sleep[1 - self.current] {
                    AWAKE => 1.0,
                    STILL => 0.01,
                    _ => 0.2,
                };
                work.insert(block, cost);
            }
        }
        Ok(work.into_values().collect())
    }

    fn attempt(&mut self, step: &Step, halo: &mut dyn FnMut() -> Vec<f64>) -> Result<Outcome> {
        if !step.problem.has_steady_sides() {
            self.write_sides(&step.sides()?);
        }
        let control = self.blank_control().planned(step);
        let result = self.run_batch(&control, |engine| {
            let Self { device, buffers, pace, .. } = engine;
            let attempt = &engine.attempts[engine.current];
            let (early, late) = attempt.dispatches.split_at(attempt.early);
            pace.submit(device, early);
            if !engine.share.halo.is_empty() {
                let quads = as_planes::<T>(bytemuck::cast_slice::<_, Cell>(&halo()).iter());
                device.queue.write_buffer(&buffers.inbox, 0, bytemuck::cast_slice(&quads));
            }
            pace.submit(device, late);
            Ok(1)
        })?;
        Ok(self.outcome(&result))
    }

    fn accept(&mut self) {
        self.current ^= 1;
        self.knows_last_step = true;
    }

    fn advance(&mut self, clock: &mut Clock, until: f64, max_steps: u64) -> Result<()> {
        self.advance_in_batches(clock, until, max_steps)
    }
}
