//! The number theory that the shortcuts share.

use num_bigint::BigInt;
use num_traits::{One, Signed};
use zp::{Field, long};

/// Primes modulo which a number must be a power before its root is sought. Each rejects half or more.
const POWER_TESTS: usize = 8;
/// A root of up to this many bits is left to `num-bigint`, whose divisions are fast enough there.
const SHORT_ROOT_BITS: u64 = 2048;

/// With repetitions, in rising order.
pub(super) fn prime_factors(mut n: usize) -> Vec<usize> {
    let mut primes = Vec::new();
    while n > 1 {
        let prime = (2..=n.isqrt()).find(|&d| n.is_multiple_of(d)).unwrap_or(n);
        primes.push(prime);
        n /= prime;
    }
    primes
}

pub(super) fn distinct_primes(n: usize) -> Vec<usize> {
    let mut primes = prime_factors(n);
    primes.dedup();
    primes
}

/// The primes above `least` that have roots of unity of this order.
pub(super) fn fields_with_roots(order: usize, least: u64) -> impl Iterator<Item = Field> {
    let step = order as u64 * (1 + order as u64 % 2);
    (least / step + 1..).filter_map(move |multiple| Field::new(multiple * step + 1).ok())
}

/// The integer whose power of this degree is `n`, if there is one.
pub(super) fn exact_root(n: &BigInt, degree: usize) -> Option<BigInt> {
    let is_power = |field: Field| {
        let residue = field.from_bigint(n);
        residue.is_zero() || field.pow(residue, field.modulus() / degree as u64) == field.one()
    };
    if n.is_negative() && degree.is_multiple_of(2) || !fields_with_roots(degree, 0).take(POWER_TESTS).all(is_power) {
        return None;
    }
    let (magnitude, degree) = (n.abs(), degree as u32);
    let mut root = root_from_above(&magnitude, degree);
    loop {
        match power(&root, degree).cmp(&magnitude) {
            std::cmp::Ordering::Greater => root -= 1,
            std::cmp::Ordering::Equal => return Some(root * n.signum()),
            std::cmp::Ordering::Less => return None,
        }
    }
}

/// The root rounded down, or one more. Newton's step doubles the bits, and never falls short.
fn root_from_above(n: &BigInt, degree: u32) -> BigInt {
    let bits = n.bits() / u64::from(degree);
    if bits <= SHORT_ROOT_BITS {
        return n.nth_root(degree);
    }
    let unknown = bits / 2 - u64::from(u32::BITS);
    let guess = root_from_above(&(n >> (unknown * u64::from(degree))), degree) << unknown;
    (long::div_rem(n, &power(&guess, degree - 1)).0 + guess * (degree - 1)) / degree
}

fn power(base: &BigInt, exponent: u32) -> BigInt {
    (0..=exponent.ilog2()).rev().fold(BigInt::one(), |power, bit| {
        let square = long::mul(&power, &power);
        if exponent >> bit & 1 == 1 { long::mul(&square, base) } else { square }
    })
}

#[test]
fn roots_are_found_for_powers_only() {
    for degree in [2, 3, 7] {
        for root in [BigInt::ZERO, BigInt::one(), BigInt::from(3).pow(9000) + 1, (BigInt::one() << 9000) - 1] {
            let (root, mut n): (BigInt, BigInt) = (root.clone(), root.pow(degree as u32));
            assert_eq!(exact_root(&n, degree), Some(root.clone()));
            assert_eq!(exact_root(&-&n, degree), (degree != 2 || n.bits() == 0).then_some(-root));
            // A neighbour that passes every test modulo a prime.
            n += fields_with_roots(degree, 0).take(POWER_TESTS).map(|field| field.modulus()).product::<BigInt>();
            assert_eq!(exact_root(&n, degree), None);
        }
    }
}
