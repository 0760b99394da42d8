//! The determinant of any matrix of residues: sparse elimination, until what is left is better taken as dense.

use super::echelon::series_determinant;
use super::parity::signed;
use crate::formula::Cell;
use poly::DenseRing;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use zp::{Elem, Field};

/// Dense products in the time of one sparse update. Measured on random matrices of 400 rows.
const SPARSE_UPDATE: usize = 24;
/// The same where only products are counted: past this density the rest fills in within a few steps.
const COUNTED_UPDATE: usize = 3;
/// Below this many rows, plain loops beat setting up the lanes.
const PLAIN_ROWS: usize = 20;

/// The determinant of the matrix of `n` rows with these cells, no two in the same place.
pub(crate) fn determinant(field: &Field, n: usize, cells: impl ExactSizeIterator<Item = Cell<Elem>>) -> Elem {
    if cells.len() < n {
        return Elem::ZERO;
    }
    if n < PLAIN_ROWS || (cells.len() / n).pow(2).saturating_mul(SPARSE_UPDATE) > n.saturating_mul(n) {
        let mut matrix = vec![Elem::ZERO; n * n];
        cells.for_each(|(row, column, value)| matrix[row * n + column] = value);
        return dense(field, n, matrix);
    }
    let mut elimination = Elimination::new(field, n, cells);
    elimination.run(SPARSE_UPDATE).map_or(Elem::ZERO, |()| elimination.finish())
}

/// About the products that it takes to eliminate a matrix, with its fill-in.
pub(crate) fn elimination_products(field: &Field, n: usize, cells: impl ExactSizeIterator<Item = Cell<Elem>>) -> f64 {
    let mut elimination = Elimination::new(field, n, cells);
    let rest = elimination.run(COUNTED_UPDATE).map_or(0, |()| elimination.left);
    elimination.products as f64 + (rest as f64).powi(3) / 3.0
}

fn dense(field: &Field, n: usize, mut matrix: Vec<Elem>) -> Elem {
    if n >= PLAIN_ROWS {
        let fill = |i: usize, row: &mut [Elem]| row.copy_from_slice(&matrix[i * n..][..n]);
        return series_determinant(&DenseRing::new(*field), n, 1, fill).map_or(Elem::ZERO, |series| series[0]);
    }
    let mut product = field.one();
    for k in 0..n {
        let Some(row) = (k..n).find(|&i| !matrix[i * n + k].is_zero()) else { return Elem::ZERO };
        if row != k {
            (k..n).for_each(|j| matrix.swap(row * n + j, k * n + j));
            product = field.neg(product);
        }
        let (above, below) = matrix.split_at_mut((k + 1) * n);
        let top = &above[k * n + k..];
        product = field.mul(product, top[0]);
        let mut scale = None;
        for row in below.chunks_mut(n).filter(|row| !row[k].is_zero()) {
            let scale = *scale.get_or_insert_with(|| field.neg(field.inv(top[0]).expect("the pivot is not zero")));
            let multiple = field.mul(row[k], scale);
            field.add_multiple(&mut row[k..], multiple, top);
        }
    }
    product
}

/// The nonzero entries of a row, by rising column.
type Row = Vec<(usize, Elem)>;

struct Elimination<'a> {
    field: &'a Field,
    /// A row that has had its pivot is empty.
    rows: Vec<Row>,
    /// For each column, rows among which are all that have an entry there, and how many have.
    holders: Vec<Vec<usize>>,
    counts: Vec<usize>,
    /// Rows by their length. An item is stale once that has changed.
    shortest: BinaryHeap<Reverse<(usize, usize)>>,
    column_of: Vec<Option<usize>>,
    left: usize,
    pivots: Elem,
    products: usize,
}

