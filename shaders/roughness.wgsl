// Mirrors src/numerics/roughness.rs.

const LARGE = 0.01;
const UNRESOLVED = 0.15;
const NEGLIGIBLE = 1e-5;

fn cell_scale(w: Primitive) -> Quad {
    let momentum = sqrt(w.x * w.w);
    return Quad(w.x, momentum, momentum, w.w);
}

fn face_scale(left: Quad, right: Quad) -> Quad {
    return min(left, right);
}

fn is_rough_across(line: Line, trace: Trace, scale: Quad) -> bool {
    let s = steps(line);
    let variation = (abs(s[0]) + abs(s[2])) + abs(s[1]);
    let unresolved = variation * UNRESOLVED + scale * NEGLIGIBLE;
    let wiggles = any(abs(third_difference(line)) > min(unresolved, scale * LARGE));
    let jumps = any(abs(trace.right - trace.left).xw > scale.xw * LARGE);
    return wiggles | jumps | !(is_valid(trace.left) & is_valid(trace.right));
}

fn is_rough_along(upwinded: Five, scale: Quad) -> bool {
    let d = steps_along(upwinded);
    let third = (d[0] + d[3]) - (d[1] + d[2]);
    let fourth = (d[3] - d[0]) - (d[2] - d[1]) * 3.0;
    return any(abs(third) + abs(fourth) > scale * (2.0 * LARGE));
}
