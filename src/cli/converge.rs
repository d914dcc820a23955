//! `grp4 converge`: errors and orders on a series of grids.

use std::process::ExitCode;

use super::args::{CaseArgs, DeviceArgs, OutputArgs};
use super::console::Console;
use super::report::deliver;
use super::table::Table;
use crate::case::{Case, Domain};
use crate::error::{Error, Result, short};
use crate::job::names::CONVERGE;
use crate::plot::{Canvas, Chart, Heading, Series, Style};
use crate::run::{Backend, Simulation};
use crate::verify::{Exact, Norms, coarsen};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    case: CaseArgs,
    /// The grids, coarsest first, as 64,128,256 or 64x32,128x64
    #[arg(long, value_name = "LIST", required = true, value_delimiter = ',')]
    cells: Vec<String>,
    #[command(flatten)]
    device: DeviceArgs,
    /// Where to compute. The default is the CPU, because f32 hides small errors
    #[arg(long, ignore_case = true)]
    backend: Option<Backend>,
    #[command(flatten)]
    output: OutputArgs,
}

struct Level {
    domain: Domain,
    steps: u64,
    seconds: f64,
    error: Option<Norms>,
}

pub fn execute(args: &Args) -> Result<ExitCode> {
    let cases =
        args.cells.iter().map(|cells| args.case.load(Some(cells))).collect::<Result<Vec<_>>>()?;
    let has_exact = cases.iter().all(|case| Exact::of(case, case.schedule.end).is_some());
    check_series(&cases, has_exact)?;
    let options = args.device.options(args.backend.unwrap_or(Backend::Auto));
    let options = if args.backend.is_none() && options.adapter.is_none() {
        options.backend(Backend::Cpu)
    } else {
        options
    };
    let mut console = Console::new(args.output.quiet);
    let folder = args.output.claim(&cases[0], CONVERGE, &mut console)?;

    let (mut levels, mut coarser): (Vec<Level>, _) = (vec![], vec![]);
    for case in &cases {
        let mut simulation = Simulation::new(case, &options)?;
        console.begin(&simulation);
        console.follow(&mut simulation, u64::MAX)?;
        let last = simulation.snapshot()?;
        if let Some(level) = levels.last_mut().filter(|_| !has_exact) {
            level.error = Some(Norms::between(
                &coarser,
                &coarsen(&last.rho, case.domain.cells, level.domain.cells),
            ));
        }
        let error = simulation.errors(&last)?.filter(|_| has_exact).map(|errors| errors.rho);
        levels.push(Level {
            domain: case.domain,
            steps: simulation.steps(),
            seconds: simulation.solve_seconds,
            error,
        });
        coarser = last.rho;
    }
    console.end();

    let against = if has_exact { "the exact solution" } else { "the next finer grid" };
    let caption =
        format!("Density error against {against} at t = {}", short(cases[0].schedule.end));
    let report = format!("{caption}\n\n{}\n", table(&levels));
    let picture = picture(&levels, Heading { title: cases[0].title().into(), caption });
    deliver(&folder, CONVERGE, &report, &picture, &mut console)?;
    Ok(ExitCode::SUCCESS)
}

fn check_series(cases: &[Case], has_exact: bool) -> Result<()> {
    let pairs = || cases.windows(2).map(|pair| (pair[0].domain.cells, pair[1].domain.cells));
    if cases.len() < 2 || pairs().any(|(coarse, fine)| fine[0] <= coarse[0]) {
        return Err(Error::input(
            "--cells needs two or more grids, each finer than the last\nhelp: write --cells 64,128,256",
        ));
    }
    if cases[0].schedule.max_steps.is_some() {
        return Err(Error::input(
            "a limit on steps would stop the grids at different times\nhelp: use --t-end",
        ));
    }
    if !has_exact
        && pairs().any(|(coarse, fine)| fine[0] % coarse[0] != 0 || fine[1] % coarse[1] != 0)
    {
        return Err(Error::input(
            "this case has no exact solution, so each grid is judged by the next, which must be a multiple of it\nhelp: double the cells each time, or add [exact]",
        ));
    }
    Ok(())
}

type Norm = fn(Norms) -> f64;
const NORMS: [(&str, Norm); 3] = [("L1", |n| n.l1), ("L2", |n| n.l2), ("Linf", |n| n.linf)];

/// The order between two levels, in one norm.
fn order(coarse: &Level, fine: &Level, norm: Norm) -> Option<f64> {
    let refinement = fine.domain.cells[0] as f64 / coarse.domain.cells[0] as f64;
    Some((norm(coarse.error?) / norm(fine.error?)).ln() / refinement.ln())
        .filter(|order| order.is_finite())
}

fn table(levels: &[Level]) -> Table {
    let mut table =
        Table::new(&["cells", "steps", "seconds", "L1", "order", "L2", "order", "Linf", "order"]);
    for (n, level) in levels.iter().enumerate() {
        let norms = NORMS.into_iter().flat_map(|(_, norm)| {
            let order = n.checked_sub(1).and_then(|previous| order(&levels[previous], level, norm));
            [
                level.error.map_or("-".into(), |error| format!("{:.3e}", norm(error))),
                order.map_or("-".into(), |o| format!("{o:.2}")),
            ]
        });
        table.row(
            [level.domain.size_text(), level.steps.to_string(), format!("{:.2}", level.seconds)]
                .into_iter()
                .chain(norms),
        );
    }
    table
}

fn picture(levels: &[Level], heading: Heading) -> Canvas {
    let mut chart = Chart::log_log(heading, ["cells along x", "density error"]);
    for (label, norm) in NORMS {
        let points = levels
            .iter()
            .filter_map(|level| Some([level.domain.cells[0] as f64, norm(level.error?)]))
            .collect();
        chart.series.push(Series { label: label.into(), points, style: Style::Dots(7.0) });
    }
    // A guide with the whole order nearest to that of the finest grids, just under their errors.
    let finest =
        levels.windows(2).filter_map(|pair| order(&pair[0], &pair[1], NORMS[0].1)).next_back();
    if let (Some(order), [first, .., last]) =
        (finest.map(|order| order.round().max(1.0)), &chart.series[0].points[..])
    {
        let points = vec![
            [first[0], 0.5 * last[1] * (last[0] / first[0]).powf(order)],
            [last[0], 0.5 * last[1]],
        ];
        chart.series.push(Series { label: format!("order {order}"), points, style: Style::Guide });
    }
    chart.draw()
}
