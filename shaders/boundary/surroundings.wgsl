// Mirrors src/numerics/boundary/surroundings.rs.

struct Reservoir {
    pressure: Real,
    density: Real,
    along: Real,
    spread: Real,
}

fn reservoir(given: Reservoir, edge: Quad, cell: Local, depth: Real) -> Local {
    let inside = primitive(edge);
    let mach_squared = inside.x * square(inside.y) / (GAMMA * inside.w);
    let gradient = -inside.y * given.spread / max(1.0 - mach_squared, 0.5);
    var side = reservoir_state(given, Primitive(inside.x, inside.y - gradient / 2.0, inside.zw));
    let c = sound_speed(side);
    let leaving = clamp(-side.y / (LEAVING_MACH * c), 0.0, 1.0);
    side.z = given.along + (inside.z - given.along) * leaving;
    let w = primitive(cell.state);
    let mismatch = max(abs(w.w - side.w) / side.w, abs(w.z - side.z) * (1.0 - leaving) / c);
    let share = clamp(2.0 - mismatch / LINEAR_SOUND, 0.0, 1.0);
    let parities = Quad(select(ONE, ZERO, side.y > 0.0), 1.0, 2.0 * leaving - 1.0, -1.0) * share;
    let tilt = -2.0 * gradient * share;
    let image = side + reflection(c, parities, w - side, tilt * (depth - 0.5));
    let across = conserved_change(image, reflection(c, parities, primitive_change(w, cell.across), tilt));
    let along = conserved_change(image, reflection(c, parities, primitive_change(w, cell.along), 0.0));
    return guarded(conserved(side), Local(conserved(image), -across, along));
}

fn reflection(c: Real, parities: Quad, change: Primitive, tilt: Real) -> Primitive {
    let compression = change.w / square(c);
    return Primitive(change.x - compression, change.yzw) * parities + Primitive(compression * parities.w, tilt, 0.0, 0.0);
}

fn reservoir_state(given: Reservoir, inside: Primitive) -> Primitive {
    let outer = Outer(inside, sound_speed(inside));
    let ratio = given.pressure / inside.w;
    let hugoniot = ((GAMMA + 1.0) * ratio + (GAMMA - 1.0)) / ((GAMMA - 1.0) * ratio + (GAMMA + 1.0));
    let rho = inside.x * select(power(ratio, 1.0 / GAMMA), hugoniot, ratio > 1.0);
    var u = inside.y + wave_curve(outer, given.pressure).drop;
    if u <= 0.0 {
        return Primitive(rho, u, inside.z, given.pressure);
    }
    let total = Primitive(select(rho, given.density, given.density > 0.0), 0.0, given.along, given.pressure);
    let sonic = sound_speed(total) * sqrt(2.0 / (GAMMA + 1.0));
    for (var n = 0u; n < RESERVOIR_STEPS; n++) {
        let w = expanded(total, min(u, sonic));
        let curve = wave_curve(outer, w.w);
        u = w.y - (w.y - inside.y - curve.drop) / (1.0 + curve.derivative * w.x * w.y);
    }
    return expanded(total, clamp(u, 0.0, sonic));
}

fn expanded(total: Primitive, u: Real) -> Primitive {
    let cooling = 1.0 - (GAMMA - 1.0) / (2.0 * GAMMA) * u * u * total.x / total.w;
    let thinning = power(cooling, 1.0 / (GAMMA - 1.0));
    return Primitive(total.x * thinning, u, total.z, total.w * thinning * cooling);
}

fn ambient(average: Quad, across: Quad, edge: Quad, depth: Real, fineness: Real) -> Local {
    let outside = primitive(average);
    let inside = primitive(edge);
    let slope = primitive_change(outside, across);
    let level = Primitive(outside.xyz, outside.w * exp_and_expm1(depth * slope.w / outside.w).x);
    var push = wave_curve(Outer(inside, sound_speed(inside)), level.w).drop;
    if inside.w > level.w {
        push = wave_curve(Outer(level, sound_speed(level)), inside.w).drop * (1.0 - RELAXATION * fineness);
    }
    let w = Primitive(outside.x, select(min(outside.y, inside.y + push), outside.y, outside.y > 0.0), outside.zw);
    return Local(conserved(w), conserved_change(w, slope), Quad());
}
