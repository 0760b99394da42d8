//! Thread pools that are kept between calls, and forgotten after a `fork`.
//!
//! A call has its pool to itself, so a callable may call the package, and so may other threads.

use crate::errors::{InternalError, MemoryLimitError};
use pyo3::prelude::*;
use rayon::ThreadPool;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Deeply nested expressions are walked and dropped recursively.
const WORKER_STACK: usize = 32 << 20;
const MOST_IDLE: usize = 3;

struct Idle {
    /// The process whose threads these are.
    process: u32,
    pools: Vec<Pool>,
}

static IDLE: Mutex<Idle> = Mutex::new(Idle { process: 0, pools: Vec::new() });
/// Jobs that have not ended. One that a `fork` cuts off may hold a lock, such as that of a lazy table, for ever.
static JOBS: AtomicUsize = AtomicUsize::new(0);

/// Python forks only with the GIL, so a lock that is held only with the GIL is free in the child.
fn idle(_: Python) -> MutexGuard<'static, Idle> {
    IDLE.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Pool {
    /// As asked for: zero is one for each core.
    threads: usize,
    pool: ThreadPool,
}

impl Pool {
    pub fn take(py: Python, threads: usize) -> PyResult<Self> {
        let (mut idle, process) = (idle(py), std::process::id());
        if idle.process != process {
            if JOBS.load(SeqCst) > 0 {
                return Err(InternalError::new_err(
                    "this process was forked while cmshl was at work, so cmshl cannot run in it; \
                     fork between calls, or use the start method `spawn` or `forkserver`",
                ));
            }
            std::mem::forget(std::mem::take(&mut idle.pools));
            idle.process = process;
        }
        if let Some(place) = idle.pools.iter().position(|pool| pool.threads == threads) {
            return Ok(idle.pools.remove(place));
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(WORKER_STACK).build();
        let refused = |error| MemoryLimitError::new_err(format!("cannot start a thread: {error}; try fewer `threads`"));
        Ok(Self { threads, pool: pool.map_err(refused)? })
    }

    /// Does `work`, and then `announce`, by when it is safe to fork. Neither may panic.
    pub fn start<T>(&self, work: impl FnOnce() -> T + Send + 'static, announce: impl FnOnce(T) + Send + 'static) {
        JOBS.fetch_add(1, SeqCst);
        self.pool.spawn(|| {
            let outcome = work();
            JOBS.fetch_sub(1, SeqCst);
            announce(outcome);
        });
    }

    /// Keeps a pool whose job has ended. One that is dropped instead ends with its job.
    pub fn put_back(self, py: Python) {
        let pools = &mut idle(py).pools;
        pools.insert(0, self);
        pools.truncate(MOST_IDLE);
    }
}
