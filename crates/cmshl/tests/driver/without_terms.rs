//! Shapes, boxes of the factors and interpolation, against the default method.

use crate::parse::poly;
use crate::{expand, opaque, options, random_powers, toeplitz};
use blackbox::{BlackBox, Product};
use cmshl::Method;
use poly::Integers;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

#[test]
fn all_approaches_agree() {
    for seed in 0..40 {
        let (factors, options) = (random_powers(&mut ChaCha8Rng::seed_from_u64(seed)), options(seed, Method::Auto));
        let (product, factors) = (expand(-4, &factors), factors.into_iter().map(|(f, _)| (f, 1)).collect());
        let expanded = cmshl::interpolate(&opaque(&product), &options).unwrap();
        assert_eq!(expanded.polynomial.scale(&expanded.scale.to_integer().into(), &Integers), product);

        // Two pieces with common factors, one of them in the denominator.
        let radical = expand(1, &factors);
        let source = Product::new(product.variables()).times(opaque(&product), 1).times(opaque(&radical), -1);
        let answer = cmshl::factor(&source, &options).unwrap();
        let shape = cmshl::shape(&source, &options).unwrap();
        assert_eq!(shape.content, answer.factors.is_empty().then_some(answer.content));
        let mut expected: Vec<_> = answer.factors.iter().map(|f| (f.polynomial.degrees(), f.multiplicity)).collect();
        let mut found: Vec<_> = shape.factors.iter().map(|f| (f.degrees.clone(), f.multiplicity)).collect();
        expected.sort();
        found.sort();
        assert_eq!(found, expected, "seed {seed}");
    }
}

#[test]
fn the_boxes_of_the_factors_interpolate_to_the_factors() {
    let product =
        expand(2, &vec![(poly(3, "x2"), 3), (poly(3, "7*x1*x2 - x3"), 2), (poly(3, "x2*x3^2 + 3*x3 + 1"), 1)]);
    for source in [&opaque(&product) as &dyn BlackBox, &product, &toeplitz(5)] {
        let options = options(1, Method::Auto);
        let boxes = cmshl::factor_boxes(source, &options).unwrap();
        let expand = |f: &cmshl::FactorBox| (cmshl::interpolate(f, &options).unwrap().polynomial, f.multiplicity());
        let found: Vec<_> = boxes.factors().iter().map(expand).collect();
        assert_eq!(found, crate::powers(&cmshl::factor(source, &options).unwrap()));
    }
}

#[test]
fn a_shape_needs_no_terms() {
    let shape = cmshl::shape(&toeplitz(25), &options(1, Method::Auto)).unwrap();
    assert_eq!(Vec::from_iter(shape.factors.iter().map(|f| (f.total_degree, f.degrees[24]))), [(12, 1), (13, 1)]);
    assert!(shape.report.probes < 40_000 && shape.report.error_bound <= 0.5f64.powi(64), "{:?}", shape.report);
}
