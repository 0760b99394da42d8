//! Large irreducible factors: interpolation, expansion by the box, gradings.

use crate::parse::poly;
use crate::{bezout, expand, opaque, options, powers, random_terms};
use blackbox::{BlackBox, Cost, Determinant, Expr, Matrix, Product};
use cmshl::{Cause, Error, Factorization, Method, Threads};
use num_bigint::BigInt;
use poly::{Int, Integers, Sparse};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use zp::{Elem, Field};

fn factor(source: &dyn BlackBox) -> Factorization {
    cmshl::factor(source, &options(1, Method::Auto)).unwrap()
}

fn probes_a_term(answer: &Factorization) -> f64 {
    answer.report.probes as f64 / answer.factors.iter().map(|f| f.polynomial.len()).sum::<usize>() as f64
}

#[test]
fn an_opaque_irreducible_box_takes_three_and_a_half_probes_a_term() {
    for (seed, (variables, degree, terms)) in (0..).zip([(9, 7, 2500), (6, 20, 3300), (20, 3, 4200)]) {
        let f = random_terms(seed, variables, degree, terms);
        let answer = factor(&opaque(&f));
        assert_eq!(powers(&answer), [(f, 1)]);
        assert!(probes_a_term(&answer) <= 3.5, "{variables} variables: {}", probes_a_term(&answer));
    }
}

/// The counts are those of OEIS A007878.
#[test]
fn discriminants_have_their_terms() {
    for (degree, terms) in (3..).zip([5, 16, 59, 246, 1103, 5247, 26_059, 133_881]) {
        let answer = factor(&bezout(degree));
        assert_eq!(Vec::from_iter(answer.factors.iter().map(|f| (f.polynomial.len(), f.multiplicity))), [(terms, 1)]);
        assert!(degree < 10 || probes_a_term(&answer) <= 4.5, "{}", probes_a_term(&answer));
    }
}

#[test]
fn small_factors_are_lifted_and_the_last_is_interpolated() {
    let giant = random_terms(1, 6, 6, 4000);
    // In the main variable, outside it, and repeated.
    for small in [
        vec![("x1*x2 + x3 - 2", 1)],
        vec![("x5 + x6^2 + 1", 1)],
        vec![("x2 + x4", 2), ("x1^2 + x2*x3*x4*x5*x6 + 7", 1)],
    ] {
        let mut factors: crate::Powers = small.into_iter().map(|(f, e)| (poly(6, f), e)).collect();
        factors.push((giant.clone(), 1));
        let content = Product::new(6).times(poly(6, "-3"), 1);
        let answer = factor(&opaque(&factors.iter().fold(content, |all, (f, e)| all.times(f, *e as i32))));
        assert_eq!((answer.content.to_integer(), powers(&answer)), ((-3).into(), factors));
        assert!(probes_a_term(&answer) < 4.5 && answer.report.retries.is_empty(), "{:?}", answer.report);
    }
}

/// The main variable occurs only in the small factor, so the content is the large one.
#[test]
fn a_large_content_is_interpolated_too() {
    let factors = vec![(poly(6, "x1^9 + x2*x1 + 1"), 1), (random_terms(2, 5, 6, 3000).rename(6, |v| v + 1), 1)];
    let answer = factor(&opaque(&expand(1, &factors)));
    assert!(powers(&answer) == factors && probes_a_term(&answer) < 4.0, "{}", probes_a_term(&answer));
}

#[test]
fn long_coefficients_take_further_primes() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for bits in [70, 110, 400] {
        let f =
            random_terms(bits, 4, 5, 300).map(|c| c * &Int::from((BigInt::from(rng.random_range(1..999)) << bits) + 1));
        let f = f.into_primitive().1;
        let answer = factor(&opaque(&f));
        assert!(powers(&answer) == [(f, 1)] && answer.report.expansions.len() > 1 && answer.report.retries.is_empty());
    }
}

#[test]
fn a_sparse_matrix_expands_itself() {
    let n = 18;
    let variable = |v: usize| Expr::Polynomial(Sparse::term(2 * n, &[(v, 1)], Int::ONE));
    let band = (1..n).flat_map(|i| [(i, i - 1, variable(n + i)), (i - 1, i, variable(n + i))]);
    let entries = (0..n).map(|i| (i, i, variable(i))).chain(band).collect();
    let answer = factor(&Determinant::new(2 * n, Matrix { size: n, entries }).unwrap());
    // A continuant has Fibonacci's number of terms.
    assert_eq!(answer.factors[0].polynomial.len(), 4181);
    assert!(answer.report.expansions.iter().any(|expansion| expansion.by_box && expansion.terms == 4181));
}

