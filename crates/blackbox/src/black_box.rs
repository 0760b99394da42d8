//! The trait, and what a box may tell about itself.

use crate::effort::Effort;
use crate::measures::{Bounds, Cost};
use crate::prepared::Prepared;
use crate::sweep::Undefined;
use num_rational::BigRational;
use poly::{DenseRing, Int, Sparse};
use std::sync::Arc;
use zp::{Elem, Field};

/// A polynomial with rational coefficients that can be evaluated modulo primes.
///
/// A box that [splits](BlackBox::split) may also be a rational function. Only the first two
/// methods are required; whatever the others say must be true, since it is not all checked.
pub trait BlackBox: Send + Sync {
    /// The number of variables.
    fn variables(&self) -> usize;

    /// The value at `point`, or `None` where the box has none, as at a pole. That must be rare.
    fn evaluate(&self, field: &Field, point: &[Elem]) -> Option<Elem>;

    /// Does the work that depends on the prime alone, ahead of many values.
    fn prepare<'a>(&'a self, ring: &'a DenseRing) -> Box<dyn Prepared + 'a> {
        Box::new(Pointwise { source: self, ring })
    }

    /// The box as a product of simpler boxes, if it knows one.
    fn split(&self) -> Option<Split<'_>> {
        None
    }

    /// Upper bounds on the size of the polynomial, if the box knows any.
    fn bounds(&self) -> Option<Bounds> {
        None
    }

    /// A number of terms that one of the irreducible factors is sure to reach.
    fn least_terms(&self) -> u64 {
        0
    }

    /// A degree in this variable that the box is sure to reach, not counting a monomial content.
    fn least_degree(&self, variable: usize) -> u64 {
        let _ = variable;
        0
    }

    /// What values cost, if the box knows. Otherwise each is taken to be dear.
    fn cost(&self) -> Option<Cost> {
        None
    }

    /// The terms, if the box is an expanded polynomial.
    fn polynomial(&self) -> Option<&Sparse<Int>> {
        None
    }

    /// The terms, if the box can work them out within `effort`. It gives up early where it foresees
    /// that it cannot. But for [`Effort::stop`], the outcome is the same on every run and any number of threads.
    fn expand(&self, effort: &Effort) -> Option<Sparse<Int>> {
        let _ = effort;
        None
    }

    /// Whether the box is known to be a polynomial with integer coefficients.
    fn is_integral(&self) -> bool {
        self.polynomial().is_some()
    }

    /// The chance that the box is not the polynomial that it stands for, if random choices went into
    /// making it. It is added to the error bound of an answer.
    fn doubt(&self) -> f64 {
        0.0
    }

    /// Why the box will give no more values, once it has broken down for good.
    fn failure(&self) -> Option<String> {
        None
    }
}

/// Forwards every method through a pointer.
macro_rules! forward {
    ($($pointer:ty),*) => {$(
        impl<B: BlackBox + ?Sized> BlackBox for $pointer {
            fn variables(&self) -> usize {
                (**self).variables()
            }
            fn evaluate(&self, field: &Field, point: &[Elem]) -> Option<Elem> {
                (**self).evaluate(field, point)
            }
            fn prepare<'a>(&'a self, ring: &'a DenseRing) -> Box<dyn Prepared + 'a> {
                (**self).prepare(ring)
            }
            fn split(&self) -> Option<Split<'_>> {
                (**self).split()
            }
            fn bounds(&self) -> Option<Bounds> {
                (**self).bounds()
            }
            fn least_terms(&self) -> u64 {
                (**self).least_terms()
            }
            fn least_degree(&self, variable: usize) -> u64 {
                (**self).least_degree(variable)
            }
            fn doubt(&self) -> f64 {
                (**self).doubt()
            }
            fn cost(&self) -> Option<Cost> {
                (**self).cost()
            }
            fn polynomial(&self) -> Option<&Sparse<Int>> {
                (**self).polynomial()
            }
            fn expand(&self, effort: &Effort) -> Option<Sparse<Int>> {
                (**self).expand(effort)
            }
            fn is_integral(&self) -> bool {
                (**self).is_integral()
            }
            fn failure(&self) -> Option<String> {
                (**self).failure()
            }
        }
    )*};
}

forward!(&B, Box<B>, Arc<B>);

/// A box as a constant times powers of polynomial boxes, which are not split further.
pub struct Split<'a> {
    /// The constant.
    pub constant: BigRational,
    /// The pieces. They need not be irreducible, coprime or nonzero.
    pub pieces: Vec<Piece<'a>>,
}

/// One piece of a [`Split`].
pub struct Piece<'a> {
    /// A polynomial in its own few variables.
    pub part: Box<dyn BlackBox + 'a>,
    /// The variable of the whole box that each of those stands for, in rising order.
    pub variables: Vec<usize>,
    /// The exponent; negative for a denominator.
    pub multiplicity: i64,
}

impl<'a> Split<'a> {
    /// The split of `source`, or the trivial one if it has none.
    pub fn of<B: BlackBox + ?Sized>(source: &'a B) -> Self {
        source.split().unwrap_or_else(|| Self {
            constant: BigRational::from_integer(1.into()),
            pieces: vec![Piece {
                part: Box::new(source),
                variables: (0..source.variables()).collect(),
                multiplicity: 1,
            }],
        })
    }
}

/// A box that needs no preparation.
pub(crate) struct Pointwise<'a, B: ?Sized> {
    pub(crate) source: &'a B,
    pub(crate) ring: &'a DenseRing,
}

impl<B: BlackBox + ?Sized> Prepared for Pointwise<'_, B> {
    fn ring(&self) -> &DenseRing {
        self.ring
    }

    fn values(&self, points: &[Elem], out: &mut [Elem]) -> Result<(), Undefined> {
        let variables = self.source.variables();
        for (i, value) in out.iter_mut().enumerate() {
            *value = self.source.evaluate(self.ring.field(), &points[i * variables..][..variables]).ok_or(Undefined)?;
        }
        Ok(())
    }
}
