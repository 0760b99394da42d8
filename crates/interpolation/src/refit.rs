//! The coefficients of known monomials: a small Vandermonde system for each bucket.

use crate::problem::Problem;
use crate::sampler::{self, Buckets};
use crate::state::{Samples, State, Watch};
use crate::{parts, windows};
use poly::{Layout, Sparse};
use probing::{Cause, Context, Stop};
use rand::Rng;
use rayon::prelude::*;
use std::ops::Range;
use vandermonde::{System, Terms};
use zp::Elem;

/// The largest mean load of a bucket: its tree fits the cache, and it is solved in milliseconds.
const MAX_LOAD: usize = 1 << 12;
/// Products for each unknown and each level of its bucket's tree, by `cargo bench`.
const SOLVING_COST: f64 = 50.0;
/// Twists tried for even loads.
const TWISTS: usize = 3;
/// Unknowns in one job, and in the jobs whose results are held at once.
const JOB_TERMS: usize = 1 << 13;
const WINDOW_TERMS: usize = 1 << 21;

/// The coefficient of each of these monomials, which must be distinct and include all of the box's.
///
/// It works for any prime, and is fastest for one with many roots of unity. `saved` is the state as
/// the watch last saw it.
///
/// # Errors
/// [`Cause::WrongSupport`] if the box has other monomials, other bad luck, or cancellation.
pub fn with_support(
    context: &mut Context,
    problem: Problem,
    support: Terms,
    saved: Option<State>,
    watch: Option<Watch>,
) -> Result<Vec<Elem>, Stop> {
    let fresh = || plan(context, &problem, support, State { stride: stride(&problem, support), ..State::default() });
    let state = saved.filter(|state| state.samples.rounds > 0 && state.parts.is_none()).unwrap_or_else(fresh);
    carry_out(context, problem, support, state, watch)
}

/// [`with_support`] for monomials that [`Problem::peers`] hold between them. Each gets another share of the terms back.
///
/// # Errors
/// As for [`with_support`]; [`Cause::UnluckyPrime`] if the prime has too few roots of unity.
pub fn with_shared_support(
    context: &mut Context,
    problem: Problem,
    layout: &Layout,
    mut monomials: Vec<u64>,
    watch: Option<Watch>,
) -> Result<Sparse<Elem>, Stop> {
    let own = stride(&problem, Terms { layout, monomials: &monomials });
    let stride = problem.peers.gather(own).into_iter().min().unwrap_or(0).min(problem.field().two_adicity() / 2);
    let parts = Some(parts::weights(context, &problem, stride).ok_or(Cause::UnluckyPrime)?);
    let state = State { stride, parts, ..State::default() };
    parts::deal(&problem, layout, &state, &mut monomials);
    let support = Terms { layout, monomials: &monomials };
    let state = plan(context, &problem, support, state);
    let coefficients = carry_out(context, problem, support, state, watch)?;
    Ok(Sparse::from_packed(layout, monomials, coefficients, problem.field()))
}

fn carry_out(
    context: &mut Context,
    problem: Problem,
    support: Terms,
    mut state: State,
    watch: Option<Watch>,
) -> Result<Vec<Elem>, Stop> {
    let Samples { start, ratio, twist, period, rounds, .. } = Samples { values: Vec::new(), ..state.samples.clone() };
    let mut sums = windows::complete(context, &problem, &mut state, watch)?;
    // From here on the state has all the values, so that none is lost to a cancellation.
    state.samples = Samples { start, ratio, twist, period, rounds, values: sums.clone() };
    state.watched(context, watch, |context| {
        context.rest()?;
        let chunk = JOB_TERMS.next_multiple_of(period);
        context.attend(|| sums.par_chunks_mut(chunk).for_each(|sums| sampler::into_buckets(&problem, sums, period)))?;
        let holders = state.holders(&problem);
        holders.agree(solve(&context.held_by(holders), &problem, support, &state, &sums))
    })
}

fn len(support: Terms) -> usize {
    support.monomials.len() / support.layout.words()
}

/// The number of twos in all exponents.
fn stride(problem: &Problem, support: Terms) -> u32 {
    let mut all = vec![0; support.layout.words()];
    support.monomials.chunks_exact(all.len()).for_each(|m| all.iter_mut().zip(m).for_each(|(all, word)| *all |= word));
    support.layout.unpack(&all).map(|(_, e)| e.trailing_zeros()).min().unwrap_or(0).min(problem.field().two_adicity())
}

