//! The two-stage method as a general integrator: one turn of a Kepler orbit of eccentricity 0.5.
//!
//! `cargo run --release --example ode`

use std::f64::consts::TAU;

use grp4::scalar::two_stage_step;

/// For the position and the velocity: the first derivative, and the second by the chain rule.
fn rates(state: &[f64]) -> Vec<[f64; 2]> {
    let [x, y, u, v] = [state[0], state[1], state[2], state[3]];
    let (r, radial) = (x.hypot(y), x * u + y * v);
    let pull = |q: f64| -q / r.powi(3);
    let jerk = |q: f64, speed: f64| pull(speed) + 3.0 * q * radial / r.powi(5);
    vec![[u, pull(x)], [v, pull(y)], [pull(x), jerk(x, u)], [pull(y), jerk(y, v)]]
}

/// How far from its start the orbit ends.
fn error(steps: u32) -> f64 {
    let start = vec![0.5, 0.0, 0.0, 3f64.sqrt()];
    let end = (0..steps).fold(start, |state, _| {
        two_stage_step(&state, TAU / f64::from(steps), |_, state| rates(state))
    });
    (end[0] - 0.5).hypot(end[1])
}

fn main() {
    println!("| Steps | Error | Order |\n| --- | --- | --- |");
    for steps in [200, 400, 800, 1600] {
        println!(
            "| {steps} | {:.2e} | {:.2} |",
            error(steps),
            (error(steps / 2) / error(steps)).log2()
        );
    }
}

#[test]
fn the_order_is_four() {
    assert!(((error(800) / error(1600)).log2() - 4.0).abs() < 0.2);
}
