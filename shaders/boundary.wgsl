// Mirrors src/numerics/boundary.rs.

// `first` is an inflow's state, or holds the numbers of another kind in order.
struct Rule {
    kind: u32,
    first: Quad,
    second: Quad,
}

// Each `Local` here is a cell's average and its two differences. `image` is the cell at `depth`.
fn ghost_cell(rule: Rule, cells: array<Local, 4>, image: Local, depth: Real, fineness: Real) -> Local {
    if rule.kind == NO_SLIP {
        return no_slip(rule.first.x, rule.first.y, image);
    }
    var base = cells[0].state;
    let shares = shares_of(cells, fineness);
    var ghost = extension(cells, shares, depth);
    if rule.kind == INFLOW {
        base = rule.first;
        ghost = inflow(rule.first, rule.second, cells, ghost, depth, fineness);
    } else if rule.kind == OUTFLOW {
        ghost = outflow(rule.first.x, cells, ghost);
    } else if rule.kind == LOADED_WALL {
        base = mirrored(image.state);
        ghost = loaded_wall(rule.first.x, cells, image, ghost, depth - 0.5);
    }
    if rule.kind != LOADED_WALL {
        ghost.across += (cells[0].across - extension(cells, shares, 0.0).across) * shares.z;
    }
    let kept = valid_fraction(base, ghost.state - base);
    return Local(toward(base, ghost.state, kept), ghost.across * kept, ghost.along * kept);
}

fn outward_differences(u0: Quad, u1: Quad, u2: Quad, u3: Quad) -> Triple {
    let second = (u0 - u1) - (u1 - u2);
    return Triple(u0 - u1, second, second - ((u1 - u2) - (u2 - u3)));
}

