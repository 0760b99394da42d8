//! Sparse interpolation of one homogeneous component, from its values at a sequence of points.

mod component;
mod monomials;
mod sequence;

pub(crate) use component::Component;
pub(crate) use monomials::{Grade, Monomials};
pub(crate) use sequence::Sequence;
