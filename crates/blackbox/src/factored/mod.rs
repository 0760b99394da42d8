//! Rational expressions as products of powers of shared polynomial *atoms*.
//!
//! Products, powers and quotients only change exponents. A sum is put over the least common
//! denominator, loses its common factors, and becomes a new atom: expanded if that is about as
//! short, and otherwise kept as written.

mod atoms;
mod lower;
mod powers;
mod read;
mod sums;

pub(crate) use atoms::Atoms;
pub(crate) use lower::{Lowered, lower, owned_pieces, pieces};
pub(crate) use powers::Factored;
pub(crate) use read::read;
