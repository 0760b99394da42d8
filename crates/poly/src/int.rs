//! Integers of any size that do not allocate while they fit a word.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};
use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};
use zp::{Elem, Field, long};

/// An integer of any size, in 16 bytes.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Int(Repr);

/// `Big` never holds a value that fits `Small`.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64),
    Big(Box<BigInt>),
}

impl Int {
    /// Zero.
    pub const ZERO: Self = Self(Repr::Small(0));
    /// One.
    pub const ONE: Self = Self(Repr::Small(1));

    /// The value, if it fits.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Repr::Small(n) => Some(n),
            Repr::Big(_) => None,
        }
    }

    /// The value as a [`BigInt`].
    pub fn to_big(&self) -> Cow<'_, BigInt> {
        match &self.0 {
            Repr::Small(n) => Cow::Owned((*n).into()),
            Repr::Big(n) => Cow::Borrowed(n),
        }
    }

    /// Whether this is zero.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.to_i64() == Some(0)
    }

    /// Whether this is below zero.
    #[inline]
    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Repr::Small(n) => *n < 0,
            Repr::Big(n) => n.is_negative(),
        }
    }

    /// The length of the absolute value in bits.
    #[inline]
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Repr::Small(n) => (64 - n.unsigned_abs().leading_zeros()).into(),
            Repr::Big(n) => n.bits(),
        }
    }

    /// The residue in a field.
    #[inline]
    pub fn reduce(&self, field: &Field) -> Elem {
        match &self.0 {
            Repr::Small(n) => field.from_i64(*n),
            Repr::Big(n) => field.from_bigint(n),
        }
    }

    /// The greatest common divisor, never negative.
    pub fn gcd(&self, other: &Self) -> Self {
        if let (Some(a), Some(b)) = (self.to_i64(), other.to_i64()) {
            return BigInt::from(a.unsigned_abs().gcd(&b.unsigned_abs())).into();
        }
        long::gcd(&self.to_big(), &other.to_big()).into()
    }

    /// `self / divisor`, if that is an integer.
    pub fn divide(&self, divisor: &Self) -> Option<Self> {
        match (self.to_i64(), divisor.to_i64()) {
            (_, Some(0)) => None,
            (Some(a), Some(b)) if a != i64::MIN => (a % b == 0).then(|| (a / b).into()),
            _ => {
                let (quotient, remainder) = long::div_rem(&self.to_big(), &divisor.to_big());
                remainder.is_zero().then(|| quotient.into())
            }
        }
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $checked:ident, $wide:expr) => {
        impl $trait for &Int {
            type Output = Int;
            #[inline]
            fn $method(self, other: &Int) -> Int {
                #[cold]
                fn wide(a: &Int, b: &Int) -> Int {
                    $wide(a.to_big().as_ref(), b.to_big().as_ref()).into()
                }
                match self.to_i64().zip(other.to_i64()).and_then(|(a, b)| a.$checked(b)) {
                    Some(n) => n.into(),
                    None => wide(self, other),
                }
            }
        }
    };
}

operator!(Add, add, checked_add, Add::add);
operator!(Sub, sub, checked_sub, Sub::sub);
operator!(Mul, mul, checked_mul, long::mul);

impl Neg for &Int {
    type Output = Int;
    #[inline]
    fn neg(self) -> Int {
        &Int::ZERO - self
    }
}

impl Default for Int {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i64> for Int {
    #[inline]
    fn from(n: i64) -> Self {
        Self(Repr::Small(n))
    }
}

impl From<BigInt> for Int {
    fn from(n: BigInt) -> Self {
        Self(n.to_i64().map_or_else(|| Repr::Big(Box::new(n)), Repr::Small))
    }
}

impl Ord for Int {
    fn cmp(&self, other: &Self) -> Ordering {
        match self.to_i64().zip(other.to_i64()) {
            Some((a, b)) => a.cmp(&b),
            None => self.to_big().cmp(&other.to_big()),
        }
    }
}

impl PartialOrd for Int {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Small(n) => n.fmt(f),
            Repr::Big(n) => n.fmt(f),
        }
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
