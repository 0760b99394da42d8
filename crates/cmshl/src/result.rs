//! The answer.

use crate::Report;
use num_rational::BigRational;
use poly::{Int, Sparse};

/// An irreducible factor.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Factor {
    /// Primitive, with a positive first coefficient.
    pub polynomial: Sparse<Int>,
    /// Never zero; negative in the denominator.
    pub multiplicity: i64,
}

/// A box as its content times powers of distinct irreducible factors.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Factorization {
    /// The sign and the rational content, unfactored. Zero has content zero and no factors.
    pub content: BigRational,
    /// By rising total degree, then by number of terms, then by falling terms.
    pub factors: Vec<Factor>,
    /// How the answer was found, and how sure it is.
    pub report: Report,
}