/// Chooses the points: the period that costs least, and the most even of a few twists.
fn plan(context: &mut Context, problem: &Problem, support: Terms, state: State) -> State {
    let (holders, stride) = (state.holders(problem), state.stride);
    let (field, terms, cost) = (problem.field(), holders.max(len(support)), problem.round_cost());
    let (variables, words) = (support.layout.variables(), support.layout.words());
    let total = |log_period: &u32| {
        let period = (1u64 << log_period) as f64;
        // The fullest bucket, by a tail bound on Poisson loads.
        let mean = terms as f64 / period;
        let rounds = 1.0 + mean + (2.0 * mean * period.ln()).sqrt() + period.ln() / 3.0;
        (rounds * (cost.round + period * cost.probe) + SOLVING_COST * terms as f64 * rounds.log2()) as u64
    };
    let most = terms.max(1).ilog2().min(field.two_adicity() - stride);
    let least = terms.div_ceil(MAX_LOAD).next_power_of_two().ilog2().min(most);
    let period = 1 << (least..=most).min_by_key(total).unwrap_or(0);

    let twists: Vec<Vec<u32>> = (0..TWISTS).map(|_| (0..variables).map(|_| context.rng.random()).collect()).collect();
    let fullest = |twist: &Vec<u32>| {
        let (buckets, mut loads) = (Buckets::new(support.layout, terms, twist, period, stride), vec![0usize; period]);
        support.monomials.chunks_exact(words).for_each(|monomial| loads[buckets.of(monomial)] += 1);
        loads.into_iter().max().unwrap_or(0)
    };
    let loads =
        if terms > JOB_TERMS { twists.par_iter().map(fullest).collect() } else { twists.iter().map(fullest).collect() };
    let (load, twist) = holders.combine(loads, usize::max).into_iter().zip(twists).min().expect("there are twists");
    let (start, ratio) = (context.point(field, variables), context.point(field, variables));
    // One round more than the unknowns is a check.
    let samples = Samples { start, ratio, twist, period, rounds: load + 1, values: Vec::new() };
    State { estimate: terms, expected: (samples.rounds * period * parts::count(holders)) as u64, samples, ..state }
}

/// The terms, listed by bucket.
struct Members {
    terms: Vec<u32>,
    /// Where each bucket's terms start, and where the last one's end.
    starts: Vec<usize>,
}

impl Members {
    fn new(support: Terms, state: &State) -> Self {
        let Samples { twist, period, .. } = &state.samples;
        let buckets = Buckets::new(support.layout, len(support), twist, *period, state.stride);
        let monomials = support.monomials.chunks_exact(support.layout.words());
        let mut starts = vec![0; period + 1];
        monomials.clone().for_each(|monomial| starts[buckets.of(monomial) + 1] += 1);
        (0..*period).for_each(|bucket| starts[bucket + 1] += starts[bucket]);
        let (mut terms, mut next) = (vec![0; len(support)], starts.clone());
        for (term, monomial) in (0..).zip(monomials) {
            let next = &mut next[buckets.of(monomial)];
            terms[*next] = term;
            *next += 1;
        }
        Self { terms, starts }
    }

    fn of(&self, buckets: Range<usize>) -> &[u32] {
        &self.terms[self.starts[buckets.start]..self.starts[buckets.end]]
    }
}

/// The coefficients, from each round's sum for each bucket.
fn solve(
    context: &Context,
    problem: &Problem,
    support: Terms,
    state: &State,
    sums: &[Elem],
) -> Result<Vec<Elem>, Stop> {
    let (ring, field, terms, solver) = (problem.ring(), problem.field(), len(support), context.solver);
    let (Samples { start, ratio, period, rounds, .. }, words) = (&state.samples, support.layout.words());
    let members = context.attend(|| Members::new(support, state))?;
    let mut inverse_start = start.clone();
    field.invert_all(&mut inverse_start, &mut Vec::new()).ok_or(Cause::DegeneratePoint)?;
    let [node, unscale] =
        [ratio, &inverse_start].map(|point| poly::MonomialMap::at(support.layout, terms, field, point));

    let solve_bucket = |bucket: usize, out: &mut Vec<Elem>| {
        let own =
            members.of(bucket..bucket + 1).iter().map(|&term| &support.monomials[term as usize * words..][..words]);
        let (nodes, scales): (Vec<Elem>, Vec<Elem>) =
            own.map(|m| (node.value(field, m), unscale.value(field, m))).unzip();
        let values: Vec<Elem> = sums[bucket..].iter().step_by(*period).take(nodes.len() + 1).copied().collect();
        let system = System::new(ring, &nodes, solver).map_err(|_| Cause::RepeatedNode)?;
        let solution = system.solve(&values).map_err(|_| Cause::WrongSupport)?;
        out.extend(solution.into_iter().zip(scales).map(|(value, scale)| field.mul(value, scale)));
        Ok(())
    };
    let per_job = (JOB_TERMS / rounds).max(1);
    let jobs: Vec<Range<usize>> =
        (0..*period).step_by(per_job).map(|first| first..(first + per_job).min(*period)).collect();
    let mut coefficients = vec![Elem::ZERO; terms];
    for jobs in jobs.chunks(WINDOW_TERMS / JOB_TERMS * context.ranks()) {
        let cost = |job: &Range<usize>| {
            (SOLVING_COST * (members.of(job.clone()).len() * rounds.ilog2() as usize) as f64) as u64
        };
        let solutions = context.share(&Vec::from_iter(jobs.iter().map(cost)), |job| {
            let mut out = Vec::new();
            jobs[job].clone().try_for_each(|bucket| solve_bucket(bucket, &mut out)).map(|()| out)
        })?;
        for (job, solution) in jobs.iter().zip(solutions) {
            members.of(job.clone()).iter().zip(solution).for_each(|(&term, c)| coefficients[term as usize] = c);
        }
    }
    Ok(coefficients)
}
