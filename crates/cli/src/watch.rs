//! The observer of a run: the progress bar, checkpoints and Ctrl-C.

use crate::failure::{self, Failure, INTERRUPTED};
use crate::store::Store;
use cmshl::{Observer, Progress};
use indicatif::{HumanCount, HumanDuration, ProgressBar, ProgressStyle};
use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};

/// Runs shorter than this show no bar.
const QUIET: Duration = Duration::from_millis(300);
/// Within a step, the time between checkpoints; at its ends, a save may take this share of the time.
const INTERVAL: Duration = Duration::from_secs(20);
const SAVING_SHARE: u32 = 10;
/// How long an interrupt waits for a point at which the run can be saved.
const GRACE: Duration = Duration::from_secs(30);

static SAVES: AtomicBool = AtomicBool::new(false);
static INTERRUPT: AtomicBool = AtomicBool::new(false);

/// Without a checkpoint to save, an interrupt ends the process at once. A process that does not
/// lead waits for the one that does to end the job.
#[cfg(unix)]
pub fn catch_interrupts(leads: bool) {
    use signal_hook::{
        consts::{SIGINT, SIGTERM},
        iterator::Signals,
    };
    let Ok(mut signals) = Signals::new([SIGINT, SIGTERM]) else { return };
    let handle = move |_| {
        let end = || {
            Failure::new(
                INTERRUPTED,
                if SAVES.load(SeqCst) { "the last checkpoint stands" } else { "no result was written" },
            )
            .exit()
        };
        if (leads && !SAVES.load(SeqCst)) || INTERRUPT.swap(true, SeqCst) {
            end();
        }
        std::thread::spawn(move || {
            std::thread::sleep(GRACE);
            end()
        });
    };
    std::thread::spawn(move || signals.forever().for_each(handle));
}

#[cfg(not(unix))]
pub fn catch_interrupts(_: bool) {}

struct State {
    step_started: Instant,
    saved: Instant,
    saving_took: Duration,
    failure: Option<Failure>,
}

pub struct Watcher<'a> {
    names: &'a [String],
    store: Option<&'a Store>,
    started: Instant,
    bar: OnceLock<ProgressBar>,
    state: Mutex<State>,
}

impl<'a> Watcher<'a> {
    pub fn new(names: &'a [String], store: Option<&'a Store>) -> Self {
        SAVES.store(store.is_some(), SeqCst);
        let now = Instant::now();
        let state = Mutex::new(State { step_started: now, saved: now, saving_took: Duration::ZERO, failure: None });
        Self { names, store, started: now, bar: OnceLock::new(), state }
    }

    /// Clears the bar, and gives the reason if it was the watcher that stopped the run.
    pub fn finish(self) -> Option<Failure> {
        SAVES.store(false, SeqCst);
        self.bar.get().inspect(|bar| bar.finish_and_clear());
        self.state.into_inner().ok()?.failure
    }

    fn draw(&self, progress: &Progress, in_step: Duration) {
        let bar = self.bar.get_or_init(|| {
            let style =
                ProgressStyle::with_template("{elapsed:>3} {prefix} [{bar:14}] {wide_msg}").expect("a valid template");
            let bar = ProgressBar::new(1000).with_style(style.progress_chars("=> "));
            bar.enable_steady_tick(Duration::from_millis(500));
            let copy = bar.clone();
            failure::on_exit(move || copy.finish_and_clear());
            bar
        });
        let Progress {
            variables: (lifted, variables), pieces: (done, pieces), images: (taken, images), fraction, ..
        } = *progress;
        let piece = if pieces > 1 { format!("piece {}/{pieces} ", done + 1) } else { String::new() };
        let variable = progress
            .variable
            .map_or("first image".into(), |v| format!("{} ({}/{variables})", self.names[v], lifted + 1));
        let mut message = format!("{} terms", HumanCount(progress.terms as u64));
        if taken > 0 {
            let left = HumanDuration(in_step.mul_f64((1.0 - fraction) / fraction.max(1e-3)));
            message += &format!(", image {taken}/{images}, {left:#} left");
        }
        bar.set_prefix(piece + &variable);
        bar.set_message(message);
        bar.set_position((1000.0 * fraction) as u64);
    }
}

impl Observer for Watcher<'_> {
    fn observe(&self, progress: &Progress) -> ControlFlow<()> {
        let (mut state, between_steps) = (self.state.lock().expect("no panic holds the lock"), progress.images.0 == 0);
        if between_steps {
            state.step_started = Instant::now();
        }
        if self.started.elapsed() > QUIET && std::io::stderr().is_terminal() {
            self.draw(progress, state.step_started.elapsed());
        }
        let (interrupted, wait) = (
            INTERRUPT.load(SeqCst),
            if between_steps { INTERVAL.min(state.saving_took * SAVING_SHARE) } else { INTERVAL },
        );
        if let Some(store) = self.store.filter(|_| interrupted || state.saved.elapsed() >= wait) {
            let started = Instant::now();
            state.failure = store.save(&progress.checkpoint()).err();
            (state.saved, state.saving_took) = (Instant::now(), started.elapsed());
        }
        if interrupted || state.failure.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}
