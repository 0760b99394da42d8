//! Why an algorithm ends early.

use crate::Cause;

/// Why an algorithm ended without a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Stop {
    /// Bad luck: other random choices may do.
    #[error(transparent)]
    Retry(#[from] Cause),
    /// The watch said so.
    #[error("cancelled")]
    Cancelled,
    /// Going on would need more than [`crate::Context::max_memory`].
    #[error("with {terms} terms so far, going on needs about {needed} bytes")]
    Memory {
        /// The terms so far, or an estimate of all.
        terms: usize,
        /// An estimate, in bytes.
        needed: u64,
    },
    /// A polynomial has more than [`Stop::MAX_TERMS`] terms.
    #[error("a polynomial has more than 1,000 million terms")]
    Terms,
}

impl Stop {
    /// The most terms in a polynomial, so that 32 bits number them.
    pub const MAX_TERMS: usize = 1_000_000_000;
}

impl From<blackbox::Undefined> for Stop {
    fn from(_: blackbox::Undefined) -> Self {
        Self::Retry(Cause::Undefined)
    }
}
