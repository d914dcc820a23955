// The faces of one direction of a tile, one to a thread, and the stencils that they read. Its twin
// is src/cpu/faces.rs.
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

// In one dimension a face is its own neighbour along, so nothing varies that way.
fn cell_at(face: Face, steps: vec2<i32>) -> u32 {
    let width = i32(band.width);
    let strides = select(vec2(width, 1), vec2(1, width * i32(DIMENSIONS - 1u)), face.axis == 0u);
    return u32(i32(face.cell) + dot(steps, strides));
}

fn slot_along(face: Face, seen: Seen) -> u32 {
    return u32(i32(face.slot) + seen.steps.y * i32((DIMENSIONS - 1u) * select(1u, ACROSS, face.axis == 0u)));
}

// After `done` stages, in the face's frame.
fn average_at(done: u32, face: Face, across: i32, along: i32) -> Quad {
    let seen = see_cell(face, across, along);
    return image_of(seen, oriented(face.axis, read_cell(done, AVERAGE, cell_at(face, seen.steps))));
}

// `direction` is 0 across the face and 1 along it.
fn difference_at(done: u32, face: Face, across: i32, direction: u32) -> Quad {
    let seen = see_cell(face, across, 0);
    let stored = read_cell(done, DIFFERENCE + (face.axis ^ direction), cell_at(face, seen.steps));
    return image_of(seen, oriented(face.axis, stored)) * Real(dot(seen.signs.zw, unit(direction)));
}

fn read_row(done: u32, face: Face) -> Row {
    return Row(average_at(done, face, -2, 0), average_at(done, face, -1, 0), average_at(done, face, 0, 0), average_at(done, face, 1, 0));
}

fn read_line(done: u32, face: Face) -> Line {
    let averages = read_row(done, face);
    if RECONSTRUCTION == WENO {
        return lagrange(averages, average_at(done, face, -3, 0), average_at(done, face, 2, 0));
    }
    return Line(averages, Row(
        difference_at(done, face, -2, 0u), difference_at(done, face, -1, 0u), difference_at(done, face, 0, 0u), difference_at(done, face, 1, 0u),
    ));
}

fn read_column(done: u32, face: Face, across: i32) -> Triple {
    return Triple(average_at(done, face, across, -1), average_at(done, face, across, 0), average_at(done, face, across, 1));
}

fn read_columns(done: u32, face: Face) -> Columns {
    return Columns(read_column(done, face, -1), read_column(done, face, 0));
}

fn read_cross(done: u32, face: Face, across: i32) -> Cross {
    let row = Triple(average_at(done, face, across - 1, 0), average_at(done, face, across, 0), average_at(done, face, across + 1, 0));
    return Cross(row, read_column(done, face, across), difference_at(done, face, across, 0u), difference_at(done, face, across, 1u));
}

fn spread_at(face: Face) -> Real {
    if IS_DUCT {
        return terrain[4u * band.area + face.cell];
    }
    return 0.0;
}

// The left value, the right value and the slope of a face along.
fn trace_along(face: Face, along: i32) -> Trace {
    let seen = see_face(face, along);
    let slot = slot_along(face, seen);
    return Trace(image_of(seen, sh_left[slot]), image_of(seen, sh_right[slot]), image_of(seen, sh_slope[slot]));
}

fn upwinded_along(face: Face, along: i32) -> Quad {
    return sh_upwinded[slot_along(face, Seen(vec2(0, along), vec4(1)))];
}
