//! Cyclic convolution for any prime: directly if it has the roots of unity, else through others.
//!
//! The helper primes convolve the residues' Montgomery forms as plain integers, and one Montgomery
//! reduction of the exact result gives the Montgomery form of the answer.

use super::DenseRing;
use bytemuck::{cast, cast_slice};
use std::ops::Range;
use zp::ntt::{Line, MIN_SIZE, Ntt, helpers};
use zp::{Elem, Field, lanes::MAX_BITS};

/// A transformed polynomial, ready to be multiplied by others of the same size and ring.
#[derive(Clone)]
pub struct Spectrum {
    size: usize,
    /// One transform for each prime in use.
    parts: Vec<Vec<Line>>,
}

impl Spectrum {
    /// The length of the cyclic convolution.
    pub fn size(&self) -> usize {
        self.size
    }
}

/// `word * factor` modulo the prime, as plain integers; any word will do.
fn times(field: &Field, word: u64, factor: Elem) -> u64 {
    cast(field.mul(cast(word), factor))
}

impl DenseRing {
    /// The most products that [`DenseRing::convolve`] adds.
    const MAX_PAIRS: usize = 16;

    /// The smallest size of transform that holds `len` coefficients.
    pub fn transform_size(&self, len: usize) -> usize {
        len.next_power_of_two().max(MIN_SIZE)
    }

    fn own_transform(&self, size: usize) -> Option<&Ntt> {
        self.ntt.get_or_init(|| Ntt::new(&self.field)).as_ref().filter(|ntt| size as u64 <= ntt.max_size())
    }

    /// The transforms that one of this size takes: 1 if the prime has the roots of unity, else one
    /// for each helper prime that a sum of products of residues needs.
    pub(super) fn transform_count(&self, size: usize) -> usize {
        if size.ilog2() <= self.field.two_adicity() { 1 } else { self.helper_count(size) }
    }

    fn helper_count(&self, size: usize) -> usize {
        let bits = 2 * (self.field.modulus().ilog2() + 1) + (size * Self::MAX_PAIRS).ilog2() + 1;
        bits.div_ceil(MAX_BITS) as usize
    }

    /// The discrete Fourier transform of each run of `len` coefficients: its values at `1, w, w^2, ...`
    /// for the root of unity `w` of order `len` that [`Field::root_of_unity`] gives. It works in place.
    ///
    /// # Panics
    /// Unless `len` is a power of two that divides both `p - 1` and the number of coefficients.
    pub fn evaluate_at_roots(&self, coefficients: &mut [Elem], len: usize) {
        let field = &self.field;
        assert!(len.is_power_of_two() && len.ilog2() <= field.two_adicity() && coefficients.len().is_multiple_of(len));
        if let Some(ntt) = self.own_transform(len).filter(|_| len >= MIN_SIZE) {
            return ntt.evaluate_at_roots(coefficients, len);
        }
        let powers: Vec<Elem> = field.powers(field.root_of_unity(len.ilog2()).expect("checked")).take(len).collect();
        let mut copy = vec![Elem::ZERO; len];
        for run in coefficients.chunks_mut(len) {
            copy.copy_from_slice(run);
            for (k, value) in run.iter_mut().enumerate() {
                *value = field.sum_of_products(len, |i| (copy[i], powers[(i * k) & (len - 1)]));
            }
        }
    }

    /// The transform of `a` modulo `x^size - 1`, in `O(size log size)`.
    ///
    /// # Panics
    /// Unless `size` is a [`DenseRing::transform_size`].
    pub fn transform(&self, a: &[Elem], size: usize) -> Spectrum {
        assert_eq!(size, self.transform_size(size), "not a size of transform");
        let field = &self.field;
        if a.len() > size {
            let mut folded = a[..size].to_vec();
            for chunk in a[size..].chunks(size) {
                folded.iter_mut().zip(chunk).for_each(|(sum, &c)| *sum = field.add(*sum, c));
            }
            return self.transform(&folded, size);
        }
        if let Some(ntt) = self.own_transform(size) {
            return Spectrum { size, parts: vec![ntt.forward(a, size)] };
        }
        let (words, helpers): (&[u64], _) = (cast_slice(a), &helpers()[..self.helper_count(size)]);
        let forward = |ntt: &Ntt| {
            if field.modulus() <= ntt.field.modulus() {
                return ntt.forward_words(words, size);
            }
            let reduced: Vec<u64> = words.iter().map(|&word| times(&ntt.field, word, ntt.field.one())).collect();
            ntt.forward_words(&reduced, size)
        };
        Spectrum { size, parts: helpers.iter().map(forward).collect() }
    }

    /// The coefficients `range` of the sum of the pairs' products modulo `x^size - 1`.
    ///
    /// # Panics
    /// Unless there are 1 to 16 pairs, all of one size, and the range lies within that size.
    pub fn convolve(&self, pairs: &[[&Spectrum; 2]], range: Range<usize>) -> Vec<Elem> {
        let Spectrum { size, parts } = pairs[0][0];
        assert!(pairs.len() <= Self::MAX_PAIRS && range.end <= *size);
        assert!(pairs.iter().flatten().all(|spectrum| spectrum.size == *size), "spectra of different sizes");
        let part = |part: usize| -> smallvec::SmallVec<[_; 2]> {
            pairs.iter().map(|pair| pair.map(|spectrum| &spectrum.parts[part][..])).collect()
        };
        if let Some(ntt) = self.own_transform(*size) {
            return ntt.inverse(&part(0), range, self.field.one());
        }
        let residues = (0..parts.len()).map(|i| helpers()[i].inverse_words(&part(i), range.clone()));
        self.combine(residues.collect())
    }

    /// Garner's algorithm, on the residues modulo each helper: peels off one mixed-radix digit for each.
    fn combine(&self, mut residues: Vec<Vec<u64>>) -> Vec<Elem> {
        let (field, helpers) = (&self.field, helpers());
        // The place of each digit is over the radix, which makes the Montgomery reduction.
        let (mut out, mut place) = (vec![Elem::ZERO; residues[0].len()], cast::<u64, Elem>(1));
        for i in 0..residues.len() {
            let (digits, prime) = (std::mem::take(&mut residues[i]), helpers[i].field.modulus());
            for (residues, Ntt { field: later, .. }) in residues.iter_mut().zip(helpers).skip(i + 1) {
                let inverse = later.inv(later.from_u64(prime)).expect("distinct primes");
                // The helpers are within a factor of two, so this keeps the difference positive.
                let offset = 2 * later.modulus();
                for (residue, &digit) in residues.iter_mut().zip(&digits) {
                    *residue = times(later, *residue + offset - digit, inverse);
                }
            }
            for (sum, digit) in out.iter_mut().zip(digits) {
                *sum = field.add(*sum, cast(times(field, digit, place)));
            }
            place = field.mul(place, field.from_u64(prime));
        }
        out
    }
}
