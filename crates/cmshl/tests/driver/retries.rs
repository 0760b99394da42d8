//! Bad luck, made common: it must cost retries, and never a wrong answer.

use crate::parse::poly;
use crate::{expand, opaque, options, powers, random_powers, toeplitz};
use blackbox::BlackBox;
use cmshl::{Cause, Method};
use poly::{Int, Integers, Sparse};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use std::collections::BTreeSet;
use std::sync::Mutex;

fn causes(answer: &cmshl::Factorization) -> impl Iterator<Item = Cause> {
    answer.report.retries.iter().map(|retry| retry.cause)
}

#[test]
fn small_primes_fail_often_but_no_more_than_the_bound() {
    let (mut seen, mut steps_retried) = (BTreeSet::new(), 0);
    for (method, prime_bits) in [(Method::Auto, 10), (Method::Paper, 10), (Method::Auto, 22), (Method::Paper, 22)] {
        let (mut failed, mut bound, mut steps) = (0.0, 0.0, 0.0);
        for seed in 0..120 {
            let product = expand(1, &random_powers(&mut ChaCha8Rng::seed_from_u64(seed)));
            let (determinant, values) = (toeplitz(7), opaque(&product));
            let source: &dyn BlackBox = if seed % 4 == 0 { &determinant } else { &values };
            let mut options = options(seed, method);
            let expected = cmshl::factor(source, &options).unwrap();
            options.prime_bits = prime_bits;
            let answer = cmshl::factor(source, &options).unwrap();
            assert_eq!((&answer.content, &answer.factors), (&expected.content, &expected.factors));
            seen.extend(causes(&answer));
            steps_retried += answer.report.retries.iter().filter(|retry| retry.variable.is_some()).count();
            for step in &answer.report.steps {
                (failed, bound, steps) = (failed + f64::from(step.terms == 0), bound + step.failure_bound, steps + 1.0);
            }
        }
        assert!(failed <= bound, "{failed} of {steps} steps failed; the bounds add up to {bound}");
        assert!(if prime_bits == 10 { failed > 0.0 } else { bound < steps / 2.0 }, "{failed}, {bound}, {steps}");
    }
    assert!(steps_retried > 0);
    for cause in [Cause::Undefined, Cause::RepeatedNode, Cause::SingularImage, Cause::WrongSupport, Cause::UnluckyPrime]
    {
        assert!(seen.contains(&cause), "{cause:?} was never reached");
    }
}

/// Both factors misbehave at every small value of `x2`, and `x1` is the first variable.
#[test]
fn unlucky_points_are_replaced() {
    let vanishing = (2..60).fold(poly(2, "1"), |product, c| product.mul(&poly(2, &format!("x2 - {c}")), &Integers));
    for (rest, cause) in [("x1^2 - 1", Cause::NonHilbertian), ("x1^2 - 2*x1 + 1", Cause::DegeneratePoint)] {
        let f = vanishing.add(&poly(2, rest), &Integers);
        for method in [Method::Auto, Method::Paper] {
            let answer = cmshl::factor(&opaque(&f), &options(1, method)).unwrap();
            assert_eq!((powers(&answer), causes(&answer).next()), (vec![(f.clone(), 1)], Some(cause)));
        }
    }
}

/// The primes that a run draws, in order.
fn primes_of(f: &Sparse<Int>, seed: u64) -> Vec<u64> {
    let primes = Mutex::new(Vec::new());
    let spy = cmshl::from_fn(f.variables(), |field, point| {
        primes.lock().unwrap().push(field.modulus());
        Some(f.evaluate(field, point))
    });
    cmshl::factor(&spy, &options(seed, Method::Auto)).unwrap();
    drop(spy);
    let mut primes = primes.into_inner().unwrap();
    primes.dedup();
    primes
}

#[test]
fn a_coefficient_may_be_divisible_by_a_working_prime() {
    let mut seen = BTreeSet::new();
    let shapes = [
        "x1^2 + C*x2*x3 + x3 + x2^2 + 1",
        "C*x1^2 + x2*x3 + x3 + x2^2 + 1",
        "x1^2 + C*x3 + x2^2 + x1 + 1",
        "C*x1*x2 + C*x3",
    ];
    for shape in shapes {
        let with = |c: u64| poly(3, &shape.replace('C', &c.to_string()));
        for prime in primes_of(&with((1 << 49) - 1), 1) {
            let answer = cmshl::factor(&opaque(&with(prime)), &options(1, Method::Auto)).unwrap();
            assert_eq!(powers(&answer), [(with(prime).into_primitive().1, 1)]);
            seen.extend(causes(&answer));
        }
    }
    assert!(seen.contains(&Cause::UnluckyPrime) && seen.contains(&Cause::Unverified), "{seen:?}");
}

/// The last steps of this determinant are cut into buckets.
#[test]
fn steps_in_buckets_fail_no_more_than_the_bound() {
    let determinant = toeplitz(14).without_hidden_blocks();
    let expected = cmshl::factor(&determinant, &options(0, Method::Auto)).unwrap();
    let (mut failed, mut bound) = (0.0, 0.0);
    for seed in 1..3 {
        let mut options = options(seed, Method::Auto);
        options.prime_bits = 19;
        let answer = cmshl::factor(&determinant, &options).unwrap();
        assert!(answer.factors == expected.factors);
        for step in &answer.report.steps {
            (failed, bound) = (failed + f64::from(step.terms == 0), bound + step.failure_bound);
        }
    }
    assert!(0.0 < failed && failed <= bound, "{failed} steps failed; the bounds add up to {bound}");
    assert!(expected.report.steps.iter().all(|step| step.failure_bound < 1e-5));
}

#[test]
fn a_forecast_is_near_the_end() {
    let forecasts = Mutex::new(Vec::new());
    let observer = |progress: &cmshl::Progress| {
        forecasts.lock().unwrap().extend(progress.forecast.map(|forecast| forecast.terms));
        std::ops::ControlFlow::Continue(())
    };
    let mut options = options(1, Method::Auto);
    options.observer = Some(&observer);
    cmshl::factor(&toeplitz(15).without_hidden_blocks(), &options).unwrap();
    let (forecasts, terms) = (forecasts.into_inner().unwrap(), 30_458 + 66_684);
    assert!(forecasts.len() > 3 && forecasts.iter().all(|f| (terms / 2..terms * 2).contains(f)), "{forecasts:?}");
}
