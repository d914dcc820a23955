//! Which rough faces fall back to the second-order reconstruction. Not part of the published scheme.
//!
//! Across a large ratio of densities, or in gas that is cold beside its kinetic energy, a
//! reconstruction of the conserved variables can give a face a state that neither cell could have.
//! That drains a cell without end. Limiting the primitive variables cannot do it.

use super::tangential::minmod;
use super::{Gas, Primitive, Quad, Real};

/// A face's density, pressure and temperature may lie this factor outside those of its two cells,
pub const RANGE_FACTOR: f64 = 1.2;
/// and its velocity this share of the lower sound speed. Half these margins catch ordinary shocks.
pub const RANGE_MACH: f64 = 0.1;
/// Its density and pressure may be this factor above the most that a limited slope would give.
pub const SURPLUS_FACTOR: f64 = 1.5;
/// The velocity may change by this many sound speeds over two cells along the face.
pub const SHEAR_MACH: f64 = 2.0;

/// `row` holds the four cells across the face, `columns` its two cells between their neighbours
/// along it, and `sides` its two values.
#[inline(always)]
pub fn falls_back<V: Real>(
    gas: Gas,
    row: &[Quad<V>; 4],
    columns: &[[Quad<V>; 3]; 2],
    sides: [Quad<V>; 2],
) -> V::Mask {
    let [left, right] = [gas.primitive(row[1]), gas.primitive(row[2])];
    overshoots(gas, [gas.primitive(row[0]), left, right], gas.primitive(sides[0]))
        | overshoots(gas, [gas.primitive(row[3]), right, left], gas.primitive(sides[1]))
        | is_sheared(gas, &columns[0])
        | is_sheared(gas, &columns[1])
}

/// Judges the value that the cell `own` gives the face between it and `near`.
#[inline(always)]
pub fn overshoots<V: Real>(
    gas: Gas,
    [far, own, near]: [Primitive<V>; 3],
    face: Primitive<V>,
) -> V::Mask {
    let [face_t, own_t, near_t] = [temperature(face), temperature(own), temperature(near)];
    let slack = (own_t.min(near_t) * gas.gamma).sqrt() * RANGE_MACH;
    let rise = Primitive::from_quad(minmod(own.quad() - far.quad(), near.quad() - own.quad()));
    is_out_of_ratio(face.rho, own.rho, near.rho)
        | is_out_of_ratio(face.p, own.p, near.p)
        | is_out_of_ratio(face_t, own_t, near_t)
        | is_out_of_reach(face.u, own.u, near.u, slack)
        | is_out_of_reach(face.v, own.v, near.v, slack)
        | face.rho.gt(own.rho.max(own.rho + rise.rho) * SURPLUS_FACTOR)
        | face.p.gt(own.p.max(own.p + rise.p) * SURPLUS_FACTOR)
}

#[inline(always)]
pub fn is_sheared<V: Real>(gas: Gas, column: &[Quad<V>; 3]) -> V::Mask {
    let [below, above] = [gas.primitive(column[0]), gas.primitive(column[2])];
    let slip = (above.u - below.u).square() + (above.v - below.v).square();
    slip.gt(temperature(gas.primitive(column[1])) * (gas.gamma * SHEAR_MACH * SHEAR_MACH))
}

#[inline(always)]
fn temperature<V: Real>(w: Primitive<V>) -> V {
    w.p * w.rho.recip()
}

#[inline(always)]
fn is_out_of_ratio<V: Real>(value: V, a: V, b: V) -> V::Mask {
    value.gt(a.max(b) * RANGE_FACTOR) | (value * RANGE_FACTOR).lt(a.min(b))
}

#[inline(always)]
fn is_out_of_reach<V: Real>(value: V, a: V, b: V, slack: V) -> V::Mask {
    value.gt(a.max(b) + slack) | value.lt(a.min(b) - slack)
}
