//! One multivariate Hensel step, in two ways.

use crate::images;
use crate::solvers::{Equation, Solver};
use crate::stop::Stop;
use crate::stoppable;
use crate::taylor::taylor;
use crate::{Error, Poly};
use poly::{Bivariate, DenseRing, Sparse};
use rand::Rng;
use vandermonde::Terms;
use zp::Elem;

/// Trims the series, and checks that their degrees add up.
fn finish(mut series: Vec<Vec<Poly>>, degree: usize) -> Result<Vec<Vec<Poly>>, Error> {
    series
        .iter_mut()
        .for_each(|terms| terms.truncate(terms.iter().rposition(|term| !term.is_empty()).unwrap_or(0) + 1));
    if series.iter().map(|terms| terms.len() - 1).sum::<usize>() == degree {
        Ok(series)
    } else {
        Err(Error::NoSolution)
    }
}

/// Lifts the `factors` of `a` at `y = point[y]`, where no later variable occurs, with one
/// diophantine equation for each order (Chen and Monagan 2020, Algorithm 1). Gives each factor's
/// coefficients in powers of `y - point[y]`; see [`expand`](crate::expand). Each order's forms are the last's.
///
/// # Errors
/// The solver's, and [`Error::NoSolution`] if the factors do not lift.
///
/// # Panics
/// If `point` has no value for `y`.
pub fn lift(
    ring: &DenseRing,
    a: &Poly,
    y: usize,
    point: &[Elem],
    factors: &[Poly],
    solver: &mut dyn Solver,
) -> Result<Vec<Vec<Poly>>, Error> {
    lift_until(ring, a, y, point, factors, solver, &Stop::never())
}

pub(crate) fn lift_until(
    ring: &DenseRing,
    a: &Poly,
    y: usize,
    point: &[Elem],
    factors: &[Poly],
    solver: &mut dyn Solver,
    stop: &Stop,
) -> Result<Vec<Vec<Poly>>, Error> {
    let (field, variables, degree, degrees) = (ring.field(), a.variables(), a.degree(y) as usize, a.degrees());
    let equation = Equation { ring, factors, point, degrees: &degrees[..y] };
    let mut series: Vec<Vec<Poly>> = factors.iter().map(|f| vec![f.clone()]).collect();
    // Entry r is the series of the product of the factors up to r; the last is `a`, and not kept.
    let mut products: Vec<Vec<Poly>> = vec![Vec::new(); factors.len().saturating_sub(1)];
    let term_of = |before: &[Poly], own: &[Poly], k: usize| {
        let parts =
            own.iter().zip(0..=k).filter_map(|(term, t)| Some(stoppable::mul(term, before.get(k - t)?, field, stop)));
        Ok(Sparse::sum(variables, &parts.collect::<Result<Vec<_>, _>>()?, field))
    };
    let extend = |products: &mut Vec<Vec<Poly>>, series: &[Vec<Poly>], k: usize| {
        for r in 0..products.len() {
            let term = if r == 0 { series[0].get(k).cloned() } else { Some(term_of(&products[r - 1], &series[r], k)?) };
            products[r].truncate(k);
            products[r].push(term.unwrap_or_else(|| Sparse::zero(variables)));
        }
        stop.check()
    };
    for (k, target) in taylor(ring, a, y, point[y]).take(degree + 1).enumerate() {
        extend(&mut products, &series, k)?;
        if k > 0 {
            let error = match products.last() {
                Some(before) => target.sub(&term_of(before, &series[series.len() - 1], k)?, field),
                None => target,
            };
            let forms: Vec<Poly> = series.iter().map(|terms| terms[k - 1].clone()).collect();
            let terms =
                if error.is_empty() { vec![error; forms.len()] } else { solver.solve(&equation, &error, &forms)? };
            series.iter_mut().zip(terms).for_each(|(series, term)| series.push(term));
            extend(&mut products, &series, k)?;
        }
    }
    finish(series, degree)
}

