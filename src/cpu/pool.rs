//! The threads.

use std::sync::Arc;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::{Error, Result};

const MAX_THREADS: usize = 1024;

/// The default is one for each core.
pub fn thread_pool(threads: Option<usize>) -> Result<Arc<ThreadPool>> {
    if threads.is_some_and(|threads| !(1..=MAX_THREADS).contains(&threads)) {
        return Err(Error::input(format!("the number of threads must be from 1 to {MAX_THREADS}")));
    }
    let pool =
        ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).stack_size(8 << 20).build();
    let pool = pool.map_err(|error| {
        Error::input(format!("cannot start the threads: {error}\nhelp: lower --threads"))
    })?;
    // glibc maps twice a thread's heap while it makes that, which a count of the memory must not see.
    pool.broadcast(|_| drop(std::hint::black_box(Box::new(0_u8))));
    Ok(Arc::new(pool))
}
