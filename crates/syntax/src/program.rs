//! An input with definitions, calls, radicals and functions, as plain data.

use crate::symbol::{Elementary, Symbol};
use crate::{Error, Input, Value};
use blackbox::{Expr, Image, Matrix};
use radicals::Radical;

/// What was read. Its expressions have one variable for each of `variables`, and then one for each of `definitions`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Program {
    /// Names and unknown functions.
    pub variables: Vec<Symbol>,
    /// Each may use those before it.
    pub definitions: Vec<Definition>,
    /// What is to be factored.
    pub content: Content,
    /// Radicals that the field is to have, beside those among the definitions.
    pub extension: Vec<Radical>,
    /// The text, and where each definition starts in it, and last the content.
    pub(crate) source: Option<(String, Vec<usize>)>,
}

/// What one more variable of a [`Program`] stands for. A variable in it is an index into [`Program::variables`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Definition {
    /// An algebraic number.
    Radical(Radical),
    /// A function of an expression.
    Elementary(Elementary, Expr),
    /// An expression that has a name.
    Value(Expr),
    /// A determinant.
    Determinant(Matrix),
    /// The characteristic polynomial in a variable: `det(x - M)`.
    Charpoly(Matrix, usize),
    /// The resultant in a variable.
    Resultant([Expr; 2], usize),
    /// The discriminant in a variable.
    Discriminant(Expr, usize),
    /// The derivative by each of some variables in turn.
    Derivative(Expr, Vec<usize>),
    /// The greatest common divisor.
    Gcd(Vec<Expr>),
    /// Expressions that are zero, and the unknowns to eliminate.
    Eliminate(Vec<Expr>, Vec<usize>),
}

/// The value of a [`Program`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Content {
    /// One expression.
    Expression(Expr),
    /// A matrix, for its determinant.
    Matrix(Matrix),
    /// Several expressions.
    List(Vec<Expr>),
    /// The solution of a linear system.
    Solve {
        /// Expressions that are zero.
        equations: Vec<Expr>,
        /// One variable for each.
        unknowns: Vec<usize>,
        /// Those of them whose values are the results.
        wanted: Vec<usize>,
    },
}

impl Program {
    /// A program that comes from no text.
    pub fn new(variables: Vec<Symbol>, definitions: Vec<Definition>, content: Content) -> Self {
        Self { variables, definitions, content, extension: Vec::new(), source: None }
    }

    /// Adds a variable at this place among the others.
    ///
    /// # Panics
    /// If that is past their end.
    pub fn insert_variable(&mut self, place: usize, symbol: Symbol) {
        self.variables.insert(place, symbol);
        let (all, moved) = (self.variables.len() + self.definitions.len(), |v: usize| v + usize::from(v >= place));
        let definitions = self.definitions.iter_mut().map(Definition::parts_mut);
        for (exprs, variables) in definitions.chain([self.content.parts_mut()]) {
            for expr in exprs {
                *expr = std::mem::replace(expr, Expr::Sum(Vec::new())).substitute(all, &|v| Image::Variable(moved(v)));
            }
            variables.into_iter().for_each(|v| *v = moved(*v));
        }
    }

    /// Takes out the text that it was read from, so that errors can point there once the rest is used up.
    pub fn take_source(&mut self) -> Source {
        Source(self.source.take())
    }
}

/// The expressions of something, and the variables that it names.
type Parts<'a> = (Vec<&'a mut Expr>, Vec<&'a mut usize>);

fn entries(matrix: &mut Matrix) -> Vec<&mut Expr> {
    matrix.entries.iter_mut().map(|entry| &mut entry.2).collect()
}

impl Definition {
    fn parts_mut(&mut self) -> Parts<'_> {
        match self {
            Self::Radical(_) => Parts::default(),
            Self::Elementary(_, f) | Self::Value(f) => (vec![f], Vec::new()),
            Self::Determinant(matrix) => (entries(matrix), Vec::new()),
            Self::Charpoly(matrix, x) => (entries(matrix), vec![x]),
            Self::Resultant([f, g], x) => (vec![f, g], vec![x]),
            Self::Discriminant(f, x) => (vec![f], vec![x]),
            Self::Derivative(f, variables) => (vec![f], variables.iter_mut().collect()),
            Self::Gcd(all) => (all.iter_mut().collect(), Vec::new()),
            Self::Eliminate(all, unknowns) => (all.iter_mut().collect(), unknowns.iter_mut().collect()),
        }
    }
}

impl Content {
    fn parts_mut(&mut self) -> Parts<'_> {
        match self {
            Self::Expression(f) => (vec![f], Vec::new()),
            Self::Matrix(matrix) => (entries(matrix), Vec::new()),
            Self::List(all) => (all.iter_mut().collect(), Vec::new()),
            Self::Solve { equations, unknowns, wanted } => {
                (equations.iter_mut().collect(), unknowns.iter_mut().chain(wanted).collect())
            }
        }
    }
}

impl From<Input> for Program {
    fn from(input: Input) -> Self {
        let content = match input.value {
            Value::Expression(expr) => Content::Expression(expr),
            Value::Matrix(matrix) => Content::Matrix(matrix),
        };
        Self::new(input.variables.into_iter().map(Symbol::Name).collect(), Vec::new(), content)
    }
}

/// The text of a [`Program`], if it has one.
#[derive(Clone, Debug)]
pub struct Source(Option<(String, Vec<usize>)>);

impl Source {
    /// An error at the definition with this index; past the last, at the content.
    pub fn error(&self, index: usize, cause: impl Into<String>) -> Error {
        match self.0.as_ref().and_then(|(text, starts)| Some((text, starts.get(index).or(starts.last())?))) {
            Some((text, &start)) => Error::at(start, cause).locate(text),
            None => Error::new(cause),
        }
    }
}
