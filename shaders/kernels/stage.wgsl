// One stage of one tile in one workgroup: reconstruction, faces, update and the reduction for the
// time step. Its twin is src/cpu/tile.rs.

var<workgroup> sh_is_running: u32;
// The bits of an f32: for positive numbers they have the same order.
var<workgroup> sh_speed: atomic<u32>;

@compute @workgroup_size(THREADS)
fn first_stage(@builtin(workgroup_id) tile: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    run_stage(false, tile.xy, thread);
}

@compute @workgroup_size(THREADS)
fn second_stage(@builtin(workgroup_id) tile: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    run_stage(true, tile.xy, thread);
}

fn run_stage(is_second: bool, tile: vec2<u32>, thread: u32) {
    if thread == 0u {
        sh_is_running = control.is_running;
        atomicStore(&sh_speed, 0u);
    }
    if workgroupUniformLoad(&sh_is_running) == 0u {
        return;
    }
    let outputs = band.outputs[u32(is_second)];
    let corner = outputs.xy + vec2<i32>(tile * TILE);
    let in_tile = vec2(i32(thread % TILE), i32(thread / TILE));
    let has_cell = thread < TILE * TILE && contains(outputs, corner + in_tile);
    let cell = cell_index(corner + in_tile);

    var outflow = Quad();
    for (var axis = 0u; axis < DIMENSIONS; axis++) {
        solve_faces(sweep_of(is_second, axis), face_of(axis, thread, corner), thread);
        if has_cell {
            let low = slot_of(axis, in_tile);
            let high = slot_of(axis, in_tile + unit(axis));
            outflow += oriented(axis, sh_left[high] - sh_left[low]) * select(ASPECT, ONE, axis == 0u);
            write_output(is_second, DIFFERENCE + axis, cell, oriented(axis, sh_right[high] - sh_right[low]));
        }
        workgroupBarrier();
    }
    if has_cell {
        let average = state[start_index(AVERAGE, cell)] - outflow * stage_ratio(sweep_of(is_second, 0u));
        write_output(is_second, AVERAGE, cell, average);
        inspect(is_second, corner + in_tile, average);
    }
    workgroupBarrier();
    if thread == 0u {
        atomicAdd(&control.tiles_done, 1u);
        if is_second {
            atomicMax(&control.new_speed, atomicLoad(&sh_speed));
        }
    }
}

fn sweep_of(is_second: bool, axis: u32) -> Sweep {
    let ratio = control.ratio * select(ASPECT, ONE, axis == 0u);
    return Sweep(is_second, ratio, select(INVERSE_ASPECT, ASPECT, axis == 0u), control.repeats > 0u);
}

// Leaves each face's flux in sh_left and its value in sh_right.
fn solve_faces(sweep: Sweep, face: Face, thread: u32) {
    let faces = band.outputs[u32(sweep.is_second)] + vec4(0, 0, unit(face.axis));
    let extra = 2 * i32(DIMENSIONS - 1u) * unit(1u - face.axis);
    var verdict = Verdict();
    if contains(faces + vec4(-extra, extra), face.in_band) {
        verdict = reconstruct(sweep, face);
    }
    workgroupBarrier();
    var exchange = Exchange();
    if thread < ACROSS * TILE && contains(faces, face.in_band) {
        exchange = solve_face(sweep, face, verdict);
    }
    workgroupBarrier();
    sh_left[face.slot] = exchange.flux;
    sh_right[face.slot] = exchange.value;
    workgroupBarrier();
}

fn inspect(is_second: bool, position: vec2<i32>, average: Quad) {
    let own = band.outputs[1];
    let w = primitive(average);
    if all_finite(average) && all_finite(w) && all(w.xw > vec2(ZERO)) {
        if is_second {
            atomicMax(&sh_speed, bitcast<u32>(f32(signal_speed(w, ASPECT))));
        }
    } else if contains(own, position) {
        let in_grid = vec2<u32>(position + band.origin);
        atomicMin(&control.invalid_cells[u32(is_second)], in_grid.y * u32(own.z - own.x) + in_grid.x);
    }
}
