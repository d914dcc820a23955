// What a look at the flow measures, and the evening of new blocks. One workgroup takes the block of
// a move. The twins are src/grid/levels/roughness.rs and sheet.rs.

var<workgroup> sh_least: array<array<Quad, 2>, LIST_GROUP>;

// Gives the block two quads of `output`: the least of those that its threads have found.
fn report_least(block: u32, thread: u32, first: Quad, second: Quad) {
    sh_least[thread] = array(first, second);
    workgroupBarrier();
    if thread < 2u {
        var least = sh_least[0][thread];
        for (var other = 1u; other < LIST_GROUP; other++) {
            least = min(least, sh_least[other][thread]);
        }
        output[2u * block + thread] = least;
    }
    count_group(thread);
}

// The numbers of `Speeds`.
@compute @workgroup_size(LIST_GROUP)
fn measure_speeds(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    let task = moves[group.x];
    var flow = Quad(1.0 / TINY);
    var sound = flow;
    for (var n = thread; n < area_of(task.cells); n += LIST_GROUP) {
        let w = primitive(input[in_slot(task.source, nth_of(task.cells, n))]);
        flow = min(flow, Quad(w.y, -w.y, w.z, -w.z));
        sound = min(sound, Quad(GAMMA * w.w / w.x));
    }
    report_least(u32(task.goal), thread, flow, sound);
}

// Its negative.
@compute @workgroup_size(LIST_GROUP)
fn measure_roughness(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    let task = moves[group.x];
    var most = ZERO;
    for (var axis = 0u; axis < DIMENSIONS; axis++) {
        let step = unit(axis);
        let cells = intersection(grown(task.cells, vec2(i32(BUFFER))), grown(task.real, -2 * step));
        for (var n = thread; n < area_of(cells); n += LIST_GROUP) {
            let cell = in_slot(task.source, nth_of(cells, n));
            let next = in_slot(0, step);
            let five = Five(input[cell - 2u * next], input[cell - next], input[cell], input[cell + next], input[cell + 2u * next]);
            most = max(most, cell_roughness(five));
        }
    }
    for (var n = task.demands.x + thread; n < task.demands.y; n += LIST_GROUP) {
        most = max(most, demand_miss(ghosts[n]));
    }
    report_least(u32(task.goal), thread, Quad(-most), Quad());
}

// A demand is given as a ghost: its state and distance, and a rule if it has no state.
fn demand_miss(demand: Ghost) -> Real {
    let given = rule_of(demand);
    let average = source_quad(AVERAGE, demand.at);
    let found = average + source_quad(DIFFERENCE + demand.axis, demand.at) * given.second.x;
    let into_wall = oriented(demand.axis, Quad(0.0, 2.0, 0.0, 0.0)) * found;
    return scaled_size(select(into_wall, given.first - found, demand.rule == 0u), variable_scales(average));
}

// A cell as it would be if its block were plane along some axes. Evening leaves what this reads as it is.
fn even_cell(task: Move, axes: u32, cell: vec2<i32>) -> Local {
    let is_plane = (vec2(axes) & vec2(1u, 2u)) != vec2(0u);
    let first = output_cell(in_slot(task.goal, select(cell, task.cells.xy, is_plane)));
    return Local(first.state, select(first.across, Quad(), is_plane.x), select(first.along, Quad(), is_plane.y));
}

// Makes a new block exactly plane where it is so within the tolerance of sleep.
@compute @workgroup_size(LIST_GROUP)
fn even_blocks(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    let task = moves[group.x];
    let count = area_of(task.cells);
    if thread == 0u {
        atomicStore(&sh_departures, 0u);
    }
    workgroupBarrier();
    for (var n = thread; n < STILL * count; n += LIST_GROUP) {
        let axes = 1u + n / count;
        let cell = nth_of(task.cells, n % count);
        let found = output_cell(in_slot(task.goal, cell));
        let even = even_cell(task, axes, cell);
        let gap = largest_part(Local(found.state - even.state, found.across - even.across, found.along - even.along));
        if !all(gap <= sleep_slack(even.state)) {
            atomicOr(&sh_departures, 1u << axes);
        }
    }
    workgroupBarrier();
    let holds = ~atomicLoad(&sh_departures) >> 1u;
    let axes = select(holds & STILL, STILL, (holds & (1u << (STILL - 1u))) != 0u);
    // Plane along each axis but not along both, it has no best way to be evened.
    let is_clear = axes != AWAKE && (holds & (1u << (axes - 1u))) != 0u;
    for (var n = thread; n < count && is_clear; n += LIST_GROUP) {
        let cell = nth_of(task.cells, n);
        set_cell(in_slot(task.goal, cell), even_cell(task, axes, cell));
    }
    count_group(thread);
}
