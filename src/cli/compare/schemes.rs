//! One case by several schemes.

use glam::vec2;

use super::{Report, overlay, panels, run, times};
use crate::case::Case;
use crate::case::figure::Field;
use crate::cli::console::{Console, complain};
use crate::error::{Error, Result};
use crate::plot::{Canvas, Chart, Scale, exact_curve, spread};
use crate::run::{Options, Simulation};
use crate::verify::Exact;

/// A scheme that breaks down is reported, and the others still are compared.
pub fn compare(cases: &[Case], options: &Options, console: &mut Console) -> Result<Report> {
    let (mut outcomes, mut failures) = (vec![], vec![]);
    for case in cases {
        match run(case.scheme.full_name(), Simulation::new(case, options)?, console) {
            Err(Error::Breakdown(breakdown)) => {
                complain(&format!("error: {}: {breakdown}", case.scheme.name));
                failures.push((case.scheme.name, breakdown));
            }
            outcome => outcomes.push(outcome?),
        }
    }
    if let (true, Some((_, breakdown))) = (outcomes.is_empty(), failures.first()) {
        return Err(Error::Breakdown(breakdown.clone()));
    }
    let mut pictures = if cases[0].domain.dimensions == 2 { panels(&outcomes) } else { vec![] };
    let scale =
        Scale::linear(spread(outcomes.iter().flat_map(|outcome| outcome.last.rho.iter().copied())))
            .padded();
    for outcome in outcomes.chunks(1).filter(|_| cases[0].domain.dimensions == 1) {
        let mut chart = Chart { size: vec2(800.0, 560.0), ..overlay(outcome) };
        let exact = Exact::of(&cases[0], outcome[0].last.t);
        chart.series.splice(
            0..0,
            exact.map(|exact| exact_curve(&exact, Field::Density, &outcome[0].last)).transpose()?,
        );
        chart.scales[1] = Some(scale);
        chart.heading.title.clone_from(&outcome[0].label);
        pictures.push(chart.draw());
    }
    let notes: String =
        failures.iter().map(|(name, breakdown)| format!("\n{name}: {breakdown}\n")).collect();
    Ok(Report {
        text: format!("{}\n{notes}", times("scheme", &outcomes)),
        picture: Canvas::arrange(&pictures),
        passes: failures.is_empty(),
    })
}
