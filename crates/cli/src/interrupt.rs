//! Ctrl-C, SIGTERM, SIGHUP and SIGUSR1. The first asks the run to stop; if it does not, the process is ended.

use crate::failure::{Failure, INTERRUPTED};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// How long an interrupt waits for work that would otherwise be lost: a checkpoint, or a file with the result.
pub const TO_SAVE: Duration = Duration::from_secs(30);
/// How long it waits for a run with nothing to save. The library stops within a second, unless a box hangs.
pub const TO_STOP: Duration = Duration::from_secs(3);

/// What the process is doing, as far as an interrupt cares.
pub struct Stage {
    /// How long it has to end by itself.
    pub grace: Duration,
    /// The statistics to print if it does not.
    pub stats: Option<Box<dyn Fn() -> String + Send>>,
}

static STAGE: Mutex<Stage> = Mutex::new(Stage { grace: Duration::ZERO, stats: None });
static REQUESTED: AtomicBool = AtomicBool::new(false);
static RESUMABLE: AtomicBool = AtomicBool::new(false);

fn stage() -> MutexGuard<'static, Stage> {
    STAGE.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn enter(next: Stage) {
    *stage() = next;
}

/// Whether a signal has asked the run to stop.
pub fn requested() -> bool {
    REQUESTED.load(SeqCst)
}

/// Records that there is a checkpoint on the disk.
pub fn set_resumable() {
    RESUMABLE.store(true, SeqCst);
}

/// The end of a run that has stopped when it was asked to.
pub fn stopped() -> Failure {
    ending("the progress is saved; the same command resumes it")
}

/// The end of a run that had no chance to save.
pub fn unsaved() -> Failure {
    ending("the last checkpoint stands")
}

fn ending(if_resumable: &str) -> Failure {
    Failure::new(INTERRUPTED, if RESUMABLE.load(SeqCst) { if_resumable } else { "no result was written" })
}

#[cfg(unix)]
pub use signals::catch;

#[cfg(not(unix))]
pub fn catch(_: bool) -> Result<(), Failure> {
    Ok(())
}

#[cfg(unix)]
mod signals {
    use super::*;
    use crate::failure::UNFINISHED;
    use crate::{procfs, threads};
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGUSR1, SIGXFSZ};
    use signal_hook::iterator::Signals;
    use std::time::Instant;

    /// A signal this soon after the first is the same request: `timeout` signals the process, and then its group.
    const ECHO: Duration = Duration::from_secs(1);
    const POLL: Duration = Duration::from_millis(10);

    /// A process that does not lead waits for the one that does to end the job.
    pub fn catch(leads: bool) -> Result<(), Failure> {
        let failed = |error| Failure::new(UNFINISHED, format!("cannot catch signals: {error}"));
        // Once this is caught, a write beyond `ulimit -f` is an error like any other.
        signal_hook::flag::register(SIGXFSZ, Default::default()).map_err(failed)?;
        let mut signals = Signals::new(not_ignored()).map_err(failed)?;
        threads::detach(move || {
            // A batch system's warning sets no deadline, so that even a long save is finished.
            while signals.forever().next() == Some(SIGUSR1) {
                REQUESTED.store(true, SeqCst);
            }
            REQUESTED.store(true, SeqCst);
            wait(&mut signals, || if leads { stage().grace } else { TO_SAVE });
            let stats = stage().stats.as_ref().map(|stats| stats());
            unsaved().after(stats).exit();
        })
    }

    /// A signal that the caller ignores, as `nohup` does SIGHUP, stays ignored. Only Linux tells which those are;
    /// elsewhere SIGHUP is left alone.
    fn not_ignored() -> Vec<i32> {
        let bit = |signal: i32| 1u128 << (signal - 1);
        let mask = procfs::field("/proc/self/status", "SigIgn:").and_then(|hex| u128::from_str_radix(&hex, 16).ok());
        let ignored = mask.unwrap_or(bit(SIGHUP));
        [SIGINT, SIGTERM, SIGHUP, SIGUSR1].into_iter().filter(|&signal| ignored & bit(signal) == 0).collect()
    }

    /// Returns when the grace is over, or the user insists. A terminal that closes is not insisting.
    fn wait(signals: &mut Signals, grace: impl Fn() -> Duration) {
        let first = Instant::now();
        // Signals that are pending came after the last look, however long this thread has slept since.
        let mut last_look = first;
        while first.elapsed() < grace() {
            let now = Instant::now();
            if signals.pending().filter(|signal| [SIGINT, SIGTERM].contains(signal)).count() > 0
                && last_look - first >= ECHO
            {
                return;
            }
            last_look = now;
            std::thread::sleep(POLL);
        }
    }
}