impl<'a> Elimination<'a> {
    fn new(field: &'a Field, n: usize, cells: impl Iterator<Item = Cell<Elem>>) -> Self {
        let (mut rows, mut holders) = (vec![Row::new(); n], vec![Vec::new(); n]);
        for (row, column, value) in cells.filter(|(_, _, value)| !value.is_zero()) {
            rows[row].push((column, value));
            holders[column].push(row);
        }
        rows.iter_mut().for_each(|row| row.sort_unstable());
        let shortest = rows.iter().enumerate().map(|(i, row)| Reverse((row.len(), i))).collect();
        let counts = holders.iter().map(Vec::len).collect();
        Self {
            field,
            rows,
            holders,
            counts,
            shortest,
            column_of: vec![None; n],
            left: n,
            pivots: field.one(),
            products: 0,
        }
    }

    /// Takes pivots in the shortest row and its shortest column, while their updates, at this price
    /// each, cost less than a dense step. `None` if the matrix proves singular.
    fn run(&mut self, price: usize) -> Option<()> {
        while let Some(Reverse((len, row))) = self.shortest.pop() {
            if self.column_of[row].is_some() || self.rows[row].len() != len {
                continue;
            }
            let &(column, pivot) = self.rows[row].iter().min_by_key(|&&(column, _)| self.counts[column])?;
            if (len - 1) * (self.counts[column] - 1) * price > self.left * self.left {
                break;
            }
            self.eliminate(row, column, pivot);
        }
        Some(())
    }

    fn eliminate(&mut self, row: usize, column: usize, pivot: Elem) {
        let (field, mut top) = (self.field, std::mem::take(&mut self.rows[row]));
        (self.column_of[row], self.left, self.pivots) = (Some(column), self.left - 1, field.mul(self.pivots, pivot));
        top.retain(|&(j, _)| j != column);
        top.iter().for_each(|&(j, _)| self.counts[j] -= 1);
        let mut scale = None;
        for other in std::mem::take(&mut self.holders[column]) {
            let Ok(at) = self.rows[other].binary_search_by_key(&column, |&(j, _)| j) else { continue };
            let (_, lead) = self.rows[other].remove(at);
            if !top.is_empty() {
                let scale = *scale.get_or_insert_with(|| field.neg(field.inv(pivot).expect("entries are not zero")));
                self.add_multiple(other, field.mul(lead, scale), &top);
            }
            self.shortest.push(Reverse((self.rows[other].len(), other)));
        }
    }

    fn add_multiple(&mut self, index: usize, multiple: Elem, top: &Row) {
        let old = std::mem::take(&mut self.rows[index]);
        let (mut new, mut rest) = (Row::with_capacity(old.len() + top.len()), &old[..]);
        for &(column, upper) in top {
            let before = rest.iter().take_while(|&&(j, _)| j < column).count();
            new.extend(rest.split_off(..before).into_iter().flatten());
            let mut value = self.field.mul(multiple, upper);
            if let Some(&(_, own)) = rest.first().filter(|&&(j, _)| j == column) {
                (value, rest) = (self.field.add(value, own), &rest[1..]);
            } else {
                self.holders[column].push(index);
                self.counts[column] += 1;
            }
            if value.is_zero() { self.counts[column] -= 1 } else { new.push((column, value)) }
        }
        new.extend(rest);
        self.rows[index] = new;
        self.products += top.len();
    }

    /// The determinant, with the rows and columns that are left as a dense matrix.
    fn finish(self) -> Elem {
        let (n, mut is_free) = (self.left, vec![true; self.rows.len()]);
        self.column_of.iter().flatten().for_each(|&column| is_free[column] = false);
        let free: Vec<usize> = (0..is_free.len()).filter(|&column| is_free[column]).collect();
        let mut place = vec![0; is_free.len()];
        free.iter().enumerate().for_each(|(j, &column)| place[column] = j);
        let (mut matrix, mut permutation, mut i) = (vec![Elem::ZERO; n * n], Vec::new(), 0);
        for (row, column) in self.rows.iter().zip(self.column_of) {
            permutation.push(column.unwrap_or_else(|| {
                row.iter().for_each(|&(column, value)| matrix[i * n + place[column]] = value);
                i += 1;
                free[i - 1]
            }));
        }
        signed(self.field, self.field.mul(self.pivots, dense(self.field, n, matrix)), &permutation)
    }
}
