//! The structs that host and shaders share. `shaders/kernels/bindings.wgsl` has their twins.

use bytemuck::{Pod, Zeroable};

use crate::grid::Rect;
use crate::grid::sleep::Permit;
use crate::numerics::boundary::Rule;
use crate::numerics::method::MAX_HALO;
use crate::numerics::stepping::MAX_STAGES;

/// The most steps between two read-backs.
pub const MAX_BATCH: usize = 256;
/// The threads in a workgroup of the kernels that run over a list.
pub const LIST_GROUP: u32 = 64;
/// One of each kind for each stage.
pub const LIST_COUNT: usize = 8 * MAX_STAGES;
/// No cell.
pub const NONE: u32 = u32::MAX;

pub const EXPONENT_BITS: u32 = f32::INFINITY.to_bits();

/// A block's sleep has a bit for each axis along which it is plane.
pub const AWAKE: u32 = 0;
pub const STILL: u32 = 3;

/// A tile's permit has the bits of the axes along which it may be plane, then those of the walled
/// axes, and then these two.
pub const WALLED_SHIFT: u32 = 2;
pub const IS_SOLID: u32 = 16;
pub const IS_OWN: u32 = 32;
/// On adaptive levels it also says whether another rank counts it, and has a bit for each side that
/// is a seam, and for each beyond which the blocks are finer.
pub const IS_BORROWED: u32 = 64;
pub const SEAM_SHIFT: u32 = 8;
pub const FINER_SHIFT: u32 = 12;

/// The table of a widening axis runs this far past each end, which is further than any halo.
pub const GEOMETRY_MARGIN: i64 = MAX_HALO as i64 + 1;
/// Above its flags, a held cell has the number of its member.
pub const MEMBER_SHIFT: u32 = 8;
/// What a volume stores between the kernels of the cut cells, and a member after them.
pub const VOLUME_QUADS: usize = 7;
pub const RESULT_QUADS: usize = 7;

/// Low x, low y, high x and high y, counted from the first stored cell of a region.
pub type Corners = [i32; 4];

pub fn corners(Rect { low, high }: Rect) -> Corners {
    [low[0], low[1], high[0], high[1]].map(|n| n as i32)
}

pub fn permit_bits(Permit { plane, walled, is_solid }: Permit) -> u32 {
    let bits = |[x, y]: [bool; 2]| u32::from(x) | u32::from(y) << 1;
    IS_OWN | bits(plane) | bits(walled) << WALLED_SHIFT | (u32::from(is_solid) * IS_SOLID)
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct List {
    pub count: u32,
    /// Where it starts among the entries.
    pub first: u32,
    /// How many entries a workgroup takes.
    pub per_group: u32,
}

/// The device's own time loop. Times are ratios k/dx. The entries of the lists follow it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub struct Control<T> {
    /// The steps of this batch.
    pub ratios: [T; MAX_BATCH],
    /// The step being attempted.
    pub ratio: T,
    pub remaining: T,
    pub cfl: T,
    pub speed: f32,
    pub side_speed: f32,
    /// Whether the host gives `ratios`. The batch then ends when a step fails, or leaves `speed`
    /// outside the next two.
    pub is_planned: u32,
    pub least_speed: f32,
    pub most_speed: f32,
    /// Which of a region's two states is the current one.
    pub current: u32,
    /// Whether the other state, and the sleep recorded for it, are those of the last step.
    pub knows_last_step: u32,
    /// 0 makes the kernels of an attempt do nothing.
    pub is_running: u32,
    /// Whether the last attempt ends at the target time.
    pub lands: u32,
    pub steps: u32,
    /// How often the present step has failed.
    pub repeats: u32,
    pub max_repeats: u32,
    pub repeated_steps: u32,
    pub limited_faces: u32,
    /// By step, since their sum may not fit.
    pub slept_cells: [u32; MAX_BATCH],
    /// Set when a step has failed and the device may not repeat it.
    pub broken_cell: u32,
    pub broken_stage: u32,
    /// Attempts seen, running or not. With `lost_work` this shows whether all the work was done.
    pub attempts: u32,
    pub lost_work: u32,
    /// The workgroups of an attempt: those that the host knows, and those that the lists call for.
    pub fixed_groups: u32,
    pub listed_groups: u32,
    // These five are gathered by the kernels of one attempt.
    pub groups_done: u32,
    pub new_speed: u32,
    pub new_limited_faces: u32,
    pub new_slept_cells: u32,
    /// The first invalid cell of each stage.
    pub invalid_cells: [u32; MAX_STAGES],
    /// A new number for each region in each attempt, and where the faces' stamps start among the
    /// entries. `shaders/kernels/exchanges.wgsl` says what they are for.
    pub stamp: u32,
    pub first_stamp: u32,
    pub lists: [List; LIST_COUNT],
}

