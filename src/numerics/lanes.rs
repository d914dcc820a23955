//! SIMD instances of [`Real`], and the loads and stores that feed them.

use std::marker::PhantomData;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use bytemuck::Pod;
use fearless_simd::{Select, Simd, SimdBase, SimdFloat, SimdFloatElement, SimdMask};

use super::{Mask, Real};

/// The most lanes in any vector: f32 under AVX-512.
pub const MAX_LANES: usize = 16;

/// `min` and `max` give their second operand when either is NaN or both are zero. The instructions
/// of x86 do just that; NEON's pass a NaN on, and put -0 below 0.
const IS_X86: bool = cfg!(any(target_arch = "x86", target_arch = "x86_64"));

/// A number as it is stored: f32 or f64.
pub trait Float: SimdFloatElement + Pod + Into<f64> + Send + Sync {
    const FRACTION_BITS: u32;
    const EXPONENT_BIAS: f64;
    fn rounded(value: f64) -> Self;
}

impl Float for f32 {
    const FRACTION_BITS: u32 = 23;
    const EXPONENT_BIAS: f64 = 127.0;

    #[inline(always)]
    fn rounded(value: f64) -> Self {
        value as f32
    }
}

impl Float for f64 {
    const FRACTION_BITS: u32 = 52;
    const EXPONENT_BIAS: f64 = 1023.0;

    #[inline(always)]
    fn rounded(value: f64) -> Self {
        value
    }
}

/// An instruction set at one precision.
pub trait Lanes: Copy + Send + Sync + 'static {
    type Float: Float;
    type Real: Real;
    const COUNT: usize;

    /// Runs `work`, which must be `inline(always)`, with this instruction set enabled.
    fn enter<R>(self, work: impl FnOnce() -> R) -> R;
    /// Reads a slice of exactly `COUNT` numbers.
    fn load(self, from: &[Self::Float]) -> Self::Real;
    /// Fills a slice of exactly `COUNT` numbers.
    fn store(value: Self::Real, to: &mut [Self::Float]);
}

/// The lanes of a vector, and then zeros.
#[inline(always)]
pub fn lane_values<L: Lanes>(vector: L::Real) -> [L::Float; MAX_LANES] {
    let mut values = [L::Float::default(); MAX_LANES];
    L::store(vector, &mut values[..L::COUNT]);
    values
}

/// Plain f64, one value at a time: the reference.
#[derive(Clone, Copy)]
pub struct Scalar;

impl Lanes for Scalar {
    type Float = f64;
    type Real = f64;
    const COUNT: usize = 1;

    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn load(self, from: &[f64]) -> f64 {
        from[0]
    }

    #[inline(always)]
    fn store(value: f64, to: &mut [f64]) {
        to[0] = value;
    }
}

/// The widest vectors of `T` that the instruction set `S` has.
#[derive(Clone, Copy)]
pub struct Wide<S, T>(S, PhantomData<T>);

impl<S: Simd, T: Float> Wide<S, T> {
    pub fn new(simd: S) -> Self {
        Self(simd, PhantomData)
    }
}

impl<S: Simd, T: Float> Lanes for Wide<S, T> {
    type Float = T;
    type Real = Vector<S, T>;
    const COUNT: usize = T::Native::<S>::LEN;

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        self.0.vectorize(work)
    }

    #[inline(always)]
    fn load(self, from: &[T]) -> Self::Real {
        Vector(SimdBase::from_slice(self.0, from))
    }

    #[inline(always)]
    fn store(value: Self::Real, to: &mut [T]) {
        value.0.store_slice(to);
    }
}

#[derive(Clone, Copy)]
pub struct Vector<S: Simd, T: Float>(T::Native<S>);

#[derive(Clone, Copy)]
pub struct VectorMask<S: Simd, T: Float>(<T::Native<S> as SimdBase<S>>::Mask);

macro_rules! forward_operators {
    ($wrapper:ident: $($operator:ident $method:ident),*) => {$(
        impl<S: Simd, T: Float> $operator for $wrapper<S, T> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    )*};
}
forward_operators!(Vector: Add add, Sub sub, Mul mul, Div div);
forward_operators!(VectorMask: BitAnd bitand, BitOr bitor);

macro_rules! constant_operators {
    ($($operator:ident $method:ident),*) => {$(
        impl<S: Simd, T: Float> $operator<f64> for Vector<S, T> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(self.splat(other))
            }
        }
    )*};
}
constant_operators!(Add add, Sub sub, Mul mul);

