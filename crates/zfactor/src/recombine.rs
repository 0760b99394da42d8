//! From factors modulo a prime to factors over Z.
//!
//! For a true factor `g` of `f`, `f g'/g` has small coefficients, and it is the sum of the same
//! over the modular factors of `g`. That is a knapsack problem (Belabas, van Hoeij, Klüners and
//! Steel, 2009).

use crate::hensel::Lifted;
use crate::integer::{self, Modulo, Poly};
use crate::lattice::{COLUMN_BITS, Lattice};
use crate::modular;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Zero;
use poly::DenseRing;
use rayon::prelude::*;
use zp::{Elem, Field};

/// Primes compared for the fewest factors; more while their degrees keep ruling factors out.
const PRIMES: std::ops::Range<usize> = 3..12;
/// Past this degree, several primes are tried at once.
const PARALLEL_DEGREE: usize = 128;
/// Columns tried at first. They double with the precision.
const COLUMNS: usize = 8;

/// The irreducible factors of a primitive, square-free polynomial with a positive leading coefficient.
pub(crate) fn factor(f: Poly) -> Vec<Poly> {
    let Some((ring, factors)) = modular_factors(&f) else { return vec![f] };
    let (mut lifted, mut lattice) = (Lifted::new(&ring, &f, &factors), Lattice::new(factors.len()));
    let (mut columns, mut tried) = (COLUMNS, None);
    loop {
        lifted.double(&f);
        if lifted.modulus.bits() < 2 * COLUMN_BITS {
            continue;
        }
        let factors = lifted.factors();
        let derivatives: Vec<Poly> =
            factors.iter().map(|g| logarithmic_derivative(&f, g, columns, &lifted.modulus)).collect();
        // The first column only has the degrees, and serves to try the partition as it stands.
        for k in 0..derivatives[0].len() {
            let spare = lifted.modulus.bits().saturating_sub(coefficient_bound(&f, k) + 1);
            // A true factor's coefficient over the modulus starts with this many zero digits.
            let windows = if k == 0 { 0 } else { (spare / COLUMN_BITS).min(4 + columns as u64) };
            let fractions: Vec<BigInt> =
                derivatives.iter().map(|d| (&d[k] << (windows * COLUMN_BITS)) / &lifted.modulus).collect();
            let digits = |fraction: &BigInt, below: u64| {
                (fraction >> (below * COLUMN_BITS)).iter_u64_digits().next().unwrap_or(0) % (1 << COLUMN_BITS)
            };
            lattice.feed(
                (0..windows)
                    .rev()
                    .map(|below| fractions.iter().map(|fraction| digits(fraction, below) as i64).collect()),
            );
            let Some(classes) = lattice.partition() else { continue };
            let attempt = Some((classes.clone(), lifted.modulus.bits()));
            if std::mem::replace(&mut tried, attempt.clone()) != attempt
                && let Some(factors) = reconstruct(&f, &factors, classes, &lifted.modulus)
            {
                return factors;
            }
        }
        columns *= 2;
    }
}

/// The monic images of `f` modulo the small primes that keep its degree and leave it square-free.
fn square_free_images(f: &[BigInt]) -> impl Iterator<Item = (DenseRing, Vec<Elem>)> {
    let mut candidate = 3;
    std::iter::from_fn(move || {
        loop {
            candidate += 1;
            let Ok(field) = Field::new(candidate) else { continue };
            let ring = DenseRing::new(field);
            let image = ring.monic(&integer::image(&field, f));
            if image.len() == f.len() && ring.gcd(&image, &ring.derivative(&image)).len() == 1 {
                return Some((ring, image));
            }
            candidate += candidate / 4;
        }
    })
}

