//! From residues to integers: the coefficients of the parts, and the contents of the outputs.

use crate::failure::Failure;
use crate::line::Line;
use crate::outline::{self, BaseLine, Known, Outline, Part, Residues};
use crate::prober::Prober;
use crate::sample::{Sample, Sampler};
use num_bigint::BigInt;
use num_rational::BigRational;
use poly::{DenseRing, Int, Integers, Sparse};
use probing::Cause;
use zp::{Crt, Elem};

/// Bits by which fractions must fall short of their modulus, where only the final check would notice a wrong one.
const MARGIN: u32 = 28;
/// The same for the coefficients of a part, which its image confirms at once.
const CONFIRMED_MARGIN: u32 = 6;
/// The bits that each prime adds at least.
const PRIME_GAIN: u64 = 61;
/// Fractions are sought again once the primes have grown by this share.
const GROWTH_DIVISOR: u64 = 16;

/// Counts primes, and says when to seek fractions and when to give up.
pub(crate) struct Schedule {
    primes: u64,
    due: u64,
    most: u64,
}

impl Schedule {
    /// For numerators and denominators of up to so many bits.
    pub(crate) fn new(bits: u64) -> Self {
        Self { primes: 0, due: 1, most: (bits / PRIME_GAIN + 2) * 2 }
    }

    /// Whether to seek fractions after one more prime; `None` if that would be too many.
    pub(crate) fn advance(&mut self) -> Option<bool> {
        self.primes += 1;
        let is_due = self.primes >= self.due.min(self.most);
        if is_due {
            self.due = self.primes + self.primes / GROWTH_DIVISOR + 1;
        }
        (self.primes <= self.most).then_some(is_due)
    }
}

/// The numerators and the common denominator that the residues stand for, if the primes are enough.
pub(crate) fn try_vector(residues: &Crt) -> Option<(Vec<BigInt>, BigInt)> {
    zp::reconstruct_vector(residues.values(), residues.modulus(), MARGIN)
}

impl Part {
    /// Takes in the terms modulo one more prime, which may have any scale.
    pub(crate) fn gather(&mut self, ring: &DenseRing, base: &BaseLine, terms: &Sparse<Elem>) -> Result<(), Cause> {
        let field = ring.field();
        // Scaled to have its primitive image, a part has all but integer coefficients. That halves the primes.
        let scale = match &self.image {
            Some(image) => {
                let found = base.reduce(field).restrict(ring, terms, self.degree);
                found.get(self.degree).and_then(|&top| field.div(field.from_bigint(&image[self.degree]), top))
            }
            None => terms.coefficients().first().and_then(|&first| field.inv(first)),
        };
        let mut coefficients = terms.coefficients().to_vec();
        field.scale(&mut coefficients, scale.ok_or(Cause::UnluckyPrime)?);
        let residues = self
            .residues
            .get_or_insert_with(|| Residues { support: terms.clone(), coefficients: Crt::new(terms.len()) });
        if residues.support.monomials() != terms.monomials() {
            return Err(Cause::UnluckyPrime);
        }
        residues.coefficients.push(field, &coefficients);
        Ok(())
    }

    /// Finds the terms over the integers, if the primes are enough. `spare` is modulo none of them.
    pub(crate) fn try_terms(&mut self, spare: &DenseRing, base: &BaseLine) {
        let Some(Residues { support, coefficients }) = &self.residues else { return };
        let margin = if self.image.is_some() { CONFIRMED_MARGIN } else { MARGIN };
        let Some((integers, _)) = zp::reconstruct_vector(coefficients.values(), coefficients.modulus(), margin) else {
            return;
        };
        let integers = integers.into_iter().map(Int::from).collect();
        let (_, terms) =
            Sparse::from_packed(support.layout(), support.monomials().to_vec(), integers, &Integers).into_primitive();
        let is_image = |image: &Vec<BigInt>| {
            let found = base.reduce(spare.field()).restrict(spare, &terms.reduce(spare.field()), self.degree);
            spare.monic(&found) == spare.monic(&outline::reduce(spare.field(), image))
        };
        if self.image.as_ref().is_none_or(is_image) {
            (self.terms, self.residues) = (Some(terms), None);
        }
    }
}

/// The constant of each output, once all parts are known: one probe for each prime.
pub(crate) fn contents(prober: &mut Prober, outline: &Outline, max_bits: u64) -> Result<Vec<BigRational>, Failure> {
    let mut waiting = Vec::from_iter((0..outline.powers.len()).map(|output| (output, Crt::new(1))));
    let (mut contents, mut schedule) = (vec![None; waiting.len()], Schedule::new(max_bits));
    while let Some(&(first, _)) = waiting.first() {
        let is_due = schedule.advance().ok_or(Failure::Coefficients(first))?;
        let field = prober.prime(false);
        let known = Known::new(outline, field, prober.context.rng);
        let line = Line { origin: prober.point(&field), direction: prober.point(&field) };
        let mut samples = [Sample::new(line, waiting.iter().map(|&(output, _)| (output, 1)))];
        Sampler { outline, known: &known }.fill(prober, &mut samples)?;
        let found =
            prober.each(Vec::from_iter(waiting.iter_mut().zip(&samples[0].columns)), |((_, crt), column)| {
                crt.push(&field, &column.values);
                Ok(is_due.then(|| zp::reconstruct(&crt.values()[0], crt.modulus(), MARGIN)).flatten())
            })?;
        for (&(output, _), fraction) in waiting.iter().zip(found) {
            contents[output] = fraction.map(|(numerator, denominator)| BigRational::new(numerator, denominator));
        }
        waiting.retain(|&(output, _)| contents[output].is_none());
    }
    Ok(contents.into_iter().flatten().collect())
}
