//! What adaptive levels ask of a back end. The tree, and all decisions on it, stay with the caller.

use super::{Outcome, Precision, Step};
use crate::case::Case;
use crate::error::{Error, Result, byte_size};
use crate::grid::levels::{Holding, NodeId, Sheet, Speeds};

/// Holds leaves of all levels, and steps them. Any leaf of another process that a call reads must
/// have been [put](Self::put) since the last step.
pub trait Hierarchy: Send {
    fn precision(&self) -> Precision;

    /// Takes other leaves, whose cells are to be put.
    fn plant(&mut self, holding: &Holding) -> Result<()>;

    /// Fails if a [regrid](Self::regrid) would not fit the memory. Nothing is lost then.
    fn reserve(&mut self, holding: &Holding) -> Result<()>;

    /// Makes the leaves that it has just reserved from the present ones, and forgets all others.
    fn regrid(&mut self, holding: &Holding) -> Result<()>;

    fn put(&mut self, leaves: &[NodeId], sheets: &[Sheet]) -> Result<()>;

    fn get(&mut self, leaves: &[NodeId]) -> Result<Vec<Sheet>>;

    /// Among its own leaves.
    fn speeds(&mut self) -> Result<Speeds>;

    /// That of some own leaves or parents of such, with the sides as they are at a time.
    fn roughness(&mut self, nodes: &[NodeId], time: f64) -> Result<Vec<f64>>;

    /// Fills the halos, steps each level, and corrects the fluxes at the seams. The cells stay as
    /// they are. A failure is given as a cell of the finest grid.
    fn attempt(&mut self, step: &Step) -> Result<Outcome>;

    /// Makes the result of the last attempt the cells.
    fn accept(&mut self);

    /// What the last step of each of some own leaves cost, where a full block of smooth flow costs 1.
    #[cfg(feature = "mpi")]
    fn work(&mut self, leaves: &[NodeId]) -> Vec<f32> {
        vec![1.0; leaves.len()]
    }
}

/// The memory that the leaves may take.
pub struct Room {
    pub bytes: u64,
    /// What a refusal calls it.
    pub name: String,
}

impl Room {
    pub fn check(&self, case: &Case, precision: Precision, needed: u64) -> Result<()> {
        if needed <= self.bytes { Ok(()) } else { Err(self.outgrown(case, precision, needed)) }
    }

    pub fn outgrown(&self, case: &Case, precision: Precision, needed: u64) -> Error {
        let lighter = if precision == Precision::F64 { " use --precision f32," } else { "" };
        let has_region = case.adapt.as_ref().is_some_and(|adapt| adapt.fine.is_some());
        let fine = if has_region { " shrink adapt.fine," } else { "" };
        Error::input(format!(
            "the adaptive blocks have outgrown the {}: they need at least {}, and {} is available\nhelp: raise adapt.tolerance from {},{fine}{lighter} use fewer cells, or go on with more memory",
            self.name,
            byte_size(needed),
            byte_size(self.bytes),
            case.adapt.as_ref().map_or(0.0, |adapt| adapt.tolerance),
        ))
    }
}
