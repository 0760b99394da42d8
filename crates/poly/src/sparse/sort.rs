//! Bringing packed terms into order.

use super::{CHUNK, radix};
use crate::Ring;
use rayon::prelude::*;
use std::cmp::Reverse;

/// Sorts terms into falling order, adds those with equal monomials and drops zeros.
pub(super) fn normalize<R: Ring>(
    words: usize,
    monomials: Vec<u64>,
    coefficients: Vec<R::Value>,
    ring: &R,
) -> (Vec<u64>, Vec<R::Value>) {
    let zero = R::Value::default();
    let clean = |monomials: &[u64], coefficients: &[R::Value]| {
        let chunk = |range: std::ops::Range<usize>| {
            let with_previous = &monomials[range.start.saturating_sub(1) * words..range.end * words];
            with_previous.chunks_exact(words).is_sorted_by(|a, b| a > b) && !coefficients[range].contains(&zero)
        };
        super::in_chunks(coefficients.len(), chunk).into_iter().all(|ok| ok)
    };
    if clean(&monomials, &coefficients) {
        return (monomials, coefficients);
    }
    let (mut monomials, mut coefficients) = sort(words, monomials, coefficients);
    if clean(&monomials, &coefficients) {
        return (monomials, coefficients);
    }
    let (mut kept, mut next) = (0, 0);
    while next < coefficients.len() {
        let (first, mut sum) = (next * words, std::mem::take(&mut coefficients[next]));
        next += 1;
        while next < coefficients.len() && monomials[next * words..][..words] == monomials[first..][..words] {
            sum = ring.sum(&sum, &coefficients[next]);
            next += 1;
        }
        if sum != zero {
            monomials.copy_within(first..first + words, kept * words);
            coefficients[kept] = sum;
            kept += 1;
        }
    }
    monomials.truncate(kept * words);
    coefficients.truncate(kept);
    (monomials, coefficients)
}

/// Sorts terms into falling order.
pub(super) fn sort<C: Default + Send>(
    words: usize,
    mut monomials: Vec<u64>,
    mut coefficients: Vec<C>,
) -> (Vec<u64>, Vec<C>) {
    match words {
        1 => radix::sort::<1, C>(monomials.as_chunks_mut().0, &mut coefficients),
        2 => radix::sort::<2, C>(monomials.as_chunks_mut().0, &mut coefficients),
        _ => {
            let monomial = |i: usize| &monomials[i * words..][..words];
            let (mut order, key) = (Vec::from_iter(0..coefficients.len()), |&i: &usize| Reverse(monomial(i)));
            if order.len() > CHUNK {
                order.par_sort_unstable_by_key(key)
            } else {
                order.sort_unstable_by_key(key)
            }
            let sorted = order.iter().flat_map(|&i| monomial(i)).copied().collect();
            return (sorted, order.iter().map(|&i| std::mem::take(&mut coefficients[i])).collect());
        }
    }
    (monomials, coefficients)
}
