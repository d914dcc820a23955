// Mirrors src/numerics/elementary.rs. WGSL's own log and exp are f32 only, and too coarse near 1.
// The series are written out because wgpu's loop bounding keeps loops from unrolling.

fn ln(x: Real) -> Real {
    // naga's frexp of an f64 needs 64-bit integers, so the exponent is found in f32, whose range
    // holds the eighth root of any f64.
    var coarse = 0;
    if !SINGLE {
        coarse = 8 * frexp(f32(sqrt(sqrt(sqrt(x))))).exp;
    }
    let parts = frexp(f32(ldexp(x, -coarse)));
    let exponent = coarse + parts.exp - i32(parts.fract < 0.70710678);
    let mantissa = ldexp(x, -exponent);
    let s = (mantissa - 1.0) / (mantissa + 1.0);
    let z = s * s;
    var tail = ZERO;
    if !SINGLE {
        tail = 2.0 / 11.0 + z * (2.0 / 13.0 + z * (2.0 / 15.0 + z * (2.0 / 17.0 + z * (2.0 / 19.0))));
    }
    let series = 2.0 + z * (2.0 / 3.0 + z * (2.0 / 5.0 + z * (2.0 / 7.0 + z * (2.0 / 9.0 + z * tail))));
    return Real(exponent) * LN_2 + s * series;
}

fn exp_and_expm1(argument: Real) -> vec2<Real> {
    let x = clamp(argument, -LARGEST_EXPONENT, LARGEST_EXPONENT);
    let n = floor(x * (1.0 / LN_2) + 0.5);
    let r = (x - n * LN_2_HIGH) - n * LN_2_LOW;
    var series = ONE;
    if !SINGLE {
        series = 1.0 + r * (1.0 / 11.0) * (1.0 + r * (1.0 / 12.0) * (1.0 + r * (1.0 / 13.0)));
        series = 1.0 + r * (1.0 / 8.0) * (1.0 + r * (1.0 / 9.0) * (1.0 + r * (1.0 / 10.0) * series));
    }
    series = 1.0 / 120.0 + r * (1.0 / 720.0 + r * (1.0 / 5040.0) * series);
    series = 1.0 + r * (0.5 + r * (1.0 / 6.0 + r * (1.0 / 24.0 + r * series)));
    let scale = ldexp(ONE, i32(n));
    let excess = scale * (series * r);
    // A selection, because a compiler may reorder `excess + (scale - 1)` and lose the small term.
    return vec2(excess + scale, select(excess + scale - 1.0, excess, n == 0.0));
}

fn power(base: Real, exponent: Real) -> Real {
    return exp_and_expm1(ln(base) * exponent).x;
}

fn scaled_erfc(z: Real) -> Real {
    let inverse = 1.0 / (z + 2.0);
    let s = z * inverse;
    var series = 0.113622323264 + s * (-0.0261537834036 + s * (-0.034848974537 + s * 0.015338679905));
    series = -0.0955100400763 + s * (-0.110562187456 + s * (0.0454135408954 + s * (-0.0662315850473 + s * series)));
    series = 1.0 + s * (-1.25675889175 + s * (0.486508768628 + s * (0.2112775009 + s * series)));
    return series * inverse * 2.0;
}
