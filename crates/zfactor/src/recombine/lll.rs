//! LLL reduction of integer rows held exactly in doubles, steered by floating-point orthogonalization.

use crate::stop::{Result, Stop};

/// Two rows are exchanged if that shortens the square of the first by this factor.
const LOVASZ: f64 = 0.95;
/// A coefficient up to this is reduced; the excess over a half absorbs rounding.
const REDUCED: f64 = 0.51;
/// Swaps for each row between two fresh orthogonalizations, which wash out rounding errors.
const SWAPS: usize = 64;
/// Rounding could make the reduction cycle; a basis that is not reduced is still a basis.
const ROUNDS: usize = 200;
/// A row operation is exact while its product and its result stay below this.
pub(super) const EXACT: f64 = (1u64 << 52) as f64;

/// Eight sums at once, which the compiler turns into vectors.
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b[..a.len()].as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        (0..8).for_each(|i| sums[i] += a[i] * b[i]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

fn subtract(row: &mut [f64], multiple: f64, other: &[f64]) {
    row.iter_mut().zip(other).for_each(|(a, b)| *a -= multiple * b);
}

struct Basis<'a> {
    rows: &'a mut [Vec<f64>],
    /// Each row's coefficients on the orthogonalized rows before it, and their squared lengths.
    mu: Vec<Vec<f64>>,
    lengths: Vec<f64>,
    /// A bound on the entries of each row.
    sizes: Vec<f64>,
}

impl<'a> Basis<'a> {
    /// The modified Gram-Schmidt process.
    fn new(rows: &'a mut [Vec<f64>], stop: Stop) -> Result<Self> {
        let (mut orthogonal, mut mu, mut lengths) = (Vec::<Vec<f64>>::new(), Vec::new(), Vec::new());
        for row in rows.iter() {
            stop.check()?;
            let mut rest = row.clone();
            let mut project = |(earlier, length): (&Vec<f64>, &f64)| {
                let coefficient = dot(&rest, earlier) / length;
                subtract(&mut rest, coefficient, earlier);
                coefficient
            };
            mu.push(orthogonal.iter().zip(&lengths).map(&mut project).collect());
            lengths.push(dot(&rest, &rest));
            orthogonal.push(rest);
        }
        Ok(Self { sizes: vec![f64::INFINITY; rows.len()], rows, mu, lengths })
    }

    fn size_reduce(&mut self, k: usize, j: usize) {
        if self.mu[k][j].abs() <= REDUCED {
            return;
        }
        let multiple = self.mu[k][j].round();
        let size = |sizes: &[f64]| sizes[k] + multiple.abs() * sizes[j];
        if size(&self.sizes) >= EXACT {
            [j, k].into_iter().for_each(|i| self.sizes[i] = dot(&self.rows[i], &self.rows[i]).sqrt() + 1.0);
        }
        if size(&self.sizes) < EXACT {
            self.sizes[k] = size(&self.sizes);
            let [earlier, own] = self.rows.get_disjoint_mut([j, k]).expect("distinct");
            subtract(own, multiple, earlier);
            let [earlier, own] = self.mu.get_disjoint_mut([j, k]).expect("distinct");
            subtract(own, multiple, earlier);
            own[j] -= multiple;
        }
    }

    /// Exchanges rows `k - 1` and `k`, if that shortens the first enough.
    fn swap(&mut self, k: usize) -> bool {
        let (old, [upper, lower]) = (self.mu[k][k - 1], [self.lengths[k - 1], self.lengths[k]]);
        let length = lower + old * old * upper;
        if length >= LOVASZ * upper {
            return false;
        }
        let new = old * upper / length;
        (self.lengths[k - 1], self.lengths[k]) = (length, upper * lower / length);
        self.rows.swap(k - 1, k);
        self.sizes.swap(k - 1, k);
        self.mu.swap(k - 1, k);
        self.mu[k - 1].pop();
        self.mu[k].push(new);
        for row in &mut self.mu[k + 1..] {
            let second = row[k - 1] - old * row[k];
            (row[k - 1], row[k]) = (row[k] + new * second, second);
        }
        true
    }
}

/// Reduces independent rows by exact unimodular steps. Gives roughly the squared lengths of the
/// orthogonalized rows.
pub(super) fn reduce(rows: &mut [Vec<f64>], stop: Stop) -> Result<Vec<f64>> {
    let (n, mut lengths) = (rows.len(), Vec::new());
    for _ in 0..ROUNDS {
        let (mut basis, mut k, mut swaps) = (Basis::new(rows, stop)?, 1, 0);
        while k < n && swaps < SWAPS * n {
            basis.size_reduce(k, k - 1);
            if basis.swap(k) {
                (k, swaps) = ((k - 1).max(1), swaps + 1);
                if swaps % SWAPS == 0 {
                    stop.check()?;
                }
            } else {
                (0..k - 1).rev().for_each(|j| basis.size_reduce(k, j));
                k += 1;
            }
        }
        lengths = basis.lengths;
        if k == n {
            break;
        }
    }
    Ok(lengths)
}
