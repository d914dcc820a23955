//! The kernels, the buffers that each binds, and their dispatches.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::device::Device;
use super::layout::LIST_GROUP;
use crate::error::Result;

/// In the order of `shaders/kernels/bindings.wgsl`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binding {
    Region,
    Control,
    Tiles,
    Start,
    Input,
    Output,
    Exchanges,
    Flags,
    Geometry,
    Ghosts,
    Lines,
    Transfer,
    Dispatches,
    Volumes,
    Members,
    Links,
    CutFaces,
    Moves,
}

impl Binding {
    fn entry(self) -> wgpu::BindGroupLayoutEntry {
        use Binding::*;
        let read_only = matches!(
            self,
            Start
                | Input
                | Geometry
                | Ghosts
                | Transfer
                | Volumes
                | Members
                | Links
                | CutFaces
                | Moves
        );
        let ty = match self {
            Region => wgpu::BufferBindingType::Uniform,
            _ => wgpu::BufferBindingType::Storage { read_only },
        };
        wgpu::BindGroupLayoutEntry {
            binding: self as u32,
            visibility: wgpu::ShaderStages::COMPUTE,
            ty: wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None },
            count: None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kernel {
    PlanStep,
    CopyCells,
    GatherVolumes,
    FitVolumes,
    SolveCutFaces,
    StepVolumes,
    ScreenBlocks,
    ExamineBlocks,
    ListTiles,
    SizeDispatches,
    FillGhosts,
    SmoothTiles,
    RoughFaces,
    RoughCells,
    FinishLines,
    ClearLists,
    FinishStep,
    CopyPatches,
    RestrictPatches,
    ProlongPatches,
    RecordFluxes,
    PassFluxes,
    CorrectSeams,
    MeasureSpeeds,
    MeasureRoughness,
    EvenBlocks,
}

impl Kernel {
    /// Its entry point, and what it binds. wgpu allows eight buffers beside the uniform one.
    fn signature(self) -> (&'static str, &'static [Binding]) {
        use Binding::*;
        const STAGE: &[Binding] =
            &[Region, Control, Tiles, Start, Input, Output, Exchanges, Flags, Geometry];
        const MOVE: &[Binding] = &[Region, Control, Input, Output, Geometry, Ghosts, Moves];
        match self {
            Self::PlanStep => ("plan_step", &[Control]),
            Self::CopyCells => ("copy_cells", &[Control, Input, Output, Transfer]),
            Self::GatherVolumes => {
                ("gather_volumes", &[Region, Control, Input, Exchanges, Volumes, Members])
            }
            Self::FitVolumes => ("fit_volumes", &[Region, Control, Exchanges, Volumes, Links]),
            Self::SolveCutFaces => {
                ("solve_cut_faces", &[Region, Control, Exchanges, Ghosts, Volumes, CutFaces])
            }
            Self::StepVolumes => {
                ("step_volumes", &[Region, Control, Output, Exchanges, Volumes, Members, Links])
            }
            Self::ScreenBlocks => ("screen_blocks", &[Region, Control, Tiles, Start]),
            Self::ExamineBlocks => {
                ("examine_blocks", &[Region, Control, Tiles, Start, Output, Lines])
            }
            Self::ListTiles => ("list_tiles", &[Region, Control, Tiles]),
            Self::SizeDispatches => ("size_dispatches", &[Control, Dispatches]),
            Self::FillGhosts => ("fill_ghosts", &[Region, Control, Output, Flags, Ghosts]),
            Self::SmoothTiles => ("smooth_tiles", STAGE),
            Self::RoughFaces => ("rough_faces", STAGE),
            Self::RoughCells => ("rough_cells", STAGE),
            Self::FinishLines => ("finish_lines", &[Region, Control, Tiles, Input, Output]),
            Self::ClearLists => ("clear_lists", &[Control]),
            Self::FinishStep => ("finish_step", &[Control]),
            Self::CopyPatches => ("copy_patches", MOVE),
            Self::RestrictPatches => ("restrict_patches", MOVE),
            Self::ProlongPatches => ("prolong_patches", MOVE),
            Self::RecordFluxes => {
                ("record_fluxes", &[Region, Control, Tiles, Start, Output, Exchanges])
            }
            Self::PassFluxes => ("pass_fluxes", MOVE),
            Self::CorrectSeams => {
                ("correct_seams", &[Region, Control, Tiles, Start, Output, Geometry])
            }
            Self::MeasureSpeeds => ("measure_speeds", MOVE),
            Self::MeasureRoughness => ("measure_roughness", MOVE),
            Self::EvenBlocks => ("even_blocks", MOVE),
        }
    }
}

/// Buffers for a kernel to choose from. A later one hides an earlier one of the same binding.
#[derive(Clone, Default)]
pub struct Bound(Vec<(Binding, wgpu::Buffer)>);

impl Bound {
    pub fn with<const N: usize>(&self, more: [(Binding, &wgpu::Buffer); N]) -> Self {
        let more = more.map(|(binding, buffer)| (binding, buffer.clone()));
        Self([&self.0[..], &more].concat())
    }

    fn get(&self, wanted: Binding) -> &wgpu::Buffer {
        let found = self.0.iter().rfind(|(binding, _)| *binding == wanted);
        &found.expect("the schedule gives each kernel its buffers").1
    }
}

#[derive(Clone)]
pub enum Groups {
    /// In x and in y.
    Fixed([u32; 2]),
    /// As many as the list of this number calls for, by the buffer of the dispatches.
    Listed(wgpu::Buffer, u32),
}

impl Groups {
    pub const ONE: Self = Self::Fixed([1, 1]);

    /// A thread for each of some items, so many times over.
    pub fn over(items: usize, times: usize) -> Self {
        Self::Fixed([(items as u32).div_ceil(LIST_GROUP), times as u32])
    }
}

#[derive(Clone)]
pub struct Dispatch {
    pub kernel: Kernel,
    pub groups: Groups,
    /// The share of an attempt that it takes when nothing sleeps, roughly.
    pub weight: f64,
    pipeline: wgpu::ComputePipeline,
    bindings: wgpu::BindGroup,
}

/// Compiles each kernel when it is first needed, by this or by a clone.
#[derive(Clone)]
pub struct Kernels {
    module: wgpu::ShaderModule,
    compiled: Arc<Mutex<HashMap<Kernel, (wgpu::BindGroupLayout, wgpu::ComputePipeline)>>>,
}

impl Kernels {
    pub fn new(device: &Device, source: &str) -> Result<Self> {
        Ok(Self { module: device.module(source)?, compiled: Arc::default() })
    }

    pub fn dispatch(
        &self,
        device: &Device,
        kernel: Kernel,
        bound: &Bound,
        groups: Groups,
    ) -> Dispatch {
        let mut compiled = self.compiled.lock().unwrap_or_else(PoisonError::into_inner);
        let compiled = compiled.entry(kernel);
        let (layout, pipeline) = compiled.or_insert_with(|| compile(device, &self.module, kernel));
        let buffers = kernel.signature().1.iter().map(|&each| (each as u32, bound.get(each)));
        let bindings = device.bind(layout, buffers);
        Dispatch { kernel, groups, weight: 0.0, pipeline: pipeline.clone(), bindings }
    }
}

fn compile(
    device: &Device,
    module: &wgpu::ShaderModule,
    kernel: Kernel,
) -> (wgpu::BindGroupLayout, wgpu::ComputePipeline) {
    let (name, bindings) = kernel.signature();
    let entries: Vec<_> = bindings.iter().map(|binding| binding.entry()).collect();
    let descriptor = wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries };
    let group = device.inner.create_bind_group_layout(&descriptor);
    let layout = device.inner.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
        label: None,
        bind_group_layouts: &[Some(&group)],
        immediate_size: 0,
    });
    (group, device.pipeline(module, Some(&layout), name))
}

/// Sends some dispatches as one submission.
pub fn submit<'a>(device: &Device, dispatches: impl IntoIterator<Item = &'a Dispatch>) {
    device.submit(|encoder| {
        let mut pass = encoder.begin_compute_pass(&Default::default());
        for dispatch in dispatches {
            pass.set_pipeline(&dispatch.pipeline);
            pass.set_bind_group(0, &dispatch.bindings, &[]);
            match &dispatch.groups {
                Groups::Fixed([x, y]) => pass.dispatch_workgroups(*x, *y, 1),
                Groups::Listed(buffer, list) => {
                    let offset = *list as usize * size_of::<[u32; 3]>();
                    pass.dispatch_workgroups_indirect(buffer, offset as u64);
                }
            }
        }
    });
}
