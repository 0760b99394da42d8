//! Sorting terms of one or two words in place, by their highest bits first.
//!
//! Exponents are far from uniform, so a pass counts many more bits than it has bins, and gives each bin
//! a range of them that holds about an equal share.

use super::CHUNK;
use rayon::prelude::*;

/// Runs up to this length go through a comparison sort, within the first-level cache.
const SHORT: usize = 1 << 10;
/// The most bits that a pass counts by, and about the most bins that it fills. With more bins, the
/// places that are being written no longer stay in cache.
const COUNTED_BITS: u32 = 15;
const BINS: usize = 256;
/// The fewest terms in a bin that is not the last. Shorter runs gain less than the pass costs.
const MIN_BIN: usize = 32;

/// The place of a monomial in falling order.
#[inline]
fn rank<const WORDS: usize>(monomial: &[u64; WORDS]) -> u128 {
    monomial.iter().fold(0, |wide, &word| wide << 64 | u128::from(!word))
}

/// Sorts terms into falling order.
pub(super) fn sort<const WORDS: usize, C: Default + Send>(monomials: &mut [[u64; WORDS]], coefficients: &mut [C]) {
    let len = monomials.len();
    if len <= SHORT {
        return sort_short(monomials, coefficients);
    }
    let Some(bins) = Bins::new(monomials) else { return };
    bins.distribute(monomials, coefficients);
    let (mut rest, mut runs, mut start) = ((monomials, coefficients), Vec::new(), 0);
    for &end in &bins.ends {
        runs.extend(rest.0.split_off_mut(..end - start).zip(rest.1.split_off_mut(..end - start)));
        start = end;
    }
    let sort_run = |(monomials, coefficients): (&mut [[u64; WORDS]], &mut [C])| sort(monomials, coefficients);
    if len > CHUNK { runs.into_par_iter().for_each(sort_run) } else { runs.into_iter().for_each(sort_run) }
}

fn sort_short<const WORDS: usize, C: Default>(monomials: &mut [[u64; WORDS]], coefficients: &mut [C]) {
    let mut order: Vec<([u64; WORDS], usize)> = monomials.iter().copied().zip(0..).collect();
    order.sort_unstable_by_key(|(monomial, _)| rank(monomial));
    let mut old: Vec<C> = coefficients.iter_mut().map(std::mem::take).collect();
    for ((monomial, coefficient), (key, index)) in monomials.iter_mut().zip(coefficients).zip(order) {
        *monomial = key;
        std::mem::swap(coefficient, &mut old[index]);
    }
}

/// Ranges of ranks, each with a share of the terms. The least and the greatest rank are in different bins.
struct Bins {
    /// A rank is counted in the cell `(rank - least) >> shift`.
    least: u128,
    shift: u32,
    of_cell: Vec<u16>,
    /// Where each bin ends once the terms are distributed.
    ends: Vec<usize>,
}

impl Bins {
    /// `None` if all monomials are equal.
    fn new<const WORDS: usize>(monomials: &[[u64; WORDS]]) -> Option<Self> {
        let (least, most) =
            monomials.iter().map(rank).fold((u128::MAX, 0), |(least, most), r| (least.min(r), most.max(r)));
        let bits = (most - least).checked_ilog2()? + 1;
        let shift = bits.saturating_sub(COUNTED_BITS.min(monomials.len().ilog2()));
        let mut counts = vec![0; ((most - least) >> shift) as usize + 1];
        monomials.iter().for_each(|monomial| counts[((rank(monomial) - least) >> shift) as usize] += 1);

        let share = (monomials.len() / BINS).max(MIN_BIN);
        let (mut of_cell, mut ends, mut start, mut end) = (Vec::with_capacity(counts.len()), Vec::new(), 0, 0);
        for count in counts {
            if count > 0 && end > start && end - start + count > share {
                ends.push(end);
                start = end;
            }
            of_cell.push(ends.len() as u16);
            end += count;
        }
        ends.push(end);
        Some(Self { least, shift, of_cell, ends })
    }

    /// Moves each term to its bin. Every swap puts one term in place, and does not wait for the swap before.
    fn distribute<const WORDS: usize, C>(&self, monomials: &mut [[u64; WORDS]], coefficients: &mut [C]) {
        let mut next: Vec<usize> = std::iter::once(0).chain(self.ends.iter().copied()).collect();
        let mut open: Vec<usize> = (0..self.ends.len()).collect();
        while open.len() > 1 {
            for &bin in &open {
                for at in next[bin]..self.ends[bin] {
                    let home = &mut next
                        [usize::from(self.of_cell[((rank(&monomials[at]) - self.least) >> self.shift) as usize])];
                    monomials.swap(at, *home);
                    coefficients.swap(at, *home);
                    *home += 1;
                }
            }
            open.retain(|&bin| next[bin] < self.ends[bin]);
        }
    }
}
