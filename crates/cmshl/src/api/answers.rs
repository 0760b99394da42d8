//! The answers.

use num_rational::BigRational;
use poly::{Int, Sparse};
use probing::Report;

/// An irreducible factor.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Factor {
    /// Primitive, with a positive first coefficient.
    pub polynomial: Sparse<Int>,
    /// Never zero; negative in the denominator.
    pub multiplicity: i64,
    /// Only under [`crate::Options::keep_shares`]: if the polynomial has just this process's share of
    /// the terms, what the shares add up to. [`crate::terms_in_order`] then gives them all.
    pub whole: Option<Outline>,
}

impl Factor {
    pub(crate) fn new(polynomial: Sparse<Int>, multiplicity: i64) -> Self {
        Self { polynomial, multiplicity, whole: None }
    }
}

/// The size of a polynomial that several processes hold between them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outline {
    /// On all of them together.
    pub terms: usize,
    /// In each variable.
    pub degrees: Vec<u32>,
    /// In all variables together.
    pub total_degree: u64,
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
    /// Over a [number field](crate::Options::field), what else the content has, unless it is
    /// rational: a primitive polynomial in the generators. The factors' leading coefficients are integers.
    pub unit: Option<Sparse<Int>>,
}

/// The factors of each box of a list.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Factorizations {
    /// One for each box. Their own reports have only the seed and the error bound.
    pub entries: Vec<Factorization>,
    /// How they were all found, and the chance that any is wrong.
    pub report: Report,
}

/// The degrees of one irreducible factor.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FactorShape {
    /// In each variable.
    pub degrees: Vec<u32>,
    /// In all together, or `u32::MAX` if that is less.
    pub total_degree: u32,
    /// The same, however large.
    pub exact_total_degree: u64,
    /// Never zero; negative in the denominator.
    pub multiplicity: i64,
}

/// The degrees and multiplicities of the irreducible factors of a box.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Shape {
    /// The value of a box that has no factors. Otherwise the content depends on their terms.
    pub content: Option<BigRational>,
    /// In the order of [`crate::FactorBoxes::factors`].
    pub factors: Vec<FactorShape>,
    /// How they were found, and the chance that they are wrong.
    pub report: Report,
}

/// Some of the irreducible factors of a box, and the degrees of the others.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Selected {
    /// The factors that were asked for. If any is skipped, the content is given as one, since it
    /// depends on the terms of all.
    pub found: Factorization,
    /// The other factors, as [`crate::shape`] lists them.
    pub skipped: Vec<FactorShape>,
}

/// A box, expanded: its content times a quotient of coprime polynomials.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Expansion {
    /// The sign and the rational content; zero for the zero box.
    pub content: BigRational,
    /// Primitive, with a positive first coefficient.
    pub numerator: Sparse<Int>,
    /// The same; one for a polynomial.
    pub denominator: Sparse<Int>,
    /// How the answer was found, and how sure it is.
    pub report: Report,
}

/// A polynomial box, expanded.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Interpolation {
    /// The box is this times the polynomial.
    pub scale: BigRational,
    /// Primitive, with a positive first coefficient; zero for the zero box.
    pub polynomial: Sparse<Int>,
    /// The probes, the retries and the error bound.
    pub report: Report,
}
