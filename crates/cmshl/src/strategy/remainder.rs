//! What is left of a piece as its factors are found.

use crate::inspect::values::share_passes;
use crate::inspect::{rationals, shares, survey};
use crate::run::{Run, Stop};
use crate::state::{Known, Powers, Resume, Survey};
use blackbox::{BlackBox, Quotient};
use num_rational::BigRational;
use poly::{DenseRing, Int, Integers, Sparse};
use probing::{Cause, Peers};
use std::borrow::Cow;

/// A piece divided by its known factors. Its degrees come by subtraction, so nothing is found twice.
pub(super) struct Remainder<'a> {
    pub(super) piece: &'a dyn BlackBox,
    pub(super) known: Known,
    /// The quotient itself, if the piece is expanded.
    pub(super) terms: Option<Cow<'a, Sparse<Int>>>,
}

/// Factors that have been seen to divide a remainder, and the quotient if it is expanded.
pub(super) struct Division {
    pub(super) factors: Powers,
    pub(super) quotient: Option<Sparse<Int>>,
    /// Whether they have been checked against their level already.
    pub(super) is_proved: bool,
    /// Whether each process has only a share of each. They then leave a constant.
    pub(super) in_shares: bool,
}

impl Division {
    pub(super) fn new(factors: Powers, quotient: Option<Sparse<Int>>) -> Self {
        Self { factors, quotient, is_proved: false, in_shares: false }
    }

    /// Of a polynomial that is a constant times an irreducible one.
    pub(super) fn irreducible(terms: &Sparse<Int>) -> Self {
        let (content, primitive) = terms.clone().into_primitive();
        let quotient = Sparse::term(primitive.variables(), &[], content);
        Self::new(vec![(primitive, 1)], Some(quotient))
    }
}

/// The exact quotient by the powers, if there is one.
pub(super) fn divide_out(a: Cow<Sparse<Int>>, factors: &[(Sparse<Int>, u64)]) -> Option<Sparse<Int>> {
    let mut quotient = a;
    for (factor, multiplicity) in factors {
        for _ in 0..*multiplicity {
            quotient = Cow::Owned(quotient.divide(factor, &Integers)?);
        }
    }
    Some(quotient.into_owned())
}

fn without_monomial_content<'a>(a: &'a Sparse<Int>, content: &[(usize, u32)]) -> Cow<'a, Sparse<Int>> {
    if content.is_empty() { Cow::Borrowed(a) } else { Cow::Owned(a.clone().divide_by_monomial(content)) }
}

impl<'a> Remainder<'a> {
    /// The piece without its monomial content, or as a checkpoint had it; `None` if it seems to be zero.
    pub(super) fn new(
        run: &mut Run,
        piece: &'a dyn BlackBox,
        expanded: bool,
        resume: &mut Resume,
    ) -> Result<Option<Self>, Stop> {
        if let Some(known) = resume.known.take() {
            return Ok(Some(Self::resume(run, piece, known)?));
        }
        let (survey, content, terms) = match piece.polynomial() {
            Some(a) if a.is_empty() => return Ok(None),
            Some(a) => {
                let content = a.monomial_content();
                let a = without_monomial_content(a, &content);
                (Survey::of_terms(&a), content, Some(a))
            }
            None => match survey::of_box(run, piece)? {
                Some((survey, content)) => (survey, content, None),
                None => return Ok(None),
            },
        };
        survey.check_limit(run.names)?;
        let power = |(v, exponent)| (Sparse::term(piece.variables(), &[(v, 1)], Int::ONE), u64::from(exponent));
        let known = Known {
            factors: content.into_iter().map(power).collect(),
            survey,
            spent: run.ledger.spent,
            expanded,
            in_shares: false,
        };
        Ok(Some(Self { piece, known, terms }))
    }

