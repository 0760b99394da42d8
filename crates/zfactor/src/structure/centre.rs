//! The change of variable that moves the mean of the roots to zero.
//!
//! It is the only shift that can turn a polynomial into one in a power of `x`.

use crate::integer::{self, Poly};
use crate::stop::{Result, Stop, Stopped};
use num_bigint::BigInt;
use num_traits::{One, Zero};
use poly::DenseRing;
use zp::{Field, long};

/// A prime for the trial, which allows vectors and transforms. A false alarm only costs time.
const TRIAL_PRIME: u64 = (131070 << 32) + 1;

/// The new variable is `scale * x + offset`.
pub(super) struct Centre {
    scale: BigInt,
    offset: BigInt,
}

impl Centre {
    /// The change for `f`, if it is not centred and would lose about half its terms or more.
    pub(super) fn find(f: &[BigInt], stop: Stop) -> Result<Option<Self>> {
        let degree = f.len() - 1;
        let (offset, scale) = (&f[degree - 1], &f[degree] * degree);
        let ring = DenseRing::new(Field::new(TRIAL_PRIME).expect("it is prime"));
        let field = ring.field();
        let mean = field.div(field.neg(field.from_bigint(offset)), field.from_bigint(&scale));
        let Some(mean) = mean.filter(|_| !offset.is_zero()) else { return Ok(None) };
        let zeros = ring.shift(&integer::image(field, f), mean).iter().filter(|c| c.is_zero()).count();
        if 2 * zeros < degree {
            return Ok(None);
        }
        let common = long::gcd_until(offset, &scale, stop.0).ok_or(Stopped)?;
        let [scale, offset] = [&scale, offset].map(|n| long::div_rem(n, &common).0);
        Ok(Some(Self { scale, offset }))
    }

    /// The primitive polynomial in the new variable.
    pub(super) fn apply(&self, f: &[BigInt], stop: Stop) -> Result<Poly> {
        let mut scaled = f.to_vec();
        self.multiply_by_powers(scaled.iter_mut().rev(), stop)?;
        let scaled = integer::primitive(scaled, stop)?.1;
        integer::shift(&scaled, &-&self.offset, stop)
    }

    /// The primitive polynomial in the old variable.
    pub(super) fn undo(&self, f: &[BigInt], stop: Stop) -> Result<Poly> {
        let mut shifted = integer::shift(f, &self.offset, stop)?;
        self.multiply_by_powers(shifted.iter_mut(), stop)?;
        Ok(integer::primitive(shifted, stop)?.1)
    }

    fn multiply_by_powers<'a>(&self, coefficients: impl Iterator<Item = &'a mut BigInt>, stop: Stop) -> Result<()> {
        let mut power = BigInt::one();
        for c in coefficients {
            stop.check()?;
            (*c, power) = (long::mul(c, &power), long::mul(&power, &self.scale));
        }
        Ok(())
    }
}
