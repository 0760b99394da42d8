//! The public functions: from a box to its pieces, and from their results to an answer.

mod analysis;
mod assemble;
mod expand;
mod factor;
mod factor_box;
mod pieces;
mod select;
mod session;
mod shape;
mod unsplit;

pub use expand::{expand, interpolate};
pub use factor::factor;
pub use factor_box::FactorBox;
pub use select::select;
pub use shape::{FactorBoxes, factor_boxes, shape};
