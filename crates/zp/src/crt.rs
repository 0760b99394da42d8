//! Chinese remaindering.

use crate::{Elem, Field};
use num_bigint::BigInt;

/// A vector of integers known modulo a growing product of distinct primes.
///
/// ```
/// let mut crt = zp::Crt::new(1);
/// for p in [101, 103] {
///     let field = zp::Field::new(p).unwrap();
///     crt.push(&field, &[field.from_i64(-5000)]);
/// }
/// assert_eq!(crt.values()[0], (-5000).into());
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Crt {
    modulus: BigInt,
    values: Vec<BigInt>,
}

impl Crt {
    /// `len` integers of which nothing is known.
    pub fn new(len: usize) -> Self {
        Self { modulus: 1.into(), values: vec![BigInt::ZERO; len] }
    }

    /// The product of the primes so far.
    pub fn modulus(&self) -> &BigInt {
        &self.modulus
    }

    /// The representatives of least absolute value.
    pub fn values(&self) -> &[BigInt] {
        &self.values
    }

    /// Adds the residues modulo one more prime, and says whether any value changed.
    ///
    /// # Panics
    /// If the prime was used before, or the number of residues is wrong.
    pub fn push(&mut self, field: &Field, residues: &[Elem]) -> bool {
        assert_eq!(residues.len(), self.values.len(), "one residue for each value");
        let inverse = field.inv(field.from_bigint(&self.modulus)).expect("each prime is used once");
        let mut changed = false;
        for (value, &residue) in self.values.iter_mut().zip(residues) {
            let digit = field.to_i64(field.mul(field.sub(residue, field.from_bigint(value)), inverse));
            if digit != 0 {
                *value += &self.modulus * digit;
                changed = true;
            }
        }
        self.modulus *= field.modulus();
        changed
    }

    /// Adds the residues modulo many more primes.
    ///
    /// # Panics
    /// If a prime is used twice, or a number of residues is wrong.
    pub fn push_all(&mut self, images: &[(Field, Vec<Elem>)]) {
        for (field, residues) in images {
            self.push(field, residues);
        }
    }
}
