//! The nonzero entries of a square matrix, as they are collected.

use crate::Error;
use crate::sum::{self, Sum};
use std::collections::BTreeMap;

const MAX_ROWS: usize = 100_000;

#[derive(Clone)]
pub(crate) struct Entries {
    pub(crate) size: usize,
    pub(crate) cells: BTreeMap<(usize, usize), Sum>,
}

/// How one triangle of a matrix gives the other.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mirror {
    Symmetric,
    Antisymmetric,
}

pub(crate) fn not_square(start: usize, rows: usize, columns: usize) -> Error {
    Error::at(start, format!("the matrix is not square: it has {rows} rows and {columns} columns"))
}

impl Entries {
    pub(crate) fn new(size: usize, start: usize) -> Result<Self, Error> {
        match size {
            0 => Err(Error::at(start, "the matrix is empty")),
            1..=MAX_ROWS => Ok(Self { size, cells: BTreeMap::new() }),
            _ => Err(Error::at(start, "the matrix has more rows than the limit of 100,000")),
        }
    }

    pub(crate) fn set(&mut self, row: usize, column: usize, sum: Sum) {
        if !matches!(&sum[..], [term] if term.is_constant() && term.numerator.is_zero()) {
            self.cells.insert((row, column), sum);
        }
    }

    pub(crate) fn transposed(self) -> Self {
        Self { cells: self.cells.into_iter().map(|((i, j), sum)| ((j, i), sum)).collect(), ..self }
    }

    /// Fills in the entries that a symmetry implies. Those that are given twice must agree with it.
    pub(crate) fn mirror(&mut self, mirror: Mirror, start: usize) -> Result<(), Error> {
        let mut implied = Vec::new();
        for (&(i, j), sum) in &self.cells {
            let mut image = sum.clone();
            if mirror == Mirror::Antisymmetric {
                image.iter_mut().for_each(|term| term.negate());
            }
            match self.cells.get(&(j, i)) {
                None => implied.push(((j, i), image)),
                Some(given) if sum::same(given, &image) => {}
                Some(_) => {
                    let cause = format!("the entry in row {}, column {} breaks the declared symmetry", j + 1, i + 1);
                    return Err(Error::at(start, cause));
                }
            }
        }
        self.cells.extend(implied);
        Ok(())
    }
}
