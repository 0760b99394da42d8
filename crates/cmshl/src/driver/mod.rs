//! The public functions: from a box to its pieces, and from their results to an answer.

mod analysis;
mod assemble;
mod expand;
mod factor;
mod factor_box;
mod fractions;
mod pieces;
mod pool;
mod select;
mod session;
mod shape;
pub(crate) mod steps;
mod unsplit;

pub use expand::{expand, interpolate};
pub use factor::{factor, factor_all, factor_outputs};
pub use factor_box::FactorBox;
pub use fractions::{Fractions, reconstruct};
pub use select::select;
pub use shape::{FactorBoxes, factor_boxes, shape};
