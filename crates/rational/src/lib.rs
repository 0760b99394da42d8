//! Rational functions from their values, as products of polynomials, in few probes.
//!
//! [`reconstruct`] writes each of the [`Outputs`] of a box as a number times powers of polynomials,
//! without ever expanding a product. All outputs share their points and their factors. The result is
//! very likely right, and its polynomials very likely irreducible, but neither is checked here.
//! `docs/rational.md` describes the method.
//!
//! ```
//! // x / (x + y)^2 and 3 / (x + y)
//! let source = rational::outputs_from_fn(2, 2, |f, x, out| {
//!     let inverse = f.inv(f.add(x[0], x[1]));
//!     out[0] = inverse.map(|i| f.mul(x[0], f.mul(i, i)));
//!     out[1] = inverse.map(|i| f.mul(f.from_u64(3), i));
//! });
//! let (mut rng, mut report) = (rand::rng(), probing::Report::default());
//! let found = rational::reconstruct(&mut probing::Context::new(&mut rng, &mut report), rational::Problem::new(&source))?;
//! let (content, powers) = &found.outputs[1];
//! assert_eq!((content.to_string(), powers[0].1), ("3".into(), -1));
//! assert_eq!(found.polynomials[powers[0].0].to_string(), "x1 + x2");
//! # Ok::<(), rational::Failure>(())
//! ```

// The layers, from the top. Each uses only those after it.
mod reconstruct;

mod integers;
mod survey;

mod modular;

mod terms;

mod sample;

mod outline;
mod prober;

mod failure;
mod line;
mod outputs;

pub use failure::Failure;
pub use line::{MAX_VALUES, has_poles};
pub use outputs::{Outputs, outputs_from_fn};
pub use prober::Gauge;
pub use reconstruct::{Problem, Products, reconstruct};
