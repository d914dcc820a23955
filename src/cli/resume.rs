//! `grp4 resume`

use std::path::PathBuf;
use std::process::ExitCode;

use super::args::{DeviceArgs, TimeArgs};
use super::console::Console;
use super::run::{RunningArgs, run_and_report};
use crate::case::Request;
use crate::error::Result;
use crate::job::{self, Job};
use crate::run::Backend;

#[derive(clap::Args)]
pub struct Args {
    /// The output folder of the run
    dir: PathBuf,
    /// No progress or description; warnings and results only
    #[arg(long, short)]
    quiet: bool,
    #[command(flatten)]
    running: RunningArgs,
    #[command(flatten)]
    time: TimeArgs,
    /// Change a key from here on: of [time], [output], [boundary], [source], [scheme] or [adapt], or the viscosity
    #[arg(long, value_name = "SECTION.KEY=VALUE")]
    set: Vec<String>,
    #[command(flatten)]
    device: DeviceArgs,
    /// Where to compute. This and the precision stay as they were unless given
    #[arg(long, ignore_case = true)]
    backend: Option<Backend>,
}

pub fn execute(args: &Args) -> Result<ExitCode> {
    let mut console = Console::new(args.quiet);
    let changes = Request { set: args.set.clone(), ..args.time.request() };
    let (mut simulation, folder, frames) = job::resume(
        &args.dir,
        &changes,
        args.backend,
        &args.device.options(Backend::Auto),
        &mut console,
    )?;
    console.catch_signals();
    console.begin(&simulation);
    let path = folder.root().to_owned();
    run_and_report(Job::continuing(&mut simulation, folder, frames), &path, &args.running, console)
}
