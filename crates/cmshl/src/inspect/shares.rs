//! Questions about a polynomial of which each process has a share. A whole one is the share of one process.

use crate::api::Outline;
use poly::{Int, Integers, Sparse};
use probing::{Executor, Peers};
use std::cmp::Ordering;
use std::ops::Range;

/// Terms that each process adds to a round of the result, and to one that is only compared. Debug builds take few, so
/// that tests have many rounds.
const WRITTEN_RUN: usize = if cfg!(debug_assertions) { 1 << 9 } else { 1 << 15 };
const COMPARED_RUN: usize = 1 << 8;

pub(crate) fn degrees(holders: Peers, share: &Sparse<Int>) -> Vec<u32> {
    holders.combine(share.degrees(), u32::max)
}

pub(crate) fn terms(holders: Peers, share: &Sparse<Int>) -> usize {
    holders.gather(share.len()).into_iter().sum()
}

/// See [`Sparse::norm_bits`].
pub(crate) fn norm_bits(holders: Peers, share: &Sparse<Int>) -> u64 {
    holders.max(share.norm_bits() as usize) as u64 + u64::from(holders.ranks().next_power_of_two().ilog2())
}

pub(crate) fn outline(holders: Peers, share: &Sparse<Int>) -> Outline {
    let total_degree = holders.max(if share.is_empty() { 0 } else { share.total_degrees().1 as usize }) as u64;
    Outline { terms: terms(holders, share), degrees: degrees(holders, share), total_degree }
}

/// The whole polynomial, on every process.
pub(crate) fn gathered(holders: Peers, share: Sparse<Int>) -> Sparse<Int> {
    if holders.is_alone() { share } else { Sparse::sum(share.variables(), &holders.gather(share), &Integers) }
}

/// A share of a polynomial that every process has whole.
pub(crate) fn share_of(holders: Peers, whole: Sparse<Int>) -> Sparse<Int> {
    if holders.rank() == 0 { whole } else { Sparse::zero(whole.variables()) }
}

/// A share, whose terms go in *rounds*. The processes' terms of one round are consecutive in the whole polynomial.
#[derive(Clone, Copy)]
struct Rounds<'a> {
    holders: Peers<'a>,
    share: &'a Sparse<Int>,
}

impl<'a> Rounds<'a> {
    /// This process's terms of each round, `len` at most.
    fn ranges(self, len: usize) -> impl Iterator<Item = Range<usize>> {
        let mut next = Some(0);
        std::iter::from_fn(move || {
            let start = next?;
            // The round ends ahead of the highest term that any process cannot add.
            let beyond = (start + len < self.share.len()).then(|| self.share.exponents(start + len));
            let bound = self.holders.gather(beyond).into_iter().flatten().max();
            let end = bound.as_ref().map_or(self.share.len(), |bound| self.first_not_above(bound));
            next = bound.map(|_| end);
            Some(start..end)
        })
    }

    fn first_not_above(self, bound: &[u32]) -> usize {
        let (mut low, mut high) = (0, self.share.len());
        while low < high {
            let middle = low.midpoint(high);
            if &self.share.exponents(middle)[..] > bound { low = middle + 1 } else { high = middle }
        }
        low
    }

    fn part(self, terms: Range<usize>) -> Sparse<Int> {
        let (share, words) = (self.share, self.share.layout().words());
        let monomials = share.monomials()[terms.start * words..terms.end * words].to_vec();
        Sparse::from_packed(share.layout(), monomials, share.coefficients()[terms].to_vec(), &Integers)
    }

    /// Cuts a round into a run for each process, and gives this one its own. The fullest share of the round is a fair
    /// sample of it, and says where to cut.
    fn deal(self, round: Range<usize>) -> Sparse<Int> {
        let Self { holders, share } = self;
        let (ranks, lens) = (holders.ranks(), holders.gather(round.len()));
        let is_fullest = (0..ranks).max_by_key(|&rank| lens[rank]) == Some(holders.rank()) && !round.is_empty();
        let own_cuts =
            (1..ranks).filter(|_| is_fullest).map(|k| share.exponents(round.start + round.len() * k / ranks));
        let cuts = holders.gather(Vec::from_iter(own_cuts)).concat();
        let mut starts = vec![round.start];
        starts.extend(cuts.iter().map(|cut| self.first_not_above(cut)));
        starts.resize(ranks + 1, round.end);
        let incoming = holders.all_to_all(starts.windows(2).map(|run| self.part(run[0]..run[1])).collect());
        Sparse::sum(share.variables(), &incoming, &Integers)
    }
}

/// Compares the first terms that differ: by monomial, then by coefficient.
pub(crate) fn by_terms(holders: Peers, a: &Sparse<Int>, b: &Sparse<Int>) -> Ordering {
    let terms =
        |run: Sparse<Int>| (0..run.len()).map(move |term| (run.exponents(term), run.coefficients()[term].clone()));
    let [a, b] = [a, b].map(|share| {
        let rounds = Rounds { holders, share };
        rounds.ranges(COMPARED_RUN).flat_map(move |round| terms(gathered(holders, rounds.part(round))))
    });
    a.cmp(b)
}

/// The terms of a [factor that is in shares](crate::Factor::whole), as consecutive runs in falling order, each with the
/// number of terms ahead of it. The processes get the runs in turn, by rank; all must take them to the end together.
pub fn terms_in_order<'a>(
    share: &'a Sparse<Int>,
    executor: &'a dyn Executor,
) -> impl Iterator<Item = (usize, Sparse<Int>)> {
    let (holders, mut done) = (Peers::of(Some(executor)), 0);
    let rounds = Rounds { holders, share };
    rounds.ranges(WRITTEN_RUN).map(move |round| {
        let run = rounds.deal(round);
        let lens = holders.gather(run.len());
        let before = done + lens[..holders.rank()].iter().sum::<usize>();
        done += lens.iter().sum::<usize>();
        (before, run)
    })
}
