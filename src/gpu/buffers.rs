//! The device's memory: allocating it, and moving cells in and out.

use std::borrow::Cow;
use std::marker::PhantomData;
use std::ops::Range;

use super::bands::{self, Band, GhostBounds};
use super::device::Device;
use super::layout::Control;
use crate::backend::{Precision, too_large};
use crate::error::{Error, Result};
use crate::grid::{Cell, Moment, Problem, Sides};
use crate::numerics::lanes::Float;

pub struct Buffers<T> {
    pub bands: Vec<Band>,
    pub control: wgpu::Buffer,
    /// These three have an entry for each band.
    pub bindings: Vec<wgpu::BindGroup>,
    pub ghost_bounds: Vec<GhostBounds>,
    ghosts: Vec<wgpu::Buffer>,
    states: Vec<wgpu::Buffer>,
    precision: PhantomData<T>,
}

impl<T: Float> Buffers<T> {
    const QUAD_BYTES: usize = 4 * size_of::<T>();

    /// Allocates everything at once, so that a grid that cannot fit fails before any work.
    pub fn new(
        device: &Device,
        layout: &wgpu::BindGroupLayout,
        problem: &Problem,
        bands: Vec<Band>,
    ) -> Result<Self> {
        let (case, precision) = (&problem.case, Precision::of::<T>());
        let sides = vec![problem.sides_at(Moment::exactly(0.0))?; problem.stages.len()];
        let mut granted = 0;
        let mut allocate = |size: u64, usage| {
            let refusal = || {
                too_large(
                    case,
                    precision,
                    "GPU memory",
                    bands::memory(case, &bands, precision),
                    granted,
                )
            };
            let buffer = device.buffer(size, usage).ok_or_else(refusal)?;
            granted += size;
            Ok(buffer)
        };
        let storage = wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_SRC;
        let largest = bands::plane_bytes(&bands, precision).max().unwrap_or(0);
        let control = allocate(size_of::<Control<T>>() as u64, storage)?;
        let no_neighbour = allocate(Self::QUAD_BYTES as u64, storage)?;
        let (half_step, carry) = (
            allocate(3 * largest, storage)?,
            allocate(bands::carry_planes(case) as u64 * largest, storage)?,
        );
        let states =
            bands::plane_bytes(&bands, precision).map(|plane| allocate(6 * plane, storage));
        let states = states.collect::<Result<Vec<_>>>()?;

        let (mut bindings, mut ghost_bounds, mut ghosts) = (vec![], vec![], vec![]);
        for (n, band) in bands.iter().enumerate() {
            let mut upload = |bytes: &[u8], usage| {
                let buffer = allocate(bytes.len().max(Self::QUAD_BYTES) as u64, usage)?;
                device.queue.write_buffer(&buffer, 0, bytes);
                Ok::<_, Error>(buffer)
            };
            let (list, bounds) = band.ghosts::<T>(problem, &sides);
            let list = upload(bytemuck::cast_slice(&list), storage)?;
            let terrain = upload(bytemuck::cast_slice(&band.terrain::<T>(problem)), storage)?;
            let neighbours = bands::neighbours(problem, n, bands.len());
            let description =
                band.describe(problem, bounds, neighbours.map(|n| n.map(|n| &bands[n])));
            let uniform = upload(bytemuck::bytes_of(&description), wgpu::BufferUsages::UNIFORM)?;
            let [below, above] = neighbours.map(|n| n.map_or(&no_neighbour, |n| &states[n]));
            bindings.push(device.bind(
                layout,
                &[
                    &uniform, &control, &states[n], &half_step, &carry, &list, below, above,
                    &terrain,
                ],
            ));
            ghost_bounds.push(bounds);
            ghosts.push(list);
        }
        Ok(Self { bands, control, bindings, ghost_bounds, ghosts, states, precision: PhantomData })
    }

    pub fn set_ghosts(&self, device: &Device, problem: &Problem, sides: &[Cow<Sides>]) {
        for (band, list) in self.bands.iter().zip(&self.ghosts) {
            device.queue.write_buffer(
                list,
                0,
                bytemuck::cast_slice(&band.ghosts::<T>(problem, sides).0),
            );
        }
    }

