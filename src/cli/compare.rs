//! `grp4 compare`: one case on the CPU and on the GPU.

use std::process::ExitCode;

use glam::vec2;

use super::args::{CaseArgs, DeviceArgs, OutputArgs, non_negative};
use super::console::{Console, complain, say};
use super::table::Table;
use crate::backend::Precision;
use crate::error::Result;
use crate::plot::{Canvas, Chart, Heading, Map, Scale, Series, spread};
use crate::run::{Simulation, Snapshot};
use crate::verify::Norms;

const PICTURE: &str = "compare.png";
const REPORT: &str = "compare.md";
/// Rounding differences grow along slip lines, so the back ends are judged before they can.
const EARLY_STEPS: u64 = 20;

#[derive(clap::Args)]
pub struct Args {
    /// Also bound the mean density difference at the end of the run
    #[arg(long, value_parser = non_negative)]
    tolerance: Option<f64>,
    #[command(flatten)]
    case: CaseArgs,
    /// The grid, as 700x350; or 700, for that many along x and square cells
    #[arg(long, value_name = "NXxNY", allow_hyphen_values = true)]
    cells: Option<String>,
    #[command(flatten)]
    device: DeviceArgs,
    #[command(flatten)]
    output: OutputArgs,
}

struct Outcome {
    simulation: Simulation,
    early: Vec<f64>,
    early_steps: u64,
    last: Snapshot,
}

impl Outcome {
    fn label(&self) -> String {
        format!("{} {}", self.simulation.placement.backend, self.simulation.placement.precision)
    }
}

pub fn execute(args: &Args) -> Result<ExitCode> {
    let case = args.case.load(args.cells.as_deref())?;
    // Both start before either runs, so that a missing GPU is found at once.
    let [cpu, gpu] = args.device.cpu_and_gpu().map(|options| Simulation::new(&case, &options));
    let (cpu, gpu, mut console) = (cpu?, gpu?, Console::new(args.output.quiet));
    let folder = args.output.claim(&case, &[PICTURE, REPORT], &mut console)?;
    let outcomes = [run(cpu, &mut console)?, run(gpu, &mut console)?];
    console.end();

    let (differences, agree) = differences(&outcomes, args.tolerance);
    let report = format!("{}\n\n{differences}\n", times(&outcomes)?);
    folder.write_bytes(REPORT, report.as_bytes())?;
    folder.write(PICTURE, |file| picture(&outcomes).write_png(file))?;
    say(&format!("{report}\nwrote {}, with {REPORT} beside it", folder.path(PICTURE).display()))?;
    if !agree {
        complain("error: the back ends differ by more than the tolerance");
    }
    Ok(if agree { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn run(mut simulation: Simulation, console: &mut Console) -> Result<Outcome> {
    console.begin(&simulation);
    console.follow(&mut simulation, EARLY_STEPS)?;
    let (early, early_steps) = (simulation.snapshot()?.rho, simulation.steps());
    console.follow(&mut simulation, u64::MAX)?;
    Ok(Outcome { early, early_steps, last: simulation.snapshot()?, simulation })
}

fn times(outcomes: &[Outcome]) -> Result<Table> {
    let mut table = Table::new(&[
        "back end",
        "device",
        "steps",
        "seconds",
        "million cell-steps/s",
        "density error",
    ]);
    for outcome @ Outcome { simulation, last, .. } in outcomes {
        let error =
            simulation.errors(last)?.map_or("-".into(), |errors| format!("{:.3e}", errors.rho.l1));
        let (steps, seconds) = (simulation.steps(), simulation.solve_seconds);
        let speed = format!("{:.2}", simulation.cell_steps_per_second() / 1e6);
        table.row([
            outcome.label(),
            simulation.placement.device.clone(),
            steps.to_string(),
            format!("{seconds:.2}"),
            speed,
            error,
        ]);
    }
    Ok(table)
}

/// The table of density differences, and whether all are within their tolerances.
fn differences([cpu, gpu]: &[Outcome; 2], last_tolerance: Option<f64>) -> (Table, bool) {
    let is_single =
        [cpu, gpu].iter().any(|outcome| outcome.simulation.placement.precision == Precision::F32);
    let mean_density = cpu.early.iter().sum::<f64>() / cpu.early.len() as f64;
    // `docs/validation.md` has the measured differences behind these two.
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
    let (domain, title) = (&cpu.last.domain, cpu.simulation.case().title());
    let difference: Vec<_> =
        cpu.last.rho.iter().zip(&gpu.last.rho).map(|(a, b)| (a - b).abs()).collect();
    let difference_heading =
        Heading::of(&cpu.last, "Difference", &format!("{} against {}", gpu.label(), cpu.label()));
    if domain.dimensions == 1 {
        let mut both = Chart::over_domain(Heading::of(&cpu.last, title, ""), "density", domain);
        both.series.extend(
            outcomes.iter().map(|outcome| {
                Series::of_cells(&outcome.label(), &outcome.last.x, &outcome.last.rho)
            }),
        );
        let mut gap = Chart::over_domain(difference_heading, "|density difference|", domain);
        gap.series.push(Series::of_cells("", &cpu.last.x, &difference));
        return Canvas::arrange(
            &[both, gap].map(|chart| Chart { size: vec2(900.0, 640.0), ..chart }.draw()),
        );
    }
    let scale = Scale::linear(spread(cpu.last.rho.iter().chain(&gpu.last.rho).copied()));
    let [left, middle] = outcomes.each_ref().map(|outcome| Map {
        scale,
        ..Map::new(
            Heading::of(&outcome.last, title, &outcome.label()),
            "density",
            domain,
            &outcome.last.rho,
        )
    });
    let right = Map {
        contours: 0,
        ..Map::new(difference_heading, "|density difference|", domain, &difference)
    };
    Canvas::arrange(
        &[left, middle, right].map(|map| Map { room: vec2(1200.0, 640.0), ..map }.draw()),
    )
}
