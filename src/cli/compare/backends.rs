//! One case on the CPU and on the GPU.

use glam::vec2;

use super::{Args, Outcome, Report, overlay, panels, run, times};
use crate::backend::Precision;
use crate::case::Case;
use crate::cli::console::Console;
use crate::cli::table::Table;
use crate::error::Result;
use crate::plot::{Canvas, Chart, Heading, Levels, Map, Series};
use crate::run::Simulation;
use crate::verify::Norms;

/// Both start before either runs, so that a missing GPU is found at once.
pub fn start(args: &Args, case: &Case) -> Result<[Simulation; 2]> {
    let [cpu, gpu] = args.device.cpu_and_gpu().map(|options| Simulation::new(case, &options));
    Ok([cpu?, gpu?])
}

pub fn compare(
    [cpu, gpu]: [Simulation; 2],
    tolerance: Option<f64>,
    console: &mut Console,
) -> Result<Report> {
    let label = |simulation: &Simulation| {
        format!("{} {}", simulation.placement.backend, simulation.placement.precision)
    };
    let outcomes = [run(label(&cpu), cpu, console)?, run(label(&gpu), gpu, console)?];
    let (differences, passes) = differences(&outcomes, tolerance);
    Ok(Report {
        text: format!("{}\n\n{differences}\n", times("back end", &outcomes)),
        picture: picture(&outcomes),
        passes,
    })
}

/// The table of density differences, and whether all are within their tolerances.
fn differences([cpu, gpu]: &[Outcome; 2], last_tolerance: Option<f64>) -> (Table, bool) {
    let is_single = [cpu, gpu].iter().any(|outcome| outcome.placement.precision == Precision::F32);
    let mean_density = cpu.early.iter().sum::<f64>() / cpu.early.len() as f64;
    // A hundred times the differences in `docs/validation.md`, or more.
    let early_tolerance = mean_density * if is_single { 1e-4 } else { 1e-9 };
    let rows = [
        (
            format!("after {} steps", cpu.early_steps),
            Norms::between(&cpu.early, &gpu.early),
            Some(early_tolerance),
        ),
        ("at the end".into(), Norms::between(&cpu.last.rho, &gpu.last.rho), last_tolerance),
    ];
    let (mut table, mut agree) = (
        Table::new(&["density difference", "mean", "largest", "tolerance on the mean", "verdict"]),
        true,
    );
    for (when, norms, tolerance) in rows {
        let passes = tolerance.is_none_or(|tolerance| norms.l1 <= tolerance);
        let verdict = tolerance.map_or("-", |_| if passes { "pass" } else { "FAIL" });
        let tolerance = tolerance.map_or("-".into(), |tolerance| format!("{tolerance:.1e}"));
        table.row([
            when,
            format!("{:.3e}", norms.l1),
            format!("{:.3e}", norms.linf),
            tolerance,
            verdict.into(),
        ]);
        agree &= passes;
    }
    (table, agree)
}

fn picture(outcomes @ [cpu, gpu]: &[Outcome; 2]) -> Canvas {
    let (domain, label) = (&cpu.last.domain, "|density difference|");
    let difference: Vec<_> =
        cpu.last.rho.iter().zip(&gpu.last.rho).map(|(a, b)| (a - b).abs()).collect();
    let heading =
        Heading::of(&cpu.last, "Difference", &format!("{} against {}", gpu.label, cpu.label));
    if domain.dimensions == 1 {
        let mut gap = Chart::over_domain(heading, label, domain);
        gap.series.push(Series::of_cells("", &cpu.last.x, &difference));
        return Canvas::arrange(
            &[overlay(outcomes), gap]
                .map(|chart| Chart { size: vec2(900.0, 640.0), ..chart }.draw()),
        );
    }
    let gap = Map {
        levels: Levels::inside(0),
        room: super::PANEL_ROOM,
        ..Map::new(heading, label, domain, &difference)
    };
    Canvas::arrange(&panels(outcomes).into_iter().chain([gap.draw()]).collect::<Vec<_>>())
}
