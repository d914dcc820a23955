//! What the host tells the device's time loop, and what it learns from it.

use bytemuck::Zeroable;

use super::buffers::Scratch;
use super::device::{Device, failed};
use super::layout::{Control, NONE};
use crate::backend::{Outcome, Step};
use crate::error::Result;
use crate::numerics::lanes::Float;

impl<T: Float> Control<T> {
    pub fn blank(scratch: &Scratch, fixed_groups: u32, stamp: u32) -> Self {
        let (first_stamp, lists) = (scratch.lists.first_stamp, scratch.lists.empty);
        Self { broken_cell: NONE, fixed_groups, stamp, first_stamp, lists, ..Self::zeroed() }
    }

    pub fn send(&self, device: &Device, scratch: &Scratch) {
        device.queue.write_buffer(&scratch.control, 0, bytemuck::bytes_of(self));
    }

    /// After all submitted work.
    pub fn read(device: &Device, scratch: &Scratch) -> Result<Self> {
        Ok(bytemuck::pod_read_unaligned(&device.read(&scratch.control, size_of::<Self>() as u64)?))
    }

    /// Fails if a driver has dropped some of so many attempts, which started after so many repeats.
    pub fn check_work(&self, attempts: u32, repeats: u32) -> Result<()> {
        let is_idle = self.steps == 0 && self.repeats == repeats && self.broken_cell == NONE;
        if self.attempts != attempts || self.lost_work != 0 || is_idle {
            return Err(failed(
                "it skipped work without reporting an error, as after a watchdog reset",
            ));
        }
        Ok(())
    }

    /// For one attempt whose length the host has chosen.
    pub fn planned(self, step: &Step) -> Self {
        let mut ratios = self.ratios;
        ratios[0] = T::rounded(step.ratio);
        Self { is_planned: 1, ratios, repeats: step.is_repeat.into(), ..self }
    }

    /// Of a batch, on a grid of some width.
    pub fn outcome(&self, width: usize) -> Outcome {
        let [stage, cell] = [self.broken_stage, self.broken_cell].map(|n| n as usize);
        Outcome {
            speed: self.speed,
            limited_faces: self.limited_faces.into(),
            slept_cells: { self.slept_cells }.into_iter().map(u64::from).sum(),
            failure: (self.broken_cell != NONE).then_some([stage, cell / width, cell % width]),
        }
    }
}
