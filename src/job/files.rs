//! The contents of a run's files. Those that can be made again from the fields may fail.

use std::io::{self, Write};

use super::film::draw_film;
use super::names::{
    self, CASE, FINAL, INITIAL, LAST_VALID, LAST_VALID_PICTURE, SERIES, SUMMARY, SURFACE,
};
use crate::case::Case;
use crate::case::figure::{Figure, Format};
use crate::derived::Profile;
use crate::error::{Error, Result};
use crate::output::coarsened::Coarsened;
use crate::output::folder::Folder;
use crate::output::summary::Summary;
use crate::output::{csv, npz, vtk};
use crate::plot::{Heading, Picture, exact_curve};
use crate::run::{PICTURE_CELLS, Simulation, Snapshot, Solution};

/// The case as run, with copies of the files that it names.
pub fn write_case(folder: &Folder, case: &Case) -> Result<()> {
    for file in case.attachments() {
        folder.write(&file.stored_name, |out| file.read(|input| io::copy(input, out).map(drop)))?;
    }
    folder.write_bytes(CASE, case.stored_toml()?.as_bytes()).map(drop)
}

pub fn write_summary(folder: &Folder, summary: &Summary) -> Result<()> {
    folder.write(SUMMARY, |file| {
        serde_json::to_writer_pretty(&mut *file, summary)?;
        writeln!(file)
    })?;
    Ok(())
}

/// The fields of a frame or of the end, in each format that the case has.
pub fn write_fields(
    folder: &Folder,
    case: &Case,
    stem: &str,
    solution: &mut dyn Solution,
) -> Result<()> {
    write_arrays(folder, case, &format!("{stem}.npz"), solution)?;
    if case.domain.dimensions == 1 {
        let line = Coarsened { finest: solution, halvings: case.output.level }.strip(0..1)?;
        let profile = Profile::new(&line, None);
        folder.tolerate(folder.write(&format!("{stem}.csv"), |file| csv::write(&profile, file)));
    }
    if has_series(folder, case) {
        let t = solution.outline()?.t;
        let extension = vtk::extension(case.adapt.is_some());
        let mut images = frames_on_disk(folder, case, t, extension);
        // Adaptive levels are written as they are.
        let halvings = if case.adapt.is_some() { 0 } else { case.output.level };
        let image = folder.tolerate(folder.write(&format!("{stem}.{extension}"), |file| {
            vtk::write_fields(&mut Coarsened { finest: solution, halvings }, file)
        }));
        images.extend(image.map(|path| (t, names::stem(&path))));
        folder.tolerate(folder.write(SERIES, |file| vtk::write_series(images, extension, file)));
    }
    Ok(())
}

fn write_arrays(folder: &Folder, case: &Case, name: &str, finest: &mut dyn Solution) -> Result<()> {
    let mut saved = Coarsened { finest, halvings: case.output.level };
    folder.write(name, |file| npz::write(&mut saved, file)).map(drop)
}

/// The state at t = 0, with which films and series start.
pub fn write_initial(folder: &Folder, simulation: &mut Simulation) -> Result<()> {
    let problem = simulation.problem.clone();
    match problem.case.schedule.frame_times.first().filter(|_| simulation.steps() == 0) {
        None => Ok(()),
        // The other formats are that frame's.
        Some(0.0) => write_arrays(folder, &problem.case, &format!("{INITIAL}.npz"), simulation),
        Some(_) => write_fields(folder, &problem.case, INITIAL, simulation),
    }
}

/// A resumed run also keeps up a series that was exported from it.
fn has_series(folder: &Folder, case: &Case) -> bool {
    case.output.vtk || folder.ledger.has(SERIES)
}

/// The times and stems of the frames up to `t`, after the initial state unless that is one of them.
fn frames_on_disk(folder: &Folder, case: &Case, t: f64, extension: &str) -> Vec<(f64, String)> {
    let frames = case
        .schedule
        .frame_times
        .iter()
        .zip(1..)
        .map(|(&time, number)| (time, names::frame(number)));
    let mut found: Vec<_> = frames
        .filter(|(time, stem)| *time <= t && folder.path(&format!("{stem}.{extension}")).is_file())
        .collect();
    if found.first().is_none_or(|(time, _)| *time > 0.0)
        && folder.ledger.has(&format!("{INITIAL}.{extension}"))
    {
        found.insert(0, (0.0, INITIAL.into()));
    }
    found
}

