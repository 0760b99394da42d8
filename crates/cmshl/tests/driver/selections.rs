//! Only the factors wanted, against filtering all of them.

use crate::parse::poly;
use crate::{expand, opaque, options, powers, random_powers, random_terms};
use blackbox::{BlackBox, Product};
use cmshl::{BigRational, Error, Factor, Method, Selection};
use poly::{Int, Integers, Sparse};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Whether the factor is zero with the first variable at this integer.
fn vanishes(f: &Sparse<Int>, value: i64) -> bool {
    let term = |i: usize| {
        let mut exponents = f.exponents(i);
        let power = Int::from(value.pow(std::mem::take(&mut exponents[0])));
        (exponents, &f.coefficients()[i] * &power)
    };
    Sparse::from_terms(f.variables(), (0..f.len()).map(term), &Integers).is_empty()
}

#[test]
fn a_selection_is_a_filter() {
    let (mut chosen, mut skipped) = (0, 0);
    for seed in 0..90 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let mut factors = random_powers(rng);
        let variables = factors[0].0.variables();
        factors.push((poly(variables, "x1 - 2"), 1));
        let (product, first) = (expand(5, &factors), factors[0].0.clone());
        let source =
            Product::new(variables).times(opaque(&product), 2).times(opaque(&first), -3).times(&factors[1].0, 1);
        let mut selection = Selection::default();
        selection.max_degree = (seed % 3 != 1).then(|| rng.random_range(1..7));
        selection.containing.extend((seed % 3 != 0).then(|| rng.random_range(0..variables)));
        selection.vanishing_at.extend((seed % 5 == 0).then(|| (0, BigRational::from_integer(2.into()))));
        let meets = |Factor { polynomial: f, .. }: &Factor| {
            selection.max_degree.is_none_or(|most| f.total_degrees().1 <= most)
                && selection.containing.iter().all(|&v| f.degree(v) > 0)
                && (selection.vanishing_at.is_empty() || vanishes(f, 2))
        };

        let all = cmshl::factor(&source, &options(seed, Method::Auto)).unwrap();
        let answer = cmshl::select(&source, &selection, &options(seed, Method::Auto)).unwrap();
        let (expected, others): (Vec<Factor>, Vec<Factor>) = all.factors.into_iter().partition(meets);
        assert_eq!(answer.found.factors, expected, "seed {seed}");
        assert_eq!(
            answer.found.content,
            if others.is_empty() { all.content } else { BigRational::from_integer(1.into()) }
        );
        let mut shapes = [
            Vec::from_iter(others.iter().map(|f| (f.polynomial.degrees(), f.multiplicity))),
            Vec::from_iter(answer.skipped.iter().map(|f| (f.degrees.clone(), f.multiplicity))),
        ];
        shapes.iter_mut().for_each(|shapes| shapes.sort());
        assert_eq!(shapes[0], shapes[1], "seed {seed}");
        assert!(answer.found.report.error_bound <= 0.5f64.powi(64));
        (chosen, skipped) = (chosen + expected.len(), skipped + others.len());
    }
    assert!(chosen > 50 && skipped > 50, "{chosen}, {skipped}");
}

/// The other factor has some 10^10 terms.
#[test]
fn a_skipped_factor_is_never_lifted() {
    let small = random_terms(1, 12, 1, 9);
    let source = cmshl::from_fn(12, |f, x| {
        let sum = x.iter().fold(f.one(), |sum, &x| f.add(sum, x));
        Some(f.mul(small.evaluate(f, x), f.add(f.pow(sum, 30), x[0])))
    });
    let mut selection = Selection::default();
    selection.max_degree = Some(12);
    let answer = cmshl::select(&source, &selection, &options(1, Method::Auto)).unwrap();
    assert_eq!((powers(&answer.found), answer.skipped[0].total_degree), (vec![(small.clone(), 1)], 30));
}

#[test]
fn a_fraction_may_be_a_root() {
    let source = expand(1, &vec![(poly(3, "3*x1*x3 - 2*x2*x3 + x2 - 1"), 1), (poly(3, "x1 + x2 + x3^2"), 1)]);
    let mut selection = Selection::default();
    selection.vanishing_at = vec![(0, BigRational::new(2.into(), 3.into())), (1, BigRational::from_integer(1.into()))];
    for source in [&source as &dyn BlackBox, &opaque(&source)] {
        let answer = cmshl::select(source, &selection, &options(1, Method::Auto)).unwrap();
        assert_eq!(powers(&answer.found), [(poly(3, "3*x1*x3 - 2*x2*x3 + x2 - 1"), 1)]);
    }
    selection.containing.push(3);
    assert!(matches!(cmshl::select(&source, &selection, &options(1, Method::Auto)), Err(Error::Unsupported(_))));
}
