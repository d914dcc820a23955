//! Cell averages and differences of a state given by formulas.

use super::cell::{Cell, Units};
use super::cut::Marked;
use super::flags::CUT;
use super::model::Model;
use super::rect::Rect;
use crate::case::formula::Point;
use crate::case::{Checked, StateFormula};
use crate::numerics::{Primitive, Quad};

/// The three Gauss points across a cell, at +-sqrt(3/20) of its width and in the middle.
pub(super) const GAUSS: [f64; 3] = [-0.387_298_334_620_741_7, 0.0, 0.387_298_334_620_741_7];
pub(super) const OUTER_WEIGHT: f64 = 5.0 / 18.0;
/// Face values are taken just inside the cell, so that a jump on a face gives no difference.
pub(super) const FACE: f64 = 0.5 - 1e-8;

/// The averages of the conserved variables over the cells of row `j`.
pub fn average_row(
    model: &Model,
    formula: &StateFormula,
    units: Units,
    j: usize,
    t: f64,
) -> Checked<Vec<Quad<f64>>> {
    Sampler { model, formula, units, j, t, stored: None }.cell_averages()
}

/// A state on one row of cells.
pub struct Sampler<'a> {
    pub(super) model: &'a Model,
    pub(super) formula: &'a StateFormula,
    pub(super) units: Units,
    pub(super) j: usize,
    pub(super) t: f64,
    /// The row from a file, which the formula paints over.
    pub(super) stored: Option<Vec<Cell>>,
}

impl Sampler<'_> {
    /// The states at some offsets from the centre of each cell.
    pub fn states(&self, offsets: &[[f64; 2]]) -> Checked<Vec<Primitive<f64>>> {
        let points = self.model.case.domain.row_points(self.j, offsets, self.t);
        self.states_at(&points, offsets.iter().copied().cycle())
    }

    /// Each point comes with its offset in its cell.
    fn states_at(
        &self,
        points: &[Point],
        offsets: impl Iterator<Item = [f64; 2]>,
    ) -> Checked<Vec<Primitive<f64>>> {
        let case = &self.model.case;
        let mut states = self.formula.evaluate(&case.domain, points)?;
        let stored = points.iter().zip(offsets).map_while(|(point, [x, y])| {
            let [average, dx, dy] = self.stored.as_ref()?[point.i as usize].quads();
            let [x, y] = [x, y].map(|offset: f64| offset.clamp(-0.5, 0.5));
            Some(case.gas.primitive(average + (dx * x + dy * y)))
        });
        self.formula.fill_in(points, &mut states, stored);
        states.iter_mut().for_each(|w| *w = self.units.to_solver(*w));
        Ok(states)
    }

    /// The cells of the row that are near a sharp wall, by column.
    fn marked(&self) -> impl Iterator<Item = (usize, &Marked)> {
        let row = Rect::from_ranges(0..self.model.case.domain.cells[0], self.j..self.j + 1);
        let marked = self.model.cut_cells().into_iter().flat_map(move |cut| cut.marked_in(row));
        marked.map(|([i, _], marked)| (i as usize, marked))
    }

    /// Those of [`Self::cells`].
    pub fn numbers(&self) -> Checked<Vec<f64>> {
        Ok(bytemuck::cast_slice(&self.cells()?).to_vec())
    }

    pub fn cells(&self) -> Checked<Vec<Cell>> {
        let mut differences =
            [(); 2].map(|()| vec![Quad::default(); self.model.case.domain.cells[0]]);
        for (axis, difference) in
            differences.iter_mut().enumerate().take(self.model.case.domain.dimensions)
        {
            let low = self.face_averages(axis, -FACE)?;
            let high = self.face_averages(axis, FACE)?;
            *difference = high.into_iter().zip(low).map(|(high, low)| high - low).collect();
            let cut = self.marked().filter(|(_, marked)| marked.flags & CUT != 0);
            cut.for_each(|(i, _)| difference[i] = Quad::default());
        }
        let averages = self.cell_averages()?.into_iter().enumerate();
        Ok(averages
            .map(|(i, average)| Cell::new(average, [differences[0][i], differences[1][i]]))
            .collect())
    }

    /// `combine` of the conserved variables at some offsets.
    fn sample<const N: usize>(
        &self,
        offsets: [[f64; 2]; N],
        combine: impl Fn([Quad<f64>; N]) -> Quad<f64>,
    ) -> Checked<Vec<Quad<f64>>> {
        let conserved = |w| self.model.case.gas.conserved(w);
        Ok(self
            .states(&offsets)?
            .as_chunks::<N>()
            .0
            .iter()
            .map(|states| combine(states.map(conserved)))
            .collect())
    }

    fn face_averages(&self, axis: usize, side: f64) -> Checked<Vec<Quad<f64>>> {
        self.sample(
            GAUSS.map(|along| if axis == 0 { [side, along] } else { [along, side] }),
            line_average,
        )
    }

    /// A cut cell takes the state at the centroid of its gas.
    fn cell_averages(&self) -> Checked<Vec<Quad<f64>>> {
        let case = &self.model.case;
        let mut averages = self.whole_averages()?;
        for (i, offset) in self.marked().filter_map(|(i, marked)| Some((i, marked.sample?.into())))
        {
            let point = case.domain.point([i as i64, self.j as i64], offset, self.t);
            averages[i] = case.gas.conserved(self.states_at(&[point], [offset].into_iter())?[0]);
        }
        Ok(averages)
    }

    fn whole_averages(&self) -> Checked<Vec<Quad<f64>>> {
        if self.model.case.domain.dimensions == 1 {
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
    let corners = (d[0] + d[8]) + (d[2] + d[6]);
    let edges = (d[1] + d[7]) + (d[3] + d[5]);
    values[4] + (corners * OUTER_WEIGHT + edges * (1.0 - 2.0 * OUTER_WEIGHT)) * OUTER_WEIGHT
}
