//! Irreducibility from a small Mahler measure.
//!
//! The measure is multiplicative and at most the Euclidean norm. A factor that is not its own
//! reverse, up to sign, has a measure of at least 1.3247 (Smyth, 1971). So a polynomial whose
//! measure is below the square of that has at most one such factor.

use crate::integer::Poly;
use crate::multiply::mul;
use crate::stop::{Result, Stop};
use num_bigint::BigInt;
use num_traits::{One, Signed};

/// A fraction just below the square of Smyth's constant.
const TWO_FACTORS: (u32, u32) = (17_548, 10_000);
/// The most squarings of the roots, each of which brings the norm nearer to the measure.
const SQUARINGS: u32 = 8;
/// Polynomials with a larger sum of squares than this seldom have so small a measure.
const MOST_SQUARES: u32 = 6;

/// Whether the measure proves that at most one irreducible factor differs from its reverse.
pub(super) fn is_small(f: &[BigInt], stop: Stop) -> Result<bool> {
    let squares = |f: &[BigInt]| f.iter().map(|c| c * c).sum::<BigInt>();
    if f.iter().any(|c| c.abs() > BigInt::one()) || squares(f) > MOST_SQUARES.into() {
        return Ok(false);
    }
    let mut f = f.to_vec();
    for squarings in 0..=SQUARINGS {
        let [numerator, denominator] = [TWO_FACTORS.0, TWO_FACTORS.1].map(|n| BigInt::from(n).pow(2 << squarings));
        if squares(&f) * denominator < numerator {
            return Ok(true);
        }
        f = square_roots(&f, stop)?;
    }
    Ok(false)
}

/// Graeffe's step: the polynomial whose roots, and so whose measure, are the squares.
fn square_roots(f: &[BigInt], stop: Stop) -> Result<Poly> {
    let [even, odd] = [0, 1].map(|first| f.iter().skip(first).step_by(2).cloned().collect::<Poly>());
    let mut squared = mul(&even, &even, stop)?;
    squared.resize(f.len(), BigInt::ZERO);
    squared[1..].iter_mut().zip(mul(&odd, &odd, stop)?).for_each(|(sum, c)| *sum -= c);
    Ok(squared)
}
