//! `grp4 run`

use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;

use super::args::{CaseArgs, DeviceArgs, OutputArgs, non_negative};
use super::console::{Console, say};
use crate::error::{Result, short};
use crate::job::{self, Job};
use crate::output::folder::Folder;
use crate::output::summary::Status;
use crate::run::{Backend, Simulation};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    case: CaseArgs,
    /// The grid, as 700x350; or 700, for that many along x and square cells
    #[arg(long, value_name = "NXxNY", allow_hyphen_values = true)]
    cells: Option<String>,
    #[command(flatten)]
    device: DeviceArgs,
    /// Where to compute
    #[arg(long, ignore_case = true, default_value = "auto")]
    backend: Backend,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    checkpoints: CheckpointArgs,
}

#[derive(clap::Args)]
pub struct CheckpointArgs {
    /// Wall-clock time between checkpoints
    #[arg(long, value_name = "SECONDS", value_parser = non_negative, default_value_t = job::CHECKPOINT_SECONDS)]
    checkpoint_every: f64,
}

pub fn execute(args: &Args) -> Result<ExitCode> {
    let case = args.case.load(args.cells.as_deref())?;
    let mut simulation = Simulation::new(&case, &args.device.options(args.backend))?;
    let (mut console, path) = (Console::new(args.output.quiet), args.output.folder(&case));
    let folder = Folder::claim(&path)?;
    console.catch_signals();
    console.begin(&simulation);
    let job = Job::start(&mut simulation, folder, args.output.overwrite, &mut console)?;
    run_and_report(job, &path, &args.checkpoints, console)
}

pub fn run_and_report(
    job: Job,
    folder: &Path,
    checkpoints: &CheckpointArgs,
    mut console: Console,
) -> Result<ExitCode> {
    let summary = job.run(Duration::from_secs_f64(checkpoints.checkpoint_every), &mut console)?;
    console.end();
    let reached = format!(
        "t = {} after {} steps in {:.2} s ({:.1} million cell-steps a second)",
        short(summary.time),
        summary.steps,
        summary.solve_seconds,
        summary.cell_steps_per_second / 1e6,
    );
    let onward = format!("`grp4 resume {}` goes on", folder.display());
    match summary.status {
        Status::Done => say(&format!("done: {reached}"))?,
        Status::Stopped => say(&format!("stopped at the step limit: {reached}; {onward}"))?,
        _ => return say(&format!("interrupted: {reached}; {onward}")).map(|()| ExitCode::FAILURE),
    }
    if let Some(errors) = summary.errors {
        say(&format!(
            "density error: mean {:.3e}, largest {:.3e}",
            errors.rho.l1, errors.rho.linf
        ))?;
    }
    let [picture, fields, summary] = [job::PICTURE, job::FINAL, job::SUMMARY];
    say(&format!(
        "wrote {}, with {fields} and {summary} beside it",
        folder.join(picture).display()
    ))?;
    Ok(ExitCode::SUCCESS)
}
