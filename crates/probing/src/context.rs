//! The surroundings of an algorithm: randomness, books, jobs, and whoever watches it.

use crate::executor::on_threads;
use crate::{Cause, Executor, Peers, Report, Retry, Stop, Wire};
use blackbox::{BlackBox, Cost};
use rand::{Rng, RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::ops::ControlFlow;
use std::sync::mpsc;
use std::time::Duration;
use vandermonde::Solver;
use zp::{Elem, Field};

/// What a value of a box that names no cost is taken to cost, in products: a round trip to a program.
const OPAQUE_PROBE: f64 = 32_768.0;
/// Jobs that cost fewer products than this in all take less time than waking a thread.
const SHARED_WORK: u64 = 1 << 17;
/// Working primes are 1 modulo this power of two, so that one transform multiplies.
const TWO_ADICITY: u32 = 25;
/// How often a thread that only waits for the pool asks the watch.
const PATIENCE: Duration = Duration::from_millis(50);

/// Products for one value of a box with this [`BlackBox::cost`].
pub fn probe_cost(cost: Option<Cost>) -> f64 {
    cost.map_or(OPAQUE_PROBE, |cost| cost.probe.max(1.0))
}

/// The occasion on which a [`Watch`] is called.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Moment {
    /// Whether the algorithm has just reached a new state. Such calls come from the thread that
    /// started it, and at the same places on every process; the others come often, from any thread.
    pub at_rest: bool,
    /// Values obtained from boxes so far.
    pub probes: u64,
}

/// Watches an algorithm. After its first `Break`, which cancels, it must always say `Break`.
pub type Watch<'a> = &'a (dyn Fn(Moment) -> ControlFlow<()> + Sync);

/// Says whether a prime may be used.
pub type Primes<'a> = &'a (dyn Fn(&Field) -> bool + Sync);

/// The surroundings of an algorithm.
///
/// Every random choice is made outside the jobs, or from a stream of the job's own. So the state of
/// `rng` fixes the work, on any number of threads or processes.
#[non_exhaustive]
pub struct Context<'a> {
    /// The source of all random choices.
    pub rng: &'a mut dyn RngCore,
    /// The books.
    pub report: &'a mut Report,
    /// Shares out the jobs; by default they run on the current rayon pool.
    pub executor: Option<&'a dyn Executor>,
    /// The solver for Vandermonde systems.
    pub solver: Solver,
    /// Stop with [`Stop::Memory`] ahead of work that would need more bytes than this.
    pub max_memory: Option<u64>,
    /// May cancel the work.
    pub watch: Option<Watch<'a>>,
    /// The primes that the box has values for, if not all. They must be common.
    pub primes: Option<Primes<'a>>,
}

impl<'a> Context<'a> {
    /// The current rayon pool, with no limit and no watch.
    pub fn new(rng: &'a mut dyn RngCore, report: &'a mut Report) -> Self {
        Self { rng, report, executor: None, solver: Solver::Auto, max_memory: None, watch: None, primes: None }
    }

    /// The same surroundings under another watch, for a part of the work.
    pub fn watched_by<'b>(&'b mut self, watch: Option<Watch<'b>>) -> Context<'b> {
        let Self { executor, solver, max_memory, primes, .. } = *self;
        Context { rng: self.rng, report: self.report, executor, solver, max_memory, watch, primes }
    }

