//! A rectangle of cells on one level. Along an axis on which they are alike, only one is held.

use crate::grid::sleep::is_near;
use crate::grid::{Blocks, Cell, Index, Patch, Piece, Rect};

#[derive(Clone, Debug)]
pub struct Sheet {
    pub cells: Rect,
    /// The axes along which the cells are equal and have no differences.
    pub alike: [bool; 2],
    /// Row by row.
    values: Vec<Cell>,
    strides: [usize; 2],
}

impl Sheet {
    /// `values` are the cells that differ, row by row.
    pub fn new(cells: Rect, alike: [bool; 2], values: Vec<Cell>) -> Self {
        let width = cells.collapsed(alike).length(0);
        let strides = [usize::from(!alike[0]), if alike[1] { 0 } else { width }];
        Self { cells, alike, values, strides }
    }

    pub fn from_fn(cells: Rect, alike: [bool; 2], mut value: impl FnMut(Index) -> Cell) -> Self {
        let distinct = cells.collapsed(alike);
        let mut values = Vec::with_capacity(distinct.area());
        for j in distinct.range(1) {
            values.extend(distinct.range(0).map(|i| value([i, j])));
        }
        Self::new(cells, alike, values)
    }

    /// Its place among the values.
    #[inline]
    pub fn place(&self, [i, j]: Index) -> usize {
        let [column, row] = [i - self.cells.low[0], j - self.cells.low[1]].map(|n| n as usize);
        column * self.strides[0] + row * self.strides[1]
    }

    /// From a cell to the next along an axis, among the values.
    #[inline]
    pub fn stride(&self, axis: usize) -> usize {
        self.strides[axis]
    }

    #[inline]
    pub fn at(&self, cell: Index) -> &Cell {
        &self.values[self.place(cell)]
    }

    /// The cells that differ.
    pub fn values(&self) -> &[Cell] {
        &self.values
    }

    /// From the first of some numbers, which has all of each cell in turn. It is left with the rest.
    pub fn taken(cells: Rect, numbers: &mut &[f64]) -> Self {
        let own;
        (own, *numbers) = numbers.split_at(cells.area() * Cell::NUMBERS);
        Self::new(cells, [false; 2], bytemuck::cast_slice(own).to_vec())
    }

    /// Some of its cells.
    pub fn part(&self, cells: Rect) -> Self {
        Self::from_fn(cells, self.alike, |cell| *self.at(cell))
    }

    /// A rectangle, from what `part` gives of each block in it.
    pub fn gathered(blocks: &Blocks, cells: Rect, part: impl Fn(Patch) -> Self) -> Self {
        let image = |piece: Piece| part(piece.patch).shifted(piece.offset);
        let sheets: Vec<_> = blocks.pieces(cells).map(image).collect();
        Self::joined(cells, &Vec::from_iter(sheets.iter().map(|sheet| (sheet.cells, sheet))))
    }

    /// As a periodic image.
    pub fn shifted(self, offset: Index) -> Self {
        Self { cells: self.cells.shifted(offset), ..self }
    }

    /// With other ends along the axes on which it is alike.
    pub fn spanning(self, cells: Rect) -> Self {
        Self { cells, ..self }
    }

    /// With another of the same shape.
    pub fn mean(mut self, other: &Self) -> Self {
        let numbers = bytemuck::cast_slice_mut::<_, f64>(&mut self.values).iter_mut();
        numbers
            .zip(bytemuck::cast_slice::<_, f64>(&other.values))
            .for_each(|(a, b)| *a = (*a + b) * 0.5);
        self
    }

    /// Without the copies along the axes on which its cells are exactly alike.
    pub fn compacted(self) -> Self {
        let alike = [0, 1].map(|axis| {
            self.cells.collapsed(self.alike).cells().all(|cell| {
                let mut first = cell;
                first[axis] = self.cells.low[axis];
                self.at(cell) == self.at(first) && self.at(cell).quad(1 + axis).0 == [0.0; 4]
            })
        });
        if alike == self.alike {
            self
        } else {
            Self::from_fn(self.cells, alike, |cell| *self.at(cell))
        }
    }

