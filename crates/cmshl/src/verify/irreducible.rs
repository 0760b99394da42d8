//! Checking that factors are irreducible: each has an irreducible image of its degree, and no content.

use crate::inspect::values::share_passes;
use crate::inspect::{content, shares, size};
use crate::run::{Run, Stop, miss_chance};
use crate::state::Level;
use num_bigint::BigInt;
use poly::{DenseRing, Int, Sparse};
use probing::{Cause, Peers};
use zp::Elem;

/// Checks that the factors, which go with those of the level's image, are irreducible.
pub(crate) fn irreducible<'f>(
    run: &mut Run,
    holders: Peers,
    level: &'f Level,
    factors: impl IntoIterator<Item = &'f Sparse<Int>> + Clone,
) -> Result<(), Stop> {
    let pairs = factors.clone().into_iter().zip(&level.image).map(|(factor, (image, _))| (factor, &image[..]));
    have_images(run, holders, level.main, &level.point, pairs)?;
    for factor in factors {
        let is_primitive = match holders.is_alone() {
            true => content::of_terms(run, factor, level.main).is_none(),
            false => content::is_absent_from_shares(run, holders, factor, level.main)?,
        };
        is_primitive.then_some(()).ok_or(Cause::Unverified)?;
    }
    Ok(())
}

/// Checks that each factor, with the variables other than `x` at `point`, is a multiple of its image
/// of the same degree.
pub(crate) fn have_images<'f>(
    run: &mut Run,
    holders: Peers,
    x: usize,
    point: &[u64],
    pairs: impl IntoIterator<Item = (&'f Sparse<Int>, &'f [BigInt])>,
) -> Result<(), Stop> {
    let mut pairs = Vec::from_iter(pairs);
    if pairs.iter().any(|(factor, image)| holders.max(factor.degree(x) as usize) + 1 != image.len()) {
        return Err(Cause::Unverified.into());
    }
    // A linear factor needs no image.
    pairs.retain(|(_, image)| image.len() > 2);
    // A bound on the minors that vanish if the two are in proportion.
    let minor_bits = |(factor, image): &(&Sparse<Int>, &[BigInt])| {
        shares::norm_bits(holders, factor)
            + size::growth(&shares::degrees(holders, factor), point)
            + image.iter().map(BigInt::bits).max().unwrap_or(0)
            + 1
    };
    let Some(bits) = pairs.iter().map(minor_bits).max() else { return Ok(()) };
    // The check errs only if the first factor that is wrong passes it.
    let trials = run.ledger.trials(miss_chance(0.0, bits as f64), Some(bits.div_ceil(61) as usize));
    run.check(trials, |run, field| {
        let ring = DenseRing::new(*field);
        let point: Vec<Elem> = point.iter().map(|&c| field.from_u64(c)).collect();
        let lines = share_passes(run, holders, field, pairs.iter().map(|&(f, _)| f), |f| f.restrict(field, &point, x))?;
        pairs.iter().zip(lines).try_fold(true, |all, ((_, image), line)| {
            let expected = ring.monic(&image.iter().map(|c| field.from_bigint(c)).collect::<Vec<_>>());
            // Modulo a prime that lowers the degree, agreement would prove nothing.
            let lowered = expected.len() < image.len();
            if lowered { Err(Cause::UnluckyPrime.into()) } else { Ok(all && ring.monic(&line) == expected) }
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::run::{Books, Ledger, Trail};
    use crate::state::{Residues, Route};
    use poly::Integers;

    /// Whether the check takes the polynomial with these `(coefficient, [x, y, z])` terms for an
    /// irreducible one, given this image at `y = 2, z = 3`.
    fn passes(terms: &[(i64, [u32; 3])], image: &[i64]) -> bool {
        let factor = Sparse::from_terms(3, terms.iter().map(|&(c, exponents)| (exponents, Int::from(c))), &Integers);
        let (image, residues) = (vec![(image.iter().map(|&c| c.into()).collect(), 1)], Residues::default());
        let level = Level {
            main: 0,
            fixed: None,
            order: vec![1, 2],
            point: vec![1, 2, 3],
            image,
            route: Route::Lift,
            residues,
        };
        let check = |run: &mut Run| irreducible(run, Peers::ALONE, &level, [&factor]);
        match Books::new(1, 0, Ledger::new(1e-20, &Default::default())).run(
            &Default::default(),
            &[0, 1, 2],
            Trail::default(),
            check,
        ) {
            Ok(()) => true,
            Err(Stop::Retry(Cause::Unverified)) => false,
            Err(other) => panic!("{other:?}"),
        }
    }

    #[test]
    fn a_factor_must_have_its_image() {
        assert!(passes(&[(1, [2, 0, 0]), (-1, [0, 1, 0])], &[-2, 0, 1]));
        // x^2 - y^2 is reducible, whatever image is claimed for it.
        assert!(!passes(&[(1, [2, 0, 0]), (-1, [0, 2, 0])], &[-2, 0, 1]));
        // ((y - 2) x + 1) (x^2 - y) has the image, but not its degree.
        let lowered =
            [(1, [3, 1, 0]), (-2, [3, 0, 0]), (1, [2, 0, 0]), (-1, [1, 2, 0]), (2, [1, 1, 0]), (-1, [0, 1, 0])];
        assert!(!passes(&lowered, &[-2, 0, 1]));
    }

    #[test]
    fn a_factor_must_have_no_content() {
        // (x^2 - y) times z, and times y + z: both have the irreducible image.
        assert!(!passes(&[(1, [2, 0, 1]), (-1, [0, 1, 1])], &[-2, 0, 1]));
        assert!(!passes(&[(1, [2, 1, 0]), (1, [2, 0, 1]), (-1, [0, 2, 0]), (-1, [0, 1, 1])], &[-2, 0, 1]));
        // (y + z) x^2 - y^2 - 2 z has coefficients of two terms that share nothing.
        assert!(passes(&[(1, [2, 1, 0]), (1, [2, 0, 1]), (-1, [0, 2, 0]), (-2, [0, 0, 1])], &[-2, 0, 1]));
    }
}
