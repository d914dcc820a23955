//! A grid on a device, and what the user is told of it.

use std::sync::Arc;

use rayon::ThreadPool;
use serde::{Deserialize, Serialize};

use crate::backend::{Engine, Precision};
use crate::error::Result;
use crate::solver::Solver;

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

impl std::fmt::Display for Backend {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Auto => "auto",
            Self::Cpu => "cpu",
            Self::Gpu => "gpu",
        })
    }
}

/// What was chosen, for the user to see.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Placement {
    pub backend: Backend,
    pub device: String,
    pub precision: Precision,
    /// The bytes that the back end holds.
    pub memory: u64,
    pub ranks: usize,
    pub warnings: Vec<String>,
}

pub struct Placed {
    pub engine: Box<dyn Engine>,
    pub placement: Placement,
    pub pool: Arc<ThreadPool>,
}

/// A device that is ready, before it is joined with those of other ranks.
pub struct Started {
    pub solver: Solver,
    pub placement: Placement,
    pub pool: Arc<ThreadPool>,
}

impl Started {
    pub fn placed(self) -> Result<Placed> {
        let Self { solver, placement, pool } = self;
        Ok(Placed { engine: solver.engine(pool.clone())?, placement, pool })
    }
}
