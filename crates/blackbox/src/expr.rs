//! Rational expressions and matrices of them, as plain data.

use poly::{Int, Sparse};

/// A rational function as it was written. All its polynomials have the same number of variables.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expr {
    /// An expanded polynomial, which may be a constant or a single variable.
    Polynomial(Sparse<Int>),
    /// A sum; zero if empty.
    Sum(Vec<Expr>),
    /// A product; one if empty.
    Product(Vec<Expr>),
    /// A power. A quotient is a product with a power `-1`.
    Power(Box<Expr>, i64),
}

/// A square matrix of expressions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matrix {
    /// The number of rows, and of columns.
    pub size: usize,
    /// `(row, column, entry)`, counted from zero, in any order. The other entries are zero.
    pub entries: Vec<(usize, usize, Expr)>,
}
