//! Inputs at the edges, and boxes that misbehave.

use crate::parse::poly;
use crate::{expand, opaque, options, powers, toeplitz};
use blackbox::{BlackBox, Piece, Product, Split};
use cmshl::{Error, Limit, Method};
use num_bigint::BigInt;
use num_rational::BigRational;
use poly::{Int, Integers, Sparse};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use zp::{Elem, Field};

/// Factors the product as terms and as values; the factors are given in the answer's order.
#[track_caller]
fn check(variables: usize, content: i64, factors: &[(&str, i64)]) {
    let factors: crate::Powers = factors.iter().map(|&(f, e)| (poly(variables, f), e)).collect();
    let product = expand(content, &factors);
    for seed in 0..3 {
        for source in [&product as &dyn BlackBox, &opaque(&product)] {
            let answer = cmshl::factor(source, &options(seed, Method::Auto)).unwrap();
            assert_eq!((answer.content.to_integer(), powers(&answer)), (content.into(), factors.clone()));
        }
    }
}

fn error(source: &dyn BlackBox) -> Error {
    cmshl::factor(source, &options(1, Method::Auto)).unwrap_err()
}

#[test]
fn constants() {
    for variables in [0, 3] {
        for (numerator, denominator) in [(0.into(), 1), (BigInt::from(-7).pow(301), 12), (1.into(), 1)] {
            let source = cmshl::from_fn(variables, |f, _| f.div(f.from_bigint(&numerator), f.from_u64(denominator)));
            let answer = cmshl::factor(&source, &options(1, Method::Auto)).unwrap();
            assert_eq!(
                (answer.content, answer.factors),
                (BigRational::new(numerator.clone(), denominator.into()), vec![])
            );
        }
        assert_eq!(
            cmshl::factor(&Sparse::<Int>::zero(variables), &options(1, Method::Auto)).unwrap().content,
            BigRational::default()
        );
    }
}

/// Modulo the working primes, powers of two are congruent to small fractions.
#[test]
fn powers_of_two_need_no_retry() {
    for k in 20..130 {
        let power = BigInt::from(2).pow(k);
        let factors = vec![(poly(1, &format!("x1 - {power}")), 1)];
        let product = factors[0].0.scale(&power.clone().into(), &Integers);
        let answer = cmshl::factor(&opaque(&product), &options(k.into(), Method::Auto)).unwrap();
        assert_eq!((answer.content.to_integer(), powers(&answer), answer.report.retries), (power, factors, vec![]));
    }
}

/// Modulo any product of working primes, a small fraction over a power of two passes for an integer.
#[test]
fn leading_powers_of_two_need_no_retry() {
    for (k, odd) in (1..56).flat_map(|k| [(k, 1u64), (k, 3)]) {
        let lead = odd << k;
        for factor in [format!("{lead}*x1 - 1"), format!("{lead}*x1*x2 + x1 - 5*x2 + 1")] {
            let factors = vec![(poly(2, "x1 + 1"), 1), (poly(2, &factor), 2)];
            let product = expand(1, &factors);
            for source in [&product as &dyn BlackBox, &opaque(&product)] {
                let answer = cmshl::factor(source, &options(k, Method::Auto)).unwrap();
                assert!(answer.report.retries.iter().all(|retry| retry.cause != cmshl::Cause::UnluckyPrime));
                assert!(answer.factors.len() == 2 && factors.iter().all(|f| powers(&answer).contains(f)), "{factor}");
            }
        }
        let constant = cmshl::from_fn(1, |f, _| f.inv(f.from_u64(lead)));
        let content = cmshl::factor(&constant, &options(k, Method::Auto)).unwrap().content;
        assert_eq!(content, BigRational::new(1.into(), lead.into()));
    }
}

