// The buffers of the kernels. src/gpu/layout.rs has the same structs and explains their fields;
// a test compares the two. src/gpu/stepper.rs has the order of the kernels.

struct List {
    count: atomic<u32>,
    first: u32,
    per_group: u32,
}

struct Control {
    ratios: array<Real, MAX_BATCH>,
    ratio: Real,
    remaining: Real,
    cfl: Real,
    speed: f32,
    side_speed: f32,
    is_planned: u32,
    least_speed: f32,
    most_speed: f32,
    current: u32,
    knows_last_step: u32,
    is_running: u32,
    lands: u32,
    steps: u32,
    repeats: u32,
    max_repeats: u32,
    repeated_steps: u32,
    limited_faces: u32,
    slept_cells: array<u32, MAX_BATCH>,
    broken_cell: u32,
    broken_stage: u32,
    attempts: u32,
    lost_work: u32,
    fixed_groups: u32,
    listed_groups: u32,
    groups_done: atomic<u32>,
    new_speed: atomic<u32>,
    new_limited_faces: atomic<u32>,
    new_slept_cells: atomic<u32>,
    invalid_cells: array<atomic<u32>, MAX_STAGES>,
    stamp: u32,
    first_stamp: u32,
    lists: array<List, LIST_COUNT>,
    entries: array<u32>,
}

struct Region {
    unread: vec4<u32>,
    origin: vec2<i32>,
    ghosts: vec2<u32>,
    tile_counts: vec2<u32>,
    width: u32,
    area: u32,
    line_area: u32,
    grid_width: u32,
    holds_lines: u32,
    stage: u32,
    face_list: u32,
    exponent_bits: u32,
    cut_count: u32,
    first_flux: u32,
    first_result: u32,
    level: u32,
    source_area: u32,
    is_within: u32,
}

struct Tile {
    cells: Rect,
    real: Rect,
    outputs: array<Rect, MAX_STAGES>,
    origin: vec2<i32>,
    sleep: array<u32, 2>,
    permit: u32,
    padding: array<u32, 3>,
}

struct Move {
    cells: Rect,
    real: Rect,
    demands: vec2<u32>,
    source: i32,
    goal: i32,
    axis: u32,
    padding: array<u32, 3>,
}

struct Ghost {
    given: array<Real, 8>,
    at: u32,
    origin: u32,
    negated: u32,
    zeroed: u32,
    flags: u32,
    rule: u32,
    axis: u32,
    inward: i32,
    depth: u32,
    farthest: i32,
}

struct CutVolume {
    members: vec2<u32>,
    links: vec2<u32>,
    spread: Real,
    exposure: Real,
    depth: Real,
    padding: Real,
}

struct CutMember {
    offset: Offset,
    weight: Real,
    centroid: Real,
    shared_faces: array<u32, 4>,
    is_whole: u32,
    padding: array<u32, 3>,
}

struct CutLink {
    offset: Offset,
    line: Offset,
    weights: Offset,
    share: Real,
    padding: Real,
    face: u32,
    other: u32,
    spare: array<u32, 2>,
}

struct CutFace {
    left_offset: Offset,
    right_offset: Offset,
    normal: Offset,
    spread: Real,
    padding: Real,
    left: u32,
    right: u32,
    border: u32,
    spare: u32,
}

struct Transfer {
    from_area: u32,
    to_area: u32,
    count: u32,
    is_within: u32,
    pairs: array<vec2<u32>>,
}

@group(0) @binding(0) var<uniform> region: Region;
@group(0) @binding(1) var<storage, read_write> control: Control;
@group(0) @binding(2) var<storage, read_write> tiles: array<Tile>;
// The cells at the start of the step, and before and after a stage. Each has three planes of
// `region.area` quads: the averages, the differences in x, and those in y.
@group(0) @binding(3) var<storage, read> start: array<Quad>;
@group(0) @binding(4) var<storage, read> input: array<Quad>;
@group(0) @binding(5) var<storage, read_write> output: array<Quad>;
// What passes between the kernels of a stage, and between stages: see exchanges.wgsl.
@group(0) @binding(6) var<storage, read_write> exchanges: array<Quad>;
@group(0) @binding(7) var<storage, read_write> flags: array<u32>;
// For each place along a widening axis, the three numbers of the shape and the spread of the lower
// face. Then the results of the held cells. Between two levels it is the table of `widths_of`.
@group(0) @binding(8) var<storage, read> geometry: array<Quad>;
@group(0) @binding(9) var<storage, read> ghosts: array<Ghost>;
// The lines of the plane blocks at the start of the step.
@group(0) @binding(10) var<storage, read_write> lines: array<Quad>;
@group(0) @binding(11) var<storage, read> transfer: Transfer;
// For each list, the workgroups of its indirect dispatch in x, y and z.
@group(0) @binding(12) var<storage, read_write> dispatches: array<u32>;
@group(0) @binding(13) var<storage, read> volumes: array<CutVolume>;
@group(0) @binding(14) var<storage, read> members: array<CutMember>;
@group(0) @binding(15) var<storage, read> links: array<CutLink>;
@group(0) @binding(16) var<storage, read> cut_faces: array<CutFace>;
@group(0) @binding(17) var<storage, read> moves: array<Move>;

const AVERAGE = 0u;
const DIFFERENCE = 1u;

fn in_plane(plane: u32, cell: u32) -> u32 {
    return plane * region.area + cell;
}

fn cell_index(position: vec2<i32>) -> u32 {
    return u32(position.y) * region.width + u32(position.x);
}

// Whether nothing varies along the faces: in one dimension, and on the lines of plane blocks.
fn is_flat() -> bool {
    return DIMENSIONS == 1u || region.holds_lines != 0u;
}

// How many times wider than those of the finest level the region's cells are.
fn coarseness() -> Real {
    return select(ONE, Real(1u << region.level), IS_PACKED);
}
