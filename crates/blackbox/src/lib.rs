//! Polynomials given by their values.
//!
//! A [`BlackBox`] needs only a value at a point modulo a prime. Everything else has a default that
//! a box may override to go faster: it can [split](BlackBox::split) into pieces, and once
//! [prepared](BlackBox::prepare) for a prime it is asked for whole [`Sweep`]s of values at a time.
//!
//! ```
//! use blackbox::BlackBox;
//!
//! let difference = blackbox::from_fn(2, |f, x| Some(f.sub(f.mul(x[0], x[0]), x[1])));
//! let field = zp::Field::new(101).unwrap();
//! let value = difference.evaluate(&field, &[field.from_u64(5), field.from_u64(3)]);
//! assert_eq!(value, Some(field.from_u64(22)));
//! ```

mod black_box;
mod closure;
mod determinant;
mod effort;
mod expansion;
mod explicit;
mod expr;
mod expression;
mod factored;
mod formula;
mod line_map;
mod linear;
mod measures;
mod once;
mod prepared;
mod product;
mod program;
mod quotient;
mod round;
mod sum_box;
mod sweep;
mod written;

pub use black_box::{BlackBox, Piece, Split};
pub use closure::from_fn;
pub use determinant::Determinant;
pub use effort::Effort;
pub use expr::{Error, Expr, Image, Matrix};
pub use expression::Expression;
pub use measures::{Bounds, Cost};
pub use prepared::Prepared;
pub use product::Product;
pub use quotient::Quotient;
pub use sweep::{Images, Sweep, Taylor, Undefined};
