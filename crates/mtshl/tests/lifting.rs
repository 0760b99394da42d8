//! The papers' examples, and every method against random products.

use mtshl::{
    BivariateSolver, Error, InterpolatingSolver, Method, Sizes, Solver, SparseSolver, WangSolver, expand, lift,
};
use poly::{DenseRing, Int, Integers, Sparse};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use zp::{Elem, Field};

fn poly<const N: usize>(field: &Field, terms: &[(i64, [u32; N])]) -> Sparse<Elem> {
    Sparse::from_terms(N, terms.iter().map(|&(c, exponents)| (exponents, field.from_i64(c))), field)
}

/// Appendix A of Monagan and Tuncer (2020): lifting `x5` from 1.
#[test]
fn the_appendix_step_by_step() {
    let ring = DenseRing::new(Field::new((1 << 31) - 1).unwrap());
    let (field, p) = (ring.field(), |terms: &[(i64, [u32; 5])]| poly(ring.field(), terms));
    let f = [
        p(&[
            (1, [8, 0, 0, 0, 0]),
            (4, [1, 2, 3, 0, 0]),
            (2, [1, 2, 0, 3, 0]),
            (3, [1, 2, 0, 1, 0]),
            (1, [0, 2, 1, 1, 0]),
            (-5, [0; 5]),
        ]),
        p(&[(2, [1, 2, 0, 3, 0]), (6, [1, 2, 0, 1, 0])]),
        p(&[(3, [1, 2, 0, 1, 0])]),
    ];
    let g = [
        p(&[(1, [8, 0, 0, 0, 0]), (5, [2, 1, 2, 1, 0]), (3, [2, 1, 1, 2, 0]), (-3, [0, 0, 0, 2, 0]), (4, [0; 5])]),
        p(&[(3, [2, 1, 1, 2, 0]), (-6, [0, 0, 0, 2, 0]), (4, [0; 5])]),
        p(&[(-3, [0, 0, 0, 2, 0])]),
    ];
    let whole_f = p(&[
        (1, [8, 0, 0, 0, 0]),
        (2, [1, 2, 0, 3, 1]),
        (4, [1, 2, 3, 0, 0]),
        (3, [1, 2, 0, 1, 2]),
        (1, [0, 2, 1, 1, 0]),
        (-5, [0; 5]),
    ]);
    let whole_g = p(&[
        (1, [8, 0, 0, 0, 0]),
        (3, [2, 1, 1, 2, 1]),
        (5, [2, 1, 2, 1, 0]),
        (-3, [0, 0, 0, 2, 2]),
        (4, [0, 0, 0, 0, 1]),
    ]);
    let (a, point, rng) =
        (whole_f.mul(&whole_g, field), [0, 5, 2, 3, 1].map(|c| field.from_u64(c)), || ChaCha8Rng::seed_from_u64(1));
    let start = [f[0].clone(), g[0].clone()];
    let solvers: [&mut dyn Solver; 4] =
        [&mut SparseSolver(rng()), &mut WangSolver, &mut InterpolatingSolver(rng()), &mut BivariateSolver(rng())];
    for solver in solvers {
        assert_eq!(lift(&ring, &a, 4, &point, &start, solver).unwrap(), [f.clone(), g.clone()]);
    }
    assert_eq!(mtshl::lift_by_images(&ring, &a, 4, &point, &start, &mut rng()).unwrap(), [f.clone(), g]);
    assert_eq!(expand(&ring, &f, 4, field.one()), whole_f);
}

/// Table 2 of Chen and Monagan (2020): the partial sums swell, in either order. The seven terms
/// are lifted along with a leading term, which makes the factor monic.
#[test]
fn expression_swell() {
    let ring = DenseRing::new(Field::new(101).unwrap());
    let (field, point) = (ring.field(), [0, 2, 5, 3].map(|c| ring.field().from_u64(c)));
    let terms = [
        (31, [0, 0, 1, 4]),
        (100, [0, 0, 2, 4]),
        (49, [0, 0, 3, 4]),
        (36, [0, 2, 3, 4]),
        (1, [4, 3, 3, 4]),
        (44, [2, 3, 3, 4]),
        (28, [0, 3, 3, 4]),
    ];
    let (lead, other) = (poly(field, &[(1, [5, 0, 0, 0])]), poly(field, &[(1, [1, 0, 0, 0]), (1, [0; 4])]));
    let image = poly(field, &terms.map(|(c, [i, j, k, _])| (c * 81, [i, j, k, 0]))).add(&lead, field);
    let a = poly(field, &terms).add(&lead, field).mul(&other, field);
    let mut series = lift(&ring, &a, 3, &point, &[image, other], &mut WangSolver).unwrap().remove(0);
    series[0] = series[0].sub(&lead, field);
    let counts = |part: &dyn Fn(usize) -> std::ops::Range<usize>| {
        Vec::from_iter((0..5).map(|i| expand(&ring, &series[part(i)], 3, point[3]).len()))
    };
    assert_eq!(counts(&|i| i..i + 1), [7; 5]);
    assert_eq!(counts(&|i| 0..i + 1), [7, 14, 21, 28, 7]);
    assert_eq!(counts(&|i| 4 - i..5), [7, 14, 21, 28, 7]);
}

