// Mirrors src/numerics/characteristic.rs.

struct Basis {
    w: Primitive,
    c: Real,
    slowness: Real,
}

fn basis_between(left: Quad, right: Quad) -> Basis {
    let state = mean(left, right);
    let rho_p = (state.x * state.w - (square(state.y) + square(state.z)) * 0.5) * (GAMMA - 1.0);
    let rho_c = sqrt(rho_p * GAMMA);
    let inverse = 1.0 / (state.x * rho_c);
    let volume = rho_c * inverse;
    return Basis(Primitive(state.x, state.yz * volume, rho_p * volume), rho_c * volume, square(state.x) * inverse);
}

fn roe_basis(left: Primitive, right: Primitive) -> Basis {
    let roots = vec2(sqrt(left.x), sqrt(right.x));
    let norm = 1.0 / (roots.x + roots.y);
    let rho = roots.x * roots.y;
    let slip = right.yz - left.yz;
    let p = (roots.y * left.w + roots.x * right.w) * norm + square(rho * norm) * dot(slip, slip) * ((GAMMA - 1.0) / (2.0 * GAMMA));
    let w = Primitive(rho, (roots.x * left.yz + roots.y * right.yz) * norm, p);
    return Basis(w, sound_speed(w), 1.0 / sound_speed(w));
}

fn amplitudes(basis: Basis, d: Quad) -> Quad {
    let compression = pressure_change(basis.w, d) * square(basis.slowness);
    let motion = (d.yz - basis.w.yz * d.x) * basis.slowness;
    return Quad((compression - motion.x) * 0.5, d.x - compression, motion.y, (compression + motion.x) * 0.5);
}

fn combine(basis: Basis, waves: Quad) -> Quad {
    let w = basis.w;
    let compression = waves.x + waves.w;
    let motion = vec2(waves.w - waves.x, waves.z) * basis.c;
    let rho = compression + waves.y;
    let heat = compression * (square(basis.c) * (1.0 / (GAMMA - 1.0)));
    return Quad(rho, w.yz * rho + motion, heat + kinetic(w) * rho + (w.y * motion.x + w.z * motion.y));
}

fn machs(basis: Basis) -> Quad {
    return basis.w.y * basis.slowness + Quad(-1.0, 0.0, 0.0, 1.0);
}

fn upwind_state(basis: Basis, left: Quad, right: Quad) -> Quad {
    let jump = amplitudes(basis, right - left);
    let speeds = basis.w.y + Quad(-basis.c, 0.0, 0.0, basis.c);
    let rest = Quad(basis.c * REST_MACH);
    let leftward = select(Quad(), -jump, speeds < -rest);
    return (left + right - combine(basis, select(leftward, jump, speeds > rest))) * 0.5;
}
