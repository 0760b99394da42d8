//! Cyclic convolution for any prime: directly if it has the roots of unity, else through others.

use super::DenseRing;
use super::ntt::{Line, MIN_SIZE, Ntt};
use std::ops::Range;
use std::sync::OnceLock;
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

/// The largest vector primes that are 1 modulo 2^32. Four hold any sum of products of residues.
fn helpers() -> &'static [Ntt] {
    static HELPERS: OnceLock<Vec<Ntt>> = OnceLock::new();
    HELPERS.get_or_init(|| {
        let fields = (1..1u64 << (MAX_BITS - 32)).rev().filter_map(|c| Field::new((c << 32) + 1).ok());
        fields.filter_map(|field| Ntt::new(&field)).take(4).collect()
    })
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

    /// The discrete Fourier transform of each run of `len` coefficients: its values at `1, w, w^2, ...`
    /// for the root of unity `w` of order `len` that [`Field::root_of_unity`] gives.
    ///
    /// # Panics
    /// Unless `len` is a power of two that divides both `p - 1` and the number of coefficients.
    pub fn evaluate_at_roots(&self, coefficients: &mut [Elem], len: usize) {
        let field = &self.field;
        assert!(len.is_power_of_two() && len.ilog2() <= field.two_adicity() && coefficients.len().is_multiple_of(len));
        if let Some(ntt) = self.own_transform(len).filter(|_| len >= MIN_SIZE) {
            return coefficients.chunks_mut(len).for_each(|run| ntt.evaluate_at_roots(run));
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
        let bits = 2 * (field.modulus().ilog2() + 1) + (size * Self::MAX_PAIRS).ilog2() + 1;
        let forward =
            |ntt: &Ntt| ntt.forward(&a.iter().map(|&c| ntt.field.from_u64(field.to_u64(c))).collect::<Vec<_>>(), size);
        Spectrum { size, parts: helpers()[..bits.div_ceil(MAX_BITS) as usize].iter().map(forward).collect() }
    }

    /// The coefficients `range` of the sum of the pairs' products modulo `x^size - 1`.
    ///
    /// # Panics
    /// Unless there are 1 to 16 pairs, all of one size, and the range lies within that size.
    pub fn convolve(&self, pairs: &[[&Spectrum; 2]], range: Range<usize>) -> Vec<Elem> {
        let Spectrum { size, parts } = pairs[0][0];
        assert!(pairs.len() <= Self::MAX_PAIRS && range.end <= *size);
        assert!(pairs.iter().flatten().all(|spectrum| spectrum.size == *size), "spectra of different sizes");
        let inverse = |ntt: &Ntt, part: usize| {
            let pairs: smallvec::SmallVec<[_; 2]> = pairs.iter().map(|pair| pair.map(|s| &s.parts[part][..])).collect();
            ntt.inverse(&pairs, range.clone())
        };
        if let Some(ntt) = self.own_transform(*size) {
            return inverse(ntt, 0);
        }
        // Garner's algorithm: peel off one mixed-radix digit for each prime.
        let (field, helpers) = (&self.field, &helpers()[..parts.len()]);
        let mut residues: Vec<Vec<Elem>> = helpers.iter().enumerate().map(|(i, ntt)| inverse(ntt, i)).collect();
        let (mut out, mut radix) = (vec![Elem::ZERO; range.len()], field.one());
        for (i, ntt) in helpers.iter().enumerate() {
            let digits: Vec<u64> = residues[i].iter().map(|&r| ntt.field.to_u64(r)).collect();
            for (residues, Ntt { field: later, .. }) in residues.iter_mut().zip(helpers).skip(i + 1) {
                let inverse = later.inv(later.from_u64(ntt.field.modulus())).expect("distinct primes");
                for (residue, &digit) in residues.iter_mut().zip(&digits) {
                    *residue = later.mul(later.sub(*residue, later.from_u64(digit)), inverse);
                }
            }
            out.iter_mut()
                .zip(digits)
                .for_each(|(sum, digit)| *sum = field.mul_add(field.from_u64(digit), radix, *sum));
            radix = field.mul(radix, field.from_u64(ntt.field.modulus()));
        }
        out
    }
}
