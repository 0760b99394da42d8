//! Shortcuts for quadratics, cyclotomic polynomials and polynomials in a power of `x`.

use crate::integer::{self, Poly};
use crate::recombine;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

/// The irreducible factors of a primitive, square-free polynomial that `x` does not divide.
pub(crate) fn irreducible_factors(f: Poly) -> Vec<Poly> {
    let stride = f.iter().enumerate().filter(|(_, c)| !c.is_zero()).fold(0, |gcd, (i, _)| i.gcd(&gcd));
    let mut factors = general(f.into_iter().step_by(stride).collect());
    for prime in prime_factors(stride) {
        factors = factors.into_iter().flat_map(|g| inflate(&g, prime)).collect();
    }
    factors
}

fn general(f: Poly) -> Vec<Poly> {
    match &f[..] {
        [_, _] => vec![f],
        [c, b, a] => match exact_root(&(b * b - 4 * a * c), 2) {
            Some(root) => [b - &root, b + &root].map(|constant| integer::primitive(vec![constant, 2 * a]).1).into(),
            None => vec![f],
        },
        _ if cyclotomic_index(&f).is_some() => vec![f],
        _ => recombine::factor(f),
    }
}

/// The irreducible factors of `g(x^prime)`, for an irreducible `g`.
fn inflate(g: &[BigInt], prime: usize) -> Vec<Poly> {
    let mut f = vec![BigInt::ZERO; (g.len() - 1) * prime + 1];
    f.iter_mut().step_by(prime).zip(g).for_each(|(to, c)| to.clone_from(c));
    if let Some(index) = cyclotomic_index(g) {
        return if index.is_multiple_of(prime) { vec![f] } else { vec![g.to_vec(), cyclotomic(index * prime)] };
    }
    // By Capelli's lemma it splits only if a root of `g` is a power in its field, and then so is its norm.
    let (lead, constant) = (&g[g.len() - 1], if g.len() % 2 == 1 { g[0].clone() } else { -&g[0] });
    let common = constant.gcd(lead);
    if [&constant, lead].iter().all(|&n| exact_root(&(n / &common), prime as u32).is_some()) {
        general(f)
    } else {
        vec![f]
    }
}

fn exact_root(n: &BigInt, degree: u32) -> Option<BigInt> {
    (!n.is_negative() || degree % 2 == 1).then(|| n.nth_root(degree)).filter(|root| root.pow(degree) == *n)
}

/// With repetitions, in rising order.
fn prime_factors(mut n: usize) -> Vec<usize> {
    let mut primes = Vec::new();
    while n > 1 {
        let prime = (2..=n.isqrt()).find(|&d| n.is_multiple_of(d)).unwrap_or(n);
        primes.push(prime);
        n /= prime;
    }
    primes
}

fn distinct_primes(n: usize) -> Vec<usize> {
    let mut primes = prime_factors(n);
    primes.dedup();
    primes
}

fn totient(n: usize) -> usize {
    distinct_primes(n).into_iter().fold(n, |count, prime| count / prime * (prime - 1))
}

/// The cyclotomic polynomial, as the series of the product of `(1 - x^d)^mu(index / d)`.
fn cyclotomic(index: usize) -> Poly {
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

fn cyclotomic_index(f: &[BigInt]) -> Option<usize> {
    let degree = f.len() - 1;
    let plausible = f[degree].is_one() && f[0].abs().is_one() && (degree == 1 || f.iter().eq(f.iter().rev()));
    // An index below 10^9 is less than seven times its totient; missing a larger one only costs time.
    (degree..=7 * degree).take_while(|_| plausible).find(|&index| totient(index) == degree && cyclotomic(index) == f)
}
