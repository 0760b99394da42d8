//! Matrices that are large enough for sparse elimination, series, pencils, slopes and hidden blocks.

use crate::common::*;
use blackbox::{BlackBox, Determinant, Expr, Matrix, Quotient, Sweep, Taylor};
use poly::{DenseRing, Int, Integers, Sparse};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use vandermonde::Sequence;
use zp::{Elem, Field};

#[test]
fn values_at_every_density() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for round in 0..60 {
        let (size, per_row) = (rng.random_range(18..90), [1, 2, 4, 30][round % 4]);
        let shift = rng.random_range(0..size);
        let matrix = matrix(size, |i, j| match (i + shift) % size == j {
            true => terms(&[(1, &[(i % VARIABLES, 1)])]),
            false => terms(&[(rng.random_range(-1..2) * i64::from(rng.random_range(0..size) < per_row), &[])]),
        });
        let source = Determinant::new(VARIABLES, matrix.clone()).unwrap();
        // Modulo a tiny prime, pivots vanish and entries cancel all the time.
        for field in fields(rng).into_iter().chain([Field::new(3).unwrap()]) {
            let point = point(&field, rng, VARIABLES);
            assert_eq!(source.evaluate(&field, &point), by_elimination(&field, &point, &matrix));
        }
    }
}

#[test]
fn a_long_cycle() {
    let (rng, size) = (&mut ChaCha8Rng::seed_from_u64(2), 1501);
    let diagonal = |i: usize| terms(&[(1, &[(0, 1)]), (i as i64 % 7, &[])]);
    let row = |i: usize| {
        [(i, i, Expr::Polynomial(diagonal(i))), (i, (i + 1) % size, Expr::Polynomial(terms(&[(1, &[(1, 1)])])))]
    };
    let source = Determinant::new(VARIABLES, Matrix { size, entries: (0..size).flat_map(row).collect() }).unwrap();
    check(&source, rng, |field, point| {
        let product = (0..size).fold(field.one(), |product, i| field.mul(product, diagonal(i).evaluate(field, point)));
        Some(field.add(product, field.pow(point[1], size as u64)))
    });
    check_round(&last_piece(&source), &DenseRing::new(fields(rng)[0]), 6, rng);
}

/// A block-triangular matrix with these blocks on its diagonal, under constant operations that hide them.
fn scrambled(blocks: &[Vec<Vec<Sparse<Int>>>], is_coupled: bool, rng: &mut ChaCha8Rng) -> Matrix {
    let size = blocks.iter().map(Vec::len).sum();
    let (mut rows, mut first) = (vec![vec![Sparse::zero(VARIABLES); size]; size], 0);
    for block in blocks {
        for (row, own) in rows[first..].iter_mut().zip(block) {
            row[first..first + own.len()].clone_from_slice(own);
            row[..first].iter_mut().filter(|_| is_coupled).for_each(|entry| *entry = linear(rng));
        }
        first += block.len();
    }
    for _ in 0..2 {
        for i in (0..4 * size).map(|k| k % size) {
            let other = rows[(i + rng.random_range(1..size)) % size].clone();
            rows[i].iter_mut().zip(other).for_each(|(entry, other)| *entry = entry.sub(&other, &Integers));
        }
        rows = (0..size).map(|j| rows.iter().map(|row| row[j].clone()).collect()).collect();
    }
    matrix(size, |i, j| rows[i][j].clone())
}

fn linear(rng: &mut ChaCha8Rng) -> Sparse<Int> {
    let [a, b, c, d] = [(); 4].map(|()| rng.random_range(-9..10));
    terms(&[(a, &[(0, 1)]), (b, &[(1, 1)]), (c, &[(2, 1)]), (d, &[])])
}

fn sweep(field: &Field, variables: usize, images: usize, rng: &mut ChaCha8Rng) -> Sweep {
    let [mut start, mut ratio] = [(); 2].map(|()| point(field, rng, variables));
    [0, 1].into_iter().for_each(|v| (start[v], ratio[v]) = (field.one(), field.one()));
    Sweep { x: 0, y: 1, points: Sequence::geometric(field, start, ratio), images }
}

/// The first `len` coefficients on one line against single values, and what they are said to cost.
fn check_series(
    source: &dyn BlackBox,
    ring: &DenseRing,
    images: usize,
    taylor: Taylor,
    len: usize,
    rng: &mut ChaCha8Rng,
) -> Option<f64> {
    let (field, prepared) = (ring.field(), source.prepare(ring));
    let (sweep, xs) = (sweep(field, source.variables(), images, rng), point(field, rng, 2));
    let (mut series, mut found) = (prepared.series(&sweep, taylor), vec![Elem::ZERO; 2 * len]);
    series.advance(0..1);
    series.fill(0..1, &xs, len, &mut found).unwrap();
    let mut point = sweep.points.point(field, 0);
    point[0] = xs[1];
    let value = |i: usize| {
        point[1] = field.add(taylor.probe, field.from_u64(i as u64));
        source.evaluate(field, &point).unwrap()
    };
    let mut line =
        ring.interpolate(field.sub(taylor.probe, taylor.at), &Vec::from_iter((0..=taylor.degree).map(value)));
    line.resize(len, Elem::ZERO);
    assert_eq!(found[len..], line);
    series.probes(len)
}

