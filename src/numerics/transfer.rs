//! Splitting a cell in two along an axis, and judging whether it needs that.
//!
//! All is written in differences from the middle cell and grouped symmetrically, so uniform gas
//! stays uniform and mirrored data stay mirrored, bit for bit.

use super::quad::quad;
use super::real::tiny;
use super::tangential::minmod;
use super::{Gas, Quad};

/// Above this fourth difference, as a share of the scale, a cell is split by a limited slope.
pub const KINKED: f64 = 0.03;
/// The least share of a cell's density and pressure that each half keeps.
pub const HALF_FLOOR: f64 = 0.1;

/// Gas is cold where its kinetic energy is so many times its pressure: in air, from Mach 8.
pub const COLD: f64 = 50.0;

/// A quantity in five cells along an axis.
pub type Five = [Quad<f64>; 5];

/// The second and the fourth central difference.
#[inline(always)]
pub fn bends(q: &Five) -> [Quad<f64>; 2] {
    let near = (q[1] - q[2]) + (q[3] - q[2]);
    let far = (q[0] - q[2]) + (q[4] - q[2]);
    [near, far - near * 4.0]
}

/// What a change in each variable is measured by: rho, sqrt(rho p), sqrt(rho p) and E.
#[inline(always)]
pub fn variable_scales(gas: Gas, Quad([rho, mx, my, energy]): Quad<f64>) -> Quad<f64> {
    let rho_p = (gas.gamma - 1.0) * (rho * energy - 0.5 * (mx * mx + my * my));
    let momentum = rho_p.abs().sqrt() + tiny(true);
    Quad([rho, momentum, momentum, energy])
}

/// The largest change of any variable, as a share of its scale.
#[inline(always)]
pub fn scaled_size(change: Quad<f64>, scales: Quad<f64>) -> f64 {
    let Quad([a, b, c, d]) = quad!(k => change[k].abs() / scales[k]);
    a.max(b).max(c.max(d))
}

/// Whether the middle cell is too rough to be split by a polynomial.
#[inline(always)]
pub fn is_kinked(gas: Gas, averages: &Five) -> bool {
    let (fourth, scales) = (bends(averages)[1], variable_scales(gas, averages[2]));
    (0..4).fold(false, |is_kinked, k| is_kinked | (fourth[k].abs() > KINKED * scales[k]))
}

/// What the tolerance bounds: the fourth difference, and in cold gas the third difference of the
/// energy over the pressure. The scheme would find such faces rough, and its error would show as heat.
#[inline(always)]
pub fn cell_roughness(gas: Gas, q: &Five) -> f64 {
    let scales = variable_scales(gas, q[2]);
    let fourth = scaled_size(bends(q)[1], scales);
    let (Quad([rho, mx, my, _]), rho_p) = (q[2], scales[1] * scales[1]);
    let third = (q[4][3] - q[0][3]) * 0.5 - (q[3][3] - q[1][3]);
    let is_cold = 0.5 * (mx * mx + my * my) > COLD * rho_p;
    if is_cold { fourth.max(rho * third.abs() / rho_p) } else { fourth }
}

/// What the upper half of the middle cell has more than the whole, by the quartic through the five.
#[inline(always)]
pub fn smooth_excess(q: &Five) -> Quad<f64> {
    ((q[3] - q[1]) * 22.0 - (q[4] - q[0]) * 3.0) * (1.0 / 128.0)
}

/// What that half's difference along the axis has more than half of the whole's.
#[inline(always)]
pub fn smooth_bend(averages: &Five) -> Quad<f64> {
    let [second, fourth] = bends(averages);
    second * (1.0 / 8.0) - fourth * (5.0 / 384.0)
}

/// The monotonised central slope of van Leer (1977).
#[inline(always)]
pub fn monotone_slope(q: &Five) -> Quad<f64> {
    let [below, above] = [q[2] - q[1], q[3] - q[2]];
    minmod(minmod(below, above) * 2.0, (below + above) * 0.5)
}

/// The next value of the quartic through five, beyond the last.
pub fn continued(q: &Five) -> Quad<f64> {
    q[0] + (q[4] - q[1]) * 5.0 - (q[3] - q[2]) * 10.0
}

/// Whether a part of a cell keeps enough of the whole's density and pressure.
#[inline(always)]
pub fn is_fair_part(gas: Gas, part: Quad<f64>, whole: Quad<f64>) -> bool {
    let (part, whole) = (gas.primitive(part), gas.primitive(whole));
    part.rho > HALF_FLOOR * whole.rho && part.p > HALF_FLOOR * whole.p.max(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A quartic, and its integral.
    fn value(x: f64) -> f64 {
        1.0 + x * (2.0 + x * (-3.0 + x * (4.0 + x * 5.0)))
    }

    fn mean(low: f64, high: f64) -> f64 {
        let integral = |x: f64| x * (1.0 + x * (1.0 + x * (-1.0 + x * (1.0 + x))));
        (integral(high) - integral(low)) / (high - low)
    }

    #[test]
    fn a_quartic_is_split_and_continued_exactly() {
        let five = [-2.0, -1.0, 0.0, 1.0, 2.0].map(|x| Quad([mean(x - 0.5, x + 0.5); 4]));
        let half_difference = (value(0.5) - value(-0.5)) / 2.0;
        let pairs = [
            (five[2][0] + smooth_excess(&five)[0], mean(0.0, 0.5)),
            (half_difference + smooth_bend(&five)[0], value(0.5) - value(0.0)),
            (continued(&five)[0], mean(2.5, 3.5)),
        ];
        for (found, exact) in pairs {
            assert!((found - exact).abs() < 1e-12, "{found} for {exact}");
        }
    }
}
