//! Each command, and the files that it writes.

use crate::common::*;

#[test]
fn run_writes_the_four_outputs() {
    let shell = Shell::new();
    shell.run("run riemann-3 --cells 20x12 --steps 0");
    let (shape, rho) = shell.array("out/riemann-3/final.npz", "rho");
    assert_eq!(shape, [12, 20]);
    // South-west first, north-east last.
    assert_eq!((rho[0] as f32, rho[239] as f32), (0.138, 1.5));
    assert_below((shell.array("out/riemann-3/final.npz", "x").1[0] - 0.025).abs(), 1e-15);
    assert!(image::open(shell.path("out/riemann-3/density.png")).unwrap().width() > 600);

    shell.run("run sod --backend cpu --cells 100 --set gas.gamma=5/3");
    assert_eq!(shell.array("out/sod/final.npz", "rho").0, [100]);
    let summary = shell.summary("out/sod");
    let keys = "status backend device precision scheme cells steps time solve_seconds \
        cell_steps_per_second min_density min_pressure limited_faces repeated_steps \
        totals/initial/mass totals/final/momentum_x totals/final/momentum_y totals/final/energy \
        errors/rho/l1 errors/rho/l2 errors/rho/linf";
    for key in keys.split_whitespace() {
        assert!(summary.pointer(&format!("/{key}")).is_some_and(|value| !value.is_null()), "{key}");
    }
    shell.run("run out/sod/case.toml --backend cpu --out again");
    assert!(shell.fields("again/final.npz") == shell.fields("out/sod/final.npz"));
}

#[test]
fn compare_passes_and_fails_by_its_tolerance() {
    let shell = Shell::new();
    assert!(shell.run("compare riemann-3 --cells 16").contains("pass"));
    assert!(shell.path("out/riemann-3/compare.png").exists());
    assert!(shell.expect(1, "compare sod --tolerance 1e-12").contains("FAIL"));
}

#[test]
fn compare_does_not_blame_the_gpu_for_a_flow_that_amplifies_rounding() {
    let text = Shell::new().run("compare toro-5 --steps 20");
    assert!(text.contains("| rounding") && text.contains("grp4 doctor"), "{text}");
}

#[test]
fn converge_reports_the_order() {
    let shell = Shell::new();
    let text = shell.run("converge density-wave --cells 20,40 --t-end 1 --cfl 0.1");
    let row = text.lines().find(|line| line.starts_with("| 40")).unwrap();
    let order: f64 = row.split('|').nth(5).unwrap().trim().parse().unwrap();
    assert!((4.8..5.3).contains(&order), "{text}");
    assert!(shell.path("out/density-wave/converge.png").exists());
}

#[test]
fn the_listing_commands_answer() {
    let shell = Shell::new();
    assert!(shell.run("cases").contains("riemann-19"));
    assert!(shell.run("show riemann-7").contains("[700, 700]"));
    assert!(shell.run("devices").contains("gpu: "));
}

#[test]
fn a_grid_that_cannot_fit_is_refused_before_any_work() {
    let shell = Shell::new();
    for backend in ["cpu", "gpu"] {
        shell.refuses(
            &format!("run vortex --cells 60000 --backend {backend}"),
            &["need", "would fit"],
        );
    }
    assert!(!shell.path("out").exists());
}
