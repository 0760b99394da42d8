//! Dense arithmetic against the schoolbook method, on every kind of prime.

use poly::{DenseRing, trim};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use zp::{Elem, Field};

fn for_each_ring(mut test: impl FnMut(&DenseRing, &mut ChaCha8Rng)) {
    let rng = &mut ChaCha8Rng::seed_from_u64(7);
    let vector = zp::prime::random(rng, 49, 26);
    let fixed = [7681, 65537, (1 << 49) - 81, (1 << 62) - 57].map(|p| Field::new(p).unwrap());
    for field in [vector, vector.without_vectors(), zp::prime::random(rng, 63, 30)].into_iter().chain(fixed) {
        test(&DenseRing::new(field), rng);
    }
}

fn random(ring: &DenseRing, rng: &mut ChaCha8Rng, len: usize) -> Vec<Elem> {
    (0..len).map(|_| ring.field().random_nonzero(rng)).collect()
}

fn schoolbook(field: &Field, a: &[Elem], b: &[Elem]) -> Vec<Elem> {
    let mut product = vec![Elem::ZERO; a.len() + b.len()];
    a.iter().enumerate().for_each(|(i, &c)| field.add_multiple(&mut product[i..], c, b));
    trim(product)
}

#[test]
fn products_quotients_and_inverses() {
    for_each_ring(|ring, rng| {
        for round in 0..40 {
            let [m, n] = if round < 20 { [120 + round, 130] } else { [(); 2].map(|()| rng.random_range(1..900)) };
            let (a, b, r) = (random(ring, rng, m), random(ring, rng, n), random(ring, rng, n - 1));
            let product = schoolbook(ring.field(), &a, &b);
            assert_eq!(ring.mul(&a, &b), product);
            assert_eq!(ring.div_rem(&ring.add(&product, &r), &b), (a.clone(), r));
            assert_eq!(trim(ring.mul_series(&a, &ring.inverse_series(&a, n).unwrap(), n)), [ring.field().one()]);
        }
    });
}

#[test]
fn long_products_have_the_right_values() {
    for_each_ring(|ring, rng| {
        let field = ring.field();
        let extreme = vec![field.from_u64(field.modulus() / 2); 70_000];
        for (a, b) in [(random(ring, rng, 70_000), random(ring, rng, 150_000)), (extreme.clone(), extreme)] {
            let (product, x) = (ring.mul(&a, &b), field.random(rng));
            assert_eq!(ring.evaluate(&product, x), field.mul(ring.evaluate(&a, x), ring.evaluate(&b, x)));
        }
    });
}

#[test]
fn interpolation_and_shifts_keep_values() {
    for_each_ring(|ring, rng| {
        let field = ring.field();
        for len in [0, 1, 2, 9, 47, 48, 300] {
            let (a, start) = (random(ring, rng, len), field.random(rng));
            let nodes: Vec<Elem> = (0..len as u64 + 3).map(|i| field.add(start, field.from_u64(i))).collect();
            let values: Vec<Elem> = nodes.iter().map(|&x| ring.evaluate(&a, x)).collect();
            assert_eq!(ring.interpolate(start, &values), a);
            assert_eq!(ring.interpolate(Elem::ZERO, &values), ring.shift(&a, start));
            let basis = ring.lagrange_basis(&nodes).unwrap();
            assert_eq!(basis.iter().zip(&values).fold(Vec::new(), |sum, (b, &v)| ring.add_multiple(&sum, v, b)), a);
        }
    });
}

#[test]
fn square_free_parts_inverses_and_fractions() {
    for_each_ring(|ring, rng| {
        let field = ring.field();
        let roots: Vec<Elem> = (1..=9).map(|i| field.from_u64(i * i)).collect();
        let [a, b, c] = [0..2, 2..6, 6..9].map(|range| ring.from_roots(&roots[range]));
        let product = [&a, &b, &b, &c, &c, &c, &c, &c].iter().fold(random(ring, rng, 1), |p, f| ring.mul(&p, f));
        assert_eq!(ring.square_free(&product), [(a.clone(), 1), (b.clone(), 2), (c.clone(), 5)]);
        assert_eq!(ring.div_rem(&ring.mul(&ring.inverse_mod(&b, &c).unwrap(), &b), &c).1, [field.one()]);
        assert_eq!(ring.inverse_mod(&product, &c), None);

        let series = ring.divide_series(&a, &b, 8).unwrap();
        let (numerator, denominator) = ring.pade(&series).unwrap();
        assert_eq!((ring.monic(&numerator), ring.monic(&denominator), denominator[0]), (a, b, field.one()));
        assert_eq!(ring.pade(&series[..7]), None);
        assert_eq!(ring.pade(&[field.one(), Elem::ZERO]), Some((vec![field.one()], vec![field.one()])));
    });
}

#[test]
fn fourier_transforms_list_values_at_roots_of_unity() {
    for_each_ring(|ring, rng| {
        for log_len in 0..=ring.field().two_adicity().min(9) {
            let a = random(ring, rng, 1 << log_len);
            let roots = ring.field().powers(ring.field().root_of_unity(log_len).unwrap()).take(a.len());
            let mut values = a.clone();
            ring.evaluate_at_roots(&mut values, a.len());
            assert_eq!(values, roots.map(|x| ring.evaluate(&a, x)).collect::<Vec<_>>());
        }
    });
}

