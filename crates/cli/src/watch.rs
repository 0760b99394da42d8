//! The observer of a run: it draws the bar, saves checkpoints, and stops the run when it is interrupted.

use crate::bar::{self, Bar};
use crate::failure::{self, Failure, MEMORY_HINT};
use crate::interrupt::{self, Stage};
use crate::store::Store;
use crate::team::Messages;
use crate::{shares, stats};
use cmshl::{Observer, Progress, Report};
use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Runs shorter than this show no bar.
const QUIET: Duration = Duration::from_millis(300);
/// Within a step, the least time between checkpoints. Saving may take one part in this many of the time.
const INTERVAL: Duration = Duration::from_secs(20);
const SAVING_SHARE: u32 = 10;
/// Terms from which a forecast is sure enough for a warning.
const WARNING_TERMS: usize = 100_000;

/// What the watcher has seen of the end of a run.
#[derive(Default)]
pub struct Ending {
    /// Why the watcher stopped the run, if a save failed.
    pub failure: Option<Failure>,
    /// The statistics of a run that ended in an error.
    pub report: Option<Report>,
}

struct State {
    bar: Option<Bar>,
    step_started: Instant,
    saved: Instant,
    saving_took: Duration,
    has_warned: bool,
    ending: Ending,
}

impl State {
    fn is_save_due(&self, between_steps: bool) -> bool {
        self.saved.elapsed()
            >= (self.saving_took * SAVING_SHARE).max(if between_steps { Duration::ZERO } else { INTERVAL })
    }

    /// Says once that the factors are unlikely to fit.
    fn warn(&mut self, progress: &Progress, limit: u64) {
        let Some(forecast) = progress.forecast.filter(|forecast| forecast.bytes > limit) else { return };
        if progress.terms >= WARNING_TERMS && !std::mem::replace(&mut self.has_warned, true) {
            self.bar.take().inspect(Bar::clear);
            let (end, limit) = (bar::describe(&forecast), limit >> 20);
            failure::note(&format!(
                "warning: the factors are heading for {end}, and the limit is {limit} MB\n{MEMORY_HINT}"
            ));
        }
    }

    fn save(&mut self, save: impl FnOnce() -> Result<(), Failure>) {
        let started = Instant::now();
        match save() {
            Ok(()) => interrupt::set_resumable(),
            Err(failure) => self.ending.failure = Some(failure),
        }
        (self.saved, self.saving_took) = (Instant::now(), started.elapsed());
    }
}

pub struct Watcher<'a> {
    names: &'a [String],
    store: Option<&'a Store>,
    /// The other processes, if they may have shares to save; and whether they had when last seen.
    messages: Option<Messages<'a>>,
    in_shares: AtomicBool,
    max_memory: Option<u64>,
    started: Instant,
    /// The count at the last report, for a run that has to be ended from outside.
    probes: Arc<AtomicU64>,
    state: Mutex<State>,
}

impl<'a> Watcher<'a> {
    /// From now on an interrupt waits for the run to stop. `stats` says whether the user wants statistics.
    pub fn start(
        names: &'a [String],
        store: Option<&'a Store>,
        messages: Option<Messages<'a>>,
        max_memory: Option<u64>,
        stats: bool,
    ) -> Self {
        let (started, probes) = (Instant::now(), Arc::new(AtomicU64::new(0)));
        let last_seen = probes.clone();
        let totals = move || stats::totals(last_seen.load(Relaxed), started.elapsed().as_secs_f64());
        let grace = if store.is_some() { interrupt::TO_SAVE } else { interrupt::TO_STOP };
        interrupt::enter(Stage { grace, stats: stats.then(|| Box::new(totals) as _) });
        let ending = Ending::default();
        let state = State {
            bar: None,
            step_started: started,
            saved: started,
            saving_took: Duration::ZERO,
            has_warned: false,
            ending,
        };
        Self { names, store, messages, in_shares: false.into(), max_memory, started, probes, state: Mutex::new(state) }
    }

    /// Clears the bar.
    pub fn finish(&self) -> Ending {
        let mut state = self.state();
        state.bar.take().inspect(Bar::clear);
        std::mem::take(&mut state.ending)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Observer for Watcher<'_> {
    fn observe(&self, progress: &Progress) -> ControlFlow<()> {
        let (mut state, between_steps) = (self.state(), progress.images.0 == 0);
        self.probes.store(progress.probes, Relaxed);
        if between_steps {
            state.step_started = Instant::now();
        }
        self.max_memory.inspect(|&limit| state.warn(progress, limit));
        if self.started.elapsed() > QUIET && std::io::stderr().is_terminal() {
            let in_step = state.step_started.elapsed();
            state.bar.get_or_insert_with(Bar::show).draw(progress, self.names, in_step);
        }
        let interrupted = interrupt::requested();
        let is_due = interrupted || state.is_save_due(between_steps);
        self.in_shares.store(progress.in_shares && self.messages.is_some(), Relaxed);
        match (self.store, self.messages.filter(|_| progress.in_shares)) {
            // An interrupt waits for a call at which all can save.
            (_, Some(_)) if !progress.is_common => return ControlFlow::Continue(()),
            (store, Some(messages)) => {
                messages.announce(&[is_due.into()]);
                if is_due {
                    state.save(|| shares::save(messages, store, &progress.checkpoint()));
                }
            }
            (Some(store), None) if is_due => state.save(|| store.save(&progress.checkpoint())),
            _ => {}
        }
        if interrupted || state.ending.failure.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn cancelled(&self) -> bool {
        interrupt::requested() && !self.in_shares.load(Relaxed)
    }

    fn stopped(&self, report: &Report) {
        self.state().ending.report = Some(report.clone());
    }
}

/// The observer of a process that does not lead: it sends its share whenever the leader saves.
pub struct Follower<'a>(pub Messages<'a>);

impl Observer for Follower<'_> {
    fn observe(&self, progress: &Progress) -> ControlFlow<()> {
        if progress.in_shares && progress.is_common && self.0.announce(&[]) == [1] {
            let _ = shares::save(self.0, None, &progress.checkpoint());
        }
        ControlFlow::Continue(())
    }
}
