//! The compiled kernels, and the order in which a step dispatches them.

use std::collections::HashMap;

use super::device::Device;
use super::layout::LINE_GROUP;
use crate::error::Result;

/// Three of them exist once for each stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kernel {
    PlanStep,
    CopyHalo,
    Ghosts(usize),
    Corners(usize),
    Stage(usize),
    FinishStep,
}

impl Kernel {
    fn entry_point(self) -> String {
        match self {
            Self::PlanStep => "plan_step".into(),
            Self::CopyHalo => "copy_halo".into(),
            Self::Ghosts(stage) => format!("ghosts_{stage}"),
            Self::Corners(stage) => format!("corners_{stage}"),
            Self::Stage(stage) => format!("stage_{stage}"),
            Self::FinishStep => "finish_step".into(),
        }
    }
}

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
        if matches!(self.kernel, Kernel::Stage(_)) { self.groups[0] * self.groups[1] } else { 0 }
    }
}

/// That of `shaders/kernels/bindings.wgsl`.
pub fn binding_layout(device: &Device) -> wgpu::BindGroupLayout {
    let entry = |binding| wgpu::BindGroupLayoutEntry {
        binding,
        visibility: wgpu::ShaderStages::COMPUTE,
        ty: wgpu::BindingType::Buffer {
            ty: match binding {
                0 => wgpu::BufferBindingType::Uniform,
                _ => wgpu::BufferBindingType::Storage { read_only: (5..8).contains(&binding) },
            },
            has_dynamic_offset: false,
            min_binding_size: None,
        },
        count: None,
    };
    let entries: Vec<_> = (0..9).map(entry).collect();
    device.inner.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: None,
        entries: &entries,
    })
}

pub struct Pipelines(HashMap<Kernel, wgpu::ComputePipeline>);

impl Pipelines {
    /// Compiles the kernels that some dispatches use.
    pub fn new(
        device: &Device,
        layout: &wgpu::BindGroupLayout,
        source: &str,
        dispatches: &[Dispatch],
    ) -> Result<Self> {
        let descriptor = wgpu::PipelineLayoutDescriptor {
            label: None,
            bind_group_layouts: &[Some(layout)],
            immediate_size: 0,
        };
        let shared = device.inner.create_pipeline_layout(&descriptor);
        let module = device.module(source)?;
        let mut kernels = HashMap::new();
        for &Dispatch { kernel, .. } in dispatches {
            kernels
                .entry(kernel)
                .or_insert_with(|| device.pipeline(&module, Some(&shared), &kernel.entry_point()));
        }
        device.check().map(|()| Self(kernels))
    }

    /// Sends some dispatches as one submission.
    pub fn submit(&self, device: &Device, bindings: &[wgpu::BindGroup], dispatches: &[Dispatch]) {
        device.submit(|encoder| {
            let mut pass = encoder.begin_compute_pass(&Default::default());
            for dispatch in dispatches {
                pass.set_pipeline(&self.0[&dispatch.kernel]);
                pass.set_bind_group(0, &bindings[dispatch.band], &[]);
                pass.dispatch_workgroups(dispatch.groups[0], dispatch.groups[1], 1);
            }
        });
    }
}
