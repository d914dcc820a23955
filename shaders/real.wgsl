// Mirrors src/numerics/real.rs and quad.rs; src/numerics/mod.rs states the conventions.
//
// src/gpu/shader.rs joins the files of this folder into one module, after a prelude that defines
// Real (f32 or f64), SINGLE, GAMMA and the other constants of a run.
//
// An untyped literal becomes f32 in `let`, `var` and `select`, so give such values the type Real.

alias Quad = vec4<Real>;

const ZERO: Real = 0.0;
const ONE: Real = 1.0;

// By the bits, because a shader compiler may assume that no value is NaN.
fn is_finite(x: Real) -> bool {
    return (bitcast<u32>(f32(x)) & 0x7f800000u) != 0x7f800000u;
}

fn all_finite(q: Quad) -> bool {
    return all((bitcast<vec4<u32>>(vec4<f32>(q)) & vec4(0x7f800000u)) != vec4(0x7f800000u));
}

fn square(x: Real) -> Real {
    return x * x;
}

fn mean(a: Quad, b: Quad) -> Quad {
    return (a + b) * 0.5;
}

fn toward(start: Quad, end: Quad, fraction: Real) -> Quad {
    return select(end, start + (end - start) * fraction, fraction < 1.0);
}

fn swapped(q: Quad) -> Quad {
    return q.xzyw;
}
