//! When a block need not be stepped in full. The rule knows the state, the sides and the sources.
//!
//! A block is **plane** along an axis if
//! 1. its [`Permit`] allows that axis;
//! 2. its own cells are exactly alike along the axis, and their differences that way are zero;
//! 3. every real cell of its halo is [near](tolerance) the block's *line*, at its own place on it.
//!
//! The line crosses the axis. It holds the block's own cells, and in the halo the mean of the cells
//! that face the block's first and last, with no difference along the axis. Only the line is stepped,
//! so the block stays exactly plane until its halo wakes it.
//!
//! A block is **still**, and is left as it is, if it is plane along both axes, or if 1 and 2 hold
//! along both and all of its halo is near its one state.

use super::blocks::BlockId;
use super::cell::Cell;
use super::flags::{HELD, SOLID};
use super::model::Model;
use super::rect::Rect;
use super::sides::{Sides, Spot};
use super::tile::Tile;
use crate::case::boundary::Kind;

/// A number is near another within this share of its scale: rho, sqrt(rho E), sqrt(rho E) and E for
/// the four variables and their differences. Changes of one bit spread as fast as the stencil, so a
/// tenth of this leaves a third more of a 2-D Riemann problem awake.
pub const fn tolerance(single: bool) -> f64 {
    if single { 8e-6 } else { 1e-13 }
}

/// The squares of the largest gaps that the four variables may have from those of a cell.
#[inline]
pub fn squared_bounds(cell: &Cell, single: bool) -> [f64; 4] {
    let [rho, energy] = [cell.0[0] * tolerance(single), cell.0[3] * tolerance(single)];
    [rho * rho, rho * energy, rho * energy, energy * energy]
}

#[inline]
pub fn is_near(cell: &Cell, reference: &Cell, single: bool) -> bool {
    let bounds = squared_bounds(reference, single);
    let gap = |n: usize| cell.0[n] - reference.0[n];
    (0..Cell::NUMBERS).fold(true, |near, n| near & (gap(n) * gap(n) <= bounds[n % 4]))
}

/// What the sides, bodies and sources allow a block, whatever its state.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Permit {
    /// The axes along which it may be plane. In 1-D, being plane along y alone is not sleep.
    pub plane: [bool; 2],
    /// The axes that end in a wall within reach. Its mirror image is part of the halo, so the
    /// line's momentum along such an axis must be near zero. So must that along a radius.
    pub walled: [bool; 2],
    /// It lies within a body, and is always still.
    pub is_solid: bool,
}

impl Permit {
    pub fn allows_sleep(self) -> bool {
        self.is_solid || self.plane != [false; 2]
    }

    /// `sides` are those of any moment: near a side that changes with time, nothing sleeps.
    pub fn of(model: &Model, sides: &Sides, block: BlockId) -> Self {
        let case = &model.case;
        if !case.scheme.sleeps {
            return Self::default();
        }
        let tile = Tile::new(case, model.blocks.cells(block));
        let is_solid = |cell| model.flags(cell) & SOLID != 0;
        let is_marked = |cell| model.flags(cell) & (SOLID | HELD) != 0;
        if case.has_bodies() && tile.reach(model.halo).cells().any(is_marked) {
            return Self { is_solid: tile.cells.cells().all(is_solid), ..Self::default() };
        }
        let stencil = tile.around(tile.cells, model.halo);
        let Some(near) = spots_in_reach(model, sides, stencil) else { return Self::default() };
        let walled =
            near.each_ref().map(|ends| ends.iter().flatten().any(|s| s.kind == Kind::Wall));
        let plane = [0, 1].map(|axis| {
            let is_forced = case.gravity.is_some_and(|gravity| gravity[axis] != 0.0)
                || (axis == 0 && case.area.is_some());
            let is_level = |side: &Vec<&Spot>| {
                side.windows(2).all(|pair| pair[0] == pair[1])
                    // In the corner with a wall, a side must not drive gas along itself.
                    && (!walled[axis] || side.iter().all(|spot| copies(spot)))
            };
            !is_forced
                && near[axis].iter().flatten().all(|spot| copies(spot))
                && near[1 - axis].iter().all(is_level)
        });
        Self { plane, walled: [walled[0], walled[1] || case.is_axial], is_solid: false }
    }
}

/// Whether the ghost cells are copies or mirror images of real ones.
fn copies(spot: &Spot) -> bool {
    matches!(spot.kind, Kind::Open | Kind::Wall) && spot.rules.is_none()
}

/// By axis and end, the spots of the sides that a stencil crosses, unless one changes with time.
fn spots_in_reach<'a>(
    model: &Model,
    sides: &'a Sides,
    stencil: Rect,
) -> Option<[[Vec<&'a Spot>; 2]; 2]> {
    let domain = &model.case.domain;
    let boundary = &model.case.boundary;
    let mut near: [[Vec<_>; 2]; 2] = Default::default();
    for axis in (0..domain.dimensions).filter(|&axis| !boundary.is_periodic(axis)) {
        let crosses = [stencil.low[axis] < 0, stencil.high[axis] > domain.cells[axis] as i64];
        for end in (0..2).filter(|&end| crosses[end]) {
            if boundary.side_depends_on_time(axis, end) {
                return None;
            }
            let spot = |position| &sides.spots(axis, end)[model.inside(1 - axis, position)];
            near[axis][end] = stencil.range(1 - axis).map(spot).collect();
        }
    }
    Some(near)
}
