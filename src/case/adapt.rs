//! `[adapt]`: blocks that are coarser than the grid where the flow allows.

use super::domain::Domain;
use super::entry::Entry;
use super::fault::Checked;
use super::formula::{Scope, Variable};
use super::quantity::{Quantity, number_warning};
use super::scheme::Scheme;
use crate::error::short;

pub const DEFAULT_TOLERANCE: f64 = 0.02;
/// The least cells along a side of the coarsest level. A prolongation reads five.
const LEAST_CELLS: usize = 8;
/// A coarsest level of more cells a side is worth a note: much of the saving is then lost.
const AMPLE_CELLS: usize = 128;
/// The default in 2-D is so many levels, or more while the coarsest keeps so many cells a side. Coarser
/// blocks would save few cells, and carry a disturbance far ahead of itself, into blocks that could sleep.
const USUAL_LEVELS: usize = 4;
const USUAL_COARSEST_CELLS: usize = 512;
/// A halo must not reach past the next block, where the level may change again.
const MOST_HALO: i64 = 4;
const MOST_LEVELS: usize = 24;

#[derive(Clone, Debug)]
pub struct Adapt {
    /// For a fourth difference, as a share of its variable's scale.
    pub tolerance: f64,
    /// How many there are, the finest among them.
    pub levels: usize,
    /// Where the blocks are always of the finest level, and where never.
    pub fine: Option<Quantity>,
    pub coarse: Option<Quantity>,
}

impl Adapt {
    pub(super) fn read(
        section: &Entry,
        domain: &Domain,
        scheme: &Scheme,
        scope: &mut Scope,
    ) -> Checked<Self> {
        section.table(&["tolerance", "levels", "fine", "coarse"])?;
        if scheme.method.degree().is_some() || scheme.method.halo() > MOST_HALO {
            return Err(section.path.fault(
                format!("{} has no adaptive levels", scheme.name),
                "use grp4-hweno5, gks4-hweno5, grp2, gks2 or godunov",
            ));
        }
        let tolerance = section.optional("tolerance", |entry| {
            let help = format!("the default is {DEFAULT_TOLERANCE}");
            match entry.number_above(scope, 0.0, &help)? {
                tolerance if tolerance < 1.0 => Ok(tolerance),
                large => Err(entry.must(&format!("be under 1, but is {}", short(large)), help)),
            }
        })?;
        let wanted = section.optional("levels", |entry| entry.count(scope, 1, MOST_LEVELS))?;
        let (levels, note) = levels(domain, wanted);
        scope.warnings.extend(note);
        Ok(Self {
            tolerance: tolerance.unwrap_or(DEFAULT_TOLERANCE),
            levels,
            fine: section.optional("fine", |entry| region(entry, domain, scope))?,
            coarse: section.optional("coarse", |entry| region(entry, domain, scope))?,
        })
    }
}

fn region(entry: &Entry, domain: &Domain, scope: &mut Scope) -> Checked<Quantity> {
    let id = entry.formula(scope)?;
    let warning = number_warning(&scope.graph, id, entry);
    scope.warnings.extend(warning);
    let region = Quantity::new(&scope.graph, id, entry);
    if region.depends_on(Variable::T) {
        return Err(entry.must("not depend on t", "the tolerance follows what moves"));
    }
    let [low, high] =
        [[0, 0], domain.cells.map(|n| n as i64 - 1)].map(|cell| domain.point(cell, [0.0; 2], 0.0));
    if region.holds_throughout(&[low, high]) == Some(false) {
        scope.warnings.push(format!("`{}` covers no cell's centre; check its place", entry.path));
    }
    Ok(region)
}

/// As many as are wanted or usual, if the grid allows, and else a note of one that would.
fn levels(domain: &Domain, wanted: Option<usize>) -> (usize, Option<String>) {
    let cells = &domain.cells[..domain.dimensions];
    let shortest = cells.iter().copied().min().unwrap_or(1);
    let halvings_to = |least: usize| (shortest / least).checked_ilog2().unwrap_or(0) as usize;
    let even = cells.iter().map(|n| n.trailing_zeros() as usize).min().unwrap_or(0);
    let allowed = 1 + even.min(halvings_to(LEAST_CELLS));
    let usual = match domain.dimensions {
        1 => MOST_LEVELS,
        _ => USUAL_LEVELS.max(1 + halvings_to(USUAL_COARSEST_CELLS)),
    };
    let useful = wanted.unwrap_or((1 + halvings_to(AMPLE_CELLS / 2)).clamp(2, usual));
    if allowed >= useful {
        return (wanted.unwrap_or(allowed.min(usual)), None);
    }
    let unit = 1 << (useful - 1);
    let nearest = |n: usize| ((n + unit / 2) / unit).max(LEAST_CELLS) * unit;
    let mut better = *domain;
    better.cells[..domain.dimensions].iter_mut().for_each(|n| *n = nearest(*n));
    let note = format!(
        "{} cells allow only {allowed} adaptive level{}, since each halves the grid; {} would allow {useful} or more",
        domain.size_text(),
        if allowed == 1 { "" } else { "s" },
        better.size_text(),
    );
    (allowed, Some(note))
}
