//! From the options to a device and a precision that can hold the problem, or a refusal.

use std::sync::{Arc, mpsc};
use std::time::Duration;

use rayon::ThreadPool;

use super::memory::{Allowance, allowances};
use super::options::Options;
use super::placed::{Backend, Placed, Placement, Started};
use super::reduction::{PICTURE_CELLS, is_too_large_to_copy};
use crate::backend::{Precision, Room, too_large};
use crate::case::Case;
use crate::cpu::{self, InstructionSet};
use crate::doctor::{self, Record};
use crate::error::{Error, Result, short};
use crate::gpu::{self, Adapter};
use crate::grid::{Blocks, LEAST_F32_PRESSURE, Model, Problem, Rank, Survey};
use crate::solver::Solver;

pub const SOFTWARE_ADAPTER: &str =
    "this is a software adapter: it runs the GPU's code on the CPU, slowly";
const COMPILING_PATIENCE: Duration = Duration::from_secs(1);
/// A snapshot holds four f64 for each cell.
const SNAPSHOT_BYTES: u64 = 32;

enum Target {
    Cpu(InstructionSet),
    Gpu(Box<Adapter>),
}

struct Choice {
    target: Target,
    precision: Precision,
}

/// Puts the whole grid on one device of this process.
pub fn place(case: &Case, options: &Options) -> Result<Placed> {
    let (prepared, survey) = Prepared::new(case, options, Rank::ALONE)?;
    prepared.start(&survey)?.placed()
}

/// A rank's part of a grid, surveyed, with a first choice of device.
pub struct Prepared {
    model: Model,
    rank: Rank,
    options: Options,
    pool: Arc<ThreadPool>,
    choice: Choice,
    warnings: Vec<String>,
}

impl Prepared {
    pub fn new(case: &Case, options: &Options, rank: Rank) -> Result<(Self, Survey)> {
        let options = suited(case, options)?;
        let mut warnings = case.warnings.clone();
        let pool = cpu::thread_pool(options.threads)?;
        let choice = choose(&options, options.precision, &mut warnings)?;
        // Surveying visits every cell, so a grid that is far too large is refused first.
        choice.check_main_memory(case, rank, &options)?;
        let (model, survey) = pool.install(|| Survey::part(case, rank))?;
        Ok((Self { model, rank, options, pool, choice, warnings }, survey))
    }

    /// `survey` is that of the whole grid.
    pub fn start(self, survey: &Survey) -> Result<Started> {
        let Self { model, rank, ref options, pool, mut choice, mut warnings } = self;
        let problem = Arc::new(Problem::scaled(model, survey)?);
        warnings.extend(survey.warnings(&problem));
        if choice.precision == Precision::F32 && survey.least_pressure_share() < LEAST_F32_PRESSURE
        {
            let share = short(survey.least_pressure_share());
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
        let started = match choice.start(&problem, rank, &pool, options) {
            Err(error) if is_free(options) && matches!(choice.target, Target::Gpu(_)) => {
                warnings.push(format!("using the CPU, because {}", error.cause()));
                cpu_choice(options).start(&problem, rank, &pool, options)
            }
            started => started,
        };
        let (solver, mut placement) = started?;
        placement.warnings.splice(0..0, warnings);
        Ok(Started { solver, placement, pool })
    }
}

/// The options, narrowed to what the scheme has.
fn suited(case: &Case, options: &Options) -> Result<Options> {
    if case.scheme.method.degree().is_none() {
        return Ok(options.clone());
    }
    if options.backend == Backend::Gpu || options.adapter.is_some() {
        return Err(Error::input(format!(
            "{} runs on the CPU only\nhelp: use --backend cpu, or a finite-volume scheme",
            case.scheme.name
        )));
    }
    Ok(options.clone().backend(Backend::Cpu))
}

/// Whether the user has left the device open.
fn is_free(options: &Options) -> bool {
    options.backend == Backend::Auto && options.adapter.is_none()
}

/// Does `work`, and says that the kernels are being compiled if it takes long.
fn while_compiling<R>(options: &Options, work: impl FnOnce() -> R) -> R {
    let Some(notify) = options.notify else { return work() };
    with_patience(COMPILING_PATIENCE, work, || {
        notify("the driver is compiling the GPU's kernels; most drivers keep them for the next run")
    })
}

/// Does `work`, and meanwhile calls `complain` if that outlasts the `patience`.
fn with_patience<R>(
    patience: Duration,
    work: impl FnOnce() -> R,
    complain: impl FnOnce() + Send,
) -> R {
    let (working, ended) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            if ended.recv_timeout(patience) == Err(mpsc::RecvTimeoutError::Timeout) {
                complain();
            }
        });
        let _working = working;
        work()
    })
}

