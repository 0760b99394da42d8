//! The exact value of a number, and the small fraction that a long decimal may stand for.

use crate::sum::{self, TOO_HIGH, Term};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use std::ops::RangeInclusive;

/// A decimal with fewer significant digits is always taken as it is.
const LEAST_DIGITS: usize = 10;
/// Digits beyond these add nothing to the search for a fraction.
const MOST_DIGITS: usize = 60;
/// The lengths at which a double is printed with digits that are noise from its binary form.
const DOUBLE_DIGITS: RangeInclusive<usize> = 16..=21;
/// A fraction is small if a random decimal is as near to one as small only once in this many times.
const ODDS: u32 = 10_000;

/// `digits` times ten to the `scale`.
pub(crate) struct Decimal {
    digits: String,
    scale: i64,
}

/// The exact value of digits, perhaps with a point and an exponent after `e`.
pub(crate) fn value(number: &str) -> Result<Term, &'static str> {
    if number.bytes().all(|byte| byte.is_ascii_digit()) {
        return sum::integer(number.as_bytes()).map(Term::constant);
    }
    let Decimal { digits, scale } = Decimal::new(number)?;
    let mut term = Term::constant(sum::integer(digits.as_bytes())?);
    term.times(Term::constant(10.into()), scale).map(|()| term)
}

impl Decimal {
    pub(crate) fn new(number: &str) -> Result<Self, &'static str> {
        let (mantissa, exponent) = number.split_once('e').unwrap_or((number, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let exponent = exponent.parse::<i32>().map_err(|_| TOO_HIGH)?;
        let digits = [whole, fraction].concat().trim_start_matches('0').into();
        Ok(Self { digits, scale: i64::from(exponent) - fraction.len() as i64 })
    }

    /// The small fraction that rounds to this decimal, if it is long and is not that fraction already.
    pub(crate) fn small_fraction(&self) -> Option<BigRational> {
        let len = self.digits.len();
        let kept = len.min(MOST_DIGITS);
        let places =
            u32::try_from(-self.scale - (len - kept) as i64).ok().filter(|&places| places <= 2 * MOST_DIGITS as u32)?;
        if len < LEAST_DIGITS {
            return None;
        }
        let unit = BigRational::new(One::one(), BigInt::from(10).pow(places));
        let value = &unit * self.digits[..kept].parse::<BigInt>().ok()?;
        let mut error = if kept < len { unit } else { unit / BigInt::from(2) };
        if DOUBLE_DIGITS.contains(&len) {
            error += &value / BigInt::from(1u64 << f64::MANTISSA_DIGITS);
        }
        let is_small = |fraction: &BigRational| &error * (fraction.denom().pow(2) * 2u32 * ODDS) <= BigRational::one();
        let found =
            convergents(value.clone()).take_while(is_small).find(|fraction| (fraction - &value).abs() <= error)?;
        (found != value || self.digits[kept..].bytes().any(|digit| digit != b'0')).then_some(found)
    }
}

/// The convergents of the continued fraction, which include every fraction that is unusually near.
fn convergents(value: BigRational) -> impl Iterator<Item = BigRational> {
    let (mut above, mut below) = value.into_raw();
    let (mut older, mut newer) = ((BigInt::zero(), BigInt::one()), (BigInt::one(), BigInt::zero()));
    std::iter::from_fn(move || {
        let quotient = above.checked_div(&below)?;
        (above, below) = (below.clone(), &above - &quotient * &below);
        (older, newer) = (newer.clone(), (&quotient * &newer.0 + &older.0, &quotient * &newer.1 + &older.1));
        Some(BigRational::new_raw(newer.0.clone(), newer.1.clone()))
    })
}
