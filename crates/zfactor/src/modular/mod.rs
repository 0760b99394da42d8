//! Factoring in Z_p[x]: first by degree, then by Cantor and Zassenhaus's splitting.

mod distinct;
mod quotient;

pub(crate) use distinct::{Part, distinct_degrees};
pub(crate) use quotient::Quotient;

use crate::integer;
use crate::stop::{self, Result, Stop};
use num_bigint::BigInt;
use poly::{DenseRing, trim};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use zp::Elem;

/// The monic image of `f`, if the prime keeps its degree and leaves it square-free.
pub(crate) fn square_free_image(ring: &DenseRing, f: &[BigInt]) -> Option<Vec<Elem>> {
    let image = ring.monic(&integer::image(ring.field(), f));
    (image.len() == f.len() && ring.gcd(&image, &ring.derivative(&image)).len() == 1).then_some(image)
}

/// The irreducible factors of the parts that [`distinct_degrees`] gives.
pub(crate) fn split(ring: &DenseRing, parts: Vec<Part>, stop: Stop) -> Result<Vec<Vec<Elem>>> {
    let (field, rng, mut factors) = (ring.field(), &mut ChaCha8Rng::seed_from_u64(0), Vec::new());
    // Each part has a trace: a polynomial that is a constant modulo each of its factors.
    let mut waiting: Vec<(Part, Vec<Elem>)> = parts.into_iter().map(|part| (part, Vec::new())).collect();
    while let Some((part, trace)) = waiting.pop() {
        if part.count() == 1 {
            factors.push(part.product);
            continue;
        }
        let Part { degree, product } = part;
        let quotient = Quotient::new(ring, &product, stop);
        let mut trace = quotient.reduce(&trace)?;
        if trace.len() <= 1 {
            let mut conjugate = trim((1..product.len()).map(|_| field.random(rng)).collect());
            trace.clone_from(&conjugate);
            for _ in 1..degree {
                conjugate = quotient.pow(&conjugate, field.modulus())?;
                trace = ring.add(&trace, &conjugate);
            }
        }
        // Moved by a random amount, half of those constants are squares.
        let character = quotient.pow(&ring.add(&trace, &[field.random(rng)]), field.modulus() / 2)?;
        let squares = ring.gcd(&product, &ring.sub(&character, &[field.one()]));
        let halves = [ring.div_rem(&product, &squares).0, squares].into_iter().filter(|half| half.len() > 1);
        waiting.extend(halves.map(|product| (Part { degree, product }, trace.clone())));
    }
    Ok(factors)
}

/// The monic irreducible factors of a polynomial over Z_p with their multiplicities, by rising
/// degree. The prime may be smaller than the degree. Costs about `O(n M(n) + n^2.5)` for degree `n`.
pub fn factor_mod(ring: &DenseRing, f: &[Elem]) -> Vec<(Vec<Elem>, u32)> {
    let (mut rest, mut scale, mut factors) = (ring.monic(f), 1u32, Vec::new());
    while rest.len() > 1 {
        // The factors whose multiplicity the prime does not divide; the others make a p-th power.
        let radical = ring.div_rem(&rest, &ring.gcd(&rest, &ring.derivative(&rest))).0;
        for factor in stop::never(|stop| split(ring, distinct_degrees(ring, &radical, stop)?, stop)) {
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
