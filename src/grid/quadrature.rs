//! Cell averages and differences of a state given by formulas.

use super::cell::{Cell, Units};
use crate::case::{Case, Checked, StateFormula};
use crate::numerics::Quad;

/// The three Gauss points across a cell, at +-sqrt(3/20) of its width and in the middle.
pub(super) const GAUSS: [f64; 3] = [-0.387_298_334_620_741_7, 0.0, 0.387_298_334_620_741_7];
pub(super) const OUTER_WEIGHT: f64 = 5.0 / 18.0;
/// Face values are taken just inside the cell, so that a jump on a face gives no difference.
const FACE: f64 = 0.5 - 1e-8;

/// The cells of row `j` at t = 0.
pub fn initial_row(case: &Case, units: Units, j: usize) -> Checked<Vec<Cell>> {
    let sampler = Sampler { case, formula: &case.initial, units, j, t: 0.0 };
    let mut differences = [const { Vec::new() }; 2];
    for (axis, difference) in differences.iter_mut().enumerate() {
        *difference = if axis < case.domain.dimensions {
            let (low, high) =
                (sampler.face_averages(axis, -FACE)?, sampler.face_averages(axis, FACE)?);
            high.into_iter().zip(low).map(|(high, low)| high - low).collect()
        } else {
            vec![Quad::default(); case.domain.cells[0]]
        };
    }
    let averages = sampler.cell_averages()?.into_iter().enumerate();
    Ok(averages
        .map(|(i, average)| Cell::new(average, [differences[0][i], differences[1][i]]))
        .collect())
}

/// The averages of the conserved variables over the cells of row `j`.
pub fn average_row(
    case: &Case,
    formula: &StateFormula,
    units: Units,
    j: usize,
    t: f64,
) -> Checked<Vec<Quad<f64>>> {
    Sampler { case, formula, units, j, t }.cell_averages()
}

struct Sampler<'a> {
    case: &'a Case,
    formula: &'a StateFormula,
    units: Units,
    j: usize,
    t: f64,
}

impl Sampler<'_> {
    /// `combine` of the conserved variables at some offsets from the centre of each cell.
    fn sample<const N: usize>(
        &self,
        offsets: [[f64; 2]; N],
        combine: impl Fn([Quad<f64>; N]) -> Quad<f64>,
    ) -> Checked<Vec<Quad<f64>>> {
        let domain = &self.case.domain;
        let cells = (0..domain.cells[0] as i64).map(|i| [i, self.j as i64]);
        let points: Vec<_> =
            cells.flat_map(|cell| offsets.map(|at| domain.point(cell, at, self.t))).collect();
        let states = self.formula.evaluate(domain, &points)?;
        let conserved = |w| self.case.gas.conserved(self.units.to_solver(w));
        Ok(states.as_chunks::<N>().0.iter().map(|states| combine(states.map(conserved))).collect())
    }

    fn face_averages(&self, axis: usize, side: f64) -> Checked<Vec<Quad<f64>>> {
        self.sample(
            GAUSS.map(|along| if axis == 0 { [side, along] } else { [along, side] }),
            line_average,
        )
    }

    fn cell_averages(&self) -> Checked<Vec<Quad<f64>>> {
        if self.case.domain.dimensions == 1 {
            return self.sample(GAUSS.map(|x| [x, 0.0]), line_average);
        }
        self.sample(std::array::from_fn(|n| [GAUSS[n % 3], GAUSS[n / 3]]), square_average)
    }
}

// Both rules add to the middle value, so a constant is averaged exactly, and are grouped so that
// mirrored or transposed data give the same bits.

pub(super) fn line_average([low, middle, high]: [Quad<f64>; 3]) -> Quad<f64> {
    middle + ((low - middle) + (high - middle)) * OUTER_WEIGHT
}

fn square_average(values: [Quad<f64>; 9]) -> Quad<f64> {
    let d = values.map(|value| value - values[4]);
    let (corners, edges) = ((d[0] + d[8]) + (d[2] + d[6]), (d[1] + d[7]) + (d[3] + d[5]));
    values[4] + (corners * OUTER_WEIGHT + edges * (1.0 - 2.0 * OUTER_WEIGHT)) * OUTER_WEIGHT
}
