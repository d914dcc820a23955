//! Bands, and devices that fail.

use std::sync::Arc;

use super::device;
use crate::backend::{Engine, Precision};
use crate::error::Error;
use crate::gpu::pipelines::Kernel;
use crate::gpu::{GpuEngine, bands, memory, shader};
use crate::grid::Problem;
use crate::testing::{fill, problem, stepped, varied_problems};

/// With at most `rows` rows in a band.
fn engine(problem: &Arc<Problem>, rows: u64) -> GpuEngine<f32> {
    let (case, method) = (&problem.case, problem.method);
    let row_bytes = (case.domain.cells[0] as u64 + 2 * method.reach() as u64)
        * 16
        * bands::carry_planes(case) as u64;
    let rows = rows + 2 * method.halo() as u64;
    let bands =
        bands::cut(&problem.case, problem.rows.clone(), Precision::F32, rows * row_bytes).unwrap();
    let source = shader::module(problem, Precision::F32);
    GpuEngine::new(device(Precision::F32), problem.clone(), bands, &source).unwrap()
}

#[test]
fn cutting_into_bands_changes_no_bit() {
    for problem in varied_problems() {
        let run = |rows| stepped(Box::new(engine(&problem, rows)), &problem, 8);
        let whole = run(1000);
        assert!(run(problem.method.halo() as u64 + 4) == whole, "{}", problem.case.name());
    }
}

#[test]
fn a_large_grid_needs_under_140_bytes_a_cell() {
    let case = crate::Case::load("vortex").unwrap().with(["domain.cells=4096"]).unwrap();
    assert!(memory(&case, &(0..4096), Precision::F32).unwrap() < 140 * 4096 * 4096);
}

#[test]
fn a_lost_device_is_an_error() {
    let problem = problem("vortex", &["domain.cells=16"]);
    let mut engine = engine(&problem, 1000);
    let mut clock = fill(&mut engine, &problem);
    engine.device.inner.destroy();
    assert!(matches!(engine.advance(&mut clock, 1.0, 1), Err(Error::Device(_))));
    assert!(matches!(engine.read_rows(0..16), Err(Error::Device(_))));
    assert_eq!(clock.steps, 0);
}

#[test]
fn work_that_silently_does_not_happen_is_an_error() {
    let problem = problem("vortex", &["domain.cells=16"]);
    for dropped in [Kernel::PlanStep, Kernel::Stage(0), Kernel::Stage(1), Kernel::FinishStep] {
        let mut engine = engine(&problem, 1000);
        let mut clock = fill(&mut engine, &problem);
        engine.attempt.retain(|dispatch| dispatch.kernel != dropped);
        assert!(matches!(engine.advance(&mut clock, 1.0, 1), Err(Error::Device(_))), "{dropped:?}");
    }
}
