//! From the options to a device and a precision that can hold the problem, or a refusal.

use std::sync::Arc;

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::options::{Backend, Options};
use crate::backend::{Engine, Precision, too_large};
use crate::case::Case;
use crate::cpu::{self, InstructionSet};
use crate::error::{Error, Result, short};
use crate::gpu::{self, Adapter};
use crate::grid::{LEAST_F32_PRESSURE, Problem};

const MAX_THREADS: usize = 1024;
/// A snapshot holds four f64 for each cell.
const SNAPSHOT_BYTES: u64 = 32;

/// What was chosen, for the user to see.
#[derive(Clone, Debug)]
pub struct Placement {
    pub backend: Backend,
    pub device: String,
    pub precision: Precision,
    /// The bytes that the back end holds.
    pub memory: u64,
    pub warnings: Vec<String>,
}

pub struct Placed {
    pub problem: Arc<Problem>,
    pub engine: Box<dyn Engine>,
    pub placement: Placement,
    pub pool: Arc<ThreadPool>,
}

enum Target {
    Cpu(InstructionSet),
    Gpu(Box<Adapter>),
}

struct Choice {
    target: Target,
    precision: Precision,
}

pub fn place(case: &Case, options: &Options) -> Result<Placed> {
    let pool = thread_pool(options)?;
    let mut warnings = case.warnings.clone();
    let mut choice = choose(options, options.precision, &mut warnings)?;
    // Surveying visits every cell, so a grid that is far too large is refused first.
    choice.check_main_memory(case)?;
    let problem = Arc::new(pool.install(|| Problem::new(case))?);

    if choice.precision == Precision::F32 && problem.least_pressure_share < LEAST_F32_PRESSURE {
        let share = short(problem.least_pressure_share);
        let fact = format!(
            "p/E is as low as {share} in this case, and f32 needs {LEAST_F32_PRESSURE:e} to hold the pressure"
        );
        if options.precision.is_some() {
            warnings.push(format!(
                "{fact}; the run may break down or be inaccurate, so use --precision f64"
            ));
        } else {
            let in_f64 = if is_free(options) {
                Ok(cpu_choice(options))
            } else {
                choose(options, Some(Precision::F64), &mut warnings)
            };
            choice = in_f64.map_err(|error| Error::input(format!("{fact}, and {error}")))?;
            warnings.push(format!("{fact}, so it runs in f64"));
        }
    }
    let started = match choice.start(&problem, &pool) {
        Err(error) if is_free(options) && matches!(choice.target, Target::Gpu(_)) => {
            warnings.push(format!("using the CPU, because {}", first_line(&error)));
            cpu_choice(options).start(&problem, &pool)
        }
        started => started,
    };
    let (engine, mut placement) = started?;
    placement.warnings.splice(0..0, warnings);
    Ok(Placed { problem, engine, placement, pool })
}

/// Whether the user has left the device open.
fn is_free(options: &Options) -> bool {
    options.backend == Backend::Auto && options.adapter.is_none()
}

fn first_line(error: &Error) -> String {
    error.to_string().lines().next().unwrap_or_default().into()
}

fn thread_pool(options: &Options) -> Result<Arc<ThreadPool>> {
    if options.threads.is_some_and(|threads| !(1..=MAX_THREADS).contains(&threads)) {
        return Err(Error::input(format!("the number of threads must be from 1 to {MAX_THREADS}")));
    }
    let pool = ThreadPoolBuilder::new()
        .num_threads(options.threads.unwrap_or(0))
        .stack_size(8 << 20)
        .build();
    pool.map(Arc::new).map_err(|error| {
        Error::input(format!("cannot start the threads: {error}\nhelp: lower --threads"))
    })
}

fn cpu_choice(options: &Options) -> Choice {
    let set = options.instruction_set.unwrap_or_else(|| InstructionSet::available()[0]);
    Choice { target: Target::Cpu(set), precision: options.precision.unwrap_or(Precision::F64) }
}

fn choose(
    options: &Options,
    precision: Option<Precision>,
    warnings: &mut Vec<String>,
) -> Result<Choice> {
    let wants_gpu = options.backend == Backend::Gpu || options.adapter.is_some();
    let wants_cpu = options.backend == Backend::Cpu || options.instruction_set.is_some();
    let precision = precision.unwrap_or(Precision::F32);
    let on_gpu = |adapter| Choice { target: Target::Gpu(Box::new(adapter)), precision };
    match (wants_cpu, wants_gpu) {
        (true, true) => Err(Error::input(
            "--adapter is for the GPU and --simd for the CPU\nhelp: give options for one back end only",
        )),
        (true, false) => Ok(cpu_choice(options)),
        (false, true) => Adapter::choose(options.adapter.as_deref(), precision).map(on_gpu),
        (false, false) => {
            let hardware: Vec<_> =
                Adapter::all().into_iter().filter(|adapter| !adapter.is_software()).collect();
            let able = hardware.iter().find(|adapter| adapter.supports(precision)).cloned();
            if let (None, Some(best)) = (&able, hardware.first()) {
                warnings.push(format!("using the CPU, because {best} has no {precision}"));
            }
            Ok(able.map_or_else(|| cpu_choice(options), on_gpu))
        }
    }
}

impl Choice {
    fn check_main_memory(&self, case: &Case) -> Result<()> {
        let fields = match &self.target {
            Target::Gpu(adapter) if !adapter.shares_memory() => 0,
            Target::Gpu(_) => gpu::memory(case, self.precision)
                .unwrap_or(cpu::memory(&case.domain, self.precision)),
            Target::Cpu(_) => cpu::memory(&case.domain, self.precision),
        };
        let needed = fields + SNAPSHOT_BYTES * case.domain.cell_count() as u64;
        match available_memory() {
            Some(available) if needed > available => {
                Err(too_large(case, self.precision, "memory", needed, available))
            }
            _ => Ok(()),
        }
    }

    fn start(
        &self,
        problem: &Arc<Problem>,
        pool: &Arc<ThreadPool>,
    ) -> Result<(Box<dyn Engine>, Placement)> {
        let (case, precision) = (&problem.case, self.precision);
        self.check_main_memory(case)?;
        let mut warnings = vec![];
        let (engine, backend, device, memory) = match &self.target {
            Target::Cpu(set) => (
                cpu::start(problem.clone(), pool.clone(), *set, precision)?,
                Backend::Cpu,
                cpu::describe(*set, pool.current_num_threads()),
                cpu::memory(&case.domain, precision),
            ),
            Target::Gpu(adapter) => {
                if adapter.is_software() {
                    warnings.push(
                        "this is a software adapter: it runs the GPU's code on the CPU, slowly"
                            .into(),
                    );
                }
                (
                    gpu::start(problem.clone(), adapter, precision)?,
                    Backend::Gpu,
                    adapter.to_string(),
                    gpu::memory(case, precision)?,
                )
            }
        };
        Ok((engine, Placement { backend, device, precision, memory, warnings }))
    }
}

/// What this process can still take without swapping, if the system says.
fn available_memory() -> Option<u64> {
    let mut system = sysinfo::System::new().ok()?;
    system.refresh_memory();
    // A container's "free" memory leaves out the file cache, which would be given up on demand.
    let container =
        system.cgroup_limits().map(|limits| limits.total_memory.saturating_sub(limits.rss));
    Some(system.available_memory().min(container.unwrap_or(u64::MAX))).filter(|&bytes| bytes > 0)
}
