// The faces of one direction of a tile, one to a thread. Its twin is src/cpu/sweep.rs.
//
// A tile of TILE x TILE cells has TILE + 1 faces across, and needs their reconstruction on two
// more rows at each end along. These pass between threads through workgroup memory.

const ACROSS = TILE + 1u;
const ALONG = TILE + 4u;
const THREADS = ACROSS * ALONG;

var<workgroup> sh_left: array<Quad, THREADS>;
var<workgroup> sh_right: array<Quad, THREADS>;
var<workgroup> sh_slope: array<Quad, THREADS>;
var<workgroup> sh_upwinded: array<Quad, THREADS>;

struct Face {
    axis: u32,
    // The cell above the face, in the tile and in the band, and its index in a plane.
    in_tile: vec2<i32>,
    in_band: vec2<i32>,
    cell: u32,
    slot: u32,
}

fn unit(axis: u32) -> vec2<i32> {
    return vec2(i32(axis == 0u), i32(axis == 1u));
}

fn contains(rect: vec4<i32>, position: vec2<i32>) -> bool {
    return all(position >= rect.xy) && all(position < rect.zw);
}

fn cell_index(position: vec2<i32>) -> u32 {
    return u32(position.y) * band.width + u32(position.x);
}

fn slot_of(axis: u32, in_tile: vec2<i32>) -> u32 {
    let position = vec2<u32>(in_tile + 2 * unit(1u - axis));
    return position.y * select(ALONG, ACROSS, axis == 0u) + position.x;
}

// Neighbouring threads take neighbours in x. The tile's own faces come first, so that they fill
// whole subgroups.
fn face_of(axis: u32, thread: u32, corner: vec2<i32>) -> Face {
    var in_tile = vec2(i32(thread % ACROSS), i32((thread / ACROSS + 2u) % ALONG) - 2);
    if axis == 1u {
        let extra = thread - ACROSS * TILE;
        let outside = vec2(i32((extra % 4u + TILE + 2u) % ALONG) - 2, i32(extra / 4u));
        in_tile = select(outside, vec2(i32(thread % TILE), i32(thread / TILE)), thread < ACROSS * TILE);
    }
    return Face(axis, in_tile, corner + in_tile, cell_index(corner + in_tile), slot_of(axis, in_tile));
}

// From the grid's frame to the face's, or back.
fn oriented(axis: u32, q: Quad) -> Quad {
    return select(swapped(q), q, axis == 0u);
}

fn stride(axis: u32) -> u32 {
    return select(band.width, 1u, axis == 0u);
}

fn read_row(sweep: Sweep, face: Face, plane: u32) -> array<Quad, 4> {
    let step = stride(face.axis);
    return array(
        oriented(face.axis, read_input(sweep.is_second, plane, face.cell - 2u * step)),
        oriented(face.axis, read_input(sweep.is_second, plane, face.cell - step)),
        oriented(face.axis, read_input(sweep.is_second, plane, face.cell)),
        oriented(face.axis, read_input(sweep.is_second, plane, face.cell + step)),
    );
}

// In one dimension a face is its own neighbour, so nothing varies along it.
fn read_column(sweep: Sweep, axis: u32, cell: u32) -> Triple {
    let step = (DIMENSIONS - 1u) * stride(1u - axis);
    return Triple(
        oriented(axis, read_input(sweep.is_second, AVERAGE, cell - step)),
        oriented(axis, read_input(sweep.is_second, AVERAGE, cell)),
        oriented(axis, read_input(sweep.is_second, AVERAGE, cell + step)),
    );
}

// What a thread keeps from the reconstruction of its face.
struct Verdict {
    scale: Quad,
    is_rough: bool,
}

fn reconstruct(sweep: Sweep, face: Face) -> Verdict {
    let line = Line(read_row(sweep, face, AVERAGE), read_row(sweep, face, DIFFERENCE + face.axis));
    let scale = face_scale(cell_scale(primitive(line.average[1])), cell_scale(primitive(line.average[2])));
    let basis = basis_between(line.average[1], line.average[2]);
    var trace = linear_trace(line);
    var verdict = Roughness(true, true);
    if !AS_PUBLISHED {
        verdict = judge_across(line, trace, scale);
    }
    trace.slope = smooth_slope(sweep, trace, verdict.unresolved);
    // Both sides at once, so that neighbouring threads do not diverge three ways.
    if verdict.unresolved {
        trace = weighted_trace(basis, line);
    }
    if verdict.rough && !AS_PUBLISHED {
        trace = guard_trace(line, trace);
    }
    // A face that is not rough has a single value.
    let upwinded = upwind_state(basis, trace.left, trace.right);
    sh_left[face.slot] = select(upwinded, trace.left, verdict.rough);
    sh_right[face.slot] = select(upwinded, trace.right, verdict.rough);
    sh_slope[face.slot] = trace.slope;
    sh_upwinded[face.slot] = upwinded;
    return Verdict(scale, verdict.rough);
}

