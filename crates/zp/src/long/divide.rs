//! Long division, by Barrett's method with a reciprocal from Newton's iteration.

use super::multiply::mul;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};
use std::sync::OnceLock;

/// Up to this length of divisor, `num-bigint` divides by the schoolbook method, which is the fastest.
const SCHOOLBOOK_BITS: u64 = 4096;
/// From this length, the two products of Barrett's method beat `num-bigint`'s recursive division.
const BARRETT_BITS: u64 = 16_000;
/// Bits kept beyond those that an estimate needs, so that it errs by a few units at most.
const GUARD_BITS: u64 = 32;

/// The quotient, rounded towards zero, and the remainder. Costs a few long products.
///
/// # Panics
/// If `b` is zero.
pub fn div_rem(a: &BigInt, b: &BigInt) -> (BigInt, BigInt) {
    if b.bits() <= SCHOOLBOOK_BITS {
        return a.div_rem(b);
    }
    let (quotient, remainder) = Divisor::new(b.abs()).div_floor(&a.abs());
    (if a.sign() == b.sign() { quotient } else { -quotient }, if a.is_negative() { -remainder } else { remainder })
}

/// A positive integer to divide by many times. It keeps its reciprocal.
#[derive(Clone, Debug)]
pub struct Divisor {
    value: BigInt,
    reciprocal: OnceLock<BigInt>,
}

impl Divisor {
    /// Prepares to divide by `value`.
    ///
    /// # Panics
    /// Unless it is positive.
    pub fn new(value: BigInt) -> Self {
        assert!(value.is_positive(), "the divisor must be positive");
        Self { value, reciprocal: OnceLock::new() }
    }

    /// The integer itself.
    pub fn value(&self) -> &BigInt {
        &self.value
    }

    /// The quotient rounded down, and the remainder, which is not negative.
    pub fn div_floor(&self, a: &BigInt) -> (BigInt, BigInt) {
        let bits = self.value.bits();
        if bits <= SCHOOLBOOK_BITS {
            return a.div_mod_floor(&self.value);
        }
        let quotient_bits = a.bits().saturating_sub(bits);
        if quotient_bits > bits + GUARD_BITS {
            return self.divide_by_halves(a, quotient_bits / 2);
        }
        let mut quotient = if 4 * quotient_bits < bits {
            let unused = bits - quotient_bits - GUARD_BITS;
            div_rem(&(a >> unused), &(&self.value >> unused)).0
        } else if bits < BARRETT_BITS {
            return a.div_mod_floor(&self.value);
        } else {
            let reciprocal = self.reciprocal.get_or_init(|| reciprocal(&self.value));
            mul(&(a >> (bits - 1)), reciprocal) >> (bits + GUARD_BITS + 1)
        };
        let mut remainder = a - mul(&quotient, &self.value);
        while remainder.is_negative() {
            (quotient, remainder) = (quotient - 1, remainder + &self.value);
        }
        while remainder >= self.value {
            (quotient, remainder) = (quotient + 1, remainder - &self.value);
        }
        (quotient, remainder)
    }

    fn divide_by_halves(&self, a: &BigInt, low_bits: u64) -> (BigInt, BigInt) {
        let high = a >> low_bits;
        let (upper, carried) = self.div_floor(&high);
        let (lower, remainder) = self.div_floor(&(a + ((carried - high) << low_bits)));
        ((upper << low_bits) + lower, remainder)
    }

    /// The least remainder that is not negative.
    pub fn reduce(&self, a: &BigInt) -> BigInt {
        if a.bits() >= self.value.bits() {
            self.div_floor(a).1
        } else if a.is_negative() {
            a + &self.value
        } else {
            a.clone()
        }
    }

    /// The remainder of least absolute value; the positive one of two.
    pub fn symmetric(&self, a: &BigInt) -> BigInt {
        if a.bits() + 1 < self.value.bits() {
            return a.clone();
        }
        let remainder = self.reduce(a);
        let negative = &remainder - &self.value;
        if negative.magnitude() < remainder.magnitude() { negative } else { remainder }
    }
}

/// `2^(2 bits + GUARD_BITS) / b` for `b` of that many bits, to within a few units.
fn reciprocal(b: &BigInt) -> BigInt {
    fn newton(b: &BigInt) -> BigInt {
        let bits = b.bits();
        if bits <= SCHOOLBOOK_BITS {
            return (BigInt::one() << (2 * bits)) / b;
        }
        let half = bits / 2 + GUARD_BITS;
        let rough = newton(&(b >> (bits - half)));
        let error = (BigInt::one() << (bits + half)) - mul(b, &rough);
        let correction = mul(&rough, &(error >> (half - GUARD_BITS))) >> (half + GUARD_BITS);
        (rough << (bits - half)) + correction
    }
    newton(&(b << GUARD_BITS))
}