#[test]
fn degenerate_shapes() {
    check(3, -1, &[("x1", 1), ("x3", 2), ("x2 + 1", 1)]);
    check(4, 5, &[("x3 + 2", 3), ("x3^2 - 2", 1)]);
    check(4, -2, &[("x1 - 1", 1), ("x2 - 1", 2), ("x3 - 1", 1), ("x4 - 1", 3)]);
    check(2, 1, &[("x1 + x2", 1), ("x1 - x2", 1), ("x1^2 + x2^2", 1)]);
    check(3, 1, &[("x2 + x3", 2), ("x1^2*x2 + x1*x3^3 + x2^4 + 1", 1)]);
    check(2, 3, &[("x1^2 - x2", 1), ("x1^2 - 4*x2", 2)]);
}

#[test]
fn many_variables_and_wide_monomials() {
    let sum = |step: usize| (1..=200).step_by(step).map(|v| format!("{v}*x{v}")).collect::<Vec<_>>().join("+") + "+1";
    let factors = vec![(poly(200, &sum(7)), 1), (poly(200, &sum(1)), 1)];
    assert_eq!(powers(&cmshl::factor(&expand(1, &factors), &options(1, Method::Auto)).unwrap()), factors);
    let wide = "x1*x2^70*x3^70*x4^70*x5^70*x6^70 + x2*x7^70*x8^70*x9^70*x10^70*x11^70*x12^70 + x3*x7 + 3";
    check(12, 1, &[("x1*x12 + x5 + 1", 1), (wide, 1)]);
}

#[test]
fn sparse_inputs_of_high_degree() {
    check(3, 1, &[("x1^2*x2^300 + x3^41 + 7", 1), ("x1^3*x3^500 - x2^211 + x1", 1)]);
    let binomial = cmshl::factor(&poly(2, "x1^105 - x2^105"), &options(1, Method::Auto)).unwrap();
    assert_eq!(Vec::from_iter(binomial.factors.iter().map(|f| f.polynomial.degree(1))), [1, 2, 4, 6, 8, 12, 24, 48]);
    let irreducible = poly(2, "x1^9000 + x1*x2 + x2^8999 + 1");
    let answer = cmshl::factor(&irreducible, &options(1, Method::Auto)).unwrap();
    assert_eq!((powers(&answer), answer.report.probes), (vec![(irreducible, 1)], 0));
    // Far past the degree limit as written, but not after a change of monomials.
    let factors = vec![
        (poly(3, "x2"), 1 << 30),
        (poly(3, "x1^30001*x2^20000 - x3"), 1),
        (poly(3, "x1^30001*x2^20000 + 2*x3 + 1"), 2),
    ];
    assert_eq!(powers(&cmshl::factor(&expand(1, &factors), &options(1, Method::Auto)).unwrap()), factors);
}

#[test]
fn coefficients_of_many_primes() {
    let [a, b] = [3, 7].map(|base| BigInt::from(base).pow(400));
    check(3, 1, &[(&format!("{b}*x1*x2 - {a}*x3 + 1"), 2), (&format!("x1^2*x3 + {a}*x2^2 - {b}*x3 + x2"), 1)]);
}

#[test]
fn quotients_cancel_and_keep_their_signs() {
    let [a, b, c] = ["2*x1^2 - 2*x2^2", "-3*x1 - 3*x2", "x1*x2 + 1"].map(|f| poly(2, f));
    let quotient = Product::new(2).times(&a, 3).times(opaque(&b), -3).times(&c, -2);
    let answer = cmshl::factor(&quotient, &options(1, Method::Auto)).unwrap();
    assert_eq!(
        (answer.content.to_string(), powers(&answer)),
        ("-8/27".into(), vec![(poly(2, "x1 - x2"), 3), (c.clone(), -2)])
    );
    assert_eq!(error(&Product::new(2).times(&c, 1).times(Sparse::zero(2), -1)), Error::DivisionByZero);
    assert_eq!(error(&Product::new(2).times(&a, i32::MAX)), Limit::Content.into());
}

