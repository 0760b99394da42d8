//! Opaque rational functions, and boxes with many outputs.

use crate::parse::poly;
use crate::*;
use cmshl::{Cause, Elem, Error, Factorizations, Field, Outputs, Product, Progress, Selection};
use std::collections::HashSet;
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

fn product(variables: usize, powers: &Powers) -> Product<'_> {
    powers.iter().fold(Product::new(variables), |product, (f, e)| product.times(f, *e as i32))
}

fn written(variables: usize, powers: &[(&str, i64)]) -> Powers {
    powers.iter().map(|&(text, e)| (poly(variables, text), e)).collect()
}

fn value(field: &Field, point: &[Elem], powers: &Powers) -> Option<Elem> {
    product(point.len(), powers).evaluate(field, point)
}

fn outputs(variables: usize, functions: &[Powers]) -> impl Outputs {
    cmshl::outputs_from_fn(variables, functions.len(), move |field, point, out| {
        out.iter_mut().zip(functions).for_each(|(place, powers)| *place = value(field, point, powers));
    })
}

/// The twin: each function as a box that knows its own pieces.
#[track_caller]
fn assert_right(variables: usize, functions: &[Powers], found: &Factorizations) {
    assert!(found.entries.len() == functions.len() && found.report.error_bound <= 0.5f64.powi(64));
    for (function, entry) in functions.iter().zip(&found.entries) {
        let expected = cmshl::factor(&product(variables, function), &options(1, Method::Auto)).unwrap();
        assert_eq!((&entry.content, &entry.factors), (&expected.content, &expected.factors));
    }
}

/// The probes that a right answer took, without a retry.
#[track_caller]
fn probes(variables: usize, functions: &[Powers], candidates: &[Sparse<Int>]) -> u64 {
    let found = cmshl::factor_outputs(&outputs(variables, functions), candidates, &options(3, Method::Auto)).unwrap();
    assert_right(variables, functions, &found);
    assert_eq!(found.report.retries, []);
    found.report.probes
}

#[test]
fn random_quotients_agree_with_their_pieces() {
    for seed in 0..150 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let pool = random_powers(rng);
        let variables = pool[0].0.variables();
        let mut function = || Powers::from_iter(pool.iter().map(|(f, e)| (f.clone(), e * rng.random_range(-1..=1))));
        let functions = [function(), function(), function()];
        let found = cmshl::factor_outputs(&outputs(variables, &functions), &[], &options(seed, Method::Auto)).unwrap();
        assert_right(variables, &functions, &found);
        let alone = cmshl::factor(&opaque(&product(variables, &functions[0])), &options(seed, Method::Auto)).unwrap();
        assert_eq!((&alone.content, &alone.factors), (&found.entries[0].content, &found.entries[0].factors));
    }
}

#[test]
fn awkward_outputs_are_found() {
    let long = "123456789012345678901234567890123456789012345678901234567890123456789";
    let functions = [
        written(3, &[("0", 1)]),
        written(3, &[("-22", 1), ("7", -1)]),
        Powers::from_iter((0..30).map(|k| (poly(3, &format!("x1 - {k}")), -1 - k % 2))),
        written(3, &[(long, -9), (&format!("{long}*x1*x2 + x3 + 1"), -1), (&format!("x1*x2 + {long}*x3 + 1"), -1)]),
        written(3, &[(&format!("{long}*x1 + x2"), 2), (&format!("x1 + {long}*x2"), 2), ("x1 + x2*x3", -1)]),
        written(3, &[("x1^2 - 2*x2^2", 1), ("x1^2 + x2^2", 1), ("x3^2 + 1", -1), ("x3^4 + 1", -1), ("x2", -40)]),
        written(3, &[("x1*x2 + x2*x3 + x3*x1", 1), ("x1^3 + x2^2*x3 + 5*x1*x2*x3", -1)]),
    ];
    probes(3, &functions, &[]);
    probes(2, &[written(2, &[("x1^300 + x2^170 + 1", 1), ("x1^20*x2 - 3", -1)])], &[]);
    probes(1, &[written(1, &[("x1^60 - 1", -1), ("x1 + 2", 3)])], &[]);
    probes(0, &[written(0, &[("3", -1)])], &[]);
    probes(2, &[], &[]);
    // Too many variables for one logarithm.
    probes(40, &[vec![(random_terms(1, 40, 1, 6), 1), (random_terms(2, 40, 2, 4), -1)]], &[]);
    // Too many factors of too high a degree to tell apart on a line.
    probes(2, &[Powers::from_iter((1..8).map(|k| (poly(2, &format!("x1^18 + {k}*x2^17 + 1")), -1)))], &[]);
}

