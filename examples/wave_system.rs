//! Table 1 of Li (2019): the linear wave system by three second-order schemes.
//!
//! The paper gives no set-up, so this one is ours: sound speed 1, u = sin(pi (x + y)) and p = v = 0
//! on the periodic square [-2, 2]^2, k = 0.4 h, t = 2, and unlimited central slopes.
//!
//! `cargo run --release --example wave_system`

use std::f64::consts::{PI, SQRT_2};

/// (p, u, v), row by row.
type Grid = Vec<[f64; 3]>;

#[derive(Clone, Copy, PartialEq)]
enum Scheme {
    /// One stage, with the slopes along each face in its time derivative.
    Grp2d,
    /// Heun's method with the Riemann solver.
    Rk2,
    /// One stage, without them.
    Grp1d,
}

/// The cell averages, which for one Fourier mode are its centre values times sinc^2.
fn exact(n: usize, t: f64) -> Grid {
    let (h, turn) = (4.0 / n as f64, SQRT_2 * PI * t);
    let sinc = (PI * h / 2.0).sin() / (PI * h / 2.0);
    let cell = |c: usize| {
        let (sin, cos) = (PI * (c % n + c / n + 1) as f64 * h).sin_cos();
        [-cos * turn.sin() / SQRT_2, sin * (turn.cos() + 1.0) / 2.0, sin * (turn.cos() - 1.0) / 2.0]
            .map(|w| w * sinc * sinc)
    };
    (0..n * n).map(cell).collect()
}

/// One stage with k = `ratio` h. Each side's face value is led `lead` k ahead by its own slopes,
/// which for a linear system is the GRP solver.
fn stage(grid: &Grid, n: usize, ratio: f64, lead: f64, transversal: bool) -> Grid {
    let moved = |c: usize, axis: usize, by: usize| {
        if axis == 0 { c / n * n + (c + by) % n } else { (c + by * n) % (n * n) }
    };
    let slope = |c: usize, axis: usize, k: usize| {
        (grid[moved(c, axis, 1)][k] - grid[moved(c, axis, n - 1)][k]) / 2.0
    };
    // The pressure and the normal velocity on one face of a cell.
    let trace = |c: usize, axis: usize, side: f64| {
        let (p_x, u_x) = (slope(c, axis, 0), slope(c, axis, 1 + axis));
        let along = if transversal { slope(c, 1 - axis, 2 - axis) } else { 0.0 };
        [
            grid[c][0] + side * p_x - lead * ratio * (u_x + along),
            grid[c][1 + axis] + side * u_x - lead * ratio * p_x,
        ]
    };
    let mut new = grid.clone();
    for (c, axis) in (0..n * n).flat_map(|c| [(c, 0), (c, 1)]) {
        let next = moved(c, axis, 1);
        let ([p_l, u_l], [p_r, u_r]) = (trace(c, axis, 0.5), trace(next, axis, -0.5));
        for (k, flux) in [(0, u_l + u_r + p_l - p_r), (1 + axis, p_l + p_r + u_l - u_r)] {
            new[c][k] -= 0.5 * ratio * flux;
            new[next][k] += 0.5 * ratio * flux;
        }
    }
    new
}

/// The mean absolute error of u.
fn error(scheme: Scheme, n: usize) -> f64 {
    let step = |grid: Grid, _| {
        if scheme != Scheme::Rk2 {
            return stage(&grid, n, 0.4, 0.5, scheme == Scheme::Grp2d);
        }
        let twice = stage(&stage(&grid, n, 0.4, 0.0, false), n, 0.4, 0.0, false);
        grid.iter().zip(twice).map(|(a, b)| [0, 1, 2].map(|k| (a[k] + b[k]) / 2.0)).collect()
    };
    let last = (0..n * 5 / 4).fold(exact(n, 0.0), step);
    last.iter().zip(exact(n, 2.0)).map(|(a, b)| (a[1] - b[1]).abs()).sum::<f64>() / (n * n) as f64
}

fn errors(n: usize) -> [f64; 3] {
    [Scheme::Grp2d, Scheme::Rk2, Scheme::Grp1d].map(|scheme| error(scheme, n))
}

fn main() {
    println!("| Cells a side | GRP2D | RK2 | GRP1D |\n| --- | --- | --- | --- |");
    for n in [40, 80, 160, 320] {
        println!("| {n} | {} |", errors(n).map(|error| format!("{error:.2e}")).join(" | "));
    }
}

/// The expected values come from the schemes' Fourier symbols, to three digits. They are for a
/// continuous mode; on 40 cells, averaging it and summing its size each make up to 0.8 %.
#[test]
fn the_errors_are_those_of_the_fourier_analysis() {
    for (n, expected) in [(40, [1.60e-3, 1.58e-2, 1.55e-1]), (80, [3.44e-5, 4.62e-3, 8.29e-2])] {
        for (error, expected) in errors(n).into_iter().zip(expected) {
            assert!(
                (error / expected - 1.0).abs() < 0.003 + 0.017 * (40.0 / n as f64).powi(2),
                "{n}: {error:e} is not {expected:e}"
            );
        }
    }
}
