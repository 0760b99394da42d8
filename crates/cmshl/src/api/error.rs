//! Why a run may end without an answer.

use probing::Cause;

/// A limit of the implementation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Limit {
    /// See [`Limit::DEGREE`].
    #[error("a degree exceeds the limit of 10,000, not counting a monomial content")]
    Degree {
        /// The variable.
        variable: usize,
    },
    /// See [`Limit::TERMS`].
    #[error("a factor has more than the limit of 1,000 million terms")]
    Terms,
    /// See [`Limit::CONTENT_BITS`].
    #[error("the content is longer than the limit of 2^24 bits")]
    Content,
    /// A multiplicity does not fit 62 bits.
    #[error("a multiplicity exceeds the limit of 2^62")]
    Multiplicity,
}

impl Limit {
    /// The largest degree in one variable of a piece that has to be lifted.
    pub const DEGREE: u32 = 10_000;
    /// The most terms in a factor.
    pub const TERMS: usize = probing::Stop::MAX_TERMS;
    /// The most bits in the numerator or the denominator of the content.
    pub const CONTENT_BITS: u64 = 1 << 24;
}

/// Why there is no answer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A denominator is identically zero.
    #[error("division by zero: a denominator is identically zero")]
    DivisionByZero,
    /// The input is beyond a limit.
    #[error(transparent)]
    Limit(#[from] Limit),
    /// The values fit no polynomial within the limits. The text says how that showed.
    #[error("the box is not a polynomial: {0}")]
    NotPolynomial(String),
    /// The values of an output fit no rational function within the limits. The text names it, and says how that showed.
    #[error("{0}")]
    NotRational(String),
    /// The box gave two values at one point.
    #[error("the box is not deterministic: it gave two different values at one point")]
    NotDeterministic,
    /// The options are out of range, or ask for what this input does not allow.
    #[error("{0}")]
    Unsupported(String),
    /// The box broke down, and says why.
    #[error("{0}")]
    Box(String),
    /// Every attempt failed.
    #[error("gave up after {attempts} attempts; in the last, {cause}")]
    GaveUp {
        /// How many there were.
        attempts: u32,
        /// What spoiled the last.
        cause: Cause,
    },
    /// The next step would need more memory than allowed.
    #[error("the factors do not fit in memory: with {terms} terms so far, the next step needs about {} MB, and the limit is {} MB", needed >> 20, allowed >> 20)]
    Memory {
        /// Terms in the partial factors.
        terms: usize,
        /// An estimate, in bytes.
        needed: u64,
        /// [`crate::Options::max_memory`].
        allowed: u64,
    },
    /// The box knows beforehand that a factor has too many terms for the memory allowed.
    #[error("the factors do not fit in memory: one has at least {terms} terms, and the limit is {} MB", allowed >> 20)]
    TooLarge {
        /// [`blackbox::BlackBox::least_terms`].
        terms: u64,
        /// [`crate::Options::max_memory`].
        allowed: u64,
    },
    /// The checkpoint is damaged or from a later version. The text says which.
    #[error("the checkpoint cannot be read: {0}")]
    BadCheckpoint(String),
    /// The checkpoint was taken from another box.
    #[error("the checkpoint belongs to another input")]
    ForeignCheckpoint,
    /// The observer cancelled the run.
    #[error("cancelled")]
    Cancelled,
}
