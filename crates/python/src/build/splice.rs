//! Taking the parts of a text into the variables of a larger program.

use crate::errors::bad_input;
use blackbox::{Expr, Image, Matrix};
use pyo3::PyResult;
use syntax::{Content, Definition};

const UNKNOWN: &str = "this kind of text can only stand alone";

pub(super) struct Renaming {
    pub(super) variables: usize,
    /// The new place of each variable and each definition of the text.
    pub(super) places: Vec<usize>,
}

impl Renaming {
    fn expr(&self, expr: &Expr) -> Expr {
        expr.clone().substitute(self.variables, &|v| Image::Variable(self.places[v]))
    }

    fn exprs(&self, exprs: &[Expr]) -> Vec<Expr> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    fn list(&self, variables: &[usize]) -> Vec<usize> {
        variables.iter().map(|&v| self.places[v]).collect()
    }

    fn matrix(&self, Matrix { size, entries }: &Matrix) -> Matrix {
        Matrix { size: *size, entries: entries.iter().map(|(i, j, entry)| (*i, *j, self.expr(entry))).collect() }
    }

    pub(super) fn definition(&self, definition: &Definition) -> PyResult<Definition> {
        use Definition::*;
        Ok(match definition {
            Radical(radical) => Radical(radical.clone()),
            Elementary(function, angle) => Elementary(*function, self.expr(angle)),
            Value(expr) => Value(self.expr(expr)),
            Determinant(matrix) => Determinant(self.matrix(matrix)),
            Charpoly(matrix, x) => Charpoly(self.matrix(matrix), self.places[*x]),
            Resultant([f, g], x) => Resultant([self.expr(f), self.expr(g)], self.places[*x]),
            Discriminant(f, x) => Discriminant(self.expr(f), self.places[*x]),
            Derivative(f, by) => Derivative(self.expr(f), self.list(by)),
            Gcd(all) => Gcd(self.exprs(all)),
            Eliminate(all, unknowns) => Eliminate(self.exprs(all), self.list(unknowns)),
            _ => return Err(bad_input(UNKNOWN)),
        })
    }

    pub(super) fn content(&self, content: &Content) -> PyResult<Content> {
        Ok(match content {
            Content::Expression(expr) => Content::Expression(self.expr(expr)),
            Content::Matrix(matrix) => Content::Matrix(self.matrix(matrix)),
            Content::List(all) => Content::List(self.exprs(all)),
            Content::Solve { equations, unknowns, wanted } => Content::Solve {
                equations: self.exprs(equations),
                unknowns: self.list(unknowns),
                wanted: self.list(wanted),
            },
            _ => return Err(bad_input(UNKNOWN)),
        })
    }
}
