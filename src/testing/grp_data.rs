//! Generalized Riemann problems to test with.

use proptest::prelude::*;

use crate::numerics::grp::Solution;
use crate::numerics::riemann::Outer;
use crate::numerics::wave::Side;
use crate::numerics::{Gas, Primitive, Quad, Real};

/// The state, slopes, source and A'/A (four times) of the left and of the right side.
pub type GrpData = [[[f64; 4]; 4]; 2];
/// The state at the face and its rate of change.
pub type GrpAnswer = [[f64; 4]; 2];

pub struct GrpVector {
    pub gamma: f64,
    pub data: GrpData,
    pub pattern: &'static str,
    pub answer: GrpAnswer,
}

/// The rows of `tests/data/grp_vectors.csv`.
pub fn grp_vectors() -> Vec<GrpVector> {
    let rows = include_str!("../../tests/data/grp_vectors.csv").lines().skip(1);
    let vectors = rows.map(|row| {
        let fields: Vec<_> = row.split(',').collect();
        let number = |n: usize| fields[n].parse::<f64>().unwrap();
        let quad = |first: usize| [0, 1, 2, 3].map(|k| number(first + k));
        GrpVector {
            gamma: number(0),
            data: [2, 10].map(|first| [quad(first), quad(first + 4), [0.0; 4], [number(1); 4]]),
            pattern: fields[18],
            answer: [quad(19), quad(23)],
        }
    });
    vectors.collect()
}

/// The largest error, with the state scaled by its own size and the rates by the largest of them.
pub fn grp_error(gamma: f64, got: GrpAnswer, [w, rate]: GrpAnswer) -> f64 {
    let c = (gamma * w[3] / w[0]).sqrt();
    let scale = [w[0], c + w[1].abs(), c + w[2].abs(), w[3]];
    let fastest = (0..4).map(|k| rate[k].abs() / scale[k]).fold(1e-300, f64::max);
    let errors = (0..4).flat_map(|k| {
        [(got[0][k] - w[k]) / scale[k], (got[1][k] - rate[k]) / (scale[k] * fastest)]
    });
    errors.map(f64::abs).max_by(f64::total_cmp).unwrap()
}

pub fn grp_sides<V: Real>(gas: Gas, data: GrpData, like: V) -> [Side<V>; 2] {
    data.map(|side| {
        let [w, slope, source, duct] =
            side.map(|quad| Primitive::from_quad(Quad(quad.map(|n| like.splat(n)))));
        Side { outer: Outer::new(gas, w), slope, source, spread: duct.u }
    })
}

pub fn grp_answer<V: Real>(solution: Solution<V>, number: impl Fn(V) -> f64) -> GrpAnswer {
    [solution.w, solution.rate].map(|w| w.quad().0.map(&number))
}

/// Problems whose density and pressure ratios reach `ratio`, and whose Mach numbers reach `mach`.
pub fn random_grp_data(ratio: f64, mach: f64) -> impl Strategy<Value = GrpData> {
    let side = prop::array::uniform12(-1.0..1.0).prop_map(move |r: [f64; 12]| {
        let [rho, p] = [r[0], r[3]].map(|r| ratio.powf(r / 2.0));
        let c = (p / rho).sqrt();
        let scaled =
            |first: usize| [rho * r[first], c * r[first + 1], c * r[first + 2], p * r[first + 3]];
        [[rho, c * mach * r[1], c * mach * r[2], p], scaled(4), scaled(8), [0.0; 4]]
    });
    (prop::array::uniform2(side), prop_oneof![Just(0.0), -1.0..1.0]).prop_map(|(sides, spread)| {
        sides.map(|[w, slope, source, _]| [w, slope, source, [spread; 4]])
    })
}
