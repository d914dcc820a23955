//! Joining the WGSL files into one module. Only numbers from a case ever reach its text.

use super::constants;
use super::lists::Kind;
use super::sizes::Sizes;
use crate::backend::Precision;
use crate::grid::Problem;
use crate::numerics::method::Reconstruction;
use crate::numerics::stepping::{Stage, Weights};
use crate::numerics::viscosity::Law;

macro_rules! sources {
    ($($name:literal)*) => {
        concat!($(include_str!(concat!("../../shaders/", $name, ".wgsl"))),*)
    };
}

pub const SOURCE: &str = sources! {
    "real" "elementary" "gas" "characteristic" "hweno" "tangential" "roughness" "minmod" "riemann"
    "wave" "grp" "acoustic" "viscosity" "local" "kinetic" "point" "positivity" "carbuncle" "stepping" "exchange" "method"
    "face" "fallback" "slow_shock" "source" "boundary/mod" "boundary/extrapolation" "boundary/through_flow"
    "boundary/surroundings" "boundary/walls" "time_step" "cell" "cut/slopes" "cut/flux" "cut/update" "transfer"
    "kernels/bindings" "kernels/rect" "kernels/lists" "kernels/clock" "kernels/copy" "kernels/ghosts"
    "kernels/tiles" "kernels/sleep" "kernels/lines" "kernels/stencil" "kernels/walls"
    "kernels/exchanges" "kernels/smooth" "kernels/rough" "kernels/update" "kernels/cut" "kernels/held"
    "kernels/moves" "kernels/prolong" "kernels/seams" "kernels/looks"
};

/// The whole module of a run. The compiler drops whatever its constants switch off.
pub fn module(problem: &Problem, precision: Precision) -> String {
    let is_single = precision == Precision::F32;
    let prelude = format!(
        "{}
        alias Real = {precision};
        const SINGLE = {is_single};
        {}{}{}{}{}",
        if is_single { "" } else { "enable wgpu_f64;" },
        constants::shared(precision),
        method_constants(problem),
        physics_constants(problem),
        grid_constants(problem),
        kernel_constants(&Sizes::of(&problem.case, precision)),
    );
    let prelude: String = prelude.lines().flat_map(|line| [line.trim(), "\n"]).collect();
    prelude + &stage_table(&problem.stages) + SOURCE
}

fn method_constants(problem: &Problem) -> String {
    let method = &problem.method;
    let reconstruction = match method.reconstruction {
        Reconstruction::Hweno => "HWENO",
        Reconstruction::Weno => "WENO",
        Reconstruction::Minmod(_) => "MINMOD",
        Reconstruction::Modes(_) => unreachable!("the DG schemes are placed on the CPU"),
    };
    format!(
        "const RECONSTRUCTION = {reconstruction};
        const ALPHA = {:e};
        const SOLVER = {};
        const STAGE_COUNT = {}u;
        const TRANSVERSAL = {};
        const AS_PUBLISHED = {};
        const EVENS = {};
        const REACH = {};
        const HALO = {};\n",
        method.alpha(),
        format!("{:?}", method.solver).to_uppercase(),
        problem.stages.len(),
        method.transversal,
        method.as_published,
        // Only levels use it, so a uniform grid has one module with sleep and without.
        problem.case.scheme.sleeps || problem.case.adapt.is_none(),
        method.reach(),
        method.halo(),
    )
}

