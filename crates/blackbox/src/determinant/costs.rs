//! What each way to evaluate a block costs, in products in the vector lanes.
//!
//! The constants were measured on AVX2, with dense matrices of 16 to 400 rows.

use crate::formula::{Coefficient, Square};

/// For each row in a program: its shared inversion.
const PROGRAM_ROW: f64 = 40.0;
/// For each cell in a program: its reductions.
const PROGRAM_CELL: f64 = 6.0;
/// Compiling a program costs as much as running it on this many points.
const COMPILING: f64 = 60.0;
/// A program with more products than this no longer fits the cache, and runs at half the speed.
const CACHED_PRODUCTS: f64 = 2e5;
/// With the lanes along the rows: for each row an inversion and a few calls; for each place the short
/// sums on the diagonal, and moving it in and out of the lanes; for each term a scalar product.
const DENSE_ROW: f64 = 2000.0;
const DENSE_DIAGONAL: f64 = 5.0;
const DENSE_PLACE: f64 = 8.0;
const DENSE_TERM: f64 = 8.0;
/// One update of a sparse elimination.
const SPARSE_UPDATE: f64 = 30.0;
/// A pencil takes the products of this many eliminations, and the passes over the rows of this many.
const PENCIL_PRODUCTS: f64 = 9.0;
const PENCIL_PASSES: f64 = 5.0;

#[derive(Clone, Copy)]
pub(super) struct Costs {
    rows: f64,
    cells: f64,
    terms: f64,
    /// The products of one elimination that skips zeros.
    elimination: f64,
}

impl Costs {
    pub(super) fn new<C: Coefficient>(matrix: &Square<C>, elimination: f64) -> Self {
        Self {
            rows: matrix.size as f64,
            cells: matrix.cells.len() as f64,
            terms: matrix.formula.len() as f64,
            elimination,
        }
    }

    /// Of one point of a grid by a program, which has reduced the entries once for the image.
    pub(super) fn on_grid(&self) -> f64 {
        let slowdown = if self.elimination > CACHED_PRODUCTS { 2.0 } else { 1.0 };
        slowdown * self.elimination + PROGRAM_ROW * self.rows + PROGRAM_CELL * self.cells
    }

    /// Of any point by a program.
    pub(super) fn by_program(&self) -> f64 {
        self.on_grid() + 2.0 * self.terms
    }

    pub(super) fn compiling(&self) -> f64 {
        COMPILING * self.by_program()
    }

    /// Of any point without a program.
    pub(super) fn alone(&self) -> f64 {
        self.series(1).min(SPARSE_UPDATE * self.elimination + DENSE_ROW * self.rows + DENSE_TERM * self.terms)
    }

    /// Of one value among many, by the better way.
    pub(super) fn value(&self) -> f64 {
        self.on_grid().min(self.alone())
    }

    fn dense_products(&self) -> f64 {
        self.rows * self.rows * (self.rows / 3.0 + DENSE_DIAGONAL)
    }

    fn dense_pass(&self) -> f64 {
        self.rows * (DENSE_ROW + DENSE_PLACE * self.rows)
    }

    /// Of the first `order` Taylor coefficients, by a dense elimination over series.
    pub(super) fn series(&self, order: usize) -> f64 {
        let order = order as f64;
        order * (order + 1.0) / 2.0 * self.dense_products() + order * (self.dense_pass() + DENSE_TERM * self.terms)
    }

    /// Of a whole line in a variable that enters linearly.
    pub(super) fn pencil(&self) -> f64 {
        PENCIL_PRODUCTS * self.dense_products() + PENCIL_PASSES * self.dense_pass() + 2.0 * DENSE_TERM * self.terms
    }
}
