//! One radical, and its principal value.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};
use std::cmp::{Ordering, Reverse};
use std::f64::consts::PI;

/// The principal value of `radicand^(1/index)`: that with the least angle that is not negative.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Radical {
    /// The number under the root.
    pub radicand: BigRational,
    /// Two for a square root.
    pub index: u32,
}

impl Radical {
    /// `radicand^(1/index)`.
    ///
    /// # Panics
    /// If the index is zero.
    pub fn new(radicand: BigRational, index: u32) -> Self {
        assert!(index > 0, "the index of a root is positive");
        Self { radicand, index }
    }

    /// The square root of minus one.
    pub fn imaginary_unit() -> Self {
        Self::new(BigInt::from(-1).into(), 2)
    }

    pub(crate) fn polar(&self) -> Polar {
        let Polar { log, angle } = Polar::of(&self.radicand);
        Polar { log: log / f64::from(self.index), angle: angle / f64::from(self.index) }
    }
}

/// The order in which radicals make the best generators: `I`, then the higher roots, then the smaller numbers.
impl Ord for Radical {
    fn cmp(&self, other: &Self) -> Ordering {
        let key = |Self { radicand, index }: &Self| {
            let is_other = (radicand, *index) != (&Self::imaginary_unit().radicand, 2);
            (is_other, Reverse(*index), radicand.denom().clone(), radicand.numer().abs(), radicand.is_negative())
        };
        key(self).cmp(&key(other))
    }
}

impl PartialOrd for Radical {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A complex number by the natural logarithm of its size, which cannot overflow, and its angle.
#[derive(Clone, Copy)]
pub(crate) struct Polar {
    pub(crate) log: f64,
    pub(crate) angle: f64,
}

impl Polar {
    pub(crate) fn of(q: &BigRational) -> Self {
        let log = |n: &BigInt| {
            let dropped = n.bits().saturating_sub(64);
            (n.abs() >> dropped).to_f64().unwrap_or(0.0).ln() + dropped as f64 * std::f64::consts::LN_2
        };
        Self { log: log(q.numer()) - log(q.denom()), angle: if q.is_negative() { PI } else { 0.0 } }
    }

    pub(crate) fn times_power(self, base: Self, exponent: usize) -> Self {
        Self { log: self.log + exponent as f64 * base.log, angle: self.angle + exponent as f64 * base.angle }
    }
}
