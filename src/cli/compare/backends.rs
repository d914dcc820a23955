//! One case on the CPU and on the GPU.

use glam::vec2;

use super::{Args, Outcome, Report, overlay, panels, rounding, run, times};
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

pub fn compare([cpu, gpu]: [Simulation; 2], args: &Args, console: &mut Console) -> Result<Report> {
    let label = |simulation: &Simulation| {
        format!("{} {}", simulation.placement.backend, simulation.placement.precision)
    };
    let case = cpu.case().clone();
    let outcomes = [run(label(&cpu), cpu, console)?, run(label(&gpu), gpu, console)?];
    let [cpu, gpu] = &outcomes;
    let mut early = Difference {
        when: format!("after {} steps", cpu.early_steps),
        norms: Norms::between(&cpu.early, &gpu.early),
        tolerance: Some(early_tolerance(&outcomes)),
        is_rounding: false,
    };
    let last = Difference {
        when: "at the end".into(),
        norms: Norms::between(&cpu.last.rho, &gpu.last.rho),
        tolerance: args.tolerance,
        is_rounding: false,
    };
    let ([on_cpu, _], precision) = (args.device.cpu_and_gpu(), gpu.placement.precision);
    let mut remark = String::new();
    if !early.passes()
        && let Some(spread) =
            rounding::explains(early.norms.l1, &cpu.early, &case, &on_cpu, precision)
    {
        early.is_rounding = true;
        remark = format!(
            "\nThis flow amplifies rounding. In those steps the CPU differs from itself by {spread:.1e}, in {precision} with\ngamma changed in its last digits. `grp4 doctor` is a sharper check of the GPU.\n"
        );
    }
    let differences = [early, last];
    Ok(Report {
        text: format!("{}\n\n{}\n{remark}", times("back end", &outcomes), table(&differences)),
        picture: picture(&outcomes),
        passes: differences.iter().all(Difference::passes),
    })
}

/// Of the density.
struct Difference {
    when: String,
    norms: Norms,
    tolerance: Option<f64>,
    /// Whether it is over its tolerance, but no more than rounding makes it.
    is_rounding: bool,
}

impl Difference {
    fn passes(&self) -> bool {
        self.is_rounding || self.tolerance.is_none_or(|tolerance| self.norms.l1 <= tolerance)
    }

    fn verdict(&self) -> &'static str {
        match self.tolerance {
            None => "-",
            _ if self.is_rounding => "rounding",
            _ if self.passes() => "pass",
            _ => "FAIL",
        }
    }
}

/// A hundred times the differences in `docs/validation.md`, or more.
fn early_tolerance(outcomes @ [cpu, _]: &[Outcome; 2]) -> f64 {
    let is_single = outcomes.iter().any(|outcome| outcome.placement.precision == Precision::F32);
    let mean_density = cpu.early.iter().sum::<f64>() / cpu.early.len() as f64;
    mean_density * if is_single { 1e-4 } else { 1e-9 }
}

fn table(differences: &[Difference]) -> Table {
    let mut table =
        Table::new(&["density difference", "mean", "largest", "tolerance on the mean", "verdict"]);
    for difference @ Difference { when, norms, tolerance, .. } in differences {
        table.row([
            when.clone(),
            format!("{:.3e}", norms.l1),
            format!("{:.3e}", norms.linf),
            tolerance.map_or("-".into(), |tolerance| format!("{tolerance:.1e}")),
            difference.verdict().into(),
        ]);
    }
    table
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
