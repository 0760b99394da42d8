//! The ways to find the factors of one polynomial box.
//!
//! `piece.rs` is the algorithm on one page, and `search.rs` has the recursion, which chooses between
//! the strategies for each batch of factors. A new strategy gets a file here, gives a `Division` of the `Remainder`, and must
//! prove its factors irreducible, with `crate::verify` or by itself. Their product is checked for it.

mod algebraic;
mod diophantine;
mod direct;
mod large;
mod level;
mod lifted;
mod part;
pub(crate) mod piece;
mod polygon;
mod primes;
mod reconstruct;
mod remainder;
mod search;
mod segments;
mod small;
mod substitution;
mod wanted;

pub(crate) use part::Part;
pub(crate) use small::expand_if_small;
pub(crate) use wanted::Wanted;
