//! Factoring multivariate integer polynomials given as black boxes, by sparse Hensel lifting.
//!
//! [`factor`] takes any [`BlackBox`]: a closure, an expanded polynomial, an expression, a
//! determinant. It never expands the box, and returns only an answer that it has checked.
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
//! For factors too large to store there are [`factor_boxes`] and [`shape`]; [`interpolate`]
//! expands a box.

mod checkpoint;
mod driver;
mod error;
mod executor;
mod expanded;
mod factor_boxes;
mod first_image;
mod level;
mod lift;
mod observer;
mod options;
mod piece;
mod polygon;
mod remainder;
mod report;
mod residues;
mod result;
mod run;
mod shape;
mod substitution;
mod survey;
mod verify;
mod zippel;

pub use blackbox::{BlackBox, from_fn};
pub use driver::factor;
pub use error::{Error, Limit};
pub use executor::{Executor, Threads};
pub use factor_boxes::FactorBox;
pub use observer::{Checkpoint, Observer, Progress};
pub use options::{Method, Options};
pub use report::{Cause, Phases, Report, Retry, StepReport};
pub use result::{Factor, Factorization};
pub use shape::{FactorBoxes, FactorShape, Shape, factor_boxes, shape};
pub use vandermonde::Solver;
pub use zippel::{Interpolation, interpolate};
