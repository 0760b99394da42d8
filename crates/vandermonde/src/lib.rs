//! Sparse polynomials at geometric sequences of points, in both directions.
//!
//! At such points each term runs through the powers of its *node*, so the values are
//! `v[k] = sum of c[j] * node[j]^k`: a transposed Vandermonde system. [`evaluate`] goes from
//! coefficients to values and a [`System`] goes back, each in `O(M(n) log n)` or, where that is
//! faster, in quadratic time. [`Sequence`] and [`Interpolator`] do the same for packed monomials,
//! and [`Buckets`] for very many.
//!
//! ```
//! use vandermonde::{Solver, System};
//!
//! let field = zp::Field::new(101).unwrap();
//! let ring = poly::DenseRing::new(field);
//! let [nodes, coefficients] = [[2, 3, 5], [7, 8, 9]].map(|a| a.map(|c| field.from_u64(c)));
//! let values = vandermonde::evaluate(&ring, &nodes, &coefficients, 3);
//! assert_eq!(System::new(&ring, &nodes, Solver::Auto)?.solve(&values)?, coefficients);
//! # Ok::<(), vandermonde::Error>(())
//! ```

mod blocked;
mod buckets;
mod cells;
mod evaluate;
mod interpolator;
mod sequence;
mod system;
mod tree;

pub use buckets::Buckets;
pub use evaluate::evaluate;
pub use interpolator::Interpolator;
pub use sequence::{Sequence, Terms};
pub use system::{Error, Solver, System};
