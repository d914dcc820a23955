//! The GPU back end: the kernels of `shaders/`, run through wgpu.

// Each module imports only from those above it.
mod adapter;
mod device;

mod layout;
mod sizes;

mod lists;
mod regions;

mod constants;
mod shader;
mod variants;

mod ghosts;
mod halos;
mod kernels;

mod cache;
mod cut;

mod buffers;
mod transfer;

mod control;
mod pace;
mod stepper;

mod schedule;

mod engine;
mod levels;

#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use adapter::Adapter;
pub use cache::compiled_modules;
pub use variants::variants;

use crate::backend::{Engine, Hierarchy, Precision, Room};
use crate::case::Case;
use crate::error::Result;
use crate::grid::levels::Tree;
use crate::grid::{Problem, Share};
use device::Device;
use engine::GpuEngine;
use kernels::Kernels;
use levels::GpuHierarchy;
use sizes::Sizes;

/// About the bytes of device memory that so many blocks need.
pub fn memory(case: &Case, own_blocks: usize, precision: Precision) -> Result<u64> {
    Ok(buffers::memory(case, own_blocks, &Sizes::of(case, precision)))
}

/// The WGSL module that a case runs.
pub fn shader_source(case: &Case, precision: Precision) -> Result<String> {
    Ok(shader::module(&Problem::new(case)?, precision))
}

pub fn start(
    problem: Arc<Problem>,
    share: Share,
    adapter: &Adapter,
    precision: Precision,
) -> Result<Box<dyn Engine>> {
    let sizes = Sizes::of(&problem.case, precision);
    let (device, kernels) = prepared(&problem, adapter, precision)?;
    Ok(match precision {
        Precision::F32 => Box::new(GpuEngine::<f32>::new(device, kernels, problem, share, sizes)?),
        Precision::F64 => Box::new(GpuEngine::<f64>::new(device, kernels, problem, share, sizes)?),
    })
}

/// With a `room`, the device's memory is the main memory.
pub fn start_levels(
    tree: &Tree,
    adapter: &Adapter,
    precision: Precision,
    room: Option<Room>,
) -> Result<Box<dyn Hierarchy>> {
    let sizes = Sizes::of(&tree.problems[0].case, precision);
    let (device, kernels) = prepared(&tree.problems[0], adapter, precision)?;
    Ok(match precision {
        Precision::F32 => Box::new(GpuHierarchy::<f32>::new(device, kernels, tree, sizes, room)?),
        Precision::F64 => Box::new(GpuHierarchy::<f64>::new(device, kernels, tree, sizes, room)?),
    })
}

fn prepared(
    problem: &Problem,
    adapter: &Adapter,
    precision: Precision,
) -> Result<(Device, Kernels)> {
    let source = shader::module(problem, precision);
    #[cfg(test)]
    let source = adapter.as_compiled(source);
    cache::prepared(adapter, precision, source)
}
