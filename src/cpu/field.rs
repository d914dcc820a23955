//! The cells of the grid, stored tile by tile so that each thread writes only its own.

use std::collections::BTreeSet;
use std::ops::Range;

use super::planes::Window;
use super::prefetch::Prefetch;
use super::workspace::Cells;
use crate::grid::{Block, Cell, Index, Problem, Rect, split_evenly};
use crate::numerics::Quad;
use crate::numerics::lanes::Float;

pub struct TileData<T> {
    pub block: Block,
    /// The cells that the step which wrote this tile may have changed.
    pub changed: Option<Rect>,
    /// By row, then by the number within a cell, then by column.
    numbers: Vec<T>,
}

impl<T: Float> TileData<T> {
    /// Where number `n` is, for `count` cells along a row.
    fn span(&self, [i, j]: Index, n: usize, count: usize) -> Range<usize> {
        let cells = self.block.cells;
        let row = (j - cells.low[1]) as usize * Cell::NUMBERS + n;
        let start = row * cells.length(0) + (i - cells.low[0]) as usize;
        start..start + count
    }

    fn row(&self, j: usize, n: usize) -> Range<usize> {
        self.span([self.block.cells.low[0], j as i64], n, self.block.cells.length(0))
    }

    /// The rows that hold the changed cells.
    pub fn prefetch(&self) -> Prefetch<'_> {
        let start = |j: i64| self.row(j as usize, 0).start;
        let rows = self.changed.map_or(0..0, |rect| start(rect.low[1])..start(rect.high[1]));
        Prefetch::new(bytemuck::cast_slice(&self.numbers[rows]))
    }

    pub fn average(&self, cell: Index) -> Quad<T> {
        Quad([0, 1, 2, 3].map(|n| self.numbers[self.span(cell, n, 1).start]))
    }

    pub fn store(&mut self, rect: Rect, window: Window, from: &Cells<T>) {
        for first in rect.range(1).map(|j| [rect.low[0], j]) {
            for (n, plane) in from[..Cell::NUMBERS].iter().enumerate() {
                let span = self.span(first, n, rect.length(0));
                self.numbers[span].copy_from_slice(&plane[window.index(first)..][..rect.length(0)]);
            }
        }
    }
}

/// Neighbours in a row that one tile holds.
struct Segment<'a, T> {
    tile: &'a TileData<T>,
    /// The first cell, and the periodic image of it that was asked for.
    first: Index,
    image: Index,
    count: usize,
}

pub struct Field<T> {
    /// Those that are stepped, and then the halo rows that other processes send.
    pub tiles: Vec<TileData<T>>,
    pub own_tiles: usize,
    grid: [usize; 2],
    tile_width: usize,
    /// For each row of the grid, the first tile that holds it.
    first_tiles: Vec<usize>,
}

impl<T: Float> Field<T> {
    pub fn new(problem: &Problem, [tile_width, tile_height]: [usize; 2]) -> Self {
        let (case, own) = (&problem.case, &problem.rows);
        let grid @ [nx, ny] = case.domain.cells;
        let (mut tiles, mut first_tiles, mut own_tiles) = (Vec::new(), vec![usize::MAX; ny], 0);
        let own_rows = split_evenly(own.clone(), own.len().div_ceil(tile_height));
        let halo_rows: BTreeSet<_> = problem.halo_rows().into_iter().flatten().collect();
        for rows in own_rows.chain(halo_rows.into_iter().map(|j| j..j + 1)) {
            first_tiles[rows.clone()].fill(tiles.len());
            tiles.extend((0..nx).step_by(tile_width).map(|i| {
                let columns = i..nx.min(i + tile_width);
                let numbers = vec![T::default(); columns.len() * rows.len() * Cell::NUMBERS];
                let cells = Rect::from_ranges(columns, rows.clone());
                TileData { block: Block::unwrapped(case, cells), changed: Some(cells), numbers }
            }));
            if own.contains(&rows.start) {
                own_tiles = tiles.len();
            }
        }
        Self { tiles, own_tiles, grid, tile_width, first_tiles }
    }

    fn segments(&self, rect: Rect) -> impl Iterator<Item = Segment<'_, T>> {
        let at = move |image: Index| {
            let first = [0, 1].map(|axis| image[axis].rem_euclid(self.grid[axis] as i64));
            let tile = &self.tiles
                [self.first_tiles[first[1] as usize] + first[0] as usize / self.tile_width];
            let count = (tile.block.cells.high[0] - first[0]).min(rect.high[0] - image[0]);
            (count > 0).then_some(Segment { tile, first, image, count: count as usize })
        };
        rect.range(1).flat_map(move |j| {
            std::iter::successors(at([rect.low[0], j]), move |last| {
                at([last.image[0] + last.count as i64, j])
            })
        })
    }

    /// Copies a rectangle of cells, or of their periodic images, into a workspace.
    pub fn load(&self, rect: Rect, window: Window, to: &mut Cells<T>) {
        for Segment { tile, first, image, count } in self.segments(rect) {
            for (n, plane) in to[..Cell::NUMBERS].iter_mut().enumerate() {
                let (from, to) = (
                    &tile.numbers[tile.span(first, n, count)],
                    &mut plane[window.index(image)..][..count],
                );
                // The default halo's short rows are copied inline, so that their cache misses overlap.
                match <&[T; 4]>::try_from(from) {
                    Ok(halo) => to[..halo.len()].copy_from_slice(halo),
                    Err(_) => to.copy_from_slice(from),
                }
            }
        }
    }

    /// The part of a rectangle that the last step may have changed.
    pub fn changed_within(&self, rect: Rect) -> Option<Rect> {
        Rect::hull(self.segments(rect).filter_map(|Segment { tile, first, image, count }| {
            let row = Rect::of_cell(first).stretched(0, 0, count as i64 - 1);
            let part = tile.changed?.intersection(row)?;
            Some(Rect::of_cell(image).stretched(
                0,
                first[0] - part.low[0],
                part.high[0] - first[0] - 1,
            ))
        }))
    }

    fn tiles_of_row(&self, j: usize) -> Range<usize> {
        self.first_tiles[j]..self.first_tiles[j] + self.grid[0].div_ceil(self.tile_width)
    }

    pub fn write_row(&mut self, j: usize, cells: &[Cell]) {
        let tiles = self.tiles_of_row(j);
        for (tile, cells) in self.tiles[tiles].iter_mut().zip(cells.chunks(self.tile_width)) {
            tile.changed = Some(tile.block.cells);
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
