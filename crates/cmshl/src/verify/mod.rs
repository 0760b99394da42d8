//! The checks that an answer must pass; docs/certainty.md derives their bounds.

mod anchored;
mod irreducible;
mod norms;
mod outputs;
mod product;

pub(crate) use anchored::{anchor, lifted_bits};
pub(crate) use irreducible::{have_images, irreducible};
pub(crate) use norms::irreducible_over_field;
pub(crate) use outputs::outputs;
pub(crate) use product::{is_cheap, multiply_back, product};
