// Patches that pass between the slots of adaptive blocks: within a level, and to the next coarser.
// One workgroup takes a move. It reads `input` and writes `output`.

// Where a cell of the grid is, in the slot whose cell (0, 0) would be at `base`.
fn in_slot(base: i32, cell: vec2<i32>) -> u32 {
    return u32(base + cell.y * SLOT_SIZE.x + cell.x);
}

// The one that holds a fine cell, which may be a periodic image below 0.
fn coarse_cell(fine: vec2<i32>) -> vec2<i32> {
    return vec2(fine.x >> 1u, fine.y >> 1u);
}

fn source_quad(plane: u32, index: u32) -> Quad {
    return input[plane * region.source_area + index];
}

fn source_cell(task: Move, cell: vec2<i32>) -> Local {
    let index = in_slot(task.source, cell);
    return Local(source_quad(AVERAGE, index), source_quad(DIFFERENCE, index), source_quad(DIFFERENCE + 1u, index));
}

fn set_cell(index: u32, cell: Local) {
    output[in_plane(AVERAGE, index)] = cell.state;
    output[in_plane(DIFFERENCE, index)] = cell.across;
    output[in_plane(DIFFERENCE + 1u, index)] = cell.along;
}

// The same cell with its axes exchanged if `axis` is y, so that `across` is its difference that way.
fn seen_along(axis: u32, cell: Local) -> Local {
    return Local(cell.state, select(cell.along, cell.across, axis == 0u), select(cell.across, cell.along, axis == 0u));
}

@compute @workgroup_size(LIST_GROUP)
fn copy_patches(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    let task = moves[group.x];
    for (var n = thread; n < area_of(task.cells); n += LIST_GROUP) {
        let cell = nth_of(task.cells, n);
        if region.is_within != 0u {
            set_cell(in_slot(task.goal, cell), output_cell(in_slot(task.source, cell)));
        } else {
            set_cell(in_slot(task.goal, cell), source_cell(task, cell));
        }
    }
    count_group(thread);
}

// A coarse cell's shape and 1, or with `half` 1 or 2 the shape of that half of it along the widening
// axis and its share of the cell's mean area.
fn widths_of(coarse: vec2<i32>, half_number: u32) -> Quad {
    return geometry[3u * u32(component(coarse, WIDENING_AXIS) + i32(GEOMETRY_MARGIN)) + half_number];
}

fn weighted_cell(widths: Quad, cell: Local) -> Quad {
    return weighted_average(Shape(widths.x, widths.y, widths.z), cell.state, seen_along(WIDENING_AXIS, cell).across);
}

// A widening cell that conserves a given state, with as much of its differences as that allows.
fn holding(widths: Quad, state: Quad, cell: Local) -> Local {
    let seen = seen_along(WIDENING_AXIS, cell);
    let kept = kept_difference(Shape(widths.x, widths.y, widths.z), state, seen.across);
    return seen_along(WIDENING_AXIS, Local(state - kept * widths.z, kept, seen.along));
}

// The twin of `restrict` in src/grid/levels/transfer.rs.
@compute @workgroup_size(LIST_GROUP)
fn restrict_patches(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    let task = moves[group.x];
    let rows = i32(DIMENSIONS) - 1;
    for (var n = thread; n < area_of(task.cells); n += LIST_GROUP) {
        let cell = nth_of(task.cells, n);
        let a = source_cell(task, 2 * cell);
        let b = source_cell(task, 2 * cell + vec2(1, rows));
        let c = source_cell(task, 2 * cell + vec2(1, 0));
        let d = source_cell(task, 2 * cell + vec2(0, rows));
        let average = ((a.state + b.state) + (c.state + d.state)) * 0.25;
        var whole = Local(average, ((a.across + b.across) + (c.across + d.across)) * 0.5, ((a.along + b.along) + (c.along + d.along)) * 0.5);
        if WIDENS {
            let excess = (child_excess(cell, 0u, a, average) + child_excess(cell, 1u, b, average))
                + (child_excess(cell, 1u - WIDENING_AXIS, c, average) + child_excess(cell, WIDENING_AXIS, d, average));
            whole = holding(widths_of(cell, 0u), average + excess, whole);
        }
        set_cell(in_slot(task.goal, cell), whole);
    }
    count_group(thread);
}

fn child_excess(coarse: vec2<i32>, end: u32, child: Local, average: Quad) -> Quad {
    let widths = widths_of(coarse, 1u + end);
    return (weighted_cell(widths, child) - average) * (widths.w * 0.25);
}
