//! Whether the user has asked the run to end.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// The first SIGINT or SIGTERM ends the run in good order; a second ends the process.
pub fn catch() -> io::Result<()> {
    // Not `INTERRUPTED`, which another process of the run may have set for the same signal.
    let seen = Arc::<AtomicBool>::default();
    for signal in [SIGINT, SIGTERM] {
        flag::register_conditional_default(signal, seen.clone())?;
        flag::register(signal, seen.clone())?;
        flag::register(signal, INTERRUPTED.clone())?;
    }
    Ok(())
}

pub fn is_interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

#[cfg(feature = "mpi")]
pub fn interrupt() {
    INTERRUPTED.store(true, Ordering::Relaxed);
}
