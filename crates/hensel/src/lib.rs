//! Sparse Hensel lifting of the factors of a black box, modulo a prime.
//!
//! Given a box that is [prepared](blackbox::BlackBox::prepare) for a prime, and the factors of one
//! univariate *image* of it, [`lift`] returns those factors in all variables, each up to a constant
//! (Chen and Monagan, 2023). It knows nothing of integers: factoring the image, combining primes and
//! checking the result are the caller's. Factors that lack the main variable are not returned.
//!
//! ```
//! use blackbox::BlackBox;
//! use hensel::{Image, Problem};
//! use poly::{DenseRing, Int, Sparse};
//!
//! // (x^2 + y*z + 3) * (x - 5*y + z), known only by its values.
//! let source = blackbox::from_fn(3, |f, v| {
//!     let first = f.add(f.mul(v[0], v[0]), f.mul_add(v[1], v[2], f.from_u64(3)));
//!     Some(f.mul(first, f.add(v[0], f.mul_add(f.from_i64(-5), v[1], v[2]))))
//! });
//!
//! // 1. Factor it over Z at y = 2, z = 7, with your own univariate factoring. Lowest first.
//! let factored = [vec![17, 0, 1], vec![-3, 1]];
//!
//! // 2. Lift that image modulo each prime.
//! let (mut rng, mut report) = (rand::rng(), probing::Report::default());
//! let mut context = probing::Context::new(&mut rng, &mut report);
//! let ring = DenseRing::new(context.prime(49));
//! let field = ring.field();
//! let reduce = |integers: &[i64]| Vec::from_iter(integers.iter().map(|&n| field.from_i64(n)));
//! let image = Image::new(reduce(&[0, 2, 7]), factored.iter().map(|f| (reduce(f), 1)).collect());
//! let prepared = source.prepare(&ring);
//! let factors = hensel::lift(&mut context, Problem::new(&*prepared, &[3, 2, 2], 0), &image)?;
//!
//! // 3. Scale each factor so that its first coefficient is one, which every prime agrees on, and
//! // hand the coefficients to your CRT and rational reconstruction. Here one prime is enough.
//! let over_z = |f: &Sparse<zp::Elem>| {
//!     let monic = f.scale(&field.inv(f.coefficients()[0]).unwrap(), field);
//!     monic.map(|&c| Int::from(field.to_i64(c))).to_string()
//! };
//! assert_eq!(Vec::from_iter(factors.iter().map(over_z)), ["x1^2 + x2*x3 + 3", "x1 - 5*x2 + x3"]);
//! # Ok::<(), probing::Stop>(())
//! ```
//!
//! [`Lift`] does the same a variable at a time, for a caller who wants to save the [`state`], or to
//! set a large factor aside. [`lift_bivariate`] lifts in one variable only.

mod absent;
mod bound;
mod frame;
mod image;
mod lift;
mod problem;
mod rounds;
mod shares;
mod start;
pub mod state;
mod step;

pub use image::single::lift_bivariate;
pub use lift::{Lift, lift};
pub use problem::{Image, Method, Problem};
