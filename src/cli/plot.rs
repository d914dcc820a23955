//! `grp4 plot`

use std::path::PathBuf;
use std::process::ExitCode;

use super::console::say;
use crate::error::{Error, Result};
use crate::output::folder::write_whole;
use crate::output::npz;
use crate::plot::{self, Heading};

#[derive(clap::Args)]
pub struct Args {
    /// A final.npz or a frame
    file: PathBuf,
    /// The picture [default: FILE with .png]
    #[arg(long, value_name = "FILE.png")]
    out: Option<PathBuf>,
    /// The picture's title [default: the file's name]
    #[arg(long)]
    title: Option<String>,
}

pub fn execute(args: &Args) -> Result<ExitCode> {
    let out = args.out.clone().unwrap_or_else(|| args.file.with_extension("png"));
    if !out.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png")) {
        return Err(Error::input(format!(
            "cannot draw into {}\nhelp: give a name that ends in .png",
            out.display()
        )));
    }
    let snapshot = npz::read(&args.file)?;
    let title = args.title.clone().unwrap_or_else(|| args.file.display().to_string());
    let picture = plot::density(&snapshot, Heading::of(&snapshot, &title, ""), None, None)?;
    write_whole(&out, |file| picture.write_png(file))?;
    say(&format!("wrote {}", out.display()))?;
    Ok(ExitCode::SUCCESS)
}
