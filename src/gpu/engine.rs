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
use crate::backend::{Clock, Engine, Halo, Outcome, Plan, Precision, Step, allowed_repeats};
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
    pub fn new(
        device: Device,
        problem: Arc<Problem>,
        bands: Vec<Band>,
        source: &str,
    ) -> Result<Self> {
        let layout = binding_layout(&device);
        let buffers = Buffers::new(&device, &layout, &problem, bands)?;
        let attempt = plan_attempt(&problem, &buffers);
        let pipelines = Pipelines::new(&device, &layout, source, &attempt)?;
        // Some drivers compile at the first dispatch. The control block is zero, so these are idle.
        let idle: Vec<_> =
            attempt.iter().map(|&each| Dispatch { groups: [1, 1], ..each }).collect();
        pipelines.submit(&device, &buffers.bindings, &idle);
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

    /// Sends some dispatches, in submissions of the allowed size.
    fn submit<'a>(&self, dispatches: impl Iterator<Item = &'a Dispatch>) {
        let (mut pending, mut tiles) = (Vec::new(), 0.0);
        for dispatch in dispatches {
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
    }

    /// Lets `submit` send the attempts that `control` allows, with no read-back between them.
    fn run_batch(
        &mut self,
        control: &Control<T>,
        submit: impl FnOnce(&Self),
    ) -> Result<Control<T>> {
        let (started, attempts) = (Instant::now(), control.max_steps);
        self.device.queue.write_buffer(&self.buffers.control, 0, bytemuck::bytes_of(control));
        submit(self);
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

    /// The control block for the next batch.
    fn prepare(
        &self,
        clock: &Clock,
        until: f64,
        max_steps: u64,
        repeats: u32,
    ) -> Result<Control<T>> {
        let problem = &*self.problem;
        let sides = problem.sides_at(Moment::exactly(clock.time))?;
        let remaining = clock.remaining(problem, until);
        let side_speed = clock.side_speed(problem, &sides, until)?;
        let attempts = if problem.has_steady_sides() {
            let affordable = self.tile_budget / f64::from(self.tiles_per_attempt);
            affordable
                .min(remaining / clock.stable_ratio(problem, side_speed))
                .min(max_steps as f64)
        } else {
            let ratio = clock.plan(problem, side_speed, until, repeats).ratio;
            self.buffers.set_ghosts(
                &self.device,
                problem,
                &problem.sides_of_step(&sides, clock.time, ratio)?,
            );
            1.0
        };
        Ok(Control {
            remaining: T::rounded(remaining),
            cfl: T::rounded(problem.cfl),
            speed: clock.speed,
            inflow_speed: side_speed,
            max_steps: (attempts as u32).clamp(1, MAX_BATCH as u32),
            repeats,
            max_repeats: allowed_repeats(problem),
            ..self.blank_control()
        })
    }

    fn blank_control(&self) -> Control<T> {
        Control {
            current: self.current,
            broken_cell: NONE,
            tiles_expected: self.tiles_per_attempt,
            ..Control::zeroed()
        }
    }

    fn broken_cell(&self, result: &Control<T>) -> Option<[usize; 2]> {
        let (index, nx) = (result.broken_cell as usize, self.problem.case.domain.cells[0]);
        (result.broken_cell != NONE).then_some([index % nx, index / nx])
    }
}

/// The bands that read the halo rows come last.
fn plan_attempt<T: Float>(problem: &Problem, buffers: &Buffers<T>) -> Vec<Dispatch> {
    let mut dispatches = vec![Dispatch::single(Kernel::PlanStep)];
    let mut bands: Vec<_> = buffers.bands.iter().zip(&buffers.ghost_bounds).enumerate().collect();
    bands.sort_by_key(|(_, (band, _))| problem.reads_halo(band.block.cells));
    for (n, (band, bounds)) in bands {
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
    fn problem(&self) -> Arc<Problem> {
        self.problem.clone()
    }

    fn precision(&self) -> Precision {
        Precision::of::<T>()
    }

    fn write_rows(&mut self, rows: Range<usize>, numbers: &[f64]) -> Result<()> {
        self.buffers.write_rows(&self.device, self.current, rows, bytemuck::cast_slice(numbers))
    }

    fn read_rows(&mut self, rows: Range<usize>) -> Result<Vec<f64>> {
        Ok(bytemuck::cast_slice(&self.buffers.read_rows(&self.device, self.current, rows, 3)?)
            .to_vec())
    }

    fn read_averages(&mut self, rows: Range<usize>) -> Result<Vec<Cell>> {
        // What a duct conserves depends on the differences too.
        let planes = if self.problem.duct.is_some() { 2 } else { 1 };
        self.buffers.read_rows(&self.device, self.current, rows, planes)
    }

    fn attempt(&mut self, step: &Step, halo: &mut dyn FnMut() -> Halo) -> Result<Outcome> {
        if !step.problem.has_steady_sides() {
            self.buffers.set_ghosts(&self.device, step.problem, &step.sides()?);
        }
        // With these the device takes exactly this step, which it halves once if it is a repeat.
        let repeats = u32::from(step.is_repeat);
        let remaining = step.ratio * f64::from(1 + repeats);
        let control = Control {
            remaining: T::rounded(remaining),
            cfl: T::rounded(2.0 * remaining),
            speed: 1.0,
            max_steps: 1,
            repeats,
            max_repeats: repeats,
            ..self.blank_control()
        };
        let result = self.run_batch(&control, |engine| {
            let Self { device, buffers, attempt, current, .. } = engine;
            let waits = |dispatch: &Dispatch| {
                step.problem.reads_halo(buffers.bands[dispatch.band].block.cells)
            };
            // The first dispatch plans the step, and belongs to no band.
            let (early, late) = attempt
                .split_at(1 + attempt[1..].iter().take_while(|dispatch| !waits(dispatch)).count());
            engine.submit(early.iter());
            buffers.write_halo(
                device,
                *current,
                halo().each_ref().map(|numbers| bytemuck::cast_slice(numbers)),
            );
            engine.submit(late.iter());
        })?;
        let failure = self.broken_cell(&result).map(|[i, j]| [0, j, i]);
        Ok(Outcome { speed: result.speed, limited_faces: result.limited_faces.into(), failure })
    }

    fn accept(&mut self) {
        self.current ^= 1;
    }

    fn advance(&mut self, clock: &mut Clock, until: f64, max_steps: u64) -> Result<()> {
        let (first_step, mut repeats) = (clock.steps, 0);
        loop {
            let control =
                self.prepare(clock, until, max_steps - (clock.steps - first_step), repeats)?;
            let result = self.run_batch(&control, |engine| {
                engine.submit((0..control.max_steps).flat_map(|_| &engine.attempt))
            })?;
            let ratios = result.ratios;
            for &ratio in &ratios[..result.steps as usize] {
                clock.tick(
                    &self.problem,
                    Plan { ratio: ratio.into(), lands: result.lands != 0 },
                    until,
                );
            }
            clock.speed = result.speed;
            clock.limited_faces += u64::from(result.limited_faces);
            clock.repeated_steps += u64::from(result.repeated_steps);
            (self.current, repeats) = (result.current, result.repeats);
            if let Some(cell) = self.broken_cell(&result) {
                return Err(clock.breakdown(&self.problem, self.precision(), cell));
            }
            if repeats == 0 {
                return Ok(());
            }
        }
    }
}
