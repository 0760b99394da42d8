//! Upper bounds on the degrees, coefficients and terms of sums, products and determinants.

use crate::measures::Bounds;
use poly::{Int, Sparse};

/// Logarithms are cut off here, past anything that [`Bounds`] can hold, so that they stay finite.
const HUGE: f64 = 1e30;
/// The relative error allowed for in a sum of rounded logarithms.
const ROUNDING: f64 = 1e-7;

/// Upper bounds on an integer polynomial.
#[derive(Clone)]
pub(crate) struct Size {
    /// `(variable, degree)` for those that may occur, in order.
    pub(crate) degrees: Vec<(usize, u64)>,
    /// The binary logarithm of the sum of the absolute values of the coefficients; at least zero.
    pub(crate) norm: f64,
    /// The binary logarithm of the number of terms.
    pub(crate) log_terms: f64,
}

fn log_magnitude(n: &Int) -> f64 {
    n.to_i64().map_or(n.bits() as f64, |n| (n.unsigned_abs().max(1) as f64).log2())
}

/// The logarithm of a sum, from those of its parts; at least zero.
fn log_sum(logs: impl Iterator<Item = f64> + Clone) -> f64 {
    let top = logs.clone().fold(0.0, f64::max);
    (top + logs.map(|log| (log - top).exp2()).sum::<f64>().log2()).max(0.0)
}

/// One pair for each variable, in order, with its degrees combined.
fn merged(mut degrees: Vec<(usize, u64)>, combine: fn(u64, u64) -> u64) -> Vec<(usize, u64)> {
    degrees.sort_unstable_by_key(|&(v, _)| v);
    degrees.dedup_by(|next, kept| {
        let same = next.0 == kept.0;
        if same {
            kept.1 = combine(kept.1, next.1);
        }
        same
    });
    degrees
}

impl Size {
    /// With no more terms than the degrees have room for.
    fn new(degrees: Vec<(usize, u64)>, norm: f64, log_terms: f64) -> Self {
        let room = degrees.iter().map(|&(_, degree)| (degree as f64 + 1.0).log2()).sum();
        Self { degrees, norm: norm.min(HUGE), log_terms: log_terms.min(room) }
    }

    pub(crate) fn of_polynomial(f: &Sparse<Int>) -> Self {
        let small: Option<f64> = f.coefficients().iter().map(|c| Some(c.to_i64()?.unsigned_abs() as f64)).sum();
        Self {
            degrees: f.layout().slots().iter().map(|slot| (slot.variable(), slot.degree().into())).collect(),
            norm: small.map_or_else(|| log_sum(f.coefficients().iter().map(log_magnitude)), |sum| sum.max(1.0).log2()),
            log_terms: (f.len().max(1) as f64).log2(),
        }
    }

    pub(crate) fn of_product<'a>(constant: &Int, powers: impl Iterator<Item = (&'a Self, u64)>) -> Self {
        let (mut degrees, mut norm, mut log_terms) = (Vec::new(), log_magnitude(constant), 0.0);
        for (base, exponent) in powers {
            degrees.extend(base.degrees.iter().map(|&(v, degree)| (v, degree.saturating_mul(exponent))));
            norm += base.norm * exponent as f64;
            log_terms += base.log_terms_of_power(exponent as f64);
        }
        Self::new(merged(degrees, u64::saturating_add), norm, log_terms)
    }

    /// A power has at most one term for each multiset of terms.
    fn log_terms_of_power(&self, exponent: f64) -> f64 {
        /// Factors of the binomial coefficient that are taken one by one. Each of the others is at most the last.
        const EXACT: f64 = 64.0;
        let others = self.log_terms.exp2().min(HUGE) - 1.0;
        let (few, many) = (others.min(exponent).round(), others.max(exponent));
        let factor = |i: f64| ((many + i) / i).log2();
        let exact: f64 = (1..=few.min(EXACT) as u32).map(|i| factor(i.into())).sum();
        if exponent == 1.0 { self.log_terms } else { exact + (few - EXACT).max(0.0) * factor(EXACT) }
    }

    pub(crate) fn of_sum<'a>(parts: impl Iterator<Item = &'a Self> + Clone) -> Self {
        let degrees = merged(parts.clone().flat_map(|part| &part.degrees).copied().collect(), u64::max);
        Self::new(degrees, log_sum(parts.clone().map(|part| part.norm)), log_sum(parts.map(|part| part.log_terms)))
    }

    /// Of a determinant, from the nodes in each of its rows, or in each of its columns.
    ///
    /// Its norm is at most the product of the lines' sums. On the unit torus its values are also within
    /// Hadamard's bound, which so bounds the Euclidean norm of the coefficients.
    pub(crate) fn of_determinant(lines: &[Vec<usize>], nodes: &[Self]) -> Self {
        let sums: Vec<Self> = lines.iter().map(|line| Self::of_sum(line.iter().map(|&node| &nodes[node]))).collect();
        let mut size = Self::of_product(&Int::ONE, sums.iter().map(|sum| (sum, 1)));
        let length = |line: &Vec<usize>| log_sum(line.iter().map(|&node| 2.0 * nodes[node].norm)) / 2.0;
        size.norm = size.norm.min(lines.iter().map(length).sum::<f64>() + size.log_terms / 2.0);
        size
    }

    /// What holds if both do.
    pub(crate) fn least(self, other: Self) -> Self {
        Self::new(
            merged([self.degrees, other.degrees].concat(), u64::min),
            self.norm.min(other.norm),
            self.log_terms.min(other.log_terms),
        )
    }

    pub(crate) fn terms(&self) -> f64 {
        self.log_terms.exp2().min(HUGE)
    }

    pub(crate) fn bounds(&self, variables: usize) -> Bounds {
        let mut degrees = vec![0; variables];
        self.degrees.iter().for_each(|&(v, degree)| degrees[v] = degree);
        Bounds { degrees, norm_bits: (self.norm * (1.0 + ROUNDING) + 1.0) as u64 }
    }
}
