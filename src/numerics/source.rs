//! Gravity and a duct's walls, in the cells.

use super::cell::{is_physical, round_energy_up};
use super::duct::Shape;
use super::method::{Physics, Sweep};
use super::positivity::{admissible_fraction, two_way_fraction};
use super::stepping::Weights;
use super::{Gas, Quad, Real};

/// The least fraction that a cell keeps of the density and pressure that first-order sources leave.
pub const SOURCE_FLOOR: f64 = 0.5;
/// A duct's cell must stay valid out to this many times the distance of its centroid, so that its
/// plain and its weighted average differ by a tenth at most.
pub const CENTROID_MARGIN: f64 = 5.0;

/// The source of gravity. It is linear, so it also holds for averages and for rates.
#[inline(always)]
pub fn gravity_source<V: Real>([x, y]: [f64; 2], Quad([rho, mx, my, _]): Quad<V>) -> Quad<V> {
    Quad([rho.splat(0.0), rho * x, rho * y, mx * x + my * y])
}

/// As much of a cell's difference in x as its weighted average allows.
#[inline(always)]
pub fn kept_difference<V: Real>(
    gas: Gas,
    shape: &Shape<V>,
    weighted: Quad<V>,
    difference: Quad<V>,
) -> Quad<V> {
    let reach = difference.scale(shape.centroid * CENTROID_MARGIN);
    difference.scale(two_way_fraction(gas, weighted, reach))
}

/// The source in a cell, in the parts that [`Weights`] treat differently.
pub struct Source<V> {
    pub main: Quad<V>,
    pub rate: Quad<V>,
    /// The O(dx^2) push that comes from the pressure's variation within the cell.
    pub small: V,
}

impl<V: Real> Source<V> {
    /// `cell` is the average and the difference in x, and `outflow` that of the fluxes at the
    /// stage's own time.
    #[inline(always)]
    pub fn new(shape: &Shape<V>, physics: &Physics, cell: [Quad<V>; 2], outflow: Quad<V>) -> Self {
        let gas = physics.gas;
        let gravity = physics.gravity.unwrap_or([0.0; 2]);
        let state = shape.weighted(cell);
        let w = gas.primitive(state);
        let widening = shape.high - shape.low;
        let mut main = gravity_source(gravity, state);
        let mut small = state[0].splat(0.0);
        if physics.is_duct {
            // The integral of p A' over the cell, with the mean of p to fourth order.
            let plain = gas.primitive(cell[0]);
            let slope = gas.primitive_change(plain, cell[1]);
            let mean_p = plain.p - plain.rho * slope.kinetic() * ((gas.gamma - 1.0) / 12.0);
            small = (mean_p - w.p) * widening + slope.p * ((shape.low + shape.high) * 0.5 - 1.0);
            main[1] = main[1] + w.p * widening;
        }
        let mut change = main - outflow;
        change[1] = change[1] + small;
        let mut rate = gravity_source(gravity, change);
        rate[1] = rate[1] + gas.pressure_change(w, change) * widening;
        Self { main, rate, small }
    }

    /// `ratio` is k/dx.
    #[inline(always)]
    pub fn weighted(&self, weights: &Weights, ratio: f64) -> Quad<V> {
        let mut sum = self.main * weights.flux[0] + self.rate * (weights.flux[1] * ratio);
        sum[1] = sum[1] + self.small * weights.sample;
        sum
    }
}

/// A cell's weighted average after a stage, from that at the `start` of the step.
///
/// A source that would chill the cell is blended toward one of first order, which cannot: the
/// walls push with the pressure at the start, and gravity leaves the internal energy alone.
#[inline(always)]
pub fn with_source<V: Real>(
    sweep: &Sweep,
    shape: &Shape<V>,
    start: Quad<V>,
    outflow: Quad<V>,
    source: Quad<V>,
) -> Quad<V> {
    let gas = sweep.physics.gas;
    let ratio = sweep.stage_ratio();
    let wanted = start - (outflow - source) * ratio;
    if sweep.method.as_published {
        return wanted;
    }
    let mut pushed = start - outflow * ratio;
    pushed[1] = pushed[1] + gas.primitive(start).p * (shape.high - shape.low) * ratio;
    let kick = sweep.physics.gravity.unwrap_or([0.0; 2]).map(|g| g * ratio);
    let gain = gravity_source(kick, pushed);
    let safe = round_energy_up(gas, pushed + gain + gravity_source(kick, gain) * 0.5);
    let w = gas.primitive(safe);
    let kept =
        admissible_fraction(gas, w, wanted - safe, [w.rho * SOURCE_FLOOR, w.p * SOURCE_FLOOR]);
    Quad::select(is_physical(w), safe.toward(wanted, kept), wanted)
}
