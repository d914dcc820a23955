//! `grp4 export`

use std::path::PathBuf;
use std::process::ExitCode;

use super::console::{complain, say};
use crate::error::{Error, Result};
use crate::job::{self, frames_in, names};
use crate::output::folder::Folder;
use crate::output::{npz, vtk};

#[derive(clap::Args)]
pub struct Args {
    /// The output folder of a run
    dir: PathBuf,
}

pub fn execute(Args { dir }: &Args) -> Result<ExitCode> {
    let last =
        [format!("{}.npz", names::FINAL), names::LAST_VALID.into()].map(|name| dir.join(name));
    let mut files = frames_in(dir)?;
    files.extend(last.into_iter().filter(|file| file.exists()));
    if files.is_empty() {
        return Err(Error::input(format!(
            "{} holds no results\nhelp: give the output folder of a run, such as out/sod",
            dir.display()
        )));
    }
    let folder = job::share(dir);
    let series = convert(&files, &folder);
    folder.take_warnings().iter().for_each(|warning| complain(&format!("warning: {warning}")));
    say(&format!("wrote {}, for ParaView", series?.display()))?;
    Ok(ExitCode::SUCCESS)
}

/// Returns the path of the series.
fn convert(files: &[PathBuf], folder: &Folder) -> Result<PathBuf> {
    let (mut images, mut is_adaptive) = (vec![], false);
    for file in files {
        let snapshot = npz::read(file, usize::MAX)?;
        is_adaptive = snapshot.level.is_some();
        let name = format!("{}.{}", names::stem(file), vtk::extension(is_adaptive));
        // The run's own has all levels, which the saved arrays may not.
        let image = match is_adaptive && folder.ledger.has(&name) && folder.path(&name).is_file() {
            true => folder.path(&name),
            false => folder.write(&name, |out| vtk::write_fields(&mut &snapshot, out))?,
        };
        images.push((snapshot.t, names::stem(&image)));
    }
    folder.write(names::SERIES, |out| vtk::write_series(images, vtk::extension(is_adaptive), out))
}
