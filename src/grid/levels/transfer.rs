//! Restriction and prolongation of sheets. Both conserve to rounding, in widening cells too.

use std::ops::Range;

use fearless_simd::{Level, dispatch};

use super::sheet::Sheet;
use crate::grid::geometry::CellGeometry;
use crate::grid::{Cell, Index, Model, Rect};
use crate::numerics::source::kept_difference;
use crate::numerics::transfer::{
    Five, continued, is_fair_part, is_kinked, monotone_slope, smooth_bend, smooth_excess,
};
use crate::numerics::{Gas, Quad};

/// An average and its two differences.
type Quads = [Quad<f64>; 3];

/// The cells of the next finer level that a rectangle covers.
pub fn finer(model: &Model, mut rect: Rect) -> Rect {
    for axis in 0..model.case.domain.dimensions {
        (rect.low[axis], rect.high[axis]) = (2 * rect.low[axis], 2 * rect.high[axis]);
    }
    rect
}

/// The cells of the `coarse` level that a prolongation to a rectangle reads.
pub fn stencil(coarse: &Model, mut rect: Rect) -> Rect {
    let case = &coarse.case;
    for axis in 0..case.domain.dimensions {
        let [mut low, mut high] = [(rect.low[axis] >> 1) - 2, ((rect.high[axis] - 1) >> 1) + 3];
        if !case.boundary.is_periodic(axis) {
            let count = case.domain.cells[axis] as i64;
            [low, high] = [low.clamp(0, count - 5), high.clamp(5, count)];
        }
        (rect.low[axis], rect.high[axis]) = (low, high);
    }
    rect
}

/// A rectangle of the coarse level, from its [`finer`] cells.
pub fn restrict([fine, coarse]: [&Model; 2], from: &Sheet, cells: Rect) -> Sheet {
    let rows = fine.case.domain.dimensions as i64 - 1;
    let sum = |[a, b, c, d]: [Quad<f64>; 4]| (a + b) + (c + d);
    Sheet::from_fn(cells, from.alike, |cell| {
        let [i, j] = [2 * cell[0], 2 * cell[1]];
        // In one dimension each child counts twice.
        let children = [[i, j], [i + 1, j + rows], [i + 1, j], [i, j + rows]];
        let part = |n: usize| from.at(children[n]);
        let total = |n| sum([part(0).quad(n), part(1).quad(n), part(2).quad(n), part(3).quad(n)]);
        let mut whole = [total(0) * 0.25, total(1) * 0.5, total(2) * 0.5];
        if let Some((small, large)) = fine.geometry.as_ref().zip(coarse.geometry.as_ref()) {
            let (axis, own) = (large.axis, large.cell(cell));
            let excess = |n: usize| {
                let child = small.cell(children[n]);
                (weighted(&child, axis, &part(n).quads()) - whole[0])
                    * (child.volume / own.volume * 0.25)
            };
            let conserved = whole[0] + sum([0, 1, 2, 3].map(excess));
            whole = holding(fine.case.gas, &own, axis, conserved, whole);
        }
        Cell::new(whole[0], [whole[1], whole[2]])
    })
}

/// A rectangle of the fine level, from its [`stencil`].
pub fn prolong(models: [&Model; 2], from: &Sheet, cells: Rect) -> Sheet {
    let in_order = |first: usize| {
        let halfway = Split { models, from, axis: first, is_fine_across: false };
        let from = &halfway.apply(cells.range(first));
        Split { models, from, axis: 1 - first, is_fine_across: true }.apply(cells.range(1 - first))
    };
    if models[0].case.domain.dimensions == 1 {
        return Split { models, from, axis: 0, is_fine_across: true }.apply(cells.range(0));
    }
    if from.alike != [false; 2] {
        return in_order(0);
    }
    // Neither order alone is symmetric about the diagonal.
    in_order(0).mean(&in_order(1))
}

fn weighted(cell: &CellGeometry, axis: usize, quads: &Quads) -> Quad<f64> {
    cell.shape.weighted([quads[0], quads[1 + axis]])
}

/// A widening cell that conserves a given state, with as much of its differences as that allows.
fn holding(
    gas: Gas,
    cell: &CellGeometry,
    axis: usize,
    state: Quad<f64>,
    mut quads: Quads,
) -> Quads {
    quads[1 + axis] = kept_difference(gas, &cell.shape, state, quads[1 + axis]);
    quads[0] = state - quads[1 + axis] * cell.shape.centroid;
    quads
}

/// Halving the cells of a sheet along one axis.
struct Split<'a> {
    /// The fine level and the coarse one.
    models: [&'a Model; 2],
    from: &'a Sheet,
    axis: usize,
    /// Whether they have been halved along the other.
    is_fine_across: bool,
}

