//! Factoring multivariate integer polynomials given as black boxes, by sparse Hensel lifting.
//!
//! [`factor`] takes any [`BlackBox`]: a closure, an expanded polynomial, an expression, a
//! determinant. It returns only an answer that it has checked.
//!
//! ```
//! // x^2 - y^2, known only by its values.
//! let source = cmshl::from_fn(2, |f, x| Some(f.sub(f.mul(x[0], x[0]), f.mul(x[1], x[1]))));
//! let answer = cmshl::factor(&source, &cmshl::Options::default())?;
//! let factors: Vec<String> = answer.factors.iter().map(|f| f.polynomial.to_string()).collect();
//! assert_eq!(factors, ["x1 + x2", "x1 - x2"]);
//! assert!(answer.report.error_bound < 1e-19);
//! # Ok::<(), cmshl::Error>(())
//! ```
//!
//! [`select`] finds only the factors wanted. For factors too large to store there are
//! [`factor_boxes`] and [`shape`]; [`expand`] and [`interpolate`] give the terms of the box itself.
//!
//! An [`Operand`] makes resultants, discriminants and derivatives of any boxes; there are also [`gcd`],
//! [`eliminate`] and [`solve`]. [`factor_all`] takes a list, and [`Options::field`] a [`NumberField`].
//!
//! A box may be a rational function. [`factor_outputs`] takes one that evaluates many at once.
//!
//! This crate is the only dependency needed: it re-exports the boxes and the types in its
//! signatures, and the crates that those come from.

// The layers, from the top. Each uses only those after it.
mod operations;

mod driver;

mod strategy;

mod verify;

mod inspect;

mod run;

mod checkpoint;

mod state;

mod api;

pub use api::{
    Checkpoint, Error, Expansion, Factor, FactorShape, Factorization, Factorizations, Forecast, Interpolation, Limit,
    Method, NumberField, Observer, Options, Outline, Progress, Selected, Selection, Shape, Stage,
};
pub use blackbox::{BlackBox, Determinant, Expr, Expression, Matrix, Product, from_fn};
pub use driver::{
    FactorBox, FactorBoxes, Fractions, expand, factor, factor_all, factor_boxes, factor_outputs, interpolate,
    reconstruct, select, shape,
};
pub use inspect::shares::terms_in_order;
pub use num_bigint::BigInt;
pub use num_rational::BigRational;
pub use operations::{Eliminant, Operand, common_factors, eliminate, gcd, solve};
pub use poly::{Int, Integers, Sparse};
pub use probing::{Cause, Exchange, Executor, ExpansionReport, Phases, Report, Retry, StepReport, Threads};
pub use radicals::Radical;
pub use rational::{Outputs, outputs_from_fn};
pub use vandermonde::Solver;
pub use zp::{Elem, Field};
pub use {blackbox, poly, radicals, zp};