#[test]
fn probes_follow_the_terms_of_the_factors() {
    let pair = vec![(random_terms(1, 6, 3, 400), 1), (random_terms(2, 6, 3, 200), -1)];
    assert!(probes(6, &[pair], &[]) < 2 * 600 + 600);
    // Expanded, these would have some 50,000 terms.
    let many = [Powers::from_iter((0..8).map(|seed| (random_terms(seed, 8, 1, 15), if seed < 4 { 1 } else { -1 })))];
    let blind = probes(8, &many, &[]);
    assert!(blind < 3000);

    let mut candidates = Vec::from_iter(many[0].iter().map(|(f, _)| f.scale(&Int::from(-6), &Integers)));
    candidates.extend(["0", "5", "x1 + x2", "x3^5000 + 1"].map(|text| poly(8, text)));
    assert!(probes(8, &many, &candidates) < 100);
    assert!(probes(8, &many, &candidates[2..]) < blind / 3);
}

#[test]
fn a_thousand_outputs_take_the_probes_of_one() {
    let function = |seed: u64| {
        let letters = [format!("x1 - {}*x2", seed % 40 + 1), format!("x3 - {seed}")].map(|text| (poly(3, &text), -1));
        Powers::from_iter(letters.into_iter().chain([(random_terms(seed, 3, 2, 8), 1)]))
    };
    let functions = Vec::from_iter((0..1000).map(function));
    let found = cmshl::factor_outputs(&outputs(3, &functions), &[], &options(1, Method::Auto)).unwrap();
    assert_right(3, &functions, &found);
    assert!(found.report.probes < 400);
}

#[test]
fn every_goal_takes_a_rational_box() {
    let function = written(2, &[("6", 1), ("x1 - x2", 1), ("x1^2 + x2^2", -2)]);
    let (known, options, calls) = (product(2, &function), options(1, Method::Auto), AtomicU64::new(0));
    let source = cmshl::from_fn(2, |field, point| {
        calls.fetch_add(1, Relaxed);
        known.evaluate(field, point)
    });
    assert_eq!(cmshl::factor(&source, &options).unwrap().report.probes, calls.load(Relaxed));
    assert_eq!(cmshl::shape(&source, &options).unwrap().factors, cmshl::shape(&known, &options).unwrap().factors);
    assert_eq!(cmshl::expand(&source, &options).unwrap().denominator, poly(2, "x1^4 + 2*x1^2*x2^2 + x2^4"));
    let mut selection = Selection::default();
    selection.max_degree = Some(1);
    let selected = cmshl::select(&source, &selection, &options).unwrap();
    assert_eq!((powers(&selected.found), selected.skipped[0].multiplicity), (written(2, &[("x1 - x2", 1)]), -2));
    let list = cmshl::factor_all(&[&function[1].0, &source], &options).unwrap();
    assert_right(2, &[written(2, &[("x1 - x2", 1)]), function.clone()], &list);
    assert!(matches!(cmshl::factor_boxes(&source, &options), Err(Error::NotPolynomial(_))));

    let minus_one = cmshl::BigRational::from_integer((-1).into());
    let field = cmshl::NumberField::new(&[cmshl::Radical::new(minus_one, 2)], &options).unwrap();
    let (mut over_field, widened) = (options, cmshl::from_fn(3, |field, point| known.evaluate(field, &point[..2])));
    over_field.field = Some(&field);
    let multiplicities = cmshl::factor(&widened, &over_field).unwrap().factors.into_iter().map(|f| f.multiplicity);
    assert_eq!(multiplicities.filter(|&multiplicity| multiplicity == -2).count(), 2);
}

#[test]
fn outputs_may_often_have_no_value() {
    let functions = [written(2, &[("x1 + x2^2", 1), ("x1 - 3", -1)]), written(2, &[("x1*x2 + 1", -2), ("x2 + 5", -2)])];
    let source = cmshl::outputs_from_fn(2, 2, |field, point, out| {
        let noise = field.to_u64(field.pow(field.add(point[0], point[1]), 999));
        (0..2).for_each(|i| out[i] = value(field, point, &functions[i]).filter(|_| noise % 3 != i as u64));
    });
    assert_right(2, &functions, &cmshl::factor_outputs(&source, &[], &options(1, Method::Auto)).unwrap());
}

