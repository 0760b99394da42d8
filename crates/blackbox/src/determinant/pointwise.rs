//! A matrix at one point at a time: its determinant, and Taylor series of that in one variable.

use crate::formula::{Square, Table};
use crate::linear;
use poly::DenseRing;
use zp::Elem;

pub(super) struct Pointwise {
    pub(super) table: Table,
    /// For each row, the column and the node of each cell.
    rows: Vec<Vec<(usize, usize)>>,
}

/// A matrix, with what [`Pointwise`] has prepared for it.
#[derive(Clone, Copy)]
pub(super) struct AtPoints<'a> {
    pub(super) ring: &'a DenseRing,
    pub(super) matrix: &'a Square<Elem>,
    pub(super) prepared: &'a Pointwise,
}

impl Pointwise {
    pub(super) fn new(matrix: &Square<Elem>) -> Self {
        let mut rows = vec![Vec::new(); matrix.size];
        matrix.cells.iter().for_each(|&(row, column, node)| rows[row].push((column, node)));
        Self { table: Table::new(&matrix.formula), rows }
    }
}

impl AtPoints<'_> {
    fn nodes(&self, point: &[Elem], y: usize, order: usize) -> Vec<Elem> {
        self.prepared.table.series(self.ring, &self.matrix.formula, point, y, order)
    }

    /// The dense matrix with `value(node)` in each cell.
    pub(super) fn dense(&self, value: impl Fn(usize) -> Elem) -> Vec<Elem> {
        let (n, mut dense) = (self.matrix.size, vec![Elem::ZERO; self.matrix.size.pow(2)]);
        self.matrix.cells.iter().for_each(|&(row, column, node)| dense[row * n + column] = value(node));
        dense
    }

    pub(super) fn value(&self, point: &[Elem]) -> Elem {
        let nodes = self.nodes(point, usize::MAX, 1);
        let cells = self.matrix.cells.iter().map(|&(row, column, node)| (row, column, nodes[node]));
        linear::determinant(self.ring.field(), self.matrix.size, cells)
    }

    /// The first `order` coefficients of the powers of `y - point[y]`; `None` if the first is zero.
    pub(super) fn series(&self, point: &[Elem], y: usize, order: usize) -> Option<Vec<Elem>> {
        let (n, nodes) = (self.matrix.size, self.nodes(point, y, order));
        linear::series_determinant(self.ring, n, order, |i, row| {
            for (power, plane) in row.chunks_mut(n).enumerate() {
                self.prepared.rows[i].iter().for_each(|&(column, node)| plane[column] = nodes[node * order + power]);
            }
        })
    }

    /// All those coefficients, where no entry has a degree above one in `y`; `None` if the first is zero.
    pub(super) fn pencil(&self, point: &[Elem], y: usize) -> Option<Vec<Elem>> {
        let nodes = self.nodes(point, y, 2);
        let [a, b] = [0, 1].map(|power| self.dense(|node| nodes[2 * node + power]));
        linear::pencil(self.ring, self.matrix.size, &a, &b)
    }
}
