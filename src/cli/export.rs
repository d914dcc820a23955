//! `grp4 export`

use std::path::PathBuf;
use std::process::ExitCode;

use super::console::say;
use crate::error::{Error, Result};
use crate::job::{frames_in, names};
use crate::output::folder::write_whole;
use crate::output::{npz, vtk};

#[derive(clap::Args)]
pub struct Args {
    /// The output folder of a run
    dir: PathBuf,
}

pub fn execute(Args { dir }: &Args) -> Result<ExitCode> {
    let last =
        [format!("{}.npz", names::FINAL), names::LAST_VALID.into()].map(|name| dir.join(name));
    let mut images = vec![];
    for file in frames_in(dir)?.into_iter().chain(last.into_iter().filter(|file| file.exists())) {
        let snapshot = npz::read(&file, usize::MAX)?;
        write_whole(&file.with_extension("vti"), |out| vtk::write_image(&mut &snapshot, out))?;
        images.push((snapshot.t, file.file_stem().unwrap_or_default().display().to_string()));
    }
    if images.is_empty() {
        return Err(Error::input(format!(
            "{} holds no results\nhelp: give the output folder of a run, such as out/sod",
            dir.display()
        )));
    }
    let series = dir.join(names::SERIES);
    write_whole(&series, |out| vtk::write_series(images, out))?;
    say(&format!("wrote {}, for ParaView", series.display()))?;
    Ok(ExitCode::SUCCESS)
}
