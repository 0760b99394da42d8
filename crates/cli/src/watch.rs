//! The observer of a run: it draws the bar, saves checkpoints, and stops the run when it is interrupted.

use crate::bar::Bar;
use crate::failure::Failure;
use crate::interrupt::{self, Stage};
use crate::stats;
use crate::store::Store;
use cmshl::{Observer, Progress, Report};
use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Runs shorter than this show no bar.
const QUIET: Duration = Duration::from_millis(300);
/// Within a step, the time between checkpoints; at its ends, a save may take this share of the time.
const INTERVAL: Duration = Duration::from_secs(20);
const SAVING_SHARE: u32 = 10;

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
    ending: Ending,
}

impl State {
    fn is_save_due(&self, between_steps: bool) -> bool {
        self.saved.elapsed() >= if between_steps { INTERVAL.min(self.saving_took * SAVING_SHARE) } else { INTERVAL }
    }

    fn save(&mut self, store: &Store, progress: &Progress) {
        let started = Instant::now();
        match store.save(&progress.checkpoint()) {
            Ok(()) => interrupt::set_resumable(),
            Err(failure) => self.ending.failure = Some(failure),
        }
        (self.saved, self.saving_took) = (Instant::now(), started.elapsed());
    }
}

pub struct Watcher<'a> {
    names: &'a [String],
    store: Option<&'a Store>,
    started: Instant,
    /// The count at the last report, for a run that has to be ended from outside.
    probes: Arc<AtomicU64>,
    state: Mutex<State>,
}

impl<'a> Watcher<'a> {
    /// From now on an interrupt waits for the run to stop. `stats` says whether the user wants statistics.
    pub fn start(names: &'a [String], store: Option<&'a Store>, stats: bool) -> Self {
        let (started, probes) = (Instant::now(), Arc::new(AtomicU64::new(0)));
        let last_seen = probes.clone();
        let totals = move || stats::totals(last_seen.load(Relaxed), started.elapsed().as_secs_f64());
        let grace = if store.is_some() { interrupt::TO_SAVE } else { interrupt::TO_STOP };
        interrupt::enter(Stage { grace, stats: stats.then(|| Box::new(totals) as _) });
        let ending = Ending::default();
        let state = State { bar: None, step_started: started, saved: started, saving_took: Duration::ZERO, ending };
        Self { names, store, started, probes, state: Mutex::new(state) }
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
        if self.started.elapsed() > QUIET && std::io::stderr().is_terminal() {
            let in_step = state.step_started.elapsed();
            state.bar.get_or_insert_with(Bar::show).draw(progress, self.names, in_step);
        }
        let interrupted = interrupt::requested();
        if let Some(store) = self.store.filter(|_| interrupted || state.is_save_due(between_steps)) {
            state.save(store, progress);
        }
        if interrupted || state.ending.failure.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn cancelled(&self) -> bool {
        interrupt::requested()
    }

    fn stopped(&self, report: &Report) {
        self.state().ending.report = Some(report.clone());
    }
}
