// The lines of plane blocks. Each tile has a row of LINE_LENGTH cells for either axis, in buffers of
// their own. All their faces and cells are listed, so the dense kernels step them.

// The axis that the line runs along, for a block that is plane along the other.
fn line_axis(sleep: u32) -> u32 {
    return sleep & 1u;
}

// `offset` counts from the block's first cell.
fn line_cell(tile: u32, axis: u32, offset: i32) -> u32 {
    return (2u * tile + axis) * LINE_LENGTH + u32(HALO + offset);
}

// The tile and the axis of a cell of a line.
fn line_of(cell: u32) -> vec2<u32> {
    let row = cell / LINE_LENGTH;
    return vec2(row / 2u, row % 2u);
}

// Where a cell is in its region.
fn position_of(cell: u32) -> vec2<i32> {
    if region.holds_lines == 0u {
        return vec2(i32(cell % region.width), i32(cell / region.width));
    }
    let line = line_of(cell);
    return tiles[line.x].cells.xy + unit(line.y) * (i32(cell % LINE_LENGTH) - HALO);
}

// Where it is in the grid of its level.
fn place_in_grid(cell: u32) -> vec2<i32> {
    if !IS_PACKED {
        return position_of(cell) + region.origin;
    }
    let tile = select(line_of(cell).x, cell / u32(SLOT_SIZE.x * SLOT_SIZE.y), region.holds_lines == 0u);
    return position_of(cell) + tiles[tile].origin;
}

// How many faces of the grid a face stands for.
fn faces_for(cell: u32) -> u32 {
    if region.holds_lines == 0u {
        return 1u;
    }
    let line = line_of(cell);
    let cells = tiles[line.x].cells;
    return u32(component(cells.zw - cells.xy, 1u - line.y));
}

// The average and the two differences at a position, if a block is plane along some axes.
fn plane_cell(block: Rect, axes: u32, position: vec2<i32>) -> Local {
    let is_plane = (vec2(axes) & vec2(1u, 2u)) != vec2(0u);
    let first = cell_index(select(position, block.xy, is_plane));
    let last = cell_index(select(position, block.zw - 1, is_plane));
    let plane = DIFFERENCE + line_axis(axes);
    let difference = mean(start[in_plane(plane, first)], start[in_plane(plane, last)]);
    let average = mean(start[in_plane(AVERAGE, first)], start[in_plane(AVERAGE, last)]);
    return Local(average, select(difference, Quad(), is_plane.x), select(difference, Quad(), is_plane.y));
}

// Each thread takes one cell of the line, and the face below it.
fn start_line(tile: u32, sleep: u32, thread: u32) {
    let axis = line_axis(sleep);
    let block = tiles[tile].cells;
    let offset = i32(thread) - HALO;
    let position = block.xy + unit(axis) * offset;
    let cell = line_cell(tile, axis, offset);
    if contains(intersection(grown(block, vec2(HALO)), tiles[tile].real), position) {
        let value = plane_cell(block, sleep, position);
        lines[cell] = value.state;
        lines[region.line_area + cell] = value.across;
        lines[2u * region.line_area + cell] = value.along;
    }
    for (var stage = 0u; stage < STAGE_COUNT; stage++) {
        let outputs = intersection(grown(block, vec2(margin_of(stage))), tiles[tile].real);
        if contains(outputs, position) {
            append(list_of(LINE_CELL_LIST, stage), packed_item(Item(cell, 1u << axis, contains(block, position))));
        }
        if contains(outputs + Rect(vec2(0), unit(axis)), position) {
            append(list_of(LINE_FACE_LIST, stage), packed_item(Item(cell, axis, counts_face(tile, axis, position))));
        }
    }
    if thread == 0u {
        append(list_of(PLANE_LIST, 0u), tile);
    }
}

// A block counts the faces below its cells, and those on the domain's high sides.
fn counts_face(tile: u32, axis: u32, position: vec2<i32>) -> bool {
    let block = tiles[tile].cells;
    let is_last = component(block.zw, axis) == component(tiles[tile].real.zw, axis);
    return !is_borrowed(tile) && contains(block + Rect(vec2(0), unit(axis) * i32(is_last)), position);
}

// One workgroup a block copies the stepped line into all its cells.
@compute @workgroup_size(LIST_GROUP)
fn finish_lines(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    let tile = entry_of(list_of(PLANE_LIST, 0u), group.x);
    let axis = line_axis(sleep_of(tile));
    let block = tiles[tile].cells;
    let count = area_of(block);
    for (var n = thread; n < 3u * count; n += LIST_GROUP) {
        let plane = n / count;
        let position = nth_of(block, n % count);
        let cell = line_cell(tile, axis, component(position - block.xy, axis));
        output[in_plane(plane, cell_index(position))] = input[plane * region.line_area + cell];
    }
    count_group(thread);
}
