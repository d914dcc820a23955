//! Options that several commands share.

use std::path::{Path, PathBuf};

use super::launch;
use crate::backend::Precision;
use crate::case::{Case, Request};
use crate::cpu::InstructionSet;
use crate::error::Result;
use crate::job::names::Report;
use crate::job::{self, Observer};
use crate::output::folder::Folder;
use crate::run::{Backend, Options};

#[derive(clap::Args)]
#[command(next_help_heading = "Case")]
pub struct TimeArgs {
    /// The end time
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    t_end: Option<String>,
    /// The Courant number [default: by scheme; 0.6 for most]
    #[arg(long, value_name = "C", allow_hyphen_values = true)]
    cfl: Option<String>,
    /// Stop after this many steps, counted from t = 0
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    steps: Option<String>,
}

impl TimeArgs {
    pub fn request(&self) -> Request {
        let Self { t_end, cfl, steps } = self;
        Request {
            t_end: t_end.clone(),
            cfl: cfl.clone(),
            steps: steps.clone(),
            ..Request::default()
        }
    }
}

#[derive(clap::Args)]
pub struct CaseArgs {
    /// A TOML file, or the name of a built-in case
    pub case: PathBuf,
    #[command(flatten)]
    time: TimeArgs,
    /// grp4-hweno5 (the default), grp4-weno5, rk4-weno5, grp2, godunov, gks4-hweno5, gks4-weno5, gks2, grp-dg or rk-dg
    #[arg(long, value_name = "NAME")]
    scheme: Option<String>,
    /// Save this many evenly spaced frames
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    frames: Option<String>,
    /// Start from the fields in this .npz or .csv file, in place of the case's [[initial]] and [exact]
    #[arg(long, value_name = "FILE")]
    initial: Option<String>,
    /// Use coarser blocks where the flow allows; the grid is then the finest level
    #[arg(long)]
    adapt: bool,
    /// Change a key of the case, as in gas.gamma=5/3 or initial.2.rho=0.5; may be repeated
    #[arg(long, value_name = "SECTION.KEY=VALUE")]
    set: Vec<String>,
}

impl CaseArgs {
    pub fn request(&self, cells: Option<&str>) -> Request {
        Request {
            initial: self.initial.clone(),
            adapt: self.adapt,
            set: self.set.clone(),
            scheme: self.scheme.clone(),
            frames: self.frames.clone(),
            cells: cells.map(String::from),
            ..self.time.request()
        }
    }

    pub fn load(&self, cells: Option<&str>) -> Result<Case> {
        self.request(cells).load(&self.case)
    }

    /// One case for each scheme of a list with commas.
    pub fn load_by_scheme(&self, cells: Option<&str>) -> Result<Vec<Case>> {
        let with = |name: &str| {
            Request { scheme: Some(name.into()), ..self.request(cells) }.load(&self.case)
        };
        match &self.scheme {
            Some(list) => list.split(',').map(with).collect(),
            None => Ok(vec![self.load(cells)?]),
        }
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Device")]
pub struct DeviceArgs {
    /// [default: f64 on the CPU, f32 on the GPU]
    #[arg(long, ignore_case = true)]
    precision: Option<Precision>,
    /// CPU threads [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// The GPU whose line in `grp4 devices` holds this text
    #[arg(long, value_name = "NAME")]
    adapter: Option<String>,
    /// The CPU's instruction set [default: the widest]
    #[arg(long, ignore_case = true, value_name = "SET")]
    simd: Option<InstructionSet>,
}

impl DeviceArgs {
    pub fn options(&self, backend: Backend) -> Options {
        Options {
            backend,
            precision: self.precision,
            threads: self.threads,
            adapter: self.adapter.clone(),
            instruction_set: self.simd,
            placer: launch::placer(),
            notify: Some(|text| super::console::complain(&format!("note: {text}"))),
            ..Options::default()
        }
    }

    /// For a command that uses both back ends.
    pub fn cpu_and_gpu(&self) -> [Options; 2] {
        [
            Options { adapter: None, ..self.options(Backend::Cpu) },
            Options { instruction_set: None, ..self.options(Backend::Gpu) },
        ]
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// The output folder [default: out/<case>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Delete the results that grp4 wrote in the folder before, instead of moving them to earlier/
    #[arg(long)]
    pub overwrite: bool,
    /// No progress or description; warnings and results only
    #[arg(long, short)]
    pub quiet: bool,
}

impl OutputArgs {
    pub fn folder(&self, case: &Case) -> PathBuf {
        self.out.clone().unwrap_or_else(|| Path::new("out").join(case.name()))
    }

    /// The locked folder, cleared of an earlier report.
    pub fn claim(
        &self,
        case: &Case,
        report: Report,
        observer: &mut dyn Observer,
    ) -> Result<Folder> {
        let folder = job::claim(&self.folder(case))?;
        job::make_room(&folder, |name| report.has(name), self.overwrite, observer);
        folder.take_warnings().iter().for_each(|warning| observer.warn(warning));
        Ok(folder)
    }
}

/// A finite number that is not negative.
pub fn non_negative(text: &str) -> Result<f64, &'static str> {
    match text.parse::<f64>() {
        Ok(value) if (0.0..1e15).contains(&value) => Ok(value),
        _ if text.contains(',') => Err("write a decimal point, not a decimal comma"),
        _ => Err("expected a number from 0 to 1e15"),
    }
}
