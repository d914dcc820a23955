//! The constants that the shaders share with Rust, as WGSL.

use std::f64::consts;

use super::layout::{self, RuleKind};
use crate::backend::Precision;
use crate::grid::{self, flags, levels, sleep};
use crate::numerics::boundary::{extrapolation, surroundings, through_flow, walls};
use crate::numerics::cut::{flux, slopes, update};
use crate::numerics::*;

/// The kinds of reconstruction, solver and viscosity law. They need only differ from each other.
const CHOICES: [&str; 10] = [
    "HWENO",
    "WENO",
    "MINMOD",
    "NONLINEAR",
    "ACOUSTIC",
    "RIEMANN",
    "KINETIC",
    "CONSTANT",
    "POWER",
    "SUTHERLAND",
];

/// Each constant's name and value.
macro_rules! named {
    ($type:ty: $($module:ident::$name:ident),* $(,)?) => {
        vec![$((stringify!($name), $module::$name as $type)),*]
    };
}

pub fn shared(precision: Precision) -> String {
    let is_single = precision == Precision::F32;
    let mut reals = named![f64:
        characteristic::REST_MACH,
        consts::FRAC_2_SQRT_PI, consts::LN_2,
        duct::ENERGY_DOUBT,
        flux::LEAST_CLEARANCE, flux::LEAST_WALL_MACH, slopes::SLOPE_FLOOR, slopes::SLOPE_SLACK, slopes::WALL_REACH,
        update::SHARED_FACES,
        elementary::LN_2_HIGH, elementary::LN_2_LOW,
        extrapolation::LARGEST_RATIO, extrapolation::RESOLVED, extrapolation::SMOOTH_STEP,
        face::CONTACT_ALLOWANCE, face::STEEPEST,
        fallback::RANGE_FACTOR, fallback::RANGE_MACH, fallback::SHEAR_MACH, fallback::SURPLUS_FACTOR,
        fallback::FAN_RIPPLE, fallback::LEAST_CORNER, fallback::MOST_CORNER,
        grp::WEAK,
        hweno::WENO_EPSILON,
        kinetic::BASE_COLLISION_TIME, kinetic::FULL_JUMP,
        positivity::FACE_FLOOR, positivity::TWO_WAY_FLOOR, positivity::UPDATE_FLOOR,
        positivity::LEAST_GAP, positivity::MOST_LEAN, positivity::TRANSVERSE_GAIN,
        riemann::VACUUM,
        roughness::ABRUPT, roughness::LARGE, roughness::NEGLIGIBLE, roughness::UNRESOLVED,
        carbuncle::ALIGNED, carbuncle::VERY_STRONG,
        slow_shock::CHILL_COURANT, slow_shock::CHILL_FLOOR,
        slow_shock::FULLY_TRAPPED, slow_shock::KINK, slow_shock::OBLIQUE, slow_shock::REACH_PER_MACH,
        slow_shock::SIGN_WIDTH, slow_shock::STANDING_REACH, slow_shock::TRAPPED_PER_CLOSING,
        source::CENTROID_MARGIN, source::SOURCE_FLOOR,
        surroundings::LEAVING_MACH, surroundings::LINEAR_SOUND, surroundings::RELAXATION,
        tangential::GAUSS_OFFSET,
        through_flow::INCOMING_MACH,
        transfer::COLD, transfer::HALF_FLOOR, transfer::KINKED,
        walls::MOST_SCALE_HEIGHTS,
    ];
    reals.extend([
        ("TINY", real::tiny(is_single)),
        ("LEAST_SPEED", cell::least_speed(is_single)),
        ("ENERGY_ROUNDING", cell::energy_rounding(is_single)),
        ("LEAST_DENSITY", positivity::least_density(is_single)),
        ("NEWTON_TOLERANCE", riemann::newton_tolerance(is_single)),
        ("LARGEST_EXPONENT", elementary::largest_exponent(is_single)),
        ("SLEEP_TOLERANCE", sleep::tolerance(is_single)),
    ]);
    let mut counts = named![u32:
        cut::HALF_STEPS,
        layout::GEOMETRY_MARGIN, layout::MEMBER_SHIFT, layout::RESULT_QUADS, layout::VOLUME_QUADS,
        flags::HELD, flags::SEALS_ENERGY, flags::SEALS_MASS, flags::SEALS_SHEAR, flags::SOLID,
        layout::AWAKE, layout::IS_OWN, layout::IS_SOLID, layout::LIST_COUNT, layout::LIST_GROUP,
        layout::MAX_BATCH, layout::NONE, layout::STILL, layout::WALLED_SHIFT,
        layout::FINER_SHIFT, layout::IS_BORROWED, layout::SEAM_SHIFT, grid::BLOCK_SIDE, levels::BUFFER,
        riemann::MAX_ITERATIONS,
        stepping::MAX_STAGES,
        surroundings::RESERVOIR_STEPS,
    ];
    counts.extend([
        ("INFLOW", RuleKind::Inflow as u32),
        ("OUTFLOW", RuleKind::Outflow as u32),
        ("RESERVOIR", RuleKind::Reservoir as u32),
        ("AMBIENT", RuleKind::Ambient as u32),
        ("LOADED_WALL", RuleKind::LoadedWall as u32),
        ("NO_SLIP", RuleKind::NoSlip as u32),
    ]);
    counts.extend(CHOICES.into_iter().zip(0..));
    let reals = reals.iter().map(|(name, value)| format!("const {name} = {value:e};\n"));
    let counts = counts.iter().map(|(name, value)| format!("const {name} = {value}u;\n"));
    reals.chain(counts).collect()
}
