//! What follows from Euclid's algorithm: gcds, inverses, square-free parts and Padé approximants.

use super::euclid::Euclid;
use super::{DenseRing, trim, trimmed};
use zp::Elem;

impl DenseRing {
    /// The monic greatest common divisor. Costs `O(M(n) log n)`.
    pub fn gcd(&self, a: &[Elem], b: &[Elem]) -> Vec<Elem> {
        let mut remainders = [trimmed(a).to_vec(), trimmed(b).to_vec()];
        remainders.sort_by_key(|remainder| std::cmp::Reverse(remainder.len()));
        let mut euclid = Euclid::new(self, remainders);
        euclid.descend(1);
        self.monic(&euclid.remainders[usize::from(!euclid.remainders[1].is_empty())])
    }

    /// `1 / a` modulo a nonconstant `modulus`, or `None` if they have a common factor. Costs `O(M(n) log n)`.
    ///
    /// # Panics
    /// If the modulus is zero.
    pub fn inverse_mod(&self, a: &[Elem], modulus: &[Elem]) -> Option<Vec<Elem>> {
        let [constant, mut inverse] = self.fraction_below([trimmed(modulus).to_vec(), self.div_rem(a, modulus).1], 1);
        self.field.scale(&mut inverse, self.field.inv(*constant.first()?)?);
        Some(inverse)
    }

    /// The first remainder of `[modulus, a]` with at most `len` coefficients, and the cofactor whose
    /// product with `a` it is.
    fn fraction_below(&self, remainders: [Vec<Elem>; 2], len: usize) -> [Vec<Elem>; 2] {
        let mut euclid = Euclid::new(self, remainders);
        euclid.cofactors.push([Vec::new(), vec![self.field.one()]]);
        euclid.descend(len);
        [&mut euclid.remainders[1], &mut euclid.cofactors[0][1]].map(std::mem::take)
    }

    /// The monic, square-free, pairwise coprime `(part, multiplicity)` whose product is the monic
    /// multiple of `a`, by rising multiplicity (Yun, 1976).
    ///
    /// # Panics
    /// The degree must be below the prime; debug builds check it.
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
    /// coefficients and the fewest free ones, if it has fewer than the series. Costs `O(M(n) log n)`.
    pub fn pade(&self, series: &[Elem]) -> Option<(Vec<Elem>, Vec<Elem>)> {
        let field = &self.field;
        let mut power = vec![Elem::ZERO; series.len()];
        power.push(field.one());
        let remainders = [power, trim(series.to_vec())];
        let mut fraction = self.fraction_below(remainders.clone(), self.best_numerator_len(remainders)?);
        let scale = field.inv(fraction[1][0])?;
        fraction.iter_mut().for_each(|part| field.scale(part, scale));
        Some(fraction.into())
    }

    /// The length of the remainder that gives the largest quotient, among those whose cofactor is not
    /// zero at zero. The degree of that quotient is one more than the number of coefficients to spare.
    fn best_numerator_len(&self, remainders: [Vec<Elem>; 2]) -> Option<usize> {
        let (field, mut len) = (&self.field, remainders[0].len());
        let mut euclid = Euclid::new(self, remainders);
        euclid.steps = Some(Vec::new());
        euclid.descend(0);
        let (mut best, mut to_beat, mut at_zero) = (None, 1, [Elem::ZERO, field.one()]);
        for step in euclid.steps? {
            len -= step.degree;
            if step.degree > to_beat && !at_zero[1].is_zero() {
                (best, to_beat) = (Some(len), step.degree);
            }
            at_zero = [at_zero[1], field.dot(&step.weights_at_zero, &at_zero)];
        }
        // The last remainder is zero, and counts as one coefficient.
        if len - 1 > to_beat && !at_zero[1].is_zero() { Some(0) } else { best }
    }
}
