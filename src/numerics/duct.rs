//! The shape of a cell of a duct.

use super::{Quad, Real};

/// Outside a duct it is (1, 1, 0).
#[derive(Clone, Copy, Debug)]
pub struct Shape<V> {
    /// The areas of its two faces, over its mean area.
    pub low: V,
    pub high: V,
    /// Its centre of volume, in cell widths from the middle.
    pub centroid: V,
}

impl<V: Real> Shape<V> {
    #[inline(always)]
    pub fn straight(like: V) -> Self {
        Self { low: like.splat(1.0), high: like.splat(1.0), centroid: like.splat(0.0) }
    }

    pub fn mirrored(self) -> Self {
        Self { low: self.high, high: self.low, centroid: -self.centroid }
    }

    /// What a duct conserves is the average weighted by area. A cell holds the plain average U and
    /// its difference D in x, and to fourth order that is U + centroid D.
    #[inline(always)]
    pub fn weighted(&self, [average, difference]: [Quad<V>; 2]) -> Quad<V> {
        average + difference.scale(self.centroid)
    }

    /// What the fluxes through its two faces take out of the cell.
    #[inline(always)]
    pub fn outflow(&self, low: Quad<V>, high: Quad<V>) -> Quad<V> {
        high.scale(self.high) - low.scale(self.low)
    }
}