fn solve_face(sweep: Sweep, face: Face, verdict: Verdict) -> Exchange {
    let s = face.slot;
    let d = (DIMENSIONS - 1u) * select(1u, ACROSS, face.axis == 0u);
    let upwinded = Five(sh_upwinded[s - 2u * d], sh_upwinded[s - d], sh_upwinded[s], sh_upwinded[s + d], sh_upwinded[s + 2u * d]);
    let slopes = Triple(sh_slope[s - d], sh_slope[s], sh_slope[s + d]);
    if !verdict.is_rough && !is_rough_along(upwinded, verdict.scale) {
        let flow = smooth_flow(sweep, upwinded, slopes);
        let exchange = stage_exchange(sweep, face, flow);
        keep_first_flux(sweep, face, exchange);
        return exchange;
    }
    let left = Five(sh_left[s - 2u * d], sh_left[s - d], sh_left[s], sh_left[s + d], sh_left[s + 2u * d]);
    let right = Five(sh_right[s - 2u * d], sh_right[s - d], sh_right[s], sh_right[s + d], sh_right[s + 2u * d]);
    let flow = rough_flow(sweep, rough_profile(left, slopes, verdict.scale), rough_profile(right, slopes, verdict.scale));
    if AS_PUBLISHED {
        return stage_exchange(sweep, face, flow);
    }
    return guarded_exchange(sweep, face, flow);
}

fn guarded_exchange(sweep: Sweep, face: Face, undamped: Flow) -> Exchange {
    let below = face.cell - stride(face.axis);
    let columns = Columns(read_column(sweep, face.axis, below), read_column(sweep, face.axis, face.cell));
    var flow = undamped;
    flow.flux = damp_carbuncle(columns, sh_left[face.slot], sh_right[face.slot], flow.flux);
    var exchange = stage_exchange(sweep, face, flow);
    if sweep.is_second {
        exchange.flux += shock_correction(sweep, carry[carry_index(face, 0u)], flow);
    }
    let left = oriented(face.axis, state[start_index(AVERAGE, below)]);
    let right = oriented(face.axis, state[start_index(AVERAGE, face.cell)]);
    let is_limited = limit_exchange(sweep, left, right, transverse_share(columns), &exchange);
    if is_limited && is_first_to_solve(sweep, face) && contains(band.own_faces[face.axis], face.in_band) {
        atomicAdd(&control.new_limited_faces, 1u);
    }
    keep_first_flux(sweep, face, exchange);
    return exchange;
}

// A face between two tiles is solved by both. The upper tile stores and counts it.
fn is_first_to_solve(sweep: Sweep, face: Face) -> bool {
    let across = unit(face.axis);
    return dot(face.in_tile, across) < i32(TILE) || !contains(band.outputs[u32(sweep.is_second)], face.in_band);
}

fn carry_index(face: Face, part: u32) -> u32 {
    return (3u * face.axis + part) * band.area + face.cell;
}

fn stage_exchange(sweep: Sweep, face: Face, flow: Flow) -> Exchange {
    if sweep.is_second {
        return second_exchange(sweep, Exchange(carry[carry_index(face, 1u)], carry[carry_index(face, 2u)]), flow);
    }
    if is_first_to_solve(sweep, face) {
        let carried = carried_exchange(sweep, flow);
        carry[carry_index(face, 1u)] = carried.flux;
        carry[carry_index(face, 2u)] = carried.value;
    }
    return first_exchange(sweep, flow);
}

fn keep_first_flux(sweep: Sweep, face: Face, exchange: Exchange) {
    if !sweep.is_second && is_first_to_solve(sweep, face) {
        carry[carry_index(face, 0u)] = exchange.flux;
    }
}
