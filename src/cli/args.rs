//! Options that several commands share.

use std::path::{Path, PathBuf};

use super::launch;
use crate::backend::Precision;
use crate::case::{Case, Override, Source};
use crate::cpu::InstructionSet;
use crate::error::{Error, Result};
use crate::job::names::Report;
use crate::job::{self, Observer};
use crate::output::folder::Folder;
use crate::run::{Backend, Options};

/// Values are kept as typed, so that they are read and checked as the case file's own are.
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

fn flag(name: &str, key: &str, value: Option<&String>) -> Option<Override> {
    value.map(|value| Override::new(format!("--{name} {value}"), key, value))
}

impl TimeArgs {
    /// The end, the Courant number and the step limit.
    pub fn overrides(&self) -> [Option<Override>; 3] {
        [
            flag("t-end", "time.end", self.t_end.as_ref()),
            flag("cfl", "time.cfl", self.cfl.as_ref()),
            flag("steps", "time.steps", self.steps.as_ref()),
        ]
    }
}

#[derive(clap::Args)]
pub struct CaseArgs {
    /// A TOML file, or the name of a built-in case
    case: PathBuf,
    #[command(flatten)]
    time: TimeArgs,
    /// grp4-hweno5 (the default), grp4-weno5, rk4-weno5, grp2, godunov, gks4-hweno5, gks4-weno5, gks2, grp-dg or rk-dg
    #[arg(long, value_name = "NAME")]
    scheme: Option<String>,
    /// Save this many evenly spaced frames
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    frames: Option<String>,
    /// Start from the fields in this file, in place of the case's [[initial]] and [exact]
    #[arg(long, value_name = "FILE.npz")]
    initial: Option<String>,
    /// Change a key of the case, as in gas.gamma=5/3 or initial.2.rho=0.5; may be repeated
    #[arg(long, value_name = "SECTION.KEY=VALUE")]
    set: Vec<String>,
}

impl CaseArgs {
    pub fn load(&self, cells: Option<&str>) -> Result<Case> {
        self.load_with(self.scheme.as_ref(), cells)
    }

    /// One case for each scheme of a list with commas.
    pub fn load_by_scheme(&self, cells: Option<&str>) -> Result<Vec<Case>> {
        match &self.scheme {
            Some(list) => {
                list.split(',').map(|name| self.load_with(Some(&name.into()), cells)).collect()
            }
            None => Ok(vec![self.load(cells)?]),
        }
    }

    fn load_with(&self, scheme: Option<&String>, cells: Option<&str>) -> Result<Case> {
        let mut source = Source::load(&self.case)?;
        if let Some(file) = &self.initial {
            let typed = format!("--initial {file}");
            source
                .overrides
                .extend(["initial", "exact"].map(|key| Override::removal(typed.clone(), key)));
            source.overrides.push(Override::new(typed.clone(), "initial", "[{}]"));
            source.overrides.push(Override::text(typed, "initial.1.file", file));
        }
        for setting in &self.set {
            source.overrides.push(Override::parse(setting, format!("--set {setting}"))?);
        }
        source.overrides.extend(self.time.overrides().into_iter().flatten());
        source.overrides.extend(flag("scheme", "scheme.name", scheme));
        if let Some(frames) = flag("frames", "output.frames", self.frames.as_ref()) {
            source
                .overrides
                .extend([Override::removal(frames.typed.clone(), "output.times"), frames]);
        }
        source.overrides.extend(cells.map(cells_override).transpose()?);
        Case::from_source(source)
    }
}

/// `700`, or two counts joined by `x`, `X`, `×`, `*` or a comma.
fn cells_override(text: &str) -> Result<Override> {
    let counts: Vec<_> = text
        .trim_matches(['[', ']', ' '])
        .split(['x', 'X', '×', '*', ','])
        .map(str::trim)
        .collect();
    let refuse = |why: &str| {
        Err(Error::input(format!("--cells {text} {why}\nhelp: write it like 700 or 700x350")))
    };
    // `1,000` and `1.000` are each a thousand somewhere.
    let is_grouped =
        |count: &&str| (count.len() > 1 && count.starts_with('0')) || count.ends_with(".000");
    if counts.iter().any(is_grouped) {
        return refuse("looks as if it has a thousands separator");
    }
    let Ok(numbers) = counts.iter().map(|count| count.parse()).collect::<Result<Vec<f64>, _>>()
    else {
        return refuse("is not one number or two");
    };
    let list: Vec<_> = numbers.iter().map(f64::to_string).collect();
    let value = if list.len() == 1 { list.concat() } else { format!("[{}]", list.join(", ")) };
    Ok(Override::new(format!("--cells {text}"), "domain.cells", &value))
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
