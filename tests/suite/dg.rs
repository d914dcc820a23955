//! The discontinuous Galerkin schemes.

use grp4::{Case, InstructionSet};

use crate::common::*;

/// Both schemes at each degree.
fn variants(name: &str, settings: &[&str]) -> Vec<(Case, usize)> {
    let choices =
        ["grp-dg", "rk-dg"].into_iter().flat_map(|scheme| [1, 2, 3].map(|degree| (scheme, degree)));
    let variant = |(scheme, degree)| {
        (
            case(name, settings)
                .with([format!("scheme.name={scheme}"), format!("scheme.degree={degree}")])
                .unwrap(),
            degree,
        )
    };
    choices.map(variant).collect()
}

/// Cell averages can converge faster than the polynomials, so only the lower bound is tested.
#[test]
fn the_order_on_the_vortex_is_the_degree_plus_one() {
    for (case, degree) in
        variants("vortex", &["time.end=0.5", "domain.x=[-7, 7]", "domain.y=[-7, 7]"])
    {
        let order = order(&case, 48, Solved::error);
        assert!(order > degree as f64 + 0.75, "{order}\n{}", case.toml());
    }
}

#[test]
fn shocks_stay_positive_and_conservative() {
    let walls = "boundary.all=wall";
    let flows: [(&str, &[&str]); 6] = [
        ("sod", &[walls]),
        ("shu-osher", &["domain.cells=100", "boundary.left=wall", "boundary.right=wall"]),
        ("blast-waves", &["domain.cells=200"]),
        ("toro-2", &[walls]),
        ("riemann-3", &["domain.cells=[20, 17]", walls]),
        ("shock-vortex", &["domain.cells=24", "boundary.left=periodic", "boundary.right=periodic"]),
    ];
    for (case, _) in flows.into_iter().flat_map(|(name, settings)| variants(name, settings)) {
        let solved = solve(&case, &cpu());
        assert!(solved.is_positive() && solved.drift() < 1e-12, "{}", case.toml());
    }
}

/// The bound is the error of Godunov's scheme on five times the cells.
#[test]
fn sod_is_sharp_in_either_precision_and_direction() {
    let bound = solve(&case("sod", &["scheme.name=godunov", "domain.cells=1000"]), &cpu()).error();
    for (case, _) in variants("sod", &[]) {
        assert_below(solve(&case, &cpu()).error().max(solve(&case, &cpu_f32()).error()), bound);
        let turned = [
            "domain.x=[0, 0.1]",
            "domain.y=[0, 1]",
            "domain.cells=[2, 200]",
            "initial.2.where=y > 0.5",
        ];
        assert_below(solve(&case.with(turned).unwrap(), &cpu()).error(), bound);
    }
}

#[test]
fn noise_does_not_grow_at_the_default_cfl() {
    let noisy =
        |key: &str, mean: f64, seed: u8| format!("initial.1.{key}={mean} + 1e-7*noise({seed})");
    for speed in [0.0, 20.0] {
        for (case, _) in variants("vortex", &["domain.cells=10", "time.steps=2000", "time.end=1e9"])
        {
            let case = case.with([
                noisy("rho", 1.4, 1),
                noisy("u", speed, 2),
                noisy("v", speed, 3),
                noisy("p", 1.0, 4),
            ]);
            assert_below(
                largest(solve(&case.unwrap(), &cpu()).last.p.iter().map(|p| p - 1.0)),
                1e-7,
            );
        }
    }
}

#[test]
fn threads_instruction_sets_and_a_resume_change_no_bit() {
    for (case, _) in variants("double-mach", &["domain.cells=[50, 13]", "time.steps=15"]) {
        let scalar = cpu().instruction_set(InstructionSet::Scalar).threads(1);
        assert!(solve(&case, &scalar).last == solve(&case, &cpu().threads(3)).last);
    }
    let (shell, run) = (Shell::new(), "run riemann-3 --cells 16 --scheme grp-dg");
    shell.run(&format!("{run} --out whole"));
    shell.run(&format!("{run} --steps 17 --out parts"));
    shell.run("resume parts");
    assert!(shell.fields("parts/final.npz") == shell.fields("whole/final.npz"));
    assert_eq!(shell.summary("parts")["degree"], 3);
    assert!(shell.summary("parts")["limited_faces"].as_u64() > Some(0));
}

#[test]
fn what_dg_lacks_is_named() {
    let shell = Shell::new();
    shell.refuses("run sod --scheme rk-dg --backend gpu", &["CPU only"]);
    shell.refuses("run sod --scheme rk-dg --set scheme.degree=4", &["scheme.degree"]);
    shell.refuses("run sod --set scheme.degree=2", &["grp-dg"]);
    for (name, feature) in [
        ("cylinder", "bodies"),
        ("nozzle", "ducts"),
        ("atmosphere", "gravity"),
        ("passing-wave", "inflow"),
        ("couette", "viscous"),
    ] {
        shell.refuses(&format!("run {name} --scheme grp-dg"), &[feature]);
    }
}
