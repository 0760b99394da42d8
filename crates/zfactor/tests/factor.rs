//! Products of known irreducibles must come apart again.

use num_bigint::BigInt;
use poly::DenseRing;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

type Poly = Vec<BigInt>;

fn mul(a: &[BigInt], b: &[BigInt]) -> Poly {
    let mut product = vec![BigInt::ZERO; a.len() + b.len() - 1];
    a.iter().enumerate().for_each(|(i, a)| product[i..].iter_mut().zip(b).for_each(|(sum, b)| *sum += a * b));
    product
}

fn expand(content: BigInt, factors: &[(Poly, u32)]) -> Poly {
    factors.iter().flat_map(|(f, e)| (0..*e).map(move |_| f)).fold(vec![content], |product, f| mul(&product, f))
}

#[track_caller]
fn check(content: i64, mut factors: Vec<(Poly, u32)>) {
    let answer = zfactor::factor(&expand(content.into(), &factors));
    factors.sort_by_key(|(f, _)| (f.len(), f.clone()));
    assert_eq!((answer.content, answer.factors), (content.into(), factors));
}

/// The minimal polynomial of the sum of the square roots.
fn swinnerton_dyer(primes: &[u32]) -> Poly {
    primes.iter().fold(vec![0.into(), 1.into()], |f: Poly, &p| {
        // f(x + sqrt(p)) = a + b sqrt(p), by Horner's rule.
        let (mut a, mut b) = (vec![BigInt::ZERO; f.len()], vec![BigInt::ZERO; f.len()]);
        for c in f.iter().rev() {
            let shifted = |g: &Poly, i: usize| if i == 0 { BigInt::ZERO } else { g[i - 1].clone() };
            (a, b) = (0..f.len()).map(|i| (shifted(&a, i) + &b[i] * p, shifted(&b, i) + &a[i])).unzip();
            a[0] += c;
        }
        mul(&a, &a).into_iter().zip(mul(&b, &b)).map(|(a, b)| a - b * p).collect()
    })
}

#[test]
fn random_eisenstein_polynomials() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for round in 0..60 {
        let (words, stride) = (1 + round % 3 * (round % 7), 1 + usize::from(round % 5 == 0));
        let factor = |index: u32| {
            let degree = stride * rng.random_range(1..if round % 20 == 1 { 70 } else { 9 });
            let mut big = || (0..words).fold(BigInt::from(rng.random::<i8>()), |n, _| n * rng.random::<u16>());
            let mut f: Poly = (0..=degree).map(|i| if i % stride == 0 { big() * 2 } else { BigInt::ZERO }).collect();
            (f[0], f[degree]) =
                (BigInt::from(2) * BigInt::from(3).pow(index), BigInt::from(5).pow(words * (round % 2)));
            (f, 1 + index % 3 / 2)
        };
        check(-3, (0..1 + round % 4).map(factor).collect());
    }
}

#[test]
fn many_modular_factors() {
    check(
        1,
        vec![
            (swinnerton_dyer(&[2, 3, 5, 7, 11, 13]), 1),
            (swinnerton_dyer(&[2, 3, 5, 7, 17]), 1),
            (vec![1.into(), 1.into()], 1),
        ],
    );
    check(1, (0..=60).map(|i| (vec![(-i).into(), 1.into()], 1)).collect());
}

#[test]
fn binomials() {
    for (n, constant, count) in [(720, -1, 30), (105, 1, 8), (4, 4, 2), (12, -64, 4), (1000, -2, 1), (1, 0, 1)] {
        let mut f = vec![BigInt::ZERO; n + 1];
        (f[0], f[n]) = (constant.into(), 1.into());
        let answer = zfactor::factor(&f);
        assert_eq!((answer.factors.len(), expand(answer.content, &answer.factors)), (count, f));
    }
    assert_eq!(zfactor::factor(&[BigInt::ZERO]).content, BigInt::ZERO);
    check(-5, Vec::new());
}

