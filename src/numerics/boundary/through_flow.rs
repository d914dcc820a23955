//! The fourth-order inflow and outflow.

use super::extrapolation::{Moments, at_side};
use crate::numerics::cell::is_physical;
use crate::numerics::characteristic::Basis;
use crate::numerics::grp::solve_grp;
use crate::numerics::positivity::valid_fraction;
use crate::numerics::quad::quad;
use crate::numerics::riemann::Outer;
use crate::numerics::wave::Side;
use crate::numerics::{Gas, Primitive, Quad, Real};

/// A wave slower than this fraction of the sound speed neither enters nor leaves.
pub const INCOMING_MACH: f64 = 1e-3;

/// The state on the side, and the ghost cell, by the simplified inverse Lax-Wendroff method of Tan
/// and Shu: the extrapolated cubic, moved and tilted to have the side's value and slope.
///
/// The value is the Riemann solution between the given state and the gas, so the flow decides which
/// waves enter. Those take the given slope.
pub fn inflow(
    gas: Gas,
    [state, slope]: [Quad<f64>; 2],
    cells: &[Moments; 4],
    shares: [f64; 3],
    [average, across, along]: Moments,
    depth: f64,
) -> (Quad<f64>, Moments) {
    let [value, own_slope] = at_side(cells, shares);
    let edge = cells[0][0];
    let side =
        riemann_state(gas, state, edge.toward(value, valid_fraction(gas, edge, value - edge)));
    let basis = Basis::between(gas, side, side);
    let bend = (edge - cells[1][0]) - (cells[1][0] - cells[2][0]);
    let tilt = waves_going(&basis, resolved_tilt(&basis, slope - own_slope, own_slope, bend), 1.0);
    (side, [average + (side - value) + tilt * (0.5 - depth), across + tilt, along])
}

/// A tilt, less the waves in which it exceeds the cells' own slope and second difference. Those
/// belong to a pulse that is narrower than a cell, and would bring several times its mass.
pub fn resolved_tilt(
    basis: &Basis<f64>,
    tilt: Quad<f64>,
    slope: Quad<f64>,
    bend: Quad<f64>,
) -> Quad<f64> {
    let [tilt, slope, bend] = [tilt, slope, bend].map(|change| basis.amplitudes(change));
    let excess = quad!(k => tilt[k].abs() / (slope[k].abs() + bend[k].abs() + f64::TINY));
    basis.combine(quad!(k => tilt[k] * (2.0 - excess[k]).clamp(0.0, 1.0)))
}

/// The state that stays between two others; the left one if that is a vacuum.
pub fn riemann_state(gas: Gas, left: Quad<f64>, right: Quad<f64>) -> Quad<f64> {
    let flat = Primitive::from_quad(Quad::default());
    let side = |state| Side {
        outer: Outer::new(gas, gas.primitive(state)),
        slope: flat,
        source: flat,
        spread: 0.0,
    };
    let w = solve_grp(gas, &[side(left), side(right)]).w;
    if is_physical(w) { gas.conserved(w) } else { left }
}

/// The part of a change that travels inward, for a `direction` of 1, or outward for -1.
pub fn waves_going(basis: &Basis<f64>, change: Quad<f64>, direction: f64) -> Quad<f64> {
    let waves = basis.amplitudes(change);
    basis.combine(
        quad!(k => if basis.machs()[k] * direction > INCOMING_MACH { waves[k] } else { 0.0 }),
    )
}

/// Extrapolating an incoming wave would be unstable, so it keeps the value of the last cell.
pub fn outflow(gas: Gas, [edge, _, along]: Moments, extended: Moments) -> Moments {
    let basis = Basis::between(gas, edge, edge);
    let outgoing = |change| waves_going(&basis, change, -1.0);
    [
        edge + outgoing(extended[0] - edge),
        outgoing(extended[1]),
        along + outgoing(extended[2] - along),
    ]
}
