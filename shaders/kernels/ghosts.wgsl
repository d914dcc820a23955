// Filling the ghost cells that src/grid/ghosts.rs has traced.

@compute @workgroup_size(LIST_GROUP)
fn fill_ghosts(@builtin(global_invocation_id) id: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    let n = region.ghosts.x + id.x;
    if control.is_running != 0u && n < region.ghosts.y {
        fill_ghost(ghosts[n]);
    }
    count_group(thread);
}

fn rule_of(ghost: Ghost) -> Rule {
    let given = ghost.given;
    return Rule(ghost.rule, Quad(given[0], given[1], given[2], given[3]), Quad(given[4], given[5], given[6], given[7]));
}

fn fill_ghost(ghost: Ghost) {
    var cell = Local(rule_of(ghost).first, Quad(), Quad());
    if IS_FITTED && ghost.rule != 0u {
        cell = fitted_cell(ghost, rule_of(ghost));
    } else if ghost.origin != NONE {
        cell = output_cell(ghost.origin);
    }
    set_ghost(ghost, AVERAGE, cell.state);
    set_ghost(ghost, DIFFERENCE, cell.across);
    set_ghost(ghost, DIFFERENCE + 1u, cell.along);
    if HAS_FLAGS {
        flags[ghost.at] = ghost.flags;
    }
}

fn output_cell(cell: u32) -> Local {
    return Local(output[in_plane(AVERAGE, cell)], output[in_plane(DIFFERENCE, cell)], output[in_plane(DIFFERENCE + 1u, cell)]);
}

fn set_ghost(ghost: Ghost, plane: u32, value: Quad) {
    let bits = vec4(1u, 2u, 4u, 8u) << vec4(4u * plane);
    let signed_value = select(value, -value, (bits & vec4(ghost.negated)) != vec4(0u));
    output[in_plane(plane, ghost.at)] = select(signed_value, Quad(), (bits & vec4(ghost.zeroed)) != vec4(0u));
}

// The twin of `Fit::apply`.
fn fitted_cell(ghost: Ghost, rule: Rule) -> Local {
    let cells = array(inside(ghost, 0), inside(ghost, 1), inside(ghost, 2), inside(ghost, 3));
    let image = inside(ghost, i32(ghost.depth) - 1);
    let cell = ghost_cell(rule, cells, image, Real(ghost.depth), select(FINENESS.y, FINENESS.x, ghost.axis == 0u) * coarseness());
    return oriented_cell(ghost.axis, facing_inward(ghost, cell));
}

// The nth cell from a fitted side, in that side's frame.
fn inside(ghost: Ghost, n: i32) -> Local {
    let cell = u32(i32(ghost.origin) + min(n, ghost.farthest) * ghost.inward);
    return facing_inward(ghost, oriented_cell(ghost.axis, output_cell(cell)));
}

fn oriented_cell(axis: u32, cell: Local) -> Local {
    if axis == 0u {
        return cell;
    }
    return Local(swapped(cell.state), swapped(cell.along), swapped(cell.across));
}

fn facing_inward(ghost: Ghost, cell: Local) -> Local {
    if ghost.inward < 0 {
        return mirrored_local(cell);
    }
    return cell;
}
