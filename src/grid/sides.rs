//! The boundary conditions at one moment, cell by cell along each side.

use super::block::Index;
use super::flags;
use super::inflow::inflow_data;
use super::problem::Problem;
use super::quadrature::GAUSS;
use crate::case::Checked;
use crate::case::boundary::{Kind, Piece};
use crate::case::formula::Point;
use crate::numerics::Primitive;
use crate::numerics::boundary::Rule;
use crate::numerics::method::MAX_REACH;

/// A time, and the multiples of U_tt and U_ttt by which a stage's input misses the solution then.
#[derive(Clone, Copy, Debug)]
pub struct Moment {
    pub t: f64,
    pub miss: [f64; 2],
}

impl Moment {
    pub fn exactly(t: f64) -> Self {
        Self { t, miss: [0.0; 2] }
    }
}

/// The condition at one position along a side, in the solver's units.
#[derive(Clone, Copy, Debug)]
pub struct Spot {
    pub kind: Kind,
    /// A fixed side's ghost cells, nearest first, or an inflow side's own state.
    pub states: [Option<Primitive<f64>>; MAX_REACH],
    /// How a fitted side computes its ghost cells.
    pub rule: Option<Rule>,
    pub seals: u8,
}

#[derive(Clone, Debug)]
pub struct Sides {
    /// By axis, end and position.
    spots: [[Vec<Spot>; 2]; 2],
}

impl Sides {
    pub fn at(problem: &Problem, moment: Moment) -> Checked<Self> {
        let side = |axis, end| Side { problem, axis, end, moment }.spots();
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

    pub fn given_states(&self) -> impl Iterator<Item = Primitive<f64>> {
        self.spots.iter().flatten().flatten().flat_map(|spot| spot.states).flatten()
    }
}

struct Side<'a> {
    problem: &'a Problem,
    axis: usize,
    end: usize,
    moment: Moment,
}

impl Side<'_> {
    /// Depth 0 is the side itself, and the others are the centres of the ghost cells.
    fn point(&self, position: usize, depth: i64, along: f64) -> Point {
        let (domain, axis) = (&self.problem.case.domain, self.axis);
        let (last_cell, outward) =
            if self.end == 0 { (0, -1) } else { (domain.cells[axis] as i64 - 1, 1) };
        let (mut cell, mut offset): (Index, _) = ([position as i64; 2], [along; 2]);
        cell[axis] = last_cell + outward * depth;
        offset[axis] = if depth == 0 { 0.5 * outward as f64 } else { 0.0 };
        domain.point(cell, offset, self.moment.t)
    }

    fn points(&self, positions: &[usize], depth: i64) -> Vec<Point> {
        positions.iter().map(|&position| self.point(position, depth, 0.0)).collect()
    }

    fn spots(&self) -> Checked<Vec<Spot>> {
        let (domain, pieces) =
            (&self.problem.case.domain, &self.problem.case.boundary.sides[self.axis][self.end]);
        let all: Vec<_> =
            (0..if pieces.is_empty() { 0 } else { domain.cells[1 - self.axis] }).collect();
        let mut owners = vec![0; all.len()];
        for (n, piece) in pieces.iter().enumerate() {
            let Some(condition) = &piece.condition else { continue };
            let holds = condition.holds(domain, &self.points(&all, 0))?;
            owners
                .iter_mut()
                .zip(holds)
                .filter(|(_, holds)| *holds)
                .for_each(|(owner, _)| *owner = n);
        }
        let of_piece = |(n, piece)| {
            let positions: Vec<_> =
                all.iter().copied().filter(|&position| owners[position] == n).collect();
            Ok(self.spots_of(piece, &positions)?.into_iter())
        };
        let mut spots = pieces.iter().enumerate().map(of_piece).collect::<Checked<Vec<_>>>()?;
        Ok(owners.iter().filter_map(|&n| spots[n].next()).collect())
    }

    fn spots_of(&self, piece: &Piece, positions: &[usize]) -> Checked<Vec<Spot>> {
        let (case, kind) = (&self.problem.case, piece.kind);
        let is_passive = piece.speed.is_none() && piece.temperature.is_none();
        let seals = match kind {
            Kind::Wall if kind.is_fitted(self.gravity()) => flags::SLIP,
            Kind::NoSlip if is_passive => flags::NO_SLIP,
            Kind::NoSlip => flags::SEALS_MASS,
            _ => 0,
        };
        let mut spots =
            vec![Spot { kind, states: Default::default(), rule: None, seals }; positions.len()];
        if let Some(formula) = &piece.state {
            let depths = if kind == Kind::Fixed { 1..=case.scheme.method.reach() } else { 0..=0 };
            for (n, depth) in depths.enumerate() {
                let states = formula.evaluate(&case.domain, &self.points(positions, depth))?;
                spots
                    .iter_mut()
                    .zip(states)
                    .for_each(|(spot, w)| spot.states[n] = Some(self.problem.units.to_solver(w)));
            }
        }
        if kind.is_fitted(self.gravity()) {
            spots
                .iter_mut()
                .zip(self.rules(piece, positions)?)
                .for_each(|(spot, rule)| spot.rule = Some(rule));
        }
        Ok(spots)
    }

    fn gravity(&self) -> f64 {
        self.problem.case.gravity.unwrap_or_default()[self.axis]
    }

    fn rules(&self, piece: &Piece, positions: &[usize]) -> Checked<Vec<Rule>> {
        let (case, units, points) =
            (&self.problem.case, self.problem.units, self.points(positions, 0));
        let (domain, absent) = (&case.domain, || Ok(vec![0.0; positions.len()]));
        if let Some(series) = &piece.series {
            let gauss: Vec<_> = positions
                .iter()
                .flat_map(|&position| GAUSS.map(|along| self.point(position, 0, along)))
                .collect();
            piece.state.as_ref().map(|state| state.evaluate(domain, &gauss)).transpose()?;
            let rule = |points| {
                Rule::Inflow(inflow_data(self.problem, [self.axis, self.end], self.moment, points))
            };
            return Ok(series.evaluate(domain, &gauss)?.as_chunks().0.iter().map(rule).collect());
        }
        let pressures =
            piece.pressure.as_ref().map_or_else(absent, |p| p.positive(domain, &points))?;
        let speeds =
            piece.speed.as_ref().map_or_else(absent, |speed| speed.finite(domain, &points))?;
        let temperatures =
            piece.temperature.as_ref().map_or_else(absent, |t| t.positive(domain, &points))?;
        let rule = |n: usize| match piece.kind {
            Kind::Outflow => Rule::Outflow { pressure: pressures[n] / units.pressure() },
            Kind::NoSlip => Rule::NoSlip {
                speed: speeds[n] / units.velocity,
                temperature: temperatures[n] * case.gas_constant / units.velocity.powi(2),
            },
            _ => Rule::LoadedWall {
                gravity: self.problem.physics(self.axis).gravity.unwrap_or_default()[0]
                    * [1.0, -1.0][self.end],
            },
        };
        Ok((0..positions.len()).map(rule).collect())
    }
}