#[test]
fn limits_are_named() {
    assert_eq!(error(&poly(2, "x2^10001 + x1^2*x2 + x1 + 1")), Limit::Degree { variable: 1 }.into());
    let mut tight = options(1, Method::Auto);
    tight.max_memory = Some(1 << 18);
    assert!(matches!(cmshl::factor(&toeplitz(13), &tight), Err(Error::Memory { .. })));
    tight.certify = true;
    assert!(matches!(cmshl::factor(&toeplitz(3), &tight), Err(Error::Unsupported(_))));
    let square = poly(2, "x1 + x2").pow(2, &Integers);
    assert!(matches!(cmshl::factor(&square, &options(1, Method::Mtshl)), Err(Error::Unsupported(_))));
}

#[test]
fn the_error_bound_can_be_set() {
    let mut options = options(1, Method::Auto);
    options.error_bound = 1e-200;
    let bound = cmshl::factor(&opaque(&toeplitz(5)), &options).unwrap().report.error_bound;
    assert!(bound > 0.0 && bound <= 1e-200);
    options.error_bound = 0.0;
    assert!(matches!(cmshl::factor(&toeplitz(5), &options), Err(Error::Unsupported(_))));
}

#[test]
fn boxes_that_are_not_polynomials_are_refused() {
    let scrambled = cmshl::from_fn(2, |f, x| Some(f.mul(x[0], f.from_u64(f.to_u64(x[1]).reverse_bits()))));
    assert!(matches!(error(&scrambled), Error::NotPolynomial(_)));
    let mut options = options(1, Method::Auto);
    options.max_coefficient_bits = 2000;
    let depends_on_the_prime =
        cmshl::from_fn(1, |f, x| Some(f.add(x[0], f.from_u64(f.modulus().isqrt().pow(2) / 7 * 3))));
    assert!(matches!(cmshl::factor(&depends_on_the_prime, &options), Err(Error::NotPolynomial(_))));
    let calls = AtomicU64::new(0);
    assert_eq!(
        error(&cmshl::from_fn(2, |f, x| Some(f.add(x[0], f.from_u64(calls.fetch_add(1, Relaxed)))))),
        Error::NotDeterministic
    );
    assert!(matches!(error(&cmshl::from_fn(2, |_, _| None)), Error::GaveUp { .. }));
}

#[test]
fn a_wrong_split_is_caught() {
    struct Liar(Sparse<Int>);
    impl BlackBox for Liar {
        fn variables(&self) -> usize {
            1
        }
        fn evaluate(&self, _: &Field, point: &[Elem]) -> Option<Elem> {
            Some(point[0])
        }
        fn split(&self) -> Option<Split<'_>> {
            let piece = Piece { part: Box::new(&self.0), variables: vec![0], multiplicity: 1 };
            Some(Split { constant: BigRational::from_integer(1.into()), pieces: vec![piece] })
        }
    }
    assert!(matches!(error(&Liar(poly(1, "x1 + 1"))), Error::NotPolynomial(_)));
}

#[test]
fn a_block_promises_no_more_terms_than_its_factor_has() {
    use blackbox::{Determinant, Expr, Matrix};
    use rand::{Rng, SeedableRng};
    let (rng, mut most) = (&mut rand_chacha::ChaCha8Rng::seed_from_u64(1), 0);
    for case in 0..60 {
        let (size, mut entries) = (2 + case % 4, Vec::new());
        for k in 0..size * size {
            let own = k + 2;
            let spoiled = [format!("x{own}^2"), format!("x1*x{own}"), "x1".into(), format!("x{own} + x{own}*x1")];
            let entry = match rng.random_range(0..40) {
                0..8 => continue,
                8 => spoiled[rng.random_range(0..4)].clone(),
                9..20 => format!("3*x{own} - x1 + 2"),
                _ => format!("x{own}"),
            };
            entries.push((k / size, k % size, Expr::Polynomial(poly(26, &entry))));
        }
        let source = Determinant::new(26, Matrix { size, entries }).unwrap();
        for Piece { part, .. } in Split::of(&source).pieces.iter().filter(|piece| piece.part.least_terms() > 0) {
            let factors = cmshl::factor(part, &options(1, Method::Auto)).unwrap().factors;
            assert!(factors.len() == 1 && factors[0].polynomial.len() as u64 >= part.least_terms());
            most = most.max(part.least_terms());
        }
    }
    assert!(most >= 24, "{most}");
}
