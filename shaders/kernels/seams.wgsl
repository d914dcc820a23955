// The correction of the fluxes where two levels meet. Its twins are src/cpu/seams.rs and
// levels/reflux.rs. A step writes no halo, so the fluxes wait in that of its output: a block's own
// in the averages of the cells just outside, and those of the finer blocks in their differences.

// `side` is twice the axis, plus the end.
fn has_side(tile: u32, shift: u32, side: u32) -> bool {
    return IS_PACKED && ((tiles[tile].permit >> (shift + side)) & 1u) != 0u;
}

// Whether a block that is plane along some axes needs fluxes along them, which its line has not.
fn has_seam_across(tile: u32, axes: u32) -> bool {
    let axis = axes >> 1u;
    return has_side(tile, SEAM_SHIFT, 2u * axis) || has_side(tile, SEAM_SHIFT, 2u * axis + 1u);
}

fn outward_of(side: u32) -> vec2<i32> {
    return unit(side / 2u) * (2 * i32(side % 2u) - 1);
}

// The cell at a place along one side of a block.
fn border_cell(block: Rect, side: u32, place: i32) -> vec2<i32> {
    let axis = side / 2u;
    return block.xy + (block.zw - 1 - block.xy) * unit(axis) * i32(side % 2u) + unit(1u - axis) * place;
}

// One workgroup a block, after the lines and again after the other blocks.
@compute @workgroup_size(LIST_GROUP)
fn record_fluxes(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    let tile = group.x;
    let block = tiles[tile].cells;
    let side = thread / BLOCK_SIDE;
    let axis = side / 2u;
    let position = border_cell(block, side, i32(thread % BLOCK_SIDE));
    let sleep = sleep_of(tile);
    let is_plane = sleep != AWAKE && sleep != STILL;
    if has_side(tile, SEAM_SHIFT, side) && contains(block, position) && is_plane == (region.holds_lines != 0u) {
        let above = position + unit(axis) * i32(side % 2u);
        let cell = select(cell_index(above), line_cell(tile, axis, component(above - block.xy, axis)), is_plane);
        var found = exchanges[face_part(Face(axis, cell, false), APPLIED_FLUX)];
        if sleep == STILL {
            let state = oriented(axis, start[cell_index(position)]);
            found = flux(state, primitive(state));
        }
        output[cell_index(position + outward_of(side))] = found;
    }
    count_group(thread);
}

// From a fine block to the coarse one beside it. The move's cells are the fine ones.
@compute @workgroup_size(LIST_GROUP)
fn pass_fluxes(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    let task = moves[group.x];
    if thread < area_of(task.cells) {
        let fine = nth_of(task.cells, thread);
        let end = u32(component(fine, 1u - task.axis) & 1);
        output[in_plane(DIFFERENCE + end, in_slot(task.goal, coarse_cell(fine)))] = input[in_slot(task.source, fine)];
    }
    count_group(thread);
}

// What a cell gains by the change of flux through its face on a side.
fn seam_gain(tile: u32, side: u32, position: vec2<i32>) -> Quad {
    let axis = side / 2u;
    let outside = cell_index(position + outward_of(side));
    let own = output[in_plane(AVERAGE, outside)];
    var areas = vec2<Real>(0.5);
    if WIDENS {
        let cell = position + tiles[tile].origin;
        let widths = widths_of(cell, 0u);
        let along = vec2(select(widths.x, widths.y, side % 2u == 1u));
        areas *= select(vec2(widths_of(cell, 1u).w, widths_of(cell, 2u).w), along, axis == WIDENING_AXIS);
    }
    let low = output[in_plane(DIFFERENCE, outside)] - own;
    let high = output[in_plane(DIFFERENCE + DIMENSIONS - 1u, outside)] - own;
    return oriented(axis, (low * areas.x + high * areas.y) * (sweep_of(axis).ratio * Real(1 - 2 * i32(side % 2u))));
}

// Whether the block's first and last cells in line with one were alike at the start of the step.
fn was_alike(block: Rect, axis: u32, position: vec2<i32>) -> bool {
    let first = cell_index(select(position, block.xy, unit(axis) == vec2(1)));
    let last = cell_index(select(position, block.zw - 1, unit(axis) == vec2(1)));
    return all(start[in_plane(AVERAGE, first)] == start[in_plane(AVERAGE, last)]) && all(start[in_plane(DIFFERENCE + axis, first)] == Quad());
}

// Drops or evens out a gain where only rounding keeps it from letting the block sleep.
fn quiet_gain(tile: u32, side: u32, position: vec2<i32>) -> Quad {
    let block = tiles[tile].cells;
    let axis = side / 2u;
    let gain = seam_gain(tile, side, position);
    let slack = sleep_slack(start[cell_index(position)]);
    let may_sleep = (tiles[tile].permit & STILL) != 0u;
    if may_sleep && was_alike(block, axis, position) && all(abs(gain) <= slack) {
        return Quad();
    }
    let last = component(block.zw - 1 - block.xy, 1u - axis);
    let even = mean(seam_gain(tile, side, border_cell(block, side, 0)), seam_gain(tile, side, border_cell(block, side, last)));
    return select(gain, even, may_sleep && was_alike(block, 1u - axis, position) && all(abs(gain - even) <= slack));
}

// One workgroup a block.
@compute @workgroup_size(LIST_GROUP)
fn correct_seams(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    let tile = group.x;
    let block = tiles[tile].cells;
    let count = select(0u, area_of(block), (tiles[tile].permit >> FINER_SHIFT) != 0u);
    for (var n = thread; n < count; n += LIST_GROUP) {
        let position = nth_of(block, n);
        var gain = Quad();
        for (var side = 0u; side < 2u * DIMENSIONS; side++) {
            if has_side(tile, FINER_SHIFT, side) && !contains(block, position + outward_of(side)) {
                gain += quiet_gain(tile, side, position);
            }
        }
        if any(gain != Quad()) {
            let cell = cell_index(position);
            let found = output[in_plane(AVERAGE, cell)] + gain;
            let average = round_energy_up(flush_momenta(found, found.x));
            output[in_plane(AVERAGE, cell)] = average;
            if !is_physical(primitive(average)) {
                report_invalid(cell, STAGE_COUNT - 1u);
            }
        }
    }
    count_group(thread);
}
