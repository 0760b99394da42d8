//! The greatest common divisor in Z[x], from those modulo primes.

use crate::images::{self, Parts, Problem};
use crate::integer::{self, Poly};
use crate::stop::{Result, Stop};
use num_bigint::BigInt;
use poly::DenseRing;
use zp::Elem;

/// The primitive gcd of two trimmed polynomials, with a positive leading coefficient.
pub(crate) fn gcd(a: &[BigInt], b: &[BigInt], stop: Stop) -> Result<Poly> {
    if a.is_empty() || b.is_empty() {
        return Ok(integer::primitive([a, b].concat(), stop)?.1);
    }
    Ok(images::solve(&Gcd([a, b]), &[a, b], stop)?.remove(0).0)
}

struct Gcd<'a>([&'a [BigInt]; 2]);

impl Problem for Gcd<'_> {
    fn solve(&self, ring: &DenseRing, inputs: &[Vec<Elem>]) -> Parts {
        vec![(ring.gcd(&inputs[0], &inputs[1]), 1)]
    }

    fn luck(&self, degree: usize) -> isize {
        -(degree as isize)
    }

    fn obvious(&self, degree: usize) -> Option<Vec<(Poly, u32)>> {
        (degree == 0).then(|| vec![(vec![1.into()], 1)])
    }

    /// No common divisor has a higher degree than an image.
    fn proves(&self, parts: &[(Poly, u32)], stop: Stop) -> Result<bool> {
        let divides = |f: &[BigInt]| integer::divide(f, &parts[0].0, stop).map(|quotient| quotient.is_some());
        Ok(divides(self.0[0])? && divides(self.0[1])?)
    }
}
