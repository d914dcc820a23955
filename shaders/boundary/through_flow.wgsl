// Mirrors src/numerics/boundary/through_flow.rs.

// A ghost cell, and the valid state to pull it toward.
struct Unguarded {
    base: Quad,
    cell: Local,
}

fn inflow(state: Quad, slope: Quad, cells: array<Local, 4>, shares: vec3<Real>, extended: Local, depth: Real) -> Unguarded {
    let own = at_side(cells, shares);
    let edge = cells[0].state;
    let side = riemann_state(state, toward(edge, own[0], valid_fraction(edge, own[0] - edge)));
    let basis = basis_between(side, side);
    let bend = (edge - cells[1].state) - (cells[1].state - cells[2].state);
    let tilt = waves_going(basis, resolved_tilt(basis, slope - own[1], own[1], bend), 1.0);
    return Unguarded(side, Local(extended.state + (side - own[0]) + tilt * (0.5 - depth), extended.across + tilt, extended.along));
}

fn resolved_tilt(basis: Basis, tilt: Quad, slope: Quad, bend: Quad) -> Quad {
    let waves = amplitudes(basis, tilt);
    let excess = abs(waves) / (abs(amplitudes(basis, slope)) + abs(amplitudes(basis, bend)) + TINY);
    return combine(basis, waves * clamp(2.0 - excess, Quad(), Quad(1.0)));
}

fn riemann_state(left: Quad, right: Quad) -> Quad {
    let l = primitive(left);
    let r = primitive(right);
    let w = solve_grp(Side(Outer(l, sound_speed(l)), Quad(), Quad(), 0.0), Side(Outer(r, sound_speed(r)), Quad(), Quad(), 0.0)).w;
    return select(left, conserved(w), is_physical(w));
}

fn waves_going(basis: Basis, change: Quad, direction: Real) -> Quad {
    return combine(basis, select(Quad(), amplitudes(basis, change), machs(basis) * direction > Quad(INCOMING_MACH)));
}

fn outflow(edge: Local, extended: Local) -> Local {
    let basis = basis_between(edge.state, edge.state);
    return Local(
        edge.state + waves_going(basis, extended.state - edge.state, -1.0),
        waves_going(basis, extended.across, -1.0),
        edge.along + waves_going(basis, extended.along - edge.along, -1.0),
    );
}
