//! Taking values in rounds, and the buckets that a round's transform sorts the terms into.

use crate::problem::Problem;
use crate::state::Samples;
use poly::{Layout, MonomialMap};
use probing::Cause;
use std::ops::Range;
use zp::Elem;

/// Rounds shorter than this would leave the box's lanes empty, so they go as plain points.
const SHORTEST_ROUND: usize = 32;
/// Coordinates in one batch of plain points.
const BATCH: usize = 1 << 14;

/// The values of some rounds.
pub(crate) fn take(
    problem: &Problem,
    samples: &Samples,
    stride: u32,
    rounds: Range<usize>,
) -> Result<Vec<Elem>, Cause> {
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
