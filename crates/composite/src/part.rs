//! Boxes that have only some of the variables.

use blackbox::BlackBox;
use poly::{Int, Sparse};
use std::sync::Arc;
use zp::{Elem, Field};

/// A polynomial box in some of the variables of a larger whole.
#[derive(Clone)]
#[non_exhaustive]
pub struct Part<'a> {
    /// The box, in its own variables.
    pub source: Arc<dyn BlackBox + 'a>,
    /// The variable of the whole that each of those stands for, in rising order.
    pub variables: Vec<usize>,
}

/// A [`Part`] as a polynomial in one variable of the whole.
#[derive(Clone)]
pub struct Univariate<'a> {
    pub(crate) part: Part<'a>,
    pub(crate) variable: usize,
    pub(crate) degree: usize,
}

impl<'a> Part<'a> {
    /// A box, and the variable of the whole that each of its own stands for.
    ///
    /// # Panics
    /// Unless there is one for each, and they rise.
    pub fn new(source: Arc<dyn BlackBox + 'a>, variables: Vec<usize>) -> Self {
        assert!(source.variables() == variables.len() && variables.is_sorted_by(|a, b| a < b), "one rising name each");
        Self { source, variables }
    }

    /// A polynomial in all the variables, which keeps those that occur.
    pub fn of_terms(terms: Sparse<Int>) -> Self {
        let variables = Vec::from_iter(terms.layout().slots().iter().map(poly::Slot::variable));
        let own = terms.rename(variables.len(), |v| variables.partition_point(|&other| other < v));
        Self { source: Arc::new(own), variables }
    }

    /// Its terms in a whole of so many variables, if it is expanded.
    ///
    /// # Panics
    /// If those are too few.
    pub fn terms(&self, variables: usize) -> Option<Sparse<Int>> {
        Some(self.source.polynomial()?.clone().rename(variables, |v| self.variables[v]))
    }

    /// Its own number for a variable of the whole, if it has that one.
    pub fn place(&self, variable: usize) -> Option<usize> {
        self.variables.binary_search(&variable).ok()
    }

    /// Its own coordinates of a point of the whole.
    ///
    /// # Panics
    /// If the point lacks one.
    pub fn project(&self, point: &[Elem]) -> Vec<Elem> {
        self.variables.iter().map(|&v| point[v]).collect()
    }

    /// Its value at a point of the whole.
    ///
    /// # Panics
    /// If the point lacks a coordinate.
    pub fn evaluate(&self, field: &Field, point: &[Elem]) -> Option<Elem> {
        self.source.evaluate(field, &self.project(point))
    }

    /// As a polynomial of this formal degree in a variable of the whole. Its true degree must not be higher.
    ///
    /// # Panics
    /// If it lacks the variable.
    pub fn in_variable(&self, variable: usize, degree: usize) -> Univariate<'a> {
        assert!(self.place(variable).is_some(), "the part has the variable");
        Univariate { part: self.clone(), variable, degree }
    }
}
