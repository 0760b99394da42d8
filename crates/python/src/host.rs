//! Work on a pool, while the calling thread waits without the GIL and does all that needs Python.
//!
//! That thread checks for signals, shows the progress, watches the memory, and calls the user's function. So the
//! function needs no locks, and whatever it raises comes back as itself.

use crate::errors::{self, InternalError, MemoryLimitError};
use crate::pools::Pool;
use cmshl::{Observer, Progress, Stage};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// The time between two looks at the signals and the memory, and between two reports of progress.
const POLL: Duration = Duration::from_millis(25);
const REPORT: Duration = Duration::from_millis(200);
/// How long cancelled work is waited for. After that it is left to end by itself.
const GRACE: Duration = Duration::from_millis(500);

/// The fields of `cmshl.Progress`.
type Standing = (&'static str, usize, usize, usize, f64, u64);

enum Message {
    /// Values are wanted at so many points, whose coordinates are these native words.
    Ask {
        prime: u64,
        count: usize,
        points: Vec<u8>,
        reply: Sender<Vec<u8>>,
    },
    Done,
}

/// The work's end of its link to the calling thread.
pub struct Link {
    messages: Sender<Message>,
    cancelled: AtomicBool,
    standing: Mutex<Option<Standing>>,
}

impl Link {
    /// The answer of [`Host::evaluate`], or `None` once the work is cancelled.
    pub fn ask(&self, prime: u64, count: usize, points: Vec<u8>) -> Option<Vec<u8>> {
        let (reply, answer) = channel();
        self.messages.send(Message::Ask { prime, count, points, reply }).ok()?;
        answer.recv().ok()
    }

    fn standing(&self) -> MutexGuard<'_, Option<Standing>> {
        self.standing.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Observer for Link {
    fn observe(&self, progress: &Progress) -> ControlFlow<()> {
        let stage = match progress.stage {
            Stage::Lifting => "lifting",
            Stage::Interpolating => "interpolating",
            Stage::Expanding => "expanding",
            Stage::Checking => "checking",
            _ => "first image",
        };
        let (lifted, variables) = progress.variables;
        *self.standing() = Some((stage, lifted, variables, progress.terms, progress.fraction, progress.probes));
        if self.cancelled() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }
}

/// What the calling thread does for the work.
#[derive(Default)]
pub struct Host<'py> {
    /// Zero is one for each core.
    pub threads: usize,
    pub max_memory: Option<u64>,
    pub progress: Option<Bound<'py, PyAny>>,
    /// Takes a prime, a count and points, and gives bytes.
    pub evaluate: Option<Bound<'py, PyAny>>,
}

/// Runs work that has no options.
pub fn run<T: Send + 'static>(py: Python, work: impl FnOnce() -> PyResult<T> + Send + 'static) -> PyResult<T> {
    Host::default().run(py, |_| work())
}

impl Host<'_> {
    pub fn run<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(&Link) -> PyResult<T> + Send + 'static,
    ) -> PyResult<T> {
        let (pool, (messages, mut inbox), (result, outcome)) = (Pool::take(py, self.threads)?, channel(), channel());
        let link = Arc::new(Link { messages: messages.clone(), cancelled: false.into(), standing: None.into() });
        let far_end = link.clone();
        pool.start(
            move || drop(result.send(catch_unwind(AssertUnwindSafe(|| work(&far_end))))),
            move |()| drop(messages.send(Message::Done)),
        );
        let served = self.serve(py, &link, &mut inbox);
        link.cancelled.store(true, Relaxed);
        if served.is_ok() || py.detach(move || ends_in_time(&inbox)) {
            pool.put_back(py);
        }
        served?;
        let outcome = outcome.try_recv().map_err(|_| InternalError::new_err("a bug in cmshl: the result is lost"))?;
        outcome.unwrap_or_else(|panic| Err(errors::of_panic(&*panic)))
    }

    /// Returns when the work is done, or must be cancelled.
    fn serve(&self, py: Python, link: &Link, inbox: &mut Receiver<Message>) -> PyResult<()> {
        let (mut memory, mut next_report) = (Memory::new(self.max_memory), Instant::now());
        loop {
            let inbox = &mut *inbox;
            match py.detach(move || inbox.recv_timeout(POLL)) {
                Ok(Message::Done) | Err(RecvTimeoutError::Disconnected) => return Ok(()),
                Ok(Message::Ask { prime, count, points, reply }) => {
                    if let Some(evaluate) = &self.evaluate {
                        let values = evaluate.call1((prime, count, PyBytes::new(py, &points)))?;
                        drop(reply.send(values.cast::<PyBytes>()?.as_bytes().to_vec()));
                    }
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
            py.check_signals()?;
            memory.check()?;
            if let Some(progress) = self.progress.as_ref().filter(|_| Instant::now() >= next_report) {
                let standing = link.standing().take();
                if let Some(standing) = standing {
                    progress.call1(standing)?;
                    next_report = Instant::now() + REPORT;
                }
            }
        }
    }
}

/// Waits for cancelled work, and leaves its questions unanswered.
fn ends_in_time(inbox: &Receiver<Message>) -> bool {
    let deadline = Instant::now() + GRACE;
    let next = || inbox.recv_timeout(deadline.checked_duration_since(Instant::now())?).ok();
    std::iter::from_fn(next).any(|message| matches!(message, Message::Done))
}

/// Stops a run that outgrows its limit, which the driver can only estimate.
struct Memory {
    limit: Option<u64>,
    next_look: Instant,
    /// What the process held at the first look. A short run is spared even that.
    start: Option<u64>,
}

impl Memory {
    fn new(limit: Option<u64>) -> Self {
        Self { limit, next_look: Instant::now() + POLL, start: None }
    }

    fn check(&mut self) -> PyResult<()> {
        let Some(limit) = self.limit.filter(|_| Instant::now() >= self.next_look) else { return Ok(()) };
        self.next_look = Instant::now() + POLL;
        match cmshl_cli::memory_held() {
            Some(held) if held.saturating_sub(*self.start.get_or_insert(held)) > limit => {
                Err(MemoryLimitError::new_err(format!(
                    "out of memory: the run has outgrown the limit of {} MB",
                    limit >> 20
                )))
            }
            _ => Ok(()),
        }
    }
}
