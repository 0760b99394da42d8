//! Polynomials modulo a long integer.

use crate::integer::{Poly, reversed};
use crate::multiply::mul;
use crate::stop::{Result, Stop};
use num_bigint::BigInt;
use num_traits::One;
use zp::long::{self, Divisor};

/// From this many terms of quotient and divisor, a series is divided through the divisor's inverse.
const NEWTON_LEN: usize = 16;
/// Bits of coefficients between two questions whether to stop: a millisecond or so.
const BITS_PER_CHECK: u64 = 1 << 17;

/// The ring. Its results have coefficients that are not negative, and are not trimmed.
#[derive(Clone, Copy)]
pub(super) struct Modulo<'a> {
    pub(super) modulus: &'a Divisor,
    pub(super) stop: Stop<'a>,
}

fn low(f: &[BigInt], len: usize) -> &[BigInt] {
    &f[..f.len().min(len)]
}

impl<'a> Modulo<'a> {
    pub(super) fn reduce(self, f: &[BigInt]) -> Result<Poly> {
        self.map(f, |c| self.modulus.reduce(c))
    }

    /// Applies an operation as costly as a reduction to each coefficient.
    pub(super) fn map<T>(self, f: impl IntoIterator<Item = T>, operation: impl Fn(T) -> BigInt) -> Result<Poly> {
        let period = (BITS_PER_CHECK / self.modulus.value().bits()).max(1) as usize;
        let checked = |(i, c): (usize, T)| {
            if (i + 1) % period == 0 {
                self.stop.check()?;
            }
            Ok(operation(c))
        };
        f.into_iter().enumerate().map(checked).collect()
    }

    pub(super) fn mul(self, a: &[BigInt], b: &[BigInt]) -> Result<Poly> {
        self.reduce(&mul(a, b, self.stop)?)
    }

    /// The first `len` terms of `a * b`.
    pub(super) fn mul_series(self, a: &[BigInt], b: &[BigInt], len: usize) -> Result<Poly> {
        let mut product = mul(low(a, len), low(b, len), self.stop)?;
        product.resize(len, BigInt::ZERO);
        self.reduce(&product)
    }

    /// The first `len` terms of `a / b`, where `b` starts with one.
    pub(super) fn divide_series(self, a: &[BigInt], b: &[BigInt], len: usize) -> Result<Poly> {
        if len.min(b.len()) >= NEWTON_LEN {
            return self.mul_series(a, &self.inverse_series(b, len)?, len);
        }
        let mut quotient = Poly::with_capacity(len);
        for k in 0..len {
            self.stop.check()?;
            let known: BigInt = b[1..].iter().zip(quotient.iter().rev()).map(|(b, q)| long::mul(b, q)).sum();
            quotient.push(self.modulus.reduce(&(a.get(k).unwrap_or(&BigInt::ZERO) - known)));
        }
        Ok(quotient)
    }

    fn inverse_series(self, b: &[BigInt], len: usize) -> Result<Poly> {
        if len < NEWTON_LEN {
            return self.divide_series(&[BigInt::one()], b, len);
        }
        let mut inverse = self.inverse_series(b, len.div_ceil(2))?;
        let mut product = mul(&inverse, low(b, len), self.stop)?;
        product.resize(len, BigInt::ZERO);
        let error = self.map(product.split_off(inverse.len()), |c| self.modulus.reduce(&-c))?;
        inverse.extend(self.mul_series(&error, &inverse, error.len())?);
        Ok(inverse)
    }

    /// Prepares to divide by a monic, reduced polynomial, for quotients of at most `len` terms.
    pub(super) fn by(self, divisor: &'a [BigInt], len: usize) -> Result<Division<'a>> {
        let reversed = reversed(divisor);
        let inverse =
            if len.min(divisor.len()) >= NEWTON_LEN { Some(self.inverse_series(&reversed, len)?) } else { None };
        Ok(Division { ring: self, divisor, reversed, inverse })
    }
}

/// Division by one polynomial.
pub(super) struct Division<'a> {
    ring: Modulo<'a>,
    divisor: &'a [BigInt],
    reversed: Poly,
    /// The series of one over that, if it is long.
    inverse: Option<Poly>,
}

impl Division<'_> {
    pub(super) fn quotient(&self, a: &[BigInt]) -> Result<Poly> {
        let ring = self.ring;
        let top = ring.map(a.iter().skip(self.divisor.len() - 1).rev(), |c| ring.modulus.reduce(c))?;
        let mut quotient = match &self.inverse {
            Some(inverse) => ring.mul_series(&top, inverse, top.len())?,
            None => ring.divide_series(&top, &self.reversed, top.len())?,
        };
        quotient.reverse();
        Ok(quotient)
    }

    pub(super) fn remainder(&self, a: &[BigInt]) -> Result<Poly> {
        let (ring, degree, quotient) = (self.ring, self.divisor.len() - 1, self.quotient(a)?);
        let mut product = mul(low(&quotient, degree), &self.divisor[..degree], ring.stop)?;
        product.resize(degree, BigInt::ZERO);
        let difference = |(k, c): (usize, BigInt)| ring.modulus.reduce(&(a.get(k).unwrap_or(&BigInt::ZERO) - c));
        ring.map(product.into_iter().enumerate(), difference)
    }

    /// The remainder of the product of two remainders.
    pub(super) fn mul(&self, a: &[BigInt], b: &[BigInt]) -> Result<Poly> {
        self.remainder(&mul(a, b, self.ring.stop)?)
    }
}
