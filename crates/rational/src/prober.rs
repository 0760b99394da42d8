//! Asking the box for batches of points, on all threads and processes, in view of the watch.

use crate::failure::Failure;
use crate::outputs::Outputs;
use probing::{Context, Stop};
use rayon::prelude::*;
use std::collections::HashSet;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};
use zp::{Elem, Field};

/// The size of the primes. Longer primes carry more of a coefficient in each probe.
const PRIME_BITS: u32 = 62;
/// The fewest points in a batch of lines. With no more workers than this, the points do not depend on their number.
const LEAST_BATCH: usize = 32;
/// A batch of lines is this fraction of those before it, which bounds the probes past the end.
const BATCH_DIVISOR: usize = 24;
/// The most values in a batch of several lines, which bounds the memory that many outputs take.
const BATCH_VALUES: usize = 1 << 20;
/// Jobs for each worker in a batch, so that none waits long for the last.
const JOBS_PER_WORKER: usize = 4;
/// What a job is said to cost, in products: enough that it is always shared out.
const JOB_COST: u64 = 1 << 20;
/// The time that one call of the box should take. The watch is asked between calls.
const CALL_TIME: Duration = Duration::from_millis(100);

/// Shows a watch how far a reconstruction is, from any thread.
#[derive(Debug, Default)]
pub struct Gauge {
    answered: AtomicU64,
    batch: AtomicU64,
    terms: AtomicUsize,
}

impl Gauge {
    /// The points of the batch in hand that this process has had answered, and all of them. The
    /// report of the context counts only earlier batches.
    pub fn batch(&self) -> (u64, u64) {
        (self.answered.load(Relaxed), self.batch.load(Relaxed))
    }

    /// The terms found so far modulo the prime in hand.
    pub fn terms(&self) -> usize {
        self.terms.load(Relaxed)
    }
}

pub(crate) struct Prober<'a, 'c> {
    pub(crate) context: &'a mut Context<'c>,
    pub(crate) source: &'a dyn Outputs,
    gauge: &'a Gauge,
    /// Threads in all processes.
    workers: usize,
    /// Points in one call of the box. It follows the clock, and decides nothing about the points.
    pace: AtomicUsize,
    primes: HashSet<u64>,
}

impl<'a, 'c> Prober<'a, 'c> {
    pub(crate) fn new(context: &'a mut Context<'c>, source: &'a dyn Outputs, gauge: &'a Gauge) -> Result<Self, Stop> {
        // As a job, so that all processes agree.
        let threads = context.share(&[JOB_COST], |_| Ok(rayon::current_num_threads()))?[0];
        let workers = threads * context.ranks();
        Ok(Self { context, source, gauge, workers, pace: 1.into(), primes: HashSet::new() })
    }

    /// A prime that has not been used. Modulo a `smooth` one, logarithms are easy.
    pub(crate) fn prime(&mut self, smooth: bool) -> Field {
        loop {
            let field = match smooth {
                true => self.context.prime_from(|rng| interpolation::prime(rng, PRIME_BITS)),
                false => self.context.prime(PRIME_BITS),
            };
            if self.primes.insert(field.modulus()) {
                return field;
            }
        }
    }

    pub(crate) fn point(&mut self, field: &Field) -> Vec<Elem> {
        self.context.point(field, self.source.variables())
    }

    /// The points that it takes to keep more workers than usual busy; otherwise zero.
    pub(crate) fn crowd(&self) -> usize {
        if self.workers > LEAST_BATCH { self.workers } else { 0 }
    }

    /// The lines in the next batch, after so many, if each takes these points.
    pub(crate) fn lines_in_batch(&self, taken: usize, points: usize) -> usize {
        let points = points.max(1);
        let wanted = LEAST_BATCH.max(self.workers).div_ceil(points).max(taken / BATCH_DIVISOR);
        wanted.min(BATCH_VALUES / (points * self.source.outputs())).max(1)
    }

    /// Notes the terms so far, and refuses to go on if these residues are too many to hold.
    pub(crate) fn account(&self, terms: usize, residues: usize) -> Result<(), Stop> {
        self.gauge.terms.store(terms, Relaxed);
        self.context.check_room(terms, (residues * size_of::<Elem>()) as u64)
    }

    /// The values of all outputs, point after point.
    pub(crate) fn ask(&mut self, field: &Field, points: &[Vec<Elem>]) -> Result<Vec<Option<Elem>>, Failure> {
        self.gauge.batch.store(points.len() as u64, Relaxed);
        self.context.rest()?;
        let jobs = Vec::from_iter(points.chunks(points.len().div_ceil(JOBS_PER_WORKER * self.workers).max(1)));
        let (source, gauge, pace) = (self.source, self.gauge, &self.pace);
        // Other processes wait for this one's share, so only a process on its own may leave it undone.
        let (cancelled, alone) = (self.context.cancelled(), self.context.ranks() == 1);
        let answers = self.context.share(&vec![JOB_COST; jobs.len()], |job| {
            let values = paced(source, field, jobs[job], pace, |answered| {
                gauge.answered.fetch_add(answered as u64, Relaxed);
                !(cancelled() && alone) && source.failure().is_none()
            });
            Ok(values)
        });
        let answered = gauge.answered.swap(0, Relaxed);
        self.context.report.probes += if alone { answered } else { points.len() as u64 };
        if let Some(message) = source.failure() {
            return Err(Failure::Box(message));
        }
        Ok(answers?.concat())
    }

    /// Work on each item, on the threads of this process. The error is that of the first item that has one.
    pub(crate) fn each<I: Send, T: Send>(
        &self,
        items: impl IntoParallelIterator<Item = I> + Send,
        work: impl Fn(I) -> Result<T, Failure> + Sync,
    ) -> Result<Vec<T>, Failure> {
        let cancelled = self.context.cancelled();
        let work = |item| if cancelled() { Err(Stop::Cancelled.into()) } else { work(item) };
        self.context.attend(|| items.into_par_iter().map(work).collect::<Vec<_>>())?.into_iter().collect()
    }
}

/// The values at the points, in calls of about [`CALL_TIME`], for as long as `goes_on` says so after each.
fn paced(
    source: &dyn Outputs,
    field: &Field,
    mut points: &[Vec<Elem>],
    pace: &AtomicUsize,
    goes_on: impl Fn(usize) -> bool,
) -> Vec<Option<Elem>> {
    let (mut values, mut done) = (vec![None; points.len() * source.outputs()], 0);
    while !points.is_empty() {
        let (now, later) = points.split_at(pace.load(Relaxed).min(points.len()));
        let (started, len) = (Instant::now(), now.len() * source.outputs());
        source.evaluate(field, &now.concat(), &mut values[done..][..len]);
        let fitting = now.len() as f64 * CALL_TIME.div_duration_f64(started.elapsed());
        pace.store((fitting as usize).max(1), Relaxed);
        (points, done) = (later, done + len);
        if !goes_on(now.len()) {
            break;
        }
    }
    values
}
