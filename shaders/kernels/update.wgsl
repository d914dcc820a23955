// Applying a stage's faces to the cells at the start of the step, and checking the result. The twin
// is src/cpu/update.rs. A cell sums the two faces of each axis and then the axes, in any kernel.

// What leaves a cell: as the stage applies it, and at the stage's own time.
struct Outflow {
    applied: Quad,
    instant: Quad,
}

var<workgroup> sh_speed: atomic<u32>;

fn start_reduction(thread: u32) {
    if thread == 0u {
        atomicStore(&sh_speed, 0u);
    }
    workgroupBarrier();
}

fn finish_reduction(thread: u32) {
    workgroupBarrier();
    if thread == 0u && region.stage == STAGE_COUNT - 1u {
        atomicMax(&control.new_speed, atomicLoad(&sh_speed));
    }
    count_group(thread);
}

// Keeps the sum of a cell's smooth axes until its listed faces are solved.
fn postpone_cell(item: Item, outflow: Outflow) {
    output[in_plane(AVERAGE, item.cell)] = outflow.applied;
    if HAS_SOURCES {
        exchanges[in_plane(INSTANT_OUTFLOW, item.cell)] = outflow.instant;
    }
    append(list_of(CELL_LIST, region.stage), packed_item(item));
}

// One listed cell to a thread.
@compute @workgroup_size(LIST_GROUP)
fn rough_cells(@builtin(global_invocation_id) id: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    start_reduction(thread);
    let list = list_of(select(CELL_LIST, LINE_CELL_LIST, region.holds_lines != 0u), region.stage);
    if id.x < length_of(list) {
        let item = unpacked_item(entry_of(list, id.x));
        if is_held(item.cell) {
            finish_cell(item, held_average(item.cell));
        } else {
            finish_cell(item, new_average(item.cell, whole_outflow(item)));
        }
    }
    finish_reduction(thread);
}

fn whole_outflow(item: Item) -> Outflow {
    var outflow = Outflow();
    if !is_flat() {
        outflow.applied = output[in_plane(AVERAGE, item.cell)];
        if HAS_SOURCES {
            outflow.instant = exchanges[in_plane(INSTANT_OUTFLOW, item.cell)];
        }
    }
    for (var axis = 0u; axis < DIMENSIONS; axis++) {
        if (item.axes & (1u << axis)) != 0u {
            let low = Face(axis, item.cell, false);
            let high = Face(axis, cell_at(low, vec2(1, 0)), false);
            outflow = with_faces(outflow, axis, item.cell, stored_passage(low), stored_passage(high));
        } else if is_flat() {
            output[in_plane(DIFFERENCE + axis, item.cell)] = Quad();
        }
    }
    return outflow;
}

fn share_of(cell: u32) -> Real {
    return face_share(sweep_of(0u), start[in_plane(AVERAGE, cell)]);
}

// Also writes the cell's new difference along the axis.
fn with_faces(outflow: Outflow, axis: u32, cell: u32, low: Passage, high: Passage) -> Outflow {
    write_output(DIFFERENCE + axis, cell, oriented(axis, high.applied.value - low.applied.value));
    let shape = shape_along(cell, axis);
    let share = share_of(cell);
    let scale = select(ASPECT, ONE, axis == 0u);
    return Outflow(
        outflow.applied + oriented(axis, outflow_of(shape, share, low.applied.flux, high.applied.flux)) * scale,
        outflow.instant + oriented(axis, outflow_of(shape, share, low.instant, high.instant)) * scale,
    );
}

fn finish_cell(item: Item, found: Quad) {
    let average = write_output(AVERAGE, item.cell, rounded(found));
    // Regions of other sizes have used the buffers between the stages.
    if DIMENSIONS == 1u {
        output[in_plane(DIFFERENCE + 1u, item.cell)] = Quad();
    }
    if !item.is_counted || is_in_body(item.cell) {
        return;
    }
    let w = primitive(average);
    if is_physical(w) {
        atomicMax(&sh_speed, speed_bits(w));
    } else {
        report_invalid(item.cell, region.stage);
    }
}

// By its number in the finest grid.
fn report_invalid(cell: u32, stage: u32) {
    let in_grid = vec2<u32>(place_in_grid(cell)) << vec2(region.level);
    atomicMin(&control.invalid_cells[stage], in_grid.y * region.grid_width + in_grid.x);
}

// A body's cells keep their values. Returns what it wrote.
fn write_output(plane: u32, cell: u32, value: Quad) -> Quad {
    var kept = flush_momenta(value, start[in_plane(AVERAGE, cell)].x);
    if is_in_body(cell) {
        kept = start[in_plane(plane, cell)];
    }
    output[in_plane(plane, cell)] = kept;
    return kept;
}

fn rounded(average: Quad) -> Quad {
    return select(round_energy_up(average), average, AS_PUBLISHED);
}

// If the cell widens, this may also shrink its new difference.
fn new_average(cell: u32, outflow: Outflow) -> Quad {
    let sweep = sweep_of(0u);
    let average = start[in_plane(AVERAGE, cell)];
    if !HAS_SOURCES {
        return average - outflow.applied * stage_ratio(sweep);
    }
    let shape = shape_of(cell);
    let source = applied_source(sweep, cell, shape, outflow.instant);
    if !WIDENS {
        return with_source(sweep, shape, average, 0.0, outflow.applied, source);
    }
    let before = weighted_average(shape, average, start[in_plane(DIFFERENCE + WIDENING_AXIS, cell)]);
    let weighted = rounded(with_source(sweep, shape, before, share_of(cell), outflow.applied, source));
    let kept = kept_difference(shape, weighted, output[in_plane(DIFFERENCE + WIDENING_AXIS, cell)]);
    write_output(DIFFERENCE + WIDENING_AXIS, cell, kept);
    return weighted - kept * shape.centroid;
}

// That of the ring within or around a cell. A stair is a mirror.
fn flux_beside(sweep: Sweep, cell: u32, step: i32) -> Real {
    if !IS_AXIAL {
        return 0.0;
    }
    let other = cell_at(Face(1u, cell, false), vec2(step, 0));
    return radial_flux(sweep, input[in_plane(AVERAGE, select(other, cell, is_in_body(other)))]);
}

// Also stores what the stage carries on.
fn applied_source(sweep: Sweep, cell: u32, shape: Shape, outflow: Quad) -> Quad {
    let stage = sweep.stage;
    let given = Local(input[in_plane(AVERAGE, cell)], input[in_plane(DIFFERENCE, cell)], input[in_plane(DIFFERENCE + 1u, cell)]);
    let source = source_in(sweep, shape, given, vec2(flux_beside(sweep, cell, -1), flux_beside(sweep, cell, 1)), share_of(cell), outflow);
    let index = in_plane(CARRIED_SOURCE, cell);
    let so_far = select(Quad(), exchanges[index], stage.index > 0u);
    let now = weighted_source(source, stage.now, sweep.ratio);
    if stage.remaining == 0u {
        return so_far + now;
    }
    exchanges[index] = so_far + weighted_source(source, stage.carried, sweep.ratio);
    return now;
}