    /// Where the row `j` of a band starts in the three planes of the state `current`.
    fn offsets(&self, band: usize, current: u32, j: i64) -> [u64; 3] {
        let band = &self.bands[band];
        let first = band.index([-(band.margin() as i64), j]);
        [0, 1, 2].map(|plane| {
            (((3 * current as usize + plane) * band.area() + first) * Self::QUAD_BYTES) as u64
        })
    }

    /// Each band that holds some of `rows`, and which it holds.
    fn shares(&self, rows: &Range<usize>) -> Vec<(usize, Range<usize>)> {
        self.bands
            .iter()
            .map(|band| band.share_of(rows))
            .enumerate()
            .filter(|(_, share)| !share.is_empty())
            .collect()
    }

    pub fn write_rows(
        &self,
        device: &Device,
        current: u32,
        rows: Range<usize>,
        cells: &[Cell],
    ) -> Result<()> {
        let nx = self.bands[0].block.cells.length(0);
        for (band, share) in self.shares(&rows) {
            let cells = &cells[(share.start - rows.start) * nx..][..share.len() * nx];
            self.write_band(device, band, self.offsets(band, current, share.start as i64), cells);
        }
        // Waiting frees the staging copies.
        device.finish()
    }

    /// Writes the rows below the first band and above the last.
    pub fn write_halo(&self, device: &Device, current: u32, [below, above]: [&[Cell]; 2]) {
        let (last, lowest) = (self.bands.len() - 1, self.bands[0].block.cells);
        let places = [
            (0, lowest.low[1] - (below.len() / lowest.length(0)) as i64, below),
            (last, self.bands[last].block.cells.high[1], above),
        ];
        for (band, j, cells) in places.into_iter().filter(|(.., cells)| !cells.is_empty()) {
            self.write_band(device, band, self.offsets(band, current, j), cells);
        }
    }

    fn write_band(&self, device: &Device, band: usize, offsets: [u64; 3], cells: &[Cell]) {
        let (nx, margin) = (
            self.bands[band].block.cells.length(0),
            std::iter::repeat_n([T::default(); 4], self.bands[band].margin()),
        );
        for (plane, offset) in offsets.into_iter().enumerate() {
            let mut quads = Vec::with_capacity(cells.len() / nx * self.bands[band].width());
            for row in cells.chunks(nx) {
                let row = row
                    .iter()
                    .map(|cell| std::array::from_fn(|k| T::rounded(cell.0[4 * plane + k])));
                quads.extend(margin.clone().chain(row).chain(margin.clone()));
            }
            device.queue.write_buffer(&self.states[band], offset, bytemuck::cast_slice(&quads));
        }
    }

    /// Reads the first `planes` quads of each cell.
    pub fn read_rows(
        &self,
        device: &Device,
        current: u32,
        rows: Range<usize>,
        planes: usize,
    ) -> Result<Vec<Cell>> {
        let (width, nx) = (self.bands[0].width(), self.bands[0].block.cells.length(0));
        let mut cells = vec![Cell::default(); rows.len() * nx];
        for (band, share) in self.shares(&rows) {
            let (offsets, first) =
                (self.offsets(band, current, share.start as i64), share.start - rows.start);
            let length = share.len() * width * Self::QUAD_BYTES;
            let bytes = device.read(&self.states[band], &offsets[..planes], length as u64)?;
            for (plane, bytes) in bytes.chunks(length).enumerate() {
                let rows = bytes.chunks(width * Self::QUAD_BYTES);
                let quads = rows.flat_map(|row| {
                    row.chunks(Self::QUAD_BYTES).skip(self.bands[0].margin()).take(nx)
                });
                for (cell, quad) in cells[first * nx..].iter_mut().zip(quads) {
                    let quad: [T; 4] = bytemuck::pod_read_unaligned(quad);
                    cell.0[4 * plane..][..4].copy_from_slice(&quad.map(Into::into));
                }
            }
        }
        Ok(cells)
    }
}
