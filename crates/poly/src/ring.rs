//! The two coefficient rings of sparse polynomials.

use crate::Int;
use zp::{Elem, Field};

/// A ring of coefficients: [`Integers`] or a [`Field`].
pub trait Ring: Sync {
    /// An element. Its default is zero.
    type Value: Clone + Default + PartialEq + Send + Sync;
    /// One.
    fn unit(&self) -> Self::Value;
    /// `a + b`.
    fn sum(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    /// `a * b`.
    fn product(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    /// `-a`.
    fn negative(&self, a: &Self::Value) -> Self::Value;
    /// Exact division by `divisor`, which gives `None` where there is no quotient.
    fn divider(&self, divisor: &Self::Value) -> impl Fn(&Self::Value) -> Option<Self::Value>;
}

/// The ring of [`Int`].
#[derive(Clone, Copy, Debug)]
pub struct Integers;

impl Ring for Integers {
    type Value = Int;
    fn unit(&self) -> Int {
        Int::ONE
    }
    #[inline]
    fn sum(&self, a: &Int, b: &Int) -> Int {
        a + b
    }
    #[inline]
    fn product(&self, a: &Int, b: &Int) -> Int {
        a * b
    }
    #[inline]
    fn negative(&self, a: &Int) -> Int {
        -a
    }
    fn divider(&self, divisor: &Int) -> impl Fn(&Int) -> Option<Int> {
        |a| a.divide(divisor)
    }
}

impl Ring for Field {
    type Value = Elem;
    fn unit(&self) -> Elem {
        self.one()
    }
    #[inline]
    fn sum(&self, a: &Elem, b: &Elem) -> Elem {
        self.add(*a, *b)
    }
    #[inline]
    fn product(&self, a: &Elem, b: &Elem) -> Elem {
        self.mul(*a, *b)
    }
    #[inline]
    fn negative(&self, a: &Elem) -> Elem {
        self.neg(*a)
    }
    fn divider(&self, divisor: &Elem) -> impl Fn(&Elem) -> Option<Elem> {
        let inverse = self.inv(*divisor);
        move |a| Some(self.mul(*a, inverse?))
    }
}
