//! Operations on boxes, which give boxes: the way from equations to something to factor.

mod common;
mod degrees;
mod eliminate;
mod field;
mod formula;
mod operand;
mod resultant;
mod simplify;
mod solve;

pub use common::{common_factors, gcd};
pub use eliminate::{Eliminant, eliminate};
pub use operand::Operand;
pub use solve::solve;

use crate::api::Error;

fn refusal(why: impl Into<String>) -> Error {
    Error::Unsupported(why.into())
}
