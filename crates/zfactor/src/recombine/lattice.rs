//! The knapsack lattice of van Hoeij (2002), fed a few bits at a time.
//!
//! It always holds the 0-1 vector of each true factor. Reduction is in floating point, but works
//! on exact rows, and a row is dropped only with a proof that no such vector needs it.

use super::lll::{self, dot};
use crate::stop::{Result, Stop};
use num_bigint::BigInt;
use std::collections::HashMap;

/// The weight of the 0-1 part, which makes the rounding in the other columns negligible.
const WEIGHT: i64 = 1 << 8;
/// The binary digits that are fed at a time.
pub(super) const COLUMN_BITS: u64 = 24;
/// A column is worth a reduction once its largest square is this many times the bound.
const INFORMATIVE: f64 = 16.0;
/// Rows are dropped if their rough squared lengths are this many times the bound; failing a proof, the next.
const SLACKS: [f64; 3] = [1.1, 2.0, 16.0];

pub(super) struct Lattice<'a> {
    factors: usize,
    /// Integers.
    rows: Vec<Vec<f64>>,
    /// The squared length that no true factor's vector exceeds.
    bound: f64,
    stop: Stop<'a>,
}

impl<'a> Lattice<'a> {
    pub(super) fn new(factors: usize, stop: Stop<'a>) -> Self {
        let rows =
            (0..factors).map(|i| (0..factors).map(|j| if i == j { WEIGHT as f64 } else { 0.0 }).collect()).collect();
        Self { factors, rows, bound: (WEIGHT * WEIGHT) as f64 * factors as f64, stop }
    }

    /// A bound on the number of true factors.
    pub(super) fn rank(&self) -> usize {
        self.rows.len()
    }

    /// Takes in one fraction for each modular factor, as successive windows of its binary digits.
    /// For a true factor the fractions must sum to an integer, to within the last digit given.
    pub(super) fn feed(&mut self, windows: Vec<Vec<i64>>) -> Result<()> {
        let mut opened = false;
        for digits in windows {
            self.stop.check()?;
            // The new column holds each row's sum, scaled so that a true factor's is at most `factors + 1`.
            let entry = |row: &Vec<f64>| {
                let sum: i128 =
                    row.iter().zip(&digits).map(|(&u, &digit)| i128::from(u as i64 / WEIGHT) * i128::from(digit)).sum();
                if opened {
                    sum + ((row[row.len() - 1] as i128) << COLUMN_BITS)
                } else {
                    sum << (128 - COLUMN_BITS) >> (128 - COLUMN_BITS)
                }
            };
            let entries: Vec<f64> = self.rows.iter().map(|row| entry(row) as f64).collect();
            let largest = entries.iter().fold(0.0, |largest, entry| entry.abs().max(largest));
            let informative = largest * largest > INFORMATIVE * self.bound;
            if largest >= lll::EXACT {
                break;
            } else if opened {
                self.rows.iter_mut().zip(entries).for_each(|(row, entry)| *row.last_mut().expect("the column") = entry);
            } else if informative {
                self.rows.iter_mut().zip(entries).for_each(|(row, entry)| row.push(entry));
                let mut modulus = vec![0.0; self.rows[0].len()];
                modulus[self.rows[0].len() - 1] = (1u64 << COLUMN_BITS) as f64;
                self.rows.insert(0, modulus);
                (opened, self.bound) = (true, self.bound + ((self.factors + 1) as f64).powi(2));
            }
            if informative {
                self.shrink()?;
            }
        }
        Ok(())
    }

    /// Reduces the rows, and drops those that no true factor needs.
    fn shrink(&mut self) -> Result<()> {
        let lengths = lll::reduce(&mut self.rows, self.stop)?;
        for slack in SLACKS {
            let long = lengths[1..].iter().rev().take_while(|&&length| length > slack * self.bound).count();
            if long == 0 || self.is_needless(self.rows.len() - long)? {
                self.rows.truncate(self.rows.len() - long);
                return Ok(());
            }
        }
        self.rows.truncate(self.needed_exactly()?);
        Ok(())
    }

    /// Proves that every vector that uses a row from `first` on is too long: the Gram matrix stays
    /// positive definite with the bound taken off those rows' diagonal. Cholesky's method succeeding
    /// on a diagonal shrunk by more than all rounding errors shows that (Rump, 2006).
    fn is_needless(&self, first: usize) -> Result<bool> {
        let rows = &self.rows;
        let shrink = 4.0 * f64::EPSILON * (rows.len() * (rows.len() + rows[0].len() + 2)) as f64;
        let mut lower: Vec<Vec<f64>> = Vec::new();
        for (i, row) in rows.iter().enumerate() {
            self.stop.check()?;
            let mut own = Vec::with_capacity(i + 1);
            for (j, earlier) in lower.iter().enumerate() {
                own.push((dot(row, &rows[j]) - dot(&own, earlier)) / earlier[j]);
            }
            let pivot = dot(row, row) * (1.0 - shrink) - if i >= first { self.bound } else { 0.0 } - dot(&own, &own);
            if pivot.is_nan() || pivot <= 0.0 {
                return Ok(false);
            }
            own.push(pivot.sqrt());
            lower.push(own);
        }
        Ok(true)
    }

    /// The rows that are needed, by exact Gram determinants: slow, for ill-conditioned bases.
    fn needed_exactly(&self) -> Result<usize> {
        let product = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(&a, &b)| a as i128 * b as i128).sum::<i128>();
        let (mut minors, mut lower) = (vec![BigInt::from(1)], Vec::<Vec<BigInt>>::new());
        for (i, row) in self.rows.iter().enumerate() {
            lower.push(Vec::new());
            for j in 0..=i {
                self.stop.check()?;
                let step = |u: BigInt, k: usize| (u * &minors[k + 1] - &lower[i][k] * &lower[j][k]) / &minors[k];
                let entry = (0..j).fold(product(row, &self.rows[j]).into(), step);
                lower[i].push(entry);
            }
            minors.push(lower[i][i].clone());
        }
        let last = minors.windows(2).rposition(|pair| pair[1] <= &pair[0] * self.bound.ceil() as u128);
        Ok(last.map_or(1, |last| last + 1))
    }

    /// The classes of modular factors that no row tells apart, if there are no more than rows.
    /// Each true factor is a union of classes.
    pub(super) fn partition(&self) -> Option<Vec<Vec<usize>>> {
        let mut classes: HashMap<Vec<i64>, Vec<usize>> = HashMap::new();
        (0..self.factors)
            .for_each(|i| classes.entry(self.rows.iter().map(|row| row[i] as i64).collect()).or_default().push(i));
        let mut classes: Vec<Vec<usize>> = classes.into_values().collect();
        classes.sort();
        (classes.len() <= self.rows.len()).then_some(classes)
    }
}

#[test]
fn both_proofs_agree_on_which_rows_are_needless() {
    let rows = vec![vec![3.0, 0.0, 0.0], vec![1.0, 4.0, 0.0], vec![1.0, 2.0, 6.0]];
    for (bound, needed) in [(15.0, 1), (17.0, 2), (35.0, 2), (37.0, 3)] {
        let lattice = Lattice { factors: 3, rows: rows.clone(), bound, stop: Stop(&|| false) };
        assert_eq!((lattice.needed_exactly().unwrap(), lattice.is_needless(2).unwrap()), (needed, needed <= 2));
    }
}
