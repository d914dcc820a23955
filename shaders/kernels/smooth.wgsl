// The lean kernel: one stage of one tile, a thread to a cell, as far as the flow is smooth. It lists
// the faces that are rough or have a rough one in their stencil, and the cells beside them.
// Its twins are src/cpu/reconstruct.rs and sweep.rs.

// The faces at the high end of an axis, which lie above no cell of the tile.
const EDGE = u32(PART_SIZE.x);
// Every face needs the reconstruction of two more faces at each end along.
const TRACES = (EDGE + 1u) * select(EDGE + 4u, 1u, DIMENSIONS == 1u);

// After the slots of the edge, these two hold each face's value and slope. Once the faces are solved
// they hold each one's flux and value.
var<workgroup> sh_first: array<Quad, EDGE + TRACES>;
var<workgroup> sh_second: array<Quad, EDGE + TRACES>;
var<workgroup> sh_instant: array<Quad, select(1u, EDGE + THREADS, HAS_SOURCES)>;
// A word for each axis and place across, with a bit for each place along.
var<workgroup> sh_rough: array<atomic<u32>, 2u * (EDGE + 1u)>;
var<workgroup> sh_listed: array<atomic<u32>, 2u * (EDGE + 1u)>;

// The faces normal to one axis, of the cells that a workgroup takes.
struct Faces {
    tile: u32,
    cells: Rect,
    axis: u32,
}

@compute @workgroup_size(THREADS)
fn smooth_tiles(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    let entry = entry_of(list_of(TILE_LIST, region.stage), group.x);
    let tile = entry / PARTS;
    let cells = part_of(tiles[tile].outputs[region.stage], entry % PARTS);
    let has_cell = thread < area_of(cells);
    for (var word = thread; word < 2u * (EDGE + 1u); word += THREADS) {
        atomicStore(&sh_rough[word], 0u);
        atomicStore(&sh_listed[word], 0u);
    }
    start_reduction(thread);

    var outflow = Outflow();
    var listed_axes = 0u;
    var axis = 0u;
    loop {
        let faces = Faces(tile, cells, axis);
        if HAS_SMOOTH_FACES {
            reconstruct_faces(faces, thread);
        }
        workgroupBarrier();
        let passage = solve_faces(faces, thread);
        workgroupBarrier();
        share_passage(EDGE + thread, passage);
        workgroupBarrier();
        if has_cell && !sum_faces(faces, nth_of(cells, thread), passage, &outflow) {
            listed_axes |= 1u << axis;
        }
        workgroupBarrier();
        axis++;
        if axis == DIMENSIONS {
            break;
        }
    }
    if has_cell {
        let item = Item(cell_index(nth_of(cells, thread)), listed_axes, is_waking(tile) && (!IS_PACKED || contains(tiles[tile].cells, nth_of(cells, thread))));
        if listed_axes == 0u && !is_held(item.cell) {
            finish_cell(item, new_average(item.cell, outflow));
        } else {
            postpone_cell(item, outflow);
        }
    }
    finish_reduction(thread);
}

fn traced_rect(faces: Faces) -> Rect {
    let along = unit(1u - faces.axis) * i32(DIMENSIONS - 1u);
    return grown(faces.cells + Rect(vec2(0), unit(faces.axis)), 2 * along);
}

// A face's word and bit in `sh_rough` and `sh_listed`.
fn mark_of(faces: Faces, position: vec2<i32>) -> vec2<u32> {
    let offset = position - faces.cells.xy;
    let word = faces.axis * (EDGE + 1u) + u32(component(offset, faces.axis));
    return vec2(word, u32(component(offset, 1u - faces.axis) + 2));
}

fn reconstruct_faces(faces: Faces, thread: u32) {
    let traced = traced_rect(faces);
    var n = thread;
    loop {
        if n < area_of(traced) {
            let position = nth_of(traced, n);
            let judged = judged_trace(sweep_of(faces.axis), Face(faces.axis, cell_index(position), false));
            sh_first[EDGE + n] = upwind_state(judged.basis, judged.trace.left, judged.trace.right);
            sh_second[EDGE + n] = judged.trace.slope;
            if judged.is_rough {
                let mark = mark_of(faces, position);
                atomicOr(&sh_rough[mark.x], 1u << mark.y);
            }
        }
        n += THREADS;
        if n >= area_of(traced) {
            break;
        }
    }
}

