//! The cells of the whole grid, stored tile by tile so that each thread writes only its own.

use std::ops::Range;

use super::planes::Window;
use super::workspace::Cells;
use crate::case::Case;
use crate::grid::{Block, Cell, Rect, split_evenly};
use crate::numerics::lanes::Float;

pub struct TileData<T> {
    pub block: Block,
    /// By row, then by the number within a cell, then by column.
    numbers: Vec<T>,
}

impl<T: Float> TileData<T> {
    /// Where number `n` of the cells of the grid's row `j` is.
    fn row(&self, j: usize, n: usize) -> Range<usize> {
        let cells = self.block.cells;
        let start = ((j - cells.low[1] as usize) * Cell::NUMBERS + n) * cells.length(0);
        start..start + cells.length(0)
    }

    pub fn store(&mut self, window: Window, from: &Cells<T>) {
        let cells = self.block.cells;
        for j in cells.range(1) {
            for n in 0..Cell::NUMBERS {
                let row = self.row(j as usize, n);
                self.numbers[row].copy_from_slice(
                    &from[n][window.index([cells.low[0], j])..][..cells.length(0)],
                );
            }
        }
    }
}

pub struct Field<T> {
    pub tiles: Vec<TileData<T>>,
    grid: [usize; 2],
    tile_width: usize,
    /// For each row of the grid, the first tile that holds it.
    first_tiles: Vec<usize>,
}

impl<T: Float> Field<T> {
    pub fn new(case: &Case, [tile_width, tile_height]: [usize; 2]) -> Self {
        let grid @ [nx, ny] = case.domain.cells;
        let (mut tiles, mut first_tiles) = (Vec::new(), Vec::new());
        for rows in split_evenly(ny, ny.div_ceil(tile_height)) {
            first_tiles.resize(rows.end, tiles.len());
            tiles.extend((0..nx).step_by(tile_width).map(|i| {
                let columns = i..nx.min(i + tile_width);
                let numbers = vec![T::default(); columns.len() * rows.len() * Cell::NUMBERS];
                TileData {
                    block: Block::new(case, Rect::from_ranges(columns, rows.clone())),
                    numbers,
                }
            }));
        }
        Self { tiles, grid, tile_width, first_tiles }
    }

    /// Copies a rectangle of cells, or of their periodic images, into a workspace.
    pub fn load(&self, rect: Rect, window: Window, to: &mut Cells<T>) {
        for j in rect.range(1) {
            let row = j.rem_euclid(self.grid[1] as i64) as usize;
            let mut i = rect.low[0];
            while i < rect.high[0] {
                let column = i.rem_euclid(self.grid[0] as i64) as usize;
                let tile = &self.tiles[self.first_tiles[row] + column / self.tile_width];
                let skip = column % self.tile_width;
                let count = (tile.block.cells.length(0) - skip).min((rect.high[0] - i) as usize);
                for n in 0..Cell::NUMBERS {
                    let from = &tile.numbers[tile.row(row, n)][skip..][..count];
                    to[n][window.index([i, j])..][..count].copy_from_slice(from);
                }
                i += count as i64;
            }
        }
    }

    fn tiles_of_row(&self, j: usize) -> Range<usize> {
        self.first_tiles[j]..self.first_tiles[j] + self.grid[0].div_ceil(self.tile_width)
    }

    pub fn write_row(&mut self, j: usize, cells: &[Cell]) {
        let tiles = self.tiles_of_row(j);
        for (tile, cells) in self.tiles[tiles].iter_mut().zip(cells.chunks(self.tile_width)) {
            for n in 0..Cell::NUMBERS {
                let row = tile.row(j, n);
                tile.numbers[row]
                    .iter_mut()
                    .zip(cells)
                    .for_each(|(number, cell)| *number = T::rounded(cell.0[n]));
            }
        }
    }

    pub fn read_row(&self, j: usize, cells: &mut [Cell]) {
        for (tile, cells) in
            self.tiles[self.tiles_of_row(j)].iter().zip(cells.chunks_mut(self.tile_width))
        {
            for n in 0..Cell::NUMBERS {
                tile.numbers[tile.row(j, n)]
                    .iter()
                    .zip(&mut *cells)
                    .for_each(|(&number, cell)| cell.0[n] = number.into());
            }
        }
    }
}
