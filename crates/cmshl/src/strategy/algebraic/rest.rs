//! What is left of a polynomial over a number field as its factors are found.

use crate::inspect::embedded::Embedded;
use crate::inspect::survey;
use crate::run::{Run, Stop};
use crate::state::{Powers, Survey};
use blackbox::{BlackBox, Quotient};
use poly::{DenseRing, Int, Sparse};
use probing::{Cause, Context};
use radicals::Tower;
use zp::{Elem, Field};

pub(super) struct Rest<'a> {
    pub(super) tower: &'a Tower,
    /// It and the known factors have the generators as their last variables; the survey does not.
    pub(super) source: &'a dyn BlackBox,
    pub(super) known: Powers,
    pub(super) survey: Survey,
    /// Whether the source is a polynomial that is irreducible over the rationals.
    pub(super) is_rational: bool,
}

impl<'a> Rest<'a> {
    /// The source without its monomial content; `None` if it seems to be zero.
    pub(super) fn new(
        run: &mut Run,
        tower: &'a Tower,
        source: &'a dyn BlackBox,
        is_rational: bool,
    ) -> Result<Option<Self>, Stop> {
        let found = match source.polynomial() {
            Some(terms) if terms.is_empty() => None,
            Some(terms) => {
                let image = embed(tower, &run.filter_prime(), 0, terms)?;
                let content = image.monomial_content();
                Some((Survey::of_terms(&image.divide_by_monomial(&content)), content))
            }
            None => survey::of_box(run, &Embedded { source, tower, embedding: 0 })?,
        };
        let Some((survey, content)) = found else { return Ok(None) };
        survey.check_limit(run.names)?;
        let power = |(v, exponent)| (Sparse::term(source.variables(), &[(v, 1)], Int::ONE), u64::from(exponent));
        Ok(Some(Self { tower, source, known: content.into_iter().map(power).collect(), survey, is_rational }))
    }

    /// Does work on the ordinary box that one embedding makes of it, modulo this prime.
    pub(super) fn in_embedding<T>(
        &self,
        field: &Field,
        embedding: usize,
        work: impl FnOnce(&dyn BlackBox) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let image = |f: &Sparse<Int>| embed(self.tower, field, embedding, f);
        let known: Powers = self.known.iter().map(|(f, e)| Ok((image(f)?, *e))).collect::<Result<_, Cause>>()?;
        let (terms, embedded) = (
            self.source.polynomial().map(image).transpose()?,
            Embedded { source: self.source, tower: self.tower, embedding },
        );
        let whole = terms.as_ref().map_or(&embedded as &dyn BlackBox, |terms| terms);
        if known.is_empty() { work(whole) } else { work(&Quotient::new(whole, &known)) }
    }

    /// The line in `x` through a point, in one embedding.
    pub(super) fn line(
        &self,
        context: &mut Context,
        ring: &DenseRing,
        point: &[Elem],
        x: usize,
        embedding: usize,
    ) -> Result<Vec<Elem>, Cause> {
        let (embeddings, degree) =
            (self.tower.embeddings(ring.field()).ok_or(Cause::UnluckyPrime)?, self.survey.degrees[x]);
        context.report.probes += u64::from(degree) + 2;
        let point = [point, embeddings.generators(embedding)].concat();
        Ok(Quotient::new(self.source, &self.known).prepare(ring).line(&point, x, degree as usize + 1)?)
    }
}

pub(super) fn embed(tower: &Tower, field: &Field, embedding: usize, f: &Sparse<Int>) -> Result<Sparse<Int>, Cause> {
    tower.embeddings(field).and_then(|all| tower.embed(&all, embedding, f)).ok_or(Cause::UnluckyPrime)
}
