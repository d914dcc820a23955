//! How much main memory a run may take.

use std::fs;

use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

use crate::error::byte_size;

/// The address space that glibc reserves for the heap of a thread.
const ARENA_BYTES: u64 = 64 << 20;
const ARENAS_PER_CORE: u64 = 8;
/// For pictures, buffers and the thread that writes frames. Past a `ulimit`, the process aborts.
const OUTPUT_BYTES: u64 = 64 << 20;
/// A grid this small is always tried: glibc does without the arenas that it cannot reserve.
const SMALL_GRID_BYTES: u64 = 4 << 20;

/// What is left under one limit.
pub struct Allowance {
    pub bytes: u64,
    /// What a refusal calls it.
    pub name: String,
    /// Whether the other ranks of this machine draw on it too.
    pub is_shared: bool,
}

impl Allowance {
    fn under(source: &str, limit: u64, used: u64, is_shared: bool) -> Self {
        let name = format!("memory ({source} allows {} in all)", byte_size(limit));
        Self { bytes: limit.saturating_sub(used), name, is_shared }
    }
}

/// What this process can still take under each limit that the system tells of.
pub fn allowances() -> Vec<Allowance> {
    let mut all = vec![];
    if let Ok(mut system) = System::new() {
        system.refresh_memory();
        let bytes = system.available_memory();
        all.extend((bytes > 0).then(|| Allowance {
            bytes,
            name: "memory".into(),
            is_shared: true,
        }));
        all.extend(control_group(&mut system));
    }
    // Only Linux has these files.
    let [limits, status] = ["/proc/self/limits", "/proc/self/status"]
        .map(|path| fs::read_to_string(path).unwrap_or_default());
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    all.extend(ulimits(&limits, &status, cores as u64));
    all
}

/// Slurm and systemd limit the process's own group, and a container the root.
fn control_group(system: &mut System) -> Option<Allowance> {
    let id = sysinfo::get_current_pid().ok()?;
    let nothing = ProcessRefreshKind::nothing().without_tasks();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[id]), false, nothing);
    let own = system.process(id).and_then(sysinfo::Process::cgroup_limits);
    let group = own.or_else(|| system.cgroup_limits())?;
    // A group's "free" memory leaves out the file cache, which would be given up on demand.
    let source = "the cgroup of this job or container";
    (group.total_memory < system.total_memory())
        .then(|| Allowance::under(source, group.total_memory, group.rss, true))
}

/// The number that follows `label` at the start of a line.
fn number_after(label: &str, text: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

fn ulimits(limits: &str, status: &str, cores: u64) -> impl Iterator<Item = Allowance> {
    let bytes = |label| 1024 * number_after(label, status).unwrap_or(0);
    let data = bytes("VmData:");
    let threads = number_after("Threads:", status).unwrap_or(1);
    // Threads that have only just been started have not yet reserved their heaps.
    let arenas = (threads - 1).min(ARENAS_PER_CORE * cores) * ARENA_BYTES;
    let mapped = bytes("VmSize:").max(data + bytes("VmExe:") + bytes("VmLib:") + arenas);
    [
        ("`ulimit -v`", number_after("Max address space", limits), mapped + ARENA_BYTES),
        ("`ulimit -d`", number_after("Max data size", limits), data),
    ]
    .into_iter()
    .filter_map(|(source, limit, used)| {
        let allowance = Allowance::under(source, limit?, used + OUTPUT_BYTES, false);
        Some(Allowance { bytes: allowance.bytes.max(SMALL_GRID_BYTES), ..allowance })
    })
}
