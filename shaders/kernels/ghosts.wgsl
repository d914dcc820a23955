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

// `id` is the place in a range of the list, and the plane.
fn fill_ghost(done: u32, range: vec2<u32>, id: vec2<u32>) {
    if control.is_running == 0u || range.x + id.x >= range.y {
        return;
    }
    let ghost = ghosts[range.x + id.x];
    let plane = id.y;
    let given = Quad(ghost.given[0], ghost.given[1], ghost.given[2], ghost.given[3]);
    var value = select(Quad(), given, plane == AVERAGE);
    if IS_FITTED && ghost.rule != 0u {
        let rule = Rule(ghost.rule, given, Quad(ghost.given[4], ghost.given[5], ghost.given[6], ghost.given[7]));
        value = fitted_value(done, plane, ghost, rule);
    } else if ghost.origin != NONE {
        value = read_cell(done, plane, ghost.origin);
    }
    let bits = vec4(1u, 2u, 4u, 8u) << vec4(4u * plane);
    value = select(value, -value, (bits & vec4(ghost.negated)) != vec4(0u));
    value = select(value, Quad(), (bits & vec4(ghost.zeroed)) != vec4(0u));
    write_cell(done, plane, ghost.at, value);
    if HAS_FLAGS && plane == AVERAGE {
        terrain[ghost.at] = Real(ghost.flags);
    }
}

// The twin of `Fit::apply`.
fn fitted_value(done: u32, plane: u32, ghost: Ghost, rule: Rule) -> Quad {
    let axis = u32(abs(ghost.inward) > 1);
    let cells = array(inside(done, ghost, 0), inside(done, ghost, 1), inside(done, ghost, 2), inside(done, ghost, 3));
    let image = inside(done, ghost, i32(ghost.depth) - 1);
    var cell = ghost_cell(rule, cells, image, Real(ghost.depth), select(FINENESS.y, FINENESS.x, axis == 0u));
    if ghost.inward < 0 {
        cell = mirrored_local(cell);
    }
    return oriented(axis, select(select(cell.along, cell.across, plane == DIFFERENCE + axis), cell.state, plane == AVERAGE));
}

// The nth cell from a fitted side, in that side's frame.
fn inside(done: u32, ghost: Ghost, n: i32) -> Local {
    let axis = u32(abs(ghost.inward) > 1);
    let index = u32(i32(ghost.origin) + min(n, ghost.farthest) * ghost.inward);
    let cell = Local(
        oriented(axis, read_cell(done, AVERAGE, index)),
        oriented(axis, read_cell(done, DIFFERENCE + axis, index)),
        oriented(axis, read_cell(done, DIFFERENCE + 1u - axis, index)),
    );
    if ghost.inward < 0 {
        return mirrored_local(cell);
    }
    return cell;
}
