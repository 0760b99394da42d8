//! Finding the factors of a [`Rest`], one main variable at a time.

use super::by_embeddings::ByEmbeddings;
use super::rest::{Rest, embed};
use crate::inspect::embedded::Embedded;
use crate::inspect::first_image::Line;
use crate::inspect::norm::Shift;
use crate::inspect::size::{coefficient_bits, growth};
use crate::inspect::{content, survey};
use crate::run::{Run, Stop};
use crate::state::{Image, Level, Powers, Resume, Route};
use crate::strategy::search::POINTS;
use crate::strategy::{level, primes};
use crate::verify;
use num_bigint::BigInt;
use poly::DenseRing;
use probing::{Cause, Context};

/// A main variable of higher degree splits the systems, until the norm of its image has this degree.
const NORM_DEGREE: usize = 64;
/// Images whose single factor is interpolated, before it is lifted instead.
const INTERPOLATIONS: u32 = 2;

impl Rest<'_> {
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
