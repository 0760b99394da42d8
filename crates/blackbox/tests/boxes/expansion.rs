//! Expansions against plain arithmetic on polynomials, and their limits.

use crate::common::*;
use blackbox::{BlackBox, Determinant, Effort, Expr, Expression, Matrix};
use poly::{Int, Integers, Sparse};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::sync::Mutex;

fn unlimited() -> Effort<'static> {
    Effort::new(f64::INFINITY)
}

/// The product of the expanded pieces of a polynomial box.
fn expanded(source: &dyn BlackBox) -> Sparse<Int> {
    let split = source.split().unwrap();
    let constant = Sparse::term(source.variables(), &[], Int::from(split.constant.to_integer()));
    split.pieces.iter().fold(constant, |product, piece| {
        let terms = piece.part.polynomial().cloned().or_else(|| piece.part.expand(&unlimited())).unwrap();
        let terms = terms.rename(source.variables(), |v| piece.variables[v]);
        product.mul(&terms.pow(piece.multiplicity as u32, &Integers), &Integers)
    })
}

/// Laplace's expansion along the first row, with nothing remembered.
fn laplace(rows: &[Vec<Sparse<Int>>], columns: &[usize]) -> Sparse<Int> {
    if let [column] = columns {
        return rows[0][*column].clone();
    }
    (0..columns.len()).rev().fold(Sparse::zero(rows[0][0].variables()), |rest, k| {
        let others = [&columns[..k], &columns[k + 1..]].concat();
        rows[0][columns[k]].mul(&laplace(&rows[1..], &others), &Integers).sub(&rest, &Integers)
    })
}

fn determinant(rows: &[Vec<Sparse<Int>>]) -> Determinant {
    Determinant::new(rows[0][0].variables(), matrix(rows.len(), |i, j| rows[i][j].clone())).unwrap()
}

#[test]
fn minors_with_every_width_of_monomials_and_coefficients() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for round in 0..72 {
        let (variables, bits) = ([3, 20, 60][round % 3], [2, 20, 62][round / 3 % 3]);
        let (size, len) = [(2, 120), (3, 12), (4, 4), (6, 1)][round / 9 % 4];
        let mut entry = |_| {
            let len = len * usize::from(size < 4 || rng.random_ratio(2, 3));
            let term = |_| {
                (
                    Vec::from_iter((0..variables).map(|_| rng.random_range(0..5))),
                    Int::from(rng.random_range(-1i64 << bits..1 << bits)),
                )
            };
            Sparse::from_terms(variables, Vec::from_iter((0..len).map(term)), &Integers)
        };
        let rows: Vec<Vec<_>> = (0..size).map(|_| (0..size).map(&mut entry).collect()).collect();
        assert_eq!(expanded(&determinant(&rows)), laplace(&rows, &Vec::from_iter(0..size)));
    }
}

#[test]
fn a_monomial_of_all_ones_is_not_taken_for_an_empty_cell() {
    for variables in [4, 8] {
        let power =
            |exponent| Sparse::term(variables, &Vec::from_iter((0..variables).map(|v| (v, exponent))), Int::ONE);
        let rows = [vec![power(1 << 15), power(0)], vec![power(0), power((1 << 15) - 1).add(&power(0), &Integers)]];
        assert_eq!(expanded(&determinant(&rows)), laplace(&rows, &[0, 1]));
    }
}

#[test]
fn a_long_cycle_in_any_order() {
    let size = 300;
    let (diagonal, place) = (|i: usize| terms(&[(1, &[(0, 1)]), (i as i64 % 7, &[])]), |i: usize| i * 77 % size);
    let row = |i: usize| {
        [(i, diagonal(i)), (i + 1, terms(&[(1, &[(1, 1)])]))].map(|(j, f)| (place(i), place(j), Expr::Polynomial(f)))
    };
    let source = Determinant::new(VARIABLES, Matrix { size, entries: (0..size).flat_map(row).collect() }).unwrap();
    let product = (0..size).fold(terms(&[(1, &[])]), |product, i| product.mul(&diagonal(i), &Integers));
    assert_eq!(expanded(&source), product.sub(&terms(&[(1, &[(1, size as u32)])]), &Integers));
}

#[test]
fn sums_of_high_powers() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    for (len, exponent) in [(2, 400), (3, 60), (4, 25), (6, 9), (40, 3)] {
        let [f, g] = [(); 2]
            .map(|()| polynomial(rng, 3, len).add(&terms(&[(5, &[(0, 4)]), (7, &[])]).coefficient_of(1, 0), &Integers));
        let f = if len < 4 { f.coefficient_of(1, 0).coefficient_of(2, 0).coefficient_of(3, 0) } else { f };
        let power = Expr::Power(Box::new(Expr::Polynomial(f.clone())), exponent);
        let source = Expression::new(VARIABLES, Expr::Sum(vec![power, Expr::Polynomial(g.clone())])).unwrap();
        assert_eq!(expanded(&source), f.pow(exponent as u32, &Integers).add(&g, &Integers));
    }
}

#[test]
fn powers_of_a_sum_that_cancels_and_exponents_past_the_limit() {
    let (x, y) = (terms(&[(1, &[(0, 1)]), (1, &[])]), terms(&[(1, &[(1, 1)])]));
    let power = |base: Expr, exponent| Expr::Power(Box::new(base), exponent);
    let minus = |expr| Expr::Product(vec![Expr::Polynomial(terms(&[(-1, &[])])), expr]);
    let square = Expr::Polynomial(x.mul(&x, &Integers));
    let only_y = Expr::Sum(vec![
        power(Expr::Polynomial(x.clone()), 600),
        minus(power(square, 300)),
        Expr::Polynomial(y.clone()),
    ]);
    let source = Expression::new(VARIABLES, Expr::Sum(vec![power(only_y, 5), Expr::Polynomial(x.clone())])).unwrap();
    assert_eq!(expanded(&source), y.pow(5, &Integers).add(&x, &Integers));
    let source =
        Expression::new(VARIABLES, Expr::Sum(vec![power(Expr::Polynomial(y), 1 << 40), Expr::Polynomial(x)])).unwrap();
    assert_eq!(last_piece(&source).expand(&unlimited()), None);
}

#[test]
fn each_limit_ends_an_expansion() {
    let entry = |i: usize, j: usize| Sparse::term(11, &[(i.abs_diff(j), 1)], Int::ONE);
    let source = Determinant::new(11, matrix(11, entry)).unwrap();
    let (block, shares) = (last_piece(&source), Mutex::new(Vec::new()));
    let record = |share| shares.lock().unwrap().push(share);
    let changed = |change: &dyn Fn(&mut Effort)| {
        let mut effort = unlimited();
        effort.progress = Some(&record);
        change(&mut effort);
        block.expand(&effort)
    };
    assert!(changed(&|_| ()).is_some());
    let seen = std::mem::take(&mut *shares.lock().unwrap());
    assert!(seen.is_sorted() && seen[0] < 0.5 && (0.5..=1.0).contains(&seen[seen.len() - 1]));
    assert_eq!(changed(&|effort| effort.products = 1e5), None);
    assert_eq!(changed(&|effort| (effort.products, effort.terms) = (1e9, Some(1e8))), None);
    assert!(shares.lock().unwrap().is_empty(), "those two are refused before any work");
    assert_eq!(changed(&|effort| effort.products = 2e7), None);
    assert_eq!(changed(&|effort| effort.memory = Some(2 << 20)), None);
    assert_eq!(changed(&|effort| effort.stop = Some(&|| true)), None);
}
