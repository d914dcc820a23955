//! These need an adapter, and fail without one.

mod engine;
mod functions;
mod translation;

use super::{Adapter, Device};
use crate::backend::Precision;

fn device(precision: Precision) -> Device {
    Device::open(&Adapter::choose(None, precision).unwrap(), precision).unwrap()
}
