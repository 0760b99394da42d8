//! Rational expressions and matrices of them, as plain data.

use poly::{Int, Integers, Slot, Sparse};
use std::collections::BTreeMap;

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

impl Expr {
    /// The same expression with each of its polynomials replaced.
    #[must_use]
    pub fn map(self, replace: &mut impl FnMut(Sparse<Int>) -> Self) -> Self {
        let mut all = |parts: Vec<Self>| parts.into_iter().map(|part| part.map(replace)).collect();
        match self {
            Self::Polynomial(f) => replace(f),
            Self::Sum(parts) => Self::Sum(all(parts)),
            Self::Product(parts) => Self::Product(all(parts)),
            Self::Power(base, exponent) => Self::Power(Box::new(base.map(replace)), exponent),
        }
    }

    /// Its polynomials, in no order.
    pub fn polynomials(&self) -> impl Iterator<Item = &Sparse<Int>> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            loop {
                match pending.pop()? {
                    Self::Polynomial(f) => return Some(f),
                    Self::Sum(parts) | Self::Product(parts) => pending.extend(parts),
                    Self::Power(base, _) => pending.push(base),
                }
            }
        })
    }

    /// The same expression in `variables` variables, with each variable `v` replaced by `image(v)`.
    ///
    /// # Panics
    /// If two variables become one, or a new one is out of range.
    #[must_use]
    pub fn substitute<'a>(self, variables: usize, image: &impl Fn(usize) -> Image<'a>) -> Self {
        self.map(&mut |f| substituted(f, variables, image))
    }
}

/// What [`Expr::substitute`] puts in the place of a variable.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Image<'a> {
    /// Another variable.
    Variable(usize),
    /// An expression.
    Expr(&'a Expr),
}

/// The terms are gathered by their powers of the variables that become expressions.
fn substituted<'a>(f: Sparse<Int>, variables: usize, image: &impl Fn(usize) -> Image<'a>) -> Expr {
    let renamed = |f: Sparse<Int>| {
        Expr::Polynomial(f.rename(variables, |v| if let Image::Variable(new) = image(v) { new } else { variables }))
    };
    let as_expr = |slot: &Slot| if let Image::Expr(expr) = image(slot.variable()) { Some((*slot, expr)) } else { None };
    let replaced = Vec::from_iter(f.layout().slots().iter().filter_map(as_expr));
    if replaced.is_empty() {
        return renamed(f);
    }
    let mut groups: BTreeMap<Vec<u32>, (Vec<u64>, Vec<Int>)> = BTreeMap::new();
    for (monomial, coefficient) in f.terms() {
        let (monomials, coefficients) =
            groups.entry(replaced.iter().map(|(slot, _)| slot.get(monomial)).collect()).or_default();
        let start = monomials.len();
        monomials.extend(monomial);
        replaced.iter().for_each(|(slot, _)| slot.clear(&mut monomials[start..]));
        coefficients.push(coefficient.clone());
    }
    let product = |(exponents, (monomials, coefficients)): (Vec<u32>, _)| {
        let powers = replaced.iter().zip(exponents).filter(|&(_, exponent)| exponent > 0);
        let powers = powers.map(|(&(_, expr), exponent)| Expr::Power(Box::new(expr.clone()), exponent.into()));
        Expr::Product(
            powers.chain([renamed(Sparse::from_packed(f.layout(), monomials, coefficients, &Integers))]).collect(),
        )
    };
    Expr::Sum(groups.into_iter().map(product).collect())
}

impl Matrix {
    /// The same matrix with each of its nonzero entries replaced.
    #[must_use]
    pub fn map(self, mut replace: impl FnMut(Expr) -> Expr) -> Self {
        let entries = self.entries.into_iter().map(|(row, column, entry)| (row, column, replace(entry)));
        Self { size: self.size, entries: entries.collect() }
    }

    /// `x` times the unit matrix, minus this one, whose entries have `variables` variables. Its
    /// determinant is the characteristic polynomial.
    ///
    /// # Panics
    /// If `x` is out of range.
    #[must_use]
    pub fn characteristic(self, variables: usize, x: usize) -> Self {
        let (unknown, minus) =
            (Sparse::term(variables, &[(x, 1)], Int::ONE), Sparse::term(variables, &[], Int::from(-1)));
        let mut lacking = vec![true; self.size];
        let mut result = self.map(|entry| match entry {
            Expr::Polynomial(f) => Expr::Polynomial(f.neg(&Integers)),
            other => Expr::Product(vec![Expr::Polynomial(minus.clone()), other]),
        });
        for (row, _, entry) in result.entries.iter_mut().filter(|(row, column, _)| row == column && *row < result.size)
        {
            lacking[*row] = false;
            *entry = match std::mem::replace(entry, Expr::Sum(Vec::new())) {
                Expr::Polynomial(f) if f.variables() == variables => Expr::Polynomial(f.add(&unknown, &Integers)),
                other => Expr::Sum(vec![Expr::Polynomial(unknown.clone()), other]),
            };
        }
        result
            .entries
            .extend((0..result.size).filter(|&i| lacking[i]).map(|i| (i, i, Expr::Polynomial(unknown.clone()))));
        result
    }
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