fn taylor(field: &Field, degree: usize, rng: &mut ChaCha8Rng) -> Taylor {
    Taylor { at: field.random(rng), degree, probe: field.random(rng) }
}

#[test]
fn repeated_factors_give_short_series_and_lines() {
    let rng = &mut ChaCha8Rng::seed_from_u64(3);
    let base = terms(&[(1, &[(0, 1)]), (3, &[(1, 1)]), (1, &[])]);
    let factors = [base.pow(4, &Integers), terms(&[(1, &[(1, 4)]), (1, &[(0, 1), (2, 1)])]), terms(&[(1, &[(1, 4)])])];
    let blocks: Vec<_> = (0..60).map(|i| vec![vec![factors[i % 3].clone()]]).collect();
    let source = Determinant::new(VARIABLES, scrambled(&blocks, false, rng)).unwrap();
    let (block, divisors) =
        (last_piece(&source), [(base.rename(3, |v| v), 2), (Sparse::term(3, &[(1, 1)], Int::ONE), 5)]);
    let quotient = Quotient::new(&block, &divisors);
    for field in &fields(rng)[..2] {
        let ring = DenseRing::new(*field);
        for (source, degree) in [(&block as &dyn BlackBox, 240), (&quotient, 233)] {
            assert!(
                check_series(source, &ring, 1, taylor(field, degree, rng), 4, rng).is_some_and(|probes| probes < 60.0)
            );
            // At a root, neither elimination nor division can start.
            check_series(source, &ring, 1, Taylor { at: Elem::ZERO, ..taylor(field, degree, rng) }, 2, rng);
            let (prepared, point) = (source.prepare(&ring), point(field, rng, 3));
            let line = prepared.short_line(&point, 1, degree, degree + 1).unwrap();
            assert_eq!(
                (line.len(), Some(ring.evaluate(&line, point[1]))),
                (degree + 1, source.evaluate(field, &point))
            );
        }
    }
}

#[test]
fn a_square_free_line_is_not_found_from_slopes() {
    let rng = &mut ChaCha8Rng::seed_from_u64(4);
    let source = Determinant::new(
        VARIABLES,
        matrix(60, |_, _| linear(rng).add(&terms(&[(rng.random_range(1..9), &[(1, 4)])]), &Integers)),
    )
    .unwrap();
    let (block, ring) = (last_piece(&source), DenseRing::new(fields(rng)[0]));
    let (prepared, point) = (block.prepare(&ring), point(ring.field(), rng, 3));
    assert_eq!(prepared.short_line(&point, 1, 240, 241), None);
    assert_eq!(
        Some(ring.evaluate(&prepared.line(&point, 1, 240).unwrap(), point[1])),
        block.evaluate(ring.field(), &point)
    );
}

#[test]
fn hidden_blocks_keep_the_values_and_cut_the_cost() {
    let rng = &mut ChaCha8Rng::seed_from_u64(5);
    for is_coupled in [false, true] {
        let mut square = |n: usize| Vec::from_iter((0..n).map(|_| Vec::from_iter((0..n).map(|_| linear(rng)))));
        let [a, b, c, d] = [9, 7, 1, 12].map(&mut square);
        let matrix = scrambled(&[&a, &b, &a, &c, &c, &d, &a, &b, &d, &c, &b].map(Vec::clone), is_coupled, rng);
        let (size, source) = (matrix.size, Determinant::new(VARIABLES, matrix.clone()).unwrap());
        let whole = Determinant::new(VARIABLES, matrix).unwrap().without_hidden_blocks();
        for field in fields(rng) {
            let (ring, taylor) = (DenseRing::new(field), taylor(&field, size, rng));
            let [split, unsplit] =
                [&source, &whole].map(|source| check_series(&last_piece(source), &ring, 1000, taylor, size + 1, rng));
            assert!(2.0 * split.unwrap() < unsplit.unwrap());
        }
        check_batches(&last_piece(&source), &DenseRing::new(fields(rng)[0]), size, 1, rng);
    }
}

#[test]
fn a_dense_matrix_without_structure() {
    let (rng, size) = (&mut ChaCha8Rng::seed_from_u64(6), 100);
    let source = Determinant::new(VARIABLES, matrix(size, |_, _| linear(rng))).unwrap();
    check_batches(&last_piece(&source), &DenseRing::new(fields(rng)[0]), size, 1, rng);
}

#[test]
fn the_bound_on_a_constant_is_hadamards() {
    let source =
        Determinant::new(VARIABLES, matrix(64, |i, j| terms(&[(1 - 2 * i64::from((i & j).count_ones() % 2), &[])])))
            .unwrap();
    // The determinant of this Hadamard matrix is 64^32.
    assert!((192..=193).contains(&last_piece(&source).bounds().unwrap().norm_bits));
}