// Returns the passage below the thread's cell. The first threads solve a face of the edge before.
fn solve_faces(faces: Faces, thread: u32) -> Passage {
    let cells = faces.cells;
    let edge = Rect(cells.xy + (cells.zw - cells.xy) * unit(faces.axis), cells.zw + unit(faces.axis));
    var is_edge = thread < area_of(edge);
    var passage = Passage();
    loop {
        if thread < area_of(cells) {
            passage = solve_or_list(faces, nth_of(select(cells, edge, is_edge), thread));
        }
        if !is_edge {
            break;
        }
        share_passage(thread, passage);
        is_edge = false;
    }
    return passage;
}

fn solve_or_list(faces: Faces, position: vec2<i32>) -> Passage {
    let face = Face(faces.axis, cell_index(position), false);
    if !is_needed(face) {
        return Passage();
    }
    let sweep = sweep_of(faces.axis);
    let mark = mark_of(faces, position);
    let is_owner = owns_face(faces, position);
    if HAS_SMOOTH_FACES && !is_shared(face) && ((atomicLoad(&sh_rough[mark.x]) >> (mark.y - 2u)) & 31u) == 0u {
        let traced = traced_rect(faces);
        let slot = EDGE + number_in(traced, position);
        let next = select(1u, u32(traced.z - traced.x), faces.axis == 0u) * (DIMENSIONS - 1u);
        let values = Five(sh_first[slot - 2u * next], sh_first[slot - next], sh_first[slot], sh_first[slot + next], sh_first[slot + 2u * next]);
        if !is_rough_along(values, scale_between(average_at(face, -1, 0), average_at(face, 0, 0))) {
            let slopes = Triple(sh_second[slot - next], sh_second[slot], sh_second[slot + next]);
            let flow = smooth_flow(sweep, values, slopes, spread_at(face));
            let passage = sealed_passage(face, Passage(stage_exchange(sweep, face, flow, is_owner), flow.flux));
            if IS_PACKED && sweep.stage.remaining == 0u && is_on_border(faces, position) {
                exchanges[face_part(face, APPLIED_FLUX)] = passage.applied.flux;
            }
            return passage;
        }
    }
    atomicOr(&sh_listed[mark.x], 1u << mark.y);
    if is_owner {
        let is_counted = is_waking(faces.tile) && counts_face(faces.tile, face.axis, position);
        append(list_of(FACE_LIST, region.stage), packed_item(Item(face.cell, face.axis, is_counted)));
        if is_amended(sweep, 1u) && control.entries[stamp_index(face)] != control.stamp {
            append(list_of(LATE_FACE_LIST, 0u), packed_item(Item(face.cell, face.axis, false)));
        }
    }
    return Passage();
}

// Such a face may be on a seam, which needs its flux.
fn is_on_border(faces: Faces, position: vec2<i32>) -> bool {
    let block = tiles[faces.tile].cells;
    return !contains(block, position) || !contains(block, position - unit(faces.axis));
}

// A face between two workgroups is solved by both, and belongs to the upper one.
fn owns_face(faces: Faces, position: vec2<i32>) -> bool {
    if contains(faces.cells, position) {
        return true;
    }
    let above = min(faces.tile + tile_at(unit(faces.axis)), tile_count() - 1u);
    return !contains(tiles[faces.tile].outputs[region.stage], position) && !contains(tiles[above].outputs[region.stage], position);
}

fn share_passage(slot: u32, passage: Passage) {
    sh_first[slot] = passage.applied.flux;
    sh_second[slot] = passage.applied.value;
    if HAS_SOURCES {
        sh_instant[slot] = passage.instant;
    }
}

// Adds a cell's two faces to its outflow, unless one is listed. It then stores the other one.
fn sum_faces(faces: Faces, position: vec2<i32>, low: Passage, outflow: ptr<function, Outflow>) -> bool {
    let above = position + unit(faces.axis);
    let mark = mark_of(faces, position);
    let slot = select(mark.y - 2u, EDGE + number_in(faces.cells, above), contains(faces.cells, above));
    var high = Passage(Exchange(sh_first[slot], sh_second[slot]), Quad());
    if HAS_SOURCES {
        high.instant = sh_instant[slot];
    }
    let is_low_listed = ((atomicLoad(&sh_listed[mark.x]) >> mark.y) & 1u) != 0u;
    let is_high_listed = ((atomicLoad(&sh_listed[mark.x + 1u]) >> mark.y) & 1u) != 0u;
    if !is_low_listed && !is_high_listed {
        *outflow = with_faces(*outflow, faces.axis, cell_index(position), low, high);
        return true;
    }
    if is_low_listed != is_high_listed {
        var solved = low;
        if is_low_listed {
            solved = high;
        }
        store_passage(Face(faces.axis, cell_index(select(position, above, is_low_listed)), false), solved);
    }
    return false;
}
