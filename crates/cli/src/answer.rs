//! What was asked for, and the one form that all answers take.

use cmshl::{
    BigRational, BlackBox, Error, Expansion, FactorShape, Factorization, Int, Options, Report, Selected, Selection,
    Sparse,
};

pub enum Goal {
    Factors,
    Shape,
    Expansion,
    Selected(Selection),
}

/// A polynomial and its exponent.
pub type Power = (Sparse<Int>, i64);

pub struct Answer {
    pub content: Option<BigRational>,
    pub powers: Vec<Power>,
    /// The factors that have no terms: all of them for a shape, and those skipped for a selection.
    pub shapes: Vec<FactorShape>,
    pub report: Report,
}

impl Answer {
    pub fn compute(goal: &Goal, source: &dyn BlackBox, options: &Options) -> Result<Self, Error> {
        Ok(match goal {
            Goal::Factors => Self::of_factors(cmshl::factor(source, options)?, Vec::new()),
            Goal::Selected(selection) => {
                let Selected { found, skipped, .. } = cmshl::select(source, selection, options)?;
                Self::of_factors(found, skipped)
            }
            Goal::Shape => {
                let shape = cmshl::shape(source, options)?;
                Self { content: shape.content, powers: Vec::new(), shapes: shape.factors, report: shape.report }
            }
            Goal::Expansion => {
                let Expansion { content, numerator, denominator, report, .. } = cmshl::expand(source, options)?;
                let powers = [(numerator, 1), (denominator, -1)].into_iter().filter(|(f, _)| !f.is_constant());
                Self { content: Some(content), powers: powers.collect(), shapes: Vec::new(), report }
            }
        })
    }

    fn of_factors(found: Factorization, shapes: Vec<FactorShape>) -> Self {
        let powers = found.factors.into_iter().map(|factor| (factor.polynomial, factor.multiplicity)).collect();
        Self { content: Some(found.content), powers, shapes, report: found.report }
    }

    pub fn terms(&self) -> usize {
        self.powers.iter().map(|(f, _)| f.len()).sum()
    }
}
