//! The length of a step.

use super::method::Physics;
use super::{Primitive, Real};

/// How often a failed step is halved and repeated before the run is said to have broken down.
pub const MAX_REPEATS: u32 = 12;

/// The fastest signal in a cell, in widths dx per unit time, times dx. `aspect` is dx/dy.
#[inline(always)]
pub fn signal_speed<V: Real>(physics: &Physics, w: Primitive<V>, aspect: f64) -> V {
    let c = physics.gas.sound_speed(w);
    let speed = (w.u.abs() + c).max((w.v.abs() + c) * aspect);
    match physics.viscosity {
        // Diffusion by the fourth-order slope is stable while k < 3/7 dx^2/nu, in each direction.
        Some(viscosity) => {
            speed + viscosity.diffusivity(physics.gas, w) * (7.0 / 3.0 * (1.0 + aspect * aspect))
        }
        None => speed,
    }
}

/// The step to take when `stable` is allowed, `remaining` is left before the next output, and the
/// step has failed `repeats` times. The last two steps share what is left, so neither is a sliver.
pub fn step_length(stable: f64, remaining: f64, repeats: u32) -> f64 {
    let planned = if remaining <= stable { remaining } else { stable.min(remaining * 0.5) };
    planned / f64::from(1 << repeats)
}