/// Each factor has three gradings, so the total degree is not all that spares a step: that would leave six.
#[test]
fn every_grading_spares_a_step() {
    let graded = |seed: u64| {
        let f = random_terms(seed, 5, 4, 1500);
        let term = |i: usize| {
            let e = f.exponents(i);
            ([e[0], e[1], e[2], e[3], e[4], 8 - e[0] - e[1], 8 - e[2] - e[3], 4 - e[4]], f.coefficients()[i].clone())
        };
        (Sparse::from_terms(8, (0..f.len()).map(term), &Integers).into_primitive().1, 1)
    };
    let (factors, source) = (vec![graded(1), graded(2)], Product::new(8));
    let source = source.times(&factors[0].0, 1).times(&factors[1].0, 1);
    for source in [&opaque(&source) as &dyn BlackBox, &expand(1, &factors)] {
        let answer = factor(source);
        assert!(factors.iter().all(|factor| powers(&answer).contains(factor)));
        assert!(answer.report.steps.len() <= 5, "{:?}", answer.report);
    }
}

/// Nearly all exponents are multiples of 512, which crowds the tables.
#[test]
fn lifting_takes_over_where_hashing_fails() {
    let f = random_terms(1, 3, 3, 50);
    let spread = |i: usize| {
        (Vec::from_iter(f.exponents(i).iter().zip([1, 512, 512]).map(|(e, by)| e * by)), f.coefficients()[i].clone())
    };
    let f = Sparse::from_terms(3, (0..f.len()).map(spread), &Integers).into_primitive().1;
    let answer = factor(&opaque(&f));
    assert_eq!(powers(&answer), [(f.clone(), 1)]);
    assert!(answer.report.retries.iter().any(|retry| retry.cause == Cause::WrongSupport), "{:?}", answer.report);
    assert_eq!(cmshl::expand(&opaque(&f), &options(1, Method::Auto)).unwrap().numerator, f);
}

/// A polynomial whose values are said to be dear, so that it is soon paused beside another piece.
struct Dear(Sparse<Int>);

impl BlackBox for Dear {
    fn variables(&self) -> usize {
        self.0.variables()
    }
    fn evaluate(&self, field: &Field, point: &[Elem]) -> Option<Elem> {
        Some(self.0.evaluate(field, point))
    }
    fn cost(&self) -> Option<Cost> {
        Some(Cost { probe: 1e6, round: 0.0 })
    }
}

#[test]
fn a_paused_piece_keeps_its_work() {
    let even = expand(1, &vec![(random_terms(1, 5, 3, 60), 1), (random_terms(2, 5, 3, 60), 1)]);
    for large in [Dear(even), Dear(random_terms(3, 5, 6, 900))] {
        let alone = factor(&large).report;
        for executor in [None, Some(&Threads as &dyn cmshl::Executor)] {
            let mut options = options(1, Method::Auto);
            options.executor = executor;
            let beside =
                cmshl::factor(&Product::new(5).times(&large, 1).times(poly(5, "x1 + 2"), 1), &options).unwrap().report;
            assert_eq!(
                (beside.steps.iter().filter(|step| step.terms > 0).count(), beside.retries),
                (alone.steps.len(), vec![])
            );
            assert!(beside.probes < alone.probes * 5 / 4, "{} against {}", beside.probes, alone.probes);
        }
    }
}

#[test]
fn an_interpolation_that_cannot_fit_is_refused_early() {
    let mut options = options(1, Method::Auto);
    options.max_memory = Some(1 << 20);
    assert!(matches!(cmshl::factor(&bezout(13), &options), Err(Error::Memory { .. })));
}

#[test]
fn expansions_are_the_products() {
    for seed in 0..60 {
        let factors = crate::random_powers(&mut ChaCha8Rng::seed_from_u64(seed));
        let (product, variables) = (expand(-6, &factors), factors[0].0.variables());
        let split = factors.iter().fold(Product::new(variables), |all, (f, e)| all.times(opaque(f), *e as i32));
        let split = split.times(Sparse::term(variables, &[], Int::from(-6)), 1);
        for source in [&product as &dyn BlackBox, &opaque(&product), &split] {
            let found = cmshl::expand(source, &options(seed, if seed % 4 == 0 { Method::Paper } else { Method::Auto }))
                .unwrap();
            assert_eq!(found.numerator.scale(&found.content.to_integer().into(), &Integers), product, "seed {seed}");
            assert!(found.denominator.is_constant() && found.report.error_bound <= 0.5f64.powi(64));
        }
    }
    let [above, below] = ["2*x1^2 - 2*x2^2", "3*x1^2 + 3*x1*x2"].map(|f| poly(2, f));
    let quotient = Product::new(2).times(&above, 2).times(opaque(&below), -1);
    let found = cmshl::expand(&quotient, &options(1, Method::Auto)).unwrap();
    assert_eq!(found.content.to_string(), "4/3");
    assert_eq!((found.numerator, found.denominator), (poly(2, "x1^3 - x1^2*x2 - x1*x2^2 + x2^3"), poly(2, "x1")));
    assert!(matches!(cmshl::interpolate(&quotient, &options(1, Method::Auto)), Err(Error::NotPolynomial(_))));
    let power = Product::new(2).times(poly(2, "x1 + x2"), 1_000_000);
    assert!(matches!(cmshl::expand(&power, &options(1, Method::Auto)), Err(Error::Limit(_))));
}
