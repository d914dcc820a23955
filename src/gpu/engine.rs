//! Runs batches of steps on the device, and keeps the host's clock in step with them.

use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

use bytemuck::Zeroable;

use super::bands::Band;
use super::buffers::Buffers;
use super::device::{Device, failed};
use super::layout::{Control, MAX_BATCH, NONE};
use super::pipelines::{Dispatch, Kernel, Pipelines, binding_layout};
use super::shader;
use crate::backend::{Attempt, Clock, Engine, Precision, allowed_repeats};
use crate::error::Result;
use crate::grid::{Cell, Moment, Problem};
use crate::numerics::lanes::Float;

/// The aim for one submission, far below the 2 s after which Windows resets a GPU.
const SUBMISSION_SECONDS: f64 = 0.1;

pub struct GpuEngine<T> {
    pub(super) device: Device,
    problem: Arc<Problem>,
    pipelines: Pipelines,
    buffers: Buffers<T>,
    /// The dispatches of one attempt at a step.
    pub(super) attempt: Vec<Dispatch>,
    tiles_per_attempt: u32,
    current: u32,
    /// How many tiles the device was last seen to do in the time allowed for a submission.
    tile_budget: f64,
}

impl<T: Float> GpuEngine<T> {
    pub fn new(device: Device, problem: Arc<Problem>, bands: Vec<Band>) -> Result<Self> {
        let layout = binding_layout(&device);
        let buffers = Buffers::new(&device, &layout, &problem, bands)?;
        let attempt = plan_attempt(&problem, &buffers);
        let pipelines = Pipelines::new(
            &device,
            &layout,
            &shader::module(&problem, Precision::of::<T>()),
            &attempt,
        );
        device.finish()?;
        let tiles_per_attempt = attempt.iter().map(Dispatch::tiles).sum();
        Ok(Self {
            device,
            problem,
            pipelines,
            buffers,
            attempt,
            tiles_per_attempt,
            current: 0,
            tile_budget: 0.0,
        })
    }

    /// Runs `attempts` attempts with no read-back between them.
    fn run_batch(&mut self, control: &Control<T>, attempts: u32) -> Result<Control<T>> {
        let started = Instant::now();
        self.device.queue.write_buffer(&self.buffers.control, 0, bytemuck::bytes_of(control));
        let (mut pending, mut tiles) = (Vec::new(), 0.0);
        for dispatch in (0..attempts).flat_map(|_| &self.attempt) {
            if tiles > 0.0 && tiles + f64::from(dispatch.tiles()) > self.tile_budget {
                self.pipelines.submit(
                    &self.device,
                    &self.buffers.bindings,
                    &std::mem::take(&mut pending),
                );
                tiles = 0.0;
            }
            pending.push(*dispatch);
            tiles += f64::from(dispatch.tiles());
        }
        self.pipelines.submit(&self.device, &self.buffers.bindings, &pending);
        let bytes =
            self.device.read(&self.buffers.control, &[0], size_of::<Control<T>>() as u64)?;
        let result: Control<T> = bytemuck::pod_read_unaligned(&bytes);
        let is_idle =
            result.steps == 0 && result.repeats == control.repeats && result.broken_cell == NONE;
        if result.attempts != attempts || result.lost_work != 0 || is_idle {
            return Err(failed(
                "it skipped work without reporting an error, as after a watchdog reset",
            ));
        }
        // Attempts that did nothing must not count as fast ones, and the budget grows gradually.
        let done = f64::from(result.steps.max(1)) * f64::from(self.tiles_per_attempt);
        let measured = done * SUBMISSION_SECONDS / started.elapsed().as_secs_f64();
        self.tile_budget = measured.min(4.0 * done.max(self.tile_budget));
        Ok(result)
    }

