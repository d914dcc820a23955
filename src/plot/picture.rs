//! From a figure's settings and a snapshot to a map or a chart.

use std::borrow::Cow;
use std::ops::Range;

use super::Heading;
use super::canvas::{Canvas, Medium};
use super::chart::{Chart, Series, Style};
use super::contour::Levels;
use super::map::{DEFAULT_LEVELS, Map};
use super::raster::spread;
use super::ticks::{Scale, brief};
use super::walls::SharpBodies;
use crate::case::Domain;
use crate::case::figure::{Colours, Field, Figure, Format};
use crate::derived::{self, Profile};
use crate::error::{Result, short};
use crate::run::Snapshot;
use crate::verify::Exact;

pub struct Picture<'a> {
    figure: &'a Figure,
    snapshot: Cow<'a, Snapshot>,
    heading: Heading,
    /// For a 1-D chart.
    pub exact: Option<Series>,
    /// A cell to ring.
    pub mark: Option<[usize; 2]>,
    /// The [`extent`] to fit the scale to, if it is not this snapshot's own.
    pub extent: Option<[f64; 2]>,
}

impl<'a> Picture<'a> {
    /// The figure's own title, if it has one, replaces the heading's.
    pub fn new(figure: &'a Figure, snapshot: &'a Snapshot, mut heading: Heading) -> Self {
        heading.title = figure.title.clone().unwrap_or(heading.title);
        Self {
            figure,
            snapshot: drawn(figure, snapshot),
            heading,
            exact: None,
            mark: None,
            extent: None,
        }
    }

    pub fn draw(self) -> Canvas {
        let (domain, values) = shown(self.figure, &self.snapshot);
        let exact = self
            .exact
            .iter()
            .flat_map(|exact| &exact.points)
            .filter(|[x, _]| (domain.bounds[0][0]..domain.bounds[0][1]).contains(x));
        let own =
            drawable_spread(self.figure, values.iter().copied().chain(exact.map(|point| point[1])));
        let (scale, medium) = (
            self.scale(own),
            Medium { is_svg: self.figure.format == Format::Svg, size: self.figure.size },
        );
        match domain.dimensions {
            1 => Chart { medium, ..self.chart(&domain, &values, scale) }.draw(),
            _ => Map { medium, ..self.map(&domain, &values, scale, own) }.draw(),
        }
    }

    fn colours(&self) -> Colours {
        self.figure.colours.unwrap_or(match self.figure.field {
            Field::Vorticity => Colours::BlueRed,
            Field::Schlieren if !self.figure.is_log => Colours::Schlieren,
            _ => Colours::Viridis,
        })
    }

    fn scale(&self, own: [f64; 2]) -> Scale {
        let found = Some(self.extent.unwrap_or(own)).filter(|[low, high]| low <= high);
        let [low, high] = found.unwrap_or([1.0; 2]);
        let is_map = self.snapshot.domain.dimensions == 2 && self.figure.cut.is_none();
        // The white of the vorticity's map is zero.
        let fitted = match self.figure.field {
            Field::Vorticity if is_map => [low.min(-high), high.max(-low)],
            _ => [low, high],
        };
        let range = self.figure.range.unwrap_or(fitted);
        if self.figure.is_log { Scale::log(range) } else { Scale::linear(range) }
    }

    fn marked(&self) -> Option<[f64; 2]> {
        self.mark.map(|cell| {
            [0, 1].map(|axis| self.snapshot.solved_on.coordinate(axis, cell[axis] as i64, 0.0))
        })
    }

    fn sharp_bodies(&self) -> Option<SharpBodies> {
        let Snapshot { gas_fraction, walls, domain, .. } = &*self.snapshot;
        let [columns, rows] = zoomed(self.figure, domain);
        let rows = gas_fraction.as_ref()?.chunks(domain.cells[0]).take(rows.end).skip(rows.start);
        let gas_fractions = rows.flat_map(|row| &row[columns.clone()]).copied().collect();
        Some(SharpBodies { gas_fractions, walls: walls.clone() })
    }

