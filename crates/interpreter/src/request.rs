//! What may be asked for, and why there may be no answer.

use cmshl::Selection;

/// What is to be found of each result.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// All the factors.
    #[default]
    Factors,
    /// Their degrees and multiplicities.
    Shape,
    /// The terms of the numerator and of the denominator.
    Expansion,
    /// Some factors. Its variables are those of the program.
    Selected(Selection),
}

/// Settings beside the [`cmshl::Options`]. Start from the default and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// What is to be found.
    pub goal: Goal,
    /// See [`cmshl::Determinant::without_hidden_blocks`].
    pub without_hidden_blocks: bool,
}

/// Why there is no answer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The program is at fault, in this place if it has a text.
    #[error(transparent)]
    Input(syntax::Error),
    /// A run has failed, or was cancelled.
    #[error(transparent)]
    Run(#[from] cmshl::Error),
}

/// A fault of the definition with this index; past the last, of the content.
pub(crate) struct Fault(pub(crate) usize, pub(crate) cmshl::Error);

pub(crate) fn refusal(why: impl Into<String>) -> cmshl::Error {
    cmshl::Error::Unsupported(why.into())
}