/// The factors modulo the best of a few primes, or `None` if their degrees prove `f` irreducible.
fn modular_factors(f: &[BigInt]) -> Option<(DenseRing, Vec<Vec<Elem>>)> {
    let (mut best, mut degrees) = (None::<(usize, DenseRing, Vec<_>)>, (BigUint::from(1u8) << f.len()) - 1u8);
    let (mut images, mut ready, mut good, mut wanted) = (square_free_images(f), Vec::new(), 0, PRIMES.start);
    while good < wanted {
        if ready.is_empty() {
            let batch = if f.len() > PARALLEL_DEGREE { rayon::current_num_threads().min(PRIMES.start + 1) } else { 1 };
            let split = |(ring, image): (DenseRing, Vec<Elem>)| (modular::distinct_degrees(&ring, &image), ring);
            ready = Vec::from_iter(images.by_ref().take(batch)).into_par_iter().rev().map(split).collect();
        }
        let (parts, ring) = ready.pop().expect("there are always more primes");
        let (mut sums, mut count) = (BigUint::from(1u8), 0);
        for degree in parts.iter().flat_map(|(degree, part)| std::iter::repeat_n(*degree, (part.len() - 1) / degree)) {
            (sums, count) = (&sums << degree | &sums, count + 1);
        }
        let before = degrees.count_ones();
        degrees &= sums;
        good += 1;
        match degrees.count_ones() {
            2 => return None,
            left if left < before && good == wanted && wanted < PRIMES.end => wanted += 1,
            _ => {}
        }
        if best.as_ref().is_none_or(|(least, ..)| count < *least) {
            best = Some((count, ring, parts));
        }
    }
    best.map(|(_, ring, parts)| {
        let factors = modular::split(&ring, parts);
        (ring, factors)
    })
}

/// The highest coefficients of `f g'/g`, from the top down.
fn logarithmic_derivative(f: &[BigInt], g: &[BigInt], columns: usize, modulus: &BigInt) -> Poly {
    let (ring, len) = (Modulo(modulus), columns.min(f.len() - 1));
    let top = |f: &[BigInt]| ring.reduce(&f.iter().rev().take(len).cloned().collect::<Poly>());
    let derivative: Poly = g.iter().zip(0u32..).skip(1).map(|(c, i)| c * i).collect();
    ring.divide_series(&integer::mul(&top(f), &top(&derivative)), &top(g), len)
}

/// Bits that hold coefficient `k` from the top of `f g'/g`, for every factor `g` of `f`.
///
/// That is a sum over the roots of `g` of a coefficient of `f / (x - root)`, which can be written
/// with the high coefficients of `f` and powers of the root, or with the low ones and its inverse.
/// Whatever the radius, one serves for the roots inside it and the other for those outside.
fn coefficient_bound(f: &[BigInt], k: usize) -> u64 {
    let split = f.len() - 1 - k;
    let largest = |range: std::ops::Range<usize>, log_radius: f64| {
        let terms = range.filter(|&i| !f[i].is_zero());
        terms.map(|i| f[i].bits() as f64 + (i as f64 - split as f64) * log_radius).fold(0.0, f64::max)
    };
    let (mut low, mut high) = (-(integer::bits(f) as f64), integer::bits(f) as f64);
    while high - low > 1.0 / f.len() as f64 {
        let middle = (low + high) / 2.0;
        if largest(split..f.len(), middle) < largest(0..split, middle) { low = middle } else { high = middle }
    }
    largest(split..f.len(), high).max(largest(0..split, high)).ceil() as u64 + 2 * u64::from(f.len().ilog2()) + 3
}

/// The products of the classes, if each divides `f`. The largest is what the others leave.
fn reconstruct(f: &[BigInt], factors: &[&Poly], mut classes: Vec<Vec<usize>>, modulus: &BigInt) -> Option<Vec<Poly>> {
    classes.sort_by_key(|class| class.iter().map(|&i| factors[i].len() - 1).sum::<usize>());
    let (ring, half, mut rest, mut found) = (Modulo(modulus), modulus >> 1, f.to_vec(), Vec::new());
    let symmetric = |c: BigInt| if c > half { c - modulus } else { c };
    for class in &classes[..classes.len() - 1] {
        let lead = &rest[rest.len() - 1];
        let constant =
            symmetric(class.iter().fold(lead.clone(), |product, &i| (product * &factors[i][0]).mod_floor(modulus)));
        if constant.is_zero() || !(lead * &rest[0]).is_multiple_of(&constant) {
            return None;
        }
        let product = class.iter().fold(vec![lead.mod_floor(modulus)], |product, &i| ring.mul(&product, factors[i]));
        let factor = integer::primitive(product.into_iter().map(symmetric).collect()).1;
        rest = integer::divide(&rest, &factor)?;
        found.push(factor);
    }
    found.push(rest);
    Some(found)
}
