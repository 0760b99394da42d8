//! Arithmetic in Z_p[x] modulo one polynomial.

use crate::stop::{Result, Stop};
use poly::{DenseRing, Spectrum};
use zp::Elem;
use zp::lanes::{Kernel, Lanes, MAX_WIDTH};

/// From this degree, a modulus keeps its transforms.
const SPECTRA_DEGREE: usize = 96;
/// A modulus with at most this many lower terms is cheaper to subtract term by term than by transforms.
const SPARSE_TERMS: usize = 12;
/// A composition stores this many times the square root of the degree in powers, as it serves many times.
const POWERS_PER_ROOT: usize = 4;

/// The residues modulo a monic polynomial.
pub(crate) struct Quotient<'a> {
    ring: &'a DenseRing,
    modulus: Vec<Elem>,
    reduction: Reduction,
    stop: Stop<'a>,
}

/// How a product is reduced.
enum Reduction {
    /// The negated lower terms of the modulus, with their powers.
    Sparse(Vec<(usize, Elem)>),
    /// The inverse of the reversed modulus; and the transforms of that and of the modulus, if it is long.
    Dense { inverse: Vec<Elem>, spectra: Option<[Spectrum; 2]> },
}

impl<'a> Quotient<'a> {
    pub(crate) fn new(ring: &'a DenseRing, modulus: &[Elem], stop: Stop<'a>) -> Self {
        let degree = modulus.len() - 1;
        let terms = modulus[..degree].iter().map(|&c| ring.field().neg(c)).enumerate().filter(|(_, c)| !c.is_zero());
        let reduction = if terms.clone().count() <= SPARSE_TERMS {
            Reduction::Sparse(terms.collect())
        } else {
            let reversed: Vec<Elem> = modulus.iter().rev().copied().collect();
            let inverse = ring.inverse_series(&reversed, degree).expect("monic");
            let transform = |a: &[Elem], len: usize| ring.transform(a, ring.transform_size(len));
            let spectra =
                (degree >= SPECTRA_DEGREE).then(|| [transform(&inverse, 2 * degree), transform(modulus, degree)]);
            Reduction::Dense { inverse, spectra }
        };
        Self { ring, modulus: modulus.to_vec(), reduction, stop }
    }

    /// The cost of a product, as the length of the transforms that would take as long.
    pub(crate) fn cost(&self) -> usize {
        let size = self.ring.transform_size(self.degree());
        if matches!(self.reduction, Reduction::Sparse(_)) { size / 2 } else { size }
    }

    pub(crate) fn degree(&self) -> usize {
        self.modulus.len() - 1
    }

    /// The residue of any polynomial.
    pub(crate) fn reduce(&self, a: &[Elem]) -> Result<Vec<Elem>> {
        self.stop.check()?;
        Ok(self.ring.div_rem(a, &self.modulus).1)
    }

    /// For reduced factors.
    pub(crate) fn mul(&self, a: &[Elem], b: &[Elem]) -> Result<Vec<Elem>> {
        self.stop.check()?;
        let (ring, degree) = (self.ring, self.degree());
        let mut product = ring.mul(a, b);
        let (inverse, spectra) = match &self.reduction {
            Reduction::Dense { inverse, spectra } => (inverse, spectra),
            Reduction::Sparse(terms) => return Ok(self.reduce_by_terms(product, terms)),
        };
        let top: Vec<Elem> = product.iter().skip(degree).rev().copied().collect();
        let Some([inverse, modulus]) = spectra.as_ref().filter(|_| top.len() >= SPECTRA_DEGREE / 2) else {
            let mut quotient = ring.mul_series(&top, inverse, top.len());
            quotient.reverse();
            product.truncate(degree);
            return Ok(ring.sub(&product, &ring.mul_series(&quotient, &self.modulus, degree)));
        };
        let mut quotient = ring.convolve(&[[&ring.transform(&top, inverse.size()), inverse]], 0..top.len());
        quotient.reverse();
        // The remainder is short, so it is the same modulo `x^size - 1`.
        let wrapped = product.split_off(modulus.size().min(product.len()));
        product.iter_mut().zip(wrapped).for_each(|(sum, c)| *sum = ring.field().add(*sum, c));
        product.truncate(degree);
        Ok(ring.sub(&product, &ring.convolve(&[[&ring.transform(&quotient, modulus.size()), modulus]], 0..degree)))
    }

