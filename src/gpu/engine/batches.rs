//! Many steps with no read-back between them, and the host's clock kept in step.

use super::GpuEngine;
use crate::backend::{Clock, Engine, Plan, allowed_repeats};
use crate::error::Result;
use crate::gpu::layout::Control;
use crate::grid::Moment;
use crate::numerics::lanes::Float;

/// The most steps whose sides are sent ahead, which bounds the memory that they wait in.
const MOST_STEPS_AHEAD: u32 = 32;

/// The steps that a batch took, and the control block after them.
type Batch<T> = (Vec<Plan>, Control<T>);

impl<T: Float> GpuEngine<T> {
    pub(super) fn advance_in_batches(
        &mut self,
        clock: &mut Clock,
        until: f64,
        max_steps: u64,
    ) -> Result<()> {
        let last_step = clock.steps.saturating_add(max_steps);
        let mut repeats = 0;
        loop {
            let most = last_step - clock.steps;
            let (plans, result) = match self.problem.has_steady_sides() {
                true => self.free_batch(clock, until, most, repeats)?,
                false => self.planned_batch(clock, until, most, repeats)?,
            };
            if !plans.is_empty() {
                plans.into_iter().for_each(|plan| clock.tick(&self.problem, plan, until));
                clock.set_speed(&self.problem, result.speed);
            }
            let outcome = self.outcome(&result);
            clock.limited_faces += outcome.limited_faces;
            clock.slept_cells += outcome.slept_cells;
            clock.repeated_steps += u64::from(result.repeated_steps);
            self.current = result.current as usize;
            self.knows_last_step = result.knows_last_step != 0;
            repeats = result.repeats;
            match outcome.failure {
                Some(_) if repeats < allowed_repeats(&self.problem) => repeats += 1,
                Some([_, j, i]) => {
                    return Err(clock.breakdown(&self.problem, self.precision(), [i, j]));
                }
                None if repeats == 0 => return Ok(()),
                None => {}
            }
        }
    }

    /// With steady sides the device chooses the steps, and repeats those that fail.
    fn free_batch(
        &mut self,
        clock: &Clock,
        until: f64,
        most: u64,
        repeats: u32,
    ) -> Result<Batch<T>> {
        let problem = &*self.problem;
        let sides = problem.sides_at(Moment::exactly(clock.time))?;
        let side_speed = clock.side_speed(problem, &sides, until)?;
        let remaining = clock.remaining(problem, until);
        let needed = remaining / clock.stable_ratio(problem, side_speed);
        let attempts = self.pace.attempts(needed.min(most as f64));
        let control = Control {
            remaining: T::rounded(remaining),
            cfl: T::rounded(problem.cfl),
            speed: clock.speed,
            side_speed,
            repeats,
            max_repeats: allowed_repeats(problem),
            ..self.blank_control()
        };
        let result = self.run_batch(&control, |engine| {
            engine.pace.submit(&engine.device, (0..attempts).flat_map(|n| engine.nth_attempt(n)));
            Ok(attempts)
        })?;
        let ratios = result.ratios;
        let plan = |&ratio: &T| Plan { ratio: ratio.into(), lands: result.lands != 0 };
        Ok((ratios[..result.steps as usize].iter().map(plan).collect(), result))
    }

    /// Sides that depend on time are read on the host, which needs the steps ahead. It knows them
    /// for as long as the clock [holds its speed](Clock::set_speed), and the device stops there.
    fn planned_batch(
        &mut self,
        clock: &Clock,
        until: f64,
        most: u64,
        repeats: u32,
    ) -> Result<Batch<T>> {
        let attempts = self.pace.attempts(most.min(self.steps_ahead.into()) as f64);
        let (least_speed, most_speed) = clock.held_speeds().into_inner();
        let control =
            Control { is_planned: 1, least_speed, most_speed, repeats, ..self.blank_control() };
        let mut plans = vec![];
        let result = self.run_batch(&control, |engine| {
            let mut ahead = *clock;
            plans.push(engine.send_step(&mut ahead, until, 0, repeats)?);
            while let n = plans.len() as u32
                && n < attempts
                && ahead.time < until
                // A side that turns invalid is reported when the run gets there.
                && let Ok(plan) = engine.send_step(&mut ahead, until, n, 0)
            {
                plans.push(plan);
            }
            Ok(plans.len() as u32)
        })?;
        let growth = if result.steps as usize == plans.len() { 2 } else { 1 };
        self.steps_ahead = (growth * result.steps).clamp(1, MOST_STEPS_AHEAD);
        plans.truncate(result.steps as usize);
        Ok((plans, result))
    }

    /// Plans the nth step of a batch, submits it with its sides, and moves the clock past it.
    fn send_step(&self, clock: &mut Clock, until: f64, n: u32, repeats: u32) -> Result<Plan> {
        let problem = &*self.problem;
        let sides = problem.sides_at(Moment::exactly(clock.time))?;
        let plan = clock.plan(problem, clock.side_speed(problem, &sides, until)?, until, repeats);
        let ratio = T::rounded(plan.ratio);
        let plan = Plan { ratio: ratio.into(), ..plan };
        self.write_sides(&problem.sides_of_step(&sides, clock.time, plan.ratio)?);
        let offset = std::mem::offset_of!(Control<T>, ratios) + n as usize * size_of::<T>();
        self.device.queue.write_buffer(
            &self.buffers.scratch.control,
            offset as u64,
            bytemuck::bytes_of(&ratio),
        );
        self.pace.submit(&self.device, self.nth_attempt(n));
        clock.tick(problem, plan, until);
        Ok(plan)
    }
}