/// A region, and what one dispatch does in it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Region {
    /// Mesa 22's software device compiles a kernel again at every dispatch, and leaks it, if that
    /// loads a vector from the very start of its uniforms.
    pub unread: [u32; 4],
    /// The grid's index of the first stored cell.
    pub origin: [i32; 2],
    /// The range of the ghost cells to fill.
    pub ghosts: [u32; 2],
    pub tile_counts: [u32; 2],
    pub width: u32,
    /// The cells in a plane of the bound buffers, and in one of the lines.
    pub area: u32,
    pub line_area: u32,
    pub grid_width: u32,
    /// Whether the bound buffers hold the lines.
    pub holds_lines: u32,
    pub stage: u32,
    /// The list of the faces to solve.
    pub face_list: u32,
    /// Always [`EXPONENT_BITS`]; `is_finite` in `shaders/real.wgsl` says why it is not a constant.
    pub exponent_bits: u32,
    /// For the kernels of the cut cells: the volumes or faces to take, and where the fluxes start.
    pub cut_count: u32,
    pub first_flux: u32,
    /// Where the results of the held cells start in the geometry.
    pub first_result: u32,
    /// Its adaptive level. `grid_width` is that of the finest.
    pub level: u32,
    /// For moves: the cells in a plane of the input, and whether they are read from the output instead.
    pub source_area: u32,
    pub is_within: u32,
}

/// A block, or a piece of a region's halo.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Tile {
    pub cells: Corners,
    /// The stored cells around it that are not ghosts.
    pub real: Corners,
    /// By stage, the cells that the present attempt computes.
    pub outputs: [Corners; MAX_STAGES],
    /// In a packed region, what takes its cells to their places in the grid.
    pub origin: [i32; 2],
    /// In the last attempt from each of the two states.
    pub sleep: [u32; 2],
    pub permit: u32,
    pub padding: [u32; 3],
}

/// A workgroup's task between two slots of packed regions. Its cells are named as in the grid.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Move {
    pub cells: Corners,
    /// The cells of the source that are not ghosts.
    pub real: Corners,
    /// For a look: the range of the block's demands.
    pub demands: [u32; 2],
    /// Where the grid's cell (0, 0) would be in a plane, by each slot. A look's goal is its number.
    pub source: i32,
    pub goal: i32,
    /// That of the faces whose fluxes pass.
    pub axis: u32,
    pub padding: [u32; 3],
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
    /// A [`RuleKind`]; 0 for none. The rest is for a rule.
    pub rule: u32,
    pub axis: u32,
    /// The offset from `origin` to the next cell inward.
    pub inward: i32,
    pub depth: u32,
    /// The steps inward to the last cell that the rule may read.
    pub farthest: i32,
}

/// These four are the parts of a [mesh](crate::grid::cut::Mesh).
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub struct CutVolume<T> {
    pub members: [u32; 2],
    pub links: [u32; 2],
    pub spread: T,
    pub exposure: T,
    pub depth: T,
    pub padding: T,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub struct CutMember<T> {
    pub offset: [T; 2],
    pub weight: T,
    pub centroid: T,
    pub shared_faces: [u32; 4],
    pub is_whole: u32,
    pub padding: [u32; 3],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub struct CutLink<T> {
    pub offset: [T; 2],
    pub line: [T; 2],
    pub weights: [T; 2],
    pub share: T,
    pub padding: T,
    pub face: u32,
    pub other: u32,
    pub spare: [u32; 2],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub struct CutFace<T> {
    pub left_offset: [T; 2],
    pub right_offset: [T; 2],
    pub normal: [T; 2],
    pub spread: T,
    pub padding: T,
    pub left: u32,
    pub right: u32,
    pub border: u32,
    pub spare: u32,
}

/// A copy of some cells. The pairs of their old and new places follow it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Transfer {
    /// The cells in a plane of each buffer.
    pub from_area: u32,
    pub to_area: u32,
    pub count: u32,
    /// Whether the two buffers are one.
    pub is_within: u32,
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
