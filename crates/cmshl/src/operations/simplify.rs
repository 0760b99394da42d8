//! Trading unexpanded boxes for their terms: where that is cheap, or where it must be.

use super::operand::{Base, Operand};
use crate::api::{Error, Options};
use crate::driver::{self, steps};
use blackbox::{BlackBox, Split};
use poly::{Int, Sparse};

impl<'a> Operand<'a> {
    /// With the factors of each unexpanded base that `matters`, where those take under half a second.
    ///
    /// An operation reads a base once for each power of its variable, at each of the points that its
    /// own, larger result needs. Terms and known factors cost far less than that.
    pub(super) fn simplified(&self, options: &Options, matters: impl Fn(&Base) -> bool) -> Result<Self, Error> {
        let is_untried =
            |base: &Base| base.part.source.polynomial().is_none() && base.factors.get().is_none() && matters(base);
        let untried = self.powers.iter().filter(|(base, _)| is_untried(base));
        let untried = untried.fold(Self::one(self.variables), |all, (base, _)| all.times_base(base, 1));
        let mut result = Self { doubt: self.doubt, ..Self::one(self.variables) };
        if !untried.powers.is_empty() {
            let (found, report) = steps::solve(&untried, &Split::of(&untried).pieces, None, options)?;
            untried.powers.iter().zip(found).for_each(|((base, _), found)| _ = base.factors.set(found));
            result.probes = report.probes;
        }
        for (base, exponent) in &self.powers {
            result = match base.factors.get().and_then(Option::as_ref) {
                Some(found) => {
                    Self { doubt: result.doubt + found.error_bound, ..result }.times_factors(base, found, *exponent)?
                }
                None => result.times_base(base, *exponent),
            };
        }
        Ok(Self { original: self.original.clone(), ..result })
    }

    /// With all that cancels cancelled, if a base that `matters` is below the line.
    pub(super) fn cancelled(self, options: &Options, matters: impl Fn(&Base) -> bool) -> Result<Self, Error> {
        if !self.powers.iter().any(|(base, exponent)| *exponent < 0 && matters(base)) {
            return Ok(self);
        }
        let mut factored = Self::of_factors(self.variables, driver::factor(&self, &options.step())?);
        factored.probes += self.probes;
        Ok(factored)
    }

    /// The terms of the numerator, up to a constant; and whether the denominator has any of these variables.
    /// The step's books go to `books`.
    pub(super) fn numerator(
        &self,
        unknowns: &[usize],
        options: &Options,
        books: &mut Operand,
    ) -> Result<(Sparse<Int>, bool), Error> {
        let has_unknown = |base: &Base| unknowns.iter().any(|&v| base.part.place(v).is_some());
        let whole = self.clone().cancelled(options, has_unknown)?;
        let (_, checked) = steps::inspect(self.variables, options, |run| whole.check_split(run))?;
        let above = whole.powers.iter().filter(|(_, exponent)| *exponent > 0);
        let above = above
            .fold(Self { doubt: whole.doubt, ..Self::one(self.variables) }, |all, (base, e)| all.times_base(base, *e));
        let expansion = driver::expand(&above, &Options { field: None, ..options.step() })?;
        *books = books.clone().after(&checked).after(&expansion.report);
        let terms = match options.field {
            _ if expansion.content == Default::default() => Sparse::zero(above.variables()),
            Some(field) => field.tower.reduce(&expansion.numerator).1,
            None => expansion.numerator,
        };
        Ok((terms, whole.powers.iter().any(|(base, exponent)| *exponent < 0 && has_unknown(base))))
    }
}
