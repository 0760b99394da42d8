//! Small boxes of each kind.

use crate::common::*;
use blackbox::{BlackBox, Determinant, Error, Expr, Expression, Matrix, Quotient, Undefined};
use poly::{DenseRing, Int, Integers, Sparse};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use zp::Elem;

#[test]
fn determinants_keep_their_values_and_signs() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for round in 0..240 {
        let (size, kind) = (1 + round % 7, round / 7 % 5);
        let (common, slopes) = (polynomial(rng, 1, 2), [(); 4].map(|()| [(); 7].map(|()| rng.random_range(-2..3i64))));
        let mut entries = Vec::new();
        for (i, j) in (0..size * size).map(|k| (k / size, k % size)) {
            let entry = match kind {
                0 if rng.random_ratio(3, 5) => continue,
                0 | 1 => polynomial(rng, 2, 2),
                // The last variable enters with rank two; contents; entries with denominators.
                2 => {
                    let slope = slopes[0][i] * slopes[1][j] + slopes[2][i] * slopes[3][j];
                    polynomial(rng, 1, 4)
                        .coefficient_of(3, 0)
                        .add(&Sparse::term(VARIABLES, &[(3, 1)], slope.into()), &Integers)
                }
                3 => {
                    polynomial(rng, 1, 2).mul(&common.pow(u32::from(i == 1) + u32::from(j == 0), &Integers), &Integers)
                }
                _ => {
                    entries.push((i, j, expression(rng, u32::from(i + j < 3) * 2)));
                    continue;
                }
            };
            entries.push((i, j, Expr::Polynomial(entry)));
        }
        let matrix = Matrix { size, entries };
        match Determinant::new(VARIABLES, matrix.clone()) {
            Ok(source) => check(&source, rng, |field, point| by_minors(field, point, &matrix)),
            Err(error) => assert_eq!((error, kind), (Error::DivisionByZero, 4)),
        }
    }
}

#[test]
fn a_pencil_gives_its_line_from_one_characteristic_polynomial() {
    let (rng, size) = (&mut ChaCha8Rng::seed_from_u64(2), 24);
    let entries = (0..size * size).map(|k| (k / size, k % size, Expr::Polynomial(polynomial(rng, 1, 4)))).collect();
    let source = Determinant::new(VARIABLES, Matrix { size, entries }).unwrap();
    for field in fields(rng) {
        check_batches(&source.split().unwrap().pieces.pop().unwrap().part, &DenseRing::new(field), size, 1, rng);
    }
}

#[test]
fn expressions_keep_their_values() {
    let rng = &mut ChaCha8Rng::seed_from_u64(3);
    for _ in 0..200 {
        let (expr, field) = (expression(rng, 3), fields(rng)[0]);
        match Expression::new(VARIABLES, expr.clone()) {
            Ok(source) => check(&source, rng, |field, point| plain(field, point, &expr)),
            Err(error) => {
                assert_eq!((error, plain(&field, &point(&field, rng, VARIABLES), &expr)), (Error::DivisionByZero, None))
            }
        }
    }
}

#[test]
fn expanded_polynomials_and_quotients() {
    let rng = &mut ChaCha8Rng::seed_from_u64(4);
    for round in 0..24 {
        let (ring, degree) = (DenseRing::new(fields(rng)[0]), [2, 5, 400][round % 3]);
        let f = polynomial(rng, degree, [5, 300][round % 2]);
        check_batches(&f, &ring, degree as usize, 1 << (round % 7), rng);
        let divisors: Vec<_> =
            [2, 3, 30].map(|terms| (polynomial(rng, 2, terms), 2)).into_iter().filter(|(g, _)| !g.is_empty()).collect();
        let product =
            divisors.iter().fold(polynomial(rng, 3, 4), |product, (g, _)| product.mul(&g.pow(2, &Integers), &Integers));
        check_batches(&Quotient::new(&product, &divisors), &ring, 3, 1, rng);
    }
}

#[test]
fn bad_entries_are_refused() {
    let one = || Expr::Polynomial(Sparse::term(1, &[], Int::ONE));
    for (entries, error) in
        [(vec![(0, 2, one())], Error::Entry(0, 2)), (vec![(1, 1, one()), (1, 1, one())], Error::Entry(1, 1))]
    {
        assert_eq!(Determinant::new(1, Matrix { size: 2, entries }).err(), Some(error));
    }
    assert_eq!(Expression::new(2, one()).err(), Some(Error::Variables));
    assert_eq!(
        Expression::new(1, Expr::Power(Box::new(Expr::Sum(vec![one(), one()])), 1 << 40)).err(),
        Some(Error::Constant)
    );
}

