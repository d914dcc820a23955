//! Sides that hold a pressure: `outflow` with `p`, `reservoir` and `ambient`. The bounds are the
//! project's targets in `docs/validation.md`.

use grp4::Case;

use crate::common::*;

const STILL_AIR: &str = "{ type = 'ambient', rho = 1.4, p = 1 }";

#[test]
fn a_pressure_outlet_does_not_amplify_sound() {
    for options in everywhere() {
        assert_below(largest(solve(&stored_case("pressure-outlet", &[]), &options).last.u), 1e-4);
    }
}

/// Gas that has expanded from rest cannot pass the speed of sound. The starting vortex has left by
/// the end, and the jet's cold gas then adds about a tenth to the mass.
#[test]
fn gas_that_comes_back_through_an_outlet_is_bounded() {
    let jet = stored_case("jet-backflow", &["domain.cells=40"]);
    for end in [20, 60] {
        let Solved { first, last, .. } =
            solve(&jet.with([format!("time.end={end}")]).unwrap(), &cpu());
        let top = last.rho.len() - 40..last.rho.len();
        assert_below(
            largest(top.map(|n| last.v[n].min(0.0) / (1.4 * last.p[n] / last.rho[n]).sqrt())),
            1.0,
        );
        assert!(end == 20 || last.totals.mass < 1.2 * first.totals.mass);
    }
}

/// Behind a normal shock at Mach 2 the pressure is 4.5.
#[test]
fn a_back_pressure_enters_a_supersonic_stream_only_if_a_shock_can() {
    let stream = shock_tube([1.4, 2.0, 1.0], [1.4, 2.0, 1.0], 1.0);
    let last_pressure = |p: f64| {
        let outlet = format!("boundary.right={{ type = 'outflow', p = {p} }}");
        solve(&stream.with([outlet]).unwrap(), &cpu()).last.p[190]
    };
    assert_below(largest([last_pressure(0.1) - 1.0, last_pressure(4.0) - 1.0]), 1e-3);
    assert_below((last_pressure(6.0) / 6.0 - 1.0).abs(), 0.01);
}

#[test]
fn a_choked_nozzle_passes_the_theoretical_flow() {
    let choked = 2e5 * f64::sqrt(1.4 / (287.0 * 300.0)) / 1.728;
    for options in everywhere() {
        let last =
            solve(&case("reservoir-nozzle", &["domain.cells=60", "time.end=0.2"]), &options).last;
        let flow = |i: usize| last.rho[i] * last.u[i] * (1.0 + 2.2 * (last.x[i] - 1.5).powi(2));
        // The shock stands between these.
        assert_below(largest((0..30).chain(50..60).map(|i| flow(i) / choked - 1.0)), 3e-3);
    }
}

fn blast(domain: &str, radius: &str, pressure: f64, end: f64) -> Case {
    Case::parse(&format!(
        "gas.gamma = 1.4
        domain = {{ x = [-1, 1], {domain} }}
        time.end = {end}
        initial = [{{ rho = 1.4, p = 1 }}, {{ where = '{radius} < 0.15', p = {pressure} }}]
        boundary.all = {STILL_AIR}"
    ))
    .unwrap()
}

#[test]
fn a_blast_leaves_still_air_behind() {
    for pressure in [3.0, 100.0] {
        let tube = blast("cells = 100", "abs(x)", pressure, 5.0);
        let plane = blast("y = [-1, 1], cells = 40", "hypot(x, y)", pressure, 5.0);
        for (case, options) in [(&tube, cpu()), (&tube, gpu_f32()), (&plane, cpu())] {
            assert_below(largest(solve(case, &options).last.p.iter().map(|p| p - 1.0)), 0.01);
        }
    }
}

/// A given state would hold it at 1 + rho c u.
#[test]
fn a_stream_leaves_into_still_air_at_its_pressure() {
    let sides = [
        "boundary.left={ type = 'reservoir', p = 1.05, T = 0.7 }".into(),
        format!("boundary.right={STILL_AIR}"),
    ];
    let pipe =
        shock_tube([1.4, 0.0, 1.0], [1.4, 0.0, 1.0], 300.0).with(["domain.cells=20"]).unwrap();
    assert_below(
        largest(solve(&pipe.with(sides).unwrap(), &cpu()).last.p.iter().map(|p| p - 1.0)),
        1e-3,
    );
}

#[test]
fn an_atmosphere_rests_under_and_beside_its_own_formula() {
    let top = "boundary.right={ type = 'ambient', rho = 'exp(-x)', p = 'exp(-x)' }";
    let column = solve(&case("atmosphere", &[top, "time.end=100"]), &cpu());
    assert_below(largest(column.last.u.clone()).max(column.drift()), 1e-6);
    let plane = Case::parse(
        "gas.gamma = 1.4
        domain = { x = [0, 1], y = [0, 2], cells = 12 }
        time.end = 30
        source.gravity = [0, -1]
        initial = [{ T = 1, p = 'exp(-y)' }]
        boundary = { all = { type = 'ambient', T = 1, p = 'exp(-y)' }, bottom = 'wall' }",
    );
    let last = solve(&plane.unwrap(), &cpu()).last;
    assert_below(largest(last.u.into_iter().chain(last.v)), 1e-4);
}

#[test]
fn a_plate_has_the_skin_friction_of_blasius() {
    let last = solve(&case("flat-plate", &["domain.cells=[48, 40]"]), &cpu()).last;
    let friction = |i: usize| 2.0 * last.u[i] / last.y[0] / (0.2 * 1e4);
    let on_plate = (0..48).filter(|&i| (0.3..1.1).contains(&last.x[i]));
    assert_below(
        largest(on_plate.map(|i| friction(i) * (1e4 * last.x[i]).sqrt() / 0.664 - 1.0)),
        0.03,
    );
}
