//! Sparse interpolation of a black box, modulo a prime.
//!
//! [`interpolate`] finds the terms from about three values each, by hashing them into tables and
//! peeling those (after van der Hoeven and Lecerf, 2024). It needs a prime from [`prime`]. For a
//! later prime, [`with_support`] takes little more than one value a term. [`zippel`] takes many
//! more values, and works for every prime. The results are very likely right, but are not checked.
//!
//! ```
//! use blackbox::BlackBox;
//!
//! let source = blackbox::from_fn(2, |f, x| Some(f.sub(f.pow(x[0], 700), f.mul(f.from_u64(5), f.pow(x[1], 99)))));
//! let (mut rng, mut report) = (rand::rng(), probing::Report::default());
//! let ring = poly::DenseRing::new(interpolation::prime(&mut rng, 49));
//! let prepared = source.prepare(&ring);
//! let problem = interpolation::Problem::new(&*prepared, &[700, 99]);
//! let terms = interpolation::interpolate(&mut probing::Context::new(&mut rng, &mut report), problem)?;
//! assert_eq!(terms.map(|&c| poly::Int::from(ring.field().to_i64(c))).to_string(), "x1^700 - 5*x2^99");
//! # Ok::<(), probing::Stop>(())
//! ```
//!
//! [`Search`] is [`interpolate`] in two stages, the first of which estimates the terms; it and
//! [`with_support`] can be watched, and resumed from their [`state`].

mod logarithm;
mod parts;
mod problem;
mod refit;
mod sampler;
mod search;
pub mod state;
mod windows;
mod zippel;

pub use logarithm::{Logarithm, prime};
pub use problem::Problem;
pub use refit::{with_shared_support, with_support};
pub use search::{Search, interpolate};
pub use zippel::zippel;
