// Mirrors src/numerics/characteristic.rs.

const REST_MACH = 1e-5;

struct Basis {
    w: Primitive,
    c: Real,
    slowness: Real,
}

fn basis_at(state: Quad) -> Basis {
    let w = primitive(state);
    let c = sound_speed(w);
    return Basis(w, c, 1.0 / c);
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

fn upwind_state(left: Quad, right: Quad) -> Quad {
    let middle = mean(left, right);
    let basis = basis_at(middle);
    let half_jump = amplitudes(basis, (right - left) * 0.5);
    let speeds = basis.w.y + Quad(-basis.c, 0.0, 0.0, basis.c);
    let rest = Quad(basis.c * REST_MACH);
    let leftward = select(Quad(), -half_jump, speeds < -rest);
    return middle - combine(basis, select(leftward, half_jump, speeds > rest));
}
