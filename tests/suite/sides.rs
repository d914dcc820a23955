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

#[test]
fn an_inflow_settles_at_its_own_state() {
    for (options, cells) in [(cpu(), "domain.cells=256"), (gpu_f32(), "domain.cells=32")] {
        let u = solve(&stored_case("inflow-offset", &[cells]), &options).last.u;
        assert_below(largest(u.iter().map(|u| u / 0.01 - 1.0)), 1e-3);
    }
}

#[test]
fn gas_drawn_through_an_inflow_at_rest_has_its_entropy() {
    let last = solve(&stored_case("inflow-at-rest", &["time.end=60"]), &cpu()).last;
    assert!(last.u[0] > 0.05);
    assert_below(largest((0..40).map(|i| last.p[i] / last.rho[i].powf(1.4) - 1.0)), 1e-3);
}

#[test]
fn the_step_allows_for_what_a_side_is_about_to_bring() {
    for options in [cpu(), gpu()] {
        let last = solve(&stored_case("late-inflow", &[]), &options).last;
        let slab: Vec<_> = (0..200).filter(|&i| last.rho[i] > 3.5).map(|i| last.x[i]).collect();
        assert_below(largest([slab[0] - 0.076, slab[slab.len() - 1] - 0.114]), 0.005);
    }
}

/// The stream is supersonic, so the extra mass is the integral of the extra flux. A step is 1e-3.
/// The pulse is a twentieth of a cell wide, and the slope on the side's face takes 15 % of it back.
#[test]
fn a_pulse_shorter_than_a_step_brings_its_mass() {
    let sqrt_pi = std::f64::consts::PI.sqrt();
    for (pulse, integral) in
        [("(0.0103 < t < 0.0104)", 1e-4), ("exp(-((t - 0.0103)/3e-5)^2)", 3e-5 * sqrt_pi)]
    {
        for (kind, options) in [("fixed", cpu()), ("inflow", cpu()), ("inflow", gpu())] {
            let side = format!(
                "boundary.left={{ type = '{kind}', rho = '1.4 + 0.1*{pulse}', u = 2, p = 1 }}"
            );
            let stream = shock_tube([1.4, 2.0, 1.0], [1.4, 2.0, 1.0], 0.03).with([side]).unwrap();
            let Solved { first, last, .. } = solve(&stream, &options);
            assert_below(
                ((last.totals.mass - first.totals.mass) / (0.2 * integral) - 1.0).abs(),
                0.2,
            );
        }
    }
}

#[test]
fn a_side_reads_nothing_from_inside_a_body() {
    for options in [cpu(), gpu()] {
        let [plain, marked] =
            ["initial.2.p=0.1", "initial.2.p=if(i == 198, 0.101, 0.1)"].map(|pressure| {
                solve(
                    &case("sod", &["boundary.right=outflow", "solid.where=i == 198", pressure]),
                    &options,
                )
                .last
                .u
            });
        assert_eq!(plain, marked);
    }
}

/// The bound is that of slip walls.
#[test]
fn an_atmosphere_rests_between_no_slip_walls() {
    for (options, end) in [(cpu(), "time.end=200"), (gpu(), "time.end=5")] {
        let last = solve(&stored_case("no-slip-gravity", &[end]), &options).last;
        assert_below(largest(last.p.iter().zip(&last.rho).map(|(p, rho)| p / rho - 1.0)), 5e-6);
    }
}

/// The other piece is shut in by a body, so nothing but a leak can change the mass.
#[test]
fn a_wall_beside_another_piece_is_tight() {
    let bottom = "boundary.bottom=[{ type = 'wall' }, { where = 'x > 0.2', type = 'fixed', rho = 1, p = 1 }]";
    let settings = [bottom, "solid.where=x > 0.2 and y < dy", "domain.cells=24", "time.end=0.5"];
    assert_below(solve(&case("implosion", &settings), &cpu()).drift(), 1e-12);
}
