//! The CPU back end: cache-sized tiles, all cores, and SIMD chosen at run time.

mod cut;
mod dg;
mod engine;
mod faces;
mod field;
mod ghosts;
mod held;
mod levels;
mod loads;
mod places;
mod planes;
mod pool;
mod prefetch;
mod reconstruct;
mod rough;
mod seams;
mod sleep;
mod stored;
mod sweep;
#[cfg(test)]
mod tests;
mod tile;
mod tiling;
mod update;
mod walls;
mod workspace;

use std::fmt;
use std::sync::Arc;

use clap::ValueEnum;
use fearless_simd::{Level, Simd};
use rayon::ThreadPool;
use serde::{Deserialize, Serialize};

use crate::backend::{Engine, Hierarchy, Precision, Room};
use crate::case::Case;
use crate::error::{Error, Result};
use crate::grid::levels::{Holding, Tree};
use crate::grid::{BLOCK_SIDE, Problem, Rank, Share};
use crate::numerics::lanes::{Lanes, Scalar, Wide};
use dg::DgEngine;
use engine::{CpuEngine, Layer};
use levels::CpuHierarchy;
pub use loads::{Gauge, Load};
use planes::largest_tile;
pub use pool::thread_pool;

/// The instructions that the CPU back end computes with. All but SSE2 give the same bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[non_exhaustive]
pub enum InstructionSet {
    /// 512-bit vectors on x86.
    Avx512,
    /// 256-bit vectors on x86.
    Avx2,
    /// 128-bit vectors on old x86 processors, which round a multiply-add twice.
    Sse2,
    /// 128-bit vectors on ARM.
    Neon,
    /// One f64 at a time: the reference.
    Scalar,
}

/// What the lists of all adaptive levels take for a cell of the finest grid, with a still block in each place.
const LISTED_BYTES: u64 = 3;

type Builder = Box<dyn FnOnce(Setup) -> Built>;

/// Only finite volumes can be a level.
enum Built {
    Volumes(Box<dyn Layer>),
    Elements(Box<dyn Engine>),
}

struct Setup {
    problem: Arc<Problem>,
    share: Share,
    pool: Arc<ThreadPool>,
    precision: Precision,
    largest_tile: [usize; 2],
}

impl InstructionSet {
    /// Those that this processor has, fastest first.
    pub fn available() -> Vec<Self> {
        Self::value_variants().iter().copied().filter(|set| set.builder().is_some()).collect()
    }

    fn builder(self) -> Option<Builder> {
        let level = Level::new();
        match self {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx512 => level.as_avx512().map(wide),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx2 => level.as_avx2().map(wide),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Sse2 => level.as_sse2().map(wide),
            #[cfg(target_arch = "aarch64")]
            Self::Neon => level.as_neon().map(wide),
            Self::Scalar => Some(Box::new(|setup| setup.engine(Scalar))),
            _ => None,
        }
    }
}

fn wide<S: Simd>(simd: S) -> Builder {
    Box::new(move |setup| match setup.precision {
        Precision::F32 => setup.engine(Wide::<S, f32>::new(simd)),
        Precision::F64 => setup.engine(Wide::<S, f64>::new(simd)),
    })
}

impl Setup {
    fn engine<L: Lanes>(self, lanes: L) -> Built {
        match self.problem.method.degree() {
            Some(degree) => {
                Built::Elements(Box::new(DgEngine::new(lanes, self.problem, self.pool, degree)))
            }
            None => Built::Volumes(Box::new(CpuEngine::new(
                lanes,
                self.problem,
                self.share,
                self.pool,
                self.largest_tile,
            ))),
        }
    }
}

impl fmt::Display for InstructionSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Avx512 => "AVX-512",
            Self::Avx2 => "AVX2",
            Self::Sse2 => "SSE2",
            Self::Neon => "NEON",
            Self::Scalar => "scalar",
        })
    }
}

fn processors() -> Option<sysinfo::System> {
    let mut system = sysinfo::System::new().ok()?;
    system.refresh_cpu_list(sysinfo::CpuRefreshKind::nothing());
    Some(system)
}

/// All those of the machine, whether or not this process may use them.
#[cfg(feature = "mpi")]
pub fn cores() -> Option<usize> {
    processors().map(|system| system.cpus().len())
}

/// The processor's name, the instruction set and the thread count.
pub fn describe(set: InstructionSet, threads: usize) -> String {
    let brand = processors()
        .and_then(|system| Some(system.cpus().first()?.brand().trim().to_owned()))
        .filter(|brand| !brand.is_empty());
    format!(
        "{}, {set}, {threads} thread{}",
        brand.as_deref().unwrap_or("CPU"),
        if threads == 1 { "" } else { "s" }
    )
}

/// The most bytes that a rank takes: the old and the new state, and for DG two more. For adaptive
/// levels it is the least: the lists of their blocks.
pub fn memory(case: &Case, rank: Rank, precision: Precision) -> u64 {
    if case.adapt.is_some() {
        return LISTED_BYTES * case.domain.cell_count() as u64;
    }
    let states = if case.scheme.method.degree().is_some() { dg::STATES } else { 2 };
    (states * case.cell_numbers() * precision.bytes()) as u64
        * rank.part_of(case.domain.cell_count()).len() as u64
}

pub fn start(
    problem: Arc<Problem>,
    share: Share,
    pool: Arc<ThreadPool>,
    set: InstructionSet,
    precision: Precision,
) -> Result<Box<dyn Engine>> {
    let largest_tile = largest_tile(problem.halo as usize, BLOCK_SIDE);
    start_with_tiles(Setup { problem, share, pool, precision, largest_tile }, set)
}

pub fn start_levels(
    tree: &Tree,
    pool: Arc<ThreadPool>,
    set: InstructionSet,
    precision: Precision,
    room: Option<Room>,
) -> Result<Box<dyn Hierarchy>> {
    let layer = |problem: &Arc<Problem>| {
        let (share, largest_tile) =
            (Share::default(), largest_tile(problem.halo as usize, problem.blocks.widest()));
        let (problem, pool) = (problem.clone(), pool.clone());
        match build(Setup { problem, share, pool, precision, largest_tile }, set)? {
            Built::Volumes(layer) => Ok(layer),
            Built::Elements(_) => Err(Error::input("the DG schemes have no adaptive levels")),
        }
    };
    let layers = tree.problems.iter().map(layer).collect::<Result<_>>()?;
    Ok(Box::new(CpuHierarchy::new(Holding::whole(tree.clone()), layers, pool, room)))
}

fn start_with_tiles(setup: Setup, set: InstructionSet) -> Result<Box<dyn Engine>> {
    build(setup, set).map(|built| match built {
        Built::Volumes(layer) => layer,
        Built::Elements(engine) => engine,
    })
}

fn build(setup: Setup, set: InstructionSet) -> Result<Built> {
    if set == InstructionSet::Scalar && setup.precision == Precision::F32 {
        return Err(Error::input(
            "the scalar reference computes in f64 only\nhelp: use --precision f64",
        ));
    }
    let missing = || {
        Error::input(format!("this processor has no {set}\nhelp: `grp4 devices` lists what it has"))
    };
    Ok(set.builder().ok_or_else(missing)?(setup))
}
