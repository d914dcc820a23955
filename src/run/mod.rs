//! A running simulation: choosing a device, the time loop, snapshots and checkpoints.

pub mod checkpoint;
mod options;
mod placement;
mod simulation;
mod snapshot;

pub use options::{Backend, Options};
pub use placement::Placement;
pub use simulation::Simulation;
pub use snapshot::{Snapshot, Totals};
