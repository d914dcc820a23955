//! The Navier-Stokes equations, against exact solutions.

use std::f64::consts::TAU;

use grp4::Case;

use crate::common::*;

#[test]
fn couette_flow_has_the_exact_temperature_at_two_prandtl_numbers() {
    for prandtl in [0.72, 2.0] {
        for scheme in ["scheme.name=gks4-hweno5", "scheme.name=gks2"] {
            let last =
                solve(&case("couette", &[&format!("define.Pr={prandtl}"), scheme]), &cpu()).last;
            let heating = prandtl * 0.4 / 2.8;
            let error = |i: usize| {
                last.p[i] / last.rho[i]
                    - (1.0 + 0.05 * last.x[i] + heating * last.x[i] * (1.0 - last.x[i]))
            };
            // One percent of the peak that friction adds.
            assert_below(largest((0..40).map(error)), 0.01 * heating / 4.0);
        }
    }
}

/// Each law is evaluated at T = 2 by hand.
#[test]
fn a_shear_wave_decays_at_the_exact_rate() {
    for (viscosity, mu) in [
        ("0.01", 0.01),
        ("{ law = 'power', mu = 0.005, T = 0.5, exponent = 0.5 }", 0.01),
        ("{ law = 'sutherland', mu = 0.004, T = 0.5, S = 1 }", 0.004 * 8.0 * 1.5 / 3.0),
    ] {
        let case = Case::parse(&format!(
            "gas = {{ gamma = 1.4, R = 0.5, viscosity = {viscosity} }}
            domain = {{ x = [0, 1], y = [0, 1], cells = [32, 24] }}
            time.end = 0.5
            initial = [{{ rho = 1, u = '1e-3*sin(2*pi*(x + y))', v = '-1e-3*sin(2*pi*(x + y))', p = 1 }}]
            boundary.all = 'periodic'"
        ));
        let solved = solve(&case.unwrap(), &cpu());
        let rate = (largest(solved.first.u) / largest(solved.last.u)).ln() / 0.5;
        assert_below((rate / (2.0 * TAU * TAU * mu) - 1.0).abs(), 0.005);
    }
}

/// Becker's solution for Prandtl number 3/4: the total enthalpy is constant, and
/// mu (4/3) u u' = m (gamma + 1)/(2 gamma) (u - u1)(u - u2).
#[test]
fn a_viscous_shock_has_the_exact_profile() {
    let (mu, u1, u2) = (0.02, 2.0, 0.75);
    let tube = shock_tube([1.0, u1, 1.0 / 1.4], [u1 / u2, u2, 4.5 / 1.4], 2.0);
    let last = solve(&tube.with(["gas.viscosity=0.02", "gas.prandtl=0.75"]).unwrap(), &cpu()).last;
    let width = mu * (4.0 / 3.0) / (u1 * 2.4 / 2.8) / (u1 - u2);
    let place = |u: f64| width * (u1 * (u1 - u).ln() - u2 * (u - u2).ln());
    let inside = (0..200).filter(|&i| (u2 + 0.05..u1 - 0.05).contains(&last.u[i]));
    let shifts: Vec<_> = inside.map(|i| last.x[i] - place(last.u[i])).collect();
    assert!(shifts.len() > 10);
    // The shock may settle anywhere; its shape holds to a tenth of a cell.
    assert_below(largest(shifts.iter().map(|shift| shift - mean(&shifts))), 0.1 / 200.0);
}

#[test]
fn adiabatic_walls_conserve_mass_and_energy() {
    assert_below(solve(&case("viscous-shock-tube", &["domain.cells=40"]), &cpu()).drift(), 1e-12);
}

/// Pan, Xu, Li and Li (2016) print these errors. Only as published does a smooth flow call the
/// kinetic solver.
#[test]
fn the_kinetic_scheme_is_as_accurate_as_published() {
    let settings =
        ["scheme.name=gks4-weno5", "scheme.as_published=true", "time.end=2", "time.cfl=0.4"];
    for (cells, printed) in [(20, 4.4759e-4), (40, 1.3764e-5), (80, 4.2791e-7)] {
        let case = case("density-wave", &settings).with([format!("domain.cells={cells}")]).unwrap();
        for options in [cpu(), gpu()] {
            assert_below(solve(&case, &options).error(), printed);
        }
    }
}
