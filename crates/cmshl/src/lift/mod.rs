//! Lifting the factors of the first image modulo one prime, a variable at a time.

mod bivariate;
mod frame;
pub(crate) mod image;
mod logarithm;
mod on_values;
mod partial;
mod plan;
mod prune;
mod state;
mod step;
#[cfg(test)]
mod tests;
mod waves;

pub(crate) use state::Step;

use crate::checkpoint::{Resume, Trail, form};
use crate::level::Level;
use crate::remainder::Remainder;
use crate::run::{Run, Stop, probe_cost};
use crate::survey::Survey;
use crate::{Cause, StepReport};
use blackbox::{Prepared, Sweep, Taylor};
use frame::{Clock, Frame};
use image::{Univariate, Unlifted};
use partial::Partial;
use poly::{DenseRing, Layout, Sparse};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::time::Instant;
use vandermonde::Sequence;
use zp::{Elem, Field};

/// Tries of one step, each at fresh points, before its prime is given up.
const STEP_TRIES: u32 = 4;
/// A factor of an expanded polynomial is left to division once it has this many times the terms of
/// all the others, provided that those are few enough to divide by quickly.
const DWARFS: usize = 12;
const QUICK_DIVISOR: usize = 256;

/// The factors modulo one prime, in the main variable and the first few of the level's order.
#[derive(Serialize, Deserialize)]
pub(crate) struct Lifting {
    prime: u64,
    /// Where the variables that are not yet lifted stand.
    #[serde(with = "form")]
    point: Vec<Elem>,
    pub(crate) lifted: usize,
    factors: Vec<Partial>,
    /// For each variable, the likely degree of the factors.
    guesses: Vec<Option<usize>>,
    /// The factor of the level's image that has been left to division.
    dropped: Option<usize>,
}

/// The factors modulo one prime, in all variables.
pub(crate) struct Modular {
    pub(crate) factors: Vec<Sparse<Elem>>,
    pub(crate) dropped: Option<usize>,
}

impl Lifting {
    /// Carries the factors of the first image to a random point.
    ///
    /// At the small point a coefficient of a partial factor may well vanish, and its term would be
    /// lost. So each variable but the first moves to a random value, by one bivariate lift; which
    /// also shows at once whether the factors lift at all.
    fn new(run: &mut Run, remainder: &Remainder, level: &Level, prepared: &dyn Prepared) -> Result<Self, Stop> {
        let (degrees, ring, field) = (&remainder.survey().degrees, prepared.ring(), prepared.ring().field());
        let reduce = |(f, multiplicity): &(Vec<num_bigint::BigInt>, u64)| {
            let terms: Vec<_> =
                (0..).zip(f).filter(|(_, c)| c.bits() > 0).map(|(i, c)| (i, field.from_bigint(c))).collect();
            Univariate { multiplicity: *multiplicity, held: terms.len() - 1, terms }
        };
        let mut factors: Vec<Univariate> = level.image.iter().map(reduce).collect();
        if factors.iter().any(|factor| factor.terms[factor.held].1.is_zero()) {
            return Err(Cause::UnluckyPrime.into());
        }
        let (mut point, mut guesses) = (level.point_in(run, field), vec![None; degrees.len()]);
        point[level.main] = field.one();
        for &y in level.order[1..].iter().rev() {
            let degree = degrees[y] as usize;
            let lifted = run.retry(remainder.piece, STEP_TRIES, Some(y), |run, _| {
                Ok(lift_at(run, prepared, [level.main, y], &point, degree, &factors, level.rest)?)
            })?;
            let value = field.random_nonzero(&mut run.rng);
            for (factor, lifted) in factors.iter_mut().zip(&lifted) {
                factor
                    .terms
                    .iter_mut()
                    .zip(lifted)
                    .for_each(|(term, c)| term.1 = ring.evaluate(c, field.sub(value, point[y])));
            }
            guesses[y] = lifted
                .iter()
                .map(|factor| image::degree_of(factor) + factor[factor.len() - 1].len().saturating_sub(1))
                .max();
            point[y] = value;
        }
        let words = Layout::new(degrees).words();
        let factors = factors
            .into_iter()
            .map(|f| Partial::univariate(words, f.multiplicity, f.terms))
            .collect::<Result<_, _>>()?;
        Ok(Self { prime: field.modulus(), point, lifted: 0, factors, guesses, dropped: None })
    }

    pub(crate) fn terms(&self) -> usize {
        self.factors.iter().map(Partial::terms).sum()
    }

    /// The factor that dwarfs the others, if there is one and it is not repeated.
    fn giant(&self) -> Option<usize> {
        let (index, giant) = self.factors.iter().enumerate().max_by_key(|(_, factor)| factor.terms())?;
        let others = self.terms() - giant.terms();
        (giant.multiplicity == 1 && (1..=QUICK_DIVISOR).contains(&others) && giant.terms() > DWARFS * others)
            .then_some(index)
    }
}

/// Lifts univariate factors in `y`, from its value in `point`.
pub(crate) fn lift_at(
    run: &mut Run,
    source: &dyn Prepared,
    [x, y]: [usize; 2],
    point: &[Elem],
    degree: usize,
    factors: &[Univariate],
    rest: usize,
) -> Result<image::Lifted, Cause> {
    let (ring, field) = (source.ring(), source.ring().field());
    let mut others = point.to_vec();
    (others[x], others[y]) = (field.one(), field.one());
    let sweep = Sweep { x, y, points: Sequence::constant(field, others), images: 1 };
    let mut images = source.series(&sweep, Taylor { at: point[y], degree, probe: field.random(&mut run.rng) });
    images.advance(0..1);
    Unlifted { images: &*images, degree, factors, rest }.lift(ring, &mut run.rng, None, &mut run.report.probes)
}

