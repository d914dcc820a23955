//! Checking a GPU and its driver against the CPU.

mod flows;
mod record;
#[cfg(test)]
mod tests;
mod trial;

pub use flows::{FLOWS, PLAIN_FLOWS};
pub use record::{Record, system};
pub use trial::{Trial, tolerance};

use crate::backend::Precision;
use crate::gpu::Adapter;

/// Why a hardware adapter is not to be trusted, if it is not. One that has no record yet runs the
/// first of the [`FLOWS`].
pub fn objection(adapter: &Adapter, precision: Precision, record: &Record) -> Option<String> {
    let fault = record.read().unwrap_or_else(|| {
        let fault = Trial::run(&FLOWS[0], adapter, precision).fault();
        // A failure may be passing, such as a lack of memory, and costs only a second to find again.
        if fault.is_none() {
            record.write(None);
        }
        fault
    });
    fault.map(|fault| failure(adapter, &fault))
}

/// The same for the kernels of adaptive levels, which are tried before each run that needs them.
pub fn objection_to_levels(adapter: &Adapter, precision: Precision) -> Option<String> {
    let [.., flow] = &FLOWS;
    Trial::run(flow, adapter, precision).fault().map(|fault| failure(adapter, &fault))
}

fn failure(adapter: &Adapter, fault: &str) -> String {
    format!("{adapter} failed its check against the CPU: {fault}")
}