#[test]
fn symmetric_matrices_with_contents_and_zeros_on_the_diagonal() {
    let rng = &mut ChaCha8Rng::seed_from_u64(5);
    for round in 0..60 {
        let size = 2 + round % 6;
        let upper: Vec<_> = (0..size * size).map(|_| polynomial(rng, 3, [2, 6, 150][round % 3])).collect();
        let zeros = rng.random_range(0..=size);
        let matrix = matrix(size, |i, j| match i == j && i < zeros {
            true => Sparse::zero(VARIABLES),
            false => {
                upper[i.min(j) * size + i.max(j)].scale(&Int::from([1, 6, -2][i % 3] * [1, 6, -2][j % 3]), &Integers)
            }
        });
        check(&Determinant::new(VARIABLES, matrix.clone()).unwrap(), rng, |field, point| {
            by_minors(field, point, &matrix)
        });
    }
}

#[test]
fn long_rounds_are_cut_into_cosets() {
    let rng = &mut ChaCha8Rng::seed_from_u64(6);
    let source = Determinant::new(VARIABLES, matrix(4, |_, _| polynomial(rng, 6, 150))).unwrap();
    check_round(&last_piece(&source), &DenseRing::new(fields(rng)[0]), 15, rng);
}

#[test]
fn rounds_survive_a_vanishing_pivot_but_not_a_vanishing_divisor() {
    let rng = &mut ChaCha8Rng::seed_from_u64(7);
    let source = Determinant::new(VARIABLES, matrix(2, |i, j| terms(&[(1, &[(2 * i + j, 1)]), (-1, &[])]))).unwrap();
    let (block, ring) = (last_piece(&source), DenseRing::new(fields(rng)[0]));
    let (field, mut values) = (ring.field(), [Elem::ZERO; 16]);
    for v in 0..VARIABLES {
        let mut start = point(field, rng, VARIABLES);
        start[v] = field.one();
        block.prepare(&ring).round(&start, &[1, 3, 5, 7], &mut values).unwrap();
        assert_eq!(Some(values[0]), block.evaluate(field, &start));
        let divisors = [(terms(&[(1, &[(v, 1)]), (-1, &[])]), 1)];
        assert_eq!(
            Quotient::new(&block, &divisors).prepare(&ring).round(&start, &[1, 3, 5, 7], &mut values),
            Err(Undefined)
        );
    }
}

fn reciprocal(factors: impl IntoIterator<Item = Sparse<Int>>) -> Expr {
    Expr::Power(Box::new(Expr::Product(factors.into_iter().map(Expr::Polynomial).collect())), -1)
}

#[test]
fn a_sum_of_fractions_cancels() {
    let rng = &mut ChaCha8Rng::seed_from_u64(8);
    let shifted = |k: i64| terms(&[(1, &[(0, 1)]), (2, &[(1, 1)]), (k, &[])]);
    let apart = Expr::Sum((1..100).map(|k| reciprocal([shifted(k), shifted(k + 1)])).collect());
    let multiplied = Expr::Sum((1..100).map(|k| reciprocal([shifted(k).mul(&shifted(k + 1), &Integers)])).collect());
    for (expr, pieces) in [(apart, 2), (multiplied, 3)] {
        let source = Expression::new(VARIABLES, expr.clone()).unwrap();
        assert!(source.split().unwrap().pieces.len() <= pieces);
        check(&source, rng, |field, point| plain(field, point, &expr));
    }
}

#[test]
fn values_are_those_of_the_input_as_written() {
    let (x, field) = (terms(&[(1, &[(0, 1)])]), fields(&mut ChaCha8Rng::seed_from_u64(9))[0]);
    let one = Expr::Product(vec![Expr::Polynomial(x.clone()), reciprocal([x.clone()])]);
    let unused = Matrix {
        size: 2,
        entries: vec![(0, 0, Expr::Product(vec![])), (1, 1, Expr::Product(vec![])), (0, 1, one.clone())],
    };
    let sources: [&dyn BlackBox; 2] =
        [&Expression::new(VARIABLES, one).unwrap(), &Determinant::new(VARIABLES, unused).unwrap()];
    for source in sources {
        assert_eq!(source.evaluate(&field, &[Elem::ZERO; VARIABLES]), None);
        assert_eq!(source.evaluate(&field, &[field.one(); VARIABLES]), Some(field.one()));
    }
    let deep = (0..200_000).fold(Expr::Polynomial(x), |inner, _| Expr::Sum(vec![inner]));
    let point = [field.from_u64(7); VARIABLES];
    assert_eq!(Expression::new(VARIABLES, deep).unwrap().evaluate(&field, &point), Some(point[0]));
}

#[test]
fn entries_that_are_long_products() {
    let (rng, size) = (&mut ChaCha8Rng::seed_from_u64(10), 7);
    let entry = |i: i64, j: i64| {
        reciprocal([terms(&[
            (i + 1, &[(0, 1)]),
            (j + 1, &[(1, 1)]),
            (1, &[(2 + (i + j) as usize % 2, 1)]),
            (i - j, &[]),
        ])])
    };
    let matrix = Matrix {
        size,
        entries: (0..size * size)
            .map(|at| (at / size, at % size, entry((at / size) as i64, (at % size) as i64)))
            .collect(),
    };
    check(&Determinant::new(VARIABLES, matrix.clone()).unwrap(), rng, |field, point| by_minors(field, point, &matrix));
}
