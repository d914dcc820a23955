// Choosing each step, and keeping or dropping it, without asking the host.

@compute @workgroup_size(1)
fn plan_step() {
    let stable = control.cfl / Real(max(control.speed, control.inflow_speed));
    // `remaining` loses digits with each step taken from it. Near the target the device pauses,
    // and the host, which sums the steps in f64, gives it afresh.
    let is_near = control.steps > 0u && control.remaining < 3.0 * stable;
    let is_over = control.steps >= control.max_steps || control.broken_cell != NONE || control.lost_work != 0u;
    control.is_running = u32(!is_near && !is_over);
    if control.is_running != 0u {
        control.ratio = step_length(stable, control.remaining, control.repeats);
        control.lands = u32(control.remaining <= stable && control.repeats == 0u);
    }
    atomicStore(&control.tiles_done, 0u);
    atomicStore(&control.new_speed, 0u);
    atomicStore(&control.new_limited_faces, 0u);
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
    var invalid_cell = NONE;
    for (var stage = 0u; stage < STAGE_COUNT && invalid_cell == NONE; stage++) {
        invalid_cell = atomicLoad(&control.invalid_cells[stage]);
    }
    if atomicLoad(&control.tiles_done) != control.tiles_expected {
        control.lost_work = 1u;
    } else if invalid_cell == NONE {
        control.ratios[control.steps] = control.ratio;
        control.steps += 1u;
        control.remaining -= control.ratio;
        control.current = 1u - control.current;
        control.speed = bitcast<f32>(atomicLoad(&control.new_speed));
        control.limited_faces += atomicLoad(&control.new_limited_faces);
        control.repeated_steps += control.repeats;
        control.repeats = 0u;
    } else if control.repeats < control.max_repeats {
        control.repeats += 1u;
    } else {
        control.broken_cell = invalid_cell;
    }
}
