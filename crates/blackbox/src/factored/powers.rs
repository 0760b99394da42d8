//! A constant times powers of atoms, and what needs only their exponents.

use crate::expr::Error;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};
use poly::Int;
use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};

/// The limit that [`Error::Constant`] names.
const MAX_CONSTANT_BITS: u64 = 1 << 24;
/// The limit that [`Error::Exponent`] names.
const MAX_EXPONENT: i128 = 1 << 62;

/// A constant times powers of atoms. Zero has no powers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Factored {
    pub(crate) constant: BigRational,
    pub(crate) powers: BTreeMap<usize, i64>,
}

impl Factored {
    pub(crate) fn constant(constant: BigInt) -> Self {
        Self { constant: BigRational::from_integer(constant), powers: BTreeMap::new() }
    }

    pub(crate) fn atom(atom: usize) -> Self {
        Self { constant: BigRational::one(), powers: [(atom, 1)].into() }
    }

    /// Multiplies by `other^exponent`, where `other` is not zero if the exponent is negative.
    pub(crate) fn times(&mut self, other: &Self, exponent: i64) -> Result<(), Error> {
        if !other.constant.is_one() {
            let bits = other.constant.numer().bits().max(other.constant.denom().bits());
            let so_far = self.constant.numer().bits().max(self.constant.denom().bits());
            let exponent = if bits <= 1 { exponent.signum() * (2 - (exponent & 1)) } else { exponent };
            if (bits - 1).saturating_mul(exponent.unsigned_abs()).saturating_add(so_far) > MAX_CONSTANT_BITS {
                return Err(Error::Constant);
            }
            let power = other.constant.pow(exponent as i32);
            self.constant = match self.constant.is_integer() && power.is_integer() {
                true => BigRational::from_integer(self.constant.numer() * power.numer()),
                false if self.constant.is_one() => power,
                false => &self.constant * power,
            };
        }
        for (&atom, &power) in &other.powers {
            let sum = i128::from(self.powers.remove(&atom).unwrap_or(0)) + i128::from(power) * i128::from(exponent);
            if sum.abs() > MAX_EXPONENT {
                return Err(Error::Exponent);
            }
            self.powers.extend((sum != 0).then_some((atom, sum as i64)));
        }
        if self.constant.is_zero() {
            self.powers.clear();
        }
        Ok(())
    }

    /// Divides nonzero parts by their greatest common divisor and gives it. They are left with
    /// integer constants and no negative exponent.
    pub(crate) fn extract_common(parts: &mut [&mut Self]) -> Result<Self, Error> {
        let (mut numerator, mut denominator) = (Int::ZERO, BigInt::one());
        let mut least: BTreeMap<usize, (i64, usize)> = BTreeMap::new();
        for part in parts.iter() {
            if numerator != Int::ONE {
                numerator = numerator.gcd(&part.constant.numer().clone().into());
            }
            if !part.constant.is_integer() {
                denominator = denominator.lcm(part.constant.denom());
            }
            for (&atom, &power) in &part.powers {
                let (least, count) = least.entry(atom).or_insert((power, 0));
                (*least, *count) = (power.min(*least), *count + 1);
            }
        }
        let shared = least.into_iter().filter(|&(_, (least, count))| least < 0 || count == parts.len());
        let powers = shared.map(|(atom, (least, _))| (atom, least)).collect();
        let common = Self { constant: BigRational::new_raw(numerator.to_big().into_owned(), denominator), powers };
        if !common.constant.is_one() || !common.powers.is_empty() {
            parts.iter_mut().try_for_each(|part| part.times(&common, -1))?;
        }
        Ok(common)
    }
}

/// Constants are in lowest terms, so their two parts will do; a fraction's own hash divides.
impl Hash for Factored {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.constant.numer(), self.constant.denom(), &self.powers).hash(state);
    }
}
