//! Number fields that radicals of rational numbers generate.
//!
//! A [`Tower`] adjoins one [`Radical`] at a time, with its minimal polynomial over the field so far.
//! Its basis is the products of their powers. It has exact arithmetic, and modulo a prime in which it
//! splits completely, a map into the residues for each of its embeddings.
//!
//! ```
//! use radicals::{Radical, Tower};
//!
//! let two = Radical::new(num_bigint::BigInt::from(2).into(), 2);
//! let rationals = Tower::default();
//! let field = rationals.extended(two, vec![rationals.rational(num_bigint::BigInt::from(-2).into()), rationals.zero()]);
//! let root = field.generator(0);
//! assert_eq!(field.mul(&root, &root), field.rational(num_bigint::BigInt::from(2).into()));
//!
//! let prime = zp::Field::new(7).unwrap();
//! let embeddings = field.embeddings(&prime).unwrap();
//! assert_eq!(Vec::from_iter((0..2).map(|i| prime.to_u64(embeddings.generators(i)[0]))), [3, 4]);
//! ```
//!
//! Finding the minimal polynomials takes factoring; `cmshl::NumberField` does that.

mod embeddings;
mod polynomials;
mod radical;
mod splitting;
mod tower;

pub use embeddings::Embeddings;
pub use radical::Radical;
pub use tower::{Number, Tower};
