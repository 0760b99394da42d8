//! Why a reconstruction ends without a result.

use crate::line::MAX_VALUES;
use probing::{Cause, Stop};

/// Why there is no result. Outputs are numbered from zero here, and from one in the messages.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// Bad luck, or an output that is not what it seemed: other random choices may do.
    #[error("in output {}, {cause}", output + 1)]
    Unlucky {
        /// Where it showed.
        output: usize,
        /// How it showed.
        cause: Cause,
    },
    /// [`MAX_VALUES`] values of this output on a line fit no fraction.
    #[error("output {} is not a rational function, or its degrees are too high: {MAX_VALUES} values on a line fit no fraction", .0 + 1)]
    Degree(usize),
    /// The values of this output modulo different primes fit no coefficients within the limit.
    #[error("output {} is not one rational function: its values modulo different primes fit no coefficients within the limit", .0 + 1)]
    Coefficients(usize),
    /// The box broke down, and says why.
    #[error("{0}")]
    Box(String),
    /// The watch cancelled the work, or it reached a limit of the context.
    #[error(transparent)]
    Stop(#[from] Stop),
}

impl Failure {
    /// Puts a cause down to an output.
    pub(crate) fn of(output: usize) -> impl Fn(Cause) -> Self + Copy {
        move |cause| Self::Unlucky { output, cause }
    }
}
