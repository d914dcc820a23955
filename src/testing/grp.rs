//! The GRP solver against independent vectors, and its symmetry.

use fearless_simd::{Level, dispatch};
use proptest::prelude::*;

use crate::numerics::grp::{solve_grp, solve_with_threshold};
use crate::numerics::lanes::{Float, Lanes, MAX_LANES, Scalar, Wide, lane_values};
use crate::numerics::{Gas, Real};
use crate::testing::*;

fn check_vectors<L: Lanes>(lanes: L, tolerance: f64) {
    let like = lanes.load(&[L::Float::rounded(0.0); MAX_LANES][..L::COUNT]);
    let last_lane = |value| lane_values::<L>(value)[L::COUNT - 1].into();
    let vectors = grp_vectors();
    assert_eq!(vectors.len(), 120);
    for GrpVector { gamma, data, pattern, answer } in vectors {
        let [left, right] = grp_sides(Gas { gamma }, data, like);
        let got = grp_answer(solve_with_threshold(Gas { gamma }, &[left, right], 0.0), last_lane);
        let error = grp_error(gamma, got, answer);
        assert!(error < tolerance, "{pattern}, gamma {gamma}: {error:e}");
    }
}

/// The tolerances are 30 and 8 times what rounding leaves in a direct coding of the formulas.
#[test]
fn the_nonlinear_solver_matches_the_vectors() {
    check_vectors(Scalar, 1e-12);
    dispatch!(Level::new(), simd => {
        check_vectors(Wide::<_, f64>::new(simd), 1e-12);
        check_vectors(Wide::<_, f32>::new(simd), 1e-4);
    });
}

/// The acoustic solver's error is about five times the jump, which is at most 1e-3.
#[test]
fn the_switch_to_the_acoustic_solver_costs_no_more_than_the_jump() {
    for GrpVector { gamma, data, pattern, answer } in grp_vectors() {
        // A sonic point has no acoustic limit, and a resting contact takes the mean of its sides.
        if !pattern.contains("sonic") && answer[0][1] != 0.0 {
            let [left, right] = grp_sides(Gas { gamma }, data, 0.0);
            let error = grp_error(
                gamma,
                grp_answer(solve_grp(Gas { gamma }, &[left, right]), |n| n),
                answer,
            );
            assert!(error < 5e-3, "{pattern}: {error:e}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn mirrored_data_give_the_mirrored_solution(data in random_grp_data(1e6, 8.0), gamma in 1.05..3.0) {
        let [left, right] = grp_sides(Gas { gamma }, data, 0.0);
        let solution = solve_grp(Gas { gamma }, &[left, right]);
        let image = solve_grp(Gas { gamma }, &[right.mirrored(), left.mirrored()]);
        prop_assert_eq!((solution.w, solution.rate), (image.w.mirrored(), image.rate.mirrored()));
        prop_assert!(solution.w.rho >= 0.0 && solution.w.p >= 0.0);
        prop_assert!(solution.rate.quad().0.into_iter().all(Real::is_finite));
    }
}
