//! Which columns the lattice is fed at each precision, and when its classes are tried.

use super::columns;
use super::hensel::Lifted;
use super::lattice::{COLUMN_BITS, Lattice};
use crate::stop::{Result, Stop};
use num_bigint::BigInt;
use std::ops::Range;

/// The columns of the first batch at each precision. Each later batch doubles the total.
const FIRST_BATCH: usize = 8;
/// The most columns at the first precision, and their growth to the next. Factors with few terms
/// differ only in late columns, and a column costs far less than a lifting step.
const FIRST_COLUMNS: usize = 32;
const COLUMN_GROWTH: usize = 4;
/// The most windows of a column at the first precision. They double with it.
const FIRST_WINDOWS: u64 = 12;
/// The windows of the best column at which the lift first aims; they often suffice.
const AIMED_WINDOWS: u64 = 3;

/// The search for the true factors of one polynomial among its lifted ones.
pub(super) struct Knapsack<'a> {
    f: &'a [BigInt],
    /// Made when the precision first allows a column.
    lattice: Option<Lattice<'a>>,
    most_columns: usize,
    most_windows: u64,
    stop: Stop<'a>,
}

impl<'a> Knapsack<'a> {
    pub(super) fn new(f: &'a [BigInt], stop: Stop<'a>) -> Self {
        Self { f, lattice: None, most_columns: FIRST_COLUMNS, most_windows: FIRST_WINDOWS, stop }
    }

    /// The bits of modulus from which the lattice may well succeed.
    pub(super) fn first_precision(&self) -> u64 {
        columns::coefficient_bound(self.f, 1) + AIMED_WINDOWS * COLUMN_BITS
    }

    /// A bound on the number of true factors, once the lattice has begun.
    pub(super) fn rank(&self) -> Option<usize> {
        self.lattice.as_ref().map(Lattice::rank)
    }

    /// Feeds what this precision gives, and offers each new partition, until one is accepted.
    pub(super) fn solve(
        &mut self,
        lifted: &Lifted,
        mut accept: impl FnMut(&[Vec<usize>]) -> Result<bool>,
    ) -> Result<bool> {
        let mut offered = None;
        let mut offer = |lattice: &Lattice| match lattice.partition() {
            Some(classes) if offered.as_ref() != Some(&classes) => accept(offered.insert(classes)),
            _ => Ok(false),
        };
        // The last partition may have lacked only precision.
        if let Some(lattice) = &self.lattice
            && offer(lattice)?
        {
            return Ok(true);
        }
        let (ring, factors, mut batch) = (lifted.ring(), lifted.factors(), 1..FIRST_BATCH);
        let end = self.most_columns.min(self.f.len() - 1);
        while batch.start < end {
            let counts = self.window_counts(batch.start..batch.end.min(end), lifted.bits())?;
            let Some(&(last, _)) = counts.last() else { break };
            let derivatives = columns::logarithmic_derivatives(ring, self.f, &factors, last + 1)?;
            let lattice = self.lattice.get_or_insert_with(|| Lattice::new(factors.len(), self.stop));
            for (k, count) in counts {
                lattice.feed(columns::windows(ring, &derivatives, k, count)?)?;
                if offer(lattice)? {
                    return Ok(true);
                }
            }
            // Columns that have only added rows are too short, and more of them would slow the reductions.
            if lattice.rank() > factors.len() {
                break;
            }
            batch = batch.end..2 * batch.end;
        }
        if self.lattice.is_some() {
            (self.most_columns, self.most_windows) = (COLUMN_GROWTH * end, 2 * self.most_windows);
        }
        Ok(false)
    }

    /// The columns that say something modulo this many bits, each with the windows that are zero for
    /// a true factor.
    fn window_counts(&self, batch: Range<usize>, bits: u64) -> Result<Vec<(usize, u64)>> {
        let mut counts = Vec::new();
        for k in batch {
            self.stop.check()?;
            let spare = bits.saturating_sub(columns::coefficient_bound(self.f, k) + 1);
            let count = (spare / COLUMN_BITS).min(self.most_windows);
            counts.extend((count > 0).then_some((k, count)));
        }
        Ok(counts)
    }
}
