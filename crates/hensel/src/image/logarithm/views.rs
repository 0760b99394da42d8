//! Two-dimensional views, so that the kernel names rows rather than strides.

use zp::Elem;
use zp::lanes::Lanes;

/// Rows of equal width.
pub(super) struct Table<T> {
    width: usize,
    cells: Vec<T>,
}

impl<T: Copy> Table<T> {
    pub(super) fn filled(rows: usize, width: usize, value: T) -> Self {
        Self { width, cells: vec![value; rows * width] }
    }

    pub(super) fn of_cells(width: usize, cells: Vec<T>) -> Self {
        Self { width, cells }
    }

    pub(super) fn map<U>(&self, f: impl Fn(T) -> U) -> Table<U> {
        Table { width: self.width, cells: self.cells.iter().map(|&cell| f(cell)).collect() }
    }

    #[inline(always)]
    pub(super) fn row(&self, index: usize) -> &[T] {
        &self.cells[index * self.width..][..self.width]
    }

    #[inline(always)]
    pub(super) fn row_mut(&mut self, index: usize) -> &mut [T] {
        &mut self.cells[index * self.width..][..self.width]
    }

    #[inline(always)]
    pub(super) fn cells_mut(&mut self) -> &mut [T] {
        &mut self.cells
    }
}

/// The images that share the lanes, in data whose rows have one number for each of `count` images.
#[derive(Clone, Copy)]
pub(super) struct Batch {
    pub(super) first: usize,
    pub(super) count: usize,
}

impl Batch {
    #[inline(always)]
    pub(super) fn load<L: Lanes>(self, lanes: L, rows: &[Elem], row: usize) -> L::V {
        lanes.load(&rows[row * self.count..][self.first..self.count])
    }

    #[inline(always)]
    pub(super) fn store<L: Lanes>(self, lanes: L, value: L::V, rows: &mut [Elem], row: usize) {
        lanes.store(value, &mut rows[row * self.count..][self.first..self.count]);
    }
}
