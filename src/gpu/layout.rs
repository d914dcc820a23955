//! The structs that host and shaders share. `shaders/kernels/bindings.wgsl` has their twins.

use bytemuck::{Pod, Zeroable};

use crate::numerics::boundary::Rule;
use crate::numerics::stepping::MAX_STAGES;

/// The most steps between two read-backs.
pub const MAX_BATCH: usize = 256;
/// The threads in a workgroup of the kernels that run over a list.
pub const LINE_GROUP: u32 = 64;
/// No cell.
pub const NONE: u32 = u32::MAX;

pub const EXPONENT_BITS: u32 = f32::INFINITY.to_bits();

/// The device's own time loop. Times are ratios k/dx.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub struct Control<T> {
    /// The steps taken in this batch, for the host's clock.
    pub ratios: [T; MAX_BATCH],
    /// The step being attempted.
    pub ratio: T,
    pub remaining: T,
    pub cfl: T,
    pub speed: f32,
    pub inflow_speed: f32,
    /// Which of a band's two states is the current one.
    pub current: u32,
    /// 0 makes the kernels of an attempt do nothing.
    pub is_running: u32,
    /// Whether the last attempt ends at the target time.
    pub lands: u32,
    pub steps: u32,
    pub max_steps: u32,
    /// How often the present step has failed.
    pub repeats: u32,
    pub max_repeats: u32,
    pub repeated_steps: u32,
    pub limited_faces: u32,
    /// Attempts seen, running or not. With `lost_work` this shows whether all the work was done.
    pub attempts: u32,
    /// Set when a step has failed for good.
    pub broken_cell: u32,
    pub lost_work: u32,
    pub tiles_expected: u32,
    // The rest is gathered by the stages of one attempt.
    pub tiles_done: u32,
    pub new_speed: u32,
    pub new_limited_faces: u32,
    /// The first invalid cell of each stage.
    pub invalid_cells: [u32; MAX_STAGES],
}

/// Rectangles are (low x, low y, high x, high y), counted from the corner of the band's halo.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Band {
    /// By stage.
    pub outputs: [[i32; 4]; MAX_STAGES],
    /// By stage: where its ghosts start in the list, where its corners start, and where they end.
    pub ghost_bounds: [[u32; 4]; MAX_STAGES],
    /// By axis.
    pub own_faces: [[i32; 4]; 2],
    /// The grid's index of that corner.
    pub origin: [i32; 2],
    /// The `area` of the band below and above; 0 if there is none.
    pub neighbour_areas: [u32; 2],
    pub width: u32,
    /// The cells in a plane, halo included.
    pub area: u32,
    /// Always [`EXPONENT_BITS`]; `is_finite` in `shaders/real.wgsl` says why it is not a constant.
    pub exponent_bits: u32,
    pub padding: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub struct Ghost<T> {
    /// The numbers of its rule, or its average if `origin` is `NONE`.
    pub given: [T; 8],
    pub at: u32,
    pub origin: u32,
    /// One bit for each of the cell's numbers.
    pub negated: u32,
    pub zeroed: u32,
    pub flags: u32,
    /// A [`RuleKind`]; 0 for none.
    pub rule: u32,
    /// For a rule: the offset from `origin` to the next cell inward, and the ghost's depth.
    pub inward: i32,
    pub depth: u32,
    /// The steps inward to the last cell that the rule may read.
    pub farthest: i32,
    pub padding: u32,
}

#[derive(Clone, Copy)]
pub enum RuleKind {
    Inflow = 1,
    Outflow,
    Extension,
    Reservoir,
    Ambient,
    LoadedWall,
    NoSlip,
}

/// A rule's kind and numbers, as `shaders/boundary/mod.wgsl` reads them.
pub fn encode_rule(rule: Rule) -> (u32, Vec<f64>) {
    let (kind, numbers) = match rule {
        Rule::Inflow([state, slope]) => (RuleKind::Inflow, [state.0, slope.0].concat()),
        Rule::Outflow => (RuleKind::Outflow, vec![]),
        Rule::Reservoir(given) => {
            (RuleKind::Reservoir, vec![given.pressure, given.density, given.along, given.spread])
        }
        Rule::Ambient([average, across]) => (RuleKind::Ambient, [average.0, across.0].concat()),
        Rule::Extension => (RuleKind::Extension, vec![]),
        Rule::LoadedWall { gravity } => (RuleKind::LoadedWall, vec![gravity]),
        Rule::NoSlip(wall) => (RuleKind::NoSlip, vec![wall.speed, wall.temperature, wall.gravity]),
    };
    (kind as u32, numbers)
}