/// A prime that the level has not used. Each failure, and the need for many, lengthens small primes.
fn new_prime(run: &mut Run, survey: &Survey, level: &Level, failures: u32) -> Field {
    // The series run to twice the degree, and divide by every order.
    let least = survey.degrees.iter().max().map_or(0, |&degree| (2 * degree + 2).ilog2() + 4);
    let (used, asked) = (level.residues.primes(), run.options.prime_bits);
    let bits = (asked.max(least) + used.len() as u32 / 8 + failures).min(asked.max(zp::lanes::MAX_BITS));
    std::iter::repeat_with(|| run.prime_of(bits))
        .find(|f| !used.contains(&f.modulus()))
        .expect("the search does not end")
}

/// Lifts the level's image modulo a new prime, or goes on with the one in a checkpoint.
pub(crate) fn all_variables(
    run: &mut Run,
    remainder: &Remainder,
    level: &Level,
    failures: u32,
    trail: Trail,
    resume: &mut Resume,
) -> Result<(Field, Modular), Stop> {
    let (survey, source, clock) = (remainder.survey(), remainder.as_box(), Clock::default());
    let saved = resume.lifting.take();
    let ring = DenseRing::new(match &saved {
        Some(lifting) => Field::new(lifting.prime).expect("a working prime"),
        None => new_prime(run, survey, level, failures),
    });
    let (prepared, layout) = (source.prepare(&ring), Layout::new(&survey.degrees));
    let mut lifting = saved.map_or_else(|| Lifting::new(run, remainder, level, &*prepared), Ok)?;
    while let Some(&y) = level.order.get(lifting.lifted) {
        let undivided = level.rest == 0 && lifting.dropped.is_none() && level.residues.supports().is_none();
        if let Some(giant) =
            lifting.giant().filter(|_| undivided && run.is_auto() && remainder.terms.is_some() && resume.step.is_none())
        {
            lifting.factors.remove(giant);
            lifting.dropped = Some(giant);
        }
        let trail = Trail { level: Some(level), lifting: Some(&lifting), ..trail };
        Trail { step: resume.step.as_ref(), ..trail }.observe(run)?;
        let frame = Frame {
            source: &*prepared,
            layout: &layout,
            factors: &lifting.factors,
            x: level.main,
            y,
            at: lifting.point[y],
            degrees: [level.main, y].map(|v| survey.degrees[v] as usize),
            rest: lifting.dropped.map_or(level.rest, |giant| level.image[giant].0.len() - 1),
            bivariate: !run.is_auto(),
            probe_cost: probe_cost(&*source),
            clock: &clock,
        };
        let setting = step::Setting {
            lifted: &level.order[..lifting.lifted],
            point: &lifting.point,
            supports: level.residues.supports(),
            guess: lifting.guesses[y],
            round_cost: source.cost().map_or(0.0, |cost| cost.round),
        };
        lifting.factors = run.retry(remainder.piece, STEP_TRIES, Some(y), |run, _| {
            let (started, probes) = (Instant::now(), run.report.probes);
            let mut report = StepReport { variable: run.names[y], ..StepReport::default() };
            let factors = step::lift(run, &frame, &setting, resume.step.take(), trail, &mut report);
            report.terms = factors.as_ref().map_or(0, |factors| factors.iter().map(Partial::terms).sum());
            report.failure_bound = failure_bound(&frame, survey, &report);
            (report.probes, report.seconds) = (run.report.probes - probes, started.elapsed().as_secs_f64());
            run.report.steps.push(StepReport { phases: clock.take(), ..report });
            factors
        })?;
        lifting.lifted += 1;
    }
    let finish = |factor: Partial| factor.into_sparse(ring.field(), &layout, level.main, level.fixed);
    let factors: Result<_, Cause> = match lifting.terms() > 1 << 14 {
        true => lifting.factors.into_par_iter().map(finish).collect(),
        false => lifting.factors.into_iter().map(finish).collect(),
    };
    Ok((*ring.field(), Modular { factors: factors?, dropped: lifting.dropped }))
}

/// Proposition 4.2 of Chen and Monagan (2023), plus what lifting on values adds for each image:
/// a line may vanish, and so may a minor of the equations or of a Padé problem.
fn failure_bound(frame: &Frame, survey: &Survey, step: &StepReport) -> f64 {
    let (p, degree) = (frame.field().modulus() as f64, survey.total());
    let square_free: f64 = survey.square_free.iter().map(|&d| f64::from(d)).sum();
    let in_y = f64::from(survey.square_free[frame.y]);
    let (factors, terms) = (frame.factors.len() as f64, frame.factors.iter().map(Partial::terms).sum::<usize>() as f64);
    let s = (step.largest_system as f64).max(step.images as f64).max(1.0);
    let quadratic = (factors * factors - factors + 2.0) * square_free * square_free + 2.0 * degree;
    let linear = 2.0 * square_free * square_free + square_free * terms + 2.0 * degree;
    let published =
        (quadratic * s * s + linear * s) / (2.0 * (p - 1.0)) + in_y * in_y * terms / (p - in_y + 1.0).max(1.0);
    let lines = frame.degrees[0] as f64 + 1.0;
    let per_image =
        lines * (frame.degrees[1] as f64 + 2.0) * degree + (lines * lines + 8.0 * factors * in_y * in_y) * square_free;
    (published + if frame.bivariate { 0.0 } else { (s + degree + 2.0) * per_image / (p - 1.0) }).min(1.0)
}
