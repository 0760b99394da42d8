//! Linear algebra on one matrix of residues at a time, with the vector lanes along its rows.
//!
//! A dense matrix is a slice of its rows, one after another. A row of truncated series is the row of
//! their constant terms, then that of their linear terms, and so on.

mod echelon;
mod invariant;
mod panels;
mod parity;
mod pencil;
mod sparse;

pub(crate) use echelon::series_determinant;
pub(crate) use invariant::diagonal_blocks;
pub(crate) use parity::{is_odd, signed};
pub(crate) use pencil::{Divisor, pencil};
pub(crate) use sparse::{determinant, elimination_products};
