//! Factoring univariate polynomials over Z and Z_p.
//!
//! Factors modulo a small prime are lifted p-adically and recombined by van Hoeij's lattice method,
//! so many modular factors never cost exponential time. The result is deterministic, and every
//! factor is proved irreducible. Coefficients come lowest first.
//!
//! ```
//! let coefficients = [-2, 0, 0, 0, 2].map(num_bigint::BigInt::from);
//! let answer = zfactor::factor(&coefficients);
//! assert_eq!((answer.content, answer.factors.len()), (2.into(), 3));
//! ```

mod hensel;
mod integer;
mod lattice;
mod lll;
mod modular;
mod recombine;
mod square_free;
mod structure;

use integer::Poly;
use num_bigint::BigInt;
use num_traits::Zero;

pub use modular::factor_mod;

/// A polynomial as its content times powers of irreducible polynomials.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Factorization {
    /// With the sign; zero for zero.
    pub content: BigInt,
    /// Primitive, with positive leading coefficients, by rising degree and then by coefficients.
    pub factors: Vec<(Vec<BigInt>, u32)>,
}

/// The factorization of any integer polynomial, in polynomial time.
pub fn factor(coefficients: &[BigInt]) -> Factorization {
    let zeros = coefficients.iter().take_while(|c| c.is_zero()).count();
    let (content, primitive) = integer::primitive(coefficients[zeros..].to_vec());
    let mut factors: Vec<(Poly, u32)> = Vec::new();
    if zeros > 0 && !content.is_zero() {
        factors.push((vec![BigInt::ZERO, 1.into()], zeros as u32));
    }
    for (part, multiplicity) in square_free::decompose(primitive) {
        factors.extend(structure::irreducible_factors(part).into_iter().map(|f| (f, multiplicity)));
    }
    factors.sort_by(|(a, _), (b, _)| (a.len(), a).cmp(&(b.len(), b)));
    Factorization { content, factors }
}

/// The same as [`factor`], or `None` once `stop` has said true.
pub fn factor_until(coefficients: &[BigInt], stop: &(dyn Fn() -> bool + Sync)) -> Option<Factorization> {
    (!stop()).then(|| factor(coefficients))
}

/// The primitive greatest common divisor, with a positive leading coefficient; empty if both are zero.
pub fn gcd(a: &[BigInt], b: &[BigInt]) -> Vec<BigInt> {
    let [mut a, mut b] = [a, b].map(|f| integer::primitive(f.to_vec()).1);
    while let Some(lead) = b.last() {
        while a.len() >= b.len() {
            let (top, shift) = (a[a.len() - 1].clone(), a.len() - b.len());
            a.iter_mut().for_each(|c| *c *= lead);
            a[shift..].iter_mut().zip(&b).for_each(|(c, b)| *c -= &top * b);
            a = integer::trim(a);
        }
        (a, b) = (b, integer::primitive(a).1);
    }
    a
}
