//! What callers give and get: plain types with no algorithm in them.

mod answers;
mod error;
mod field;
mod observer;
mod options;

pub use answers::{Expansion, Factor, FactorShape, Factorization, Factorizations, Interpolation, Selected, Shape};
pub use error::{Error, Limit};
pub use field::NumberField;
pub use observer::{Checkpoint, Observer, Progress, Stage};
pub use options::{Method, Options, Selection};
