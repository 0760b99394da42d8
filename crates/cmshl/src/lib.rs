//! Factoring multivariate integer polynomials given as black boxes.

mod error;
mod executor;
mod observer;
mod options;
mod report;
mod result;

pub use error::{Error, Limit};
pub use executor::{Executor, Threads};
pub use observer::{Checkpoint, Observer, Progress};
pub use options::{Method, Options};
pub use report::{Cause, Phases, Report, Retry, StepReport};
pub use result::{Factor, Factorization};
pub use vandermonde::Solver;