    /// The control block and the number of attempts for the next batch.
    fn prepare(
        &self,
        clock: &Clock,
        until: f64,
        max_steps: u64,
        repeats: u32,
    ) -> Result<(Control<T>, u32)> {
        let problem = &*self.problem;
        let sides = problem.sides_at(Moment::exactly(clock.time))?;
        clock.check_progress(problem, &sides, until)?;
        let remaining = clock.remaining(problem, until);
        let attempts = if problem.has_steady_sides() {
            let affordable = self.tile_budget / f64::from(self.tiles_per_attempt);
            affordable.min(remaining / clock.stable_ratio(problem, &sides)).min(max_steps as f64)
        } else {
            let ratio = clock.plan(problem, &sides, until, repeats).ratio;
            self.buffers.set_ghosts(
                &self.device,
                problem,
                &problem.sides_of_step(&sides, clock.time, ratio)?,
            );
            1.0
        };
        let attempts = (attempts as u32).clamp(1, MAX_BATCH as u32);
        let control = Control {
            remaining: T::rounded(remaining),
            cfl: T::rounded(problem.cfl),
            speed: clock.speed,
            inflow_speed: problem.fastest(sides.given_states()),
            current: self.current,
            max_steps: attempts,
            repeats,
            max_repeats: allowed_repeats(problem),
            broken_cell: NONE,
            tiles_expected: self.tiles_per_attempt,
            ..Control::zeroed()
        };
        Ok((control, attempts))
    }
}

fn plan_attempt<T: Float>(problem: &Problem, buffers: &Buffers<T>) -> Vec<Dispatch> {
    let mut dispatches = vec![Dispatch::single(Kernel::PlanStep)];
    for (n, (band, bounds)) in buffers.bands.iter().zip(&buffers.ghost_bounds).enumerate() {
        if buffers.bands.len() > 1 {
            dispatches.push(Dispatch::over_list(
                Kernel::CopyHalo,
                n,
                problem.method.halo() as u32 * band.width() as u32,
            ));
        }
        for (stage, [first, corners, end, _]) in problem.stages.iter().zip(bounds) {
            dispatches.extend([
                Dispatch::over_list(Kernel::Ghosts(stage.index), n, corners - first),
                Dispatch::over_list(Kernel::Corners(stage.index), n, end - corners),
                Dispatch {
                    kernel: Kernel::Stage(stage.index),
                    band: n,
                    groups: band.tiles(stage, Precision::of::<T>()),
                },
            ]);
        }
    }
    dispatches.retain(|dispatch| dispatch.groups[0] > 0);
    dispatches.push(Dispatch::single(Kernel::FinishStep));
    dispatches
}

impl<T: Float> Engine for GpuEngine<T> {
    fn write_rows(&mut self, rows: Range<usize>, cells: &[Cell]) -> Result<()> {
        self.buffers.write_rows(&self.device, self.current, rows, cells)
    }

    fn read_rows(&mut self, rows: Range<usize>) -> Result<Vec<Cell>> {
        self.buffers.read_rows(&self.device, self.current, rows, 3)
    }

    fn read_averages(&mut self, rows: Range<usize>) -> Result<Vec<Cell>> {
        // What a duct conserves depends on the differences too.
        let planes = if self.problem.duct.is_some() { 2 } else { 1 };
        self.buffers.read_rows(&self.device, self.current, rows, planes)
    }

    fn advance(&mut self, clock: &mut Clock, until: f64, max_steps: u64) -> Result<()> {
        let (first_step, mut repeats) = (clock.steps, 0);
        loop {
            let (control, attempts) =
                self.prepare(clock, until, max_steps - (clock.steps - first_step), repeats)?;
            let result = self.run_batch(&control, attempts)?;
            let ratios = result.ratios;
            for &ratio in &ratios[..result.steps as usize] {
                clock.tick(
                    &self.problem,
                    Attempt { ratio: ratio.into(), lands: result.lands != 0 },
                    until,
                );
            }
            clock.speed = result.speed;
            clock.limited_faces += u64::from(result.limited_faces);
            clock.repeated_steps += u64::from(result.repeated_steps);
            (self.current, repeats) = (result.current, result.repeats);
            if result.broken_cell != NONE {
                let (index, nx) = (result.broken_cell as usize, self.problem.case.domain.cells[0]);
                return Err(clock.breakdown(
                    &self.problem,
                    Precision::of::<T>(),
                    [index % nx, index / nx],
                ));
            }
            if repeats == 0 {
                return Ok(());
            }
        }
    }
}
