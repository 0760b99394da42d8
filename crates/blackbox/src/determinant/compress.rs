//! Confining a variable to a corner of the matrix by constant row and column operations.

use super::Cell;
use poly::Sparse;
use zp::{Elem, Field};

/// If `y` enters as `y * B` for a constant matrix `B` that fills far more rows than its rank, an
/// equivalent matrix of equal determinant in which `y` has one entry for each unit of rank.
pub(super) fn confine(
    field: &Field,
    n: usize,
    cells: &[Cell<usize>],
    entries: &[Sparse<Elem>],
    y: usize,
) -> Option<Vec<Cell<Sparse<Elem>>>> {
    let variables = entries.first()?.variables();
    let slope = |f: &Sparse<Elem>| {
        let slope = f.coefficient_of(y, 1);
        (f.degree(y) <= 1 && slope.is_constant()).then(|| slope.coefficients().first().copied().unwrap_or_default())
    };
    let slopes: Vec<Elem> = entries.iter().map(slope).collect::<Option<_>>()?;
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
    if pivots.len() + 2 > filled || cells.len() < n * n / 2 {
        return None;
    }
    let mut matrix = vec![Sparse::zero(variables); n * n];
    cells.iter().for_each(|&(row, column, entry)| matrix[row * n + column] = entries[entry].clone());
    for (to, from, stride, multiple) in steps {
        for k in (0..n).map(|k| k * stride) {
            matrix[to + k] = matrix[to + k].add(&matrix[from + k].scale(&multiple, field), field);
        }
    }
    Some(matrix.into_iter().enumerate().filter(|(_, f)| !f.is_empty()).map(|(at, f)| (at / n, at % n, f)).collect())
}
