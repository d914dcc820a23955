//! The GPU against the CPU.

use crate::common::*;

fn difference(name: &str, settings: &[&str], options: &grp4::Options) -> f64 {
    let case = case(name, settings);
    mean_difference(&solve(&case, &cpu()).last.rho, &solve(&case, options).last.rho)
}

/// The bounds are a few hundred rounding steps in f32, and more in f64 for the Newton iteration.
#[test]
fn any_grid_size_agrees() {
    for cells in ["[96, 96]", "[3, 3]", "[17, 13]", "[257, 255]"] {
        // Stretching the domain keeps the cells square, and so the shaders the same.
        let [nx, ny]: [f64; 2] = serde_json::from_str(cells).unwrap();
        let steps = if nx > 100.0 { 3 } else { 20 };
        let settings = [
            &format!("domain.cells={cells}") as &str,
            &format!("domain.x=[{}, {}]", 0.5 - nx / 128.0, 0.5 + nx / 128.0),
            &format!("domain.y=[{}, {}]", 0.5 - ny / 128.0, 0.5 + ny / 128.0),
            &format!("time.steps={steps}"),
        ];
        assert_below(difference("riemann-3", &settings, &gpu()), 1e-11);
        assert_below(difference("riemann-3", &settings, &gpu_f32()), 2e-5);
    }
}

#[test]
fn every_kind_of_side_and_physics_agrees() {
    let cases: [(&str, &[&str]); 11] = [
        ("passing-wave", &["domain.cells=[17, 12]"]),
        ("nozzle-shock", &["domain.cells=50"]),
        ("spherical-blast", &["domain.cells=50", "scheme.name=rk4-weno5"]),
        ("rayleigh-taylor", &["domain.cells=8", "boundary.top=wall", "boundary.bottom=wall"]),
        ("couette", &["gas.viscosity={law='power', mu=0.02, T=1, exponent=0.7}"]),
        ("viscous-shock-tube", &["domain.cells=24"]),
        ("double-mach", &["domain.cells=[64, 16]"]),
        ("implosion", &["domain.cells=24"]),
        ("shock-vortex", &["domain.cells=[30, 22]"]),
        ("blast-waves", &["domain.cells=100"]),
        ("vortex", &["domain.cells=20", "scheme.as_published=true", "time.end=10"]),
    ];
    for (name, settings) in cases {
        let difference = difference(name, &[settings, &["time.steps=20"]].concat(), &gpu());
        assert!(difference < 1e-11, "{name}: {difference:e}");
    }
}
