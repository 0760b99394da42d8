//! A level's factors modulo a prime: found in each embedding, and gathered into coordinates.

use super::rest::Rest;
use crate::inspect::norm::Shift;
use crate::run::{Run, Stop};
use crate::state::{Image, Level, Modular, Route, Survey};
use crate::strategy::level;
use crate::strategy::primes::ByPrimes;
use crate::strategy::remainder::{Division, Remainder};
use blackbox::BlackBox;
use poly::{DenseRing, Int, Layout, Sparse};
use probing::{Cause, Peers};
use vandermonde::Terms;
use zp::lanes::MAX_BITS;
use zp::{Elem, Field};

/// Primes in a row that may fail before the first image is blamed.
const PRIME_FAILURES: u32 = 3;

pub(super) struct ByEmbeddings<'a> {
    pub(super) rest: &'a Rest<'a>,
    pub(super) shift: &'a Shift,
    pub(super) norms: &'a Image,
    /// Each factor's monomials, which are the same in every embedding, once one has shown them.
    pub(super) supports: Option<Vec<Vec<u64>>>,
}

impl ByPrimes for ByEmbeddings<'_> {
    fn remainder(&self) -> Option<&Remainder<'_>> {
        None
    }

    fn add_primes(&mut self, run: &mut Run, level: &mut Level, _: Option<(Field, Modular)>) -> Result<(), Stop> {
        let (field, factors) = run.retry(self.rest.source, PRIME_FAILURES, |run, _| {
            let searches = level.route == Route::Interpolate && self.supports.is_none();
            let draw = || {
                if searches { run.prime_from(|rng| interpolation::prime(rng, MAX_BITS)) } else { run.working_prime() }
            };
            let field = std::iter::repeat_with(draw).find(|field| !level.residues.has(field)).expect("it does not end");
            Ok((field, self.modulo(run, level, &DenseRing::new(field))?))
        })?;
        Ok(level.residues.add(Peers::ALONE, &field, factors)?)
    }

    /// Candidates are taken if they divide a random line.
    fn accept(&mut self, run: &mut Run, level: &Level, candidates: Vec<Sparse<Int>>) -> Result<Option<Division>, Stop> {
        let ring = DenseRing::new(run.filter_prime());
        let point = run.whole_point(ring.field(), self.rest.source.variables());
        let line = self.rest.line(run, &ring, &point[..level.point.len()], level.main, 0)?;
        let divides = |f: &Sparse<Int>| {
            let own = f.restrict(ring.field(), &point, level.main);
            !own.is_empty() && ring.div_rem(&line, &own).1.is_empty()
        };
        Ok(candidates
            .iter()
            .all(divides)
            .then(|| Division::new(candidates.into_iter().zip(self.norms.iter().map(|&(_, e)| e)).collect(), None)))
    }
}

impl ByEmbeddings<'_> {
    /// The factors, with the generators as further variables.
    fn modulo(&mut self, run: &mut Run, level: &Level, ring: &DenseRing) -> Result<Vec<Sparse<Elem>>, Stop> {
        let (Rest { tower, survey, .. }, field) = (self.rest, ring.field());
        let (layout, mut images) = (Layout::new(&survey.degrees), vec![Vec::new(); self.norms.len()]);
        for embedding in 0..tower.degree() {
            let found = self.rest.in_embedding(field, embedding, |source| match level.route {
                Route::Lift => self.lift(run, level, ring, source, embedding),
                Route::Interpolate => self.interpolate(run, ring, source, &layout).map(|only| vec![only]),
            })?;
            self.supports.get_or_insert_with(|| found.iter().map(|f| f.monomials_in(&layout)).collect());
            for (images, f) in images.iter_mut().zip(found) {
                let scale = f.coefficients().first().and_then(|&first| field.inv(first)).ok_or(Cause::UnluckyPrime)?;
                images.push(f.into_mapped(|&c| field.mul(c, scale)));
            }
        }
        let embeddings = tower.embeddings(field).ok_or(Cause::UnluckyPrime)?;
        let gathered = images.into_iter().map(|images| tower.gather(&embeddings, &images)).collect::<Option<_>>();
        Ok(gathered.ok_or(Cause::UnluckyPrime)?)
    }

    fn lift(
        &self,
        run: &mut Run,
        level: &Level,
        ring: &DenseRing,
        source: &dyn BlackBox,
        embedding: usize,
    ) -> Result<Vec<Sparse<Elem>>, Stop> {
        let Rest { tower, survey: Survey { degrees, square_free, .. }, .. } = self.rest;
        let embeddings = tower.embeddings(ring.field()).ok_or(Cause::UnluckyPrime)?;
        let (prepared, point) = (source.prepare(ring), level::point_in(run, level, ring.field()));
        run.report.probes += u64::from(degrees[level.main]) + 1;
        let line = prepared.line(&point, level.main, degrees[level.main] as usize)?;
        let factor = |(norm, multiplicity): &(Vec<_>, u64)| {
            let factor = self.shift.factor(ring, embeddings.generators(embedding), &line, norm);
            let has_its_degree = factor.len().saturating_sub(1) * tower.degree() + 1 == norm.len();
            has_its_degree.then_some((factor, *multiplicity)).ok_or(Cause::UnluckyPrime)
        };
        let mut image = hensel::Image::new(point, self.norms.iter().map(factor).collect::<Result<_, _>>()?);
        (image.order, image.homogeneous_in) = (Some(level.order.clone()), level.fixed);
        let mut problem = hensel::Problem::new(&*prepared, degrees, level.main);
        (problem.cost, problem.square_free, problem.supports) = (source.cost(), square_free, self.supports.as_deref());
        problem.terms = source.polynomial().map(|f| Terms { layout: f.layout(), monomials: f.monomials() });
        Ok(hensel::lift(run, problem, &image)?)
    }

    fn interpolate(
        &self,
        run: &mut Run,
        ring: &DenseRing,
        source: &dyn BlackBox,
        layout: &Layout,
    ) -> Result<Sparse<Elem>, Stop> {
        let prepared = source.prepare(ring);
        let mut problem = interpolation::Problem::new(&*prepared, &self.rest.survey.degrees);
        (problem.cost, problem.homogeneous) = (source.cost(), self.rest.survey.homogeneous);
        let Some([monomials]) = self.supports.as_deref() else { return Ok(interpolation::interpolate(run, problem)?) };
        let coefficients = interpolation::with_support(run, problem, Terms { layout, monomials }, None, None)?;
        Ok(Sparse::from_packed(layout, monomials.clone(), coefficients, ring.field()))
    }
}
