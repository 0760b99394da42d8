//! Showing the state of a run to its observer, and hearing whether to go on.

use crate::api::{Checkpoint, Forecast, Observer, Progress, Stage};
use crate::checkpoint;
use crate::state::{ModularView, Standing};
use probing::Moment;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};
use std::thread::ThreadId;
use std::time::{Duration, Instant};

/// Within a long phase, the time between two calls of the observer.
const INTERVAL: Duration = Duration::from_millis(200);
/// What a lifted term takes at the peak, beside its monomial. Measured on Toeplitz determinants.
const TERM_BYTES: u64 = 32;

/// The observer of a whole run, and when it may be called.
pub(crate) struct Watcher<'a> {
    observer: &'a dyn Observer,
    thread: ThreadId,
    last_call: Mutex<Instant>,
    /// It is being called. Taking a checkpoint uses the pool, whose jobs must not call it again.
    busy: AtomicBool,
    /// It has asked for the end; and it has seen the last state.
    cancelled: AtomicBool,
    done: AtomicBool,
}

impl<'a> Watcher<'a> {
    pub(crate) fn new(observer: &'a dyn Observer) -> Self {
        let (thread, last_call) = (std::thread::current().id(), Mutex::new(Instant::now()));
        Self { observer, thread, last_call, busy: false.into(), cancelled: false.into(), done: false.into() }
    }

    /// Whether the run is to end. Calls `show` with the observer if that is due, and allowed here.
    fn ends(&self, at_rest: bool, show: impl FnOnce(&dyn Observer) -> ControlFlow<()>) -> bool {
        if self.observer.cancelled() {
            self.cancelled.store(true, Relaxed);
        }
        let cancelled = self.cancelled.load(Relaxed);
        if std::thread::current().id() != self.thread || self.done.load(Relaxed) || self.busy.load(Relaxed) {
            return cancelled;
        }
        let last_call = || self.last_call.lock().expect("no panic holds the lock");
        if at_rest || cancelled || last_call().elapsed() >= INTERVAL {
            self.busy.store(true, Relaxed);
            if show(self.observer).is_break() || cancelled {
                self.cancelled.store(true, Relaxed);
                self.done.store(true, Relaxed);
            }
            self.busy.store(false, Relaxed);
            *last_call() = Instant::now();
        }
        self.cancelled.load(Relaxed)
    }
}

/// The part of a run that lies outside the piece in hand.
pub(crate) struct Outside<'a> {
    pub(crate) watcher: &'a Watcher<'a>,
    /// The pieces that are finished, and all.
    pub(crate) pieces: (usize, usize),
    pub(crate) probes: u64,
    /// Whether any of it is in shares, and the processes that hold terms between them.
    pub(crate) in_shares: bool,
    pub(crate) ranks: usize,
    /// The checkpoint, given the state of the piece in hand and all probes.
    pub(crate) save: &'a (dyn Fn(Standing, u64) -> Checkpoint + Sync),
}

/// Stops a piece that is factored alongside others once it proves large, and keeps its state.
pub(crate) struct Pause {
    pub(crate) after_probes: u64,
    pub(crate) state: OnceLock<Vec<u8>>,
}

/// The state of all the layers above some point in a run. Each adds its own and passes it on.
#[derive(Clone, Copy, Default)]
pub(crate) struct Trail<'a> {
    pub(crate) outside: Option<&'a Outside<'a>>,
    pub(crate) pause: Option<&'a Pause>,
    pub(crate) standing: Standing<'a>,
    /// The work below is on something other than the piece, and leaves the standing as it is.
    pub(crate) aside: bool,
    /// While the box expands itself, the bits of the share that it has done.
    pub(crate) expanding: Option<&'a AtomicU64>,
    /// While rational functions are reconstructed.
    pub(crate) gauge: Option<&'a rational::Gauge>,
}

impl Trail<'_> {
    pub(super) fn is_watched(&self) -> bool {
        self.outside.is_some() || self.pause.is_some()
    }

    /// Tells whoever watches. `names` are the piece's variables in the whole box.
    pub(super) fn see(&self, names: &[usize], moment: Moment) -> ControlFlow<()> {
        let at_rest = moment.at_rest && !self.aside;
        if let Some(pause) = self.pause {
            if at_rest && moment.probes > pause.after_probes {
                pause.state.get_or_init(|| checkpoint::write_piece(self.standing));
            }
            if pause.state.get().is_some() {
                return ControlFlow::Break(());
            }
        }
        let Some(outside) = self.outside else { return ControlFlow::Continue(()) };
        // Pieces that run side by side show nothing of their own.
        let trail = if self.pause.is_some() { &Self::default() } else { self };
        let show = |observer: &dyn Observer| {
            let probes = outside.probes + moment.probes;
            let save = || (outside.save)(trail.standing, probes);
            let mut progress = Progress::new(outside.pieces, probes, &save);
            trail.describe(names, outside.ranks, &mut progress);
            progress.is_common = at_rest && self.pause.is_none();
            progress.in_shares = outside.in_shares || trail.standing.in_shares();
            observer.observe(&progress)
        };
        match outside.watcher.ends(at_rest && self.pause.is_none(), show) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }

    fn describe(&self, names: &[usize], ranks: usize, progress: &mut Progress) {
        progress.variables = (0, self.standing.level.map_or(0, |level| level.order.len()));
        match self.standing.modular {
            Some((_, ModularView::Lifting(lifting, step))) => {
                progress.stage = Stage::Lifting;
                progress.variable = lifting.remaining().first().map(|&v| names[v]);
                (progress.variables, progress.terms) = ((lifting.lifted, lifting.order.len()), lifting.terms());
                (progress.images, progress.fraction) = step.map_or(((0, 0), 0.0), |step| step.progress());
                progress.forecast = lifting.forecast.zip(self.standing.known).map(|(forecast, known)| {
                    let term = 8 * poly::Layout::new(&known.survey.degrees).words() as u64 + TERM_BYTES;
                    let bytes = forecast.terms.saturating_mul(term) / ranks as u64;
                    Forecast { terms: forecast.terms, bytes, seconds: forecast.seconds }
                });
            }
            Some((_, ModularView::Interpolation(state))) => {
                let parts = if state.parts.is_some() { 1 << ranks.ilog2() } else { 1 };
                (progress.stage, progress.terms) = (Stage::Interpolating, state.estimate * parts);
                progress.images = (state.taken, state.expected.max(state.taken));
                progress.fraction =
                    if state.expected == 0 { 0.0 } else { state.taken as f64 / progress.images.1 as f64 };
            }
            None => {
                let supports = self.standing.level.and_then(|level| level.residues.supports());
                supports.inspect(|_| progress.stage = Stage::Checking);
                progress.terms = supports.unwrap_or_default().iter().map(|f| f.len()).sum();
            }
        }
        if let Some(gauge) = self.gauge {
            let (answered, batch) = gauge.batch();
            (progress.stage, progress.terms) = (Stage::Interpolating, gauge.terms());
            (progress.images, progress.fraction) = ((answered, batch), answered as f64 / batch.max(1) as f64);
            progress.probes += answered;
        }
        if let Some(done) = self.expanding {
            (progress.stage, progress.images, progress.fraction) =
                (Stage::Expanding, (0, 0), f64::from_bits(done.load(Relaxed)));
        }
    }
}
