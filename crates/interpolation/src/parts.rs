//! The terms in shares.
//!
//! Weights deal the monomials into `Q` *parts*, as into the buckets of a round. The box's values at `Q`
//! turns of one point, transformed, are the values of all parts there. So each process can interpolate
//! its part like any polynomial, for no more values in all, as long as all ask for the same points.

use crate::problem::Problem;
use crate::sampler::{self, Buckets};
use crate::state::{Samples, State};
use probing::{Context, Peers, Stop};
use rand::Rng;
use std::ops::Range;
use zp::Elem;

/// A power of two. The processes beyond it take values, but hold no terms.
pub(crate) fn count(holders: Peers) -> usize {
    1 << holders.ranks().ilog2()
}

/// Weights for the parts, if the prime has the roots of unity for them.
pub(crate) fn weights(context: &mut Context, problem: &Problem, stride: u32) -> Option<Vec<u32>> {
    let mut weights = Vec::from_iter(problem.degrees.iter().map(|_| context.rng.random::<u32>()));
    // With a few variables they may well be all even, or all odd, which a homogeneous box would not feel.
    let mut present = (0..weights.len()).filter(|&v| problem.degrees[v] > 0);
    present.next().inspect(|&v| weights[v] |= 1);
    present.next().inspect(|&v| weights[v] &= !1);
    (count(problem.peers).ilog2() + stride <= problem.field().two_adicity()).then_some(weights)
}

/// Moves each monomial to the process of its part.
pub(crate) fn deal(problem: &Problem, layout: &poly::Layout, state: &State, monomials: &mut Vec<u64>) {
    let (holders, len) = (state.holders(problem), monomials.len() / layout.words());
    let Some(weights) = &state.parts else { return };
    let parts = Buckets::new(layout, len, weights, count(holders), state.stride);
    holders.route(layout.words(), monomials, &mut vec![0u8; len], |monomial| parts.of(monomial));
}

/// The values of this process's part in some rounds, which the processes divide between them.
/// `per_job` rounds of `cost` products each make a job.
pub(crate) fn take(
    context: &mut Context,
    problem: &Problem,
    state: &State,
    rounds: Range<usize>,
    (per_job, cost): (usize, f64),
) -> Result<Vec<Elem>, Stop> {
    let (holders, field, samples) = (state.holders(problem), problem.field(), &state.samples);
    let (parts, weights) = (count(holders), state.parts.as_ref().expect("the terms are in shares"));
    let turn = sampler::turn(problem, weights, parts, state.stride);
    let turned = |k: usize| {
        let start =
            samples.start.iter().zip(&turn).map(|(&x, &turn)| field.mul(x, field.pow(turn, k as u64))).collect();
        let (ratio, twist) = (samples.ratio.clone(), samples.twist.clone());
        Samples { start, ratio, twist, values: Vec::new(), ..*samples }
    };
    let turned = Vec::from_iter((0..parts).map(turned));
    let [first, end] = [0, 1].map(|k| rounds.start + rounds.len() * (holders.rank() + k) / holders.ranks());
    let jobs = Vec::from_iter((first..end).step_by(per_job).map(|start| start..end.min(start + per_job)));
    let costs = Vec::from_iter(jobs.iter().map(|job| (cost * job.len() as f64) as u64));
    let results = context.held_by(holders).share(&costs, |job| {
        let mut values = vec![Elem::ZERO; jobs[job].len() * samples.period * parts];
        for (k, samples) in turned.iter().enumerate() {
            let own = sampler::take(problem, samples, state.stride, jobs[job].clone())?;
            values[k..].iter_mut().step_by(parts).zip(own).for_each(|(to, value)| *to = value);
        }
        sampler::into_buckets(problem, &mut values, parts);
        Ok(values)
    });
    let results = holders.agree(results)?;
    let of_part = |part: usize| {
        let own = results.iter().flat_map(|values| values[part.min(parts - 1)..].iter().step_by(parts));
        if part < parts { own.copied().collect() } else { Vec::new() }
    };
    let mut values = holders.all_to_all((0..holders.ranks()).map(of_part).collect()).concat();
    values.resize(rounds.len() * samples.period, Elem::ZERO);
    Ok(values)
}
