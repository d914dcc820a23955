//! The files of a run.

pub mod folder;
pub mod npz;
pub mod summary;
