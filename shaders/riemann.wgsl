// Mirrors src/numerics/riemann.rs.

struct Outer {
    w: Primitive,
    c: Real,
}

struct Curve {
    drop: Real,
    derivative: Real,
    theta: Real,
}

struct Star {
    p: Real,
    u: Real,
    vacuum: bool,
    left: Curve,
    right: Curve,
}

fn impedance(outer: Outer) -> Real {
    return outer.w.x * outer.c;
}

fn select_outer(no: Outer, yes: Outer, choice: bool) -> Outer {
    return Outer(select(no.w, yes.w, choice), select(no.c, yes.c, choice));
}

// (p, u)
fn acoustic_star(left: Outer, right: Outer) -> vec2<Real> {
    let il = impedance(left);
    let ir = impedance(right);
    let norm = 1.0 / (il + ir);
    let jump = left.w.w - right.w.w;
    let excess = (ir - il) * jump * 0.5 + il * ir * (left.w.y + right.w.y);
    return vec2((left.w.w + right.w.w) * 0.5 + excess * norm, ((il * left.w.y - ir * right.w.y) + jump) * norm);
}

fn exact_star(left: Outer, right: Outer) -> Star {
    var vacuum = false;
    let p = star_pressure(left, right, &vacuum);
    let l = wave_curve(left, p);
    let r = wave_curve(right, p);
    let weighted = r.derivative * (left.w.y - l.drop) - l.derivative * (right.w.y - r.drop);
    return Star(p, weighted / (l.derivative + r.derivative), vacuum, l, r);
}

fn star_pressure(left: Outer, right: Outer, vacuum: ptr<function, bool>) -> Real {
    let left_is_low = left.w.w < right.w.w;
    let low = select_outer(right, left, left_is_low);
    let high = select_outer(left, right, left_is_low);
    let closing = left.w.y + right.w.y;
    let at_low = wave_curve(high, low.w.w);
    if at_low.drop > closing {
        let room = (left.c + right.c) + closing * ((GAMMA - 1.0) / 2.0);
        let ratio = power(max(room / (low.c + high.c * at_low.theta), TINY), 2.0 * GAMMA / (GAMMA - 1.0));
        *vacuum = ratio < VACUUM;
        return low.w.w * max(ratio, VACUUM);
    }
    var p = max(acoustic_star(left, right).x, low.w.w);
    for (var n = 0u; n < MAX_ITERATIONS; n++) {
        let a = shock_curve(low, p);
        let b = wave_curve(high, p);
        let last = p;
        p = max(p - ((a.drop + b.drop) - closing) / (a.derivative + b.derivative), low.w.w);
        if !(abs(p - last) > p * NEWTON_TOLERANCE) {
            break;
        }
    }
    return p;
}

fn shock_curve(outer: Outer, p: Real) -> Curve {
    let w = outer.w;
    let half_n = p * ((GAMMA + 1.0) / 2.0) + w.w * ((GAMMA - 1.0) / 2.0);
    let inverse_q = 1.0 / sqrt(w.x * half_n);
    let drop = (p - w.w) * inverse_q;
    let bend = drop * inverse_q * w.x * ((GAMMA + 1.0) / 4.0);
    return Curve(drop, inverse_q - bend * inverse_q, 1.0);
}

fn wave_curve(outer: Outer, p: Real) -> Curve {
    if p >= outer.w.w {
        return shock_curve(outer, p);
    }
    let theta = exp_and_expm1(ln(p / outer.w.w) * ((GAMMA - 1.0) / (2.0 * GAMMA)));
    return Curve(outer.c * theta.y * (2.0 / (GAMMA - 1.0)), outer.c * theta.x / (p * GAMMA), theta.x);
}
