//! Cyclotomic polynomials: making them, recognising them, and dividing them out.

use super::numbers::{distinct_primes, fields_with_roots};
use crate::integer::{self, Poly};
use crate::stop::{Result, Stop};
use num_bigint::BigInt;
use num_traits::{One, Signed};
use zp::Elem;

/// An index below 10^9 is less than this many times its totient; missing a larger one only costs time.
const INDEX_PER_DEGREE: usize = 7;
/// Roots of unity are tested modulo primes above this. A false alarm costs one division.
const LEAST_PRIME: u64 = 1 << 20;

/// The cyclotomic polynomial, as the series of the product of `(1 - x^d)^mu(index / d)`.
pub(super) fn polynomial(index: usize) -> Poly {
    let (primes, mut f) = (distinct_primes(index), vec![BigInt::ZERO; totient(index) + 1]);
    f[0] = if index == 1 { -BigInt::one() } else { BigInt::one() };
    for subset in 0..1usize << primes.len() {
        let d = primes.iter().enumerate().filter(|(i, _)| subset >> i & 1 == 1).fold(index, |d, (_, prime)| d / prime);
        if subset.count_ones() % 2 == 0 {
            (d..f.len()).rev().for_each(|i| f[i] = &f[i] - &f[i - d]);
        } else {
            (d..f.len()).for_each(|i| f[i] = &f[i] + &f[i - d]);
        }
    }
    f
}

/// The index of `f`, if it is a cyclotomic polynomial.
pub(super) fn index(f: &[BigInt]) -> Option<usize> {
    let degree = f.len() - 1;
    let plausible = f[degree].is_one() && f[0].abs().is_one() && (degree == 1 || f.iter().eq(f.iter().rev()));
    let mut indices = (degree..=INDEX_PER_DEGREE * degree).take_while(|_| plausible);
    indices.find(|&index| totient(index) == degree && may_divide(index, f) && polynomial(index) == f)
}

/// The cyclotomic factors of a square-free polynomial, and what they leave.
pub(super) fn divide_out(mut rest: Poly, stop: Stop) -> Result<(Vec<Poly>, Poly)> {
    let (mut factors, mut index) = (Vec::new(), 1);
    while index <= INDEX_PER_DEGREE * (rest.len() - 1) {
        stop.check()?;
        if totient(index) < rest.len() && may_divide(index, &rest) {
            let factor = polynomial(index);
            if let Some(quotient) = integer::divide(&rest, &factor, stop)? {
                rest = quotient;
                factors.push(factor);
            }
        }
        index += 1;
    }
    Ok((factors, rest))
}

fn totient(n: usize) -> usize {
    distinct_primes(n).into_iter().fold(n, |count, prime| count / prime * (prime - 1))
}

/// Whether `f` is zero at a root of unity of order `index` modulo some prime.
fn may_divide(index: usize, f: &[BigInt]) -> bool {
    let field = fields_with_roots(index, LEAST_PRIME).next().expect("there is such a prime");
    let (primes, order) = (distinct_primes(index), index as u64);
    let is_primitive = |&root: &Elem| primes.iter().all(|&prime| field.pow(root, order / prime as u64) != field.one());
    let mut roots = (2..).map(|base| field.pow(field.from_u64(base), (field.modulus() - 1) / order));
    let root = roots.find(is_primitive).expect("the group is cyclic");
    // Horner's rule on blocks, so that few products wait for others.
    let powers: Vec<Elem> = field.powers(root).take(f.len().isqrt()).collect();
    let stride = field.pow(root, powers.len() as u64);
    let blocks = integer::image(&field, f);
    let horner = |sum: Elem, block: &[Elem]| field.mul_add(sum, stride, field.dot(block, &powers));
    blocks.chunks(powers.len()).rev().fold(Elem::ZERO, horner).is_zero()
}
