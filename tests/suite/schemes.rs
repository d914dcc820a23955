//! The family of schemes.

use crate::common::*;

/// Each with the order that it must show. Fourth-order ones get 3.8, as in `docs/validation.md`.
const SCHEMES: [(&str, f64); 8] = [
    ("grp4-hweno5", 3.8),
    ("grp4-weno5", 3.8),
    ("rk4-weno5", 3.8),
    ("grp2", 1.8),
    ("godunov", 0.7),
    ("gks4-hweno5", 3.8),
    ("gks4-weno5", 3.8),
    ("gks2", 1.8),
];

fn named(name: &str) -> String {
    format!("scheme.name={name}")
}

#[test]
fn each_has_its_order_on_the_vortex() {
    for (name, least) in SCHEMES {
        let order = order(&case("vortex", &[&named(name), "time.end=1"]), 96, Solved::error);
        assert!(order >= least, "{name}: {order}");
    }
}

/// As published, every face goes through the flow solver.
#[test]
fn each_flow_solver_has_fourth_order_by_itself() {
    for choice in [
        "scheme.solver=nonlinear",
        "scheme.solver=acoustic",
        "scheme.name=gks4-hweno5",
        "scheme.name=rk4-weno5",
    ] {
        let case = case("vortex", &[choice, "scheme.as_published=true", "time.end=0.5"]);
        assert_order(order(&case, 64, Solved::error), 3.8);
    }
}

#[test]
fn without_the_transversal_terms_the_order_is_lost() {
    assert_below(
        order(&case("vortex", &["scheme.transversal=false", "time.end=0.5"]), 64, Solved::error),
        1.5,
    );
}

#[test]
fn each_finishes_strong_shocks_and_conserves() {
    for (name, _) in SCHEMES {
        let name = &named(name);
        let blast = solve(&case("blast-waves", &[name, "domain.cells=200"]), &cpu());
        assert!(blast.is_positive() && blast.drift() < 1e-12, "{name}");
        assert!(
            solve(&case("double-mach", &[name, "domain.cells=96"]), &cpu_f32()).is_positive(),
            "{name}"
        );
        let last = solve(&case("riemann-3", &[name, "domain.cells=32"]), &cpu()).last;
        assert!(
            (0..1024).all(|n| last.rho[n] == last.rho[n % 32 * 32 + n / 32]),
            "{name} is not symmetric"
        );
    }
}

#[test]
fn each_agrees_between_the_back_ends() {
    let choices =
        SCHEMES[1..].iter().map(|scheme| named(scheme.0)).chain(["scheme.solver=acoustic".into()]);
    for choice in choices {
        let case = case("riemann-3", &[&choice, "domain.cells=24", "time.steps=20", "time.end=1"]);
        let expected = solve(&case, &cpu()).last.rho;
        for (options, bound) in [(gpu(), 1e-11), (gpu_f32(), 2e-5)] {
            let difference = mean_difference(&solve(&case, &options).last.rho, &expected);
            assert!(difference < bound, "{choice}: {difference:e}");
        }
    }
}

#[test]
fn compare_sets_schemes_side_by_side() {
    let shell = Shell::new();
    let text = shell.run("compare sod --scheme grp2,Godunov --backend cpu");
    assert!(
        text.contains("| grp2")
            && text.contains("| godunov")
            && shell.path("out/sod/compare.png").exists()
    );
    shell.refuses("run sod --scheme rk4-weno5 --set scheme.alpha=1", &["scheme.alpha", "grp2"]);
    shell.refuses("run sod --scheme grp2 --set scheme.alpha=2", &["under 2"]);
    shell.refuses("run couette --scheme grp2", &["gas-kinetic"]);
}

#[test]
fn entropy_does_not_fall_in_a_closed_box_and_the_history_survives_a_resume() {
    let shell = Shell::new();
    let run =
        "run sod --backend cpu --t-end 1 --set boundary.all=wall --set output.history_every=10";
    shell.run(&format!("{run} --out whole"));
    shell.run(&format!("{run} --out parts --steps 50"));
    shell.run("resume parts");
    let history = String::from_utf8(shell.read("whole/history.csv")).unwrap();
    assert_eq!(shell.read("parts/history.csv"), history.as_bytes());
    let entropy: Vec<f64> = history
        .lines()
        .skip(1)
        .map(|row| row.rsplit(',').next().unwrap().parse().unwrap())
        .collect();
    // Half of the tube has rho = 1/8 and p = 1/10; the other half has no entropy.
    assert_below((entropy[0] - 0.0625 * (0.1f64.ln() + 1.4 * 8f64.ln()) / 0.4).abs(), 1e-14);
    assert!(entropy.len() > 50 && entropy.is_sorted());
}