#[test]
fn modular_factors_match_trial_division() {
    let (rng, ring) = (&mut ChaCha8Rng::seed_from_u64(2), DenseRing::new(zp::Field::new(3).unwrap()));
    let field = ring.field();
    for _ in 0..100 {
        let f = ring
            .monic(&(0..rng.random_range(1..13)).map(|_| field.random(rng)).chain([field.one()]).collect::<Vec<_>>());
        let (mut rest, mut expected) = (f.clone(), Vec::new());
        for n in 3..3u64.pow(7) {
            let divisor = poly::trim((0..7).map(|i| field.from_u64(n / 3u64.pow(i))).collect());
            while divisor == ring.monic(&divisor) && ring.div_rem(&rest, &divisor).1.is_empty() {
                rest = ring.div_rem(&rest, &divisor).0;
                expected.push(divisor.clone());
            }
        }
        expected.extend((rest.len() > 1).then_some(rest));
        let mut found: Vec<_> =
            zfactor::factor_mod(&ring, &f).into_iter().flat_map(|(g, e)| vec![g; e as usize]).collect();
        found.sort();
        expected.sort();
        assert_eq!(found, expected);
    }
}

/// The factors of `x^n - 1` modulo `p` have the sizes of the orbits of multiplication by `p`.
#[test]
fn long_modular_factors_match_the_orbits() {
    for (p, n) in [(5, 128), (7, 1023), (3, 1001), (7681, 511), (11, 1311)] {
        let ring = DenseRing::new(zp::Field::new(p as u64).unwrap());
        let (field, mut f) = (ring.field(), vec![zp::Elem::ZERO; n + 1]);
        (f[0], f[n]) = (field.from_i64(-1), field.one());
        let orbit = |a: usize| std::iter::successors(Some(a), move |b| Some(b * p % n).filter(|&b| b != a));
        let mut sizes: Vec<usize> = (0..n).filter(|&a| orbit(a).min() == Some(a)).map(|a| orbit(a).count()).collect();
        sizes.sort_unstable();
        // Shifted, so that the modulus is dense.
        let shift = |sum: Vec<zp::Elem>, &c: &zp::Elem| ring.add(&ring.mul(&sum, &[field.one(); 2]), &[c]);
        let f = f.iter().rev().fold(Vec::new(), shift);
        let factors = zfactor::factor_mod(&ring, &f);
        assert_eq!(Vec::from_iter(factors.iter().map(|(g, _)| g.len() - 1)), sizes);
        assert_eq!(factors.iter().fold(vec![field.one()], |product, (g, _)| ring.mul(&product, g)), f);
    }
}

#[test]
fn repeated_factors_that_lead_with_a_power_of_two() {
    for k in 1..64 {
        check(1, vec![(vec![(-1).into(), BigInt::from(1) << k], 2), (vec![1.into(), 1.into()], 1)]);
    }
}

fn integers<const N: usize>(coefficients: [i64; N]) -> Poly {
    coefficients.map(BigInt::from).into()
}

/// `lead x^degree + ... + 2`, with even coefficients of `words` random words between: irreducible for an odd lead.
fn eisenstein(rng: &mut ChaCha8Rng, degree: usize, words: usize, lead: BigInt) -> Poly {
    let mut f: Poly = (0..=degree).map(|_| (0..words).fold(BigInt::from(2), |n, _| n * rng.random::<i64>())).collect();
    (f[0], f[degree]) = (2.into(), lead);
    f
}

/// Single lifted factors are divided out, as fractions where the product leads with a long integer,
/// and what is left goes on with the same prime or with another.
#[test]
fn many_small_factors() {
    let rng = &mut ChaCha8Rng::seed_from_u64(3);
    let primes: Vec<i64> = (1 << 20..).filter(|&n| zp::prime::is_prime(n as u64)).take(200).collect();
    check(1, primes.chunks(2).map(|pair| (integers([pair[0], pair[1]]), 1)).collect());
    check(1, (0..90).map(|i| (eisenstein(rng, 2 + i % 2, 1, 1.into()), 1)).collect());
}

