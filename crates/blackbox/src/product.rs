//! A product of powers of boxes.

use crate::black_box::{BlackBox, Piece, Split};
use num_rational::BigRational;
use poly::{Int, Sparse};
use zp::{Elem, Field};

/// A product of powers of boxes, which is factored one box at a time.
pub struct Product<'a> {
    variables: usize,
    factors: Vec<(Box<dyn BlackBox + 'a>, i32)>,
}

impl<'a> Product<'a> {
    /// The empty product in `variables` variables.
    pub fn new(variables: usize) -> Self {
        Self { variables, factors: Vec::new() }
    }

    /// This times `factor^exponent`. The exponent may be negative.
    ///
    /// # Panics
    /// If the factor has another number of variables.
    pub fn times(mut self, factor: impl BlackBox + 'a, exponent: i32) -> Self {
        assert_eq!(factor.variables(), self.variables, "different numbers of variables");
        self.factors.push((Box::new(factor), exponent));
        self
    }
}

impl BlackBox for Product<'_> {
    fn variables(&self) -> usize {
        self.variables
    }

    fn evaluate(&self, field: &Field, point: &[Elem]) -> Option<Elem> {
        self.factors.iter().try_fold(field.one(), |product, (factor, exponent)| {
            let power = field.pow(factor.evaluate(field, point)?, exponent.unsigned_abs().into());
            if *exponent < 0 { field.div(product, power) } else { Some(field.mul(product, power)) }
        })
    }

    fn split(&self) -> Option<Split<'_>> {
        let mut all = Vec::new();
        for (factor, exponent) in self.factors.iter().filter(|(_, exponent)| *exponent != 0) {
            // Constants become pieces, since their powers may be too large to take, or divide by zero.
            let Split { constant, mut pieces } = Split::of(factor);
            for (integer, multiplicity) in [(constant.numer(), 1), (constant.denom(), -1)] {
                let part = Box::new(Sparse::term(0, &[], Int::from(integer.clone())));
                pieces.push(Piece { part, variables: Vec::new(), multiplicity });
            }
            pieces
                .iter_mut()
                .for_each(|piece| piece.multiplicity = piece.multiplicity.saturating_mul((*exponent).into()));
            all.extend(pieces);
        }
        Some(Split { constant: BigRational::from_integer(1.into()), pieces: all })
    }

    fn doubt(&self) -> f64 {
        self.factors.iter().map(|(factor, _)| factor.doubt()).sum()
    }

    fn failure(&self) -> Option<String> {
        self.factors.iter().find_map(|(factor, _)| factor.failure())
    }
}
