//! The sign of a permutation.

use zp::{Elem, Field};

/// Whether a permutation is odd.
pub(crate) fn is_odd(permutation: &[usize]) -> bool {
    let (mut images, mut odd) = (permutation.to_vec(), false);
    for i in 0..images.len() {
        while images[i] != i {
            let target = images[i];
            images.swap(i, target);
            odd = !odd;
        }
    }
    odd
}

/// A value times the sign of a permutation.
pub(crate) fn signed(field: &Field, value: Elem, permutation: &[usize]) -> Elem {
    if is_odd(permutation) { field.neg(value) } else { value }
}
