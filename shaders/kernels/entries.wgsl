// The kernels of one stage. src/gpu/shader.rs repeats this file with each stage's number for NTH.

@compute @workgroup_size(LINE_GROUP)
fn ghosts_NTH(@builtin(global_invocation_id) id: vec3<u32>) {
    fill_ghost(STAGE_NTH.index, band.ghost_bounds[STAGE_NTH.index].xy, id.xy);
}

@compute @workgroup_size(LINE_GROUP)
fn corners_NTH(@builtin(global_invocation_id) id: vec3<u32>) {
    fill_ghost(STAGE_NTH.index, band.ghost_bounds[STAGE_NTH.index].yz, id.xy);
}

@compute @workgroup_size(THREADS)
fn stage_NTH(@builtin(workgroup_id) tile: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    run_stage(STAGE_NTH, tile.xy, thread);
}
