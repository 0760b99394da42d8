//! The columns of the knapsack problem.
//!
//! For a true factor `g` of `f`, `f g'/g` has small coefficients, and it is the sum of the same
//! over the modular factors of `g` (Belabas, van Hoeij, Klüners and Steel, 2009). Column `k` holds
//! their coefficients `k` from the top; column 0 only has the degrees.

use super::lattice::COLUMN_BITS;
use super::modulo::Modulo;
use crate::integer::Poly;
use crate::multiply::bits;
use crate::stop::Result;
use num_bigint::BigInt;
use num_traits::Zero;

/// The `len` highest coefficients of `f g'/g` for each modular factor `g`, from the top down.
pub(super) fn logarithmic_derivatives(
    ring: Modulo,
    f: &[BigInt],
    factors: &[&[BigInt]],
    len: usize,
) -> Result<Vec<Poly>> {
    let top = ring.map(f.iter().rev().take(len), |c| ring.modulus.reduce(c))?;
    let one = |g: &&[BigInt]| {
        let derivative: Poly = (1..g.len()).rev().take(len).map(|i| &g[i] * i).collect();
        let reversed: Poly = g.iter().rev().take(len).cloned().collect();
        ring.divide_series(&ring.mul_series(&top, &derivative, len)?, &reversed, len)
    };
    factors.iter().map(one).collect()
}

/// The first `count` windows of binary digits of each entry of column `k` over the modulus.
pub(super) fn windows(ring: Modulo, derivatives: &[Poly], k: usize, count: u64) -> Result<Vec<Vec<i64>>> {
    let fractions = ring.map(derivatives, |d| ring.modulus.div_floor(&(&d[k] << (count * COLUMN_BITS))).0)?;
    let digits = |fraction: &BigInt, below: u64| {
        ((fraction >> (below * COLUMN_BITS)).iter_u64_digits().next().unwrap_or(0) % (1 << COLUMN_BITS)) as i64
    };
    Ok((0..count).rev().map(|below| fractions.iter().map(|fraction| digits(fraction, below)).collect()).collect())
}

/// Bits that hold coefficient `k` from the top of `f g'/g`, for every factor `g` of `f`.
///
/// That is a sum over the roots of `g` of a coefficient of `f / (x - root)`, which can be written
/// with the high coefficients of `f` and powers of the root, or with the low ones and its inverse.
/// Whatever the radius, one serves for the roots inside it and the other for those outside.
pub(super) fn coefficient_bound(f: &[BigInt], k: usize) -> u64 {
    let split = f.len() - 1 - k;
    let largest = |range: std::ops::Range<usize>, log_radius: f64| {
        let terms = range.filter(|&i| !f[i].is_zero());
        terms.map(|i| f[i].bits() as f64 + (i as f64 - split as f64) * log_radius).fold(0.0, f64::max)
    };
    let (mut low, mut high) = (-(bits(f) as f64), bits(f) as f64);
    while high - low > 1.0 / f.len() as f64 {
        let middle = (low + high) / 2.0;
        if largest(split..f.len(), middle) < largest(0..split, middle) { low = middle } else { high = middle }
    }
    largest(split..f.len(), high).max(largest(0..split, high)).ceil() as u64 + 2 * u64::from(f.len().ilog2()) + 3
}
