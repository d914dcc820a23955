//! `grp4 run`

use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;

use super::args::{CaseArgs, DeviceArgs, OutputArgs, non_negative};
use super::console::{Console, say};
use crate::case::Request;
use crate::case::output::{DEFAULT_PICTURE, Output};
use crate::error::{Result, short};
use crate::job::{self, Job, names};
use crate::output::ledger::Ledger;
use crate::output::summary::Status;
use crate::run::{Backend, Simulation};

pub const EXAMPLES: &str = "Examples:
  grp4 run riemann-7 --watch
  grp4 run double-mach --cells 480 --frames 40 --film --vtk
  grp4 run sod --scheme grp2 --set gas.gamma=5/3
  grp4 run mine.toml --cells 800 --initial out/mine/final.npz --out out/finer
  mpirun -n 4 grp4 run riemann-3 --cells 2000       if built with --features mpi";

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
    /// Also write a film of the frames: an animated PNG, or --film=gif, or --film=mp4 if ffmpeg is there
    #[arg(long, value_name = "FORMAT", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    film: Option<String>,
    /// Also write the fields for ParaView: series.pvd and .vti files, or .vtu with --adapt
    #[arg(long)]
    vtk: bool,
    #[command(flatten)]
    running: RunningArgs,
}

#[derive(clap::Args)]
pub struct RunningArgs {
    /// Show the solution in a window. Keys: space pauses, F changes the field, S saves a picture
    #[arg(long)]
    watch: bool,
    /// Wall-clock time between checkpoints
    #[arg(long, value_name = "SECONDS", value_parser = non_negative, default_value_t = job::CHECKPOINT_SECONDS)]
    checkpoint_every: f64,
}

pub fn execute(args: &Args) -> Result<ExitCode> {
    let request = args.case.request(args.cells.as_deref());
    let case =
        Request { film: args.film.clone(), vtk: args.vtk, ..request }.load(&args.case.case)?;
    let mut simulation = Simulation::new(&case, &args.device.options(args.backend))?;
    let (mut console, path) = (Console::new(args.output.quiet), args.output.folder(&case));
    let folder = job::claim(&path)?;
    console.catch_signals();
    console.begin(&simulation);
    let job = Job::start(&mut simulation, folder, args.output.overwrite, &mut console)?;
    run_and_report(job, &path, &args.running, console)
}

pub fn run_and_report(
    job: Job,
    folder: &Path,
    running: &RunningArgs,
    mut console: Console,
) -> Result<ExitCode> {
    if running.watch {
        console.watch(folder);
    }
    let spared = if job.case().adapt.is_some() { "asleep or coarser" } else { "asleep" };
    let (output, summary) = (
        job.case().output.clone(),
        job.run(Duration::from_secs_f64(running.checkpoint_every), &mut console)?,
    );
    console.end();
    let asleep = match 100.0 * (1.0 - summary.stepped_share) {
        0.0 => String::new(),
        percent => format!(", {percent:.0} % of them {spared}"),
    };
    let reached = format!(
        "t = {} after {} steps in {:.2} s ({:.1} million cell-steps a second{asleep})",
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
    say(&written(folder, &output))?;
    Ok(ExitCode::SUCCESS)
}

/// The line that names the main files of a finished run.
fn written(folder: &Path, output: &Output) -> String {
    let ledger = Ledger::of(folder);
    let mut files = vec![DEFAULT_PICTURE.to_owned()];
    files.extend(names::figures(output).filter(|name| name != DEFAULT_PICTURE));
    files.extend([names::PROBES, names::SERIES].map(String::from));
    files.extend([format!("{}.npz", names::FINAL), names::SUMMARY.into()]);
    files.retain(|name| ledger.has(name));
    match &files[..] {
        [first, others @ .., last] if !others.is_empty() => format!(
            "wrote {}, with {} and {last} beside it",
            folder.join(first).display(),
            others.join(", ")
        ),
        _ => format!("wrote the results in {}", folder.display()),
    }
}
