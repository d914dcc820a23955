//! `[output]`: the files that a run writes besides its fields.

use super::domain::Domain;
use super::entry::Entry;
use super::fault::Checked;
use super::figure::{FORMATS, Figure, check_inside};
use super::formula::Scope;
use super::limits;

pub const DEFAULT_PICTURE: &str = "density.png";

/// The format of a film.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Film {
    Png,
    Gif,
    Mp4,
}

pub const FILMS: [(&str, Film); 3] = [("png", Film::Png), ("gif", Film::Gif), ("mp4", Film::Mp4)];

#[derive(Clone, Debug)]
pub struct Output {
    /// With the names of their files. One is the [`DEFAULT_PICTURE`].
    pub figures: Vec<(String, Figure)>,
    pub film: Option<Film>,
    pub vtk: bool,
    /// How often the grid is halved for the saved arrays.
    pub level: usize,
    /// The cells that hold the probes.
    pub probes: Vec<[usize; 2]>,
    /// The steps between the rows of the history, besides those at the output times.
    pub history_every: Option<u64>,
    pub probe_every: u64,
}

impl Output {
    pub(super) const KEYS: [&str; 9] = [
        "frames",
        "times",
        "history_every",
        "plot",
        "film",
        "vtk",
        "level",
        "probes",
        "probe_every",
    ];

    pub(super) fn read(
        section: &Entry,
        domain: &Domain,
        has_frames: bool,
        scope: &mut Scope,
    ) -> Checked<Self> {
        let mut steps = |key| section.optional(key, |e| Ok(e.count(scope, 1, 1 << 53)? as u64));
        let (history_every, probe_every) =
            (steps("history_every")?, steps("probe_every")?.unwrap_or(1));
        let film = section.optional("film", |entry| match read_film(entry)? {
            Some(_) if !has_frames => {
                Err(entry.must("have frames to show", "add --frames 50, or `output.frames`"))
            }
            film => Ok(film),
        })?;
        let level =
            section.optional("level", |entry| read_level(entry, domain, scope))?.unwrap_or(0);
        let figures =
            limited(section, "plot")?.into_iter().map(|entry| Figure::read(&entry, domain, scope));
        let figures = named(figures.collect::<Checked<_>>()?);
        let probes =
            limited(section, "probes")?.into_iter().map(|entry| read_probe(&entry, domain, scope));
        Ok(Self {
            figures,
            film: film.flatten(),
            vtk: section.optional("vtk", |entry| entry.flag())?.unwrap_or(false),
            level,
            probes: probes.collect::<Checked<_>>()?,
            history_every,
            probe_every,
        })
    }
}

fn read_level(entry: &Entry, domain: &Domain, scope: &mut Scope) -> Checked<usize> {
    let cells = domain.cells[..domain.dimensions].iter();
    let most = cells.map(|n| n.trailing_zeros() as usize).min().unwrap_or(0);
    match entry.count(scope, 0, 63)? {
        level if level <= most => Ok(level),
        _ => Err(entry.must(
            &format!(
                "be {most} at most, as {} cells cannot be halved more often",
                domain.size_text()
            ),
            "lower it, or choose counts of cells with more factors of 2",
        )),
    }
}

fn read_film(entry: &Entry) -> Checked<Option<Film>> {
    match entry.flag() {
        Ok(is_on) => Ok(is_on.then_some(Film::Png)),
        Err(_) => entry.choice(&FILMS).map(Some),
    }
}

fn limited<'a>(section: &Entry<'a>, key: &str) -> Checked<Vec<Entry<'a>>> {
    let list = section.optional(key, |list| match list.list() {
        entries if entries.len() <= limits::REGIONS => Ok(entries),
        _ => {
            Err(list
                .must(&format!("be within the limit of {} entries", limits::REGIONS), "list fewer"))
        }
    });
    Ok(list?.unwrap_or_default())
}

fn read_probe(entry: &Entry, domain: &Domain, scope: &mut Scope) -> Checked<[usize; 2]> {
    let form = ["x, in a list such as [0.3, 0.7]", "x, y, in a list such as [[0.3, 0.5]]"]
        [domain.dimensions - 1];
    let mut cell = [0; 2];
    for (axis, position) in entry.numbers(scope, domain.dimensions, form)?.into_iter().enumerate() {
        let place = domain.place(axis, check_inside(entry, domain, axis, position)?);
        cell[axis] = (place as usize).min(domain.cells[axis] - 1);
    }
    Ok(cell)
}

/// A name that is taken gets a number.
fn named(figures: Vec<Figure>) -> Vec<(String, Figure)> {
    let mut named: Vec<(String, Figure)> = vec![];
    for figure in figures {
        let (stem, extension) = (figure.stem(), FORMATS[figure.format as usize].0);
        let (mut name, mut count) = (format!("{stem}.{extension}"), 1);
        while named.iter().any(|(taken, _)| *taken == name) {
            count += 1;
            name = format!("{stem}_{count}.{extension}");
        }
        named.push((name, figure));
    }
    if !named.iter().any(|(name, _)| name == DEFAULT_PICTURE) {
        named.insert(0, (DEFAULT_PICTURE.into(), Figure::default()));
    }
    named
}
