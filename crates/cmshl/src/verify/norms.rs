//! Checking that factors are irreducible over a number field: each has an image of its degree whose
//! norm is irreducible over the rationals, and no content.

use crate::inspect::norm::Shift;
use crate::inspect::{content, size};
use crate::run::{Run, Stop, miss_chance};
use crate::state::{Image, Level, Powers};
use num_bigint::BigInt;
use poly::{DenseRing, Int, Sparse};
use probing::Cause;
use radicals::Tower;

/// Checks the factors, which go with the `norms` of their images at the level's point, after the shift.
pub(crate) fn irreducible_over_field(
    run: &mut Run,
    tower: &Tower,
    level: &Level,
    (shift, norms): (&Shift, &Image),
    factors: &Powers,
) -> Result<(), Stop> {
    let (x, filter) = (level.main, run.filter_prime());
    let embeddings = tower.embeddings(&filter).ok_or(Cause::UnluckyPrime)?;
    for ((factor, _), (norm, _)) in factors.iter().zip(norms) {
        // The image keeps every monomial, so a content would show in it with its degrees.
        let image = tower.embed(&embeddings, 0, factor).ok_or(Cause::UnluckyPrime)?;
        if factor.degree(x) as usize * tower.degree() + 1 != norm.len() || content::of_terms(run, &image, x).is_some() {
            return Err(Cause::Unverified.into());
        }
    }
    // A linear factor needs no image.
    let pairs = factors.iter().zip(norms).map(|((factor, _), (norm, _))| (factor, &norm[..]));
    let pairs = Vec::from_iter(pairs.filter(|(factor, _)| factor.degree(x) > 1));
    let minor_bits = |(factor, norm): &(&Sparse<Int>, &[BigInt])| {
        let moved = size::growth(&factor.degrees(), &level.point) + u64::from(factor.degree(x)) * shift.bits();
        factor.norm_bits() + moved + norm.iter().map(BigInt::bits).max().unwrap_or(0) + norm.len() as u64
    };
    let Some(bits) = pairs.iter().map(minor_bits).max() else { return Ok(()) };
    let trials = run.ledger.trials(miss_chance(0.0, bits as f64), None);
    run.check(trials, |run, field| {
        let (ring, embeddings) = (DenseRing::new(*field), tower.embeddings(field).ok_or(Cause::UnluckyPrime)?);
        let point = Vec::from_iter(level.point.iter().map(|&c| field.from_u64(c)));
        pairs.iter().try_fold(true, |all, (factor, norm)| {
            run.poll()?;
            let line =
                |embedding: usize| factor.restrict(field, &[&point, embeddings.generators(embedding)].concat(), x);
            let found = shift.norm(&ring, &embeddings, (0..tower.degree()).map(line));
            let expected = ring.monic(&Vec::from_iter(norm.iter().map(|c| field.from_bigint(c))));
            // Modulo a prime that lowers the degree, agreement would prove nothing.
            if expected.len() < norm.len() {
                Err(Cause::UnluckyPrime.into())
            } else {
                Ok(all && ring.monic(&found) == expected)
            }
        })
    })
}
