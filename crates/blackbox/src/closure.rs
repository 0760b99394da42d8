//! A closure as a box.

use crate::black_box::BlackBox;
use zp::{Elem, Field};

struct Closure<F> {
    variables: usize,
    evaluate: F,
}

/// The box in `variables` variables whose values `evaluate` gives.
pub fn from_fn(variables: usize, evaluate: impl Fn(&Field, &[Elem]) -> Option<Elem> + Send + Sync) -> impl BlackBox {
    Closure { variables, evaluate }
}

impl<F: Fn(&Field, &[Elem]) -> Option<Elem> + Send + Sync> BlackBox for Closure<F> {
    fn variables(&self) -> usize {
        self.variables
    }

    fn evaluate(&self, field: &Field, point: &[Elem]) -> Option<Elem> {
        (self.evaluate)(field, point)
    }
}
