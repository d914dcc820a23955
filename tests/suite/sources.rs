//! Ducts and gravity.

use grp4::Case;

use crate::common::*;

#[test]
fn gas_at_rest_in_a_duct_stays_at_rest() {
    for area in ["duct.area=x^2", "duct.area=2 + sin(9*x)"] {
        for options in [cpu(), gpu()] {
            let case =
                case("sod", &["initial.2.where=0", "boundary.all=wall", "domain.cells=50", area]);
            assert_below(largest(solve(&case, &options).last.u), 1e-13);
        }
    }
}

#[test]
fn the_smooth_nozzle_has_fourth_order() {
    assert_order(order(&case("nozzle", &["time.end=2"]), 100, Solved::error), 3.8);
}

/// Uniform expansion u = x/(1 + t) in d dimensions, which unlike the nozzle changes with time.
#[test]
fn unsteady_flow_in_a_duct_has_fourth_order() {
    let state =
        "rho = '(1 + 0.2*sin(3*x/(1 + t)))/(1 + t)^3', u = 'x/(1 + t)', p = '(1 + t)^(-3*gamma)'";
    let case = Case::parse(&format!(
        "gas.gamma = 1.4
        domain = {{ x = [0.5, 2.5], cells = 40 }}
        time.end = 0.5
        duct.area = 'x^2'
        initial = [{{ {state} }}]
        exact = {{ {state} }}
        boundary.all = {{ type = 'inflow', {state} }}"
    ))
    .unwrap();
    for choice in ["scheme.name=grp4-hweno5", "scheme.name=rk4-weno5", "scheme.as_published=true"] {
        assert_order(order(&case.with([choice]).unwrap(), 80, Solved::error), 3.8);
    }
}

#[test]
fn the_shock_in_a_nozzle_settles_in_its_place() {
    let solved = solve(&case("nozzle-shock", &["domain.cells=100"]), &cpu());
    // The jump in density is 0.3, so a shock one cell out of place would add 3e-3.
    assert_below(solved.error(), 1e-3);
}

/// Sedov's solution has its shock at r = 1.
#[test]
fn the_spherical_blast_is_in_place_and_conservative() {
    let solved = solve(&case("spherical-blast", &[]), &cpu());
    let front = solved.last.x[solved.last.rho.iter().rposition(|&rho| rho > 3.0).unwrap()];
    assert_below((front - 1.0).abs(), 0.01);
    assert_below(solved.drift(), 1e-12);
}

/// In free fall the vortex is carried along a parabola.
#[test]
fn a_falling_vortex_has_fourth_order() {
    let falling = [
        "source.gravity=[0.5, -1]",
        "time.end=1",
        "define.xs=mod(x - t - t^2/4 + 10, 20) - 10",
        "define.ys=mod(y - t + t^2/2 + 10, 20) - 10",
        "exact.u=1 + t/2 - swirl*ys",
        "exact.v=1 - t + swirl*xs",
    ];
    assert_order(order(&case("vortex", &falling), 96, |solved| solved.errors().p.l1), 3.8);
}

#[test]
fn an_atmosphere_is_at_rest_to_fourth_order_and_keeps_its_mass() {
    assert_order(order(&case("atmosphere", &[]), 50, |solved| solved.errors().u.linf), 3.8);
    let stirred = solve(
        &case("rayleigh-taylor", &["boundary.top=wall", "boundary.bottom=wall", "domain.cells=12"]),
        &cpu(),
    );
    assert_below((stirred.last.totals.mass / stirred.first.totals.mass - 1.0).abs(), 1e-12);
}

#[test]
fn bad_ducts_are_named() {
    let shell = Shell::new();
    shell.refuses("run sod --set duct.area=x-0.5", &["duct.area", "positive"]);
    shell.refuses("run sod --set duct.area=x", &["wall"]);
    shell.refuses("run sod --set duct.area=1+t", &["x alone"]);
    shell.refuses("run vortex --set duct.area=1", &["one-dimensional"]);
    shell.refuses("run vortex --set source.gravity=1", &["each dimension"]);
}
