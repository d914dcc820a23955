// A face, and the cells that it reads, in its own frame. The twin is src/cpu/faces.rs.

struct Face {
    axis: u32,
    // The cell above it.
    cell: u32,
    // Whether its stencils are reflected at bodies. The smooth kernel keeps clear of them.
    sees_bodies: bool,
}

// Where nothing varies along it, a face is its own neighbour that way.
fn cell_at(face: Face, steps: vec2<i32>) -> u32 {
    let width = i32(region.width);
    let strides = select(select(vec2(width, 1), vec2(1, width), face.axis == 0u), vec2(1, 0), is_flat());
    return u32(i32(face.cell) + dot(steps, strides));
}

fn average_at(face: Face, across: i32, along: i32) -> Quad {
    let seen = see_cell(face, across, along);
    return image_of(seen, oriented(face.axis, input[in_plane(AVERAGE, cell_at(face, seen.steps))]));
}

// `direction` is 0 across the face and 1 along it.
fn difference_at(face: Face, across: i32, direction: u32) -> Quad {
    let seen = see_cell(face, across, 0);
    let stored = input[in_plane(DIFFERENCE + (face.axis ^ direction), cell_at(face, seen.steps))];
    return image_of(seen, oriented(face.axis, stored)) * Real(component(seen.signs.zw, direction));
}

// What a cell conserves, at the start of the step.
fn weighted_start(face: Face, across: i32) -> Quad {
    let seen = see_cell(face, across, 0);
    let cell = cell_at(face, seen.steps);
    let average = image_of(seen, oriented(face.axis, start[in_plane(AVERAGE, cell)]));
    if WIDENS {
        let difference = image_of(seen, oriented(face.axis, start[in_plane(DIFFERENCE + WIDENING_AXIS, cell)]));
        return weighted_average(shape_of(cell), average, difference * Real(component(seen.signs.zw, WIDENING_AXIS ^ face.axis)));
    }
    return average;
}

fn read_row(face: Face) -> Row {
    return Row(average_at(face, -2, 0), average_at(face, -1, 0), average_at(face, 0, 0), average_at(face, 1, 0));
}

// With a `direction` of -1 the line is read backward, which makes its right side the left.
fn read_line(face: Face, direction: i32) -> Line {
    let places = select(vec4(1, 0, -1, -2), vec4(-2, -1, 0, 1), direction > 0);
    let averages = Row(average_at(face, places.x, 0), average_at(face, places.y, 0), average_at(face, places.z, 0), average_at(face, places.w, 0));
    if RECONSTRUCTION == WENO {
        return lagrange(averages, average_at(face, places.x - direction, 0), average_at(face, places.w + direction, 0));
    }
    let turn = Real(direction);
    return Line(averages, Row(
        difference_at(face, places.x, 0u) * turn, difference_at(face, places.y, 0u) * turn,
        difference_at(face, places.z, 0u) * turn, difference_at(face, places.w, 0u) * turn,
    ));
}

fn read_column(face: Face, across: i32) -> Triple {
    return Triple(average_at(face, across, -1), average_at(face, across, 0), average_at(face, across, 1));
}

fn read_columns(face: Face) -> Columns {
    return Columns(read_column(face, -1), read_column(face, 0));
}

fn scale_between(left: Quad, right: Quad) -> Quad {
    return face_scale(cell_scale(primitive(left)), cell_scale(primitive(right)));
}

// A line along the axis has no radial motion, so its rings are as plain cells.
fn geometry_of(cell: u32) -> Quad {
    if !WIDENS || (IS_AXIAL && region.holds_lines != 0u && line_of(cell).y == 0u) {
        return Quad(1.0, 1.0, 0.0, 0.0);
    }
    return geometry[component(place_in_grid(cell), WIDENING_AXIS) + i32(GEOMETRY_MARGIN)];
}

fn shape_of(cell: u32) -> Shape {
    let numbers = geometry_of(cell);
    return Shape(numbers.x, numbers.y, numbers.z);
}

// As the faces normal to an axis see it.
fn shape_along(cell: u32, axis: u32) -> Shape {
    if axis == WIDENING_AXIS {
        return shape_of(cell);
    }
    return Shape(1.0, 1.0, 0.0);
}

fn shape_across(face: Face, across: i32) -> Shape {
    return shape_of(cell_at(face, see_cell(face, across, 0).steps));
}

// A ring's centroid lies 1/12r from its middle.
fn spread_at(face: Face) -> Real {
    let numbers = geometry_of(face.cell);
    return select(numbers.z * 12.0, numbers.w, face.axis == WIDENING_AXIS);
}

// The reconstruction across a face. A rough one has yet to be guarded.
struct Judged {
    line: Line,
    basis: Basis,
    trace: Trace,
    is_rough: bool,
}

fn judged_trace(sweep: Sweep, face: Face) -> Judged {
    let meets_body = has_body_across(face);
    let line = read_line(face, 1);
    let basis = basis_between(line.average[1], line.average[2]);
    var trace = linear_trace(line);
    var verdict = Roughness(true, true);
    if !AS_PUBLISHED && !meets_body {
        verdict = judge_across(line, trace, scale_between(line.average[1], line.average[2]));
    }
    trace.slope = smooth_slope(sweep, trace, verdict.unresolved);
    if verdict.unresolved {
        // One side at a time, each from a fresh reading, takes a quarter fewer registers.
        var direction = 1;
        loop {
            trace.left = trace.right;
            trace.right = weighted_trace(basis, read_line(face, direction)).left;
            if direction < 0 {
                break;
            }
            direction = -1;
        }
    }
    return Judged(line, basis, trace, verdict.rough);
}
