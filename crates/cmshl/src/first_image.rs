//! The first image: the box on a line of small integers, factored over Z.
//!
//! The image itself can be huge while its factors are small, so what is reconstructed from the
//! primes is its monic square-free parts.

use crate::run::{Run, Stop};
use crate::{Cause, Error};
use blackbox::BlackBox;
use num_bigint::BigInt;
use poly::DenseRing;
use rand::seq::index::sample;
use zp::{Crt, Elem, Field};

/// Spare bits that a reconstruction must have to be worth confirming.
const MARGIN: u32 = 6;
/// Unlucky primes after which the first prime is taken to have been the unlucky one.
const UNLUCKY_PRIMES: u32 = 8;

/// Irreducible factors over Z, lowest coefficient first, with their multiplicities.
pub(crate) type Image = Vec<(Vec<BigInt>, u64)>;

/// Distinct small integers, from a range that grows with each failure. Small ones keep the
/// factoring over Z cheap, above all if their variables have a high `degree`; Hilbert's theorem
/// needs the range to grow.
pub(crate) fn small_point(run: &mut Run, len: usize, degree: u32, failures: u32) -> Vec<u64> {
    let range = (48 / (1 + u64::from(degree) / 64) + 2 * len as u64) << (2 * failures).min(20);
    sample(&mut run.rng, range.min(u32::MAX.into()) as usize, len).into_iter().map(|i| i as u64 + 2).collect()
}

/// Reconstructs a vector of rationals from its residues modulo as many primes as it takes.
///
/// `residues` gives `None` for an unlucky prime. No number is longer than `bits`; if they seem to
/// be, a box without bounds is no polynomial, and one with bounds has been misjudged.
pub(crate) fn rationals(
    run: &mut Run,
    source: &dyn BlackBox,
    bits: u64,
    mut residues: impl FnMut(&mut Run, &Field) -> Result<Option<Vec<Elem>>, Stop>,
) -> Result<(Vec<BigInt>, BigInt), Stop> {
    // Terms are evaluated on scalars, where the longest primes are the best.
    let prime_bits = if source.polynomial().is_some() { 62 } else { zp::lanes::MAX_BITS };
    let (mut crt, mut unlucky, mut next_try) = (None::<Crt>, 0, 0);
    // Looking small proves little: modulo `c * 2^25 + 1`, the number `2^25` is `-1/c`. So fractions
    // count only once a further prime agrees with them.
    let mut candidate: Option<(Vec<BigInt>, BigInt)> = None;
    loop {
        let field = run.prime_of(prime_bits);
        if crt.as_ref().is_some_and(|crt| field.from_bigint(crt.modulus()).is_zero()) {
            continue;
        }
        let Some(residues) = residues(run, &field)? else {
            unlucky += 1;
            if unlucky == UNLUCKY_PRIMES {
                return Err(Cause::UnluckyPrime.into());
            }
            continue;
        };
        if let Some((numerators, denominator)) = candidate.take() {
            let scale = field.from_bigint(&denominator);
            if !scale.is_zero()
                && numerators.iter().zip(&residues).all(|(n, &r)| field.from_bigint(n) == field.mul(r, scale))
            {
                return Ok((numerators, denominator));
            }
        }
        let crt = crt.get_or_insert_with(|| Crt::new(residues.len()));
        crt.push(&field, &residues);
        // One prime before the last, the fractions are within reach.
        let (length, enough) = (crt.modulus().bits(), bits.saturating_mul(2).saturating_add(64));
        let last = length > enough.saturating_add(64);
        if length >= next_try || length > enough {
            next_try = length + length / 6;
            candidate = zp::reconstruct_vector(crt.values(), crt.modulus(), MARGIN);
        }
        if last && source.bounds().is_some() {
            return Err(Cause::UnluckyPrime.into());
        } else if last {
            let limit = run.options.max_coefficient_bits;
            let why = format!("its values modulo different primes fit no coefficients of up to {limit} bits");
            return Err(Error::NotPolynomial(why).into());
        }
    }
}

/// A bound on the length of the coefficients of a box, and of their denominator.
pub(crate) fn coefficient_bits(run: &Run, source: &dyn BlackBox) -> u64 {
    source.bounds().map_or(run.options.max_coefficient_bits, |bounds| bounds.norm_bits)
}

/// Factors the integer polynomial whose residues `line` gives.
///
/// `is_generic` sees the degree and the square-free degree, and says whether they are those of the
/// box. `growth` bounds the bits that the substitution adds to a coefficient.
pub(crate) fn factor_image(
    run: &mut Run,
    source: &dyn BlackBox,
    growth: u64,
    line: impl Fn(&mut Run, &DenseRing) -> Result<Vec<Elem>, Stop>,
    mut is_generic: impl FnMut(&mut Run, usize, usize) -> Result<bool, Stop>,
) -> Result<Image, Stop> {
    // The degree and the multiplicity of each square-free part.
    let mut pattern: Vec<(usize, u32)> = Vec::new();
    let bits = coefficient_bits(run, source).saturating_add(growth);
    let (numerators, denominator) = rationals(run, source, bits, |run, field| {
        let ring = DenseRing::new(*field);
        let image = line(run, &ring)?;
        let parts = match pattern[..] {
            [(_, 1)] if !image.is_empty() => vec![(ring.monic(&image), 1)],
            _ => ring.square_free(&image),
        };
        let found: Vec<_> = parts.iter().map(|(part, multiplicity)| (part.len() - 1, *multiplicity)).collect();
        if pattern.is_empty() {
            let square_free = found.iter().map(|&(degree, _)| degree).sum();
            if found.is_empty() || image[0].is_zero() || !is_generic(run, image.len() - 1, square_free)? {
                return Err(Cause::DegeneratePoint.into());
            }
            pattern = found;
        } else if found != pattern {
            return Ok(None);
        }
        Ok(Some(parts.iter().flat_map(|(part, _)| &part[..part.len() - 1]).copied().collect()))
    })?;

    let (mut numerators, mut image) = (numerators.into_iter(), Image::new());
    for (degree, multiplicity) in pattern {
        let part: Vec<BigInt> = numerators.by_ref().take(degree).chain([denominator.clone()]).collect();
        image.extend(zfactor::factor(&part).factors.into_iter().map(|(factor, _)| (factor, multiplicity.into())));
    }
    Ok(image)
}
