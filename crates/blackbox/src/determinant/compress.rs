//! Confining a variable to a corner of the matrix by constant row and column operations.

use crate::formula::Square;
use poly::Sparse;
use zp::{Elem, Field};

/// Fewer rows than this, freed of `y`, do not make up for the longer entries.
const MIN_ROWS_SAVED: usize = 2;

/// If `y` enters as `y * B` for a constant matrix `B` that fills far more rows than its rank, an
/// equivalent matrix of equal determinant in which `y` has one entry for each unit of rank.
pub(super) fn confine(field: &Field, matrix: &Square<Elem>, y: usize) -> Option<Square<Elem>> {
    let (n, cells, variables) = (matrix.size, &matrix.cells, matrix.formula.variables);
    // The operations would fill a sparse matrix in.
    if cells.len() < n * n / 2 {
        return None;
    }
    let entries = matrix.expanded()?;
    let slope = |f: &Sparse<Elem>| {
        let slope = f.coefficient_of(y, 1);
        (f.degree(y) <= 1 && slope.is_constant()).then(|| slope.coefficients().first().copied().unwrap_or_default())
    };
    let slopes: Vec<Elem> = entries.iter().map(|f| slope(f)).collect::<Option<_>>()?;
    let mut b = vec![Elem::ZERO; n * n];
    cells.iter().for_each(|&(row, column, entry)| b[row * n + column] = slopes[entry]);
    let filled = b.chunks(n).filter(|row| row.iter().any(|c| !c.is_zero())).count();

    // Each step adds a multiple of one line to another; lines are given by their start and stride.
    let (mut steps, mut pivots) = (Vec::new(), Vec::new());
    while let Some(at) = (0..n * n).find(|at| !b[*at].is_zero() && !pivots.contains(at)) {
        pivots.push(at);
        let (row, column, scale) = (at / n, at % n, field.neg(field.inv(b[at])?));
        let rows = (0..n).filter(|&i| i != row).map(|i| (i * n, row * n, 1, i * n + column));
        for (to, from, stride, entry) in
            rows.chain((0..n).filter(|&j| j != column).map(|j| (j, column, n, row * n + j)))
        {
            let multiple = field.mul(b[entry], scale);
            if !multiple.is_zero() {
                (0..n).for_each(|k| {
                    b[to + k * stride] = field.mul_add(multiple, b[from + k * stride], b[to + k * stride])
                });
                steps.push((to, from, stride, multiple));
            }
        }
    }
    if pivots.len() + MIN_ROWS_SAVED > filled {
        return None;
    }
    let mut matrix = vec![Sparse::zero(variables); n * n];
    cells.iter().for_each(|&(row, column, entry)| matrix[row * n + column] = entries[entry].as_ref().clone());
    for (to, from, stride, multiple) in steps {
        for k in (0..n).map(|k| k * stride) {
            matrix[to + k] = matrix[to + k].add(&matrix[from + k].scale(&multiple, field), field);
        }
    }
    Some(Square::of_entries(variables, n, matrix.into_iter().enumerate().map(|(at, f)| (at / n, at % n, f))))
}
