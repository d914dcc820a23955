//! What is done to a cell after each stage.

use super::{Primitive, Quad, Real};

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
