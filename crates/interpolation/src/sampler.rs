//! Taking values in rounds, and the buckets that a round's transform sorts the terms into.

use crate::problem::Problem;
use crate::state::{Samples, State, Watch};
use poly::{Layout, MonomialMap};
use probing::{Cause, Context, Stop};
use std::ops::Range;
use zp::Elem;

/// Products in one window, for each process: about a third of a second between two saves.
const WINDOW_WORK: f64 = 1e9;
/// Products in one job: a millisecond or so.
const JOB_WORK: f64 = 2e6;
/// A window has at least this many jobs for each process, so that its threads end together.
const WINDOW_JOBS: usize = 32;
/// Rounds shorter than this would leave the box's lanes empty, so they go as plain points.
const SHORTEST_ROUND: usize = 32;
/// Coordinates in one batch of plain points.
const BATCH: usize = 1 << 14;

/// Takes the values that `state.samples` still lacks, and hands over all of them.
pub(crate) fn complete(
    context: &mut Context,
    problem: &Problem,
    state: &mut State,
    watch: Option<Watch>,
) -> Result<Vec<Elem>, Stop> {
    let (period, rounds, cost) = (state.samples.period, state.samples.rounds, problem.round_cost());
    let round_cost = cost.round + period as f64 * cost.probe;
    let per_job = ((JOB_WORK / round_cost) as usize).max(1);
    let window = ((WINDOW_WORK / round_cost) as usize).max(WINDOW_JOBS * per_job) * context.ranks();
    state.samples.values.reserve_exact(rounds * period - state.samples.values.len());
    while state.samples.values.len() < rounds * period {
        let done = state.samples.values.len() / period;
        let end = rounds.min(done + window);
        let jobs: Vec<Range<usize>> =
            (done..end).step_by(per_job).map(|first| first..end.min(first + per_job)).collect();
        let costs: Vec<u64> = jobs.iter().map(|job| (round_cost * job.len() as f64) as u64).collect();
        let probes = ((end - done) * period) as u64;
        context.report.probes += probes;
        let results = state.watched(context, watch, |context| {
            context.share(&costs, |job| take(problem, &state.samples, state.stride, jobs[job].clone()))
        })?;
        results.into_iter().for_each(|values| state.samples.values.extend(values));
        state.taken += probes;
        if end < rounds {
            state.watched(context, watch, |context| context.rest())?;
        }
    }
    Ok(std::mem::take(&mut state.samples).values)
}

/// The values of some rounds.
fn take(problem: &Problem, samples: &Samples, stride: u32, rounds: Range<usize>) -> Result<Vec<Elem>, Cause> {
    let (field, Samples { ratio, period, .. }) = (problem.field(), samples);
    let advance =
        |point: &mut [Elem], by: &[Elem]| point.iter_mut().zip(by).for_each(|(x, &by)| *x = field.mul(*x, by));
    let mut start = samples.start.clone();
    advance(&mut start, &Vec::from_iter(ratio.iter().map(|&r| field.pow(r, rounds.start as u64))));
    let mut values = vec![Elem::ZERO; rounds.len() * period];
    if stride == 0 && *period >= SHORTEST_ROUND {
        let twist: Vec<u32> = samples.twist.iter().map(|twist| twist.wrapping_neg()).collect();
        for round in values.chunks_mut(*period) {
            problem.source.round(&start, &twist, round)?;
            advance(&mut start, ratio);
        }
        return Ok(values);
    }
    let (turn, mut point, mut points) = (turn(problem, &samples.twist, *period, stride), start.clone(), Vec::new());
    let batch = BATCH.div_ceil(start.len().max(1));
    for (first, values) in (0..).step_by(batch).zip(values.chunks_mut(batch)) {
        points.clear();
        for index in first..first + values.len() {
            points.extend_from_slice(&point);
            if (index + 1) % period == 0 {
                advance(&mut start, ratio);
                point.copy_from_slice(&start);
            } else {
                advance(&mut point, &turn);
            }
        }
        problem.source.values(&points, values)?;
    }
    Ok(values)
}

/// The factors from one point of a round to the next.
pub(crate) fn turn(problem: &Problem, twist: &[u32], period: usize, stride: u32) -> Vec<Elem> {
    let (field, order) = (problem.field(), (period as u64) << stride);
    let root = field.root_of_unity(order.ilog2()).expect("the period was chosen for the prime");
    twist.iter().map(|&twist| field.pow(root, u64::from(twist.wrapping_neg()) % order)).collect()
}

/// Replaces each round of values by the sums of the terms in each bucket.
pub(crate) fn into_buckets(problem: &Problem, values: &mut [Elem], period: usize) {
    if period > 1 {
        let field = problem.field();
        problem.ring().evaluate_at_roots(values, period);
        field.scale(values, field.inv(field.from_u64(period as u64)).expect("the prime is odd"));
    }
}

/// The bucket of each monomial.
pub(crate) struct Buckets {
    weight: MonomialMap<u64>,
    stride: u32,
    mask: u64,
}

impl Buckets {
    /// For about `uses` monomials.
    pub(crate) fn new(layout: &Layout, uses: usize, twist: &[u32], period: usize, stride: u32) -> Self {
        let weight = MonomialMap::new(layout, uses, 0, |v| twist[v].into(), u64::wrapping_add);
        Self { weight, stride, mask: period as u64 - 1 }
    }

    #[inline]
    pub(crate) fn of(&self, monomial: &[u64]) -> usize {
        (self.weight.apply(monomial, u64::wrapping_add) >> self.stride & self.mask) as usize
    }
}
