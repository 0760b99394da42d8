//! Questions about a polynomial of which each process has a share. A whole one is the share of one process.

use crate::api::Outline;
use poly::{Int, Integers, Sparse};
use probing::{Executor, Peers};
use std::cmp::Ordering;

/// Terms that each process adds to a run of the result, and to one that is only compared.
const WRITTEN_RUN: usize = 1 << 16;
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

/// The terms in falling order, in runs of at most `len` from each process. Only the first `receivers` get them.
fn runs<'a>(
    holders: Peers<'a>,
    share: &'a Sparse<Int>,
    len: usize,
    receivers: usize,
) -> impl Iterator<Item = Sparse<Int>> {
    let (mut start, mut is_over, words) = (0, false, share.layout().words());
    std::iter::from_fn(move || {
        if is_over {
            return None;
        }
        // The run ends ahead of the highest term that any process cannot add.
        let beyond = (start + len < share.len()).then(|| share.exponents(start + len));
        let bound = holders.gather(beyond).into_iter().flatten().max();
        let candidates = Vec::from_iter(start..share.len().min(start + len));
        let end = start + candidates.partition_point(|&term| bound.as_ref().is_none_or(|b| share.exponents(term) > *b));
        let (monomials, coefficients) =
            (&share.monomials()[start * words..end * words], &share.coefficients()[start..end]);
        let own = Sparse::from_packed(share.layout(), monomials.to_vec(), coefficients.to_vec(), &Integers);
        (start, is_over) = (end, bound.is_none());
        let outgoing = (0..holders.ranks()).map(|rank| (rank < receivers).then(|| own.clone()));
        let incoming = Vec::from_iter(holders.all_to_all(outgoing.collect()).into_iter().flatten());
        Some(Sparse::sum(share.variables(), &incoming, &Integers))
    })
}

/// Compares the first terms that differ: by monomial, then by coefficient.
pub(crate) fn by_terms(holders: Peers, a: &Sparse<Int>, b: &Sparse<Int>) -> Ordering {
    let terms =
        |run: Sparse<Int>| (0..run.len()).map(move |term| (run.exponents(term), run.coefficients()[term].clone()));
    let [a, b] = [a, b].map(|share| runs(holders, share, COMPARED_RUN, holders.ranks()).flat_map(terms));
    a.cmp(b)
}

/// The terms of a [factor that is in shares](crate::Factor::whole), as consecutive runs in falling order.
/// The process of rank zero gets them, and the others get zeros; all must take them to the end together.
pub fn terms_in_order<'a>(share: &'a Sparse<Int>, executor: &'a dyn Executor) -> impl Iterator<Item = Sparse<Int>> {
    runs(Peers::of(Some(executor)), share, WRITTEN_RUN, 1)
}
