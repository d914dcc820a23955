// Choosing each step, and keeping or dropping it, without asking the host.

@compute @workgroup_size(1)
fn plan_step() {
    // The host binds the two states in turn, so the attempt after a dropped one has them the wrong
    // way round, and is left out.
    let is_in_turn = (control.attempts - control.steps) % 2u == 0u;
    let is_over = control.broken_cell != NONE || control.lost_work != 0u;
    let stable = control.cfl / Real(max(control.speed, control.side_speed));
    // `remaining` loses digits with each step taken from it. Near the target the device pauses,
    // and the host, which sums the steps in f64, gives it afresh.
    var needs_host = control.remaining < 3.0 * stable;
    var ratio = step_length(stable, control.remaining, control.repeats);
    if control.is_planned != 0u {
        needs_host = control.speed < control.least_speed || control.speed > control.most_speed;
        ratio = control.ratios[control.steps];
    }
    control.is_running = u32(is_in_turn && !is_over && !(needs_host && control.steps > 0u));
    if control.is_running != 0u {
        control.ratio = ratio;
        control.lands = u32(control.remaining <= stable && control.repeats == 0u);
    }
    control.listed_groups = 0u;
    atomicStore(&control.groups_done, 0u);
    atomicStore(&control.new_speed, 0u);
    atomicStore(&control.new_limited_faces, 0u);
    atomicStore(&control.new_slept_cells, 0u);
    for (var stage = 0u; stage < STAGE_COUNT; stage++) {
        atomicStore(&control.invalid_cells[stage], NONE);
    }
}

@compute @workgroup_size(1)
fn finish_step() {
    control.attempts += 1u;
    if control.is_running == 0u {
        return;
    }
    var stage = 0u;
    while stage + 1u < STAGE_COUNT && atomicLoad(&control.invalid_cells[stage]) == NONE {
        stage++;
    }
    let invalid_cell = atomicLoad(&control.invalid_cells[stage]);
    if atomicLoad(&control.groups_done) != control.fixed_groups + control.listed_groups {
        control.lost_work = 1u;
    } else if invalid_cell == NONE {
        keep_step();
    } else if control.repeats < control.max_repeats && control.is_planned == 0u {
        control.repeats += 1u;
    } else {
        control.broken_cell = invalid_cell;
        control.broken_stage = stage;
    }
}

fn keep_step() {
    control.ratios[control.steps] = control.ratio;
    control.slept_cells[control.steps] = atomicLoad(&control.new_slept_cells);
    control.steps += 1u;
    control.remaining -= control.ratio;
    control.current = 1u - control.current;
    control.knows_last_step = 1u;
    control.speed = bitcast<f32>(atomicLoad(&control.new_speed));
    control.limited_faces += atomicLoad(&control.new_limited_faces);
    control.repeated_steps += control.repeats;
    control.repeats = 0u;
}

// The bits of an f32, which for positive numbers have the same order.
fn speed_bits(w: Primitive) -> u32 {
    return bitcast<u32>(f32(signal_speed(PHYSICS_0, w, ASPECT)));
}

// The settings of the present stage for the faces normal to an axis.
fn sweep_of(axis: u32) -> Sweep {
    let is_x = axis == 0u;
    let gravity = select(PHYSICS_1.gravity, PHYSICS_0.gravity, is_x) * coarseness();
    let physics = Physics(gravity, select(PHYSICS_1.mu, PHYSICS_0.mu, is_x) / coarseness(), WIDENING_AXIS ^ axis);
    let ratio = control.ratio * select(ASPECT, ONE, is_x) / coarseness();
    return Sweep(physics, nth_stage(region.stage), ratio, select(INVERSE_ASPECT, ASPECT, is_x), control.repeats > 0u);
}
