// Filling the cells around a band: rows from its neighbours, and the ghost cells that
// src/grid/ghosts.rs has traced.

@compute @workgroup_size(LINE_GROUP)
fn copy_halo(@builtin(global_invocation_id) id: vec3<u32>) {
    let count = HALO * band.width;
    if control.is_running == 0u || id.x >= count {
        return;
    }
    let plane = 3u * control.current + id.y;
    let areas = band.neighbour_areas;
    if areas.x > 0u {
        state[plane * band.area + id.x] = band_below[(plane + 1u) * areas.x - 2u * count + id.x];
    }
    if areas.y > 0u {
        state[(plane + 1u) * band.area - count + id.x] = band_above[plane * areas.y + count + id.x];
    }
}

@compute @workgroup_size(LINE_GROUP)
fn first_ghosts(@builtin(global_invocation_id) id: vec3<u32>) {
    if control.is_running != 0u && id.x < band.ghost_counts.x {
        fill_ghost(false, id.x, id.y);
    }
}

@compute @workgroup_size(LINE_GROUP)
fn second_ghosts(@builtin(global_invocation_id) id: vec3<u32>) {
    if control.is_running != 0u && id.x < band.ghost_counts.y {
        fill_ghost(true, band.ghost_counts.x + id.x, id.y);
    }
}

fn fill_ghost(is_second: bool, index: u32, plane: u32) {
    let ghost = ghosts[index];
    var value = Quad();
    if ghost.origin != NONE {
        value = read_input(is_second, plane, ghost.origin);
    } else if plane == AVERAGE {
        value = Quad(ghost.given[0], ghost.given[1], ghost.given[2], ghost.given[3]);
    }
    let bits = vec4(1u, 2u, 4u, 8u) << vec4(4u * plane);
    value = select(value, -value, (bits & vec4(ghost.negated)) != vec4(0u));
    value = select(value, Quad(), (bits & vec4(ghost.zeroed)) != vec4(0u));
    write_input(is_second, plane, ghost.at, value);
}