    fn reduce_by_terms(&self, mut a: Vec<Elem>, terms: &[(usize, Elem)]) -> Vec<Elem> {
        let (field, degree) = (*self.ring.field(), self.degree());
        for shift in (0..a.len().saturating_sub(degree)).rev() {
            let lead = a[shift + degree];
            terms.iter().for_each(|&(power, c)| a[shift + power] = field.mul_add(lead, c, a[shift + power]));
        }
        a.truncate(degree);
        poly::trim(a)
    }

    /// For a reduced base and a positive exponent.
    pub(crate) fn pow(&self, base: &[Elem], exponent: u64) -> Result<Vec<Elem>> {
        (0..exponent.ilog2()).rev().try_fold(base.to_vec(), |power, bit| {
            let square = self.mul(&power, &power)?;
            if exponent >> bit & 1 == 1 { self.mul(&square, base) } else { Ok(square) }
        })
    }
}

/// The map `g -> g(inner)` on residues, by Brent and Kung's method (1978).
pub(crate) struct Composition {
    /// The first powers of `inner`, padded to whole vectors.
    powers: Vec<Vec<Elem>>,
    /// The next one.
    stride: Vec<Elem>,
}

impl Composition {
    pub(crate) fn new(quotient: &Quotient, inner: &[Elem]) -> Result<Self> {
        let degree = quotient.degree();
        let (mut powers, mut stride) = (Vec::new(), vec![quotient.ring.field().one()]);
        for _ in 0..(POWERS_PER_ROOT * degree.isqrt()).min(degree) {
            let next = quotient.mul(&stride, inner)?;
            stride.resize(degree.next_multiple_of(MAX_WIDTH), Elem::ZERO);
            powers.push(std::mem::replace(&mut stride, next));
        }
        Ok(Self { powers, stride })
    }

    pub(crate) fn apply(&self, quotient: &Quotient, g: &[Elem]) -> Result<Vec<Elem>> {
        let blocks = quotient.ring.field().run(Combinations { rows: &self.powers, weights: g });
        let horner =
            |sum: Vec<Elem>, block: &Vec<Elem>| Ok(quotient.ring.add(&quotient.mul(&sum, &self.stride)?, block));
        blocks.iter().rev().try_fold(Vec::new(), horner)
    }
}

/// For each run of as many weights as there are rows, that combination of the rows.
struct Combinations<'a> {
    rows: &'a [Vec<Elem>],
    weights: &'a [Elem],
}

impl Kernel for Combinations<'_> {
    type Output = Vec<Vec<Elem>>;
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> Vec<Vec<Elem>> {
        let (count, len) = (self.rows.len(), self.rows[0].len());
        let weights: Vec<_> = self.weights.iter().map(|&c| lanes.constant(c)).collect();
        let (mut sums, mut column) =
            (vec![vec![Elem::ZERO; len]; weights.len().div_ceil(count)], vec![lanes.zero(); count]);
        for start in (0..len).step_by(L::WIDTH) {
            for (vector, row) in column.iter_mut().zip(self.rows) {
                *vector = lanes.load(&row[start..]);
            }
            for (sum, weights) in sums.iter_mut().zip(weights.chunks(count)) {
                let column = &column[..weights.len()];
                let total = lanes.dot(
                    lanes.zero(),
                    weights.len(),
                    #[inline(always)]
                    |k| (lanes.broadcast(weights[k]), column[k]),
                );
                lanes.store(total, &mut sum[start..]);
            }
        }
        sums
    }
}
