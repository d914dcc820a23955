// Mirrors src/numerics/boundary/extrapolation.rs.

fn outward_differences(u0: Quad, u1: Quad, u2: Quad, u3: Quad) -> Triple {
    let second = (u0 - u1) - (u1 - u2);
    return Triple(u0 - u1, second, second - ((u1 - u2) - (u2 - u3)));
}

fn extrapolation_shares(sizes: vec3<Real>, h: Real) -> vec3<Real> {
    let ratios = min(max(sizes.y, sizes.z) / (square(SMOOTH_STEP * h) + vec3(0.0, sizes.x, sizes.x + sizes.y)), vec3<Real>(LARGEST_RATIO));
    let raw = vec3(h * h * h, h * h, h) * ratios * ratios;
    return vec3(raw.y + raw.z + 1.0, raw.z + 1.0, 1.0) / (raw.x + raw.y + raw.z + 1.0);
}

fn extrapolate(edge: Quad, differences: Triple, shares: vec3<Real>, depth: Real) -> array<Quad, 2> {
    let d1 = differences[0] * shares.x;
    let d2 = differences[1] * shares.y;
    let d3 = differences[2] * shares.z;
    return array(
        edge + depth * (d1 + (depth + 1.0) / 2.0 * (d2 + (depth + 2.0) / 3.0 * d3)),
        -(d1 + (depth + 0.5) * d2 + (depth * (depth + 2.0) / 2.0 + 1.0 / 3.0) * d3),
    );
}

fn shares_of(cells: array<Local, 4>, fineness: Real) -> vec3<Real> {
    let basis = basis_between(cells[0].state, cells[0].state);
    let d = outward_differences(cells[0].state, cells[1].state, cells[2].state, cells[3].state);
    let sizes = vec3(relative_size(basis, d[0]), relative_size(basis, d[1]), relative_size(basis, d[2]));
    let resolved = clamp(2.0 - sizes.z / (RESOLVED * (sizes.x + sizes.y) + TINY), 0.0, 1.0);
    return extrapolation_shares(sizes, fineness) * resolved;
}

fn relative_size(basis: Basis, difference: Quad) -> Real {
    let waves = amplitudes(basis, difference) * (1.0 / basis.w.x);
    return dot(waves, waves);
}

fn extension(cells: array<Local, 4>, shares: vec3<Real>, depth: Real) -> Local {
    let edge = cells[0];
    let across = extrapolate(edge.state, outward_differences(edge.state, cells[1].state, cells[2].state, cells[3].state), shares, depth);
    let along = outward_differences(edge.along, cells[1].along, cells[2].along, cells[3].along);
    return Local(across[0], across[1], extrapolate(edge.along, along, shares, depth)[0]);
}

fn at_side(cells: array<Local, 4>, shares: vec3<Real>) -> array<Quad, 2> {
    let d = outward_differences(cells[0].state, cells[1].state, cells[2].state, cells[3].state);
    let d1 = d[0] * shares.x;
    let d2 = d[1] * shares.y;
    let d3 = d[2] * shares.z;
    return array(cells[0].state + (d1 * 0.5 + d2 * (1.0 / 3.0) + d3 * 0.25), -(d1 + d2 + d3 * (11.0 / 12.0)));
}

fn with_lag(cells: array<Local, 4>, shares: vec3<Real>, ghost: Local) -> Local {
    return Local(ghost.state, ghost.across + (cells[0].across - extension(cells, shares, 0.0).across) * shares.z, ghost.along);
}

fn guarded(base: Quad, ghost: Local) -> Local {
    let kept = valid_fraction(base, ghost.state - base);
    return Local(toward(base, ghost.state, kept), ghost.across * kept, ghost.along * kept);
}
