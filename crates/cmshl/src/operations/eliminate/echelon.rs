//! Row reduction modulo a prime, one row at a time.

use zp::{Elem, Field};

/// Independent rows. Each is one at its pivot, and zero at the pivots of those before it.
#[derive(Default)]
pub(super) struct Echelon {
    pub(super) rows: Vec<Row>,
}

pub(super) struct Row {
    pub(super) origin: usize,
    pub(super) pivot: usize,
    /// Those that are not zero.
    entries: Vec<(usize, Elem)>,
}

impl Echelon {
    /// Whether the row is independent of those before it.
    pub(super) fn add(&mut self, field: &Field, origin: usize, mut dense: Vec<Elem>) -> bool {
        for row in &self.rows {
            let multiple = field.neg(dense[row.pivot]);
            if !multiple.is_zero() {
                row.entries
                    .iter()
                    .for_each(|&(column, value)| dense[column] = field.mul_add(multiple, value, dense[column]));
            }
        }
        let Some((pivot, scale)) =
            dense.iter().enumerate().find_map(|(column, &value)| Some((column, field.inv(value)?)))
        else {
            return false;
        };
        let nonzero = dense.into_iter().enumerate().filter(|(_, value)| !value.is_zero());
        self.rows.push(Row {
            origin,
            pivot,
            entries: nonzero.map(|(column, value)| (column, field.mul(value, scale))).collect(),
        });
        true
    }

    /// The vector of the kernel that agrees with this one outside the pivots.
    pub(super) fn kernel_vector(&self, field: &Field, mut vector: Vec<Elem>) -> Vec<Elem> {
        for Row { pivot, entries, .. } in self.rows.iter().rev() {
            vector[*pivot] = Elem::ZERO;
            vector[*pivot] = field.neg(field.sum_of_products(entries.len(), |i| (entries[i].1, vector[entries[i].0])));
        }
        vector
    }
}