    fn resume(run: &mut Run, piece: &'a dyn BlackBox, known: Known) -> Result<Self, Cause> {
        run.ledger.spent = known.spent;
        let quotient = |a: &'a Sparse<Int>| {
            let content = a.monomial_content();
            match (without_monomial_content(a, &content), known.factors.get(content.len()..).unwrap_or_default()) {
                (a, []) => Ok(a),
                (a, others) => divide_out(a, others).map(Cow::Owned).ok_or(Cause::Unverified),
            }
        };
        Ok(Self { piece, terms: piece.polynomial().map(quotient).transpose()?, known })
    }

    pub(super) fn survey(&self) -> &Survey {
        &self.known.survey
    }

    pub(super) fn is_constant(&self) -> bool {
        self.survey().present().next().is_none()
    }

    pub(super) fn as_box(&self) -> Box<dyn BlackBox + '_> {
        match &self.terms {
            Some(terms) => Box::new(&**terms),
            None => Box::new(Quotient::new(self.piece, &self.known.factors)),
        }
    }

    /// Tries candidates for factors that involve `x`, and make up this `degree` in it. This only
    /// decides whether to go on; the checks that the error bound rests on come later.
    pub(super) fn divide(
        &self,
        run: &mut Run,
        x: usize,
        degree: u64,
        factors: Powers,
    ) -> Result<Option<Division>, Stop> {
        let all = degree == u64::from(self.survey().degrees[x]);
        let quotient = match &self.terms {
            Some(terms) if !all => run.attend(|| divide_out(Cow::Borrowed(terms), &factors))?,
            _ if !self.line_is_divided(run, x, all, &factors)? => None,
            None => return Ok(Some(Division::new(factors, None))),
            // What is left is the content, which is also the quotient of the leading coefficients.
            Some(terms) => {
                let lead = |f: &Sparse<Int>| f.coefficient_of(x, f.degree(x));
                let leads: Powers = factors.iter().map(|(f, multiplicity)| (lead(f), *multiplicity)).collect();
                run.attend(|| divide_out(Cow::Owned(lead(terms)), &leads))?
            }
        };
        Ok(quotient.map(|quotient| Division::new(factors, Some(quotient))))
    }

    /// Whether the factors divide a random line in `x`; or if they are `all`, leave a constant of it.
    fn line_is_divided(&self, run: &mut Run, x: usize, all: bool, factors: &Powers) -> Result<bool, Stop> {
        let ring = DenseRing::new(run.filter_prime());
        let (field, source) = (ring.field(), self.as_box());
        let (point, prepared) = (run.point(field, self.piece.variables()), source.prepare(&ring));
        let line = |f: &Sparse<Int>| f.restrict(field, &point, x);
        let lines = share_passes(run, Peers::ALONE, field, factors.iter().map(|(f, _)| f), line)?;
        if !all {
            let degree = self.survey().degrees[x];
            run.report.probes += u64::from(degree) + 1;
            let line = prepared.line(&point, x, degree as usize)?;
            return Ok(lines.iter().all(|factor| !factor.is_empty() && ring.div_rem(&line, factor).1.is_empty()));
        }
        let xs = run.point(field, 2);
        run.report.probes += 2;
        let values = prepared.along(&point, x, &xs)?;
        let quotient = |i: usize| {
            let powers = lines.iter().zip(factors).map(|(line, (_, e))| field.pow(ring.evaluate(line, xs[i]), *e));
            field.div(values[i], powers.fold(field.one(), |a, b| field.mul(a, b))).ok_or(Cause::Undefined)
        };
        Ok(quotient(0)? == quotient(1)?)
    }

    /// Divides an expanded remainder by each of these irreducible polynomials as often as it can.
    /// `None` if none divides it.
    pub(super) fn divide_by_any(&self, candidates: impl IntoIterator<Item = (Sparse<Int>, u64)>) -> Option<Division> {
        let (mut quotient, mut factors) = (Cow::Borrowed(&**self.terms.as_ref()?), Powers::new());
        for (candidate, most) in candidates {
            let mut multiplicity = 0;
            while let Some(smaller) = (multiplicity < most).then(|| quotient.divide(&candidate, &Integers)).flatten() {
                (quotient, multiplicity) = (Cow::Owned(smaller), multiplicity + 1);
            }
            factors.extend((multiplicity > 0).then_some((candidate, multiplicity)));
        }
        (!factors.is_empty()).then(|| Division::new(factors, Some(quotient.into_owned())))
    }

    pub(super) fn remove(&mut self, run: &Run, division: Division) -> Result<(), Cause> {
        if let Some(quotient) = division.quotient {
            self.known.survey = Survey::of_terms(&quotient);
            self.terms = Some(Cow::Owned(quotient));
        } else if division.in_shares {
            let Known { factors, survey, in_shares, .. } = &mut self.known;
            *factors =
                factors.drain(..).map(|(f, multiplicity)| (shares::share_of(run.peers(), f), multiplicity)).collect();
            survey.degrees.fill(0);
            survey.square_free.fill(0);
            *in_shares = true;
        } else {
            for (factor, multiplicity) in &division.factors {
                self.known.survey.remove(factor, *multiplicity).ok_or(Cause::Unverified)?;
            }
        }
        self.known.factors.extend(division.factors);
        self.known.spent = run.ledger.spent;
        Ok(())
    }

    /// The value of a remainder that is constant.
    pub(super) fn constant(&self, run: &mut Run) -> Result<BigRational, Stop> {
        match &self.terms {
            Some(terms) => Ok(BigRational::from_integer(terms.content().to_big().into_owned())),
            None => rationals::constant(run, run.peers().when(self.known.in_shares), self.piece, &self.known.factors),
        }
    }
}
