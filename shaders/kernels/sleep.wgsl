// Which blocks sleep, by the rule of src/grid/sleep.rs. A block's sleep has a bit for each axis
// along which it is plane, and both if it is still.

// A bit for each set of axes along which the block has been found not to be plane.
var<workgroup> sh_departures: atomic<u32>;

// One thread a block settles those that plainly wake or stay still, and lists the others.
@compute @workgroup_size(LIST_GROUP)
fn screen_blocks(@builtin(global_invocation_id) id: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    let tile = id.x;
    if control.is_running != 0u && tile < tile_count() && tiles[tile].permit != 0u {
        if stays_still(tile) {
            fall_asleep(tile, STILL);
        } else {
            tiles[tile].sleep[control.current] = AWAKE;
            let axes = likely_axes(tile);
            if is_sleep(axes) {
                append(list_of(CANDIDATE_LIST, 0u), (tile << 2u) | axes);
            }
        }
    }
    count_group(thread);
}

// In one dimension every block is plane along y.
fn is_sleep(axes: u32) -> bool {
    return axes == STILL || (DIMENSIONS == 2u && axes != AWAKE);
}

fn is_solid_block(tile: u32) -> bool {
    return HAS_BODIES && (tiles[tile].permit & IS_SOLID) != 0u;
}

// If so, both states hold its cells.
fn was_still(tile: u32) -> bool {
    return control.knows_last_step != 0u && tiles[tile].sleep[1u - control.current] == STILL;
}

// The rule would give the same again if the last step changed nothing that it reads.
fn stays_still(tile: u32) -> bool {
    var is_unchanged = was_still(tile);
    let near = neighbourhood(tile);
    for (var n = 0u; n < area_of(near) && is_unchanged && !is_solid_block(tile); n++) {
        is_unchanged = was_still(tile_at(nth_of(near, n)));
    }
    return is_unchanged;
}

// The permitted axes along which the block's first cell is like its last and has no difference.
fn likely_axes(tile: u32) -> u32 {
    if is_solid_block(tile) {
        return STILL;
    }
    let cells = tiles[tile].cells;
    let first = cell_index(cells.xy);
    var axes = 0u;
    for (var axis = 0u; axis < 2u; axis++) {
        let last = cell_index(cells.xy + (cells.zw - 1 - cells.xy) * unit(axis));
        let is_alike = all(start[in_plane(AVERAGE, first)] == start[in_plane(AVERAGE, last)]);
        axes |= u32(is_alike && all(start[in_plane(DIFFERENCE + axis, first)] == Quad())) << axis;
    }
    return axes & tiles[tile].permit;
}

// One workgroup a block applies the whole rule, and prepares the block's step if it sleeps.
@compute @workgroup_size(LIST_GROUP)
fn examine_blocks(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    let entry = entry_of(list_of(CANDIDATE_LIST, 0u), group.x);
    let tile = entry >> 2u;
    let likely = entry & STILL;
    if thread == 0u {
        atomicStore(&sh_departures, 0u);
    }
    workgroupBarrier();
    // Both axes at once, and then each; or the only one.
    for (var axes = likely; axes != 0u && !is_solid_block(tile); axes = (axes - 1u) & likely) {
        if departs(tile, axes, thread) {
            atomicOr(&sh_departures, 1u << axes);
        }
    }
    workgroupBarrier();
    let holds = ~atomicLoad(&sh_departures);
    let found = likely & select(holds >> 1u, STILL, likely == STILL && (holds & (1u << STILL)) != 0u);
    let sleep = select(found, AWAKE, found != STILL && has_seam_across(tile, found));
    if sleep == STILL {
        keep_block(tile, thread);
    } else if is_sleep(sleep) {
        start_line(tile, sleep, thread);
    }
    if thread == 0u && is_sleep(sleep) {
        fall_asleep(tile, sleep);
    }
    count_group(thread);
}

// Whether this thread's share of a block and its halo is not plane along some axes.
fn departs(tile: u32, axes: u32, thread: u32) -> bool {
    let cells = tiles[tile].cells;
    let read = intersection(grown(cells, vec2(HALO)), tiles[tile].real);
    let walled = (tiles[tile].permit >> WALLED_SHIFT) & axes;
    let mirrored_parts = Quad(0.0, Real(walled & 1u), Real(walled >> 1u), 0.0);
    var is_near = true;
    for (var n = thread; n < area_of(read) && is_near; n += LIST_GROUP) {
        let position = nth_of(read, n);
        let cell = cell_index(position);
        let expected = plane_cell(cells, axes, position);
        let slack = sleep_slack(expected.state);
        let gap = largest_part(Local(
            start[in_plane(AVERAGE, cell)] - expected.state,
            start[in_plane(DIFFERENCE, cell)] - expected.across,
            start[in_plane(DIFFERENCE + 1u, cell)] - expected.along,
        ));
        is_near = all(gap <= select(slack, Quad(), contains(cells, position))) && all(largest_part(expected) * mirrored_parts <= slack);
    }
    return !is_near;
}

fn sleep_slack(state: Quad) -> Quad {
    let momentum = sqrt(state.x * state.w);
    return Quad(state.x, momentum, momentum, state.w) * SLEEP_TOLERANCE;
}

fn largest_part(cell: Local) -> Quad {
    return max(abs(cell.state), max(abs(cell.across), abs(cell.along)));
}

// The spare state needs a still block's cells only once.
fn keep_block(tile: u32, thread: u32) {
    let cells = tiles[tile].cells;
    let count = area_of(cells);
    for (var n = thread; n < 3u * count && !was_still(tile); n += LIST_GROUP) {
        let index = in_plane(n / count, cell_index(nth_of(cells, n % count)));
        output[index] = start[index];
    }
}

fn fall_asleep(tile: u32, sleep: u32) {
    let cells = tiles[tile].cells;
    tiles[tile].sleep[control.current] = sleep;
    let stepped = select(component(cells.zw - cells.xy, line_axis(sleep)), 0, sleep == STILL);
    atomicAdd(&control.new_slept_cells, select(area_of(cells) - u32(stepped), 0u, is_borrowed(tile)));
    if sleep == STILL && !is_solid_block(tile) {
        atomicMax(&control.new_speed, speed_bits(primitive(start[in_plane(AVERAGE, cell_index(cells.xy))])));
    }
}
