//! Carrying the factors of the first image to a random point.
//!
//! At the caller's point, which is usually small, a coefficient of a partial factor may well vanish,
//! and its term would be lost. So each variable but the first moves to a random value, by one
//! bivariate lift; which also shows at once whether the factors lift at all.

use crate::absent::still_divide;
use crate::image::single::{self, Univariate};
use crate::problem::{Image, Problem};
use crate::state::{Lifting, Partial};
use probing::{Cause, Context, Gradings, Stop};
use zp::Elem;

/// Tries of one bivariate lift or one step, each at fresh points.
pub(crate) const TRIES: u32 = 4;

pub(crate) fn start(context: &mut Context, problem: &Problem, image: &Image) -> Result<Lifting, Stop> {
    let (field, order, variables) = (problem.field(), image.order(problem), problem.degrees.len());
    let factors = image.factors.iter().map(|(f, multiplicity)| Univariate::of_nonzero_terms(f, *multiplicity));
    let mut journey = Journey {
        problem,
        factors: factors.collect::<Result<_, _>>()?,
        point: image.point.clone(),
        guesses: vec![None; variables],
    };
    journey.point[problem.main] = field.one();
    journey.move_all(context, order.get(1..).unwrap_or_default())?;

    let words = problem.layout().words();
    let factors = journey.factors.into_iter().map(|f| Partial::univariate(words, f.multiplicity, f.terms));
    Ok(Lifting {
        factors: factors.collect::<Result<_, Cause>>()?,
        point: journey.point,
        order,
        lifted: 0,
        guesses: journey.guesses,
        gradings: image.homogeneous_in.map(|v| Gradings::by_total_degree(field, variables, v)).unwrap_or_default(),
        ..Lifting::default()
    })
}

struct Journey<'a> {
    problem: &'a Problem<'a>,
    factors: Vec<Univariate>,
    point: Vec<Elem>,
    guesses: Vec<Option<usize>>,
}

impl Journey<'_> {
    /// Moves the variables, last first. After one that the factors lack, ever longer runs are tried
    /// in one jump.
    fn move_all(&mut self, context: &mut Context, mut waiting: &[usize]) -> Result<(), Stop> {
        let mut jump = 0;
        while let Some((&y, before)) = waiting.split_last() {
            context.poll()?;
            let (rest, run) = waiting.split_at(waiting.len().saturating_sub(jump));
            if run.len() < 2 {
                self.move_one(context, y)?;
                let lacked = self.guesses[y] == Some(0) && !self.problem.is_published();
                (waiting, jump) = (before, if lacked { jump + 1 } else { 0 });
            } else if let Some(point) = still_divide(context, self.problem, &self.factors, &self.point, run) {
                run.iter().for_each(|&v| self.guesses[v] = Some(0));
                (self.point, waiting, jump) = (point, rest, 2 * jump);
            } else {
                jump = run.len() / 4;
            }
        }
        Ok(())
    }

    fn move_one(&mut self, context: &mut Context, y: usize) -> Result<(), Stop> {
        let Problem { source, main, degrees, .. } = *self.problem;
        let (ring, field) = (source.ring(), source.ring().field());
        let cofactor = self.problem.cofactor(self.factors.iter().map(|f| (f.degree(), f.multiplicity)));
        let lifted = context.retry(TRIES, Some(y), |context, _| {
            single::lift_at(context, source, [main, y], &self.point, degrees[y] as usize, &self.factors, cofactor)
        })?;
        let value = field.random_nonzero(context.rng);
        let distance = field.sub(value, self.point[y]);
        for (factor, lifted) in self.factors.iter_mut().zip(&lifted) {
            factor.terms.iter_mut().zip(lifted).for_each(|(term, series)| term.1 = ring.evaluate(series, distance));
        }
        // A step divides each factor by one of its coefficients, which adds that one's degree.
        let order = |f: &Vec<Vec<Elem>>| single::degree_of(f) + f[f.len() - 1].len().saturating_sub(1);
        (self.guesses[y], self.point[y]) = (lifted.iter().map(order).max(), value);
        Ok(())
    }
}
