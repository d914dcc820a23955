// Patches that pass to the next finer level, a thread to a fine cell. The twin is `prolong` in
// src/grid/levels/transfer.rs.

// Five cells along an axis, as `seen_along` gives them. Near a side they are shifted inward.
struct Run {
    cells: array<Local, 5>,
}

// glslang rejects the HLSL of a variable that is a bare array.
struct Sliding {
    q: Five,
}

@compute @workgroup_size(LIST_GROUP)
fn prolong_patches(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    let task = moves[group.x];
    for (var n = thread; n < area_of(task.cells); n += LIST_GROUP) {
        let cell = nth_of(task.cells, n);
        var sum = Local();
        // Neither order of the axes alone is symmetric about the diagonal.
        for (var axis = 0u; axis < DIMENSIONS; axis++) {
            let found = split_last_along(task, axis, cell);
            sum = Local(sum.state + found.state, sum.across + found.across, sum.along + found.along);
        }
        let share = ONE / Real(DIMENSIONS);
        set_cell(in_slot(task.goal, cell), Local(sum.state * share, sum.across * share, sum.along * share));
    }
    count_group(thread);
}

// The nth cell of the run around a coarse one.
fn run_cell(task: Move, axis: u32, coarse: vec2<i32>, n: i32) -> vec2<i32> {
    let place = component(coarse, axis);
    let first = clamp(place - 2, component(task.real.xy, axis), component(task.real.zw, axis) - 5);
    return coarse + unit(axis) * (first + n - place);
}

fn split_last_along(task: Move, axis: u32, fine: vec2<i32>) -> Local {
    let coarse = coarse_cell(fine);
    var run = Run();
    for (var n = 0; n < 5; n++) {
        let cell = run_cell(task, axis, coarse, n);
        var found = source_cell(task, cell);
        if DIMENSIONS == 2u {
            found = split_first_along(task, 1u - axis, cell, fine & vec2(1));
        }
        run.cells[n] = seen_along(axis, found);
    }
    return split_half(task, axis, coarse, fine & vec2(1), run, true);
}

fn split_first_along(task: Move, axis: u32, coarse: vec2<i32>, ends: vec2<i32>) -> Local {
    var run = Run();
    for (var n = 0; n < 5; n++) {
        run.cells[n] = seen_along(axis, source_cell(task, run_cell(task, axis, coarse, n)));
    }
    return split_half(task, axis, coarse, ends, run, false);
}

// Five values moved on by some cells, past a side.
fn recentred(values: Five, shift: i32) -> Five {
    var moved = Sliding(values);
    for (var n = 0; n < shift; n++) {
        moved.q = pushed(moved.q, continued(moved.q));
    }
    for (var n = 0; n < -shift; n++) {
        let q = moved.q;
        moved.q = Five(continued(Five(q[4], q[3], q[2], q[1], q[0])), q[0], q[1], q[2], q[3]);
    }
    return moved.q;
}

// Whether all five are so near the middle one.
fn is_within(q: Five, slack: Quad) -> bool {
    return all(max(max(abs(q[0] - q[2]), abs(q[1] - q[2])), max(abs(q[3] - q[2]), abs(q[4] - q[2]))) <= slack);
}

// `ends` says which half of the coarse cell it is along each axis.
fn split_half(task: Move, axis: u32, coarse: vec2<i32>, ends: vec2<i32>, given: Run, is_fine_across: bool) -> Local {
    let run = given.cells;
    let shift = component(coarse - run_cell(task, axis, coarse, 2), axis);
    let whole = run[2 + shift];
    let averages = recentred(Five(run[0].state, run[1].state, run[2].state, run[3].state, run[4].state), shift);
    let differences = recentred(Five(run[0].along, run[1].along, run[2].along, run[3].along, run[4].along), shift);
    // What the upper half has more than the mean of the two, and their mean difference along the axis.
    var excess = Local();
    var difference = Quad();
    // A plane block's halves stay alike, or the rounding of the next block would pass along a plane shock.
    let slack = sleep_slack(whole.state);
    let is_plane = EVENS && all(whole.across == Quad()) && is_within(averages, slack) && is_within(differences, slack);
    if !is_plane && !is_kinked(averages) {
        excess = Local(smooth_excess(averages), smooth_bend(averages), smooth_excess(differences));
        difference = whole.across * 0.5;
    } else if !is_plane && abs(shift) < 2 {
        let slope = monotone_slope(averages);
        excess = Local(slope * 0.25, Quad(), monotone_slope(differences) * 0.25);
        difference = slope * 0.5;
    }
    let end = u32(component(ends, axis));
    let outward = Real(2 * i32(end) - 1);
    let step = Local(excess.state * outward, excess.across * outward, excess.along * outward);
    let own = seen_along(axis, Local(whole.state + step.state, difference + step.across, whole.along + step.along));
    let other = seen_along(axis, Local(whole.state - step.state, difference - step.across, whole.along - step.along));
    let level = seen_along(axis, Local(whole.state, Quad(), whole.along));
    if !WIDENS {
        if is_fair_part(own.state, whole.state) && is_fair_part(other.state, whole.state) {
            return own;
        }
        return level;
    }
    // The halves of a widening cell are shifted so that they hold what it did.
    let is_along = axis == WIDENING_AXIS;
    let widths = widths_of(coarse, select(0u, 1u + u32(component(ends, WIDENING_AXIS)), !is_along && is_fine_across));
    let own_widths = select(Quad(widths.xyz, 1.0), widths_of(coarse, 1u + end), is_along);
    let other_widths = select(own_widths, widths_of(coarse, 2u - end), is_along);
    let state = weighted_cell(widths, seen_along(axis, whole));
    let own_part = weighted_cell(own_widths, own);
    let other_part = weighted_cell(other_widths, other);
    let missing = (state - own_part) * (own_widths.w * 0.5) + (state - other_part) * (other_widths.w * 0.5);
    if is_fair_part(own_part + missing, state) && is_fair_part(other_part + missing, state) {
        return holding(own_widths, own_part + missing, own);
    }
    return holding(own_widths, state, level);
}
