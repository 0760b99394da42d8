//! Products, quotients and gcds of long integers in nearly linear time.
//!
//! Short operands go to `num-bigint`, so these are never much slower than its operators.
//!
//! ```
//! use num_bigint::BigInt;
//!
//! let [a, b] = [6, 10].map(|base| BigInt::from(base).pow(50_000));
//! let common = zp::long::gcd(&a, &b);
//! assert_eq!(common, BigInt::from(1) << 50_000);
//! assert_eq!(zp::long::div_rem(&zp::long::mul(&a, &common), &a), (common, BigInt::ZERO));
//! ```

mod divide;
mod euclid;
mod multiply;

pub use divide::{Divisor, div_rem};
pub(crate) use euclid::Euclid;
pub use euclid::{gcd, gcd_until};
pub use multiply::mul;
