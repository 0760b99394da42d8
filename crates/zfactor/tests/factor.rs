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
