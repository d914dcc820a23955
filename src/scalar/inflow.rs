//! The paper's inflow ghost cells for a scalar law (Li 2019, appendix).

use crate::numerics::Real;

/// A ghost cell's average and difference by the inverse Lax-Wendroff method: the WENO blend of the
/// polynomials that have the given slope at the side and match none, one or two averages. Values
/// are counted from the one at the side.
pub fn inverse_lax_wendroff(slope: f64, averages: [f64; 2], depth: f64, h: f64) -> [f64; 2] {
    let (e0, e1) = (averages[0] - 0.5 * slope, averages[1] - 1.5 * slope);
    // The coefficients of x^2 and x^3, and the linear weight.
    let candidates = [
        [0.0, 0.0, h * h],
        [3.0 * e0, 0.0, h],
        [(45.0 * e0 - 3.0 * e1) / 8.0, (e1 - 7.0 * e0) / 2.0, 1.0 - h - h * h],
    ];
    let roughness = candidates.map(|[c2, c3, _]| ghost_roughness(slope, c2, c3));
    let least = roughness[0].min(roughness[1]).min(roughness[2]);
    let weights = [0, 1, 2].map(|r| candidates[r][2] * (least / roughness[r]).square());
    let [c2, c3] = [0, 1].map(|n| {
        (weights[1] * candidates[1][n] + weights[2] * candidates[2][n])
            / weights.iter().sum::<f64>()
    });
    let x = 0.5 - depth;
    [
        x * slope + (x * x + 1.0 / 12.0) * c2 + x * (x * x + 0.25) * c3,
        slope + 2.0 * x * c2 + (3.0 * x * x + 0.25) * c3,
    ]
}

/// The smoothness indicator over the ghost cell of the cubic slope x + c2 x^2 + c3 x^3.
fn ghost_roughness(slope: f64, c2: f64, c3: f64) -> f64 {
    let sum = (slope - c2 + c3).square() + (c2 - 1.5 * c3).square() * (13.0 / 3.0);
    1e-6 + sum + c3.square() * (781.0 / 20.0)
}
