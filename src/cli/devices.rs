//! `grp4 devices`

use std::process::ExitCode;

use super::console::say;
use crate::backend::Precision;
use crate::cpu::{self, InstructionSet};
use crate::error::Result;
use crate::gpu::Adapter;

pub fn execute() -> Result<ExitCode> {
    let (sets, adapters) = (InstructionSet::available(), Adapter::all());
    let automatic = adapters.iter().position(|adapter| !adapter.is_software());
    let mark = |index| if index == automatic { "  <- --backend auto" } else { "" };
    let names: Vec<_> = sets.iter().map(InstructionSet::to_string).collect();
    let cpu = cpu::describe(sets[0], rayon::current_num_threads());
    say(&format!("cpu: {cpu} (f32, f64; {}){}", names.join(", "), mark(None)))?;
    for (n, adapter) in adapters.iter().enumerate() {
        let precisions = if adapter.supports(Precision::F64) { "f32, f64" } else { "f32" };
        say(&format!("gpu: {adapter} ({precisions}){}", mark(Some(n))))?;
    }
    if adapters.is_empty() {
        say("no GPU adapter was found")?;
    }
    Ok(ExitCode::SUCCESS)
}
