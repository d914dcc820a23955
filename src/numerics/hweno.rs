//! Fifth-order Hermite WENO reconstruction across a face (Du and Li 2018, arXiv 1801.00270).
//!
//! Everything is written in differences of averages, which f32 needs.

use super::characteristic::Basis;
use super::quad::quad;
use super::{Gas, Quad, Real};

/// A smoothness indicator below this fraction of the variable's scale squared counts as zero.
pub const WENO_EPSILON: f64 = 1e-12;

/// The four cells across a face.
#[derive(Clone, Copy)]
pub struct Line<V> {
    pub average: [Quad<V>; 4],
    /// Each cell's right face value minus its left.
    pub difference: [Quad<V>; 4],
}

/// The reconstruction at a face, averaged along it.
#[derive(Clone, Copy)]
pub struct Trace<V> {
    pub left: Quad<V>,
    pub right: Quad<V>,
    /// The normal slope, the same on both sides.
    pub slope: Quad<V>,
}

impl<V: Real> Line<V> {
    /// The three differences of neighbouring averages.
    #[inline(always)]
    pub fn steps(&self) -> [Quad<V>; 3] {
        let u = &self.average;
        [u[1] - u[0], u[2] - u[1], u[3] - u[2]]
    }

    #[inline(always)]
    pub fn third_difference(&self) -> Quad<V> {
        let [a, b, e] = self.steps();
        (a + e) - (b + b)
    }

    /// The fourth-order central slope. The compact Hermite one would cost an order, because the
    /// differences at the half step are too rough (Du and Li, section 5).
    #[inline(always)]
    fn slope(&self) -> Quad<V> {
        self.steps()[1] - self.third_difference() * (1.0 / 12.0)
    }
}

/// The reconstruction with the linear weights.
#[inline(always)]
pub fn linear_trace<V: Real>(line: &Line<V>) -> Trace<V> {
    let ([a, b, e], d) = (line.steps(), &line.difference);
    Trace {
        left: line.average[1] + quad!(k => linear_increment(a[k], b[k], d[0][k], d[2][k])),
        right: line.average[2] - quad!(k => linear_increment(e[k], b[k], d[3][k], d[1][k])),
        slope: line.slope(),
    }
}

/// The reconstruction with Z weights, in the characteristic variables of the mean state.
#[inline(always)]
pub fn weighted_trace<V: Real>(gas: Gas, line: &Line<V>) -> Trace<V> {
    let mean = line.average[1].mean(line.average[2]);
    let basis = Basis::at(gas, mean);
    let epsilon = mean[0].square() * WENO_EPSILON;
    let ([a, b, e], [d0, d1, d2, d3]) = (line.steps(), line.difference);
    let (a, b, e) = (basis.amplitudes(a), basis.amplitudes(b), basis.amplitudes(e));
    let (d0, d1) = (basis.amplitudes(d0), basis.amplitudes(d1));
    let (d2, d3) = (basis.amplitudes(d2), basis.amplitudes(d3));
    let left = quad!(k => weighted_increment(a[k], b[k], d0[k], d2[k], epsilon));
    let right = quad!(k => weighted_increment(e[k], b[k], d3[k], d1[k], epsilon));
    Trace {
        left: line.average[1] + basis.combine(left),
        right: line.average[2] - basis.combine(right),
        slope: line.slope(),
    }
}

/// A cell's face value minus its average. `far` and `near` are the steps of the averages behind
/// the cell and through the face; `d_far` and `d_near` are those two neighbours' differences.
#[inline(always)]
fn linear_increment<V: Real>(far: V, near: V, d_far: V, d_near: V) -> V {
    (far * (23.0 / 120.0) + near * (67.0 / 120.0))
        - (d_far * (9.0 / 120.0) + d_near * (21.0 / 120.0))
}

/// [`linear_increment`] with nonlinear weights on its three parabolas.
#[inline(always)]
fn weighted_increment<V: Real>(far: V, near: V, d_far: V, d_near: V, epsilon: V) -> V {
    let roughness = [
        (far + far - d_far).square() + (far - d_far).square() * (13.0 / 3.0),
        (far + near).square() * 0.25 + (near - far).square() * (13.0 / 12.0),
        (near + near - d_near).square() + (near - d_near).square() * (13.0 / 3.0),
    ];
    let weights = z_weights([9.0 / 80.0, 29.0 / 80.0, 21.0 / 40.0], roughness, epsilon);
    let candidates = [
        far * (7.0 / 6.0) - d_far * (2.0 / 3.0),
        far * (1.0 / 6.0) + near * (1.0 / 3.0),
        near * (5.0 / 6.0) - d_near * (1.0 / 3.0),
    ];
    weighted_sum(weights, candidates)
}

/// WENO-Z weights with power 1, summing to one.
#[inline(always)]
pub fn z_weights<V: Real>(linear: [f64; 3], roughness: [V; 3], epsilon: V) -> [V; 3] {
    let tau = (roughness[0] - roughness[2]).abs();
    // The extra terms only keep the quotients within the range of f32.
    let floor = epsilon + tau * 1e-30 + V::TINY;
    let raw = [
        (tau / (roughness[0] + floor) + 1.0) * linear[0],
        (tau / (roughness[1] + floor) + 1.0) * linear[1],
        (tau / (roughness[2] + floor) + 1.0) * linear[2],
    ];
    let norm = ((raw[0] + raw[2]) + raw[1]).recip();
    [raw[0] * norm, raw[1] * norm, raw[2] * norm]
}

#[inline(always)]
pub fn weighted_sum<V: Real>(weights: [V; 3], values: [V; 3]) -> V {
    (weights[0] * values[0] + weights[2] * values[2]) + weights[1] * values[1]
}
