//! Proofs that `g(x^n)` is irreducible when `g` is.
//!
//! By Capelli's theorem it splits only if a root of `g` is, in the field that it generates, a power
//! whose exponent is a prime dividing `n`; or `-4` times a fourth power, and 4 divides `n`.

use super::numbers::{distinct_primes, exact_root, fields_with_roots};
use crate::modular::{self, Quotient};
use crate::stop::{Result, Stop, Stopped};
use num_bigint::BigInt;
use poly::DenseRing;
use zp::{Elem, long};

/// Primes searched for a root that is no power. A prime has one root on average.
const WITNESS_PRIMES: usize = 16;
/// Below this degree of `g(x^exponent)`, factoring it costs less than that search.
const WITNESS_DEGREE: usize = 64;

/// The exponents for which `g(x^exponent)` splits, for one at least, if `g(x^n)` does.
pub(super) fn exponents(n: usize) -> impl Iterator<Item = usize> {
    distinct_primes(n).into_iter().chain(n.is_multiple_of(4).then_some(4))
}

/// Whether no cheap test shows that a root of `g` is not of Capelli's form for this exponent.
pub(super) fn may_split(g: &[BigInt], exponent: usize, stop: Stop) -> Result<bool> {
    let degree = g.len() - 1;
    // The norm of a power is a power. For 4, the negated root is a square.
    let (constant, power) = match exponent {
        4 => (g[0].clone(), 2),
        _ => (if degree.is_multiple_of(2) { g[0].clone() } else { -&g[0] }, exponent),
    };
    let common = long::gcd_until(&constant, &g[degree], stop.0).ok_or(Stopped)?;
    if [&constant, &g[degree]].iter().any(|n| exact_root(&long::div_rem(n, &common).0, power).is_none()) {
        return Ok(false);
    }
    Ok(degree == 1 || degree * exponent < WITNESS_DEGREE || !has_witness(g, exponent, stop)?)
}

/// Whether a simple root modulo some prime is not a power there. With a square root of `-1` in the
/// field, `-4` is a fourth power.
fn has_witness(g: &[BigInt], exponent: usize, stop: Stop) -> Result<bool> {
    for field in fields_with_roots(exponent, 0).take(WITNESS_PRIMES) {
        stop.check()?;
        let ring = DenseRing::new(field);
        let Some(image) = modular::square_free_image(&ring, g) else { continue };
        let (quotient, one) = (Quotient::new(&ring, &image, stop), [field.one()]);
        let character = quotient.pow(&[Elem::ZERO, field.one()], field.modulus() / exponent as u64)?;
        let roots = ring.gcd(&image, &ring.sub(&quotient.pow(&character, exponent as u64)?, &one));
        if !ring.div_rem(&ring.sub(&character, &one), &roots).1.is_empty() {
            return Ok(true);
        }
    }
    Ok(false)
}
