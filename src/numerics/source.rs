//! Gravity and a duct's walls, in the cells.
//!
//! A cell holds the plain average U and its difference D. What a duct conserves is the average
//! weighted by area, which is U + centroid D to fourth order.

use super::method::Physics;
use super::positivity::valid_fraction;
use super::stepping::Weights;
use super::{Gas, Quad, Real};

/// The source of gravity. It is linear, so it also holds for averages and for rates.
#[inline(always)]
pub fn gravity_source<V: Real>([x, y]: [f64; 2], Quad([rho, mx, my, _]): Quad<V>) -> Quad<V> {
    Quad([rho.splat(0.0), rho * x, rho * y, mx * x + my * y])
}

/// A cell of a duct. Outside one it is (1, 1, 0).
#[derive(Clone, Copy, Debug)]
pub struct Shape<V> {
    /// The areas of its two faces, over its mean area.
    pub low: V,
    pub high: V,
    /// Its centre of volume, in cell widths from the middle.
    pub centroid: V,
}

/// A cell's average and its difference in x.
pub type Moments<V> = [Quad<V>; 2];

/// The source in a cell, in the parts that [`Weights`] treat differently.
pub struct Source<V> {
    pub main: Quad<V>,
    pub rate: Quad<V>,
    /// The O(dx^2) push that comes from the pressure's variation within the cell.
    pub small: V,
}

impl<V: Real> Shape<V> {
    #[inline(always)]
    pub fn weighted(&self, [average, difference]: Moments<V>) -> Quad<V> {
        average + difference.scale(self.centroid)
    }

    /// The inverse of [`Self::weighted`]. The difference shrinks if the average would be invalid.
    #[inline(always)]
    pub fn unweighted(&self, gas: Gas, [weighted, difference]: Moments<V>) -> Moments<V> {
        let kept =
            difference.scale(valid_fraction(gas, weighted, difference.scale(-self.centroid)));
        [weighted - kept.scale(self.centroid), kept]
    }

    /// What the fluxes through its two faces take out of the cell.
    #[inline(always)]
    pub fn outflow(&self, low: Quad<V>, high: Quad<V>) -> Quad<V> {
        high.scale(self.high) - low.scale(self.low)
    }

    /// `outflow` is that of the fluxes at the stage's own time.
    #[inline(always)]
    pub fn source(&self, physics: &Physics, cell: Moments<V>, outflow: Quad<V>) -> Source<V> {
        let (gas, state, gravity) =
            (physics.gas, self.weighted(cell), physics.gravity.unwrap_or([0.0; 2]));
        let (mut main, mut small) = (gravity_source(gravity, state), state[0].splat(0.0));
        let (w, widening) = (gas.primitive(state), self.high - self.low);
        if physics.is_duct {
            // The integral of p A' over the cell, with the mean of p to fourth order.
            let plain = gas.primitive(cell[0]);
            let slope = gas.primitive_change(plain, cell[1]);
            let mean_p = plain.p - plain.rho * slope.kinetic() * ((gas.gamma - 1.0) / 12.0);
            small = (mean_p - w.p) * widening + slope.p * ((self.low + self.high) * 0.5 - 1.0);
            main[1] = main[1] + w.p * widening;
        }
        let mut change = main - outflow;
        change[1] = change[1] + small;
        let mut rate = gravity_source(gravity, change);
        rate[1] = rate[1] + gas.pressure_change(w, change) * widening;
        Source { main, rate, small }
    }
}

impl<V: Real> Source<V> {
    /// `ratio` is k/dx.
    #[inline(always)]
    pub fn weighted(&self, weights: &Weights, ratio: f64) -> Quad<V> {
        let mut sum = self.main * weights.flux[0] + self.rate * (weights.flux[1] * ratio);
        sum[1] = sum[1] + self.small * weights.sample;
        sum
    }
}
