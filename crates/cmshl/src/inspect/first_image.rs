//! The first image: the box on a line of small integers, factored over Z.

use super::rationals::Rationals;
use super::size::coefficient_bits;
use crate::run::{Run, Stop};
use crate::state::Image;
use blackbox::BlackBox;
use num_bigint::BigInt;
use poly::{DenseRing, Int, Sparse};
use probing::{Cause, Context, probe_cost};
use rand::seq::index::sample;
use std::collections::HashMap;
use zp::{Elem, Field};

/// The range of the first small point, beside two for each variable. A factor seldom splits in it.
const RANGE: u64 = 48;
/// For each this many degrees, that range is divided once more.
const HIGH_DEGREE: u64 = 64;

/// Distinct small integers, from a range that grows with each failure. Small ones keep the
/// factoring over Z cheap, above all if their variables have a high `degree`; Hilbert's theorem
/// needs the range to grow.
pub(crate) fn small_point(context: &mut Context, len: usize, degree: u32, failures: u32) -> Vec<u64> {
    let range = (RANGE / (1 + u64::from(degree) / HIGH_DEGREE) + 2 * len as u64) << (2 * failures).min(20);
    sample(context.rng, range.min(u32::MAX.into()) as usize, len).into_iter().map(|i| i as u64 + 2).collect()
}

/// The factors of a polynomial in Z[x].
pub(crate) fn factor_exactly(run: &Run, coefficients: &[BigInt]) -> Result<Image, Stop> {
    let found = run.patiently(|stop| zfactor::factor_until(coefficients, stop))?;
    Ok(found.factors.into_iter().map(|(factor, multiplicity)| (factor, multiplicity.into())).collect())
}

/// The coefficients in `x` of a polynomial whose other variables stand at `point`.
pub(crate) fn substitute(run: &Run, terms: &Sparse<Int>, x: usize, point: &[u64]) -> Result<Vec<BigInt>, Stop> {
    /// Terms between two questions to the watch.
    const POLLED: usize = 1 << 10;
    let (mut dense, mut powers) = (vec![BigInt::ZERO; terms.degree(x) as usize + 1], HashMap::new());
    for (index, (monomial, coefficient)) in terms.terms().enumerate() {
        if index % POLLED == 0 {
            run.poll()?;
        }
        let (mut value, mut power_of_x) = (coefficient.to_big().into_owned(), 0);
        for (v, exponent) in terms.layout().unpack(monomial) {
            if v == x {
                power_of_x = exponent as usize;
            } else if point[v] != 1 {
                value *= &*powers.entry((v, exponent)).or_insert_with(|| BigInt::from(point[v]).pow(exponent));
            }
        }
        dense[power_of_x] += value;
    }
    Ok(dense)
}

/// A box on a line of small integers, known modulo primes.
pub(crate) struct Line<'a, F> {
    pub(crate) source: &'a dyn BlackBox,
    /// The degree that it should have.
    pub(crate) degree: usize,
    /// Bounds the bits that the substitution adds to a coefficient.
    pub(crate) growth: u64,
    pub(crate) modulo: F,
}

impl<F: Fn(&mut Context, &DenseRing) -> Result<Vec<Elem>, probing::Stop> + Sync> Line<'_, F> {
    /// The factors. The image itself can be huge while they are small, so what is reconstructed from
    /// the primes is its monic square-free parts.
    ///
    /// `is_generic` sees the square-free degree, and says whether it is that of the box.
    pub(crate) fn factor(
        &self,
        run: &mut Run,
        is_generic: impl FnOnce(&mut Run, usize) -> Result<bool, Stop>,
    ) -> Result<Image, Stop> {
        let (source, modulo) = (self.source, &self.modulo);
        let bits = coefficient_bits(run.options, source).saturating_add(self.growth);
        let pass = source.cost().map_or(0.0, |cost| cost.round);
        let rationals =
            Rationals { source, bits, cost: Some(pass.min(1e5) + probe_cost(source.cost()) * self.degree as f64) };

        let ring = DenseRing::new(rationals.prime(run));
        let image = modulo(run, &ring)?;
        if image.len() != self.degree + 1 || image[0].is_zero() {
            return Err(Cause::DegeneratePoint.into());
        }
        let first = Parts::of(ring.square_free(&image));
        let pattern = first.pattern;
        if !is_generic(run, pattern.iter().map(|&(degree, _)| degree).sum())? {
            return Err(Cause::DegeneratePoint.into());
        }
        let residues = |context: &mut Context, field: &Field| {
            let ring = DenseRing::new(*field);
            let image = modulo(context, &ring)?;
            let parts = match pattern[..] {
                [(_, 1)] if !image.is_empty() => Parts::of(vec![(ring.monic(&image), 1)]),
                _ => Parts::of(ring.square_free(&image)),
            };
            Ok((parts.pattern == pattern).then_some(parts.coefficients))
        };
        let (numerators, denominator) = rationals.reconstruct(run, (*ring.field(), first.coefficients), residues)?;

        let (mut numerators, mut image) = (numerators.into_iter(), Image::new());
        for (degree, multiplicity) in pattern {
            let part: Vec<BigInt> = numerators.by_ref().take(degree).chain([denominator.clone()]).collect();
            image.extend(factor_exactly(run, &part)?.into_iter().map(|(factor, _)| (factor, multiplicity.into())));
        }
        Ok(image)
    }
}

/// The monic square-free parts of an image modulo one prime.
struct Parts {
    /// The degree and the multiplicity of each.
    pattern: Vec<(usize, u32)>,
    /// Those of each in turn, without the leading one.
    coefficients: Vec<Elem>,
}

impl Parts {
    fn of(parts: Vec<(Vec<Elem>, u32)>) -> Self {
        Self {
            pattern: parts.iter().map(|(part, multiplicity)| (part.len() - 1, *multiplicity)).collect(),
            coefficients: parts.iter().flat_map(|(part, _)| &part[..part.len() - 1]).copied().collect(),
        }
    }
}
