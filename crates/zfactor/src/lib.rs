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

mod common;
mod degrees;
mod images;
mod integer;
mod modular;
mod multiply;
mod recombine;
mod square_free;
mod stop;
mod structure;

use num_bigint::BigInt;
use num_traits::Zero;
use stop::Stop;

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
    stop::never(|stop| factorization(coefficients, stop))
}

/// The same as [`factor`], or `None` once `stop` has said true.
///
/// `stop` should be cheap: it is asked often, from any thread, and several times a second even at a
/// degree of 10,000 or with coefficients of a million bits.
pub fn factor_until(coefficients: &[BigInt], stop: &(dyn Fn() -> bool + Sync)) -> Option<Factorization> {
    factorization(coefficients, Stop(stop)).ok()
}

fn factorization(coefficients: &[BigInt], stop: Stop) -> stop::Result<Factorization> {
    stop.check()?;
    let zeros = coefficients.iter().take_while(|c| c.is_zero()).count();
    let (content, primitive) = integer::primitive(coefficients[zeros..].to_vec(), stop)?;
    let mut factors = Vec::new();
    if zeros > 0 && !content.is_zero() {
        factors.push((vec![BigInt::ZERO, 1.into()], zeros as u32));
    }
    for (part, multiplicity) in square_free::decompose(primitive, stop)? {
        factors.extend(structure::irreducible_factors(part, stop)?.into_iter().map(|f| (f, multiplicity)));
    }
    factors.sort_by(|(a, _), (b, _)| (a.len(), a).cmp(&(b.len(), b)));
    Ok(Factorization { content, factors })
}

/// The primitive greatest common divisor, with a positive leading coefficient; empty if both are zero.
///
/// It costs a gcd modulo a prime for each word of the answer's coefficients, and two divisions that prove it.
///
/// ```
/// let [a, b] = [[-2, 0, 2], [4, 8, 4]].map(|f| f.map(num_bigint::BigInt::from));
/// assert_eq!(zfactor::gcd(&a, &b), [1.into(), 1.into()]);
/// ```
pub fn gcd(a: &[BigInt], b: &[BigInt]) -> Vec<BigInt> {
    stop::never(|stop| common::gcd(integer::trimmed(a), integer::trimmed(b), stop))
}
