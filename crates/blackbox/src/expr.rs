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

/// Why an expression or a matrix is no box.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A denominator is identically zero.
    #[error("division by zero: a denominator is identically zero")]
    DivisionByZero,
    /// Powers of powers overflow.
    #[error("an exponent exceeds the limit of 2^62")]
    Exponent,
    /// A power of a constant is too long.
    #[error("a constant is longer than the limit of 2^24 bits")]
    Constant,
    /// An entry lies outside the matrix, or is given twice.
    #[error("the entry in row {}, column {} is outside the matrix or given twice", .0 + 1, .1 + 1)]
    Entry(usize, usize),
    /// A polynomial has another number of variables than the box.
    #[error("a polynomial has the wrong number of variables")]
    Variables,
}