#[test]
fn long_coefficients() {
    let rng = &mut ChaCha8Rng::seed_from_u64(4);
    let lead = |base: i32| BigInt::from(base).pow(9000);
    check(7, vec![(eisenstein(rng, 3, 300, lead(3)), 1), (eisenstein(rng, 4, 300, lead(5)), 1)]);
    check(1, vec![(eisenstein(rng, 2, 300, lead(3)), 2), (eisenstein(rng, 1, 1, lead(5)), 3)]);
    check(1, vec![(eisenstein(rng, 1, 1, lead(3)), 1), (eisenstein(rng, 1, 1, lead(5)), 1)]);
}

/// The first primes that gcds and square-free parts use, multiplied.
fn first_primes(range: std::ops::Range<usize>) -> BigInt {
    let primes = (1..1u64 << 29).rev().map(|c| (c << 20) + 1).filter(|&p| zp::prime::is_prime(p));
    primes.take(range.end).skip(range.start).product()
}

#[test]
fn unlucky_primes_are_outvoted() {
    for unlucky in [0..1, 1..2, 0..5].map(first_primes) {
        let (a, b, c) = (integers([1, 1]), vec![&unlucky + 1, 1.into()], vec![BigInt::from(3).pow(99), 1.into()]);
        check(1, vec![(a.clone(), 1), (b.clone(), 1), (c.clone(), 2)]);
        check(1, vec![(vec![1.into(), unlucky], 2)]);
        assert_eq!(zfactor::gcd(&a, &b), integers([1]));
        assert_eq!(zfactor::gcd(&mul(&a, &c), &mul(&b, &c)), c);
    }
}

#[test]
fn gcds_of_known_products() {
    let rng = &mut ChaCha8Rng::seed_from_u64(5);
    for round in 0..40 {
        let [common, a, b] = [1, 3, 5].map(|lead: i32| {
            let degree = rng.random_range(1..90);
            eisenstein(rng, degree, round % 4, BigInt::from(lead + 6).pow(1 + round as u32))
        });
        let [a, b] = [(a, -6), (b, 4)].map(|(f, content)| mul(&mul(&f, &common), &integers([content, 0])));
        assert_eq!(zfactor::gcd(&a, &b), common);
    }
    assert_eq!(zfactor::gcd(&integers([0]), &[]), []);
    assert_eq!(zfactor::gcd(&[], &integers([0, 4, -6])), integers([0, -2, 3]));
    assert_eq!(zfactor::gcd(&integers([0, 0, 2]), &integers([0, 4, 4])), integers([0, 1]));
    assert_eq!(zfactor::gcd(&integers([6]), &integers([3, 3])), integers([1]));
}

/// Long enough for the search by degree to move to a shorter modulus.
#[test]
fn long_modular_factors_multiply_back() {
    let (rng, ring) = (&mut ChaCha8Rng::seed_from_u64(6), DenseRing::new(zp::Field::new(5).unwrap()));
    let field = ring.field();
    let f: Vec<zp::Elem> = (0..1030).map(|_| field.random(rng)).chain([field.one()]).collect();
    let factors = zfactor::factor_mod(&ring, &f);
    let powers = factors.iter().flat_map(|(g, e)| (0..*e).map(move |_| g));
    assert_eq!(powers.fold(vec![field.one()], |product, g| ring.mul(&product, g)), f);
    factors.iter().for_each(|(g, _)| assert_eq!(zfactor::factor_mod(&ring, g), [(g.clone(), 1)]));
}

#[test]
fn one_yes_stops_any_phase() {
    use std::sync::atomic::{AtomicUsize, Ordering};
    let rng = &mut ChaCha8Rng::seed_from_u64(7);
    let long = eisenstein(rng, 2, 70, BigInt::from(3).pow(3000));
    let f = expand(6.into(), &[(swinnerton_dyer(&[2, 3, 5, 7]), 1), (integers([1, 1]), 1), (long, 2)]);
    let run = |yes_at: usize| {
        let asked = AtomicUsize::new(0);
        (zfactor::factor_until(&f, &|| asked.fetch_add(1, Ordering::Relaxed) == yes_at), asked.into_inner())
    };
    let (answer, questions) = run(usize::MAX);
    assert_eq!(answer, Some(zfactor::factor(&f)));
    (0..questions).step_by(questions / 60 + 1).for_each(|yes_at| assert_eq!(run(yes_at).0, None));
}
