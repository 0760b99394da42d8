//! Every composite and every kind of batch, against Sylvester's determinant.

use blackbox::{BlackBox, Determinant, Effort, Expr, Matrix, Prepared, Sweep};
use composite::{Composite, Part};
use poly::{DenseRing, Int, Integers, Sparse};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::sync::Arc;
use vandermonde::Sequence;
use zp::Elem;

type Poly = Sparse<Int>;
/// The last of four variables is eliminated.
const X: usize = 3;

/// Often with gaps, so that the remainder sequence drops several degrees at once.
fn random(rng: &mut ChaCha8Rng, degree: u32) -> Poly {
    let stride = rng.random_range(1..3);
    let term = |k: u32| {
        let power = if k == 0 { degree } else { rng.random_range(0..=degree) / stride * stride };
        ([k % 2, rng.random_range(0..2), rng.random_range(0..3), power], Int::from(rng.random_range(1..9)))
    };
    Sparse::from_terms(4, Vec::from_iter((0..5).map(term)), &Integers)
}

fn part(f: &Poly, opaque: bool) -> Part<'static> {
    let copy = f.clone();
    let values = blackbox::from_fn(4, move |field, point| Some(copy.evaluate(field, point)));
    Part::new(if opaque { Arc::new(values) } else { Arc::new(f.clone()) }, vec![0, 1, 2, 3])
}

fn derivative(f: &Poly) -> Poly {
    let term = |i: usize| {
        let mut exponents = f.exponents(i);
        let power = std::mem::replace(&mut exponents[X], f.exponents(i)[X].saturating_sub(1));
        (exponents, &f.coefficients()[i] * &Int::from(i64::from(power)))
    };
    Sparse::from_terms(4, (0..f.len()).map(term), &Integers)
}

fn sylvester((f, m): (&Poly, usize), (g, n): (&Poly, usize)) -> Determinant {
    let row = |row: usize, h: &Poly, degree: usize, shift: usize| {
        let entry = |k: usize| Expr::Polynomial(h.coefficient_of(X, (degree - k) as u32).rename(3, |v| v));
        Vec::from_iter((0..=degree).map(|k| (row, shift + k, entry(k))))
    };
    let entries = (0..n).flat_map(|i| row(i, f, m, i)).chain((0..m).flat_map(|i| row(n + i, g, n, i)));
    Determinant::new(3, Matrix { size: m + n, entries: entries.collect() }).unwrap()
}

/// Some values from each kind of batch. Small coordinates make leading coefficients vanish here and there.
fn samples(prepared: &dyn Prepared, variables: usize, seed: u64) -> Vec<Elem> {
    let (field, rng) = (prepared.ring().field(), &mut ChaCha8Rng::seed_from_u64(seed));
    let small = Vec::from_iter((0..40 * variables).map(|_| field.from_i64(rng.random_range(-1..3))));
    let mut random = |len: usize| Vec::from_iter((0..len).map(|_| field.random_nonzero(rng)));
    let (mut values, mut round, mut grid) = (vec![Elem::ZERO; 40], vec![Elem::ZERO; 32], vec![Elem::ZERO; 66]);
    prepared.values(&small, &mut values).unwrap();
    prepared.round(&random(variables), &[3, 1, 6, 5][..variables], &mut round).unwrap();
    let [start, ratio] = [(); 2].map(|()| [vec![field.one(); 2], random(variables - 2)].concat());
    let sweep = Sweep { x: 0, y: 1, points: Sequence::geometric(field, start, ratio), images: 11 };
    let mut images = prepared.grid(&sweep, &random(3));
    images.advance(0..11);
    images.fill(0..11, &random(2), 3, &mut grid).unwrap();
    [values, round, grid, prepared.along(&random(variables), 2, &small[..9]).unwrap()].concat()
}

#[track_caller]
fn assert_same(found: &dyn BlackBox, expected: &dyn BlackBox, seed: u64) {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let ring = DenseRing::new(zp::prime::random(rng, [49, 62][seed as usize % 2], 8));
    let of = |source: &dyn BlackBox| samples(&*source.prepare(&ring), source.variables(), seed);
    let expected = of(expected);
    assert_eq!(of(found), expected, "seed {seed}");
    if let Some(terms) = found.expand(&Effort::new(1e7)) {
        let bounds = found.bounds().unwrap();
        assert_eq!(of(&terms), expected, "seed {seed}");
        assert!(terms.norm_bits() <= bounds.norm_bits + 1, "seed {seed}");
        assert!(terms.degrees().iter().zip(bounds.degrees).all(|(&degree, bound)| u64::from(degree) <= bound));
    }
}

#[test]
fn resultants_are_sylvester_determinants() {
    for seed in 0..200 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let (m, n) = (rng.random_range(1..7), rng.random_range(0..6));
        let (f, g) = (random(rng, m), random(rng, n));
        // A formal degree may be too high.
        let (m, n) = (m as usize + usize::from(seed % 7 == 0), n as usize + usize::from(seed % 5 == 0));
        let found = Composite::resultant(
            &part(&f, seed % 3 == 0).in_variable(X, m),
            &part(&g, seed % 4 == 1).in_variable(X, n),
        );
        assert_same(&*found.source, &sylvester((&f, m), (&g, n)), seed);
    }
}

#[test]
fn a_discriminant_is_the_resultant_with_the_derivative() {
    for seed in 0..100 {
        let n = 1 + seed as usize % 6;
        let f = random(&mut ChaCha8Rng::seed_from_u64(seed), n as u32);
        let found = Composite::discriminant(&part(&f, seed % 5 == 0).in_variable(X, n));
        let lead = f.coefficient_of(X, n as u32).scale(&Int::from(if n % 4 < 2 { 1 } else { -1 }), &Integers);
        let product = Part::of_terms(Sparse::term(5, &[(3, 1), (4, 1)], Int::ONE));
        let both = Composite::substitution(&product, 3, &[found.clone(), Part::of_terms(lead)]);
        assert_same(&*both.source, &sylvester((&f, n), (&derivative(&f), n - 1)), seed);
        assert_same(&*found.source, &*found.source, seed);
    }
}

#[test]
fn derivatives_come_from_values() {
    for (seed, degree) in (0..).zip([0, 1, 2, 5, 300]) {
        let f = random(&mut ChaCha8Rng::seed_from_u64(seed), degree);
        assert_same(
            &*Composite::derivative(&part(&f, true).in_variable(X, degree as usize)).source,
            &derivative(&f),
            seed,
        );
    }
}
