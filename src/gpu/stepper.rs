//! The dispatches that step the volumes beside sharp walls, and one region.
//!
//! A region finds which blocks sleep, steps the lines of the plane ones, and then the waking ones. A
//! kernel that fills a list is followed by one that sizes its dispatch.

use bytemuck::Zeroable;
use wgpu::{Buffer, BufferUsages};

use super::buffers::{RegionBuffers, Scratch, Shapes, Surroundings};
use super::device::Device;
use super::kernels::{Binding, Bound, Dispatch, Groups, Kernel, Kernels};
use super::layout::{self, EXPONENT_BITS, VOLUME_QUADS};
use super::lists::Kind;
use super::sizes::Sizes;
use super::transfer::{Copier, PLANES, Planes};
use crate::error::Result;
use crate::grid::cut::Mesh;
use crate::numerics::cut::HALF_STEPS;

#[derive(Default)]
pub struct Attempt {
    pub dispatches: Vec<Dispatch>,
    /// How many come before the first that needs the share's halo.
    pub early: usize,
    /// The workgroups that count themselves and that no list calls for.
    pub fixed_groups: u32,
}

pub struct Stepper<'a> {
    pub device: &'a Device,
    pub kernels: &'a Kernels,
    pub sizes: &'a Sizes,
    pub scratch: &'a Scratch,
    pub dispatches: Vec<Dispatch>,
}

/// A region as its step sees it.
pub struct Outline<'a> {
    /// For the first stage, with no ghosts to fill. It has lines if their area is not 0.
    pub described: layout::Region,
    pub buffers: &'a RegionBuffers,
    pub shapes: &'a Shapes,
    pub may_sleep: bool,
    /// Its share of all blocks.
    pub weight: f64,
}

/// The buffers of a dispatch, and what it is told of its region.
#[derive(Clone)]
pub struct Setting {
    pub bound: Bound,
    pub region: layout::Region,
}

impl Setting {
    pub fn with<const N: usize>(&self, buffers: [(Binding, &Buffer); N]) -> Self {
        Self { bound: self.bound.with(buffers), region: self.region }
    }

    fn telling(&self, change: impl FnOnce(&mut layout::Region)) -> Self {
        let mut setting = self.clone();
        change(&mut setting.region);
        setting
    }
}

