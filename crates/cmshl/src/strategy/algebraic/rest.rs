//! What is left of a polynomial over a number field as its factors are found, one main variable at a time.

use super::by_embeddings::ByEmbeddings;
use crate::inspect::embedded::Embedded;
use crate::inspect::first_image::Line;
use crate::inspect::norm::Shift;
use crate::inspect::size::{coefficient_bits, growth};
use crate::inspect::{content, survey};
use crate::run::{Run, Stop};
use crate::state::{Image, Level, Powers, Resume, Route, Survey};
use crate::strategy::search::POINTS;
use crate::strategy::{level, primes};
use crate::verify;
use blackbox::{BlackBox, Quotient};
use num_bigint::BigInt;
use poly::{DenseRing, Int, Sparse};
use probing::{Cause, Context};
use radicals::Tower;
use zp::{Elem, Field};

/// A main variable of higher degree splits the systems, until the norm of its image has this degree.
const NORM_DEGREE: usize = 64;
/// Images whose single factor is interpolated, before it is lifted instead.
const INTERPOLATIONS: u32 = 2;

pub(super) struct Rest<'a> {
    pub(super) tower: &'a Tower,
    /// It and the known factors have the generators as their last variables; the survey does not.
    pub(super) source: &'a dyn BlackBox,
    known: Powers,
    pub(super) survey: Survey,
    /// Whether the source is a polynomial that is irreducible over the rationals.
    is_rational: bool,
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

    /// All the factors, each in its normal form and proved irreducible.
    pub(super) fn factors(mut self, run: &mut Run) -> Result<Powers, Stop> {
        while let Some(main) = self.main_variable() {
            let found = run.retry(self.source, POINTS, |run, failures| self.next_factors(run, main, failures))?;
            for (factor, multiplicity) in &found {
                let image = embed(self.tower, &run.filter_prime(), 0, factor)?;
                self.survey.remove(&image, *multiplicity).ok_or(Cause::Unverified)?;
            }
            self.known.extend(found);
        }
        Ok(self.known)
    }

    fn main_variable(&self) -> Option<usize> {
        let degree = |&v: &usize| self.survey.square_free[v] as usize;
        let is_short = |v: &usize| self.source.polynomial().is_none() && degree(v) * self.tower.degree() <= NORM_DEGREE;
        self.survey.present().filter(is_short).max_by_key(degree).or_else(|| self.survey.present().min_by_key(degree))
    }

    /// The factors that involve the main variable.
    fn next_factors(&self, run: &mut Run, main: usize, failures: u32) -> Result<Powers, Stop> {
        let mut level = level::placed(run, &self.survey, main, failures);
        let shift = Shift::random(run, self.tower.radicals().len(), failures);
        let norms = self.factor_norm(run, &level, &shift)?;
        let is_whole = matches!(norms[..], [(_, 1)]) && (self.is_rational || !self.has_content(run, main)?);
        let factors = match self.source.polynomial().filter(|_| is_whole && self.known.is_empty()) {
            Some(terms) => vec![(self.tower.normalise(terms).1, 1)],
            None => {
                let interpolates = is_whole && failures < INTERPOLATIONS && !level.order.is_empty();
                level.route = if interpolates { Route::Interpolate } else { Route::Lift };
                let bits = norms.iter().flat_map(|(norm, _)| norm).map(BigInt::bits).max().unwrap_or(0);
                let mut way = ByEmbeddings { rest: self, shift: &shift, norms: &norms, supports: None };
                primes::run(run, &mut way, &mut level, (4 * bits + 256) << failures.min(8), &mut Resume::default())?
                    .factors
            }
        };
        verify::irreducible_over_field(run, self.tower, &level, (&shift, &norms), &factors)?;
        Ok(factors)
    }

    fn has_content(&self, run: &mut Run, main: usize) -> Result<bool, Stop> {
        let ring = DenseRing::new(run.filter_prime());
        self.in_embedding(ring.field(), 0, |source| match source.polynomial() {
            Some(terms) => Ok(content::of_terms(run, terms, main).is_some()),
            None => Ok(content::of_box(run, &*source.prepare(&ring), &self.survey.degrees, main)?.is_some()),
        })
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

    /// The factors over the rationals of the norm of the level's image.
    fn factor_norm(&self, run: &mut Run, level: &Level, shift: &Shift) -> Result<Image, Stop> {
        let (main, embeddings, degree) = (level.main, self.tower.degree(), self.survey.degrees[level.main] as usize);
        let modulo = |context: &mut Context, ring: &DenseRing| {
            let point = level::point_in(context, level, ring.field());
            let distinct = if self.is_rational && self.known.is_empty() { 1 } else { embeddings };
            let lines: Vec<_> =
                (0..distinct).map(|e| self.line(context, ring, &point, main, e)).collect::<Result<_, _>>()?;
            if lines.iter().any(|line| line.first().is_none_or(|first| first.is_zero())) {
                return Err(Cause::DegeneratePoint.into());
            }
            let all = self.tower.embeddings(ring.field()).ok_or(Cause::UnluckyPrime)?;
            Ok(shift.norm(ring, &all, lines.into_iter().cycle().take(embeddings)))
        };
        let own = coefficient_bits(run.options, &Embedded { source: self.source, tower: self.tower, embedding: 0 });
        let moved = growth(&self.survey.degrees, &level.point) + degree as u64 * (shift.bits() + own.min(64));
        let growth = own.saturating_add(moved.saturating_mul(embeddings as u64));
        Line { source: self.source, degree: degree * embeddings, growth, modulo }.factor(run, |run, square_free| {
            let ring = DenseRing::new(run.working_prime());
            let point = run.point(ring.field(), self.survey.degrees.len());
            Ok(square_free >= embeddings * survey::square_free_degree(&ring, &self.line(run, &ring, &point, main, 0)?))
        })
    }
}

fn embed(tower: &Tower, field: &Field, embedding: usize, f: &Sparse<Int>) -> Result<Sparse<Int>, Cause> {
    tower.embeddings(field).and_then(|all| tower.embed(&all, embedding, f)).ok_or(Cause::UnluckyPrime)
}
