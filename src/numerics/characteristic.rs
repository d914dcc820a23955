//! Splitting a change of state into the four waves that travel in x.

use super::quad::quad;
use super::{Gas, Primitive, Quad, Real};

/// A wave slower than this fraction of the sound speed is at rest, and takes the mean of its two
/// sides. Otherwise rounding would pick the upwind side of a resting contact.
pub const REST_MACH: f64 = 1e-5;

/// The eigenvectors at one state. The waves are ordered u - c, entropy, shear, u + c, and every
/// amplitude has the unit of density.
#[derive(Clone, Copy)]
pub struct Basis<V> {
    gas: Gas,
    w: Primitive<V>,
    c: V,
    slowness: V,
}

impl<V: Real> Basis<V> {
    #[inline(always)]
    pub fn at(gas: Gas, state: Quad<V>) -> Self {
        let w = gas.primitive(state);
        let c = gas.sound_speed(w);
        Self { gas, w, c, slowness: c.recip() }
    }

    #[inline(always)]
    pub fn amplitudes(&self, d: Quad<V>) -> Quad<V> {
        let compression = self.gas.pressure_change(self.w, d) * self.slowness.square();
        let push = (d[1] - self.w.u * d[0]) * self.slowness;
        let shear = (d[2] - self.w.v * d[0]) * self.slowness;
        Quad([(compression - push) * 0.5, d[0] - compression, shear, (compression + push) * 0.5])
    }

    /// The inverse of [`Self::amplitudes`].
    #[inline(always)]
    pub fn combine(&self, waves: Quad<V>) -> Quad<V> {
        let Self { gas, w, c, .. } = *self;
        let compression = waves[0] + waves[3];
        let push = (waves[3] - waves[0]) * c;
        let shear = waves[2] * c;
        let rho = compression + waves[1];
        let internal = compression * (c.square() * (1.0 / (gas.gamma - 1.0)));
        let energy = internal + w.kinetic() * rho + (w.u * push + w.v * shear);
        Quad([rho, w.u * rho + push, w.v * rho + shear, energy])
    }
}

/// The linearised Riemann solution (L + R)/2 - sign(A) (R - L)/2, with A at (L + R)/2.
#[inline(always)]
pub fn upwind_state<V: Real>(gas: Gas, left: Quad<V>, right: Quad<V>) -> Quad<V> {
    let mean = left.mean(right);
    let basis = Basis::at(gas, mean);
    let (u, c) = (basis.w.u, basis.c);
    let half_jump = basis.amplitudes((right - left) * 0.5);
    let (speeds, rest) = ([u - c, u, u, u + c], c * REST_MACH);
    let signed = quad!(k => {
        let leftward = V::select(speeds[k].lt(-rest), -half_jump[k], c.splat(0.0));
        V::select(speeds[k].gt(rest), half_jump[k], leftward)
    });
    mean - basis.combine(signed)
}
