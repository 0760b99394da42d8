//! Factoring in Z_p[x]: baby steps and giant steps by degree (Kaltofen and Shoup, 1998), then
//! Cantor and Zassenhaus's splitting.

use poly::{DenseRing, Spectrum, trim};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use zp::Elem;

type Dense = Vec<Elem>;

/// From this degree, a modulus keeps its transforms.
const SPECTRA_DEGREE: usize = 96;
/// A gcd serves one more giant step for each this many degrees.
const DEGREES_PER_GIANT: usize = 400;

/// Arithmetic modulo one monic polynomial.
struct Quotient<'a> {
    ring: &'a DenseRing,
    modulus: &'a [Elem],
    /// The inverse of the reversed modulus.
    inverse: Dense,
    /// The transforms of that and of the modulus, if it is long.
    spectra: Option<[Spectrum; 2]>,
}

impl<'a> Quotient<'a> {
    fn new(ring: &'a DenseRing, modulus: &'a [Elem]) -> Self {
        let reversed: Dense = modulus.iter().rev().copied().collect();
        let degree = modulus.len() - 1;
        let inverse = ring.inverse_series(&reversed, degree).expect("monic");
        let transform = |a: &[Elem], len: usize| ring.transform(a, ring.transform_size(len));
        let spectra = (degree >= SPECTRA_DEGREE).then(|| [transform(&inverse, 2 * degree), transform(modulus, degree)]);
        Self { ring, modulus, inverse, spectra }
    }

    /// For reduced factors.
    fn mul(&self, a: &[Elem], b: &[Elem]) -> Dense {
        let (ring, degree) = (self.ring, self.modulus.len() - 1);
        let mut product = ring.mul(a, b);
        let top: Dense = product.iter().skip(degree).rev().copied().collect();
        let Some([inverse, modulus]) = self.spectra.as_ref().filter(|_| top.len() >= SPECTRA_DEGREE / 2) else {
            let mut quotient = ring.mul_series(&top, &self.inverse, top.len());
            quotient.reverse();
            product.truncate(degree);
            return ring.sub(&product, &ring.mul_series(&quotient, self.modulus, degree));
        };
        let mut quotient = ring.convolve(&[[&ring.transform(&top, inverse.size()), inverse]], 0..top.len());
        quotient.reverse();
        // The remainder is short, so it is the same modulo `x^size - 1`.
        let wrapped = product.split_off(modulus.size().min(product.len()));
        ring.field().add_multiple(&mut product, ring.field().one(), &wrapped);
        product.truncate(degree);
        ring.sub(&product, &ring.convolve(&[[&ring.transform(&quotient, modulus.size()), modulus]], 0..degree))
    }

    fn pow(&self, base: &[Elem], exponent: u64) -> Dense {
        (0..exponent.ilog2()).rev().fold(base.to_vec(), |power, bit| {
            let square = self.mul(&power, &power);
            if exponent >> bit & 1 == 1 { self.mul(&square, base) } else { square }
        })
    }

    /// The map `g -> g(inner)`, by Brent and Kung's method.
    fn composer(&self, inner: &[Elem]) -> impl Fn(&[Elem]) -> Dense + use<'_, 'a> {
        let (field, degree) = (self.ring.field(), self.modulus.len() - 1);
        let (block, mut power) = ((4 * degree.isqrt()).min(degree), vec![field.one()]);
        let mut columns = vec![vec![Elem::ZERO; block]; degree];
        for k in 0..block {
            columns.iter_mut().zip(&power).for_each(|(column, &c)| column[k] = c);
            power = self.mul(&power, inner);
        }
        move |g| {
            g.chunks(block).rev().fold(Vec::new(), |sum, chunk| {
                self.ring.add(
                    &self.mul(&sum, &power),
                    &columns.iter().map(|column| field.dot(column, chunk)).collect::<Dense>(),
                )
            })
        }
    }
}

