//! `grp4 compare`: one case on both back ends, or by several schemes.

mod backends;
mod rounding;
mod schemes;

use std::process::ExitCode;

use glam::{Vec2, vec2};

use super::args::{CaseArgs, DeviceArgs, OutputArgs, non_negative};
use super::console::{Console, complain};
use super::report::deliver;
use super::table::Table;
use crate::case::figure::Figure;
use crate::derived;
use crate::error::{Error, Result};
use crate::job::names::COMPARE;
use crate::plot::{Canvas, Chart, Heading, Map, Scale, Series, extent, spread};
use crate::run::{Backend, Placement, Simulation, Snapshot};

const PANEL_ROOM: Vec2 = vec2(1200.0, 640.0);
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
    /// Where to compute, when comparing schemes given as --scheme a,b,c
    #[arg(long, ignore_case = true)]
    backend: Option<Backend>,
    #[command(flatten)]
    output: OutputArgs,
}

struct Outcome {
    label: String,
    title: String,
    placement: Placement,
    /// The density after a few steps.
    early: Vec<f64>,
    early_steps: u64,
    last: Snapshot,
    steps: u64,
    seconds: f64,
    error: Option<f64>,
}

struct Report {
    text: String,
    picture: Canvas,
    passes: bool,
}

pub fn execute(args: &Args) -> Result<ExitCode> {
    let cases = args.case.load_by_scheme(args.cells.as_deref())?;
    let by_scheme = cases.len() > 1;
    if by_scheme && args.tolerance.is_some() || !by_scheme && args.backend.is_some() {
        return Err(Error::input(
            "--tolerance is for comparing back ends, and --backend for comparing schemes\nhelp: to compare schemes, give two or more, as in --scheme grp4-hweno5,rk4-weno5",
        ));
    }
    let pair = (!by_scheme).then(|| backends::start(args, &cases[0])).transpose()?;
    let mut console = Console::new(args.output.quiet);
    let folder = args.output.claim(&cases[0], COMPARE, &mut console)?;
    let Report { text, picture, passes } = match pair {
        Some(pair) => backends::compare(pair, args, &mut console)?,
        None => schemes::compare(
            &cases,
            &args.device.options(args.backend.unwrap_or_default()),
            &mut console,
        )?,
    };
    console.end();
    deliver(&folder, COMPARE, &text, &picture, &mut console)?;
    if !passes && !by_scheme {
        complain("error: the back ends differ by more than the tolerance");
    }
    Ok(if passes { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn run(label: String, mut simulation: Simulation, console: &mut Console) -> Result<Outcome> {
    console.begin(&simulation);
    console.follow(&mut simulation, EARLY_STEPS)?;
    let (early, early_steps) = (simulation.snapshot()?.rho, simulation.steps());
    console.follow(&mut simulation, u64::MAX)?;
    let last = simulation.snapshot()?;
    Ok(Outcome {
        label,
        title: simulation.case().title().into(),
        error: simulation.errors(&last)?.map(|errors| errors.rho.l1),
        steps: simulation.steps(),
        seconds: simulation.solve_seconds,
        placement: simulation.placement,
        early,
        early_steps,
        last,
    })
}

fn times(what: &str, outcomes: &[Outcome]) -> Table {
    let mut table =
        Table::new(&[what, "device", "steps", "seconds", "million cell-steps/s", "density error"]);
    for Outcome { label, placement, last, steps, seconds, error, .. } in outcomes {
        let speed = last.rho.len() as f64 * *steps as f64 / seconds.max(1e-9);
        table.row([
            label.clone(),
            placement.device.clone(),
            steps.to_string(),
            format!("{seconds:.2}"),
            format!("{:.2}", speed / 1e6),
            error.map_or("-".into(), |error| format!("{error:.3e}")),
        ]);
    }
    table
}

/// A map of each density, all on one scale.
fn panels(outcomes: &[Outcome]) -> Vec<Canvas> {
    let figure = Figure::default();
    let extent = spread(outcomes.iter().flat_map(|outcome| extent(&figure, &outcome.last)));
    let panel = |Outcome { label, title, last, .. }: &Outcome| {
        let values = derived::values(last, figure.field, last.domain.cells.map(|n| 0..n));
        Map {
            scale: Scale::linear(extent),
            room: PANEL_ROOM,
            ..Map::new(Heading::of(last, title, label), "density", &last.domain, &values)
        }
        .draw()
    };
    outcomes.iter().map(panel).collect()
}

/// The densities of 1-D runs in one chart.
fn overlay(outcomes: &[Outcome]) -> Chart {
    let Outcome { title, last, .. } = &outcomes[0];
    let mut chart = Chart::over_domain(Heading::of(last, title, ""), "density", &last.domain);
    chart.series.extend(
        outcomes
            .iter()
            .map(|Outcome { label, last, .. }| Series::of_cells(label, &last.x, &last.rho)),
    );
    chart
}
