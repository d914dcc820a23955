//! The size of a difference between fields.

use serde::Serialize;

/// Norms of a difference, as means over the cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Norms {
    /// The mean absolute difference.
    pub l1: f64,
    /// The root of the mean square.
    pub l2: f64,
    /// The largest absolute difference.
    pub linf: f64,
}

/// The errors of the variables formed from the cell averages.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Errors {
    /// Of the density.
    pub rho: Norms,
    /// Of the velocity in x.
    pub u: Norms,
    /// Of the velocity in y.
    pub v: Norms,
    /// Of the pressure.
    pub p: Norms,
}

impl Norms {
    pub(crate) fn between(a: &[f64], b: &[f64]) -> Self {
        a.iter().zip(b).fold(Sums::default(), |sums, (a, b)| sums.with(a - b)).norms()
    }
}

/// Norms in the making.
#[derive(Clone, Copy, Default)]
pub(super) struct Sums {
    sizes: f64,
    squares: f64,
    largest: f64,
    count: f64,
}

impl Sums {
    pub fn with(self, d: f64) -> Self {
        Self {
            sizes: self.sizes + d.abs(),
            squares: self.squares + d * d,
            largest: self.largest.max(d.abs()),
            count: self.count + 1.0,
        }
    }

    pub fn norms(self) -> Norms {
        Norms {
            l1: self.sizes / self.count,
            l2: (self.squares / self.count).sqrt(),
            linf: self.largest,
        }
    }
}

/// Averages a field down to a grid whose cell counts divide its own.
pub fn coarsen(values: &[f64], fine: [usize; 2], coarse: [usize; 2]) -> Vec<f64> {
    let [rx, ry] = [fine[0] / coarse[0], fine[1] / coarse[1]];
    let mut means = vec![0.0; coarse[0] * coarse[1]];
    for (n, value) in values.iter().enumerate() {
        means[n / fine[0] / ry * coarse[0] + n % fine[0] / rx] += value / (rx * ry) as f64;
    }
    means
}
