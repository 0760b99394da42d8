//! Why a phase ends early.

use crate::api::{Error, Limit, Options};
use blackbox::Undefined;
use probing::Cause;

#[derive(Debug)]
pub(crate) enum Stop {
    /// Bad luck: other random choices may do.
    Retry(Cause),
    Memory {
        terms: usize,
        needed: u64,
    },
    Fatal(Error),
}

impl From<Cause> for Stop {
    fn from(cause: Cause) -> Self {
        Self::Retry(cause)
    }
}

impl From<Undefined> for Stop {
    fn from(_: Undefined) -> Self {
        Self::Retry(Cause::Undefined)
    }
}

impl From<probing::Stop> for Stop {
    fn from(stop: probing::Stop) -> Self {
        match stop {
            probing::Stop::Retry(cause) => Self::Retry(cause),
            probing::Stop::Memory { terms, needed } => Self::Memory { terms, needed },
            probing::Stop::Terms => Limit::Terms.into(),
            _ => Error::Cancelled.into(),
        }
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Fatal(error)
    }
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Self::Fatal(limit.into())
    }
}

impl Stop {
    /// The error of a run that has used up its retries.
    pub(crate) fn into_error(self, options: &Options, attempts: u32) -> Error {
        match self {
            Self::Fatal(error) => error,
            Self::Memory { terms, needed } => Error::Memory { terms, needed, allowed: options.max_memory.unwrap_or(0) },
            Self::Retry(cause) => Error::GaveUp { attempts, cause },
        }
    }
}
