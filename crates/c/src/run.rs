//! The options of a run, and its threads, all of which end before the call returns.

use crate::status::{Failure, Status};
use cmshl::{Observer, Progress};
use std::ffi::{c_char, c_void};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

/// Deeply nested expressions are dropped recursively.
const WORKER_STACK: usize = 32 << 20;
const MAX_THREADS: usize = 1024;
/// The time between two calls of `cancelled`.
const POLL: Duration = Duration::from_millis(20);

/// Settings for a run. Zero or null in a field is its default, so start from `{0}`.
#[repr(C)]
pub struct Options {
    /// Fixes the whole run. By default it is random. The answer does not depend on it.
    pub seed: u64,
    /// By default, one for each core.
    pub threads: usize,
    /// The greatest chance that the answer is wrong, from 1e-300 to 1; 2^-64 by default.
    pub error_bound: f64,
    /// Stop ahead of a step that would need more bytes than this. By default there is no limit.
    pub max_memory: u64,
    /// Radicals to factor over, such as `"I,sqrt(2)"`.
    pub extension: *const c_char,
    /// The dialect of a text, such as `"maple"`. By default, whatever the text shows.
    pub syntax: *const c_char,
    /// Is called on the caller's thread, at the start and then about every 20 ms. True ends the run.
    pub cancelled: Option<unsafe extern "C" fn(data: *mut c_void) -> bool>,
    /// Is passed to `cancelled`.
    pub data: *mut c_void,
}

struct Cancellation(AtomicBool);

impl Observer for Cancellation {
    fn observe(&self, _: &Progress) -> ControlFlow<()> {
        if self.cancelled() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }
}

impl Options {
    pub(crate) const DEFAULT: Self = Self {
        seed: 0,
        threads: 0,
        error_bound: 0.0,
        max_memory: 0,
        extension: std::ptr::null(),
        syntax: std::ptr::null(),
        cancelled: None,
        data: std::ptr::null_mut(),
    };

    fn for_library<'a>(&self, observer: &'a dyn Observer) -> cmshl::Options<'a> {
        let mut options = cmshl::Options::default();
        options.seed = Some(self.seed).filter(|&seed| seed != 0);
        options.max_memory = Some(self.max_memory).filter(|&bytes| bytes != 0);
        options.observer = Some(observer);
        if self.error_bound != 0.0 {
            options.error_bound = self.error_bound;
        }
        options
    }

    /// Does the work on a pool of its own, while this thread asks whether to cancel. A pool that outlived the call
    /// would be dead after a `fork`, and would keep the library from being unloaded.
    ///
    /// # Safety
    /// `cancelled`, if there is one, may be called with `data`.
    pub(crate) unsafe fn run<T: Send>(
        &self,
        work: impl FnOnce(&cmshl::Options) -> Result<T, Failure> + Send,
    ) -> Result<T, Failure> {
        if self.threads > MAX_THREADS {
            return Err(Failure::bad_input(format!("`threads` is above the limit of {MAX_THREADS}")));
        }
        // SAFETY: as the caller vouches.
        let is_cancelled = || self.cancelled.is_some_and(|cancelled| unsafe { cancelled(self.data) });
        if is_cancelled() {
            return Err(cmshl::Error::Cancelled.into());
        }
        let cancellation = Cancellation(false.into());
        let (options, (sender, receiver)) = (self.for_library(&cancellation), channel());
        let wait = || loop {
            match receiver.recv_timeout(POLL) {
                Err(RecvTimeoutError::Timeout) if is_cancelled() => cancellation.0.store(true, Relaxed),
                Err(RecvTimeoutError::Timeout) => {}
                outcome => return outcome.ok(),
            }
        };
        let outcome = with_pool(self.threads, |pool| {
            pool.in_place_scope(|scope| {
                scope.spawn(move |_| drop(sender.send(work(&options))));
                wait()
            })
        })?;
        outcome.expect("work that sends nothing has panicked, and the scope passes that on")
    }
}

/// Joins the threads by hand, since a scope does not wait until their thread-local storage is freed.
fn with_pool<T>(threads: usize, work: impl FnOnce(&rayon::ThreadPool) -> T) -> Result<T, Failure> {
    let mut handles = Vec::new();
    let start = |thread: rayon::ThreadBuilder| {
        std::thread::Builder::new().stack_size(WORKER_STACK).spawn(|| thread.run()).map(|handle| handles.push(handle))
    };
    let outcome =
        rayon::ThreadPoolBuilder::new().num_threads(threads).spawn_handler(start).build().map(|pool| work(&pool));
    handles.into_iter().for_each(|handle| drop(handle.join()));
    outcome.map_err(|error| Failure::new(Status::CMSHL_MEMORY, format!("cannot start a thread: {error}")))
}