#[test]
fn every_method_undoes_random_products() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    for round in 0..18 {
        let size = if round % 3 == 0 { i64::MAX } else { 99 };
        let factor = |_| {
            let mut terms = vec![([0, 3, 0, 0], Int::ONE), ([0; 4], Int::ONE), ([5, 0, 0, 0], Int::from(3))];
            terms.extend(
                (0..5).map(|_| ([(); 4].map(|()| rng.random_range(0..3)), Int::from(rng.random_range(-size..size)))),
            );
            Sparse::from_terms(4, terms, &Integers)
        };
        let mut factors: Vec<_> = (0..1 + round % 4).map(factor).collect();
        let a = factors[1..].iter().fold(factors[0].clone(), |product, f| product.mul(f, &Integers));
        factors.sort_by_key(Sparse::to_string);
        for method in [Method::Sparse, Method::Wang, Method::Images] {
            let mut found = mtshl::factor(&a, method, round).unwrap();
            found.sort_by_key(Sparse::to_string);
            assert_eq!(found, factors);
        }
        assert_eq!(mtshl::factor(&a.mul(&factors[0], &Integers), Method::Sparse, 1), Err(Error::NotSquareFree));
        assert_eq!(mtshl::factor(&a.scale(&2.into(), &Integers), Method::Sparse, 1), Err(Error::NotMonic));
    }
}

#[test]
fn a_wrong_form_is_noticed() {
    let ring = DenseRing::new(Field::new((1 << 31) - 1).unwrap());
    let (field, rng) = (ring.field(), ChaCha8Rng::seed_from_u64(1));
    // At x3 = 1 the first factor has lost its term in x2.
    let factors = [poly(field, &[(1, [1, 0, 0]), (1, [0; 3])]), poly(field, &[(1, [1, 0, 0]), (1, [0, 1, 0])])];
    let a = factors[0].add(&poly(field, &[(1, [0, 1, 1]), (-1, [0, 1, 0])]), field).mul(&factors[1], field);
    let point = [0, 7, 1].map(|c| field.from_u64(c));
    assert_eq!(lift(&ring, &a, 2, &point, &factors, &mut SparseSolver(rng.clone())), Err(Error::NoSolution));
    assert!(lift(&ring, &a, 2, &point, &factors, &mut InterpolatingSolver(rng)).is_ok());
}

/// The paper's illustration of its Proposition 3: eight steps fail with less than 8.72e-9.
#[test]
fn failure_bounds() {
    let (sparse, images) = Sizes { prime: u64::MAX - 58, degree: 100, images: 100, terms: 10_000 }.failure_bounds();
    assert!((8.70e-9..8.72e-9).contains(&(8.0 * sparse)) && images < sparse);
}

#[test]
fn one_yes_stops_any_phase() {
    use std::sync::atomic::{AtomicUsize, Ordering};
    let [f, g] = [[2, 0, 0], [3, 0, 0]].map(|lead| {
        let terms = [(lead, 1), ([1, 2, 1], 1 << 60), ([0, 1, lead[0]], -5), ([0, 0, 0], 7)];
        Sparse::from_terms(3, terms.map(|(exponents, c)| (exponents, Int::from(c))), &Integers)
    });
    let a = f.mul(&g, &Integers);
    for method in [Method::Sparse, Method::Wang, Method::Images] {
        let run = |yes_at: usize| {
            let asked = AtomicUsize::new(0);
            let result = mtshl::factor_until(&a, method, 1, &|| asked.fetch_add(1, Ordering::Relaxed) == yes_at);
            (result, asked.into_inner())
        };
        let (answer, questions) = run(usize::MAX);
        assert_eq!(answer, Some(Ok(vec![f.clone(), g.clone()])));
        (0..questions).step_by(questions / 100 + 1).for_each(|yes_at| assert_eq!(run(yes_at).0, None));
    }
}
