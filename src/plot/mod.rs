//! Pictures: colour maps with contours, and line charts.

mod axes;
mod canvas;
mod chart;
mod contour;
mod map;
mod raster;
mod ticks;

pub use canvas::Canvas;
pub use chart::{Chart, Series, Style};
pub use map::Map;
pub use raster::spread;
pub use ticks::Scale;

use crate::error::{Result, short};
use crate::run::Snapshot;
use crate::verify::Exact;

/// The two lines above a plot.
#[derive(Clone, Debug)]
pub struct Heading {
    pub title: String,
    pub caption: String,
}

impl Heading {
    /// Names the time and the grid, then `details`.
    pub fn of(snapshot: &Snapshot, title: &str, details: &str) -> Self {
        let cells = snapshot.domain.size_text().replace('x', "×");
        let separator = if details.is_empty() { "" } else { ",  " };
        Self {
            title: title.into(),
            caption: format!("t = {},  {cells} cells{separator}{details}", short(snapshot.t)),
        }
    }
}

/// The density: a map in 2-D, and in 1-D a chart with the exact solution. `mark` rings a cell.
pub fn density(
    snapshot: &Snapshot,
    heading: Heading,
    exact: Option<&Exact>,
    mark: Option<[usize; 2]>,
) -> Result<Canvas> {
    let domain = &snapshot.domain;
    if domain.dimensions == 2 {
        let mark = mark.map(|[i, j]| [snapshot.x[i], snapshot.y[j]]);
        return Ok(Map { mark, ..Map::new(heading, "density", domain, &snapshot.rho) }.draw());
    }
    let mut chart = Chart::over_domain(heading, "density", domain);
    chart.series.extend(exact.map(|exact| exact_density(exact, domain.bounds[0])).transpose()?);
    chart.series.push(Series::of_cells("grp4", &snapshot.x, &snapshot.rho));
    chart.mark = mark.map(|[i, _]| [snapshot.x[i], snapshot.rho[i]]);
    Ok(chart.draw())
}

pub fn exact_density(exact: &Exact, [low, high]: [f64; 2]) -> Result<Series> {
    const SAMPLES: usize = 4000;
    let xs: Vec<_> =
        (0..SAMPLES).map(|n| low + (high - low) * (n as f64 + 0.5) / SAMPLES as f64).collect();
    let points = xs.iter().zip(exact.along_x(&xs)?).map(|(&x, w)| [x, w.rho]).collect();
    Ok(Series { label: "exact".into(), points, style: Style::Reference })
}