#[test]
fn a_fault_at_any_prime_costs_only_a_retry() {
    let long = "x1*x2 + 98765432109876543210987654321*x3^2 + 1";
    let functions = [written(3, &[(long, 1), ("x1^2 + x2*x3 + 2", 1), ("x1 + x2 + x3", -1), ("x1*x3 - 7", -1)])];
    // At one prime the box has no values, another constant, another factor, or one more term in a factor.
    let longer = format!("{long} + x1*x3");
    let faults =
        [None, Some(("3", "1")), Some(("x1 + 1", "1")), Some(("x1*x3 + x2 - 7", "x1*x3 - 7")), Some((long, &longer))];
    let mut causes = HashSet::new();
    for (fault, faulty) in faults.into_iter().flat_map(|fault| (0..16).map(move |prime| (fault, prime))) {
        let (primes, fault) = (Mutex::new(Vec::new()), fault.map(|(a, b)| written(3, &[(a, -1), (b, 1)])));
        let source = cmshl::outputs_from_fn(3, 1, |field, point, out| {
            let mut primes = primes.lock().unwrap();
            if !primes.contains(field) {
                primes.push(*field);
            }
            out[0] = value(field, point, &functions[0]);
            if primes.len() == faulty + 1 && primes.last() == Some(field) {
                let error = fault.as_ref().and_then(|fault| value(field, point, fault));
                out[0] = out[0].zip(error).map(|(a, b)| field.mul(a, b));
            }
        });
        let mut options = options(1, Method::Auto);
        options.max_coefficient_bits = 1000;
        let found = cmshl::factor_outputs(&source, &[], &options).unwrap();
        assert_right(3, &functions, &found);
        causes.extend(found.report.retries.iter().map(|retry| retry.cause));
    }
    let expected =
        [Cause::Undefined, Cause::DegeneratePoint, Cause::SingularImage, Cause::WrongSupport, Cause::Unverified];
    assert!(expected.iter().all(|cause| causes.contains(cause)), "{causes:?}");
}

#[test]
fn a_bad_output_is_named_after_bounded_work() {
    let refusal = |bad: &(dyn Fn(&Field, &[Elem]) -> Option<Elem> + Sync)| {
        let (calls, mut options) = (AtomicU64::new(0), options(1, Method::Auto));
        options.max_coefficient_bits = 1000;
        let source = cmshl::outputs_from_fn(2, 3, |field, point, out| {
            calls.fetch_add(1, Relaxed);
            out.copy_from_slice(&[field.inv(point[0]), bad(field, point), Some(point[1])]);
        });
        let error = cmshl::factor_outputs(&source, &[], &options).unwrap_err();
        assert!(error.to_string().contains("output 2") && calls.load(Relaxed) < 5000, "{error}");
        error
    };
    let of_prime = |f: &Field| f.from_u64(f.modulus().reverse_bits() >> 2);
    assert!(matches!(refusal(&|f, x| Some(f.pow(x[0], f.to_u64(x[1])))), Error::NotRational(_)));
    assert!(matches!(refusal(&|f, _| Some(of_prime(f))), Error::NotRational(_)));
    assert!(matches!(refusal(&|f, x| f.inv(f.add(x[0], of_prime(f)))), Error::NotRational(_)));
    assert!(matches!(refusal(&|f, x| Some(f.pow(f.add(x[0], x[1]), f.modulus() % 101))), Error::NotRational(_)));
    assert!(matches!(refusal(&|_, _| None), Error::Box(_)));

    let (source, mut options) = (cmshl::outputs_from_fn(1, 1, |f, x, out| out[0] = f.inv(x[0])), Options::default());
    assert!(matches!(cmshl::factor_outputs(&source, &[poly(2, "x2")], &options), Err(Error::Unsupported(_))));
    options.certify = true;
    assert!(matches!(cmshl::factor_outputs(&source, &[], &options), Err(Error::Unsupported(_))));
}

#[test]
fn a_resumed_run_asks_for_the_same_points_on_any_threads() {
    let function = vec![(random_terms(1, 4, 3, 60), 1), (random_terms(2, 4, 1, 6), -2)];
    let run = |threads: usize, options: &Options| {
        let points = Mutex::new(HashSet::new());
        let source = cmshl::outputs_from_fn(4, 1, |field, point, out| {
            points.lock().unwrap().insert(point.to_vec());
            out[0] = value(field, point, &function);
        });
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let outcome = pool.install(|| cmshl::factor_outputs(&source, &[], options).map(|found| found.report.seed));
        drop(source);
        (outcome, points.into_inner().unwrap())
    };
    let saved = Mutex::new(None);
    let observer = |progress: &Progress| {
        *saved.lock().unwrap() = Some(progress.checkpoint());
        ControlFlow::Break(())
    };
    let mut cancelled = options(9, Method::Auto);
    cancelled.observer = Some(&observer);
    assert_eq!(run(1, &cancelled).0, Err(Error::Cancelled));
    let (checkpoint, mut resumed) = (saved.lock().unwrap().take(), Options::default());
    resumed.resume = checkpoint.as_ref();
    assert_eq!(run(5, &resumed), run(1, &options(9, Method::Auto)));

    let mut cramped = options(9, Method::Auto);
    cramped.max_memory = Some(100);
    assert!(matches!(run(1, &cramped).0, Err(Error::Memory { .. })));
}
