//! The GPU back end: the kernels of `shaders/`, run through wgpu.

mod adapter;
mod bands;
mod buffers;
mod constants;
mod device;
mod engine;
mod layout;
mod pipelines;
mod shader;
#[cfg(test)]
mod tests;
mod variants;

use std::ops::Range;
use std::sync::Arc;

pub use adapter::Adapter;
pub use variants::variants;

use crate::backend::{Engine, Precision};
use crate::case::Case;
use crate::error::Result;
use crate::grid::Problem;
use device::Device;
use engine::GpuEngine;

fn cut(case: &Case, rows: &Range<usize>, precision: Precision) -> Result<Vec<bands::Band>> {
    bands::cut(case, rows.clone(), precision, adapter::limits().max_storage_buffer_binding_size)
}

/// The bytes of device memory that some rows need.
pub fn memory(case: &Case, rows: &Range<usize>, precision: Precision) -> Result<u64> {
    Ok(bands::memory(case, &cut(case, rows, precision)?, precision))
}

/// The WGSL module that a case runs.
pub fn shader_source(case: &Case, precision: Precision) -> Result<String> {
    Ok(shader::module(&Problem::new(case)?, precision))
}

pub fn start(
    problem: Arc<Problem>,
    adapter: &Adapter,
    precision: Precision,
) -> Result<Box<dyn Engine>> {
    let bands = cut(&problem.case, &problem.rows, precision)?;
    let device = Device::open(adapter, precision)?;
    let source = shader::module(&problem, precision);
    #[cfg(test)]
    let source = adapter.as_compiled(source);
    Ok(match precision {
        Precision::F32 => Box::new(GpuEngine::<f32>::new(device, problem, bands, &source)?),
        Precision::F64 => Box::new(GpuEngine::<f64>::new(device, problem, bands, &source)?),
    })
}
