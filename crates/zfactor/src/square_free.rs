//! The square-free decomposition over Z, from those modulo primes.

use crate::images::{self, Parts, Problem};
use crate::integer::Poly;
use crate::multiply::{mul, product};
use crate::stop::{Result, Stop};
use num_bigint::BigInt;
use poly::DenseRing;
use zp::Elem;

/// The coprime square-free parts of a primitive polynomial, with their multiplicities.
pub(crate) fn decompose(f: Poly, stop: Stop) -> Result<Vec<(Poly, u32)>> {
    match f.len() {
        0 | 1 => Ok(Vec::new()),
        2 => Ok(vec![(f, 1)]),
        _ => images::solve(&SquareFree(&f), &[&f], stop),
    }
}

struct SquareFree<'a>(&'a [BigInt]);

impl Problem for SquareFree<'_> {
    fn solve(&self, ring: &DenseRing, inputs: &[Vec<Elem>]) -> Parts {
        ring.square_free(&inputs[0])
    }

    fn luck(&self, degree: usize) -> isize {
        degree as isize
    }

    fn obvious(&self, degree: usize) -> Option<Vec<(Poly, u32)>> {
        (degree + 1 == self.0.len()).then(|| vec![(self.0.to_vec(), 1)])
    }

    /// They are square-free and coprime because their images are, so it is enough to multiply them.
    fn proves(&self, parts: &[(Poly, u32)], stop: Stop) -> Result<bool> {
        let highest = parts.iter().map(|(_, multiplicity)| multiplicity.ilog2()).max().unwrap_or(0);
        let mut power = vec![BigInt::from(1)];
        for bit in (0..=highest).rev() {
            let present = parts.iter().filter(|(_, multiplicity)| multiplicity >> bit & 1 == 1);
            let present: Vec<&[BigInt]> = present.map(|(part, _)| &part[..]).collect();
            power = mul(&mul(&power, &power, stop)?, &product(&present, &|a, b| mul(a, b, stop))?, stop)?;
        }
        Ok(power == self.0)
    }
}
