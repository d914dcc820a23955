//! The boundary conditions at one moment, cell by cell along each side.

use super::block::{Index, STAGE_REACH};
use super::cell::Units;
use crate::case::boundary::{Kind, Piece};
use crate::case::{Case, Checked};
use crate::numerics::Primitive;

/// The condition at one position along a side.
#[derive(Clone, Copy, Debug)]
pub struct Spot {
    pub kind: Kind,
    /// For a fixed side, the states of the ghost cells, nearest first, in the solver's units.
    pub states: [Option<Primitive<f64>>; STAGE_REACH as usize],
}

#[derive(Clone, Debug)]
pub struct Sides {
    /// By axis, end and position.
    spots: [[Vec<Spot>; 2]; 2],
}

impl Sides {
    pub fn at(case: &Case, units: Units, t: f64) -> Checked<Self> {
        let side = |axis, end| evaluate_side(case, units, axis, end, t);
        Ok(Self { spots: [[side(0, 0)?, side(0, 1)?], [side(1, 0)?, side(1, 1)?]] })
    }

    pub fn spots(&self, axis: usize, end: usize) -> &[Spot] {
        &self.spots[axis][end]
    }

    /// Past its ends, a side goes on as it ends.
    pub(super) fn spot(&self, axis: usize, end: usize, position: i64) -> &Spot {
        let side = self.spots(axis, end);
        &side[position.clamp(0, side.len() as i64 - 1) as usize]
    }

    pub fn fixed_states(&self) -> impl Iterator<Item = Primitive<f64>> {
        self.spots.iter().flatten().flatten().flat_map(|spot| spot.states).flatten()
    }
}

fn evaluate_side(case: &Case, units: Units, axis: usize, end: usize, t: f64) -> Checked<Vec<Spot>> {
    let (domain, pieces): (_, &[Piece]) = (&case.domain, &case.boundary.sides[axis][end]);
    let count = if pieces.is_empty() { 0 } else { domain.cells[1 - axis] };
    let (last_cell, outward) = if end == 0 { (0, -1) } else { (domain.cells[axis] as i64 - 1, 1) };
    // Depth 0 is the side itself, where a piece's `where` is tested; states are taken at the
    // centres of the ghost cells.
    let point = |position: usize, depth: i64| {
        let (mut cell, mut offset): (Index, _) = ([position as i64; 2], [0.0; 2]);
        cell[axis] = last_cell + outward * depth;
        offset[axis] = if depth == 0 { 0.5 * outward as f64 } else { 0.0 };
        domain.point(cell, offset, t)
    };

    let mut owners = vec![0; count];
    for (n, piece) in pieces.iter().enumerate() {
        let Some(condition) = &piece.condition else { continue };
        let holds =
            condition.holds(domain, &(0..count).map(|p| point(p, 0)).collect::<Vec<_>>())?;
        owners.iter_mut().zip(holds).filter(|(_, holds)| *holds).for_each(|(owner, _)| *owner = n);
    }
    let mut spots: Vec<_> =
        owners.iter().map(|&n| Spot { kind: pieces[n].kind, states: Default::default() }).collect();
    for (n, piece) in pieces.iter().enumerate() {
        let Some(formula) = &piece.state else { continue };
        let positions: Vec<_> = (0..count).filter(|&position| owners[position] == n).collect();
        for depth in 1..=STAGE_REACH {
            let points: Vec<_> = positions.iter().map(|&position| point(position, depth)).collect();
            for (&position, w) in positions.iter().zip(formula.evaluate(domain, &points)?) {
                spots[position].states[depth as usize - 1] = Some(units.to_solver(w));
            }
        }
    }
    Ok(spots)
}
