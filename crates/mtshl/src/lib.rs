//! Multivariate Hensel lifting through diophantine equations: Monagan and Tuncer's sparse method
//! (MTSHL, 2020), and Wang's (1978).
//!
//! [`factor`] is the whole algorithm, for a square-free polynomial that is monic in some variable.
//! Its layers work modulo a prime on polynomials that are monic in variable 0: [`lift`] is one
//! Hensel step over any [`Solver`], and [`lift_by_images`] the step through bivariate lifts.
//!
//! ```
//! use poly::{Integers, Sparse};
//!
//! let a = Sparse::from_terms(2, [([2, 0], 1.into()), ([0, 2], (-1).into())], &Integers);
//! assert_eq!(mtshl::factor(&a, mtshl::Method::Sparse, 1)?.len(), 2);
//! # Ok::<(), mtshl::Error>(())
//! ```

mod driver;
mod images;
mod solvers;
mod step;
mod stop;
mod stoppable;
mod taylor;

pub use driver::{Method, factor, factor_until, lift_p_adically};
pub use solvers::{BivariateSolver, Equation, InterpolatingSolver, Solver, SparseSolver, WangSolver};
pub use step::{Sizes, lift, lift_by_images};
pub use taylor::expand;

/// A polynomial modulo a prime.
type Poly = poly::Sparse<zp::Elem>;

/// Why there is no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No variable has a leading coefficient of 1 or -1.
    #[error("the input is not monic in any variable")]
    NotMonic,
    /// A factor is repeated.
    #[error("the input is not square-free")]
    NotSquareFree,
    /// Images of two factors met, or two monomials had the same value. Other points may do.
    #[error("an evaluation point was unlucky")]
    Unlucky,
    /// The equation has no solution of the expected form, or the factors do not lift.
    #[error("the factors do not lift")]
    NoSolution,
}
