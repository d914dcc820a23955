// Mirrors src/numerics/stepping.rs, whose tables arrive in the prelude.

struct Weights {
    flux: vec2<Real>,
    value: vec2<Real>,
    sample: Real,
}

struct Stage {
    index: u32,
    remaining: u32,
    length: Real,
    now: Weights,
    carried: Weights,
}
