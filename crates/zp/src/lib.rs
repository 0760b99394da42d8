//! Montgomery arithmetic modulo any odd prime below 2^63.
//!
//! A [`Field`] holds the modulus and its constants, and an [`Elem`] is one residue. Around them
//! are random primes ([`prime`]), Chinese remaindering and rational reconstruction ([`Crt`],
//! [`reconstruct`]), arithmetic on long integers ([`long`]), and kernels
//! that work on several residues at once ([`lanes`]).
//!
//! ```
//! let field = zp::Field::new((1 << 62) - 57)?;
//! let third = field.inv(field.from_u64(3)).unwrap();
//! assert_eq!(field.to_i64(field.mul(third, field.from_i64(-12))), -4);
//! # Ok::<(), zp::ModulusError>(())
//! ```

mod crt;
mod field;
pub mod lanes;
pub mod long;
#[doc(hidden)]
pub mod ntt;
pub mod prime;
mod product_tree;
mod rational;

pub use crt::Crt;
pub use field::{Elem, Field, ModulusError};
pub use product_tree::reduce_all;
pub use rational::{reconstruct, reconstruct_until, reconstruct_vector};
