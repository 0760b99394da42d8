//! Starting threads, which a limit on memory or on processes may forbid.

use crate::failure::{Failure, UNFINISHED};
use std::thread::Builder;

/// Deeply nested expressions are dropped recursively.
const WORKER_STACK: usize = 32 << 20;
/// Stacks count against `ulimit -d` and `ulimit -v`, and a helper needs little.
const HELPER_STACK: usize = 256 << 10;

pub fn failure(error: impl std::fmt::Display) -> Failure {
    let hint = "hint: lower --threads, or raise the limits on memory and processes (ulimit -d, -v and -u)";
    Failure::new(UNFINISHED, format!("cannot start a thread: {error}\n{hint}"))
}

/// For a thread that watches or copies, and computes nothing.
pub fn helper() -> Builder {
    Builder::new().stack_size(HELPER_STACK)
}

/// Starts a helper that nobody waits for.
pub fn detach(work: impl FnOnce() + Send + 'static) -> Result<(), Failure> {
    helper().spawn(work).map(drop).map_err(failure)
}

/// Does the work on a thread with a worker's stack, and waits for it.
pub fn on_worker_stack(work: impl FnOnce() + Send) -> Result<(), Failure> {
    std::thread::scope(|scope| {
        Builder::new().stack_size(WORKER_STACK).spawn_scoped(scope, work).map(drop).map_err(failure)
    })
}

/// Zero threads is one for each core. The calling thread is one of them, so that N threads are N busy threads.
pub fn start_pool(threads: usize) -> Result<(), Failure> {
    let pool = rayon::ThreadPoolBuilder::new().use_current_thread().stack_size(WORKER_STACK);
    pool.num_threads(threads).build_global().map_err(failure)
}