impl Stepper<'_> {
    /// The dispatches so far, between those that plan a step and that keep or drop it.
    pub fn attempt(self, early: usize) -> Attempt {
        let Self { device, kernels, scratch, mut dispatches, .. } = self;
        let fixed = |dispatch: &Dispatch| match dispatch.groups {
            Groups::Fixed([x, y]) => x * y,
            Groups::Listed(..) => 0,
        };
        let fixed_groups = dispatches.iter().map(fixed).sum();
        let clock = Bound::default().with([(Binding::Control, &scratch.control)]);
        dispatches.insert(0, kernels.dispatch(device, Kernel::PlanStep, &clock, Groups::ONE));
        dispatches.push(kernels.dispatch(device, Kernel::FinishStep, &clock, Groups::ONE));
        Attempt { dispatches, early: early + 1, fixed_groups }
    }

    /// Copies some cells, each from one place to another.
    pub fn copy(&mut self, from_and_to: [Planes; 2], pairs: &[[u32; 2]]) -> Result<()> {
        let Self { device, kernels, scratch, .. } = *self;
        let mut copier = Copier { device, kernels, control: &scratch.control };
        self.dispatches.push(copier.dispatch(from_and_to, pairs, PLANES)?);
        Ok(())
    }

    /// The cells of the mesh's members must have been copied to its buffer.
    pub fn step_volumes(&mut self, mesh: &Mesh, shapes: &Shapes) -> Result<()> {
        let (Shapes { cut, geometry, first_result }, control) = (shapes, &self.scratch.control);
        let bound = Bound::default().with([
            (Binding::Control, control),
            (Binding::Input, &cut.cells),
            (Binding::Output, geometry),
            (Binding::Exchanges, &cut.work),
            (Binding::Ghosts, &cut.borders),
            (Binding::Volumes, &cut.volumes),
            (Binding::Members, &cut.members),
            (Binding::Links, &cut.links),
            (Binding::CutFaces, &cut.faces),
        ]);
        let region = layout::Region {
            area: mesh.members.len() as u32,
            first_flux: (mesh.volumes.len() * VOLUME_QUADS) as u32,
            first_result: *first_result as u32,
            exponent_bits: EXPONENT_BITS,
            ..Zeroable::zeroed()
        };
        let setting = Setting { bound, region };
        let mut push = |kernel, half: usize, count: usize| {
            let setting =
                setting.telling(|told| (told.stage, told.cut_count) = (half as u32, count as u32));
            self.push(kernel, &setting, Groups::over(count, 1))
        };
        push(Kernel::GatherVolumes, 0, mesh.volumes.len())?;
        for half in 0..HALF_STEPS {
            let ring = Mesh::last_ring(half);
            push(Kernel::FitVolumes, half, mesh.volume_counts[ring + 1])?;
            push(Kernel::SolveCutFaces, half, mesh.face_counts[ring])?;
            push(Kernel::StepVolumes, half, mesh.volume_counts[ring])?;
        }
        Ok(())
    }

    pub fn step(&mut self, outline: &Outline, current: usize) -> Result<()> {
        let Outline { described, buffers: own, shapes, may_sleep, weight } = *outline;
        let scratch = self.scratch;
        let [start, end] = [current, 1 - current].map(|state| &own.states[state]);
        let bound = Bound::default().with([
            (Binding::Control, &scratch.control),
            (Binding::Tiles, &own.tiles),
            (Binding::Start, start),
            (Binding::Output, end),
            (Binding::Exchanges, &scratch.exchanges),
            (Binding::Geometry, &shapes.geometry),
            (Binding::Lines, &scratch.lines),
            (Binding::Dispatches, &scratch.dispatches),
        ]);
        let first_result = shapes.first_result as u32;
        let setting = Setting { bound, region: layout::Region { first_result, ..described } };
        let tiles = described.tile_counts.iter().product::<u32>() as usize;
        if may_sleep {
            self.push(Kernel::ScreenBlocks, &setting, Groups::over(tiles, 1))?;
            self.push(Kernel::SizeDispatches, &setting, Groups::ONE)?;
            self.push(Kernel::ExamineBlocks, &setting, self.listed(Kind::Candidates, 0))?;
        }
        self.push(Kernel::ListTiles, &setting, Groups::over(tiles, self.sizes.stages))?;
        self.push(Kernel::SizeDispatches, &setting, Groups::ONE)?;
        if described.line_area > 0 {
            self.step_lines(&setting, &own.of_lines)?;
        }
        let first = self.dispatches.len();
        self.step_tiles(&setting, &own.of_cells, [start, end])?;
        self.weigh(first, weight);
        self.record_fluxes(&setting)?;
        self.push(Kernel::ClearLists, &setting, Groups::ONE)
    }

    fn step_lines(&mut self, of_region: &Setting, surroundings: &Surroundings) -> Result<()> {
        let Scratch { lines, inner_states, .. } = self.scratch;
        let setting = of_region.with([(Binding::Start, lines)]).telling(|region| {
            region.holds_lines = 1;
            region.area = region.line_area;
        });
        let mut input = lines;
        for stage in 0..self.sizes.stages {
            let output = &inner_states[stage % 2];
            let setting = self.begin_stage(&setting, surroundings, stage, [input, output])?;
            self.solve_faces(&setting, Kind::LineFaces, stage)?;
            self.push(Kernel::RoughCells, &setting, self.listed(Kind::LineCells, stage))?;
            input = output;
        }
        self.record_fluxes(&setting)?;
        let setting = of_region.with([(Binding::Input, input)]);
        self.push(Kernel::FinishLines, &setting, self.listed(Kind::Planes, 0))
    }

    fn step_tiles(
        &mut self,
        of_region: &Setting,
        surroundings: &Surroundings,
        [start, end]: [&Buffer; 2],
    ) -> Result<()> {
        let stages = self.sizes.stages;
        let mut input = start;
        let mut previous = None;
        for stage in 0..stages {
            let inner = &self.scratch.inner_states[stage % 2];
            let output = if stage + 1 == stages { end } else { inner };
            let setting = self.begin_stage(of_region, surroundings, stage, [input, output])?;
            self.push(Kernel::SmoothTiles, &setting, self.listed(Kind::Tiles, stage))?;
            self.push(Kernel::SizeDispatches, &setting, Groups::ONE)?;
            if let Some(first) = previous.filter(|_| stages == 2 && self.sizes.has_smooth_faces) {
                self.solve_faces(&first, Kind::LateFaces, 0)?;
            }
            self.solve_faces(&setting, Kind::Faces, stage)?;
            self.push(Kernel::RoughCells, &setting, self.listed(Kind::Cells, stage))?;
            input = output;
            previous = Some(setting);
        }
        Ok(())
    }

    /// Fills the ghost cells of a stage's input, and returns the stage's setting.
    fn begin_stage(
        &mut self,
        setting: &Setting,
        Surroundings { flags, ghosts, rounds }: &Surroundings,
        stage: usize,
        [input, output]: [&Buffer; 2],
    ) -> Result<Setting> {
        let setting = setting.with([(Binding::Flags, flags), (Binding::Ghosts, ghosts)]);
        for round in &rounds[stage] {
            let setting = setting.with([(Binding::Output, input)]);
            let setting = setting.telling(|region| region.ghosts = [round.start, round.end]);
            self.push(Kernel::FillGhosts, &setting, Groups::over(round.len(), 1))?;
        }
        let setting = setting.with([(Binding::Input, input), (Binding::Output, output)]);
        Ok(setting.telling(|region| region.stage = stage as u32))
    }

    fn solve_faces(&mut self, setting: &Setting, kind: Kind, stage: usize) -> Result<()> {
        let setting = setting.telling(|region| region.face_list = kind.list(stage));
        self.push(Kernel::RoughFaces, &setting, self.listed(kind, stage))
    }

    /// Only packed regions have seams.
    fn record_fluxes(&mut self, setting: &Setting) -> Result<()> {
        match self.sizes.is_packed {
            true => self.push(
                Kernel::RecordFluxes,
                setting,
                Groups::Fixed([setting.region.tile_counts[1], 1]),
            ),
            false => Ok(()),
        }
    }

    fn listed(&self, kind: Kind, stage: usize) -> Groups {
        Groups::Listed(self.scratch.dispatches.clone(), kind.list(stage))
    }

    pub fn push(&mut self, kernel: Kernel, setting: &Setting, groups: Groups) -> Result<()> {
        let bytes = bytemuck::bytes_of(&setting.region);
        let region = self.device.buffer_with(bytes, BufferUsages::UNIFORM)?;
        let bound = setting.bound.with([(Binding::Region, &region)]);
        self.dispatches.push(self.kernels.dispatch(self.device, kernel, &bound, groups));
        Ok(())
    }

    /// Shares a weight among the dispatches from the `first` on that solve faces.
    fn weigh(&mut self, first: usize, weight: f64) {
        let solves =
            |each: &&mut Dispatch| matches!(each.kernel, Kernel::SmoothTiles | Kernel::RoughFaces);
        let heavy: Vec<_> = self.dispatches[first..].iter_mut().filter(solves).collect();
        let each = weight / heavy.len() as f64;
        heavy.into_iter().for_each(|dispatch| dispatch.weight = each);
    }
}
