//! A solver for the compressible Euler equations in one and two dimensions, by the two-stage
//! fourth-order method with Hermite WENO reconstruction and a generalized Riemann problem solver,
//! on any GPU or on the CPU.
//!
//! ```
//! use grp4::{Backend, Case, Options, Simulation};
//!
//! let case = Case::load("sod")?.with(["domain.cells=200"])?;
//! let mut simulation = Simulation::new(&case, &Options::default().backend(Backend::Cpu))?;
//! simulation.advance_to(0.1)?;
//! assert_eq!(simulation.snapshot()?.rho.len(), 200);
//!
//! // Finish the run, and write the same files as `grp4 run`.
//! # let temporary = tempfile::tempdir().unwrap();
//! # let folder = temporary.path();
//! let summary = simulation.run_into(folder)?;
//! assert!(summary.errors.unwrap().rho.l1 < 2e-3);
//! assert!(folder.join("density.png").exists());
//! # Ok::<(), grp4::Error>(())
//! ```

// Each module imports only from those above it.
mod error;

mod arrays;
mod numerics;
mod whole;

pub mod scalar;

mod case;

mod grid;

mod backend;

mod adaptive;
mod cpu;
mod gpu;

mod doctor;

mod run;

#[cfg(feature = "mpi")]
mod cluster;
mod derived;
mod verify;

mod output;
mod plot;

mod job;

mod show;
mod solver;

mod cli;

#[cfg(test)]
mod testing;

/// For this crate's own binary, benchmarks and Python module. Not part of the API.
#[doc(hidden)]
pub mod internal {
    pub use crate::case::Request;
    pub use crate::cli::{main, main_within};
    pub use crate::gpu::{compiled_modules, shader_source, variants};
    pub use crate::job::{Observer, resume_in, run_in};
    pub use crate::run::{blank_snapshot, outline_of};

    /// The names of the built-in cases.
    pub fn case_names() -> Vec<&'static str> {
        crate::case::builtin::CASES.iter().map(|case| case.0).collect()
    }
}

pub use backend::Precision;
pub use case::{Case, State};
pub use cpu::InstructionSet;
pub use error::{Breakdown, Error, Result};
pub use output::summary::{Status, Summary, TotalsChange};
pub use run::{Backend, Force, Options, Simulation, Snapshot, Totals};
pub use show::Plot;
pub use verify::{Errors, Norms, exact_riemann};
