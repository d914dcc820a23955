//! Conservation, symmetry, stability and independence of units.

use grp4::{Case, Snapshot};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::common::*;

#[test]
fn closed_domains_conserve_mass_and_energy() {
    for options in [cpu(), gpu()] {
        for sides in ["boundary.all=wall", "boundary.all=periodic"] {
            let solved =
                solve(&case("riemann-3", &["domain.cells=24", "time.end=1", sides]), &options);
            assert_below(solved.drift(), 1e-12);
        }
    }
}

/// The largest deviation of the density after some steps of noisy uniform flow.
fn noise_after(steps: u32, size: f64, sides: &str, [u, v]: [f64; 2]) -> f64 {
    let case = Case::parse(&format!(
        "gas.gamma = 1.4
        domain = {{ x = [0, 1], y = [0, 1], cells = 24 }}
        time = {{ end = 1e6, steps = {steps} }}
        boundary.all = '{sides}'
        [[initial]]
        rho = '1.4 + {size}*noise(1)'
        u = '{u} + {size}*noise(2)'
        v = '{v} + {size}*noise(3)'
        p = '1 + {size}*noise(4)'"
    ));
    largest(solve(&case.unwrap(), &cpu()).last.rho.iter().map(|rho| rho - 1.4))
}

#[test]
fn noise_does_not_grow() {
    assert_below(noise_after(6000, 1e-7, "periodic", [2.0, 2.0]), 1e-7);
}

/// Whether cell (i, j) and its image have the same state, once `turn` is applied to the velocity.
fn is_symmetric(
    s: &Snapshot,
    image: impl Fn(usize, usize) -> usize,
    turn: impl Fn(f64, f64) -> (f64, f64),
) -> bool {
    (0..s.rho.len()).all(|a| {
        let b = image(a % s.x.len(), a / s.x.len());
        (s.rho[a], s.p[a], turn(s.u[a], s.v[a])) == (s.rho[b], s.p[b], (s.u[b], s.v[b]))
    })
}

#[test]
fn symmetric_data_stay_symmetric_bit_for_bit() {
    for options in [cpu(), cpu_f32()] {
        for name in ["implosion", "riemann-3", "riemann-7", "sedov"] {
            let last = solve(&case(name, &["domain.cells=50"]), &options).last;
            assert!(is_symmetric(&last, |i, j| i * 50 + j, |u, v| (v, u)), "{name}");
        }
        for n in [48, 51] {
            let settings = [
                "domain.x=[-0.3, 0.3]",
                "domain.y=[-0.3, 0.3]",
                "initial.2.where=hypot(x, y) < 0.1",
                "initial.2.p=1000",
                "time.end=0.02",
                &format!("domain.cells={n}"),
            ];
            let last = solve(&case("implosion", &settings), &options).last;
            assert!(is_symmetric(&last, |i, j| j * n + n - 1 - i, |u, v| (-u, v)));
            assert!(is_symmetric(&last, |i, j| (n - 1 - j) * n + i, |u, v| (u, -v)));
        }
    }
}

#[test]
fn units_do_not_matter() {
    // Scaling rounds the data anew, and the switches between smooth and rough faces amplify that.
    for (options, tolerance) in [(cpu(), 1e-10), (cpu_f32(), 1e-5), (gpu_f32(), 1e-5)] {
        let sod = |rho: f64, p: f64| {
            let case =
                shock_tube([rho, 0.0, p], [0.125 * rho, 0.0, 0.1 * p], 0.2 * (rho / p).sqrt());
            solve(&case, &options).last.rho.iter().map(|value| value / rho).collect::<Vec<_>>()
        };
        let expected = sod(1.0, 1.0);
        for (rho, p) in [(1e10, 1e10), (1e-10, 1e-10), (1.225, 101_325.0), (1e-24, 1e-12)] {
            assert_below(mean_difference(&sod(rho, p), &expected), tolerance);
        }
    }
}

proptest! {
    #![proptest_config(Config { cases: 150, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::default() })]

    #[test]
    fn random_riemann_problems_stay_valid_and_conservative(
        quadrants in prop::array::uniform4(prop::array::uniform4(-1.0..1.0f64)),
        gamma in 1.1..3.0,
        sides in prop::sample::select(vec!["boundary.all=wall", "boundary.all=periodic"]),
    ) {
        let states = quadrants.iter().zip(1..).flat_map(|(r, n)| {
            let [rho, p] = [r[0], r[3]].map(|r| 1e3f64.powf(r));
            let [u, v] = [r[1], r[2]].map(|r| 5.0 * r * (p / rho).sqrt());
            [("rho", rho), ("u", u), ("v", v), ("p", p)].map(|(key, value)| format!("initial.{n}.{key}={value:e}"))
        });
        let case = case("riemann-3", &["domain.cells=12", "time.steps=40", "time.end=1e9", sides, &format!("gas.gamma={gamma}")]);
        let solved = solve(&case.with(states).unwrap(), &cpu().threads(1));
        prop_assert!(solved.is_positive() && solved.drift() < 1e-12);
    }
}