/// An adapter that fails its check is an error, unless the user asked for a GPU: then a warning.
fn vet(
    case: &Case,
    adapter: &Adapter,
    precision: Precision,
    options: &Options,
) -> Result<Option<String>> {
    if adapter.is_software() {
        return Ok(None);
    }
    let to_levels =
        || case.adapt.as_ref().and_then(|_| doctor::objection_to_levels(adapter, precision));
    match doctor::objection(adapter, precision, &Record::of(adapter, precision)).or_else(to_levels)
    {
        Some(why) if is_free(options) => Err(Error::Device(why)),
        why => Ok(why.map(|why| format!("do not trust this result: {why}"))),
    }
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
    let on_gpu = |adapter: Adapter| Choice {
        target: Target::Gpu(Box::new(adapter.nth_alike(options.local_rank.number))),
        precision,
    };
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

fn output_memory(case: &Case) -> u64 {
    // A picture holds its field twice over, and a film a frame beside the last snapshot.
    let drawing =
        2 * size_of::<f64>() as u64 + u64::from(case.output.film.is_some()) * SNAPSHOT_BYTES;
    let cells =
        if is_too_large_to_copy(case) { PICTURE_CELLS.pow(2) } else { case.domain.cell_count() };
    (SNAPSHOT_BYTES + drawing) * cells as u64
}

/// What is left of the main memory for the leaves of this rank.
fn room(case: &Case, precision: Precision, options: &Options) -> Option<Room> {
    let reserved = output_memory(case) + cpu::memory(case, Rank::ALONE, precision);
    let rooms = allowances().into_iter().map(|Allowance { bytes, name, is_shared }| {
        let ranks = if is_shared { 1 + options.local_rank.others as u64 } else { 1 };
        Room { bytes: (bytes / ranks).saturating_sub(reserved), name }
    });
    rooms.min_by_key(|room| room.bytes)
}

impl Choice {
    fn check_main_memory(&self, case: &Case, rank: Rank, options: &Options) -> Result<()> {
        let blocks = rank.part_of(Blocks::new(&case.domain).count()).len();
        let on_cpu = cpu::memory(case, rank, self.precision);
        let fields = match &self.target {
            _ if case.adapt.is_some() => on_cpu,
            Target::Gpu(adapter) if !adapter.shares_memory() => 0,
            Target::Gpu(_) => gpu::memory(case, blocks, self.precision).unwrap_or(on_cpu),
            Target::Cpu(_) => on_cpu,
        };
        let needed = |allowance: &Allowance| match rank == Rank::ALONE {
            true => fields + output_memory(case),
            false if allowance.is_shared => fields * (1 + options.local_rank.others as u64),
            false => fields,
        };
        let share = |allowance: &Allowance| allowance.bytes as f64 / needed(allowance) as f64;
        let exceeded = allowances().into_iter().filter(|allowance| share(allowance) < 1.0);
        match exceeded.min_by(|a, b| share(a).total_cmp(&share(b))) {
            None => Ok(()),
            Some(tightest) => {
                let needed = needed(&tightest);
                Err(too_large(case, self.precision, &tightest.name, needed, tightest.bytes))
            }
        }
    }

    fn start(
        &self,
        problem: &Arc<Problem>,
        rank: Rank,
        pool: &Arc<ThreadPool>,
        options: &Options,
    ) -> Result<(Solver, Placement)> {
        let case = &problem.case;
        let precision = self.precision;
        self.check_main_memory(case, rank, options)?;
        let blocks = rank.part_of(problem.blocks.count()).len();
        let mut warnings = vec![];
        let room = case.adapt.as_ref().and_then(|_| room(case, precision, options));
        let (solver, backend, device, memory) = match &self.target {
            Target::Cpu(set) => (
                Solver::on_cpu(problem.clone(), rank, pool.clone(), *set, precision, room)?,
                Backend::Cpu,
                cpu::describe(*set, pool.current_num_threads()),
                cpu::memory(case, rank, precision),
            ),
            Target::Gpu(adapter) => {
                if adapter.is_software() {
                    warnings.push(SOFTWARE_ADAPTER.into());
                }
                let solver = while_compiling(options, || {
                    warnings.extend(vet(case, adapter, precision, options)?);
                    let room = room.filter(|_| adapter.shares_memory());
                    Solver::on_gpu(problem.clone(), rank, adapter, precision, room)
                })?;
                let memory = match solver {
                    Solver::Uniform(_) => gpu::memory(case, blocks, precision)?,
                    Solver::Levels(..) => cpu::memory(case, rank, precision),
                };
                (solver, Backend::Gpu, adapter.to_string(), memory)
            }
        };
        Ok((solver, Placement { backend, device, precision, memory, ranks: rank.count, warnings }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn placed_on_a_faulty_gpu(
        backend: Backend,
        fault: [&'static str; 2],
        settings: &[&str],
    ) -> Placement {
        let case = Case::load("riemann-3")
            .unwrap()
            .with([&["domain.cells=16"], settings].concat())
            .unwrap();
        let (mut prepared, survey) =
            Prepared::new(&case, &Options::default().backend(backend), Rank::ALONE).unwrap();
        let faulty = Adapter::posing(Some(fault));
        prepared.choice = Choice { target: Target::Gpu(faulty.into()), precision: Precision::F32 };
        prepared.start(&survey).unwrap().placement
    }

    #[test]
    fn auto_leaves_a_faulty_gpu_and_says_why() {
        let fault = ["return x * x;", "return x * x * 1.1;"];
        let Placement { backend, warnings, .. } = placed_on_a_faulty_gpu(Backend::Auto, fault, &[]);
        assert_eq!(backend, Backend::Cpu);
        assert!(warnings[0].contains("using the CPU") && warnings[0].contains("failed its check"));
        let Placement { backend, warnings, .. } = placed_on_a_faulty_gpu(Backend::Gpu, fault, &[]);
        assert_eq!(backend, Backend::Gpu);
        assert!(warnings[0].contains("do not trust"));
    }

    #[test]
    fn auto_leaves_a_gpu_that_is_faulty_only_between_levels() {
        let fault = ["* 22.0 -", "* -22.0 -"];
        let Placement { backend, warnings, .. } =
            placed_on_a_faulty_gpu(Backend::Auto, fault, &["adapt.levels=2"]);
        assert_eq!(backend, Backend::Cpu);
        assert!(warnings[0].contains("adaptive levels") && warnings[0].contains("differs"));
    }

    #[test]
    fn only_slow_work_draws_a_complaint_and_while_it_lasts() {
        let (complaints, heard) = mpsc::channel();
        with_patience(Duration::from_secs(3600), || (), || complaints.send("quick").unwrap());
        let complain = || complaints.send("slow").unwrap();
        assert_eq!(with_patience(Duration::ZERO, || heard.recv(), complain), Ok("slow"));
    }
}
