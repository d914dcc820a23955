//! Moving cells between buffers, and between those and the host.

use wgpu::{Buffer, BufferUsages};

use super::device::{Device, no_memory};
use super::kernels::{Binding, Bound, Dispatch, Groups, Kernel, Kernels, submit};
use super::layout::Transfer;
use super::regions::Frame;
use crate::error::Result;
use crate::grid::{Cell, Rect};
use crate::numerics::lanes::Float;

/// The quads of a cell.
pub const PLANES: usize = Cell::NUMBERS / 4;

/// A buffer of cells, and how many are in each of its planes.
#[derive(Clone, Copy)]
pub struct Planes<'a> {
    pub buffer: &'a Buffer,
    pub area: usize,
}

/// Some cells, and where they are stored.
pub struct Stowed<'a> {
    pub cells: Rect,
    pub planes: Planes<'a>,
    pub frame: Frame,
}

pub struct Copier<'a> {
    pub device: &'a Device,
    pub kernels: &'a Kernels,
    pub control: &'a Buffer,
}

impl Copier<'_> {
    /// Copies the first `planes` quads of some cells, each from one place to another.
    pub fn dispatch(
        &mut self,
        [from, to]: [Planes; 2],
        pairs: &[[u32; 2]],
        planes: usize,
    ) -> Result<Dispatch> {
        let is_within = from.buffer == to.buffer;
        let header = Transfer {
            from_area: from.area as u32,
            to_area: to.area as u32,
            count: pairs.len() as u32,
            is_within: is_within.into(),
        };
        let bytes = [bytemuck::bytes_of(&header), bytemuck::cast_slice(pairs), &[0; 8]].concat();
        let transfer = self.device.buffer_with(&bytes, BufferUsages::STORAGE)?;
        let bound = Bound::default().with([
            (Binding::Control, self.control),
            // A buffer that is written cannot be bound twice, so any other stands in.
            (Binding::Input, if is_within { &transfer } else { from.buffer }),
            (Binding::Output, to.buffer),
            (Binding::Transfer, &transfer),
        ]);
        let groups = Groups::over(pairs.len(), planes);
        Ok(self.kernels.dispatch(self.device, Kernel::CopyCells, &bound, groups))
    }

    /// Sets the cells of some patches.
    pub fn write<T: Float>(&mut self, patches: &[Stowed], numbers: &[f64]) -> Result<()> {
        let cells: &[Cell] = bytemuck::cast_slice(numbers);
        for (to, places) in places_by_buffer(patches) {
            let quads = as_planes::<T>(places.iter().map(|&(number, _)| &cells[number]));
            let buffer =
                &self.device.buffer_with(bytemuck::cast_slice(&quads), BufferUsages::STORAGE)?;
            let pairs: Vec<_> = (0..).zip(&places).map(|(from, &(_, to))| [from, to]).collect();
            let from = Planes { buffer, area: places.len() };
            submit(self.device, [&self.dispatch([from, to], &pairs, PLANES)?]);
            // Waiting frees the staging copies.
            self.device.finish()?;
        }
        Ok(())
    }

    /// The first `count` numbers of each cell of some patches.
    pub fn read<T: Float>(&mut self, patches: &[Stowed], count: usize) -> Result<Vec<f64>> {
        let cells: usize = patches.iter().map(|patch| patch.cells.area()).sum();
        let mut numbers = vec![0.0; cells * count];
        for (from, places) in places_by_buffer(patches) {
            let length = (places.len() * count * size_of::<T>()) as u64;
            let buffer = self.device.buffer(length, BufferUsages::STORAGE | BufferUsages::COPY_SRC);
            let buffer = &buffer.ok_or_else(no_memory)?;
            let pairs: Vec<_> = (0..).zip(&places).map(|(to, &(_, from))| [from, to]).collect();
            let to = Planes { buffer, area: places.len() };
            submit(self.device, [&self.dispatch([from, to], &pairs, count / 4)?]);
            let bytes = self.device.read(buffer, length)?;
            let firsts = (0..count)
                .step_by(4)
                .flat_map(|first| places.iter().map(move |&(number, _)| number * count + first));
            for (first, quad) in firsts.zip(bytes.chunks(size_of::<[T; 4]>())) {
                let quad: [T; 4] = bytemuck::pod_read_unaligned(quad);
                numbers[first..][..4].copy_from_slice(&quad.map(Into::into));
            }
        }
        Ok(numbers)
    }
}

/// Some cells, plane after plane.
pub fn as_planes<'a, T: Float>(cells: impl Iterator<Item = &'a Cell> + Clone) -> Vec<[T; 4]> {
    let plane = |plane: usize| cells.clone().map(move |cell| cell.quads()[plane].0.map(T::rounded));
    (0..PLANES).flat_map(plane).collect()
}

/// By buffer, each cell's number among those of the patches, and its place there.
fn places_by_buffer<'a>(patches: &[Stowed<'a>]) -> Vec<(Planes<'a>, Vec<(usize, u32)>)> {
    let mut all: Vec<(Planes, Vec<_>)> = vec![];
    let mut first = 0;
    for &Stowed { cells, planes, frame } in patches {
        let known = all.iter().position(|(other, _)| other.buffer == planes.buffer);
        let n = known.unwrap_or(all.len());
        all.extend(known.is_none().then_some((planes, vec![])));
        all[n].1.extend((first..).zip(cells.cells().map(|cell| frame.index(cell))));
        first += cells.area();
    }
    all
}