/// The same step through bivariate lifts and sparse interpolation, under the weak SHL assumption
/// (Monagan and Tuncer, 2018; Chen and Monagan 2020, Algorithm 3).
///
/// # Errors
/// [`Error::Unlucky`] if other random choices may do, and [`Error::NoSolution`] if the factors do not lift.
///
/// # Panics
/// If there is no factor, or `point` has no value for `y`.
pub fn lift_by_images(
    ring: &DenseRing,
    a: &Poly,
    y: usize,
    point: &[Elem],
    factors: &[Poly],
    rng: &mut impl Rng,
) -> Result<Vec<Vec<Poly>>, Error> {
    lift_by_images_until(ring, a, y, point, factors, rng, &Stop::never())
}

pub(crate) fn lift_by_images_until(
    ring: &DenseRing,
    a: &Poly,
    y: usize,
    point: &[Elem],
    factors: &[Poly],
    rng: &mut impl Rng,
    stop: &Stop,
) -> Result<Vec<Vec<Poly>>, Error> {
    stop.check()?;
    let (points, count) = images::sequence(ring, rng, factors, &[0, y]);
    let ([width, len], slots) = ([0, y].map(|v| a.degree(v) as usize + 1), [0, y].map(|v| a.layout().slot(v)));
    let cell = |monomial: &[u64]| {
        slots.iter().fold(0, |cell, slot| cell * len + slot.map_or(0, |slot| slot.get(monomial) as usize))
    };
    let terms = Terms { layout: a.layout(), monomials: a.monomials() };
    let values = points.evaluate_cells(ring, terms, |i| a.coefficients()[i], width * len, cell, 0..count);
    let (images, mut lifter) =
        (Vec::from_iter(factors.iter().map(|f| images::images(ring, f, &points, count))), bhl::Lifter::new(ring));
    let lift = |k: usize| {
        stop.check()?;
        let image = Bivariate::from_coefficients(len, &values[k..].iter().step_by(count).copied().collect::<Vec<_>>());
        match lifter.lift(&image, point[y], &images.iter().map(|f| f[k].clone()).collect::<Vec<_>>()) {
            Ok(lifted) => Ok(lifted.iter().map(|f| f.shift(ring, point[y])).collect::<Vec<_>>()),
            Err(bhl::Error::NotCoprime) => Err(Error::Unlucky),
            Err(_) => Err(Error::NoSolution),
        }
    };
    let lifted = (0..count).map(lift).collect::<Result<Vec<_>, _>>()?;
    let series = |(r, f): (usize, &Poly)| {
        let term = |h: usize| {
            let value = |k: usize, i: usize| lifted[k][r].coefficient(i, h);
            images::interpolate(ring, &points, f, f.degree(0) as usize + 1, count, value, stop)
        };
        (0..=lifted[0][r].degrees().map_or(0, |(_, degree)| degree)).map(term).collect()
    };
    finish(factors.iter().enumerate().map(series).collect::<Result<_, _>>()?, len - 1)
}

/// The sizes of one step with two factors, from which its chance of failure follows.
#[derive(Clone, Copy, Debug)]
pub struct Sizes {
    /// The prime.
    pub prime: u64,
    /// The total degree of the input.
    pub degree: u64,
    /// The most terms in a coefficient of a power of variable 0.
    pub images: u64,
    /// The terms of the larger factor.
    pub terms: u64,
}

impl Sizes {
    /// For [`lift`] with the sparse solver, and for [`lift_by_images`] (Chen and Monagan 2020,
    /// Propositions 2 and 4).
    pub fn failure_bounds(&self) -> (f64, f64) {
        let [p, d, s, t] = [self.prime, self.degree, self.images, self.terms].map(|n| n as f64);
        let bounds = [d * d * s * (t + d * s) + d * d * t + d * t, d * s * (t + d * s) + 2.0 * d * d * t];
        bounds.map(|bad| (bad / (p - d + 1.0).max(1.0)).min(1.0)).into()
    }
}
