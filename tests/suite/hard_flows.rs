//! Flows on which high-order schemes are known to fail, at default settings.

use grp4::{Case, Simulation};

use crate::common::*;

#[test]
fn the_hardest_cases_finish_on_the_gpu() {
    for name in ["toro-2", "toro-3", "toro-5", "blast-waves", "leblanc-air"] {
        assert!(solve(&case(name, &["domain.cells=100"]), &gpu_f32()).is_positive(), "{name}");
    }
    assert!(solve(&case("sedov", &["domain.cells=16"]), &gpu_f32()).is_positive());
    for name in ["jet-mach-2000", "noh"] {
        assert!(solve(&case(name, &["domain.cells=24"]), &gpu()).is_positive(), "{name}");
    }
}

fn beside_a_wall(u: f64) -> Case {
    let state = [1.0, u, 1.0 / 1.4];
    shock_tube(state, state, 0.24).with(["boundary.right=wall"]).unwrap()
}

/// The exact values follow from the Rankine-Hugoniot conditions.
#[test]
fn a_mach_10_stream_reflects_cleanly() {
    for options in [cpu(), cpu_f32(), gpu_f32()] {
        let last = solve(&beside_a_wall(10.0), &options).last;
        let (rho, p) = (&last.rho[120..180], &last.p[120..180]);
        assert_below(largest([mean(rho) / 5.80132 - 1.0, mean(p) / 121.542 - 1.0]), 2e-3);
        let spread = largest(rho.iter().flat_map(|a| rho.iter().map(move |b| a - b)));
        assert_below(spread / 5.80132, 0.03);
    }
}

#[test]
fn a_vacuum_opens() {
    for options in [cpu(), cpu_f32(), gpu(), gpu_f32()] {
        let leaving = solve(&beside_a_wall(-7.0).with(["time.end=0.1"]).unwrap(), &options);
        assert!(leaving.is_positive() && leaving.last.rho[199] < 1e-2);
        let parting = solve(&shock_tube([7.0, -1.0, 0.2], [7.0, 1.0, 0.2], 0.3), &options);
        assert!(parting.is_positive() && parting.last.rho[100] < 7e-2);
    }
}

/// Without a cure the cross velocity reaches 0.7.
#[test]
fn a_plane_shock_has_no_carbuncle() {
    assert_below(largest(solve(&case("quirk-duct", &[]), &cpu()).last.v), 0.01);
    let short =
        case("quirk-duct", &["domain.x=[0, 0.25]", "domain.cells=[200, 20]", "time.end=0.03"]);
    assert_below(largest(solve(&short, &gpu_f32()).last.v), 0.01);
}

/// The exact shock is the unit circle. A carbuncle pushes it out along the axes.
#[test]
fn the_sedov_blast_is_round() {
    let (n, width) = (80, 1.1 / 80.0);
    let rho = solve(&case("sedov", &["domain.cells=80"]), &cpu()).last.rho;
    for step in [[1, 0], [1, 1]] {
        let along = |k: usize| rho[k * (step[0] + n * step[1])];
        let k = (0..n).rfind(|&k| along(k) > 2.5).unwrap();
        let cells = k as f64 + 0.5 + (along(k) - 2.5) / (along(k) - along(k + 1));
        let radius = cells * width * ((step[0] + step[1]) as f64).sqrt();
        assert_below((radius - 1.0).abs(), width);
    }
}

#[test]
fn f32_is_not_chosen_for_a_flow_that_it_cannot_hold() {
    let jet = case("jet-mach-2000", &["domain.cells=24"]);
    let warning = |options| Simulation::new(&jet, &options).unwrap().warnings().join(" ");
    assert!(warning(cpu_f32()).contains("--precision f64"));
    assert!(warning(grp4::Options::default().backend(grp4::Backend::Gpu)).contains("runs in f64"));
    assert_eq!(warning(cpu()), "");
}
