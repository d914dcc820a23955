//! Advection and Burgers' equation on [0, 1], with an inflow on the left and an outflow on the
//! right, by the two-stage method with three flow solvers (Li 2019, sections 2, 3, 4 and 6).
//!
//! `cargo run --release --example scalar_laws`

use std::f64::consts::{PI, TAU};

use grp4::scalar::{hweno5, inflow_ghosts, outflow_ghosts, two_stage_step};

const END: f64 = 0.3;
const CFL: f64 = 0.4;

/// The flux is u + b u^2/2: advection for b = 0, and Burgers' equation in a moving frame for b = 1.
#[derive(Clone, Copy)]
struct Law(f64);

impl Law {
    fn speed(self, u: f64) -> f64 {
        1.0 + self.0 * u
    }

    /// By following the characteristic back to the initial sine.
    fn exact(self, x: f64, t: f64) -> f64 {
        (0..60).fold(0.0, |u, _| 0.2 * (TAU * (x - self.speed(u) * t) + 0.4).sin())
    }

    /// The value at the inflow, and its first and third derivative in time. The third multiplies
    /// k^3, so it needs few digits.
    fn inflow(self, t: f64) -> [f64; 3] {
        let [a, b, g, c, d] = [-2.0, -1.0, 0.0, 1.0, 2.0].map(|n| self.exact(0.0, t + 2e-4 * n));
        [g, (8.0 * (c - b) - (d - a)) / 24e-4, ((d - a) - 2.0 * (c - b)) / 16e-12]
    }
}

#[derive(Clone, Copy, Debug)]
enum Solver {
    LaxWendroff,
    LinearGrp,
    Railroad,
}

impl Solver {
    /// The value at a face. Both sides have the same slope, so u_t = -speed u_x for all three.
    fn value(self, law: Law, left: f64, right: f64) -> f64 {
        let speed = law.speed(0.5 * (left + right));
        let upwinding = match self {
            Self::LaxWendroff => 0.0,
            Self::LinearGrp => speed.signum(),
            // Molecules have the speeds xi of exp(-(xi - speed)^2), and each brings its own side.
            Self::Railroad => erf(speed) + (-speed * speed).exp() / (PI.sqrt() * speed),
        };
        0.5 * (left + right - upwinding * (right - left))
    }
}

/// By its Taylor series, which serves for arguments near 1.
fn erf(x: f64) -> f64 {
    let terms = (0..25).scan(x, |term, n| {
        let this = *term / f64::from(2 * n + 1);
        *term *= -x * x / f64::from(n + 1);
        Some(this)
    });
    terms.sum::<f64>() * 2.0 / PI.sqrt()
}

/// By three Gauss points.
fn exact_averages(law: Law, cells: usize, t: f64) -> Vec<f64> {
    let at = |i: usize, offset: f64| {
        law.exact((i as f64 + 0.5 + offset * 0.15f64.sqrt()) / cells as f64, t)
    };
    (0..cells).map(|i| (5.0 * (at(i, -1.0) + at(i, 1.0)) + 8.0 * at(i, 0.0)) / 18.0).collect()
}

/// The value and its time derivative at each face. `inflow` is the value and the rate at x = 0.
fn solve_faces(
    law: Law,
    solver: Solver,
    averages: &[f64],
    values: &[f64],
    [g, rate]: [f64; 2],
) -> Vec<[f64; 2]> {
    let (n, h) = (averages.len(), 1.0 / averages.len() as f64);
    let [near, far] = inflow_ghosts(g, -h * rate / law.speed(g), [averages[0], averages[1]], n);
    let inside = (0..n).map(|i| [averages[i], values[i + 1] - values[i]]);
    let after = outflow_ghosts([4, 3, 2, 1].map(|back| averages[n - back]), n);
    let cells: Vec<_> = [far, near].into_iter().chain(inside).chain(after).collect();
    let face = |c: &[[f64; 2]]| {
        let [left, right, slope] = hweno5([c[0], c[1], c[2], c[3]]);
        let u = solver.value(law, left, right);
        [u, -law.speed(u) * slope / h]
    };
    [[g, rate]].into_iter().chain(cells.windows(4).skip(1).map(face)).collect()
}

/// The largest error of the averages.
fn error(law: Law, solver: Solver, cells: usize) -> f64 {
    let (h, steps) =
        (1.0 / cells as f64, (END * law.speed(0.2) * cells as f64 / CFL).ceil() as u32);
    let (k, mut averages) = (END / f64::from(steps), exact_averages(law, cells, 0.0));
    let mut values: Vec<_> = (0..=cells).map(|i| law.exact(i as f64 * h, 0.0)).collect();
    for step in 0..steps {
        let mut first_values = vec![];
        averages = two_stage_step(&averages, k, |stage, averages| {
            // The half step misses the solution by k^3 u_ttt/48, and so must the boundary data.
            let [g, rate, third] = law.inflow((f64::from(step) + 0.5 * stage as f64) * k);
            let faces = solve_faces(
                law,
                solver,
                averages,
                &values,
                [g - stage as f64 * k.powi(3) * third / 48.0, rate],
            );
            if stage == 0 {
                first_values = faces.iter().map(|face| face[0]).collect();
            }
            values = first_values
                .iter()
                .zip(&faces)
                .map(|(u, face)| u + [0.5, 1.0][stage] * k * face[1])
                .collect();
            let fluxes: Vec<_> = faces
                .iter()
                .map(|&[u, rate]| [u * law.speed(0.5 * u), law.speed(u) * rate])
                .collect();
            fluxes.windows(2).map(|pair| [0, 1].map(|n| (pair[0][n] - pair[1][n]) / h)).collect()
        });
    }
    averages
        .iter()
        .zip(exact_averages(law, cells, END))
        .map(|(a, b)| (a - b).abs())
        .fold(0.0, f64::max)
}

/// Each law and solver, with its errors on 160 and 320 cells.
fn results() -> impl Iterator<Item = (&'static str, Solver, [f64; 2])> {
    [("advection", Law(0.0)), ("Burgers", Law(1.0))].into_iter().flat_map(|(name, law)| {
        [Solver::LaxWendroff, Solver::LinearGrp, Solver::Railroad]
            .map(|solver| (name, solver, [160, 320].map(|cells| error(law, solver, cells))))
    })
}

fn main() {
    println!("| Law | Solver | 160 cells | 320 cells | Order |\n| --- | --- | --- | --- | --- |");
    for (name, solver, [coarse, fine]) in results() {
        println!(
            "| {name} | {solver:?} | {coarse:.2e} | {fine:.2e} | {:.2} |",
            (coarse / fine).log2()
        );
    }
}

#[test]
fn every_solver_has_fourth_order_up_to_the_boundaries() {
    for (name, solver, [coarse, fine]) in results() {
        assert!((coarse / fine).log2() > 3.8, "{name}, {solver:?}: {coarse:e}, {fine:e}");
    }
}