    /// The same surroundings, for work on terms that these processes hold. If they are several, each
    /// has jobs of its own, which run on its own threads.
    pub fn held_by(&mut self, holders: Peers) -> Context<'_> {
        let (executor, watch) = (self.executor.filter(|_| holders.is_alone()), self.watch);
        Context { executor, ..self.watched_by(watch) }
    }

    /// The number of processes that share the jobs.
    pub fn ranks(&self) -> usize {
        self.executor.map_or(1, Executor::ranks)
    }

    /// A random prime with the roots of unity that transforms need.
    ///
    /// # Panics
    /// Unless it is to have from 10 to 63 bits.
    pub fn prime(&mut self, bits: u32) -> Field {
        self.prime_from(|rng| zp::prime::random(rng, bits, TWO_ADICITY.min(bits.saturating_sub(12).max(1))))
    }

    /// The first prime from `draw` that the box has values for.
    pub fn prime_from(&mut self, mut draw: impl FnMut(&mut dyn RngCore) -> Field) -> Field {
        loop {
            let field = draw(self.rng);
            if self.primes.is_none_or(|admits| admits(&field)) {
                return field;
            }
        }
    }

    /// A random point with no zero coordinate.
    pub fn point(&mut self, field: &Field, variables: usize) -> Vec<Elem> {
        (0..variables).map(|_| field.random_nonzero(self.rng)).collect()
    }

    /// One value of a box, counted.
    ///
    /// # Errors
    /// [`Cause::Undefined`] if it has none.
    pub fn probe(&mut self, source: &dyn BlackBox, field: &Field, point: &[Elem]) -> Result<Elem, Cause> {
        self.report.probes += 1;
        source.evaluate(field, point).ok_or(Cause::Undefined)
    }

    /// Tells the watch that a new state has been reached.
    ///
    /// # Errors
    /// [`Stop::Cancelled`] if the watch says so.
    pub fn rest(&self) -> Result<(), Stop> {
        let moment = Moment { at_rest: true, probes: self.report.probes };
        if self.watch.is_some_and(|watch| watch(moment).is_break()) { Err(Stop::Cancelled) } else { Ok(()) }
    }

    /// Asks the watch whether to go on, which is cheap.
    ///
    /// # Errors
    /// [`Stop::Cancelled`] if the watch says so.
    pub fn poll(&self) -> Result<(), Stop> {
        if self.cancelled()() { Err(Stop::Cancelled) } else { Ok(()) }
    }

    /// [`Context::poll`] for any thread.
    pub fn cancelled(&self) -> impl Fn() -> bool + Copy + Sync + use<'a> {
        let (watch, moment) = (self.watch, Moment { at_rest: false, probes: self.report.probes });
        move || watch.is_some_and(|watch| watch(moment).is_break())
    }

    /// Refuses to go on past the limits on terms and on memory.
    ///
    /// # Errors
    /// [`Stop::Terms`] or [`Stop::Memory`].
    pub fn check_room(&self, terms: usize, bytes: u64) -> Result<(), Stop> {
        match self.max_memory {
            Some(allowed) if bytes > allowed => Err(Stop::Memory { terms, needed: bytes }),
            _ if terms > Stop::MAX_TERMS => Err(Stop::Terms),
            _ => Ok(()),
        }
    }

    /// Repeats `attempt`, which is told how often it has failed, until it has something other than
    /// bad luck or has had `limit` tries. Each repetition is put on record under `variable`.
    ///
    /// # Errors
    /// Those of the last attempt.
    pub fn retry<T>(
        &mut self,
        limit: u32,
        variable: Option<usize>,
        mut attempt: impl FnMut(&mut Self, u32) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let mut failures = 0;
        loop {
            match attempt(self, failures) {
                // No new choice within a step mends the point that the factors came from.
                Err(Stop::Retry(cause)) if failures + 1 < limit && cause != Cause::NonHilbertian => {
                    self.note_retry(cause, variable);
                }
                other => return other,
            }
            failures += 1;
        }
    }

    /// Puts a repetition on record.
    pub fn note_retry(&mut self, cause: Cause, variable: Option<usize>) {
        self.report.retries.push(Retry { cause, variable });
    }

    /// Does long work that uses the pool. A thread outside the pool would be deaf while it waits,
    /// so it hands the work over and keeps asking the watch.
    ///
    /// # Errors
    /// [`Stop::Cancelled`] if the watch has said so by the end.
    pub fn attend<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Result<T, Stop> {
        let result = if self.watch.is_none() || rayon::current_thread_index().is_some() {
            Some(work())
        } else {
            let (sender, receiver) = mpsc::channel();
            rayon::in_place_scope(|scope| {
                scope.spawn(move |_| _ = sender.send(work()));
                loop {
                    match receiver.recv_timeout(PATIENCE) {
                        Err(mpsc::RecvTimeoutError::Timeout) => _ = self.poll(),
                        other => return other.ok(),
                    }
                }
            })
        };
        self.poll().map(|()| result.expect("the scope passes on a panic of the work"))
    }

    /// The results of jobs with these costs, in products.
    ///
    /// # Errors
    /// [`Stop::Cancelled`], or the least cause that any job gave. All of them run, so that this does
    /// not depend on how the work was cut.
    pub fn share<T: Wire>(
        &self,
        costs: &[u64],
        job: impl Fn(usize) -> Result<T, Cause> + Sync,
    ) -> Result<Vec<T>, Stop> {
        let results = self.run_jobs(costs, job)?;
        match results.iter().filter_map(|result| result.as_ref().err()).min() {
            Some(&cause) => Err(cause.into()),
            None => Ok(results.into_iter().flatten().collect()),
        }
    }

    /// The results of jobs that need surroundings of their own. Their books are added to these.
    ///
    /// # Errors
    /// [`Stop::Cancelled`].
    pub fn share_runs<T: Wire>(
        &mut self,
        costs: &[u64],
        job: impl Fn(&mut Context, usize) -> T + Sync,
    ) -> Result<Vec<T>, Stop> {
        let (seed, cancelled, primes) = (self.rng.random(), self.cancelled(), self.primes);
        let (solver, max_memory, watched) = (self.solver, self.max_memory, self.watch.is_some());
        let watch = |_| if cancelled() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        let results = self.run_jobs(costs, |index| {
            let (mut rng, mut report) = (ChaCha8Rng::from_seed(seed), Report::default());
            rng.set_stream(index as u64);
            let watch = watched.then_some(&watch as Watch);
            let context =
                &mut Context { rng: &mut rng, report: &mut report, executor: None, solver, max_memory, watch, primes };
            (job(context, index), report)
        })?;
        let (results, reports): (Vec<T>, Vec<Report>) = results.into_iter().unzip();
        reports.into_iter().for_each(|report| self.report.absorb(report));
        Ok(results)
    }

    fn run_jobs<T: Wire>(&self, costs: &[u64], job: impl Fn(usize) -> T + Sync) -> Result<Vec<T>, Stop> {
        // Other processes must not see that this one is cancelled before it has saved its state.
        let (cancelled, alone) = (self.cancelled(), self.ranks() == 1);
        let job = |index: usize| (!(alone && cancelled())).then(|| job(index));
        let results: Vec<Option<T>> = match self.executor {
            _ if costs.iter().fold(0u64, |sum, &cost| sum.saturating_add(cost)) < SHARED_WORK => {
                (0..costs.len()).map(job).collect()
            }
            None => self.attend(|| on_threads(costs, job))?,
            Some(executor) => {
                let encode = |index: usize| {
                    let mut words = Vec::new();
                    job(index).encode(&mut words);
                    words
                };
                executor.run(costs, &encode).into_iter().map(|mut words| Wire::decode(&mut words)).collect()
            }
        };
        self.poll()?;
        results.into_iter().collect::<Option<_>>().ok_or(Stop::Cancelled)
    }
}
