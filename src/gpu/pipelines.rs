//! The compiled kernels, and the order in which a step dispatches them.

use super::device::Device;
use super::shader::{self, LINE_GROUP};
use crate::backend::Precision;
use crate::grid::Problem;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kernel {
    PlanStep,
    CopyHalo,
    FirstGhosts,
    FirstStage,
    SecondGhosts,
    SecondStage,
    FinishStep,
}

/// In the order of [`Kernel`].
pub const ENTRY_POINTS: [&str; 7] = [
    "plan_step",
    "copy_halo",
    "first_ghosts",
    "first_stage",
    "second_ghosts",
    "second_stage",
    "finish_step",
];

#[derive(Clone, Copy)]
pub struct Dispatch {
    pub kernel: Kernel,
    pub band: usize,
    pub groups: [u32; 2],
}

impl Dispatch {
    /// One thread for each of a cell's three planes and each item of a list.
    pub fn over_list(kernel: Kernel, band: usize, items: u32) -> Self {
        Self { kernel, band, groups: [items.div_ceil(LINE_GROUP), 3] }
    }

    pub fn single(kernel: Kernel) -> Self {
        Self { kernel, band: 0, groups: [1, 1] }
    }

    /// The tiles that it computes: a measure of its cost.
    pub fn tiles(&self) -> u32 {
        let is_stage = matches!(self.kernel, Kernel::FirstStage | Kernel::SecondStage);
        if is_stage { self.groups[0] * self.groups[1] } else { 0 }
    }
}

pub struct Pipelines {
    pub layout: wgpu::BindGroupLayout,
    kernels: [wgpu::ComputePipeline; ENTRY_POINTS.len()],
}

impl Pipelines {
    pub fn new(device: &Device, problem: &Problem, precision: Precision) -> Self {
        // The bindings of `shaders/kernels/bindings.wgsl`.
        let entry = |binding| wgpu::BindGroupLayoutEntry {
            binding,
            visibility: wgpu::ShaderStages::COMPUTE,
            ty: wgpu::BindingType::Buffer {
                ty: match binding {
                    0 => wgpu::BufferBindingType::Uniform,
                    _ => wgpu::BufferBindingType::Storage { read_only: binding >= 5 },
                },
                has_dynamic_offset: false,
                min_binding_size: None,
            },
            count: None,
        };
        let entries: Vec<_> = (0..8).map(entry).collect();
        let layout = device.inner.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: None,
            entries: &entries,
        });
        let descriptor = wgpu::PipelineLayoutDescriptor {
            label: None,
            bind_group_layouts: &[Some(&layout)],
            immediate_size: 0,
        };
        let shared = device.inner.create_pipeline_layout(&descriptor);
        let module = device.module(&shader::kernels(problem, precision));
        Self {
            layout,
            kernels: ENTRY_POINTS.map(|entry| device.pipeline(&module, Some(&shared), entry)),
        }
    }

    /// Sends some dispatches as one submission.
    pub fn submit(&self, device: &Device, bindings: &[wgpu::BindGroup], dispatches: &[Dispatch]) {
        device.submit(|encoder| {
            let mut pass = encoder.begin_compute_pass(&Default::default());
            for dispatch in dispatches {
                pass.set_pipeline(&self.kernels[dispatch.kernel as usize]);
                pass.set_bind_group(0, &bindings[dispatch.band], &[]);
                pass.dispatch_workgroups(dispatch.groups[0], dispatch.groups[1], 1);
            }
        });
    }
}
