//! The knapsack lattice of van Hoeij (2002), fed a few bits at a time.
//!
//! It always holds the 0-1 vector of each true factor. Reduction is in floating point, but works
//! on exact rows, and a row is dropped only with a proof that no such vector needs it.

use num_bigint::BigInt;
use std::collections::HashMap;

/// The weight of the 0-1 part, which makes the rounding in the other columns negligible.
const WEIGHT: i64 = 1 << 8;
/// Each column is a congruence modulo `2^COLUMN_BITS`.
pub(crate) const COLUMN_BITS: u64 = 28;
const LOVASZ: f64 = 0.75;

pub(crate) struct Lattice {
    factors: usize,
    rows: Vec<Vec<i64>>,
    /// The squared length that no true factor's vector exceeds.
    bound: f64,
}

/// Four sums at once, which the compiler turns into vectors.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b[..a.len()].as_chunks::<4>());
    let sums = a.iter().zip(b).fold([0.0; 4], |sums, (a, b)| std::array::from_fn(|i| sums[i] + a[i] * b[i]));
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

fn floats(row: &[i64]) -> Vec<f64> {
    row.iter().map(|&entry| entry as f64).collect()
}

impl Lattice {
    pub(crate) fn new(factors: usize) -> Self {
        let rows = (0..factors).map(|i| (0..factors).map(|j| if i == j { WEIGHT } else { 0 }).collect()).collect();
        Self { factors, rows, bound: (WEIGHT * WEIGHT) as f64 * factors as f64 }
    }

    /// Adds a column in which the entries of each true factor sum to at most `factors + 1`, modulo
    /// `2^COLUMN_BITS`; unless it says nothing new. Then reduces, and drops what it can.
    pub(crate) fn feed(&mut self, column: &[i64]) {
        let residue = |row: &Vec<i64>| {
            let sum = row.iter().zip(column).fold(0i64, |sum, (u, c)| sum.wrapping_add((u / WEIGHT).wrapping_mul(*c)));
            sum << (64 - COLUMN_BITS) >> (64 - COLUMN_BITS)
        };
        let entries: Vec<i64> = self.rows.iter().map(residue).collect();
        if entries.iter().all(|&entry| (entry as f64).powi(2) <= 16.0 * self.bound) {
            return;
        }
        self.rows.iter_mut().zip(entries).for_each(|(row, entry)| row.push(entry));
        let mut modulus = vec![0; self.rows[0].len()];
        modulus[self.rows[0].len() - 1] = 1 << COLUMN_BITS;
        self.rows.insert(0, modulus);
        self.bound += ((self.factors + 1) as f64).powi(2);
        let lengths = self.reduce();
        let long = |slack: f64| lengths[1..].iter().rev().take_while(|&&length| length > slack * self.bound).count();
        let kept = |dropped: usize| self.rows.len() - dropped;
        let proved =
            [1.1, 2.0, 16.0].map(long).into_iter().find(|&dropped| dropped == 0 || self.is_needless(kept(dropped)));
        self.rows.truncate(proved.map_or_else(|| self.needed_exactly(), kept));
    }

    /// Schnorr and Euchner's LLL. Gives the squared lengths of the orthogonalized rows.
    fn reduce(&mut self) -> Vec<f64> {
        let n = self.rows.len();
        let mut approximate: Vec<Vec<f64>> = self.rows.iter().map(|row| floats(row)).collect();
        // For each row, its products with the orthogonalized rows before it, as far as they are up
        // to date, and those over their squared lengths.
        let (mut products, mut mu, mut lengths) =
            (vec![Vec::<f64>::new(); n], vec![Vec::<f64>::new(); n], vec![0.0; n]);
        let mut k = 0;
        // Rounding could make it cycle; an unreduced basis is still a basis.
        for _ in 0..2000 * n * n {
            if k == n {
                break;
            }
            for j in products[k].len()..k {
                let product = dot(&approximate[k], &approximate[j]) - dot(&mu[j][..j], &products[k]);
                products[k].push(product);
                mu[k].push(product / lengths[j]);
            }
            let mut changed = false;
            for j in (0..k).rev() {
                let multiple = mu[k][j].round();
                if mu[k][j].abs() > 0.51 {
                    let ([earlier, own], exact) =
                        (self.rows.get_disjoint_mut([j, k]).expect("distinct"), multiple as i64);
                    // Keeping the entries below 2^52 keeps their floating-point copies exact.
                    if own.iter().zip(&*earlier).all(|(&a, &b)| (a as f64 - multiple * b as f64).abs() < 4e15) {
                        own.iter_mut().zip(&*earlier).for_each(|(a, b)| *a -= exact * b);
                        let [earlier, own] = mu.get_disjoint_mut([j, k]).expect("distinct");
                        own.iter_mut().zip(&earlier[..j]).for_each(|(a, b)| *a -= multiple * b);
                        changed = true;
                    }
                }
            }
            if changed {
                (approximate[k], products[k], mu[k]) = (floats(&self.rows[k]), Vec::new(), Vec::new());
                continue;
            }
            lengths[k] = dot(&approximate[k], &approximate[k]) - dot(&mu[k], &products[k]);
            if k > 0 && lengths[k] + mu[k][k - 1] * products[k][k - 1] < LOVASZ * lengths[k - 1] {
                self.rows.swap(k - 1, k);
                for table in [&mut approximate, &mut products, &mut mu] {
                    table.swap(k - 1, k);
                }
                products[k - 1..].iter_mut().chain(&mut mu[k - 1..]).for_each(|row| row.truncate(k - 1));
                k -= 1;
            } else {
                k += 1;
            }
        }
        lengths
    }

