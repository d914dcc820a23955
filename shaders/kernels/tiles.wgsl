// What each stage computes. A region's tiles are its blocks and a ring for its halo. The last stage
// computes the waking blocks, and each earlier one also the cells that the next will read.
// In a packed region each block has a slot with a halo of its own, and computes those cells itself.

fn tile_count() -> u32 {
    return region.tile_counts.x * region.tile_counts.y;
}

fn sleep_of(tile: u32) -> u32 {
    return tiles[tile].sleep[control.current];
}

fn is_waking(tile: u32) -> bool {
    return (tiles[tile].permit & IS_OWN) != 0u && sleep_of(tile) == AWAKE;
}

// Another rank owns and counts it.
fn is_borrowed(tile: u32) -> bool {
    return IS_PACKED && (tiles[tile].permit & IS_BORROWED) != 0u;
}

// The places of the tiles that a step of this one may read.
fn neighbourhood(tile: u32) -> Rect {
    let every = Rect(vec2(0), vec2<i32>(region.tile_counts));
    let place = nth_of(every, tile);
    return intersection(grown(Rect(place, place + 1), vec2(TILE_REACH)), every);
}

fn tile_at(place: vec2<i32>) -> u32 {
    return u32(place.y) * region.tile_counts.x + u32(place.x);
}

// How far beyond a block a stage computes.
fn margin_of(stage: u32) -> i32 {
    return REACH * i32(STAGE_COUNT - 1u - stage);
}

// The cells that one workgroup takes. A tile has several parts where it would not fit its memory.
fn part_of(cells: Rect, part: u32) -> Rect {
    let low = cells.xy + vec2(i32(part % 2u), i32(part / 2u)) * PART_SIZE;
    return intersection(cells, Rect(low, low + PART_SIZE));
}

@compute @workgroup_size(LIST_GROUP)
fn list_tiles(@builtin(global_invocation_id) id: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    let tile = id.x;
    let stage = id.y;
    if control.is_running != 0u && tile < tile_count() {
        let cells = needed_cells(tile, stage);
        tiles[tile].outputs[stage] = cells;
        for (var part = 0u; part < PARTS; part++) {
            if area_of(part_of(cells, part)) > 0u {
                append(list_of(TILE_LIST, stage), tile * PARTS + part);
            }
        }
    }
    count_group(thread);
}

// The smallest rectangle that holds them. Nothing reads the rest of it, which may be nonsense.
fn needed_cells(tile: u32, stage: u32) -> Rect {
    let cells = select(tiles[tile].cells, tiles[tile].real, IS_PACKED);
    let near = neighbourhood(tile);
    var hull = Rect(cells.zw, cells.xy);
    for (var n = 0u; n < area_of(near); n++) {
        let other = tile_at(nth_of(near, n));
        let needed = intersection(cells, grown(tiles[other].cells, vec2(margin_of(stage))));
        if is_waking(other) && area_of(needed) > 0u {
            hull = Rect(min(hull.xy, needed.xy), max(hull.zw, needed.zw));
        }
    }
    return hull;
}