/// Calls `write` with an overview if it is whole, and else with the simulation that it shows.
pub fn in_full(
    simulation: &mut Simulation,
    mut overview: &Snapshot,
    write: impl FnOnce(&mut dyn Solution) -> Result<()>,
) -> Result<()> {
    if overview.is_reduced() { write(simulation) } else { write(&mut overview) }
}

fn details(simulation: &Simulation) -> String {
    format!("{},  {}", simulation.case().scheme.label(), simulation.placement.precision)
}

pub fn write_final(folder: &Folder, simulation: &mut Simulation, last: &Snapshot) -> Result<()> {
    let problem = simulation.problem.clone();
    let details = details(simulation);
    let case = &problem.case;
    in_full(simulation, last, |solution| write_fields(folder, case, FINAL, solution))?;
    if case.has_bodies() {
        let surfaces = simulation.surfaces()?;
        folder.tolerate(
            folder.write(SURFACE, |file| csv::write_surfaces(&case.bodies, &surfaces, file)),
        );
    }
    let exact = simulation.exact(case, last.t).filter(|_| case.domain.dimensions == 1);
    let frames: Vec<_> = frames_on_disk(folder, case, last.t, "npz")
        .iter()
        .map(|(_, stem)| folder.path(&format!("{stem}.npz")))
        .collect();
    for (name, figure) in &case.output.figures {
        let mut picture = Picture::new(figure, last, Heading::of(last, case.title(), &details));
        picture.exact =
            exact.as_ref().map(|exact| exact_curve(exact, figure.field, last)).transpose()?;
        folder.tolerate(folder.write(name, |file| match figure.format {
            Format::Csv => csv::write(&Profile::new(last, figure.cut), file),
            _ => picture.draw().write(file),
        }));
        if let Some(film) = case.output.film
            && figure.format == Format::Png
            && !frames.is_empty()
        {
            let most_cells = if last.is_reduced() { PICTURE_CELLS } else { usize::MAX };
            folder.tolerate(folder.write(&names::film(name, film), |file| {
                draw_film(figure, &frames, [case.title(), &details], most_cells, film, file)
            }));
        }
    }
    folder.remove(LAST_VALID);
    folder.remove(LAST_VALID_PICTURE);
    Ok(())
}

/// With no `error`, the run was interrupted.
pub fn write_unfinished(
    folder: &Folder,
    simulation: &mut Simulation,
    last: &Snapshot,
    error: Option<&Error>,
) -> Result<()> {
    let (state, mark) = match error {
        Some(Error::Breakdown(breakdown)) => ("last state before the breakdown", breakdown.cell),
        _ => ("unfinished", None),
    };
    let problem = simulation.problem.clone();
    let case = &problem.case;
    in_full(simulation, last, |solution| write_arrays(folder, case, LAST_VALID, solution))?;
    let vtk_extension = vtk::extension(case.adapt.is_some());
    let figure = Figure::default();
    let mut picture = Picture::new(
        &figure,
        last,
        Heading::of(last, &format!("{} ({state})", case.title()), &details(simulation)),
    );
    picture.mark = mark;
    folder.tolerate(folder.write(LAST_VALID_PICTURE, |file| picture.draw().write(file)));
    // What an earlier end of this run has left.
    let fields = ["npz", vtk_extension, "csv"].map(|extension| format!("{FINAL}.{extension}"));
    names::figures(&case.output)
        .chain(fields)
        .chain([SURFACE.into()])
        .for_each(|name| folder.remove(&name));
    if has_series(folder, case) {
        let images = frames_on_disk(folder, case, last.t, vtk_extension);
        folder
            .tolerate(folder.write(SERIES, |file| vtk::write_series(images, vtk_extension, file)));
    }
    Ok(())
}
