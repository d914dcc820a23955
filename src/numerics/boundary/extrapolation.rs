//! WENO extrapolation of the last four cells, by the cubic through their averages.

use crate::numerics::characteristic::Basis;
use crate::numerics::positivity::valid_fraction;
use crate::numerics::quad::quad;
use crate::numerics::{Gas, Quad, Real};

/// A difference below this multiple of the density over the cells across the domain counts as smooth.
pub const SMOOTH_STEP: f64 = 0.1;
/// Extrapolation fades out as the square of the third difference goes from this share of those of
/// the first two to twice that: for waves under about 28 cells long. It would make them grow.
pub const RESOLVED: f64 = 0.05;
/// Bounds a ratio of smoothness indicators, so that its square stays within the range of f32.
pub const LARGEST_RATIO: f64 = 1e18;

/// A cell's average, and its differences across and along the side.
pub type Moments = [Quad<f64>; 3];

/// The first three differences toward the side.
pub fn outward_differences<V: Real>([u0, u1, u2, u3]: [V; 4]) -> [V; 3] {
    let [a, b, c] = [u0 - u1, u1 - u2, u2 - u3];
    [a, a - b, (a - b) - (b - c)]
}

/// How much of each outward difference to use, given their squared relative sizes.
///
/// These are the sums of WENO weights on the stencils of one to four cells. A short stencil's
/// weight is O(h^4) or less in smooth flow, and large when a longer one holds a jump.
pub fn extrapolation_shares([first, second, third]: [f64; 3], h: f64) -> [f64; 3] {
    let weight = |power: f64, roughness: f64| {
        power
            * (third.max(second) / ((SMOOTH_STEP * h).square() + roughness))
                .min(LARGEST_RATIO)
                .square()
    };
    let raw = [weight(h * h * h, 0.0), weight(h * h, first), weight(h, first + second)];
    let sum = raw[0] + raw[1] + raw[2] + 1.0;
    [(raw[1] + raw[2] + 1.0) / sum, (raw[2] + 1.0) / sum, 1.0 / sum]
}

/// A ghost cell's average and difference, by Newton's form of the cubic through four averages.
pub fn extrapolate(edge: f64, differences: [f64; 3], shares: [f64; 3], depth: f64) -> [f64; 2] {
    let [d1, d2, d3] = [0, 1, 2].map(|n| differences[n] * shares[n]);
    [
        edge + depth * (d1 + (depth + 1.0) / 2.0 * (d2 + (depth + 2.0) / 3.0 * d3)),
        -(d1 + (depth + 0.5) * d2 + (depth * (depth + 2.0) / 2.0 + 1.0 / 3.0) * d3),
    ]
}

/// All waves share their weights, so that the result does not depend on the basis in smooth flow.
pub fn shares_of(gas: Gas, cells: &[Moments; 4], fineness: f64) -> [f64; 3] {
    let basis = Basis::between(gas, cells[0][0], cells[0][0]);
    let differences = quad!(k => outward_differences(cells.map(|cell| cell[0][k])));
    let size = |n: usize| relative_size(&basis, quad!(k => differences[k][n]));
    let sizes = [0, 1, 2].map(size);
    let resolved =
        (2.0 - sizes[2] / (RESOLVED * (sizes[0] + sizes[1]) + f64::TINY)).clamp(0.0, 1.0);
    extrapolation_shares(sizes, fineness).map(|share| share * resolved)
}

/// The sum of the squares of a difference's waves, over that of the density.
pub fn relative_size(basis: &Basis<f64>, difference: Quad<f64>) -> f64 {
    let waves = basis.amplitudes(difference) * basis.density().recip();
    (waves[0].square() + waves[3].square()) + (waves[1].square() + waves[2].square())
}

pub fn extension(cells: &[Moments; 4], shares: [f64; 3], depth: f64) -> Moments {
    let extend =
        |values: [f64; 4]| extrapolate(values[0], outward_differences(values), shares, depth);
    let [across, along] = [0, 2].map(|part| quad!(k => extend(cells.map(|cell| cell[part][k]))));
    [quad!(k => across[k][0]), quad!(k => across[k][1]), quad!(k => along[k][0])]
}

/// The cubic's value and slope on the side itself.
pub fn at_side(cells: &[Moments; 4], shares: [f64; 3]) -> [Quad<f64>; 2] {
    let differences = quad!(k => outward_differences(cells.map(|cell| cell[0][k])));
    let [d1, d2, d3] = [0, 1, 2].map(|n| quad!(k => differences[k][n] * shares[n]));
    [cells[0][0] + (d1 * 0.5 + d2 * (1.0 / 3.0) + d3 * 0.25), -(d1 + d2 + d3 * (11.0 / 12.0))]
}

/// At the half step the cells' differences lag by O(h^3). The ghost's must too, or an order is lost.
pub fn with_lag(
    cells: &[Moments; 4],
    shares: [f64; 3],
    [average, across, along]: Moments,
) -> Moments {
    [average, across + (cells[0][1] - extension(cells, shares, 0.0)[1]) * shares[2], along]
}

/// Pulls a ghost cell toward the valid state `base` until it is valid too.
pub fn guarded(gas: Gas, base: Quad<f64>, [average, across, along]: Moments) -> Moments {
    let kept = valid_fraction(gas, base, average - base);
    [base.toward(average, kept), across * kept, along * kept]
}
