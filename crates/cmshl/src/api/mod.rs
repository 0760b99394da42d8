//! What callers give and get: plain types with no algorithm in them.

mod answers;
mod error;
mod field;
mod observer;
mod options;

pub use answers::{
    Expansion, Factor, FactorShape, Factorization, Factorizations, Interpolation, Outline, Selected, Shape,
};
pub use error::{Error, Limit};
pub use field::NumberField;
pub use observer::{Checkpoint, Forecast, Observer, Progress, Stage};
pub use options::{Method, Options, Selection};
