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
    pub(crate) fn of(differences: impl ExactSizeIterator<Item = f64>) -> Self {
        Self::mean(differences.map(|d| Self { l1: d.abs(), l2: d.abs(), linf: d.abs() }))
    }

    pub(crate) fn between(a: &[f64], b: &[f64]) -> Self {
        Self::of(a.iter().zip(b).map(|(a, b)| a - b))
    }

    /// The norms of a whole, from those of its equal parts.
    pub(super) fn mean(parts: impl ExactSizeIterator<Item = Self>) -> Self {
        let count = parts.len() as f64;
        let sum = parts.fold(Self::default(), |sum, part| Self {
            l1: sum.l1 + part.l1,
            l2: sum.l2 + part.l2 * part.l2,
            linf: sum.linf.max(part.linf),
        });
        Self { l1: sum.l1 / count, l2: (sum.l2 / count).sqrt(), linf: sum.linf }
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
