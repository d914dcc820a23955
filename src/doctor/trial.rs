//! One flow on a GPU, beside the same on the CPU in f64.

use std::sync::Arc;
use std::time::Instant;

use super::flows::Flow;
use crate::backend::{Clock, Precision};
use crate::cpu::{self, InstructionSet};
use crate::error::Result;
use crate::gpu::Adapter;
use crate::grid::{Cell, Problem, Rank};
use crate::solver::Solver;

/// The bound on a mean difference, as a share of the variable's size: a hundred times those in
/// `docs/validation.md` or more, since other compilers round differently.
pub fn tolerance(precision: Precision) -> f64 {
    if precision == Precision::F32 { 1e-4 } else { 1e-9 }
}

pub struct Trial {
    pub name: &'static str,
    pub precision: Precision,
    /// In density, the two momenta and energy; or why the flow did not run.
    pub differences: Result<[f64; 4]>,
    /// Compiling included.
    pub seconds: f64,
}

impl Trial {
    pub fn run(flow: &Flow, adapter: &Adapter, precision: Precision) -> Self {
        let started = Instant::now();
        let differences = against_reference(flow, |problem| {
            Solver::on_gpu(problem, Rank::ALONE, adapter, precision, None)
        });
        Self { name: flow.name, precision, differences, seconds: started.elapsed().as_secs_f64() }
    }

    /// What went wrong, if anything did.
    pub fn fault(&self) -> Option<String> {
        let Self { name, precision, .. } = self;
        let bound = tolerance(*precision);
        let why = match &self.differences {
            Err(error) => error.cause(),
            Ok(differences) => {
                let worst = differences.iter().copied().max_by(f64::total_cmp)?;
                if worst <= bound {
                    return None;
                }
                format!("it differs by {worst:.1e}, and {bound:e} is allowed")
            }
        };
        Some(format!("in the flow \"{name}\" in {precision}, {why}"))
    }
}

pub fn on_cpu(problem: Arc<Problem>, precision: Precision) -> Result<Solver> {
    let (pool, set) = (cpu::thread_pool(Some(1))?, InstructionSet::available()[0]);
    Solver::on_cpu(problem, Rank::ALONE, pool, set, precision, None)
}

/// The differences of the solver that `start` makes from the CPU in f64.
pub fn against_reference(
    flow: &Flow,
    start: impl FnOnce(Arc<Problem>) -> Result<Solver>,
) -> Result<[f64; 4]> {
    let problem = Arc::new(Problem::new(&flow.case()?)?);
    let expected = solve(on_cpu(problem.clone(), Precision::F64)?)?;
    Ok(differences(&expected, &solve(start(problem)?)?))
}

/// The cells after the case's steps.
fn solve(solver: Solver) -> Result<Vec<Cell>> {
    let pool = cpu::thread_pool(Some(1))?;
    let mut engine = solver.engine(pool.clone())?;
    engine.fill(&pool)?;
    let problem = engine.problem();
    let schedule = &problem.case.schedule;
    let cells = engine.read_averages(0..problem.case.domain.cells[1])?;
    let states = cells.iter().map(|cell| problem.case.gas.primitive(cell.average()));
    let mut clock = Clock { speed: problem.fastest(states), ..Clock::default() };
    while let left @ 1.. = schedule.max_steps.unwrap_or(0).saturating_sub(clock.steps) {
        engine.advance(&mut clock, schedule.end, left)?;
    }
    engine.read_averages(0..problem.case.domain.cells[1])
}

/// The size of a momentum is sqrt(rho E), which does not vanish in gas at rest.
fn differences(expected: &[Cell], found: &[Cell]) -> [f64; 4] {
    let total = |k: usize| expected.iter().map(|cell| cell.0[k]).sum::<f64>();
    let momentum = (total(0) * total(3)).sqrt();
    let sizes = [total(0), momentum, momentum, total(3)];
    std::array::from_fn(|k| {
        let gaps = expected.iter().zip(found).map(|(a, b)| (a.0[k] - b.0[k]).abs());
        (gaps.sum::<f64>() / sizes[k]).abs()
    })
}
