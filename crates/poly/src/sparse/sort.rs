//! Bringing packed terms into order.

use super::CHUNK;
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
    monomials: Vec<u64>,
    mut coefficients: Vec<C>,
) -> (Vec<u64>, Vec<C>) {
    match words {
        1 => sort_narrow::<1, C>(monomials, coefficients),
        2 => sort_narrow::<2, C>(monomials, coefficients),
        _ => {
            let monomial = |i: usize| &monomials[i * words..][..words];
            let mut order: Vec<usize> = (0..coefficients.len()).collect();
            sort_by_key(&mut order, |&i| Reverse(monomial(i)));
            let sorted = order.iter().flat_map(|&i| monomial(i)).copied().collect();
            (sorted, order.iter().map(|&i| std::mem::take(&mut coefficients[i])).collect())
        }
    }
}

/// Moves the monomials along with the coefficients, which keeps the sort in cache.
fn sort_narrow<const WORDS: usize, C: Send>(monomials: Vec<u64>, coefficients: Vec<C>) -> (Vec<u64>, Vec<C>) {
    let keys = monomials.as_chunks::<WORDS>().0;
    let large = keys.len() > CHUNK;
    let mut terms: Vec<([u64; WORDS], C)> = match large {
        true => keys.par_iter().copied().zip(coefficients).collect(),
        false => keys.iter().copied().zip(coefficients).collect(),
    };
    drop(monomials);
    sort_by_key(&mut terms, |(key, _)| Reverse(key.iter().fold(0u128, |wide, &word| wide << 64 | u128::from(word))));
    let (keys, coefficients): (Vec<[u64; WORDS]>, Vec<C>) = match large {
        true => terms.into_par_iter().unzip(),
        false => terms.into_iter().unzip(),
    };
    (keys.into_flattened(), coefficients)
}

fn sort_by_key<T: Send, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K + Sync) {
    if items.len() > CHUNK { items.par_sort_unstable_by_key(key) } else { items.sort_unstable_by_key(key) }
}
