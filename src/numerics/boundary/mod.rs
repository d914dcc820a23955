//! Ghost cells that are computed from the cells inside a side (Li 2019, section 6).
//!
//! The side is at x = 0 with the gas to its right, so a positive velocity points inward. Lengths are
//! in cells, and `depth` counts the ghost cells from 1.

pub mod extrapolation;
pub mod surroundings;
pub mod through_flow;
pub mod walls;

use extrapolation::{Moments, extension, guarded, shares_of, with_lag};
use surroundings::{Reservoir, ambient, reservoir};
use through_flow::{inflow, outflow};
use walls::{NoSlip, loaded_wall, no_slip};

use super::{Gas, Quad};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    /// Incoming waves follow the given state and its slope; the others are extrapolated.
    Inflow([Quad<f64>; 2]),
    /// Outgoing waves are extrapolated.
    Outflow,
    /// Everything is extrapolated.
    Extension,
    Reservoir(Reservoir),
    /// The average and the difference of the surroundings, in this ghost cell.
    Ambient([Quad<f64>; 2]),
    /// A slip wall with gravity across it, where mirroring would put a kink in the pressure.
    LoadedWall {
        gravity: f64,
    },
    NoSlip(NoSlip),
}

/// `cells` run inward from the side, and `fineness` is one over the cells across the domain.
pub fn ghost_cell(
    gas: Gas,
    rule: &Rule,
    cells: &[Moments; 4],
    depth: usize,
    fineness: f64,
) -> Moments {
    let [edge, image] = [cells[0][0], cells[depth - 1][0]];
    let shares = shares_of(gas, cells, fineness);
    let extended = extension(cells, shares, depth as f64);
    let finished = |base, ghost| guarded(gas, base, with_lag(cells, shares, ghost));
    match *rule {
        Rule::Inflow(given) => {
            let (base, ghost) = inflow(gas, given, cells, shares, extended, depth as f64);
            finished(base, ghost)
        }
        Rule::Outflow => finished(edge, outflow(gas, cells[0], extended)),
        Rule::Extension => finished(edge, extended),
        Rule::Reservoir(given) => reservoir(gas, given, edge, cells[depth - 1], depth as f64),
        Rule::Ambient(given) => ambient(gas, given, edge, depth as f64, fineness),
        Rule::LoadedWall { gravity } => {
            guarded(gas, image.mirrored(), loaded_wall(gas, gravity, cells, extended, depth))
        }
        Rule::NoSlip(wall) => no_slip(gas, wall, cells[depth - 1], depth as f64),
    }
}
