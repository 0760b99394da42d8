//! The factors of a box as boxes of their own (Kaltofen and Trager, 1990).
//!
//! Along a direction `d`, every factor of `a(x + t d)` has its total degree in `t` and a constant
//! leading coefficient. So the factors on one line of small integers name the factors of `a` and
//! fix their scale, and lifting them in the plane through that line and a point gives their values.

use super::first_image::{Line, small_point};
use super::plane::Plane;
use super::survey;
use crate::api::{Error, Limit};
use crate::run::{Run, Stop};
use crate::state::Image;
use blackbox::{BlackBox, Prepared};
use poly::DenseRing;
use probing::{Cause, Context, probe_cost};
use zp::{Elem, Field};

/// Factors on one line, lowest coefficient first, with their multiplicities.
type OnLine = Vec<(Vec<Elem>, u64)>;

fn reduce(field: &Field, integers: &[u64]) -> Vec<Elem> {
    integers.iter().map(|&n| field.from_u64(n)).collect()
}

/// The factors of a polynomial box on one line of small integers.
pub(crate) struct Anchor {
    origin: Vec<u64>,
    direction: Vec<u64>,
    pub(crate) image: Image,
    pub(crate) total_degree: usize,
    /// Each factor's degree in each variable.
    pub(crate) degrees: Vec<Vec<u32>>,
}

impl Anchor {
    /// Factors a box of these degrees on a line on which it looks as it does on a random line.
    pub(crate) fn new(run: &mut Run, piece: &dyn BlackBox, degrees: &[u32], failures: u32) -> Result<Self, Stop> {
        let (ring, variables) = (DenseRing::new(run.working_prime()), piece.variables());
        let [origin, direction, start] = [variables, variables, 2].map(|len| run.point(ring.field(), len));
        let prepared = piece.prepare(&ring);
        let plane = Plane { source: &*prepared, origin: &origin, directions: [&direction; 2] };
        let generic =
            survey::line(run, &plane, &start, 0, None)?.filter(|line| line.len() <= Limit::DEGREE as usize + 1);
        let too_high = "without their terms, factors can only be found up to a total degree of 10,000";
        let generic = generic.ok_or_else(|| Error::Unsupported(too_high.into()))?;
        let (total_degree, square_free) =
            (generic.len().saturating_sub(1), survey::square_free_degree(&ring, &generic));

        let mut origin = small_point(run, 2 * variables, 1, failures + 1);
        let largest = origin.iter().copied().max().unwrap_or(1);
        let direction = origin.split_off(variables);
        let modulo = |context: &mut Context, ring: &DenseRing| {
            let [origin, direction] = [&origin, &direction].map(|vector| reduce(ring.field(), vector));
            let plane = Plane { source: &*piece.prepare(ring), origin: &origin, directions: [&direction; 2] };
            context.report.probes += total_degree as u64 + 2;
            Ok(plane.line(&[ring.field().random(context.rng), Elem::ZERO], 0, total_degree + 1)?)
        };
        let growth = total_degree as u64 * u64::from(largest.ilog2() + 3);
        let line = Line { source: piece, degree: total_degree, growth, modulo };
        let image = line.factor(run, |_, found| Ok(found == square_free))?;

        let mut anchor = Self { origin, direction, image, total_degree, degrees: Vec::new() };
        anchor.degrees = anchor.find_degrees(run, &*prepared, probe_cost(piece.cost()), degrees)?;
        Ok(anchor)
    }

    /// One lift for each variable. It can only show too low a degree, so degrees that add up to the
    /// box's are right.
    fn find_degrees(
        &self,
        run: &mut Run,
        source: &dyn Prepared,
        cost: f64,
        degrees: &[u32],
    ) -> Result<Vec<Vec<u32>>, Stop> {
        let point = run.point(source.ring().field(), degrees.len());
        let factors = self.factors_at(run, source, &point)?;
        let lines = factors.iter().map(|(f, _)| f.len() - 1).sum::<usize>() as f64 + 1.0;
        let costs = Vec::from_iter(degrees.iter().map(|&degree| (lines * f64::from(degree) * (cost + lines)) as u64));
        let by_variable = run.share_runs(&costs, |context, v| -> Result<Vec<u32>, probing::Stop> {
            if degrees[v] == 0 {
                return Ok(vec![0; factors.len()]);
            }
            let lines = self.along(context, source, &point, &factors, v, degrees[v])?;
            Ok(lines.iter().map(|line| line.len().saturating_sub(1) as u32).collect())
        })?;
        let by_variable = by_variable.into_iter().collect::<Result<Vec<_>, _>>()?;
        let sum =
            |found: &Vec<u32>| found.iter().zip(&factors).map(|(&degree, (_, e))| u64::from(degree) * e).sum::<u64>();
        if by_variable.iter().zip(degrees).any(|(found, &degree)| sum(found) != u64::from(degree)) {
            return Err(Cause::NonHilbertian.into());
        }
        Ok((0..factors.len()).map(|r| by_variable.iter().map(|found| found[r]).collect()).collect())
    }

    pub(crate) fn direction(&self, field: &Field) -> Vec<Elem> {
        reduce(field, &self.direction)
    }

    /// Each factor on the line `point + t * direction`.
    pub(crate) fn factors_at(
        &self,
        context: &mut Context,
        source: &dyn Prepared,
        point: &[Elem],
    ) -> Result<OnLine, probing::Stop> {
        let (ring, field) = (source.ring(), source.ring().field());
        let origin = reduce(field, &self.origin);
        let away: Vec<Elem> = point.iter().zip(&origin).map(|(&to, &from)| field.sub(to, from)).collect();
        let factors: OnLine =
            self.image.iter().map(|(f, e)| (f.iter().map(|c| field.from_bigint(c)).collect(), *e)).collect();
        if field.modulus() <= 2 * self.total_degree as u64 + 2 || factors.iter().any(|(f, _)| f[f.len() - 1].is_zero())
        {
            return Err(Cause::UnluckyPrime.into());
        }
        let plane = Plane { source, origin: &origin, directions: [&self.direction(field), &away] };
        let lifted = hensel::lift_bivariate(context, &plane, self.total_degree, &factors)?;
        let at_point = |factor: &Vec<Vec<Elem>>| factor.iter().map(|c| ring.evaluate(c, field.one())).collect();
        Ok(lifted.iter().map(at_point).zip(factors.iter().map(|&(_, e)| e)).collect())
    }

    /// Each factor's value at a point.
    pub(crate) fn values_at(
        &self,
        context: &mut Context,
        source: &dyn Prepared,
        point: &[Elem],
    ) -> Result<Vec<Elem>, probing::Stop> {
        Ok(self.factors_at(context, source, point)?.into_iter().map(|(f, _)| f[0]).collect())
    }

    /// Each factor as a polynomial in `z`, at `point` with `z` added to a variable of this degree.
    /// `factors` are the [`Anchor::factors_at`] that point.
    pub(crate) fn along(
        &self,
        context: &mut Context,
        source: &dyn Prepared,
        point: &[Elem],
        factors: &OnLine,
        variable: usize,
        degree: u32,
    ) -> Result<Vec<Vec<Elem>>, probing::Stop> {
        let field = source.ring().field();
        let mut axis = vec![Elem::ZERO; point.len()];
        axis[variable] = field.one();
        let plane = Plane { source, origin: point, directions: [&self.direction(field), &axis] };
        let lifted = hensel::lift_bivariate(context, &plane, degree as usize, factors)?;
        Ok(lifted.into_iter().map(|mut factor| factor.swap_remove(0)).collect())
    }
}