fn extrapolation_shares(sizes: vec3<Real>, h: Real) -> vec3<Real> {
    let ratios = min(max(sizes.y, sizes.z) / (0.01 * h * h + vec3(0.0, sizes.x, sizes.x + sizes.y)), vec3<Real>(LARGEST_RATIO));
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

fn ghost_roughness(slope: Quad, c2: Quad, c3: Quad, scale: Real) -> Quad {
    return 1e-6 + (indicator(slope - c2 + c3, c2 - 1.5 * c3, 13.0 / 3.0) + c3 * c3 * 39.05) / square(scale);
}

fn inverse_lax_wendroff(slope: Quad, first: Quad, second: Quad, scale: Real, depth: Real, h: Real) -> array<Quad, 2> {
    let e0 = first - 0.5 * slope;
    let e1 = second - 1.5 * slope;
    let bends = array(3.0 * e0, (45.0 * e0 - 3.0 * e1) / 8.0);
    let twist = (e1 - 7.0 * e0) / 2.0;
    let roughness = Triple(
        ghost_roughness(slope, Quad(), Quad(), scale),
        ghost_roughness(slope, bends[0], Quad(), scale),
        ghost_roughness(slope, bends[1], twist, scale),
    );
    let least = min(min(roughness[0], roughness[1]), roughness[2]);
    let ratios = Triple(least / roughness[0], least / roughness[1], least / roughness[2]);
    let weights = Triple(ratios[0] * ratios[0] * (h * h), ratios[1] * ratios[1] * h, ratios[2] * ratios[2] * (1.0 - h - h * h));
    let sum = weights[0] + weights[1] + weights[2];
    let c2 = (weights[1] * bends[0] + weights[2] * bends[1]) / sum;
    let c3 = weights[2] * twist / sum;
    let x = 0.5 - depth;
    return array(x * slope + (x * x + 1.0 / 12.0) * c2 + x * (x * x + 0.25) * c3, slope + 2.0 * x * c2 + (3.0 * x * x + 0.25) * c3);
}

fn relative_size(basis: Basis, difference: Quad) -> Real {
    let waves = amplitudes(basis, difference) * (1.0 / basis.w.x);
    return dot(waves, waves);
}

fn shares_of(cells: array<Local, 4>, fineness: Real) -> vec3<Real> {
    let basis = basis_between(cells[0].state, cells[0].state);
    let d = outward_differences(cells[0].state, cells[1].state, cells[2].state, cells[3].state);
    return extrapolation_shares(vec3(relative_size(basis, d[0]), relative_size(basis, d[1]), relative_size(basis, d[2])), fineness);
}

fn extension(cells: array<Local, 4>, shares: vec3<Real>, depth: Real) -> Local {
    let edge = cells[0];
    let across = extrapolate(edge.state, outward_differences(edge.state, cells[1].state, cells[2].state, cells[3].state), shares, depth);
    let along = outward_differences(edge.along, cells[1].along, cells[2].along, cells[3].along);
    return Local(across[0], across[1], extrapolate(edge.along, along, shares, depth)[0]);
}

fn inflow(state: Quad, slope: Quad, cells: array<Local, 4>, extended: Local, depth: Real, fineness: Real) -> Local {
    let basis = basis_between(state, state);
    let first = amplitudes(basis, cells[0].state - state);
    let given = inverse_lax_wendroff(amplitudes(basis, slope), first, amplitudes(basis, cells[1].state - state), state.x, depth, fineness);
    let is_incoming = machs(basis) > Quad(INCOMING_MACH);
    return Local(
        state + combine(basis, select(amplitudes(basis, extended.state - state), given[0], is_incoming)),
        combine(basis, select(amplitudes(basis, extended.across), given[1], is_incoming)),
        extended.along,
    );
}

fn outgoing(basis: Basis, d: Quad) -> Quad {
    return combine(basis, select(Quad(), amplitudes(basis, d), machs(basis) < Quad(-INCOMING_MACH)));
}

fn outflow(pressure: Real, cells: array<Local, 4>, extended: Local) -> Local {
    let edge = cells[0];
    let basis = basis_between(edge.state, edge.state);
    var average = edge.state + outgoing(basis, extended.state - edge.state);
    if pressure > 0.0 && machs(basis).w > 0.0 {
        let at_side = basis.w.w + pressure_change(basis.w, outgoing(basis, (edge.state - cells[1].state) * 0.5));
        average += combine(basis, Quad(0.0, 0.0, 0.0, (pressure - at_side) * square(basis.slowness)));
    }
    return Local(average, outgoing(basis, extended.across), edge.along + outgoing(basis, extended.along - edge.along));
}

fn loaded_wall(gravity: Real, cells: array<Local, 4>, cell: Local, extended: Local, x: Real) -> Local {
    let w = primitive(cell.state);
    let even = w.x + extended.state.x;
    let bend = outward_differences(cells[0].state, cells[1].state, cells[2].state, cells[3].state)[1].x;
    let image = Primitive(extended.state.x, -w.y, w.z, w.w - gravity * x * (even - bend * x * x * (2.0 / 3.0)));
    let across = mirrored(primitive_change(w, -cell.across));
    let along = mirrored(primitive_change(w, cell.along));
    return Local(
        conserved(image),
        conserved_change(image, Primitive(extended.across.x, across.yz, across.w + gravity * even)),
        conserved_change(image, Primitive(extended.along.x, along.yzw)),
    );
}

fn no_slip(speed: Real, temperature: Real, cell: Local) -> Local {
    let w = primitive(cell.state);
    var image = Primitive(w.x, -w.y, 2.0 * speed - w.z, w.w);
    if temperature > 0.0 {
        image.x *= square(w.w / (w.x * temperature));
    }
    return Local(conserved(image), -reflected(w, image, temperature, cell.across), reflected(w, image, temperature, cell.along));
}

fn reflected(w: Primitive, image: Primitive, temperature: Real, difference: Quad) -> Quad {
    let d = primitive_change(w, difference);
    let rho = select(d.x, image.x * (2.0 * d.w / w.w - d.x / w.x), temperature > 0.0);
    return conserved_change(image, Primitive(rho, -d.yz, d.w));
}