impl Split<'_> {
    fn apply(&self, range: Range<i64>) -> Sheet {
        let mut cells = self.from.cells;
        (cells.low[self.axis], cells.high[self.axis]) = (range.start, range.end);
        if self.from.alike[self.axis] {
            return self.from.clone().spanning(cells);
        }
        // A quad fills a vector, and a fused multiply-add is otherwise a call. The bits are the same.
        let values = dispatch!(Level::new(), _ => self.children(cells.collapsed(self.from.alike)));
        Sheet::new(cells, self.from.alike, values)
    }

    #[inline(always)]
    fn children(&self, cells: Rect) -> Vec<Cell> {
        let axis = self.axis;
        let range = cells.range(axis);
        let mut values = vec![Cell::default(); cells.area()];
        let at =
            |along: i64, across: i64| if axis == 0 { [along, across] } else { [across, along] };
        for across in cells.range(1 - axis) {
            for parent in range.start >> 1..((range.end - 1) >> 1) + 1 {
                let cell = at(parent, across);
                let halves = self.halves(cell, &self.five(cell, 0), &self.five(cell, 2 - axis));
                for (end, [average, dx, dy]) in halves.into_iter().enumerate() {
                    let child = 2 * parent + end as i64;
                    if range.contains(&child) {
                        values[cells.number(at(child, across))] = Cell::new(average, [dx, dy]);
                    }
                }
            }
        }
        values
    }

    /// One quad of the cells around one. Past a side it is continued from the nearest five.
    #[inline(always)]
    fn five(&self, cell: Index, quad: usize) -> Five {
        let Self { from, axis, .. } = *self;
        let mut first = cell;
        first[axis] = (cell[axis] - 2).min(from.cells.high[axis] - 5).max(from.cells.low[axis]);
        let (values, next) = (&from.values()[from.place(first)..], from.stride(axis));
        let mut q = [
            values[0].quad(quad),
            values[next].quad(quad),
            values[2 * next].quad(quad),
            values[3 * next].quad(quad),
            values[4 * next].quad(quad),
        ];
        for _ in first[axis]..cell[axis] - 2 {
            q = [q[1], q[2], q[3], q[4], continued(&q)];
        }
        for _ in cell[axis] - 2..first[axis] {
            q = [continued(&[q[4], q[3], q[2], q[1], q[0]]), q[0], q[1], q[2], q[3]];
        }
        q
    }

    /// The `differences` are those across the axis.
    #[inline(always)]
    fn halves(&self, cell: Index, averages: &Five, differences: &Five) -> [Quads; 2] {
        let Self { from, axis, .. } = *self;
        let gas = self.models[0].case.gas;
        let none = Quad::default();
        let is_inner = (from.cells.low[axis] + 1..from.cells.high[axis] - 1).contains(&cell[axis]);
        let (excess, along, bend, tilt) = if !is_kinked(gas, averages) {
            let along = from.at(cell).quad(1 + axis) * 0.5;
            (smooth_excess(averages), along, smooth_bend(averages), smooth_excess(differences))
        } else if is_inner {
            let slope = monotone_slope(averages);
            (slope * 0.25, slope * 0.5, none, monotone_slope(differences) * 0.25)
        } else {
            (none, none, none, none)
        };
        let quads = |average, along, across| {
            if axis == 0 { [average, along, across] } else { [average, across, along] }
        };
        let (average, across) = (averages[2], differences[2]);
        let halves = [
            quads(average - excess, along - bend, across - tilt),
            quads(average + excess, along + bend, across + tilt),
        ];
        if self.models[0].geometry.is_some() {
            self.conserving(cell, &from.at(cell).quads(), halves)
        } else if is_fair_part(gas, halves[0][0], average)
            && is_fair_part(gas, halves[1][0], average)
        {
            halves
        } else {
            [quads(average, none, across); 2]
        }
    }

    /// Shifts the halves of a widening cell so that they hold what it did.
    fn conserving(&self, cell: Index, whole: &Quads, mut halves: [Quads; 2]) -> [Quads; 2] {
        let [Some(fine), Some(coarse)] = self.models.map(|model| model.geometry.as_ref()) else {
            return halves;
        };
        let (gas, widens) = (self.models[0].case.gas, fine.axis);
        let is_along = widens == self.axis;
        let own = if !is_along && self.is_fine_across { fine } else { coarse }.cell(cell);
        let shapes = [0, 1].map(|end| match is_along {
            true => fine.cell(cell.map(|n| 2 * n + end)),
            false => own,
        });
        let state = weighted(&own, widens, whole);
        let parts = [0, 1].map(|n| weighted(&shapes[n], widens, &halves[n]));
        let [low, high] =
            [0, 1].map(|n| (state - parts[n]) * (shapes[n].volume / own.volume * 0.5));
        let mut parts = parts.map(|part| part + (low + high));
        if !parts.iter().all(|&part| is_fair_part(gas, part, state)) {
            let mut flat = *whole;
            flat[1 + self.axis] = Quad::default();
            (parts, halves) = ([state; 2], [flat; 2]);
        }
        [0, 1].map(|n| holding(gas, &shapes[n], widens, parts[n], halves[n]))
    }
}
