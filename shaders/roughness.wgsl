// Mirrors src/numerics/roughness.rs.

fn cell_scale(w: Primitive) -> Quad {
    let momentum = sqrt(w.x * w.w);
    return Quad(w.x, momentum, momentum, w.w);
}

fn face_scale(left: Quad, right: Quad) -> Quad {
    return min(left, right);
}

struct Roughness {
    unresolved: bool,
    rough: bool,
}

fn judge_across(line: Line, trace: Trace, scale: Quad) -> Roughness {
    let s = steps(line);
    let third = abs(third_difference(line));
    let variation = (abs(s[0]) + abs(s[2])) + abs(s[1]);
    let wiggles = any(third > variation * UNRESOLVED + scale * NEGLIGIBLE);
    let jumps = any(abs(trace.right - trace.left).xw > scale.xw * LARGE);
    let rough = any(third > scale * ABRUPT) || jumps || !(is_valid(trace.left) && is_valid(trace.right));
    return Roughness(wiggles || rough, rough);
}

fn is_rough_along(upwinded: Five, scale: Quad) -> bool {
    let d = steps_along(upwinded);
    let third = (d[0] + d[3]) - (d[1] + d[2]);
    let fourth = (d[3] - d[0]) - (d[2] - d[1]) * 3.0;
    return any(abs(third) + abs(fourth) > scale * (2.0 * LARGE));
}
