//! Sparse arithmetic against a map from exponent vectors to big integers.

use num_bigint::BigInt;
use poly::{DenseRing, Int, Integers, Sparse};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::collections::BTreeMap;
use zp::{Elem, Field};

fn random(rng: &mut ChaCha8Rng, variables: usize, degree: u32, terms: usize) -> Sparse<Int> {
    let mut term = |_| {
        let exponents: Vec<u32> = (0..variables).map(|_| rng.random_range(0..=degree)).collect();
        (exponents, Int::from([rng.random_range(-2..3), rng.random(), i64::MIN][rng.random_range(0..8usize) / 3]))
    };
    Sparse::from_terms(variables, (0..terms).map(&mut term), &Integers)
}

fn naive_product(a: &Sparse<Int>, b: &Sparse<Int>) -> Vec<(Vec<u32>, Int)> {
    let mut sums: BTreeMap<Vec<u32>, BigInt> = BTreeMap::new();
    for (i, j) in (0..a.len()).flat_map(|i| (0..b.len()).map(move |j| (i, j))) {
        let exponents = a.exponents(i).iter().zip(b.exponents(j)).map(|(a, b)| a + b).collect();
        *sums.entry(exponents).or_default() += &*a.coefficients()[i].to_big() * &*b.coefficients()[j].to_big();
    }
    sums.into_iter().rev().map(|(e, c)| (e, Int::from(c))).filter(|(_, c)| !c.is_zero()).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn products_and_quotients(seed: u64, variables in 1usize..24, log_degree in 0u32..9, terms in 1usize..260) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let [a, b] = [(); 2].map(|()| random(rng, variables, 1 << log_degree, terms));
        let product = a.mul(&b, &Integers);
        let terms: Vec<_> = (0..product.len()).map(|i| (product.exponents(i), product.coefficients()[i].clone())).collect();
        prop_assert_eq!(&terms, &naive_product(&a, &b));
        prop_assert_eq!(&product, &Sparse::from_terms(variables, terms, &Integers));
        prop_assume!(!b.is_constant());
        prop_assert_eq!(product.divide(&b, &Integers), Some(a));
        let off_by_one = product.add(&Sparse::term(variables, &[], Int::ONE), &Integers);
        prop_assert_eq!(off_by_one.divide(&b, &Integers), None);
    }

    #[test]
    fn values_match_term_by_term(seed: u64, variables in 1usize..24, log_degree in 0u32..12, terms in 0usize..3000) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let field = Field::new((1 << 62) - 57).unwrap();
        let mut a = random(rng, variables, 1 << log_degree, terms);
        // Spread over ten times the variables, most words of a monomial are zero.
        let variables = if seed.is_multiple_of(2) { variables } else { 10 * variables };
        if variables > a.variables() {
            let copy = |k: usize| random(rng, a.variables(), 1 << log_degree, terms / 30).rename(variables, |v| v + k * a.variables());
            a = (0..10).map(copy).fold(Sparse::zero(variables), |sum, part| sum.add(&part, &Integers));
        }
        let mut point: Vec<Elem> = (0..variables).map(|_| if rng.random() { field.random(rng) } else { field.one() }).collect();
        let expected = (0..a.len()).fold(Elem::ZERO, |sum, i| {
            let powers = a.exponents(i).into_iter().zip(&point).map(|(e, &x)| field.pow(x, e.into()));
            field.add(sum, powers.fold(a.coefficients()[i].reduce(&field), |a, b| field.mul(a, b)))
        });
        prop_assert_eq!(a.evaluate(&field, &point), expected);
        let v = rng.random_range(0..variables);
        prop_assert_eq!(DenseRing::new(field).evaluate(&a.restrict(&field, &point, v), point[v]), expected);
        point.reverse();
        prop_assert_eq!(a.rename(variables, |v| variables - 1 - v).evaluate(&field, &point), expected);
    }
}

#[test]
fn contents_and_coefficients() {
    let a = Sparse::from_terms(3, [([2, 1, 0], Int::from(-6)), ([1, 3, 5], Int::from(4))], &Integers);
    assert_eq!((a.monomial_content(), a.total_degrees()), (vec![(0, 1), (1, 1)], (3, 9)));
    assert_eq!(a.coefficient_of(1, 3).to_string(), "4*x1*x3^5");
    let (content, primitive) = a.divide_by_monomial(&[(0, 1), (1, 1)]).into_primitive();
    assert_eq!((content, primitive.to_string().as_str()), (Int::from(-2), "3*x1 - 2*x2^2*x3^5"));
    assert_eq!(primitive.pow(3, &Integers).divide(&primitive, &Integers), Some(primitive.pow(2, &Integers)));
}

#[test]
fn many_terms_with_skewed_exponents_are_sorted_and_added() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for (variables, len) in [(0, 3000), (1, 3000), (3, 40_000), (12, 40_000), (25, 40_000), (50, 3000)] {
        let mut term = |_| {
            (Vec::from_iter((0..variables).map(|_| rng.random::<u16>().trailing_zeros())), rng.random_range(-2..3i64))
        };
        let terms: Vec<(Vec<u32>, i64)> = (0..len).map(&mut term).collect();
        let mut sums = BTreeMap::new();
        terms.iter().for_each(|(exponents, c)| *sums.entry(exponents.clone()).or_insert(0) += c);
        let f =
            Sparse::from_terms(variables, terms.into_iter().map(|(exponents, c)| (exponents, Int::from(c))), &Integers);
        let found = (0..f.len()).map(|i| (f.exponents(i), f.coefficients()[i].to_i64().unwrap()));
        assert!(found.eq(sums.into_iter().rev().filter(|&(_, c)| c != 0)));
    }
}

#[test]
fn many_terms_in_a_wide_layout_keep_their_exponents() {
    // Three words shrink to one.
    let (wide, len) = (poly::Layout::new(&[u32::MAX >> 1; 6]), 150_000u32);
    let exponents = |i: u32| [i >> 12, i >> 8 & 15, 0, i >> 4 & 15, i >> 1 & 7, i & 1];
    let mut monomials = vec![0; len as usize * wide.words()];
    for (monomial, i) in monomials.chunks_exact_mut(wide.words()).zip((0..len).rev()) {
        wide.slots().iter().for_each(|slot| slot.add(monomial, exponents(i)[slot.variable()]));
    }
    let f = Sparse::from_packed(&wide, monomials, vec![Int::ONE; len as usize], &Integers);
    assert_eq!(f.layout().words(), 1);
    assert!(f == Sparse::from_terms(6, (0..len).map(|i| (exponents(i), Int::ONE)), &Integers));
}
