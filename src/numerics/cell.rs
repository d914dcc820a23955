//! What is done to a cell after each stage.

use super::{Gas, Mask, Primitive, Quad, Real};

/// A speed, in the solver's units, that is thousands of times below the rounding error of the flow.
pub const fn least_speed(single: bool) -> f64 {
    if single { 1e-11 } else { 1e-20 }
}

/// Rounds the momenta of an average or a difference to zero below the [`least_speed`], as they would
/// be in moving gas. Ahead of a wave in gas at rest they otherwise decay into subnormal numbers,
/// which a CPU takes a hundred times longer over and a GPU may flush.
#[inline(always)]
pub fn flush_momenta<V: Real>(mut quad: Quad<V>, density: V) -> Quad<V> {
    let least = density * least_speed(V::SINGLE);
    for k in [1, 2] {
        quad[k] = V::select(quad[k].abs().lt(least), least.splat(0.0), quad[k]);
    }
    quad
}

/// Whether a step may end in this state.
#[inline(always)]
pub fn is_physical<V: Real>(w: Primitive<V>) -> V::Mask {
    w.rho.above(0.0) & w.p.above(0.0) & w.quad().is_finite()
}

/// The internal energy is known only to about this share of the total: two rounding steps.
pub const fn energy_rounding(single: bool) -> f64 {
    2.0 * if single { f32::EPSILON as f64 } else { f64::EPSILON }
}

/// In gas that streams into a vacuum, the internal energy falls to the rounding error of the total,
/// and may come out as zero or less. This rounds the total up instead, by a few steps.
#[inline(always)]
pub fn round_energy_up<V: Real>(gas: Gas, state: Quad<V>) -> Quad<V> {
    let internal = gas.primitive(state).p * (1.0 / (gas.gamma - 1.0));
    let error = state[3] * energy_rounding(V::SINGLE);
    let is_lost = internal.lt(error) & internal.gt(error * -8.0);
    if !is_lost.any() {
        return state;
    }
    let energy = V::select(is_lost, state[3] + (error * 2.0 - internal), state[3]);
    Quad([state[0], state[1], state[2], energy])
}
