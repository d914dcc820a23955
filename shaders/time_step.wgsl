// Mirrors src/numerics/time_step.rs.

fn signal_speed(physics: Physics, w: Primitive, aspect: Real) -> Real {
    let c = sound_speed(w);
    let speed = max(abs(w.y) + c, (abs(w.z) + c) * aspect);
    if IS_VISCOUS {
        return speed + diffusivity(physics, w) * (7.0 / 3.0 * (1.0 + aspect * aspect));
    }
    return speed;
}

fn step_length(stable: Real, remaining: Real, repeats: u32) -> Real {
    let planned = select(min(stable, remaining * 0.5), remaining, remaining <= stable);
    return ldexp(planned, -i32(repeats));
}
