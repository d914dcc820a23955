//! Joining the WGSL files into one module. Only numbers from a case ever reach its text.

use super::layout::MAX_BATCH;
use crate::backend::Precision;
use crate::grid::{HALO, Problem};
use crate::numerics::real::tiny;

macro_rules! sources {
    ($($name:literal),* $(,)?) => {
        concat!($(include_str!(concat!("../../shaders/", $name, ".wgsl"))),*)
    };
}

const NUMERICS: &str = sources![
    "real",
    "elementary",
    "gas",
    "characteristic",
    "hweno",
    "tangential",
    "roughness",
    "riemann",
    "wave",
    "grp",
    "positivity",
    "carbuncle",
    "two_stage",
    "face",
    "time_step",
];
const KERNELS: &str = sources![
    "kernels/bindings",
    "kernels/ghosts",
    "kernels/clock",
    "kernels/sweep",
    "kernels/stage"
];

/// The threads in a workgroup of the kernels that run over a list.
pub const LINE_GROUP: u32 = 64;

/// The side of the largest tile whose traces fit wgpu's default 16 KiB of workgroup memory and
/// 256 threads.
pub fn tile_side(precision: Precision) -> u32 {
    match precision {
        Precision::F32 => 13,
        Precision::F64 => 8,
    }
}

/// The scheme's functions, with no entry point.
pub fn numerics(problem: &Problem, precision: Precision) -> String {
    let (case, single) = (&problem.case, precision == Precision::F32);
    let enable = if single { "" } else { "enable wgpu_f64;" };
    format!(
        "{enable}
        alias Real = {precision};
        const SINGLE = {single};
        const TINY = {:e};
        const GAMMA = {:e};
        const AS_PUBLISHED = {};
        {NUMERICS}",
        tiny(single),
        case.gas.gamma,
        case.scheme.as_published,
    )
}

/// The whole module of a run.
pub fn kernels(problem: &Problem, precision: Precision) -> String {
    let aspect = problem.aspect();
    format!(
        "{}
        const DIMENSIONS = {}u;
        const ASPECT: Real = {aspect:e};
        const INVERSE_ASPECT: Real = {:e};
        const TILE = {}u;
        const HALO = {HALO}u;
        const LINE_GROUP = {LINE_GROUP}u;
        const MAX_BATCH = {MAX_BATCH}u;
        {KERNELS}",
        numerics(problem, precision),
        problem.case.domain.dimensions,
        if aspect == 0.0 { 0.0 } else { 1.0 / aspect },
        tile_side(precision),
    )
}
