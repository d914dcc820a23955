//! These need an adapter, and fail without one.

mod compilers;
mod engine;
mod layouts;
mod twins;
mod vectors;

use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};

use super::{Adapter, Device};
use crate::backend::Precision;

fn device(precision: Precision) -> Device {
    Device::open(&Adapter::choose(None, precision).unwrap(), precision).unwrap()
}

fn validated(source: &str, precision: Precision) -> (naga::Module, ModuleInfo) {
    let module = naga::front::wgsl::parse_str(source)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
    let capabilities =
        if precision == Precision::F64 { Capabilities::FLOAT64 } else { Capabilities::empty() };
    let info = Validator::new(ValidationFlags::all(), capabilities).validate(&module);
    let info = info.unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
    (module, info)
}
