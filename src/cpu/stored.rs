//! The cells of one block. Along an axis on which they are alike, only one is stored.

use crate::grid::levels::Sheet;
use crate::grid::{Cell, Index, Rect};
use crate::numerics::Quad;
use crate::numerics::lanes::Float;
use crate::numerics::quad::quad;

/// The numbers of one cell.
pub type Numbers<T> = [T; Cell::NUMBERS];

/// The places, among a cell's numbers, of its differences along an axis.
pub fn differences(axis: usize) -> std::ops::Range<usize> {
    4 * (1 + axis)..4 * (2 + axis)
}

#[inline(always)]
pub fn widened<T: Float>(numbers: &Numbers<T>) -> Cell {
    let mut cell = Cell::default();
    cell.0.iter_mut().zip(numbers).for_each(|(wide, &number)| *wide = number.into());
    cell
}

/// No number is -0, so cells that are equal have the same bits.
#[derive(Clone, PartialEq)]
pub struct Stored<T> {
    pub cells: Rect,
    /// The axes along which the cells are equal and have no differences.
    pub alike: [bool; 2],
    /// By row, then by the number within a cell, then by column.
    numbers: Vec<T>,
}

impl<T: Float> Stored<T> {
    pub fn empty() -> Self {
        Self { cells: Rect::of_cell([0, 0]), alike: [false; 2], numbers: vec![] }
    }

    /// From the numbers of each cell in turn.
    pub fn new(cells: Rect, numbers: &[f64]) -> Self {
        let mut stored = Self::empty();
        let width = cells.length(0);
        let rows = stored.reshape(cells, [false; 2]).zip(numbers.chunks(width * Cell::NUMBERS));
        for (row, given) in rows {
            for (n, run) in row.chunks_mut(width).enumerate() {
                for (number, cell) in run.iter_mut().zip(given.chunks(Cell::NUMBERS)) {
                    *number = T::rounded(cell[n]) + T::default();
                }
            }
        }
        stored
    }

    /// Takes the cells of a sheet, rounded. It is to be `alike` along some of the sheet's axes at most.
    pub fn fill(&mut self, sheet: &Sheet, alike: [bool; 2]) {
        let distinct = sheet.cells.collapsed(alike);
        let width = distinct.length(0);
        for (row, j) in self.reshape(sheet.cells, alike).zip(distinct.range(1)) {
            for (column, i) in distinct.range(0).enumerate() {
                for (n, &number) in sheet.at([i, j]).0.iter().enumerate() {
                    row[n * width + column] = T::rounded(number) + T::default();
                }
            }
        }
    }

    /// Stores every cell along the axes that are no longer to be `alike`.
    pub fn spread(&mut self, alike: [bool; 2]) {
        if alike != self.alike {
            self.fill(&self.sheet(self.cells), alike);
        }
    }

    /// For all cells that are alike with this one.
    pub fn set_average(&mut self, [i, j]: Index, average: [T; 4]) {
        let width = self.stored(0);
        let first = self.place(1, j) * width * Cell::NUMBERS + self.place(0, i);
        average
            .into_iter()
            .enumerate()
            .for_each(|(n, value)| self.numbers[first + n * width] = value);
    }

    /// The bytes that it has reserved.
    pub fn capacity(&self) -> usize {
        self.numbers.capacity() * size_of::<T>()
    }

    /// Makes room for other cells, and returns the stored rows, which are to be filled.
    pub fn reshape(&mut self, cells: Rect, alike: [bool; 2]) -> impl Iterator<Item = &mut [T]> {
        (self.cells, self.alike) = (cells, alike);
        let row = self.stored(0) * Cell::NUMBERS;
        let length = row * self.stored(1);
        self.numbers.reserve_exact(length.saturating_sub(self.numbers.len()));
        self.numbers.resize(length, T::default());
        self.numbers.chunks_exact_mut(row)
    }

    /// How many cells are stored along an axis.
    #[inline(always)]
    pub fn stored(&self, axis: usize) -> usize {
        if self.alike[axis] { 1 } else { self.cells.length(axis) }
    }

    /// Where a cell is among those stored along an axis.
    #[inline(always)]
    pub fn place(&self, axis: usize, index: i64) -> usize {
        if self.alike[axis] { 0 } else { (index - self.cells.low[axis]) as usize }
    }

    /// The stored row that holds the cells of row `j`.
    #[inline(always)]
    pub fn row(&self, j: i64) -> &[T] {
        let length = self.stored(0) * Cell::NUMBERS;
        &self.numbers[self.place(1, j) * length..][..length]
    }

    #[inline(always)]
    pub fn cell(&self, [i, j]: Index) -> Numbers<T> {
        let row = self.row(j);
        let column = self.place(0, i);
        std::array::from_fn(|n| row[n * self.stored(0) + column])
    }

    /// Those of the cells that it stores.
    pub fn averages(&self) -> impl Iterator<Item = Quad<f64>> {
        let width = self.stored(0);
        let rows = self.numbers.chunks_exact(width * Cell::NUMBERS);
        rows.flat_map(move |row| (0..width).map(move |i| quad!(k => row[k * width + i].into())))
    }

    /// Some of its cells.
    pub fn sheet(&self, cells: Rect) -> Sheet {
        let distinct = cells.collapsed(self.alike);
        let (width, count) = (self.stored(0), distinct.length(0));
        let mut values = Vec::with_capacity(distinct.area());
        for j in distinct.range(1) {
            let row = &self.row(j)[self.place(0, cells.low[0])..];
            let runs: [_; Cell::NUMBERS] = std::array::from_fn(|n| &row[n * width..][..count]);
            values.extend((0..count).map(|i| Cell(std::array::from_fn(|n| runs[n][i].into()))));
        }
        Sheet::new(cells, self.alike, values)
    }

    pub fn bytes(&self) -> &[u8] {
        bytemuck::cast_slice(&self.numbers)
    }

    /// Whether two blocks store the same numbers in the same shape.
    pub fn matches(&self, other: &Self) -> bool {
        self.alike == other.alike && self.bytes() == other.bytes()
    }

    /// Drops the copies along each axis on which the cells have become alike.
    pub fn compact(&mut self) {
        for axis in [1, 0] {
            if !self.alike[axis] && self.is_alike(axis) {
                let width = self.stored(0);
                self.numbers = match axis {
                    0 => self.numbers.iter().copied().step_by(width).collect(),
                    _ => self.row(self.cells.low[1]).to_vec(),
                };
                self.alike[axis] = true;
            }
        }
    }

    fn is_alike(&self, axis: usize) -> bool {
        let width = self.stored(0);
        let first_row = self.row(self.cells.low[1]);
        let zeros = differences(axis);
        self.numbers.chunks_exact(first_row.len()).all(|row| {
            row[zeros.start * width..zeros.end * width].iter().all(|&n| n == T::default())
                && match axis {
                    0 => row.chunks_exact(width).all(|run| run.iter().all(|&n| n == run[0])),
                    _ => row == first_row,
                }
        })
    }
}
