//! Four numbers that move together, like `vec4` in the shaders.

use std::ops::{Add, Index, IndexMut, Mul, Neg, Sub};

use super::Real;

/// Conserved variables (rho, mx, my, E), or a flux, slope or set of wave amplitudes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Quad<V>(pub [V; 4]);

/// Builds a [`Quad`] from an expression in the component's index. Unlike a closure, this is
/// certain to be inlined into the function that has the SIMD instructions enabled.
macro_rules! quad {
    ($k:ident => $component:expr) => {
        Quad([
            {
                let $k = 0;
                $component
            },
            {
                let $k = 1;
                $component
            },
            {
                let $k = 2;
                $component
            },
            {
                let $k = 3;
                $component
            },
        ])
    };
}
pub(crate) use quad;

impl<V: Real> Quad<V> {
    #[inline(always)]
    pub fn scale(self, factor: V) -> Self {
        quad!(k => self[k] * factor)
    }

    /// `self + other factor`, rounded once.
    #[inline(always)]
    pub fn plus_times(self, other: Self, factor: f64) -> Self {
        quad!(k => self[k].plus_times(other[k], factor))
    }

    #[inline(always)]
    pub fn zero(like: V) -> Self {
        Self([like.splat(0.0); 4])
    }

    #[inline(always)]
    pub fn select(mask: V::Mask, yes: Self, no: Self) -> Self {
        quad!(k => V::select(mask, yes[k], no[k]))
    }

    #[inline(always)]
    pub fn mean(self, other: Self) -> Self {
        (self + other) * 0.5
    }

    /// `self` at `fraction` 0 and `target` at 1; exactly `target` there.
    #[inline(always)]
    pub fn toward(self, target: Self, fraction: V) -> Self {
        Self::select(fraction.below(1.0), self + (target - self).scale(fraction), target)
    }

    /// With the roles of x and y exchanged.
    #[inline(always)]
    pub fn swapped(self) -> Self {
        Self([self[0], self[2], self[1], self[3]])
    }

    /// A state, seen with x reversed. A slope in x or a flux also changes its sign.
    #[inline(always)]
    pub fn mirrored(self) -> Self {
        Self([self[0], -self[1], self[2], self[3]])
    }

    #[inline(always)]
    pub fn is_finite(self) -> V::Mask {
        ((self[0] + self[3]) + (self[1].abs() + self[2].abs())).is_finite()
    }
}

impl<V> Index<usize> for Quad<V> {
    type Output = V;

    #[inline(always)]
    fn index(&self, k: usize) -> &V {
        &self.0[k]
    }
}

impl<V> IndexMut<usize> for Quad<V> {
    #[inline(always)]
    fn index_mut(&mut self, k: usize) -> &mut V {
        &mut self.0[k]
    }
}

impl<V: Real> Add for Quad<V> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        quad!(k => self[k] + other[k])
    }
}

impl<V: Real> Sub for Quad<V> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        quad!(k => self[k] - other[k])
    }
}

impl<V: Real> Neg for Quad<V> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        quad!(k => -self[k])
    }
}

impl<V: Real> Mul<f64> for Quad<V> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        quad!(k => self[k] * factor)
    }
}
