//! The device's memory.

use bytemuck::Pod;
use wgpu::{Buffer, BufferUsages};

use super::adapter::limits;
use super::cut;
use super::device::Device;
use super::ghosts::{Ghosts, Rounds};
use super::halos::inbox_cells;
use super::layout::{self, Control, LIST_COUNT, MEMBER_SHIFT, RESULT_QUADS, VOLUME_QUADS};
use super::lists::Lists;
use super::regions::{self, Region};
use super::sizes::Sizes;
use crate::backend::too_large;
use crate::case::Case;
use crate::error::{Error, Result};
use crate::grid::cut::Mesh;
use crate::grid::flags::HELD;
use crate::grid::{BLOCK_SIDE, Blocks, Moment, Problem, Rect, Share};
use crate::numerics::cut::HALF_STEPS;
use crate::numerics::lanes::Float;

/// A binding cannot be empty: it must hold one of the largest things that a kernel may find there.
const LEAST_BYTES: usize = size_of::<layout::Ghost<f64>>().next_multiple_of(32);

/// About the bytes that so many blocks need: two states for each region, and the shared scratch.
pub fn memory(case: &Case, own_blocks: usize, sizes: &Sizes) -> u64 {
    let share = own_blocks as f64 / Blocks::new(&case.domain).count() as f64;
    let mut lengths = case.domain.cells;
    let mut count = share;
    while !regions::fits(sizes, lengths) || (count < 0.5 && lengths != [1; 2]) {
        let axis = usize::from(lengths[1] >= lengths[0]);
        lengths[axis] = lengths[axis].div_ceil(2);
        count *= 2.0;
    }
    let tile_bytes =
        size_of::<layout::Tile>() as f64 / BLOCK_SIDE.pow(sizes.dimensions as u32) as f64;
    let own_bytes = 2 * sizes.cell_bytes() + usize::from(case.has_flags()) * size_of::<u32>();
    let bytes = count.max(1.0) * (own_bytes as f64 + tile_bytes) + sizes.scratch_bytes() as f64;
    (bytes * regions::stored_cells(sizes, lengths) as f64) as u64
}

/// What a grid of cells has beside its states: that of a region, or of its lines.
pub struct Surroundings {
    pub flags: Buffer,
    pub ghosts: Buffer,
    pub rounds: Rounds,
}

pub struct RegionBuffers {
    /// The cells at the start of a step and those at its end, in turn.
    pub states: [Buffer; 2],
    pub tiles: Buffer,
    pub of_cells: Surroundings,
    pub of_lines: Surroundings,
}

/// Those of a [`Mesh`].
pub struct CutBuffers {
    pub cells: Buffer,
    pub work: Buffer,
    pub volumes: Buffer,
    pub members: Buffer,
    pub links: Buffer,
    pub faces: Buffer,
    pub borders: Buffer,
}

/// Those of the sharp walls and of a widening axis.
pub struct Shapes {
    pub cut: CutBuffers,
    /// The table of a widening axis, and from `first_result` on the results of the held cells.
    pub geometry: Buffer,
    pub first_result: usize,
}

/// What the regions use in turn.
pub struct Scratch {
    pub control: Buffer,
    pub lists: Lists,
    pub dispatches: Buffer,
    pub exchanges: Buffer,
    /// The cells between the stages, in turn.
    pub inner_states: [Buffer; 2],
    pub lines: Buffer,
}

/// Those of a uniform grid.
pub struct Buffers {
    pub shapes: Shapes,
    pub regions: Vec<RegionBuffers>,
    /// The share's halo.
    pub inbox: Buffer,
    pub scratch: Scratch,
}

impl Buffers {
    /// Allocates everything at once, so that a grid that cannot fit fails before any work.
    pub fn new<T: Float>(
        device: &Device,
        problem: &Problem,
        share: &Share,
        regions: &[Region],
        mesh: &Mesh,
        sizes: &Sizes,
    ) -> Result<Self> {
        let refusal = &|granted| {
            let needed = memory(&problem.case, share.own.len(), sizes);
            too_large(&problem.case, sizes.precision, "GPU memory", needed, granted)
        };
        let mut allocator = Allocator { device, sizes, granted: 0, refusal };
        let most = |size: fn(&Region) -> usize| regions.iter().map(size).max().unwrap_or(0);
        Ok(Self {
            scratch: allocator.scratch::<T>(
                most(Region::area),
                most(Region::line_area),
                most(Region::tile_count),
            )?,
            shapes: allocator.shapes::<T>(problem, mesh)?,
            inbox: allocator.empty(inbox_cells(share) * sizes.cell_bytes())?,
            regions: regions
                .iter()
                .map(|each| allocator.region::<T>(problem, mesh, each))
                .collect::<Result<_>>()?,
        })
    }
}

/// Those of some cells. Above its flags, a held cell has the number of its member.
pub fn cell_flags(problem: &Problem, mesh: &Mesh, cells: Rect) -> impl Iterator<Item = u32> {
    cells.cells().map(|cell| {
        let flags = u32::from(problem.flags(cell));
        let place = || mesh.places.get(&[0, 1].map(|axis| problem.inside(axis, cell[axis]) as i64));
        let member = (flags & u32::from(HELD) != 0).then(place).flatten();
        flags | member.map_or(0, |&member| (member as u32) << MEMBER_SHIFT)
    })
}

