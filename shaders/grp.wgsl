// Mirrors src/numerics/grp.rs.

struct Solution {
    w: Primitive,
    rate: Primitive,
}

struct Pattern {
    p: Real,
    u: Real,
    vacuum: bool,
    left: Wave,
    right: Wave,
}

fn solve_grp(left: Side, right: Side) -> Solution {
    return solve_with_threshold(left, right, WEAK);
}

fn solve_with_threshold(left: Side, unmirrored_right: Side, weak: Real) -> Solution {
    let right = mirrored_side(unmirrored_right);
    let pattern = wave_pattern(left, right, weak);
    let resting = abs(pattern.u) < min(left.outer.c, right.outer.c) * REST_MACH;
    var sum = Solution();
    if resting || pattern.u > 0.0 {
        sum = sample(left, right, pattern);
    }
    if resting || !(pattern.u > 0.0) {
        let other = sample(right, left, Pattern(pattern.p, -pattern.u, pattern.vacuum, pattern.right, pattern.left));
        sum = Solution(sum.w + mirrored(other.w), sum.rate + mirrored(other.rate));
    }
    let weight = select(ONE, 0.5, resting);
    return Solution(sum.w * weight, sum.rate * weight);
}

fn wave_pattern(left: Side, right: Side, weak: Real) -> Pattern {
    let guess = acoustic_star(left.outer, right.outer);
    let p = guess.x;
    if abs(p - left.outer.w.w) + abs(p - right.outer.w.w) < p * weak {
        return Pattern(p, guess.y, false, acoustic_wave(left, p, guess.y), acoustic_wave(right, p, -guess.y));
    }
    let star = exact_star(left.outer, right.outer);
    return Pattern(
        star.p, star.u, star.vacuum,
        nonlinear_wave(left, star.p, star.left), nonlinear_wave(right, star.p, star.right),
    );
}

// (du, dp)
fn join(b: vec2<Real>, d: vec2<Real>) -> vec2<Real> {
    return vec2(b.y * d.x - b.x * d.y, d.x + d.y) * (1.0 / (b.x + b.y));
}

// The near side's wave is the pattern's left one.
fn sample(near: Side, far: Side, pattern: Pattern) -> Solution {
    if pattern.left.head >= 0.0 {
        return Solution(near.outer.w, own_rate(near));
    }
    if pattern.left.tail > 0.0 {
        return sonic_point(near);
    }
    if pattern.vacuum {
        return Solution();
    }
    return star_region(near, far, pattern);
}

fn star_region(near: Side, far: Side, pattern: Pattern) -> Solution {
    let wave = pattern.left;
    let u = pattern.u;
    let material = join(vec2(wave.b, pattern.right.b), vec2(wave.d, pattern.right.d));
    let compressibility = 1.0 / (pattern.p * GAMMA);
    let rho_x = wave.rho_x.x + wave.rho_x.y * material.x + wave.rho_x.z * material.y;
    let source = join(
        1.0 / vec2(wave.impedance, pattern.right.impedance),
        vec2(acoustic_source(near), acoustic_source(far)),
    );
    let w = Primitive(wave.rho, u, near.outer.w.z, pattern.p);
    let carried = carried_rates(near, w);
    return Solution(w, Primitive(
        (material.y + source.y) * (wave.rho * compressibility) - u * rho_x + carried.x,
        material.x + u * material.y * compressibility + source.x + widening(near, u * u),
        carried.y,
        material.y + wave.rho * u * material.x + source.y,
    ));
}

fn sonic_point(side: Side) -> Solution {
    let outer = side.outer;
    let c = (outer.c * 2.0 + outer.w.y * (GAMMA - 1.0)) * (1.0 / (GAMMA + 1.0));
    let theta = c / outer.c;
    let thinning = power(theta, 2.0 / (GAMMA - 1.0));
    let rho = outer.w.x * thinning;
    let w = Primitive(rho, c, outer.w.z, rho * square(c) * (1.0 / GAMMA));

    let k = entropy_slope(side) * thinning * square(theta) * (1.0 / (GAMMA - 1.0));
    let psi = fan_rate(side, theta, rho) * 2.0 - k + widening(side, c * c);
    let phi = (k + widening(side, c * c)) * 0.5 - psi * ((3.0 - GAMMA) / (2.0 * (GAMMA + 1.0)));
    let source = acoustic_source(side) * 0.5;
    let pressure = (psi - phi) * 0.5 + k + source;
    let carried = carried_rates(side, w);
    return Solution(w, Primitive(
        rho * (pressure + k * (GAMMA - 1.0)) / c + carried.x,
        (psi + phi) * 0.5 + source,
        carried.y,
        rho * c * pressure,
    ));
}

fn acoustic_source(side: Side) -> Real {
    return side.source.y + side.source.w * (1.0 / impedance(side.outer));
}

// (rho, v)
fn carried_rates(side: Side, w: Primitive) -> vec2<Real> {
    let compression = w.x * (1.0 / side.outer.w.x);
    let entropy = side.source.x - side.source.w / square(side.outer.c);
    return vec2(compression * entropy, side.source.z - w.y * compression * side.slope.z);
}
