// Mirrors src/numerics/time_step.rs.

fn signal_speed(w: Primitive, aspect: Real) -> Real {
    let c = sound_speed(w);
    return max(abs(w.y) + c, (abs(w.z) + c) * aspect);
}

fn step_length(stable: Real, remaining: Real, repeats: u32) -> Real {
    let planned = select(min(stable, remaining * 0.5), remaining, remaining <= stable);
    return ldexp(planned, -i32(repeats));
}
