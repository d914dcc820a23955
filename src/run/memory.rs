//! How much main memory a run may take.

/// What this process can still take without swapping, if the system says.
pub fn available_memory() -> Option<u64> {
    let mut system = sysinfo::System::new().ok()?;
    system.refresh_memory();
    // A container's "free" memory leaves out the file cache, which would be given up on demand.
    let container =
        system.cgroup_limits().map(|limits| limits.total_memory.saturating_sub(limits.rss));
    Some(system.available_memory().min(container.unwrap_or(u64::MAX))).filter(|&bytes| bytes > 0)
}