fn physics_constants(problem: &Problem) -> String {
    let of_axis = |axis: usize| {
        let physics = problem.physics(axis.min(problem.case.domain.dimensions - 1));
        let ([x, y], mu) =
            (physics.gravity.unwrap_or_default(), physics.viscosity.map_or(0.0, |v| v.mu));
        let widens = physics.widens.unwrap_or(0);
        format!("const PHYSICS_{axis} = Physics(vec2<Real>({x:e}, {y:e}), {mu:e}, {widens}u);\n")
    };
    let physics = problem.physics(0);
    let (law, parameter) = match physics.viscosity.map(|v| v.law) {
        Some(Law::Power(exponent)) => ("POWER", exponent),
        Some(Law::Sutherland(temperature)) => ("SUTHERLAND", temperature),
        _ => ("CONSTANT", 0.0),
    };
    let varying = physics.viscosity.filter(|v| v.law != Law::Constant);
    format!(
        "const GAMMA = {:e};
        const HAS_GRAVITY = {};
        const WIDENS = {};
        const WIDENING_AXIS = {}u;
        const IS_AXIAL = {};
        const HAS_SOURCES = HAS_GRAVITY || WIDENS;
        const IS_VISCOUS = {};
        const LAW = {law};
        const LAW_PARAMETER = {parameter:e};
        const REFERENCE_TEMPERATURE = {:e};
        const PRANDTL = {:e};
        {}{}",
        physics.gas.gamma,
        physics.gravity.is_some(),
        physics.widens.is_some(),
        physics.widens.unwrap_or(0),
        physics.is_axial,
        physics.viscosity.is_some(),
        varying.map_or(1.0, |v| v.temperature),
        physics.viscosity.map_or(1.0, |v| v.prandtl),
        of_axis(0),
        of_axis(1),
    )
}

fn grid_constants(problem: &Problem) -> String {
    let case = &problem.case;
    let aspect = problem.aspect();
    // Left out where it is not used, so that the driver's cache serves all grid sizes.
    let [x, y] =
        case.domain.cells.map(|n| if case.boundary.is_fitted { 1.0 / n as f64 } else { 0.0 });
    format!(
        "const DIMENSIONS = {}u;
        const ASPECT: Real = {aspect:e};
        const INVERSE_ASPECT: Real = {:e};
        const FINENESS = vec2<Real>({x:e}, {y:e});
        const IS_FITTED = {};
        const HAS_BODIES = {};
        const HAS_HELD_CELLS = {};
        const HAS_FLAGS = {};\n",
        case.domain.dimensions,
        if aspect == 0.0 { 0.0 } else { 1.0 / aspect },
        case.boundary.is_fitted,
        case.has_bodies(),
        problem.has_held_cells(),
        case.has_flags(),
    )
}

fn kernel_constants(sizes: &Sizes) -> String {
    let ([width, height], [slot_width, slot_height]) = (sizes.part, sizes.slot());
    let lists = Kind::ALL.map(|kind| (kind.name(), kind as usize));
    let numbers = lists.into_iter().chain(sizes.exchange_names());
    let numbers: String = numbers.map(|(name, n)| format!("const {name} = {n}u;\n")).collect();
    format!(
        "const PART_SIZE = vec2<i32>({width}, {height});
        const PARTS = {}u;
        const THREADS = {}u;
        const TILE_REACH = {};
        const LINE_LENGTH = {}u;
        const HAS_SMOOTH_FACES = {};
        const IS_PACKED = {};
        const SLOT_SIZE = vec2<i32>({slot_width}, {slot_height});
        {numbers}",
        sizes.parts,
        width * height,
        sizes.tile_reach(),
        sizes.line_length(),
        sizes.has_smooth_faces,
        sizes.is_packed,
    )
}

/// One kernel serves all stages, which halves the time to compile.
fn stage_table(stages: &[Stage]) -> String {
    let weights = |Weights { flux: [a, b], value: [c, d], sample }| {
        format!("Weights(vec2<Real>({a:e}, {b:e}), vec2<Real>({c:e}, {d:e}), {sample:e})")
    };
    let entry = |stage: &Stage| {
        let Stage { index, remaining, length, .. } = stage;
        let [now, carried] = [stage.now, stage.carried].map(weights);
        let value = format!("Stage({index}u, {remaining}u, {length:e}, {now}, {carried})");
        match remaining {
            0 => format!("    return {value};\n"),
            _ => format!("    if n == {index}u {{ return {value}; }}\n"),
        }
    };
    format!(
        "fn nth_stage(n: u32) -> Stage {{\n{}}}\n",
        stages.iter().map(entry).collect::<String>()
    )
}