    /// Proves that every vector that uses a row from `first` on is too long: the Gram matrix stays
    /// positive definite with the bound taken off those rows' diagonal. Cholesky's method succeeding
    /// on a diagonal shrunk by more than all rounding errors shows that (Rump, 2006).
    fn is_needless(&self, first: usize) -> bool {
        let rows: Vec<Vec<f64>> = self.rows.iter().map(|row| floats(row)).collect();
        let shrink = 4.0 * f64::EPSILON * (rows.len() * (rows.len() + rows[0].len() + 2)) as f64;
        let mut lower: Vec<Vec<f64>> = Vec::new();
        rows.iter().enumerate().all(|(i, row)| {
            let mut own = Vec::with_capacity(i + 1);
            for (j, earlier) in lower.iter().enumerate() {
                own.push((dot(row, &rows[j]) - dot(&own, earlier)) / earlier[j]);
            }
            let pivot = dot(row, row) * (1.0 - shrink) - if i >= first { self.bound } else { 0.0 } - dot(&own, &own);
            own.push(pivot.sqrt());
            lower.push(own);
            pivot > 0.0
        })
    }

    /// The rows that are needed, by exact Gram determinants: slow, for ill-conditioned bases.
    fn needed_exactly(&self) -> usize {
        let product =
            |a: &[i64], b: &[i64]| a.iter().zip(b).map(|(&a, &b)| i128::from(a) * i128::from(b)).sum::<i128>();
        let (mut minors, mut lower) = (vec![BigInt::from(1)], Vec::<Vec<BigInt>>::new());
        for (i, row) in self.rows.iter().enumerate() {
            lower.push(Vec::new());
            for j in 0..=i {
                let step = |u: BigInt, k: usize| (u * &minors[k + 1] - &lower[i][k] * &lower[j][k]) / &minors[k];
                let entry = (0..j).fold(product(row, &self.rows[j]).into(), step);
                lower[i].push(entry);
            }
            minors.push(lower[i][i].clone());
        }
        minors.windows(2).rposition(|pair| pair[1] <= &pair[0] * self.bound.ceil() as u128).map_or(1, |last| last + 1)
    }

    /// The classes of modular factors that no row tells apart, if there are no more than rows.
    /// Each true factor is a union of classes.
    pub(crate) fn partition(&self) -> Option<Vec<Vec<usize>>> {
        let mut classes: HashMap<Vec<i64>, Vec<usize>> = HashMap::new();
        (0..self.factors)
            .for_each(|i| classes.entry(self.rows.iter().map(|row| row[i]).collect()).or_default().push(i));
        let mut classes: Vec<Vec<usize>> = classes.into_values().collect();
        classes.sort();
        (classes.len() <= self.rows.len()).then_some(classes)
    }
}

#[test]
fn both_proofs_agree_on_which_rows_are_needless() {
    let rows = vec![vec![3, 0, 0], vec![1, 4, 0], vec![1, 2, 6]];
    for (bound, needed) in [(15.0, 1), (17.0, 2), (35.0, 2), (37.0, 3)] {
        let lattice = Lattice { factors: 3, rows: rows.clone(), bound };
        assert_eq!((lattice.needed_exactly(), lattice.is_needless(2)), (needed, needed <= 2));
    }
}
