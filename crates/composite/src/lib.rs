//! Black boxes made from black boxes.
//!
//! A [`Composite`] is a function of the values of other boxes, or of their coefficients in one
//! variable: a resultant, a discriminant, a derivative, or any box with boxes for its variables.
//! It passes whole sweeps and rounds on to them, so it is as fast as they are.
//!
//! ```
//! use blackbox::BlackBox;
//! use composite::{Composite, Part};
//! use std::sync::Arc;
//!
//! // The discriminant of x^2 + b*x + c, which is known only by its values.
//! let f = blackbox::from_fn(3, |f, v| Some(f.mul_add(f.add(v[2], v[0]), v[2], v[1])));
//! let discriminant = Composite::discriminant(&Part::new(Arc::new(f), vec![0, 1, 2]).in_variable(2, 2));
//! assert_eq!(discriminant.variables, [0, 1]);
//! let field = zp::Field::new(1009).unwrap();
//! let value = discriminant.source.evaluate(&field, &[field.from_u64(7), field.from_u64(10)]);
//! assert_eq!(value, Some(field.from_u64(9)));
//! ```
//!
//! The degrees are the caller's to find. `cmshl::Operand` does that, and uses known factors.

mod batches;
mod composite;
mod expansion;
mod function;
mod input;
mod part;
mod remainders;
mod stream;
mod view;

pub use composite::Composite;
pub use expansion::multiply_out;
pub use part::{Part, Univariate};
pub use view::{Coordinate, View};