impl<S: Simd, T: Float> Neg for Vector<S, T> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl<S: Simd, T: Float> Not for VectorMask<S, T> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(!self.0)
    }
}

impl<S: Simd, T: Float> Mask for VectorMask<S, T> {
    #[inline(always)]
    fn bits(self) -> u64 {
        self.0.to_bitmask()
    }

    #[inline(always)]
    fn any(self) -> bool {
        self.0.any_true()
    }
}

impl<S: Simd, T: Float> Vector<S, T> {
    /// Added to a small whole number, this leaves that number in the lowest bits.
    const INTEGER_SHIFT: f64 = (1u64 << T::FRACTION_BITS) as f64;
}

impl<S: Simd, T: Float> Real for Vector<S, T> {
    type Mask = VectorMask<S, T>;
    const SINGLE: bool = size_of::<T>() == 4;

    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        let simd = fearless_simd::ExtractToken::token(&self.0);
        Self(SimdBase::splat(simd, T::rounded(value)))
    }

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        let simd: S = fearless_simd::ExtractToken::token(&self.0);
        simd.vectorize(work)
    }

    #[inline(always)]
    fn plus(self, a: Self, b: Self) -> Self {
        Self(a.0.mul_add(b.0, self.0))
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.abs())
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        if IS_X86 { Self(self.0.min(other.0)) } else { Self::select(self.lt(other), self, other) }
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        if IS_X86 { Self(self.0.max(other.0)) } else { Self::select(other.lt(self), self, other) }
    }

    #[inline(always)]
    fn lt(self, other: Self) -> Self::Mask {
        VectorMask(self.0.simd_lt(other.0))
    }

    #[inline(always)]
    fn le(self, other: Self) -> Self::Mask {
        VectorMask(self.0.simd_le(other.0))
    }

    #[inline(always)]
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self {
        Self(mask.0.select(yes.0, no.0))
    }

    #[inline(always)]
    fn split_exponent(self) -> (Self, Self) {
        let bits = self.0.to_bits();
        let fraction = bits & !self.splat(f64::NEG_INFINITY).0.to_bits();
        let mantissa = SimdFloat::from_bits(fraction | self.splat(1.0).0.to_bits());
        let shifted = (bits >> T::FRACTION_BITS) | self.splat(Self::INTEGER_SHIFT).0.to_bits();
        let exponent = Self(SimdFloat::from_bits(shifted));
        (Self(mantissa), exponent - (Self::INTEGER_SHIFT + T::EXPONENT_BIAS))
    }

    #[inline(always)]
    fn power_of_two(self) -> Self {
        let biased = self + (Self::INTEGER_SHIFT + T::EXPONENT_BIAS);
        Self(SimdFloat::from_bits(biased.0.to_bits() << T::FRACTION_BITS))
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::Level;

    use super::*;

    fn check_min_and_max<L: Lanes>(lanes: L) {
        let values = [f64::NAN, 0.0, -0.0, 1.0, -2.0, f64::INFINITY, f64::NEG_INFINITY];
        let load = |value| lanes.load(&[L::Float::rounded(value); MAX_LANES][..L::COUNT]);
        for (a, b) in values.into_iter().flat_map(|a| values.map(|b| (a, b))) {
            let least = (load(a).min(load(b)), if a < b { a } else { b });
            let most = (load(a).max(load(b)), if a > b { a } else { b });
            for (vector, expected) in [least, most] {
                for &lane in &lane_values::<L>(vector)[..L::COUNT] {
                    let found: f64 = lane.into();
                    // As text, NaN equals itself and the zeros differ.
                    assert_eq!(format!("{found:?}"), format!("{expected:?}"), "of {a} and {b}");
                }
            }
        }
    }

    fn check_set<S: Simd>(simd: Option<S>) {
        if let Some(simd) = simd {
            check_min_and_max(Wide::<S, f32>::new(simd));
            check_min_and_max(Wide::<S, f64>::new(simd));
        }
    }

    #[test]
    fn min_and_max_give_the_second_operand_when_unordered() {
        check_min_and_max(Scalar);
        let level = Level::new();
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        {
            check_set(level.as_avx512());
            check_set(level.as_avx2());
            check_set(level.as_sse2());
        }
        #[cfg(target_arch = "aarch64")]
        check_set(level.as_neon());
    }
}