    /// Made exactly alike along the axes on which it is so within the tolerance of sleep.
    pub fn evened(self, single: bool) -> Self {
        let along = |alike: [bool; 2]| {
            let first = self.cells.low;
            let is_likely = is_near(self.at(first), &self.middle(first, alike), single);
            let even = is_likely
                .then(|| Self::from_fn(self.cells, alike, |cell| self.middle(cell, alike)))?;
            let mut cells = self.cells.collapsed(self.alike).cells().zip(&self.values);
            cells.all(|(cell, value)| is_near(value, even.at(cell), single)).then_some(even)
        };
        let even = match self.alike {
            [true, true] => None,
            [true, false] | [false, true] => along([true; 2]),
            [false, false] => match [along([true, false]), along([false, true])] {
                [Some(_), Some(_)] => along([true; 2]),
                [x, y] => x.or(y),
            },
        };
        even.unwrap_or(self)
    }

    /// Along some axes, and with no differences along those. It is the same in a mirror. The ends of a
    /// stencil would not do: they lie in the next blocks, whose rounding would then pass from one sleeping
    /// block to the next, along a whole plane shock, until that amplifies it and wakes.
    fn middle(&self, cell: Index, along: [bool; 2]) -> Cell {
        let [[left, right], [bottom, top]] = [0, 1].map(|axis| match along[axis] {
            true => [1, 0].map(|less| (self.cells.low[axis] + self.cells.high[axis] - less) >> 1),
            false => [cell[axis]; 2],
        });
        let [a, b, c, d] =
            [[left, bottom], [right, top], [right, bottom], [left, top]].map(|at| self.at(at));
        let is_kept = |n: usize| n < 4 || !along[n / 4 - 1];
        Cell(std::array::from_fn(|n| {
            if is_kept(n) { ((a.0[n] + b.0[n]) + (c.0[n] + d.0[n])) * 0.25 } else { 0.0 }
        }))
    }

    /// Joins parts of some sheets, which cover a rectangle in whole rows and columns, row by row.
    pub fn joined(cells: Rect, parts: &[(Rect, &Self)]) -> Self {
        let alike = [0, 1].map(|axis| are_alike(parts, axis));
        let distinct = cells.collapsed(alike);
        let mut values = Vec::with_capacity(distinct.area());
        for abreast in parts.chunk_by(|a, b| a.0.low[1] == b.0.low[1]) {
            for j in abreast[0].0.range(1).take_while(|&j| j < distinct.high[1]) {
                for (part, sheet) in
                    abreast.iter().filter(|(part, _)| part.low[0] < distinct.high[0])
                {
                    let (first, count) =
                        (sheet.place([part.low[0], j]), part.collapsed(alike).length(0));
                    match sheet.alike[0] {
                        true => values.extend(std::iter::repeat_n(sheet.values[first], count)),
                        false => values.extend_from_slice(&sheet.values[first..first + count]),
                    }
                }
            }
        }
        Self::new(cells, alike, values)
    }
}

/// Whether each part is alike along an axis, and equal to the first of those in line with it.
fn are_alike(parts: &[(Rect, &Sheet)], axis: usize) -> bool {
    let matches_first = |(part, sheet): &(Rect, &Sheet)| {
        let in_line = parts.iter().find(|(other, _)| other.low[1 - axis] == part.low[1 - axis]);
        in_line.is_none_or(|(first_part, first)| {
            let both = [0, 1].map(|n| sheet.alike[n] && first.alike[n]);
            part.collapsed(both).cells().all(|cell| {
                let mut facing = cell;
                facing[axis] = first_part.low[axis];
                sheet.at(cell) == first.at(facing)
            })
        })
    };
    parts.iter().all(|(_, sheet)| sheet.alike[axis]) && parts.iter().all(matches_first)
}
