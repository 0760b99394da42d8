//! A small dense linear system in each lane.

use zp::lanes::Lanes;

/// From this size or order, a pivot or an order takes long enough to ask about cancelling.
pub(super) const LARGE: usize = 64;

/// A square system in each lane, factored without pivoting: with random `xi`, no minor vanishes.
pub(super) struct Lu<V> {
    size: usize,
    /// By rows: minus the lower factor, minus one over the pivots, and the upper factor.
    matrix: Vec<V>,
    /// The upper factor again, by columns.
    columns: Vec<V>,
}

impl<V: Copy> Lu<V> {
    pub(super) fn new(size: usize, zero: V) -> Self {
        Self { size, matrix: vec![zero; size * size], columns: vec![zero; size * size] }
    }

    /// A row of the matrix, to be filled before [`Lu::factor`].
    #[inline(always)]
    pub(super) fn row_mut(&mut self, row: usize) -> &mut [V] {
        &mut self.matrix[row * self.size..][..self.size]
    }

    /// `None` if a pivot vanishes in any lane, or a large system is `cancelled`.
    #[inline(always)]
    pub(super) fn factor<L: Lanes<V = V>>(&mut self, lanes: L, cancelled: &dyn Fn() -> bool) -> Option<()> {
        let (n, matrix, columns) = (self.size, &mut self.matrix, &mut self.columns);
        for i in 0..n {
            if i >= LARGE && cancelled() {
                return None;
            }
            for j in i..n {
                let (row, column) = (&matrix[i * n..][..i], &columns[j * n..][..i]);
                let entry = lanes.dot(
                    matrix[i * n + j],
                    i,
                    #[inline(always)]
                    |k| (row[k], column[k]),
                );
                (matrix[i * n + j], columns[j * n + i]) = (entry, entry);
            }
            let scale = lanes.neg(lanes.inv(matrix[i * n + i])?);
            matrix[i * n + i] = scale;
            for j in i + 1..n {
                let (row, column) = (&matrix[j * n..][..i], &columns[i * n..][..i]);
                let entry = lanes.dot(
                    matrix[j * n + i],
                    i,
                    #[inline(always)]
                    |k| (row[k], column[k]),
                );
                matrix[j * n + i] = lanes.mul(entry, scale);
            }
        }
        Some(())
    }

    /// Replaces the right side by minus the solution.
    #[inline(always)]
    pub(super) fn solve_negated<L: Lanes<V = V>>(&self, lanes: L, side: &mut [V]) {
        let n = self.size;
        for i in 1..n {
            let (row, done) = (&self.matrix[i * n..][..i], &side[..i]);
            side[i] = lanes.dot(
                side[i],
                i,
                #[inline(always)]
                |k| (row[k], done[k]),
            );
        }
        for i in (0..n).rev() {
            let (row, done) = (&self.matrix[i * n + i + 1..][..n - i - 1], &side[i + 1..n]);
            let sum = lanes.dot(
                side[i],
                row.len(),
                #[inline(always)]
                |k| (row[k], done[k]),
            );
            side[i] = lanes.mul(sum, self.matrix[i * n + i]);
        }
    }
}