pub struct Allocator<'a> {
    pub device: &'a Device,
    pub sizes: &'a Sizes,
    pub granted: u64,
    /// The error if the device has no more than so many bytes.
    pub refusal: &'a dyn Fn(u64) -> Error,
}

impl Allocator<'_> {
    pub fn empty(&mut self, bytes: usize) -> Result<Buffer> {
        let bytes = bytes.max(LEAST_BYTES) as u64;
        let buffer = self.device.buffer(bytes, BufferUsages::STORAGE | BufferUsages::COPY_SRC);
        let buffer = buffer.ok_or_else(|| (self.refusal)(self.granted))?;
        self.granted += bytes;
        Ok(buffer)
    }

    pub fn holding(&mut self, items: &[impl Pod]) -> Result<Buffer> {
        let buffer = self.empty(size_of_val(items))?;
        self.device.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(items));
        Ok(buffer)
    }

    /// For regions of at most so many stored cells, cells of lines, and tiles.
    pub fn scratch<T: Float>(
        &mut self,
        area: usize,
        line_area: usize,
        tiles: usize,
    ) -> Result<Scratch> {
        let sizes = self.sizes;
        let lists = Lists::new(sizes, area, tiles);
        let mut inner_state = |n| {
            let cells = if n < sizes.inner_states() { area.max(line_area) } else { line_area };
            self.empty(cells * sizes.cell_bytes())
        };
        let inner_states = [inner_state(0)?, inner_state(1)?];
        let indirect = BufferUsages::STORAGE | BufferUsages::INDIRECT;
        Ok(Scratch {
            control: self
                .empty(size_of::<Control<T>>() + (lists.entries + 2) * size_of::<u32>())?,
            dispatches: self
                .device
                .buffer_with(bytemuck::bytes_of(&[[0u32; 3]; LIST_COUNT]), indirect)?,
            exchanges: self
                .empty(area.max(line_area) * sizes.exchange_planes() * sizes.quad_bytes())?,
            lines: self.empty(line_area * sizes.cell_bytes())?,
            lists,
            inner_states,
        })
    }

    pub fn shapes<T: Float>(&mut self, problem: &Problem, mesh: &Mesh) -> Result<Shapes> {
        let mut geometry = cut::geometry_table::<T>(problem);
        let first_result = geometry.len();
        geometry.resize(first_result + mesh.places.len() * RESULT_QUADS, Default::default());
        Ok(Shapes {
            cut: self.cut::<T>(problem, mesh)?,
            geometry: self.holding(&geometry)?,
            first_result,
        })
    }

    fn cut<T: Float>(&mut self, problem: &Problem, mesh: &Mesh) -> Result<CutBuffers> {
        let sizes = self.sizes;
        let work = mesh.volumes.len() * VOLUME_QUADS + mesh.faces.len() * HALF_STEPS;
        let links = cut::links::<T>(mesh);
        let members = mesh.members.len() * RESULT_QUADS;
        // Half of a binding is left for the table that shares one with the results.
        let largest = size_of_val(&links[..]).max(work.max(2 * members) * sizes.quad_bytes());
        if largest as u64 > limits().max_storage_buffer_binding_size {
            return Err(Error::input(format!(
                "the sharp walls need {} volumes, which is more than a GPU's buffer holds\nhelp: use --backend cpu, fewer cells, or edge = \"stairs\"",
                mesh.volumes.len()
            )));
        }
        let sides = [problem.sides_at(Moment::exactly(0.0))?];
        Ok(CutBuffers {
            cells: self.empty(mesh.members.len() * sizes.cell_bytes())?,
            work: self.empty(work * sizes.quad_bytes())?,
            volumes: self.holding(&cut::volumes::<T>(mesh))?,
            members: self.holding(&cut::members::<T>(mesh))?,
            links: self.holding(&links)?,
            faces: self.holding(&cut::faces::<T>(mesh))?,
            borders: self.holding(&cut::borders::<T>(problem, mesh, &sides))?,
        })
    }

    fn region<T: Float>(
        &mut self,
        problem: &Problem,
        mesh: &Mesh,
        region: &Region,
    ) -> Result<RegionBuffers> {
        let state_bytes = region.area() * self.sizes.cell_bytes();
        let sides = vec![problem.sides_at(Moment::exactly(0.0))?; problem.stages.len()];
        let has_flags = problem.case.has_flags();
        let flags = has_flags.then(|| cell_flags(problem, mesh, region.frame().stored));
        let flags = self.holding(&Vec::from_iter(flags.into_iter().flatten()))?;
        let line_flags =
            self.empty(usize::from(has_flags) * region.line_area() * size_of::<u32>())?;
        let ghosts = Ghosts::<T>::of_tiles(problem, &[(region.hull, region.frame())], &sides);
        let lined: Vec<_> = region.lined_blocks(problem).collect();
        Ok(RegionBuffers {
            states: [self.empty(state_bytes)?, self.empty(state_bytes)?],
            tiles: self.holding(&region.tiles(problem))?,
            of_cells: self.surroundings(flags, ghosts)?,
            of_lines: self.surroundings(
                line_flags,
                Ghosts::<T>::of_lines(problem, &lined, &sides[0], self.sizes),
            )?,
        })
    }

    pub fn surroundings<T: Float>(
        &mut self,
        flags: Buffer,
        ghosts: Ghosts<T>,
    ) -> Result<Surroundings> {
        Ok(Surroundings { flags, ghosts: self.holding(&ghosts.list)?, rounds: ghosts.rounds })
    }
}
