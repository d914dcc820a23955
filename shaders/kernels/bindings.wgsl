// The buffers of the kernels. src/gpu/layout.rs has the same structs and explains their fields;
// a test compares the two.

struct Control {
    ratios: array<Real, MAX_BATCH>,
    ratio: Real,
    remaining: Real,
    cfl: Real,
    speed: f32,
    inflow_speed: f32,
    current: u32,
    is_running: u32,
    lands: u32,
    steps: u32,
    max_steps: u32,
    repeats: u32,
    max_repeats: u32,
    repeated_steps: u32,
    limited_faces: u32,
    attempts: u32,
    broken_cell: u32,
    lost_work: u32,
    tiles_expected: u32,
    tiles_done: atomic<u32>,
    new_speed: atomic<u32>,
    new_limited_faces: atomic<u32>,
    invalid_cells: array<atomic<u32>, MAX_STAGES>,
}

// Rectangles are (low x, low y, high x, high y) in the band's own coordinates.
struct Band {
    outputs: array<vec4<i32>, MAX_STAGES>,
    ghost_bounds: array<vec4<u32>, MAX_STAGES>,
    own_faces: array<vec4<i32>, 2>,
    origin: vec2<i32>,
    neighbour_areas: vec2<u32>,
    width: u32,
    area: u32,
    exponent_bits: u32,
    padding: u32,
}

struct Ghost {
    given: array<Real, 8>,
    at: u32,
    origin: u32,
    negated: u32,
    zeroed: u32,
    flags: u32,
    rule: u32,
    inward: i32,
    depth: u32,
    farthest: i32,
    padding: u32,
}

// A band's cells are planes of `band.area` quads: the averages, the differences in x, and those
// in y. `state` has two such sets, of which `control.current` is the one at the start of the step.
const AVERAGE = 0u;
const DIFFERENCE = 1u;

@group(0) @binding(0) var<uniform> band: Band;
@group(0) @binding(1) var<storage, read_write> control: Control;
@group(0) @binding(2) var<storage, read_write> state: array<Quad>;
@group(0) @binding(3) var<storage, read_write> half_step: array<Quad>;
// For each axis three planes: the first stage's flux, and the carried flux and value. Then one
// for the cells' carried sources, if there are any.
@group(0) @binding(4) var<storage, read_write> carry: array<Quad>;
@group(0) @binding(5) var<storage, read> ghosts: array<Ghost>;
// The `state` of the neighbouring bands.
@group(0) @binding(6) var<storage, read> band_below: array<Quad>;
@group(0) @binding(7) var<storage, read> band_above: array<Quad>;
// A plane of flags, then four of a duct's numbers; each only if it is used.
@group(0) @binding(8) var<storage, read_write> terrain: array<Real>;

// The cells after `done` stages. The stages take turns with `half_step` and the spare state, so that
// the last one writes the latter.
fn is_in_state(done: u32) -> bool {
    return done == 0u || (STAGE_COUNT - done) % 2u == 0u;
}

fn state_index(done: u32, plane: u32, cell: u32) -> u32 {
    return (3u * (control.current ^ u32(done > 0u)) + plane) * band.area + cell;
}

fn read_cell(done: u32, plane: u32, cell: u32) -> Quad {
    if is_in_state(done) {
        return state[state_index(done, plane, cell)];
    }
    return half_step[plane * band.area + cell];
}

fn write_cell(done: u32, plane: u32, cell: u32, value: Quad) {
    if is_in_state(done) {
        state[state_index(done, plane, cell)] = value;
    } else {
        half_step[plane * band.area + cell] = value;
    }
}
