//! The files of a run.

pub mod coarsened;
pub mod csv;
pub mod folder;
pub mod ledger;
pub mod npz;
pub mod summary;
pub mod vtk;
