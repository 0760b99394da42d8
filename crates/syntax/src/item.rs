//! What the parser makes of a piece of text. Whoever takes an item must use all of it, or refuse it.

use crate::Error;
use crate::entries::Entries;
use crate::error::{EXPORT, brief};
use crate::sum::{Sum, Term};

#[derive(Clone)]
pub(crate) enum Node {
    Scalar(Sum),
    List(Brackets, Vec<Item>),
    /// A run of zeros in a long row, which keeps a sparse matrix small.
    Zeros(usize),
    /// `left = right`, `left -> right` or `left: right`.
    Pair(Link, Box<[Item; 2]>),
    /// Maple's `1 .. n`.
    Range(i64, i64),
    Matrix(Entries),
    Text(String),
    /// A ring that we support.
    Ring,
    /// A call that has no value here. It may still be an option, such as `triangular[upper]`.
    Call(String, Vec<Item>),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Brackets {
    Round,
    /// Square, curly or angular, with commas.
    Other,
    /// Square, with spaces between the items.
    Spaced,
    /// Maple's `<a | b>`.
    Columns,
}

/// The sign within a pair. Places count from one before `=` and `->`, and from zero before Python's `:`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Link {
    Equals,
    Colon,
}

#[derive(Clone)]
pub(crate) struct Item {
    pub(crate) node: Node,
    pub(crate) start: usize,
}

impl From<Term> for Node {
    fn from(term: Term) -> Self {
        Self::Scalar(vec![term])
    }
}

impl Item {
    pub(crate) fn into_sum(self) -> Result<Sum, Error> {
        match self.node {
            Node::Scalar(sum) => Ok(sum),
            Node::Call(name, _) => Err(unknown_call(&name, self.start)),
            Node::Matrix(_) => Err(Error::at(self.start, "arithmetic on matrices is not supported")
                .with_hint("work it out first, and give the entries of the result")),
            Node::List(..) => Err(Error::at(self.start, "expected a polynomial here, not a list")
                .with_hint(&format!("arithmetic on matrices is not supported; if this is one matrix, {EXPORT}"))),
            _ => Err(Error::at(self.start, "expected a polynomial here").with_hint(EXPORT)),
        }
    }

    pub(crate) fn into_term(self) -> Result<Term, Error> {
        self.into_sum().map(Term::of)
    }

    pub(crate) fn is_constant(&self) -> bool {
        matches!(&self.node, Node::Scalar(sum) if sum.iter().all(Term::is_constant))
    }

    pub(crate) fn to_integer(&self) -> Option<i64> {
        match &self.node {
            Node::Scalar(sum) if sum.len() == 1 => sum[0].to_integer()?.to_i64(),
            Node::Scalar(sum) if self.is_constant() => Term::of(sum.clone()).to_integer()?.to_i64(),
            _ => None,
        }
    }

    pub(crate) fn to_count(&self) -> Option<usize> {
        self.to_integer()?.try_into().ok()
    }

    pub(crate) fn to_variable(&self) -> Option<u32> {
        match &self.node {
            Node::Scalar(sum) if sum.len() == 1 => sum[0].to_variable(),
            _ => None,
        }
    }
}

pub(crate) fn unknown_call(name: &str, start: usize) -> Error {
    Error::at(start, format!("`{}` is a function or a constructor that cannot be read", brief(name)))
        .with_hint("write * for a product; an unknown function takes only variables and whole numbers")
}
