//! The two precisions.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::numerics::lanes::Float;

/// The floating-point type that the fields are stored and computed in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Precision {
    /// Single precision.
    F32,
    /// Double precision.
    F64,
}

impl Precision {
    pub(crate) fn of<T: Float>() -> Self {
        if size_of::<T>() == 4 { Self::F32 } else { Self::F64 }
    }

    pub(crate) fn bytes(self) -> usize {
        match self {
            Self::F32 => 4,
            Self::F64 => 8,
        }
    }

    /// Appends numbers as little-endian values of this precision.
    pub(crate) fn encode(self, numbers: &[f64], bytes: &mut Vec<u8>) {
        match self {
            Self::F32 => bytes.extend(numbers.iter().flat_map(|&n| (n as f32).to_le_bytes())),
            Self::F64 => bytes.extend(numbers.iter().flat_map(|n| n.to_le_bytes())),
        }
    }

    /// The inverse of [`Self::encode`].
    pub(crate) fn decode(self, bytes: &[u8], numbers: &mut [f64]) {
        let numbers = numbers.iter_mut();
        match self {
            Self::F32 => numbers
                .zip(bytes.as_chunks().0)
                .for_each(|(n, b)| *n = f32::from_le_bytes(*b).into()),
            Self::F64 => {
                numbers.zip(bytes.as_chunks().0).for_each(|(n, b)| *n = f64::from_le_bytes(*b))
            }
        }
    }
}

impl fmt::Display for Precision {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "f{}", 8 * self.bytes())
    }
}
