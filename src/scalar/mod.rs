//! The method's parts for one scalar unknown, for model problems such as those in `examples/`.
//!
//! These call the solver's own code. Lengths are in cells, so slopes are undivided.

mod inflow;

use inflow::inverse_lax_wendroff;

use crate::numerics::Quad;
use crate::numerics::boundary::extrapolation::{
    extrapolate, extrapolation_shares, outward_differences,
};
use crate::numerics::hweno::{Line, weighted_scalar_trace};
use crate::numerics::stepping::Stepping;

/// One step of length `k` of the two-stage fourth-order method for y' = f.
///
/// `rates(stage, y)` gives f and its time derivative: at the start of the step for stage 0, and at
/// its middle for stage 1.
pub fn two_stage_step(
    y: &[f64],
    k: f64,
    mut rates: impl FnMut(usize, &[f64]) -> Vec<[f64; 2]>,
) -> Vec<f64> {
    let (mut now, mut carried) = (y.to_vec(), vec![0.0; y.len()]);
    for stage in Stepping::TwoStage.stages(true) {
        let rates = rates(stage.index, &now);
        assert_eq!(rates.len(), y.len(), "there must be one pair of rates for each unknown");
        for (n, [f, rate]) in rates.into_iter().enumerate() {
            let weighted = |[a, b]: [f64; 2]| a * f + b * k * rate;
            now[n] = y[n] + stage.length * k * (carried[n] + weighted(stage.now.flux));
            carried[n] += weighted(stage.carried.flux);
        }
    }
    now
}

/// The left value, the right value and the slope at the face in the middle of four cells, by
/// HWENO5-Z. Each cell is its average and its right face value minus its left, of a size near 1.
pub fn hweno5(cells: [[f64; 2]; 4]) -> [f64; 3] {
    let [averages, differences] = [0, 1].map(|part| cells.map(|cell| Quad([cell[part]; 4])));
    weighted_scalar_trace(&Line::hermite(averages, differences))
}

/// The two ghost cells before an inflow on the left, nearest first, by the inverse Lax-Wendroff
/// method. `value` and `slope` hold at the side, and `averages` are the first two of `cells`.
pub fn inflow_ghosts(value: f64, slope: f64, averages: [f64; 2], cells: usize) -> [[f64; 2]; 2] {
    [1.0, 2.0].map(|depth| {
        let [average, difference] =
            inverse_lax_wendroff(slope, averages.map(|u| u - value), depth, 1.0 / cells as f64);
        [value + average, difference]
    })
}

/// The two ghost cells after an outflow on the right, nearest first, by WENO extrapolation.
/// `averages` are the last four of `cells`, from left to right.
pub fn outflow_ghosts(mut averages: [f64; 4], cells: usize) -> [[f64; 2]; 2] {
    averages.reverse();
    let shares =
        extrapolation_shares(outward_differences(averages).map(|d| d * d), 1.0 / cells as f64);
    [1.0, 2.0]
        .map(|depth| extrapolate(averages[0], outward_differences(averages), shares, depth))
        .map(|[average, difference]| [average, -difference])
}
