// Mirrors src/numerics/cell.rs.

fn flush_momenta(quad: Quad, density: Real) -> Quad {
    return Quad(quad.x, select(quad.yz, vec2(ZERO), abs(quad.yz) < vec2(density * LEAST_SPEED)), quad.w);
}

fn is_physical(w: Primitive) -> bool {
    return all_finite(w) && all(w.xw > vec2(ZERO));
}

fn round_energy_up(state: Quad) -> Quad {
    let heat = primitive(state).w * (1.0 / (GAMMA - 1.0));
    let error = state.w * ENERGY_ROUNDING;
    return Quad(state.xyz, select(state.w, state.w + (error * 2.0 - heat), heat < error && heat > error * -8.0));
}
