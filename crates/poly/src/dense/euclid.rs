//! What follows from Euclid's algorithm: gcds, square-free parts and Padé approximants.

use super::{DenseRing, trim, trimmed};
use zp::Elem;

impl DenseRing {
    /// The monic greatest common divisor, in quadratic time.
    pub fn gcd(&self, a: &[Elem], b: &[Elem]) -> Vec<Elem> {
        let (mut a, mut b) = (trimmed(a).to_vec(), trimmed(b).to_vec());
        while !b.is_empty() {
            self.cancel(&mut a, &b);
            std::mem::swap(&mut a, &mut b);
        }
        self.monic(&a)
    }

    /// Replaces `a` by a nonzero multiple of its remainder by `b`; in the usual step, where the
    /// degrees differ by one, without an inversion.
    fn cancel(&self, a: &mut Vec<Elem>, b: &[Elem]) {
        let (field, n) = (&self.field, b.len());
        if a.len() != n + 1 || n < 2 {
            *a = self.div_rem(a, b).1;
            return;
        }
        let lead = b[n - 1];
        let high = field.neg(field.mul(lead, a[n]));
        let low = field.sub(field.mul(a[n], b[n - 2]), field.mul(lead, a[n - 1]));
        let (weights, mut previous) = ([field.mul(lead, lead), low, high], Elem::ZERO);
        a.truncate(n - 1);
        for (a, &b) in a.iter_mut().zip(b) {
            *a = field.dot(&weights, &[*a, b, previous]);
            previous = b;
        }
        a.truncate(trimmed(a).len());
    }

    /// `1 / a` modulo a nonconstant `modulus`, or `None` if they have a common factor. Quadratic.
    pub fn inverse_mod(&self, a: &[Elem], modulus: &[Elem]) -> Option<Vec<Elem>> {
        let mut euclid = Euclid::new(self, trimmed(modulus).to_vec(), self.div_rem(a, modulus).1);
        while euclid.remainders[1].len() > 1 {
            euclid.step();
        }
        let [_, mut inverse] = euclid.cofactors;
        self.field.scale(&mut inverse, self.field.inv(*euclid.remainders[1].first()?)?);
        Some(inverse)
    }

    /// The monic, square-free, pairwise coprime `(part, multiplicity)` whose product is the monic
    /// multiple of `a`, by rising multiplicity (Yun, 1976). The degree must be below the prime.
    pub fn square_free(&self, a: &[Elem]) -> Vec<(Vec<Elem>, u32)> {
        let a = self.monic(a);
        debug_assert!(a.len() as u64 <= self.field.modulus());
        if a.len() < 2 {
            return Vec::new();
        }
        let derivative = self.derivative(&a);
        let repeated = self.gcd(&a, &derivative);
        if repeated.len() == 1 {
            return vec![(a, 1)];
        }
        let (mut rest, mut weighted) = (self.div_rem(&a, &repeated).0, self.div_rem(&derivative, &repeated).0);
        let mut parts = Vec::new();
        for multiplicity in 1..a.len() as u32 {
            if rest.len() < 2 {
                break;
            }
            weighted = self.sub(&weighted, &self.derivative(&rest));
            let part = self.gcd(&rest, &weighted);
            if part.len() > 1 {
                (rest, weighted) = (self.div_rem(&rest, &part).0, self.div_rem(&weighted, &part).0);
                parts.push((part, multiplicity));
            }
        }
        parts
    }

    /// The fraction `(numerator, denominator)`, with `denominator(0) = 1`, that has these first
    /// coefficients and the fewest free ones, if it has fewer than the series. Quadratic.
    pub fn pade(&self, series: &[Elem]) -> Option<(Vec<Elem>, Vec<Elem>)> {
        let field = &self.field;
        let mut power = vec![Elem::ZERO; series.len()];
        power.push(field.one());
        let mut euclid = Euclid::new(self, power, trim(series.to_vec()));
        let (mut best, mut to_beat) = (None, 1);
        // The degree of a quotient is one more than the number of coefficients to spare.
        while euclid.remainders[0].len() > to_beat + 1 {
            let ([previous, numerator], [_, denominator]) = (&euclid.remainders, &euclid.cofactors);
            let gap = previous.len() - numerator.len().max(1);
            if gap > to_beat && !denominator[0].is_zero() {
                (best, to_beat) = (Some([numerator.clone(), denominator.clone()]), gap);
            }
            if numerator.len() <= to_beat + 1 {
                break;
            }
            euclid.step();
        }
        let mut fraction = best?;
        let scale = field.inv(fraction[1][0])?;
        fraction.iter_mut().for_each(|part| field.scale(part, scale));
        Some(fraction.into())
    }
}

/// Euclid's algorithm on `(modulus, a)`: `remainders[i] = cofactors[i] * a` modulo the modulus.
struct Euclid<'a> {
    ring: &'a DenseRing,
    remainders: [Vec<Elem>; 2],
    cofactors: [Vec<Elem>; 2],
}

impl<'a> Euclid<'a> {
    fn new(ring: &'a DenseRing, modulus: Vec<Elem>, a: Vec<Elem>) -> Self {
        Self { ring, remainders: [modulus, a], cofactors: [Vec::new(), vec![ring.field.one()]] }
    }

    fn step(&mut self) {
        let (quotient, remainder) = self.ring.div_rem(&self.remainders[0], &self.remainders[1]);
        self.remainders[0] = remainder;
        self.cofactors[0] = self.ring.sub(&self.cofactors[0], &self.ring.mul(&quotient, &self.cofactors[1]));
        self.remainders.swap(0, 1);
        self.cofactors.swap(0, 1);
    }
}
