//! One polynomial, given by a formula, on rounds.

use super::{Builder, Program};
use crate::formula::Formula;
use crate::measures::Cost;
use crate::round::{Round, TRANSFORM_TERMS};
use poly::DenseRing;
use zp::{Elem, Field};

/// The last node of a formula, with its long polynomials taken by transforms and the rest in the lanes.
pub(crate) struct RoundFormula {
    formula: Formula<Elem>,
    program: Program,
}

impl RoundFormula {
    pub(crate) fn new(field: &Field, formula: Formula<Elem>) -> Self {
        let (mut builder, last) = (Builder::new(field, formula.variables, [None; 2]), formula.nodes.len() - 1);
        let result = builder.formula(&formula, [last].into_iter(), TRANSFORM_TERMS)[last];
        Self { program: builder.finish(result), formula }
    }

    pub(crate) fn values(&self, ring: &DenseRing, round: Round, out: &mut [Elem]) {
        self.program.round(ring, &self.formula, round, out).expect("a formula does not divide");
    }

    pub(crate) fn cost(&self, field: &Field) -> Cost {
        self.program.round_cost(field, &self.formula)
    }
}
