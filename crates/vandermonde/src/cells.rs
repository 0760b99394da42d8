//! One pass over a large polynomial that evaluates many of its parts at many points.

use crate::{Sequence, Terms};
use poly::{DenseRing, MonomialMap};
use rayon::prelude::*;
use std::ops::Range;
use zp::Elem;
use zp::lanes::{Kernel, Lanes, MAX_WIDTH};

/// More rounds than this go through [`crate::evaluate`], cell by cell or bucket by bucket.
pub(crate) const PASS_ROUNDS: usize = 48;
/// Terms whose powers are taken together, between the scalar gather and the scalar scatter.
const BLOCK: usize = 64;
/// Products that make a second thread worthwhile.
const PARALLEL: usize = 1 << 15;

/// Adjacent terms that stay in proportion along the sequence, added up.
#[derive(Clone, Copy)]
struct Run {
    value: Elem,
    node: Elem,
    /// `cell * period + bucket`.
    target: usize,
}

impl Sequence {
    /// Splits a polynomial into `cells` parts, by the `cell` of each monomial, and gives the values
    /// of each part at all points of some rounds: the first part's values, then the second's.
    ///
    /// A term costs one product for each round, whatever the period. `coefficient` takes the index
    /// of a term, so that large inputs need no reduced copy.
    pub fn evaluate_cells(
        &self,
        ring: &DenseRing,
        terms: Terms,
        coefficient: impl Fn(usize) -> Elem + Sync,
        cells: usize,
        cell: impl Fn(&[u64]) -> usize + Sync,
        rounds: Range<usize>,
    ) -> Vec<Elem> {
        let (field, period, words) = (ring.field(), self.period(), terms.layout.words());
        let (count, len) = (rounds.len(), terms.len());
        let single = count * period == 1;
        let moves = |v| !single && self.moves(field, v);
        let first = MonomialMap::at(terms.layout, len, field, &self.point(field, rounds.start * period));
        let both = |a: (Elem, u32), b: (Elem, u32)| (field.mul(a.0, b.0), a.1.wrapping_add(b.1));
        let step = |v| if moves(v) { (self.ratio()[v], self.twist()[v]) } else { (field.one(), 0) };
        let step = MonomialMap::new(terms.layout, len, (field.one(), 0), step, both);
        let mut fixed = vec![u64::MAX; words];
        terms.layout.slots().iter().filter(|slot| moves(slot.variable())).for_each(|slot| slot.clear(&mut fixed));

        let monomial = |i: usize| &terms.monomials[i * words..][..words];
        let gather = |range: &mut Range<usize>, runs: &mut Vec<Run>, limit: usize| {
            while runs.len() < limit {
                let Some(i) = range.next() else { break };
                let (head, place) = (monomial(i), cell(monomial(i)));
                let mut value = field.mul(coefficient(i), first.value(field, head));
                while range.start < range.end {
                    let next = monomial(range.start);
                    if !(0..words).all(|w| (head[w] ^ next[w]) & !fixed[w] == 0) || cell(next) != place {
                        break;
                    }
                    value = field.mul_add(coefficient(range.start), first.value(field, next), value);
                    range.start += 1;
                }
                let (node, bucket) = step.apply(head, both);
                runs.push(Run { value, node, target: place * period + (bucket as usize & (period - 1)) });
            }
        };

        if period == 1 && count > PASS_ROUNDS {
            let mut runs = Vec::new();
            gather(&mut (0..len), &mut runs, usize::MAX);
            let mut parts = vec![(Vec::new(), Vec::new()); cells];
            runs.into_iter().for_each(|run| parts[run.target].extend([(run.node, run.value)]));
            let evaluate = |(nodes, values): (Vec<Elem>, Vec<Elem>)| crate::evaluate(ring, &nodes, &values, count);
            return match len * count > PARALLEL {
                true => parts.into_par_iter().flat_map_iter(evaluate).collect(),
                false => parts.into_iter().flat_map(evaluate).collect(),
            };
        }

        // Each thread sums a share of the terms by cell, bucket and round.
        let size = cells * period * count;
        let shares = (len * (count + 4) / size.max(PARALLEL)).clamp(1, rayon::current_num_threads());
        let pass = |share: usize| {
            let mut range = len * share / shares..len * (share + 1) / shares;
            let (mut sums, mut runs) = (vec![Elem::ZERO; size], Vec::with_capacity(BLOCK));
            let mut powers = vec![[Elem::ZERO; BLOCK]; count];
            while !range.is_empty() {
                runs.clear();
                gather(&mut range, &mut runs, BLOCK);
                field.run(Powers { runs: &runs, out: &mut powers });
                for (j, run) in runs.iter().enumerate() {
                    for (sum, row) in sums[run.target * count..][..count].iter_mut().zip(&powers) {
                        *sum = field.add(*sum, row[j]);
                    }
                }
            }
            sums
        };
        let sums: Vec<Vec<Elem>> =
            if shares > 1 { (0..shares).into_par_iter().map(pass).collect() } else { vec![pass(0)] };
        let finish = |(cell, out): (usize, &mut [Elem])| {
            for sums in &sums {
                for (bucket, sums) in sums[cell * period * count..].chunks(count).take(period).enumerate() {
                    for (value, &sum) in out[bucket..].iter_mut().step_by(period).zip(sums) {
                        *value = field.add(*value, sum);
                    }
                }
            }
            if period > 1 {
                ring.evaluate_at_roots(out, period);
            }
        };
        let mut values = vec![Elem::ZERO; size];
        match size > PARALLEL / 8 {
            true => values.par_chunks_mut(period * count).enumerate().for_each(finish),
            false => values.chunks_mut((period * count).max(1)).enumerate().for_each(finish),
        }
        values
    }
}

/// `out[m][j] = value * node^m` for run `j`.
struct Powers<'a> {
    runs: &'a [Run],
    out: &'a mut [[Elem; BLOCK]],
}

impl Kernel for Powers<'_> {
    type Output = ();
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        const CHAINS: usize = BLOCK / MAX_WIDTH;
        let Some((values, later)) = self.out.split_first_mut() else { return };
        let mut nodes = [Elem::ZERO; BLOCK];
        for ((value, node), run) in values.iter_mut().zip(&mut nodes).zip(self.runs) {
            (*value, *node) = (run.value, run.node);
        }
        if later.is_empty() {
            return;
        }
        for first in (0..self.runs.len()).step_by(CHAINS * L::WIDTH) {
            let mut chains = [(lanes.zero(), lanes.zero()); CHAINS];
            for (c, chain) in chains.iter_mut().enumerate() {
                *chain = (lanes.load(&values[first + c * L::WIDTH..]), lanes.load(&nodes[first + c * L::WIDTH..]));
            }
            for row in later.iter_mut() {
                for ((power, node), to) in chains.iter_mut().zip(row[first..].chunks_exact_mut(L::WIDTH)) {
                    *power = lanes.mul(*power, *node);
                    lanes.store(*power, to);
                }
            }
        }
    }
}
