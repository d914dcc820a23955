//! What a cell that is not plain gas does to its faces. `shaders/kernels/walls.wgsl` has the same bits.

/// No mass, momentum along the face, or energy passes. Rounding and unequal reconstructions would
/// otherwise let a little through a wall that is not an exact mirror.
pub const SEALS_MASS: u8 = 1;
pub const SEALS_SHEAR: u8 = 2;
pub const SEALS_ENERGY: u8 = 4;
/// The cell belongs to a body. It never changes, and its neighbours see mirror images in its place.
pub const SOLID: u8 = 8;

pub const SLIP: u8 = SEALS_MASS | SEALS_SHEAR | SEALS_ENERGY;
/// At rest and adiabatic.
pub const NO_SLIP: u8 = SEALS_MASS | SEALS_ENERGY;