/// For a monic square-free polynomial, each degree of factor that it has, with their product.
pub(crate) fn distinct_degrees(ring: &DenseRing, f: &[Elem]) -> Vec<(usize, Dense)> {
    let (field, degree) = (ring.field(), f.len() - 1);
    if degree < 2 {
        return vec![(degree, f.to_vec()); degree];
    }
    let (quotient, steps) = (Quotient::new(ring, f), (degree / 2).isqrt());
    let mut babies = vec![vec![Elem::ZERO, field.one()]];
    (0..steps).for_each(|i| babies.push(quotient.pow(&babies[i], field.modulus())));
    let mut giant = babies.pop().expect("there is a step");
    let (stride, mut rest, mut parts, mut covered) = (quotient.composer(&giant), f.to_vec(), Vec::new(), 0);
    while rest.len() > 2 * (covered + 1) {
        // A gcd is quadratic, so long polynomials take one for several giant steps.
        let (first, mut giants, mut all) = (covered, Vec::new(), vec![field.one()]);
        while giants.len() <= rest.len() / DEGREES_PER_GIANT && rest.len() > 2 * (covered + 1) {
            if covered > 0 {
                giant = stride(&giant);
            }
            let product =
                babies.iter().fold(vec![field.one()], |product, baby| quotient.mul(&product, &ring.sub(&giant, baby)));
            all = quotient.mul(&all, &product);
            giants.push((giant.clone(), product));
            covered += steps;
        }
        let mut found = ring.gcd(&rest, &all);
        rest = ring.div_rem(&rest, &found).0;
        for ((giant, product), least) in giants.iter().zip((first + 1..).step_by(steps)) {
            let mut interval = if giants.len() == 1 { found.clone() } else { ring.gcd(&found, product) };
            found = ring.div_rem(&found, &interval).0;
            for (size, baby) in (least..).zip(babies.iter().rev()) {
                if interval.len() <= 2 * size {
                    break;
                }
                let part = ring.gcd(&interval, &ring.sub(giant, baby));
                if part.len() > 1 {
                    interval = ring.div_rem(&interval, &part).0;
                    parts.push((size, part));
                }
            }
            parts.extend((interval.len() > 1).then(|| (interval.len() - 1, interval)));
        }
    }
    parts.extend((rest.len() > 1).then(|| (rest.len() - 1, rest)));
    parts
}

/// The irreducible factors of the parts that [`distinct_degrees`] gives.
pub(crate) fn split(ring: &DenseRing, mut parts: Vec<(usize, Dense)>) -> Vec<Dense> {
    let (field, rng, mut factors) = (ring.field(), &mut ChaCha8Rng::seed_from_u64(0), Vec::new());
    while let Some((degree, f)) = parts.pop() {
        if f.len() == degree + 1 {
            factors.push(f);
            continue;
        }
        // The trace of a random element lies in Z_p modulo each factor, and is a square for half of them.
        let quotient = Quotient::new(ring, &f);
        let mut conjugate = trim((1..f.len()).map(|_| field.random(rng)).collect());
        let mut trace = conjugate.clone();
        for _ in 1..degree {
            conjugate = quotient.pow(&conjugate, field.modulus());
            trace = ring.add(&trace, &conjugate);
        }
        let half = ring.gcd(&f, &ring.sub(&quotient.pow(&trace, field.modulus() / 2), &[field.one()]));
        parts.extend(
            [ring.div_rem(&f, &half).0, half].into_iter().filter(|part| part.len() > 1).map(|part| (degree, part)),
        );
    }
    factors
}

/// The monic irreducible factors of a polynomial over Z_p with their multiplicities, by rising
/// degree. The prime may be smaller than the degree. Costs about `O(n M(n) + n^2.5)` for degree `n`.
pub fn factor_mod(ring: &DenseRing, f: &[Elem]) -> Vec<(Vec<Elem>, u32)> {
    let (mut rest, mut scale, mut factors) = (ring.monic(f), 1u32, Vec::new());
    while rest.len() > 1 {
        // The factors whose multiplicity the prime does not divide; the others make a p-th power.
        let radical = ring.div_rem(&rest, &ring.gcd(&rest, &ring.derivative(&rest))).0;
        for factor in split(ring, distinct_degrees(ring, &radical)) {
            let mut multiplicity = 0;
            while let Some((quotient, _)) =
                Some(ring.div_rem(&rest, &factor)).filter(|(_, remainder)| remainder.is_empty())
            {
                (rest, multiplicity) = (quotient, multiplicity + scale);
            }
            factors.push((factor, multiplicity));
        }
        let prime = ring.field().modulus().min(u32::MAX.into()) as u32;
        (rest, scale) = (rest.into_iter().step_by(prime as usize).collect(), scale.saturating_mul(prime));
    }
    factors.sort_by_cached_key(|(f, _)| (f.len(), f.iter().map(|&c| ring.field().to_u64(c)).collect::<Vec<_>>()));
    factors
}
