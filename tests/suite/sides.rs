//! Fourth-order inflow and outflow.

use grp4::Case;

use crate::common::*;

fn max_error(solved: &Solved) -> f64 {
    solved.errors().rho.linf
}

/// A wave through [0, 1]. `state` gives rho, u and p in terms of `wave`, which moves at `speed`.
fn passing(speed: f64, state: &str) -> Case {
    let [entry, exit] = if speed > 0.0 { ["left", "right"] } else { ["right", "left"] };
    Case::parse(&format!(
        "gas.gamma = 1.4
        domain = {{ x = [0, 1], cells = 40 }}
        time.end = 1.5
        define.wave = 'sin(2*pi*(x - ({speed})*t) + 0.4)'
        initial = [{{ {state} }}]
        exact = {{ {state} }}
        boundary = {{ {entry} = {{ type = 'inflow', {state} }}, {exit} = 'outflow' }}"
    ))
    .unwrap()
}

#[test]
fn a_density_wave_passes_through_at_fourth_order() {
    for speed in [0.7, 2.0, -0.7] {
        for scheme in ["grp4-hweno5", "grp4-weno5", "rk4-weno5"] {
            let case = passing(speed, &format!("rho = '1 + 0.2*wave', u = {speed}, p = 1"));
            let order =
                order(&case.with([format!("scheme.name={scheme}")]).unwrap(), 160, max_error);
            assert!(order > 3.8, "{scheme} at speed {speed}: {order}");
        }
    }
}

/// At this amplitude the wave steepens by less than the scheme's error.
#[test]
fn a_sound_wave_passes_through_at_fourth_order() {
    let case =
        passing(1.3, "rho = '1.4 + 1.4e-7*wave', u = '0.3 + 1e-7*wave', p = '1 + 1.4e-7*wave'");
    assert_order(order(&case, 40, max_error), 3.8);
}

#[test]
fn an_oblique_wave_passes_through_at_fourth_order() {
    assert_order(order(&case("passing-wave", &["time.end=0.7"]), 40, max_error), 3.8);
    assert_order(
        order(
            &case("passing-wave", &["time.end=0.5", "define.U=2", "define.V=1.5"]),
            40,
            max_error,
        ),
        3.8,
    );
}

/// A shock that leaves subsonically reflects a few percent of itself from any local condition.
#[test]
fn shocks_leave() {
    let strong = case("toro-4", &["boundary.all=outflow", "time.end=0.09"]);
    let unbounded =
        solve(&strong.with(["domain.x=[0, 2]", "domain.cells=400"]).unwrap(), &cpu()).last.rho;
    assert_below(
        mean_difference(&solve(&strong, &cpu()).last.rho, &unbounded[..200])
            / mean(&unbounded[..200]),
        0.01,
    );
    assert_below(
        solve(&case("sod", &["boundary.all=outflow", "time.end=0.4"]), &cpu()).error(),
        0.01,
    );
    for name in ["riemann-3", "riemann-6", "sedov-disc"] {
        assert!(
            solve(
                &case(name, &["boundary.all=outflow", "domain.cells=40", "time.end=0.8"]),
                &cpu()
            )
            .is_positive()
        );
    }
}

#[test]
fn a_shock_enters() {
    // The state behind a Mach 3 shock, switched on at t = 0.05.
    let inflow = "boundary.left={type='inflow', rho='if(t < 0.05, 1, 27/7)', u='if(t < 0.05, 0, 2.629369)', p='if(t < 0.05, 1, 31/3)'}";
    let rho = solve(&case("sod", &["initial.2.where=0", inflow]), &cpu()).last.rho;
    assert_below((mean(&rho[10..90]) / (27.0 / 7.0) - 1.0).abs(), 0.01);
}
