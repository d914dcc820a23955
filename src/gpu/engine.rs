//! Runs batches of steps on the device, and keeps the host's clock in step with them.

use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

use bytemuck::Zeroable;

use super::bands::Band;
use super::buffers::Buffers;
use super::device::{Device, failed};
use super::layout::{Control, MAX_BATCH, NONE};
use super::pipelines::{Dispatch, Kernel, Pipelines};
use crate::backend::{Attempt, Clock, Engine, Precision, allowed_repeats};
use crate::error::Result;
use crate::grid::{Cell, HALO, Problem};
use crate::numerics::Quad;
use crate::numerics::lanes::Float;
use crate::numerics::two_stage::Stage;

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
        let pipelines = Pipelines::new(&device, &problem, Precision::of::<T>());
        let buffers = Buffers::new(
            &device,
            &pipelines.layout,
            &problem.case,
            &*problem.sides_at(0.0)?,
            bands,
        )?;
        device.finish()?;
        let attempt = plan_attempt(&buffers);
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
        let sides = problem.sides_at(clock.time)?;
        clock.check_progress(problem, &sides, until)?;
        let remaining = clock.remaining(problem, until);
        let attempts = if problem.has_steady_sides() {
            let affordable = self.tile_budget / f64::from(self.tiles_per_attempt);
            affordable.min(remaining / clock.stable_ratio(problem, &sides)).min(max_steps as f64)
        } else {
            let later = problem
                .sides_at(clock.half_time(problem, clock.plan(problem, &sides, until, repeats)))?;
            self.buffers.set_ghosts(&self.device, &problem.case, [&sides, &later]);
            1.0
        };
        let attempts = (attempts as u32).clamp(1, MAX_BATCH as u32);
        let control = Control {
            remaining: T::rounded(remaining),
            cfl: T::rounded(problem.case.scheme.cfl),
            speed: clock.speed,
            inflow_speed: problem.fastest(sides.fixed_states()),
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

fn plan_attempt<T: Float>(buffers: &Buffers<T>) -> Vec<Dispatch> {
    let mut dispatches = vec![Dispatch::single(Kernel::PlanStep)];
    for (n, (band, ghosts)) in buffers.bands.iter().zip(&buffers.ghost_counts).enumerate() {
        let stage = |kernel, stage| Dispatch {
            kernel,
            band: n,
            groups: band.tiles(stage, Precision::of::<T>()),
        };
        if buffers.bands.len() > 1 {
            dispatches.push(Dispatch::over_list(
                Kernel::CopyHalo,
                n,
                HALO as u32 * band.width() as u32,
            ));
        }
        dispatches.extend([
            Dispatch::over_list(Kernel::FirstGhosts, n, ghosts[0]),
            stage(Kernel::FirstStage, Stage::First),
            Dispatch::over_list(Kernel::SecondGhosts, n, ghosts[1]),
            stage(Kernel::SecondStage, Stage::Second),
        ]);
    }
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

    fn read_averages(&mut self, rows: Range<usize>) -> Result<Vec<Quad<f64>>> {
        Ok(self
            .buffers
            .read_rows(&self.device, self.current, rows, 1)?
            .iter()
            .map(Cell::average)
            .collect())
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
