//! Determinants of matrices of residues, by plain elimination.

use poly::DenseRing;
use zp::{Elem, Field};

/// The determinant of a matrix given by rows, which is overwritten. Zeros cost little.
pub(super) fn determinant(field: &Field, n: usize, matrix: &mut [Elem]) -> Elem {
    eliminate(field, n, n, matrix, false)
}

/// Eliminates in the first `n` columns of `n` rows of this width: below the diagonal, or if `fully`
/// down to the identity. Gives the determinant of those columns, and stops if it is zero.
fn eliminate(field: &Field, n: usize, width: usize, matrix: &mut [Elem], fully: bool) -> Elem {
    let (mut product, mut pivot_row) = (field.one(), Vec::new());
    for k in 0..n {
        let Some(row) = (k..n).find(|&i| !matrix[i * width + k].is_zero()) else { return Elem::ZERO };
        if row != k {
            (k..width).for_each(|j| matrix.swap(row * width + j, k * width + j));
            product = field.neg(product);
        }
        product = field.mul(product, matrix[k * width + k]);
        if k + 1 == n && !fully {
            break;
        }
        let inverse = field.inv(matrix[k * width + k]).expect("the pivot is not zero");
        pivot_row.clear();
        for j in k + 1..width {
            if !matrix[k * width + j].is_zero() {
                matrix[k * width + j] = field.mul(matrix[k * width + j], inverse);
                pivot_row.push((j, field.neg(matrix[k * width + j])));
            }
        }
        for (_, row) in matrix.chunks_mut(width).enumerate().filter(|&(i, _)| i > k || (fully && i < k)) {
            let lead = row[k];
            if !lead.is_zero() {
                pivot_row.iter().for_each(|&(j, entry)| row[j] = field.mul_add(lead, entry, row[j]));
            }
        }
    }
    product
}

/// `det(A + t B)` from one characteristic polynomial, or `None` if `A` is singular. Each row holds
/// its part of `A`, then of `B`.
pub(super) fn pencil(ring: &DenseRing, n: usize, mut rows: Vec<Elem>) -> Option<Vec<Elem>> {
    let field = ring.field();
    let scale = Some(eliminate(field, n, 2 * n, &mut rows, true)).filter(|scale| !scale.is_zero())?;
    let mut h: Vec<Vec<Elem>> = rows.chunks(2 * n).map(|row| row[n..].to_vec()).collect();
    // Hessenberg form, by similarities.
    for k in 1..n {
        let Some(pivot) = (k..n).find(|&i| !h[i][k - 1].is_zero()) else { continue };
        h.swap(pivot, k);
        h.iter_mut().for_each(|row| row.swap(pivot, k));
        let inverse = field.inv(h[k][k - 1])?;
        let (top, below) = h.split_at_mut(k + 1);
        let multiples: Vec<Elem> = below.iter().map(|row| field.mul(row[k - 1], inverse)).collect();
        for (row, &multiple) in below.iter_mut().zip(&multiples).filter(|(_, multiple)| !multiple.is_zero()) {
            field.add_multiple(&mut row[k - 1..], field.neg(multiple), &top[k][k - 1..]);
        }
        h.iter_mut().for_each(|row| row[k] = field.add(row[k], field.dot(&row[k + 1..], &multiples)));
    }
    // The leading minors of s I + H; reversed, the last is det(I + t H).
    let mut minors = vec![vec![field.one()]];
    for k in 0..n {
        let (mut minor, mut chain) = ([&[Elem::ZERO][..], &minors[k]].concat(), field.one());
        for i in (0..=k).rev() {
            field.add_multiple(&mut minor, field.mul(chain, h[i][k]), &minors[i]);
            chain = field.neg(field.mul(chain, h[i][i.saturating_sub(1)]));
        }
        minors.push(minor);
    }
    Some(poly::trim(minors[n].iter().rev().map(|&c| field.mul(c, scale)).collect()))
}
