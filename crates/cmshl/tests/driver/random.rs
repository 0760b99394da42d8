//! Random products: every method, every kind of box and every seed must agree.

use crate::{expand, opaque, options, powers, random_powers, toeplitz};
use cmshl::{Method, Report};
use poly::{Int, Integers, Sparse};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A polynomial that is monic in its first variable, with `terms` random terms below that.
fn monic(rng: &mut ChaCha8Rng, variables: usize, degree: u32, terms: usize) -> Sparse<Int> {
    let mut term = |i: usize| match i {
        0 => (vec![degree], Int::ONE),
        1 => (vec![], Int::from(rng.random_range(1..999))),
        _ => ((0..variables).map(|_| rng.random_range(0..degree)).collect(), Int::from(rng.random_range(1..999))),
    };
    Sparse::from_terms(variables, (0..terms + 2).map(&mut term), &Integers)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..ProptestConfig::default() })]

    #[test]
    fn the_published_algorithm_is_the_oracle(seed: u64) {
        let factors = random_powers(&mut ChaCha8Rng::seed_from_u64(seed));
        let product = expand(-6, &factors);
        let oracle = cmshl::factor(&opaque(&product), &options(seed, Method::Paper)).unwrap();
        let mut rebuilt = powers(&oracle);
        rebuilt.push((Sparse::term(product.variables(), &[], oracle.content.to_integer().into()), 1));
        prop_assert_eq!(&expand(1, &rebuilt), &product);
        let count = |factors: &crate::Powers| factors.iter().filter(|(f, _)| !f.is_constant()).map(|(_, e)| e).sum::<i64>();
        prop_assert!(count(&rebuilt) >= count(&factors));

        let mut certified = options(seed ^ 1, Method::Auto);
        certified.certify = true;
        for (answer, certain) in [
            (cmshl::factor(&opaque(&product), &options(seed ^ 2, Method::Auto)), false),
            (cmshl::factor(&product, &options(seed ^ 3, Method::Paper)), false),
            (cmshl::factor(&product, &certified), true),
        ] {
            let answer = answer.unwrap();
            prop_assert_eq!((&answer.content, &answer.factors), (&oracle.content, &oracle.factors));
            let allowed = if certain { 0.0 } else { 0.5f64.powi(64) };
            prop_assert!(answer.report.error_bound <= allowed);
        }
    }
}

#[test]
fn diophantine_lifting_agrees_with_the_default() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for seed in 0..12 {
        let product = expand(-2, &(0..2 + seed % 2).map(|_| (monic(rng, 4, 3, 6), 1)).collect());
        let [auto, sparse, wang] = [Method::Auto, Method::Mtshl, Method::Wang].map(|method| {
            let answer = cmshl::factor(&product, &options(seed, method)).unwrap();
            (answer.content, answer.factors)
        });
        assert!(auto == sparse && auto == wang);
    }
}

#[test]
fn large_expanded_products_come_in_long_rounds_or_by_division() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    for (seed, [small, large], scale) in [(1, [300, 400], 1), (2, [6, 3000], 1), (3, [5, 900], i64::MAX)] {
        let mut factors = vec![(monic(rng, 6, 6, small), 1), (monic(rng, 6, 7, large), 1)];
        factors[0].0 = factors[0].0.add(&Sparse::term(6, &[(1, 1)], scale.into()), &Integers);
        let answer = cmshl::factor(&expand(1, &factors), &options(seed, Method::Auto)).unwrap();
        assert_eq!(powers(&answer), factors);
        let lifted = answer.report.steps.last().unwrap().terms;
        assert_eq!(lifted, factors[0].0.len() + if small < 10 { 0 } else { factors[1].0.len() });
    }
}

#[test]
fn an_irreducible_polynomial_is_not_lifted() {
    let f = monic(&mut ChaCha8Rng::seed_from_u64(3), 7, 5, 500);
    let answer = cmshl::factor(&f, &options(1, Method::Auto)).unwrap();
    assert_eq!((powers(&answer), answer.report.steps.len()), (vec![(f, 1)], 0));
}

#[test]
fn a_seed_fixes_the_run_on_any_number_of_threads() {
    let trace = |Report { probes, steps, retries, .. }: Report| {
        (probes, retries, steps.iter().map(|s| (s.variable, s.terms, s.images, s.probes)).collect::<Vec<_>>())
    };
    for prime_bits in [49, 21] {
        let mut options = options(5, Method::Auto);
        options.prime_bits = prime_bits;
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let answer = pool.install(|| cmshl::factor(&toeplitz(11), &options)).unwrap();
            (answer.factors, trace(answer.report))
        });
        assert_eq!(one, three);
    }
}
