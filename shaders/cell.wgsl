// Mirrors src/numerics/cell.rs.

fn flush_momenta(quad: Quad, density: Real) -> Quad {
    return Quad(quad.x, select(quad.yz, vec2(ZERO), abs(quad.yz) < vec2(density * LEAST_SPEED)), quad.w);
}

fn is_physical(w: Primitive) -> bool {
    return all_finite(w) && all(w.xw > vec2(ZERO));
}