    fn map<'b>(
        &self,
        domain: &'b Domain,
        values: &'b [f64],
        scale: Scale,
        [low, high]: [f64; 2],
    ) -> Map<'b> {
        let (figure, mut heading, label) =
            (self.figure, self.heading.clone(), label(self.figure.field));
        let is_plain = matches!(figure.field, Field::Schlieren | Field::Vorticity | Field::Level)
            && !figure.is_lines;
        let count = figure.levels.unwrap_or(if is_plain { 0 } else { DEFAULT_LEVELS });
        let levels =
            if figure.range.is_some() { Levels::spanning(count) } else { Levels::inside(count) };
        if figure.is_lines {
            let [first, last] = levels.ends().map(|fraction| brief(scale.value_at(fraction)));
            let spacing = if figure.is_log { " log-spaced" } else { "" };
            heading.caption +=
                &format!(";  {label}, {count}{spacing} contours from {first} to {last}");
        } else if self.extent.is_none() && (low < scale.low || high > scale.high) {
            heading.caption += &format!(";  data from {} to {}", brief(low), brief(high));
        }
        let colours = (!figure.is_lines).then(|| self.colours());
        Map {
            scale,
            levels,
            colours,
            counts: figure.field == Field::Level,
            mark: self.marked(),
            sharp_bodies: self.sharp_bodies(),
            ..Map::new(heading, label, domain, values)
        }
    }

    fn chart(&self, domain: &Domain, values: &[f64], scale: Scale) -> Chart {
        let (figure, mark) =
            (self.figure, self.marked().zip(self.mark).map(|([x, _], [i, _])| [x, values[i]]));
        let mut chart = Chart::over_domain(self.heading.clone(), label(figure.field), domain);
        if let Some([[x0, y0], [x1, y1]]) = figure.cut.map(|ends| ends.map(|end| end.map(short))) {
            chart.labels[0] = format!("distance from ({x0}, {y0}) toward ({x1}, {y1})");
        }
        chart.scales[1] = Some(if figure.range.is_some() { scale } else { scale.padded() });
        chart.series.extend(self.exact.clone().into_iter().chain([Series::of_cells(
            "grp4",
            &domain.centres(0),
            values,
        )]));
        Chart { mark, ..chart }
    }
}

/// The least and the greatest value that a figure shows of a snapshot.
pub fn extent(figure: &Figure, snapshot: &Snapshot) -> [f64; 2] {
    drawable_spread(figure, shown(figure, &drawn(figure, snapshot)).1.iter().copied())
}

/// A log scale has no place for zero, nor for the rounding noise of a speed or a gradient.
fn drawable_spread(figure: &Figure, values: impl Iterator<Item = f64>) -> [f64; 2] {
    let [low, high] =
        spread(values.filter(|&value| value.is_finite() && (!figure.is_log || value > 0.0)));
    let can_vanish = matches!(figure.field, Field::Velocity | Field::Mach | Field::Schlieren);
    [if figure.is_log && can_vanish { low.max(1e-6 * high) } else { low }, high]
}

fn drawn<'a>(figure: &Figure, snapshot: &'a Snapshot) -> Cow<'a, Snapshot> {
    if figure.is_mirrored {
        Cow::Owned(snapshot.with_mirror_image())
    } else {
        Cow::Borrowed(snapshot)
    }
}

/// The columns and the rows that a figure shows. A zoom takes every cell that it touches.
fn zoomed(figure: &Figure, whole: &Domain) -> [Range<usize>; 2] {
    [0, 1].map(|axis| {
        let [low, high] =
            figure.zoom.unwrap_or(whole.bounds)[axis].map(|end| whole.place(axis, end));
        let first = ((low + 1e-6) as usize).min(whole.cells[axis] - 1);
        first..((high - 1e-6).ceil() as usize).clamp(first + 1, whole.cells[axis])
    })
}

/// The values that a figure shows, and their grid.
fn shown<'a>(figure: &Figure, snapshot: &'a Snapshot) -> (Domain, Cow<'a, [f64]>) {
    let (whole, mut part) = (&snapshot.domain, snapshot.domain);
    if figure.cut.is_some() {
        let profile = Profile::new(snapshot, figure.cut);
        let count = profile.along.len();
        let bounds = [[0.0, profile.along[0] + profile.along[count - 1]], [-0.5, 0.5]];
        return (
            Domain { dimensions: 1, cells: [count, 1], bounds },
            profile.values(figure.field).into(),
        );
    }
    let cells = zoomed(figure, whole);
    for (axis, cells) in cells.iter().enumerate() {
        part.cells[axis] = cells.len();
        part.bounds[axis] =
            [cells.start, cells.end].map(|n| whole.coordinate(axis, n as i64, -0.5));
    }
    (part, derived::values(snapshot, figure.field, cells))
}

/// A field of the exact solution of a 1-D case, finely sampled.
pub fn exact_curve(exact: &Exact, field: Field, like: &Snapshot) -> Result<Series> {
    const SAMPLES: usize = 4000;
    let domain = Domain { cells: [SAMPLES, 1], ..like.domain };
    let mut fine = Snapshot::empty(domain, like.t, like.gamma, like.gas_constant, false);
    for w in exact.along_x(&fine.x)? {
        fine.fields_mut()
            .into_iter()
            .zip(w.quad().0)
            .for_each(|(values, value)| values.push(value));
    }
    let series = Series::of_cells("exact", &fine.x, &Profile::new(&fine, None).values(field));
    Ok(Series { style: Style::Reference, ..series })
}

fn label(field: Field) -> &'static str {
    match field {
        Field::Velocity => "speed",
        Field::U => "velocity u",
        Field::V => "velocity v",
        Field::Mach => "Mach number",
        Field::Schlieren => "density gradient",
        _ => field.name(),
    }
}
