//! The true degrees of an operand's bases in one variable.

use super::operand::{Base, Operand};
use super::refusal;
use crate::api::{Error, Limit, Options};
use crate::driver::steps;
use crate::inspect::size::{coefficient_bits, total_degree};
use crate::inspect::survey::{self, LINE_LIMIT};
use crate::run::{Run, Stop, miss_chance};
use composite::Univariate;
use poly::DenseRing;
use probing::Cause;
use std::sync::Arc;

/// A power of a base that is not zero, and the base's degree.
pub(super) struct Term<'a> {
    pub(super) base: Arc<Base<'a>>,
    pub(super) exponent: i64,
    pub(super) degree: i64,
}

impl<'a> Term<'a> {
    pub(super) fn in_variable(&self, x: usize) -> Univariate<'a> {
        self.base.part.in_variable(x, self.degree as usize)
    }
}

/// The degree of a product.
pub(super) fn total(terms: &[Term]) -> Result<i64, Limit> {
    let sum = terms.iter().try_fold(0i64, |sum, term| sum.checked_add(term.degree.checked_mul(term.exponent)?));
    sum.ok_or(Limit::Multiplicity)
}

impl<'a> Operand<'a> {
    /// Its powers as polynomials in `x`, simplified; or `None` if it is zero. The books go to `books`.
    pub(super) fn terms_in(
        &self,
        x: usize,
        options: &Options,
        books: &mut Operand,
    ) -> Result<Option<Vec<Term<'a>>>, Error> {
        if x + options.generators() >= self.variables {
            return Err(refusal("a generator of the field is no variable"));
        }
        let simplified = self.simplified(options, |base| base.part.place(x).is_some())?;
        let (degrees, report) = steps::inspect(self.variables, options, |run| {
            simplified.check_split(run)?;
            simplified
                .powers
                .iter()
                .map(|(base, _)| degree(run, base, self.variables, x))
                .collect::<Result<Vec<_>, _>>()
        })?;
        books.doubt += report.error_bound + (simplified.doubt - self.doubt).max(0.0);
        books.probes += report.probes + simplified.probes;
        let powers = || simplified.powers.iter().zip(&degrees);
        if powers().any(|((_, exponent), degree)| degree.is_none() && *exponent < 0) {
            return Err(Error::DivisionByZero);
        }
        Ok(powers()
            .map(|((base, e), degree)| Some(Term { base: base.clone(), exponent: *e, degree: (*degree)? }))
            .collect())
    }

    /// The same for an operand that must be a polynomial in `x`, whatever it is in the other variables.
    pub(super) fn polynomial_in(
        &self,
        x: usize,
        options: &Options,
        books: &mut Operand,
    ) -> Result<Option<Vec<Term<'a>>>, Error> {
        let cancelled = self.clone().cancelled(options, |base| base.part.place(x).is_some())?;
        books.doubt += (cancelled.doubt - self.doubt).max(0.0);
        let terms = cancelled.terms_in(x, options, books)?;
        match terms.iter().flatten().any(|term| term.exponent < 0 && term.degree > 0) {
            true => Err(refusal("an argument is no polynomial in the variable, which is in its denominator")),
            false => Ok(terms),
        }
    }
}

/// The degree, or `None` for zero. A trial can only show too low a one.
fn degree(run: &mut Run, base: &Base, variables: usize, x: usize) -> Result<Option<i64>, Stop> {
    let (source, place) = (&*base.part.source, base.part.place(x));
    let within_limit = |len: usize| match len > Limit::DEGREE as usize + 1 {
        true => Err(Limit::Degree { variable: x }.into()),
        false => Ok((len > 0).then_some(len as i64 - 1)),
    };
    if let Some(terms) = source.polynomial().filter(|_| run.options.field.is_none()) {
        return within_limit(if terms.is_empty() { 0 } else { place.map_or(0, |own| terms.degree(own)) as usize + 1 });
    }
    let bound = place.map_or(Some(0), |own| Some(source.bounds()?.degrees[own]));
    // Values that are taken until they settle may do so by accident.
    let settling = bound.map_or(LINE_LIMIT as f64, |bound| bound.min(LINE_LIMIT as u64) as f64).powi(2);
    let chance = miss_chance(total_degree(source) + settling, coefficient_bits(run.options, source) as f64);
    let (trials, mut len) = (run.ledger.trials(chance, None), 0);
    run.check(trials, |run, field| {
        if bound.is_none_or(|bound| len as u64 <= bound) {
            let (ring, point) = (DenseRing::new(*field), base.part.project(&run.whole_point(field, variables)));
            len = len.max(match place {
                Some(own) => survey::line(run, &*source.prepare(&ring), &point, own, bound)?
                    .map_or(LINE_LIMIT, |line| line.len()),
                None => usize::from(!run.probe(source, field, &point)?.is_zero()),
            });
        }
        Ok(true)
    })
    .map_err(|stop| {
        source
            .failure()
            .filter(|_| matches!(stop, Stop::Retry(Cause::Undefined)))
            .map_or(stop, |why| Error::Box(why).into())
    })?;
    within_limit(len)
}
