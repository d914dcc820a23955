//! The names and contents of a run's files.

use std::io::Write;

use crate::error::{Error, Result};
use crate::output::folder::Folder;
use crate::output::npz;
use crate::output::summary::Summary;
use crate::plot::{self, Heading};
use crate::run::{Simulation, Snapshot};
use crate::verify::Exact;

pub const CASE: &str = "case.toml";
pub const CHECKPOINT: &str = "checkpoint.grp4";
pub const SUMMARY: &str = "summary.json";
pub const HISTORY: &str = "history.csv";
pub const FINAL: &str = "final.npz";
pub const PICTURE: &str = "density.png";
/// A run that ends early writes these in place of the two above, so it cannot pass for finished.
pub const LAST_VALID: &str = "last_valid.npz";
pub const LAST_VALID_PICTURE: &str = "last_valid.png";

/// Frames are numbered from 1.
pub fn frame_name(number: usize) -> String {
    format!("frame_{number:04}.npz")
}

pub fn is_run_file(name: &str) -> bool {
    let frame_number =
        name.strip_prefix("frame_").and_then(|rest| rest.strip_suffix(".npz")?.parse().ok());
    [CASE, CHECKPOINT, SUMMARY, HISTORY, FINAL, PICTURE, LAST_VALID, LAST_VALID_PICTURE]
        .contains(&name)
        || frame_number.is_some_and(|number| frame_name(number) == name)
}

pub fn write_summary(folder: &Folder, summary: &Summary) -> Result<()> {
    folder.write(SUMMARY, |file| {
        serde_json::to_writer_pretty(&mut *file, summary)?;
        writeln!(file)
    })
}

fn heading(simulation: &Simulation, snapshot: &Snapshot, title: &str) -> Heading {
    let scheme = &simulation.case().scheme;
    let variant = if scheme.method.as_published { " as published" } else { "" };
    Heading::of(
        snapshot,
        title,
        &format!("{}{variant},  {}", scheme.name.to_uppercase(), simulation.placement.precision),
    )
}

pub fn write_final(folder: &Folder, simulation: &Simulation, last: &Snapshot) -> Result<()> {
    let case = simulation.case();
    folder.write(FINAL, |file| npz::write(last, file))?;
    let picture = plot::density(
        last,
        heading(simulation, last, case.title()),
        Exact::of(case, last.t).as_ref(),
        None,
    )?;
    folder.write(PICTURE, |file| picture.write_png(file))?;
    [LAST_VALID, LAST_VALID_PICTURE].into_iter().try_for_each(|name| folder.remove(name))
}

/// With no `error`, the run was interrupted.
pub fn write_unfinished(
    folder: &Folder,
    simulation: &Simulation,
    last: &Snapshot,
    error: Option<&Error>,
) -> Result<()> {
    let (state, mark) = match error {
        Some(Error::Breakdown(breakdown)) => ("last state before the breakdown", breakdown.cell),
        _ => ("unfinished", None),
    };
    folder.write(LAST_VALID, |file| npz::write(last, file))?;
    let title = format!("{} ({state})", simulation.case().title());
    let picture = plot::density(last, heading(simulation, last, &title), None, mark)?;
    folder.write(LAST_VALID_PICTURE, |file| picture.write_png(file))?;
    [FINAL, PICTURE].into_iter().try_for_each(|name| folder.remove(name))
}
