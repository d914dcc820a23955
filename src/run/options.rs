//! Where and in what precision a case is solved.

use serde::{Deserialize, Serialize};

use super::placement::Placer;
use crate::backend::Precision;
use crate::cpu::InstructionSet;

/// Which kind of processor steps the grid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Backend {
    /// A hardware GPU if there is one that can hold the problem, else the CPU.
    #[default]
    Auto,
    /// The CPU.
    Cpu,
    /// The best GPU adapter, even a software one.
    Gpu,
}

/// How to run a case. The default picks everything itself.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(crate) backend: Backend,
    pub(crate) precision: Option<Precision>,
    pub(crate) threads: Option<usize>,
    pub(crate) adapter: Option<String>,
    pub(crate) instruction_set: Option<InstructionSet>,
    /// What spreads the grid over several processes, if there are several.
    pub(crate) placer: Option<Placer>,
    pub(crate) seat: Seat,
    /// What tells the user of a long wait.
    pub(crate) notify: Option<fn(&str)>,
}

/// This process among those of one run that share a machine.
#[derive(Clone, Copy, Debug, Default)]
pub struct Seat {
    pub number: usize,
    pub others: usize,
}

impl Options {
    /// Sets the back end.
    pub fn backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// Sets the precision. The default is f64 on the CPU, and f32 on a GPU if that is enough.
    pub fn precision(self, precision: Precision) -> Self {
        Self { precision: Some(precision), ..self }
    }

    /// Sets the number of CPU threads. The default is one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Picks the GPU whose description holds `name`.
    pub fn adapter(self, name: impl Into<String>) -> Self {
        Self { adapter: Some(name.into()), ..self }
    }

    /// Picks the CPU's instructions. The default is the widest that it has.
    pub fn instruction_set(self, set: InstructionSet) -> Self {
        Self { instruction_set: Some(set), ..self }
    }
}

impl std::fmt::Display for Backend {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Auto => "auto",
            Self::Cpu => "cpu",
            Self::Gpu => "gpu",
        })
    }
}
