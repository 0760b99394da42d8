//! What is left of a piece as its factors are found.

use crate::Cause;
use crate::checkpoint::form;
use crate::run::{Run, Stop};
use crate::survey::Survey;
use crate::verify;
use blackbox::{BlackBox, Quotient};
use num_rational::BigRational;
use poly::{DenseRing, Int, Integers, Sparse};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

/// Irreducible factors with their multiplicities.
pub(crate) type Powers = Vec<(Sparse<Int>, u64)>;

#[derive(Serialize, Deserialize)]
pub(crate) struct Known {
    #[serde(with = "form")]
    pub(crate) factors: Powers,
    /// Of the piece without those factors.
    pub(crate) survey: Survey,
    /// What the checks on them have cost; see [`verify::Verifier`].
    pub(crate) spent: (u64, f64),
}

/// A piece divided by its known factors. Its degrees come by subtraction, so nothing is found twice.
pub(crate) struct Remainder<'a> {
    pub(crate) piece: &'a dyn BlackBox,
    pub(crate) known: Known,
    /// The quotient itself, if the piece is expanded.
    pub(crate) terms: Option<Cow<'a, Sparse<Int>>>,
}

/// Factors that have been seen to divide a remainder, and the quotient if it is expanded.
pub(crate) struct Division {
    pub(crate) factors: Powers,
    pub(crate) quotient: Option<Sparse<Int>>,
}

impl Division {
    /// Of a polynomial that is a constant times an irreducible one.
    pub(crate) fn irreducible(terms: &Sparse<Int>) -> Self {
        let (content, primitive) = terms.clone().into_primitive();
        let quotient = Sparse::term(primitive.variables(), &[], content);
        Self { factors: vec![(primitive, 1)], quotient: Some(quotient) }
    }
}

fn divide_out(a: &Sparse<Int>, factors: &[(Sparse<Int>, u64)]) -> Option<Sparse<Int>> {
    let mut quotient = Cow::Borrowed(a);
    for (factor, multiplicity) in factors {
        for _ in 0..*multiplicity {
            quotient = Cow::Owned(quotient.divide(factor, &Integers)?);
        }
    }
    Some(quotient.into_owned())
}

impl<'a> Remainder<'a> {
    /// The piece without its monomial content, or `None` if it seems to be zero.
    pub(crate) fn new(run: &mut Run, piece: &'a dyn BlackBox) -> Result<Option<Self>, Stop> {
        let (survey, content, terms) = match piece.polynomial() {
            Some(a) if a.is_empty() => return Ok(None),
            Some(a) => {
                let content = a.monomial_content();
                let a = if content.is_empty() {
                    Cow::Borrowed(a)
                } else {
                    Cow::Owned(a.clone().divide_by_monomial(&content))
                };
                (Survey::of_terms(&a), content, Some(a))
            }
            None => match Survey::of_box(run, piece)? {
                Some((survey, content)) => (survey, content, None),
                None => return Ok(None),
            },
        };
        survey.check_limit(run.names)?;
        let power = |(v, exponent)| (Sparse::term(piece.variables(), &[(v, 1)], Int::ONE), u64::from(exponent));
        let known = Known { factors: content.into_iter().map(power).collect(), survey, spent: run.verifier.spent };
        Ok(Some(Self { piece, known, terms }))
    }

    /// Takes up the state in a checkpoint.
    pub(crate) fn resume(run: &mut Run, piece: &'a dyn BlackBox, known: Known) -> Result<Self, Cause> {
        run.verifier.spent = known.spent;
        let quotient = |a: &'a Sparse<Int>| {
            let (content, others) = known.factors.split_at(a.monomial_content().len().min(known.factors.len()));
            if content.is_empty() && others.is_empty() {
                return Ok(Cow::Borrowed(a));
            }
            let a = a.clone().divide_by_monomial(&a.monomial_content());
            divide_out(&a, others).map(Cow::Owned).ok_or(Cause::Unverified)
        };
        Ok(Self { piece, terms: piece.polynomial().map(quotient).transpose()?, known })
    }

    pub(crate) fn survey(&self) -> &Survey {
        &self.known.survey
    }

    pub(crate) fn is_constant(&self) -> bool {
        self.survey().degrees.iter().all(|&degree| degree == 0)
    }

    pub(crate) fn as_box(&self) -> Box<dyn BlackBox + '_> {
        match &self.terms {
            Some(terms) => Box::new(&**terms),
            None => Box::new(Quotient::new(self.piece, &self.known.factors)),
        }
    }

    /// Tries candidates for all the factors that involve `x`, or if not `complete`, for some.
    /// This only decides whether to go on; the checks that the error bound rests on come later.
    pub(crate) fn divide(
        &self,
        run: &mut Run,
        x: usize,
        factors: Powers,
        complete: bool,
    ) -> Result<Option<Division>, Cause> {
        if let Some(terms) = self.terms.as_ref().filter(|_| !complete) {
            return Ok(divide_out(terms, &factors).map(|quotient| Division { factors, quotient: Some(quotient) }));
        }
        let ring = DenseRing::new(run.check_prime(0));
        let (point, xs) = (run.point(ring.field(), self.piece.variables()), run.point(ring.field(), 2));
        run.report.probes += 2;
        let values = self.as_box().prepare(&ring).along(&point, x, &xs)?;
        let field = ring.field();
        let powers = run.share_passes(factors.iter().map(|(f, _)| f), |r| {
            let line = factors[r].0.restrict(field, &point, x);
            xs.iter().map(|&at| field.pow(ring.evaluate(&line, at), factors[r].1)).collect()
        })?;
        let quotient = |i: usize| {
            let divisor = powers.iter().fold(field.one(), |product, power| field.mul(product, power[i]));
            field.div(values[i], divisor).ok_or(Cause::Undefined)
        };
        if quotient(0)? != quotient(1)? {
            return Ok(None);
        }
        // What is left is the content, which is also the quotient of the leading coefficients.
        let Some(terms) = &self.terms else { return Ok(Some(Division { factors, quotient: None })) };
        let lead = |f: &Sparse<Int>| f.coefficient_of(x, f.degree(x));
        let leads: Powers = factors.iter().map(|(f, multiplicity)| (lead(f), *multiplicity)).collect();
        Ok(divide_out(&lead(terms), &leads).map(|quotient| Division { factors, quotient: Some(quotient) }))
    }

    pub(crate) fn remove(&mut self, run: &Run, division: Division) -> Result<(), Cause> {
        if let Some(quotient) = division.quotient {
            self.known.survey = Survey::of_terms(&quotient);
            self.terms = Some(Cow::Owned(quotient));
        } else {
            for (factor, multiplicity) in &division.factors {
                self.known.survey.remove(factor, *multiplicity).ok_or(Cause::Unverified)?;
            }
        }
        self.known.factors.extend(division.factors);
        self.known.spent = run.verifier.spent;
        Ok(())
    }

    /// The constant that is left at the end, and the factors.
    pub(crate) fn finish(self, run: &mut Run) -> Result<(BigRational, Powers), Stop> {
        let constant = match &self.terms {
            Some(terms) => BigRational::from_integer(terms.content().to_big().into_owned()),
            None => verify::constant(run, self.piece, &self.known.factors)?,
        };
        Ok((constant, self.known.factors))
    }
}
