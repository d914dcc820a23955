//! The length of a step.

use super::{Gas, Primitive, Real};

/// How often a failed step is halved and repeated before the run is said to have broken down.
pub const MAX_REPEATS: u32 = 12;

/// The fastest signal in a cell, in widths dx per unit time, times dx. `aspect` is dx/dy.
#[inline(always)]
pub fn signal_speed<V: Real>(gas: Gas, w: Primitive<V>, aspect: f64) -> V {
    let c = gas.sound_speed(w);
    (w.u.abs() + c).max((w.v.abs() + c) * aspect)
}

/// The step to take when `stable` is allowed, `remaining` is left before the next output, and the
/// step has failed `repeats` times. The last two steps share what is left, so neither is a sliver.
pub fn step_length(stable: f64, remaining: f64, repeats: u32) -> f64 {
    let planned = if remaining <= stable { remaining } else { stable.min(remaining * 0.5) };
    planned / f64::from(1 << repeats)
}
