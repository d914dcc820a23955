//! Discontinuous Galerkin elements: polynomials of total degree 1 to 3 in a Legendre basis.
//!
//! A cell is the square [-1/2, 1/2]^2, on which the basis is orthonormal. Its first mode is therefore
//! the average.

mod element;
pub mod limiter;
pub mod operator;

pub use element::{Element, MAX_DEGREE, Modes, Polynomial, RULES, WIDTH};
