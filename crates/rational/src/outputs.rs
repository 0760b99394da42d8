//! A box with many outputs.

use zp::{Elem, Field};

/// Rational functions with rational coefficients that are evaluated together, modulo primes.
pub trait Outputs: Sync {
    /// The number of variables.
    fn variables(&self) -> usize;

    /// The number of functions.
    fn outputs(&self) -> usize;

    /// Writes the values at some points. `points` has [`Outputs::variables`] residues for each, and
    /// `values` has [`Outputs::outputs`] places for each. A place is left `None` where its function
    /// has no value, as at a pole.
    fn evaluate(&self, field: &Field, points: &[Elem], values: &mut [Option<Elem>]);

    /// Why the box will give no more values, once it has broken down for good.
    fn failure(&self) -> Option<String> {
        None
    }
}

struct Closure<F> {
    variables: usize,
    outputs: usize,
    evaluate: F,
}

/// The box whose values at one point `evaluate` writes into its last argument.
pub fn outputs_from_fn(
    variables: usize,
    outputs: usize,
    evaluate: impl Fn(&Field, &[Elem], &mut [Option<Elem>]) + Sync,
) -> impl Outputs {
    Closure { variables, outputs, evaluate }
}

impl<F: Fn(&Field, &[Elem], &mut [Option<Elem>]) + Sync> Outputs for Closure<F> {
    fn variables(&self) -> usize {
        self.variables
    }

    fn outputs(&self) -> usize {
        self.outputs
    }

    fn evaluate(&self, field: &Field, points: &[Elem], values: &mut [Option<Elem>]) {
        for (index, values) in values.chunks_mut(self.outputs.max(1)).enumerate() {
            (self.evaluate)(field, &points[index * self.variables..][..self.variables], values);
        }
    }
}
