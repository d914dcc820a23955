//! Everything that can go wrong, worded for the user.

use std::fmt;
use std::io;
use std::path::{Path, PathBuf};

/// The result of any fallible call in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed. The `Display` text names the cause and, where known, the remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A case, an option or a stored file cannot be used as it is.
    #[error("{0}")]
    Input(String),
    /// No valid step could be taken. The simulation still holds the last valid state.
    #[error("{0}")]
    Breakdown(Breakdown),
    /// The GPU or its driver failed.
    #[error("{0}")]
    Device(String),
    /// A file could not be written.
    #[error("cannot write {}: {source}", path.display())]
    #[non_exhaustive]
    Write {
        /// The file.
        path: PathBuf,
        /// The operating system's reason.
        source: io::Error,
    },
}

impl Error {
    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::Input(message.into())
    }

    /// The whole message, less its advice.
    pub(crate) fn cause(&self) -> String {
        let text = self.to_string();
        text.rsplit_once("\nhelp: ").map_or(text.as_str(), |(cause, _)| cause).into()
    }

    /// For `map_err` on an operation that writes `path`.
    pub(crate) fn writing(path: &Path) -> impl Fn(io::Error) -> Self + '_ {
        move |source| Self::Write { path: path.into(), source }
    }
}

/// Lets a writer's source of data fail inside an I/O operation.
impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        Self::other(error)
    }
}

/// Where and when a run broke down.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Breakdown {
    /// The time of the last valid state.
    pub time: f64,
    /// The steps completed.
    pub steps: u64,
    /// The indices (i, j), from 0, of the first cell that became invalid. `None` if the step
    /// became too short to move the clock.
    pub cell: Option<[usize; 2]>,
    pub(crate) cause: String,
}

impl fmt::Display for Breakdown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (time, step) = (short(self.time), self.steps + 1);
        write!(f, "the run broke down at t = {time}, in step {step}: {}", self.cause)
    }
}

/// A number to six significant digits, for messages and labels.
pub(crate) fn short(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    if rounded == 0.0 {
        "0".into()
    } else if (1e-4..1e6).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

/// Advice for a name that is not among `known`: the nearest one, or else all of them.
pub(crate) fn suggest<S: AsRef<str>>(name: &str, known: impl IntoIterator<Item = S>) -> String {
    let known: Vec<String> = known.into_iter().map(|k| k.as_ref().to_owned()).collect();
    let name: String = name.to_lowercase().chars().take(64).collect();
    let distance = |k: &&String| strsim::damerau_levenshtein(&name, &k.to_lowercase());
    let close = |k: &&String| {
        distance(k) <= name.len().max(k.len()).div_ceil(3) && distance(k) < name.len()
    };
    match known.iter().filter(close).min_by_key(|k| (distance(k), !name.starts_with(*k))) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => format!("expected one of: {}", known.join(", ")),
    }
}

/// An amount of memory or disk, for messages.
pub(crate) fn byte_size(bytes: u64) -> String {
    match bytes as f64 {
        b if b < 1e6 => format!("{:.0} kB", (b / 1e3).ceil()),
        b if b < 1e9 => format!("{:.0} MB", b / 1e6),
        b => format!("{:.1} GB", b / 1e9),
    }
}
