// Mirrors src/numerics/acoustic.rs.

fn solve_acoustic(w: Primitive, left: Side, right: Side) -> Solution {
    if !(w.x > 0.0) {
        return Solution(w, Primitive());
    }
    let c = sound_speed(w);
    let side = Side(Outer(w, c), upwinded(w, c, left.slope, right.slope), upwinded(w, c, left.source, right.source), left.spread);
    return Solution(w, own_rate(side));
}

fn upwinded(w: Primitive, c: Real, left: Primitive, right: Primitive) -> Primitive {
    let z = w.x * c;
    let slowness_squared = 1.0 / square(c);
    // The waves u + c, u - c, entropy and shear.
    let l = Quad(left.w + z * left.y, left.w - z * left.y, left.x - left.w * slowness_squared, left.z);
    let r = Quad(right.w + z * right.y, right.w - z * right.y, right.x - right.w * slowness_squared, right.z);
    let speeds = w.y + Quad(c, -c, 0.0, 0.0);
    let rest = Quad(c * REST_MACH);
    let waves = select(select(mean(l, r), r, speeds < -rest), l, speeds > rest);
    let p = (waves.x + waves.y) * 0.5;
    return Primitive(waves.z + p * slowness_squared, (waves.x - waves.y) * 0.5 / z, waves.w, p);
}
