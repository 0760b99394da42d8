//! The choice of a prime with few factors, which may prove on the way that there is only one.

use crate::degrees::Degrees;
use crate::modular::{self, Part};
use crate::multiply;
use crate::stop::{Result, Stop};
use num_bigint::BigInt;
use poly::DenseRing;
use zp::{Elem, Field};

/// The most primes that are compared.
const MOST_PRIMES: usize = 40;
/// The share of the cost of lifting that goes on primes: while they rule degrees out, and so may
/// spare all of it; and when they can only offer fewer factors.
const SHARE_FOR_PROOF: f64 = 0.5;
const SHARE_FOR_FEWER: f64 = 0.125;
/// Rough costs in nanoseconds, for degree `n`, `r` factors and `w` words of precision: a prime
/// costs this times `n (n + 300)`, the lift this times `n w log r`, and the lattice this times `r^3`.
const PRIME_COST: f64 = 25.0;
const LIFT_COST: f64 = 2000.0;
const LATTICE_COST: f64 = 50.0;

/// A polynomial's irreducible factors modulo a prime.
pub(super) struct Image {
    pub(super) ring: DenseRing,
    pub(super) factors: Vec<Vec<Elem>>,
}

/// The factors modulo the best of a few primes beyond `after`, or `None` if their degrees prove `f`
/// irreducible. Primes are tried while they cost less than the work that they might spare.
pub(super) fn survey(f: &[BigInt], mut degrees: Degrees, after: u64, stop: Stop) -> Result<Option<Image>> {
    let count = |parts: &[Part]| parts.iter().map(Part::count).sum::<usize>();
    let (mut best, mut prime) = (None::<(DenseRing, Vec<Part>)>, after);
    for tried in 1..=MOST_PRIMES {
        let (ring, image) = next_image(f, prime, stop)?;
        let parts = modular::distinct_degrees(&ring, &image, stop)?;
        let narrowed = degrees.keep_sums(parts.iter().flat_map(|part| std::iter::repeat_n(part.degree, part.count())));
        if degrees.prove_irreducible() {
            return Ok(None);
        }
        prime = ring.field().modulus();
        best.take_if(|(_, known)| count(&parts) < count(known));
        let factors = count(&best.get_or_insert((ring, parts)).1);
        let share = if narrowed { SHARE_FOR_PROOF } else { SHARE_FOR_FEWER };
        if tried as f64 > share * lifting_over_prime(f, factors) {
            break;
        }
    }
    let (ring, parts) = best.expect("a prime was tried");
    let mut factors = modular::split(&ring, parts, stop)?;
    factors.sort_by_key(Vec::len);
    Ok(Some(Image { ring, factors }))
}

/// The cost of lifting and recombining this many factors, over that of trying one more prime.
fn lifting_over_prime(f: &[BigInt], factors: usize) -> f64 {
    let (degree, factors) = (f.len() as f64, factors as f64);
    let words = 1.0 + multiply::bits(f) as f64 / 64.0;
    (LIFT_COST * degree * words * factors.log2() + LATTICE_COST * factors.powi(3))
        / (PRIME_COST * degree * (degree + 300.0))
}

/// The monic image modulo a later prime that keeps the degree and leaves it square-free.
fn next_image(f: &[BigInt], mut candidate: u64, stop: Stop) -> Result<(DenseRing, Vec<Elem>)> {
    loop {
        candidate += 1;
        let Ok(field) = Field::new(candidate) else { continue };
        stop.check()?;
        let ring = DenseRing::new(field);
        if let Some(image) = modular::square_free_image(&ring, f) {
            return Ok((ring, image));
        }
        // Many factors need a large prime to keep them apart.
        candidate += if candidate < u32::MAX.into() { candidate / 4 } else { 0 };
    }
}
