//! The number type of the scheme, and its scalar instances.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

/// A little above the smallest normal f32, or f64.
pub const fn tiny(single: bool) -> f64 {
    if single { 1e-36 } else { 1e-300 }
}

/// One truth value for each lane.
pub trait Mask: Copy + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self> {
    /// Lane `n` as bit `n`.
    fn bits(self) -> u64;
    fn any(self) -> bool;

    #[inline(always)]
    fn all(self) -> bool {
        !(!self).any()
    }
}

/// One or more lanes of f32 or f64. An `f64` operand is rounded to the lanes' precision.
///
/// Only correctly rounded operations are offered, so all instruction sets give the same bits. The
/// exception is SSE2, which has no fused multiply-add.
pub trait Real:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    type Mask: Mask;
    /// Whether the lanes are f32.
    const SINGLE: bool;
    const TINY: f64 = tiny(Self::SINGLE);

    /// `value` in every lane. `self` only proves that the instruction set is present.
    fn splat(self, value: f64) -> Self;
    /// Runs `work`, which must be `inline(always)`, with this type's instruction set enabled.
    fn enter<R>(self, work: impl FnOnce() -> R) -> R;
    /// `self + a b`, rounded once.
    fn plus(self, a: Self, b: Self) -> Self;
    fn abs(self) -> Self;
    fn sqrt(self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn lt(self, other: Self) -> Self::Mask;
    fn le(self, other: Self) -> Self::Mask;
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;
    /// `(m, e)` with `self = m 2^e` and `1 <= m < 2`, for a positive normal number.
    fn split_exponent(self) -> (Self, Self);
    /// `2^self`, for a whole number within the exponent's range.
    fn power_of_two(self) -> Self;

    /// `self - a b`, rounded once.
    #[inline(always)]
    fn minus(self, a: Self, b: Self) -> Self {
        self.plus(-a, b)
    }

    /// [`Self::plus`] with a constant factor.
    #[inline(always)]
    fn plus_times(self, a: Self, factor: f64) -> Self {
        self.plus(a, self.splat(factor))
    }

    #[inline(always)]
    fn gt(self, other: Self) -> Self::Mask {
        other.lt(self)
    }

    #[inline(always)]
    fn above(self, bound: f64) -> Self::Mask {
        self.splat(bound).lt(self)
    }

    #[inline(always)]
    fn below(self, bound: f64) -> Self::Mask {
        self.lt(self.splat(bound))
    }

    #[inline(always)]
    fn clamp(self, low: f64, high: f64) -> Self {
        self.max(self.splat(low)).min(self.splat(high))
    }

    #[inline(always)]
    fn recip(self) -> Self {
        self.splat(1.0) / self
    }

    #[inline(always)]
    fn square(self) -> Self {
        self * self
    }

    /// Within the range of f32, which is ample in the solver's units and is what a GPU can test.
    #[inline(always)]
    fn is_finite(self) -> Self::Mask {
        self.abs().below(f32::MAX as f64)
    }
}

impl Mask for bool {
    #[inline(always)]
    fn bits(self) -> u64 {
        self.into()
    }

    #[inline(always)]
    fn any(self) -> bool {
        self
    }
}

impl Real for f64 {
    type Mask = bool;
    const SINGLE: bool = false;

    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn plus(self, a: Self, b: Self) -> Self {
        a.mul_add(b, self)
    }

    #[inline(always)]
    fn abs(self) -> Self {
        f64::abs(self)
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        if self < other { self } else { other }
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        if self > other { self } else { other }
    }

    #[inline(always)]
    fn lt(self, other: Self) -> bool {
        self < other
    }

    #[inline(always)]
    fn le(self, other: Self) -> bool {
        self <= other
    }

    #[inline(always)]
    fn select(mask: bool, yes: Self, no: Self) -> Self {
        if mask { yes } else { no }
    }

    #[inline(always)]
    fn split_exponent(self) -> (Self, Self) {
        let mantissa = (self.to_bits() & !f64::NEG_INFINITY.to_bits()) | 1f64.to_bits();
        (f64::from_bits(mantissa), (self.to_bits() >> 52) as f64 - 1023.0)
    }

    #[inline(always)]
    fn power_of_two(self) -> Self {
        f64::from_bits(((self + 1023.0) as u64) << 52)
    }
}