#[test]
fn long_and_repeated_fourier_transforms_have_the_right_values() {
    for_each_ring(|ring, rng| {
        let field = ring.field();
        for (log_len, runs) in [(8, 300), (14, 3), (15, 2), (16, 1), (19, 1)] {
            let Some(root) = field.root_of_unity(log_len) else { continue };
            let (len, a) = (1 << log_len, random(ring, rng, runs << log_len));
            let mut values = a.clone();
            ring.evaluate_at_roots(&mut values, len);
            for at in (0..20).map(|_| rng.random_range(0..a.len())) {
                assert_eq!(values[at], ring.evaluate(&a[at - at % len..][..len], field.pow(root, at as u64)));
            }
        }
    });
}

#[test]
fn short_products_match_the_schoolbook_method() {
    for_each_ring(|ring, rng| {
        for _ in 0..200 {
            let [m, n, len] = [70, 200, 300].map(|most| rng.random_range(1..most));
            let (a, b) = (random(ring, rng, m), random(ring, rng, n));
            let mut product = schoolbook(ring.field(), &a, &b);
            product.resize(len, Elem::ZERO);
            assert_eq!(ring.mul_series(&a, &b, len), product);
        }
    });
}

/// Each remainder of `[a, b]` after the first, down to zero, with its cofactor of `b`.
fn remainders_slowly(ring: &DenseRing, a: &[Elem], b: &[Elem]) -> Vec<[Vec<Elem>; 2]> {
    let mut all = vec![[a.to_vec(), Vec::new()], [trim(b.to_vec()), vec![ring.field().one()]]];
    while let [.., [a, s], [b, t]] = &all[..]
        && !b.is_empty()
    {
        let (quotient, remainder) = ring.div_rem(a, b);
        all.push([remainder, ring.sub(s, &ring.mul(&quotient, t))]);
    }
    all
}

/// Rings over tiny primes too, where quotients of every degree are common.
fn for_each_euclidean_case(mut test: impl FnMut(&DenseRing, &mut ChaCha8Rng, usize)) {
    let mut sizes = |ring: &DenseRing, rng: &mut ChaCha8Rng| {
        (1..60).chain([300, 900, 1900]).for_each(|len| test(ring, rng, len));
    };
    for_each_ring(&mut sizes);
    for p in [3, 5] {
        sizes(&DenseRing::new(Field::new(p).unwrap()), &mut ChaCha8Rng::seed_from_u64(p));
    }
}

/// A polynomial that is dense, or has a stride, or has only a few terms.
fn patterned(ring: &DenseRing, rng: &mut ChaCha8Rng, len: usize) -> Vec<Elem> {
    let stride = [1, 1, 1, 2, 9, len / 3 + 1][rng.random_range(0..6)];
    let mut a = random(ring, rng, len);
    (1..len - 1).filter(|i| i % stride != 0).for_each(|i| a[i] = Elem::ZERO);
    a
}

#[test]
fn gcds_and_inverses_match_single_divisions() {
    for_each_euclidean_case(|ring, rng, len| {
        for common_len in [1, len / 4 + 1] {
            let common = patterned(ring, rng, common_len);
            let [a, b] = [len + 1, len + 1 - len % 3].map(|len| ring.mul(&patterned(ring, rng, len), &common));
            let all = remainders_slowly(ring, &a, &b);
            let [gcd, cofactor] = &all[all.len() - 2];
            assert_eq!(ring.gcd(&b, &a), ring.monic(gcd));
            let inverse = (gcd.len() == 1).then(|| ring.div_rem(&ring.div_rem(cofactor, gcd).0, &a).1);
            assert_eq!(ring.inverse_mod(&b, &a), inverse);
        }
    });
}

#[test]
fn fractions_match_single_divisions() {
    for_each_euclidean_case(|ring, rng, len| {
        let [a, b] = [len / 2 + 1, len / 3 + 1].map(|len| patterned(ring, rng, len));
        let mut spoiled = ring.divide_series(&a, &b, len).unwrap();
        spoiled[len - 1] = ring.field().random(rng);
        for series in [ring.divide_series(&a, &b, len).unwrap(), spoiled, vec![Elem::ZERO; len]] {
            let power = [vec![Elem::ZERO; len], vec![ring.field().one()]].concat();
            let (mut best, mut to_beat) = (None, 1);
            for pair in remainders_slowly(ring, &power, &series).windows(2) {
                let ([numerator, denominator], previous) = (&pair[1], &pair[0][0]);
                let (gap, scale) = (previous.len() - numerator.len().max(1), &denominator[..1]);
                if gap > to_beat && !scale[0].is_zero() {
                    best = Some((ring.div_rem(numerator, scale).0, ring.div_rem(denominator, scale).0));
                    to_beat = gap;
                }
            }
            assert_eq!(ring.pade(&series), best);
        }
    });
}
