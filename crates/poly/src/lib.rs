//! Sparse multivariate polynomials over Z and Z_p, and dense ones over Z_p.
//!
//! - [`Sparse`] keeps terms with monomials packed by a [`Layout`], over [`Integers`] or a field.
//! - [`DenseRing`] does univariate arithmetic on coefficient slices, with a number-theoretic
//!   transform for any prime; [`Bivariate`] builds on it.
//!
//! ```
//! use poly::{Int, Integers, Sparse};
//!
//! let sum = Sparse::from_terms(2, [([1, 0], Int::from(1)), ([0, 1], Int::from(1))], &Integers);
//! let square = sum.mul(&sum, &Integers);
//! assert_eq!(square.to_string(), "x1^2 + 2*x1*x2 + x2^2");
//! assert_eq!(square.divide(&sum, &Integers), Some(sum));
//! ```

mod bivariate;
mod dense;
mod int;
mod layout;
mod monomial_map;
mod ring;
mod sparse;

pub use bivariate::Bivariate;
pub use dense::{DenseRing, Spectrum, trim};
pub use int::Int;
pub use layout::{Layout, Slot};
pub use monomial_map::MonomialMap;
pub use ring::{Integers, Ring};
pub use sparse::Sparse;
