//! One multivariate Hensel step, in two ways.

use crate::solvers::{self, Equation, Solver};
use crate::{Error, Poly};
use poly::{Bivariate, DenseRing, Sparse};
use rand::Rng;
use vandermonde::Terms;
use zp::Elem;

/// `variable - at`.
pub(crate) fn linear(ring: &DenseRing, variables: usize, variable: usize, at: Elem) -> Poly {
    let field = ring.field();
    Sparse::term(variables, &[(variable, 1)], field.one()).sub(&Sparse::term(variables, &[], at), field)
}

/// The first `len` coefficients of `f` in powers of `variable - at`.
pub(crate) fn taylor(ring: &DenseRing, f: &Poly, variable: usize, at: Elem, len: usize) -> Vec<Poly> {
    let (field, slot, words) = (ring.field(), f.layout().slot(variable), f.layout().words());
    let exponent = |monomial: &[u64]| slot.map_or(0, |slot| slot.get(monomial) as usize);
    // Entry h is binomial(h, k) * at^(h - k), by Pascal's rule from one k to the next.
    let mut weights: Vec<Elem> = field.powers(at).take(f.degree(variable) as usize + 1).collect();
    let coefficient = |k: usize| {
        let (mut monomials, mut values) = (Vec::new(), Vec::new());
        for (monomial, &c) in f.terms().filter(|(monomial, _)| exponent(monomial) >= k) {
            monomials.extend_from_slice(monomial);
            slot.iter().for_each(|slot| slot.clear(&mut monomials[values.len() * words..]));
            values.push(field.mul(c, weights[exponent(monomial)]));
        }
        let mut next = Elem::ZERO;
        weights.iter_mut().for_each(|weight| (*weight, next) = (next, field.mul_add(next, at, *weight)));
        Sparse::from_packed(f.layout(), monomials, values, field)
    };
    (0..len).map(coefficient).collect()
}

/// The sum of `series[k] * (variable - at)^k`, by Horner's rule.
///
/// # Panics
/// If the series is empty.
pub fn expand(ring: &DenseRing, series: &[Poly], variable: usize, at: Elem) -> Poly {
    let (field, variables) = (ring.field(), series[0].variables());
    let z = linear(ring, variables, variable, at);
    series.iter().rev().fold(Sparse::zero(variables), |sum, term| sum.mul(&z, field).add(term, field))
}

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
/// coefficients in powers of `y - point[y]`; see [`expand`]. Each order's forms are the last's.
pub fn lift(
    ring: &DenseRing,
    a: &Poly,
    y: usize,
    point: &[Elem],
    factors: &[Poly],
    solver: &mut dyn Solver,
) -> Result<Vec<Vec<Poly>>, Error> {
    let (field, variables, degree, degrees) = (ring.field(), a.variables(), a.degree(y) as usize, a.degrees());
    let equation = Equation { ring, factors, point, degrees: &degrees[..y] };
    let mut series: Vec<Vec<Poly>> = factors.iter().map(|f| vec![f.clone()]).collect();
    // Entry r is the series of the product of the factors up to r; the last is `a`, and not kept.
    let mut products: Vec<Vec<Poly>> = vec![Vec::new(); factors.len().saturating_sub(1)];
    let term_of = |before: &[Poly], own: &[Poly], k: usize| {
        let parts: Vec<Poly> =
            own.iter().zip(0..=k).filter_map(|(term, t)| Some(term.mul(before.get(k - t)?, field))).collect();
        Sparse::sum(variables, &parts, field)
    };
    let extend = |products: &mut Vec<Vec<Poly>>, series: &[Vec<Poly>], k: usize| {
        for r in 0..products.len() {
            let term = if r == 0 { series[0].get(k).cloned() } else { Some(term_of(&products[r - 1], &series[r], k)) };
            products[r].truncate(k);
            products[r].push(term.unwrap_or_else(|| Sparse::zero(variables)));
        }
    };
    for (k, target) in taylor(ring, a, y, point[y], degree + 1).into_iter().enumerate() {
        extend(&mut products, &series, k);
        if k > 0 {
            let error = products
                .last()
                .map_or(target.clone(), |before| target.sub(&term_of(before, &series[series.len() - 1], k), field));
            let forms: Vec<Poly> = series.iter().map(|terms| terms[k - 1].clone()).collect();
            let terms =
                if error.is_empty() { vec![error; forms.len()] } else { solver.solve(&equation, &error, &forms)? };
            series.iter_mut().zip(terms).for_each(|(series, term)| series.push(term));
            extend(&mut products, &series, k);
        }
    }
    finish(series, degree)
}

/// The same step through bivariate lifts and sparse interpolation, under the weak SHL assumption
/// (Monagan and Tuncer, 2018; Chen and Monagan 2020, Algorithm 3).
pub fn lift_by_images(
    ring: &DenseRing,
    a: &Poly,
    y: usize,
    point: &[Elem],
    factors: &[Poly],
    rng: &mut impl Rng,
) -> Result<Vec<Vec<Poly>>, Error> {
    let (points, count) = solvers::sequence(ring, rng, factors, &[0, y]);
    let ([width, len], slots) = ([0, y].map(|v| a.degree(v) as usize + 1), [0, y].map(|v| a.layout().slot(v)));
    let cell = |monomial: &[u64]| {
        slots.iter().fold(0, |cell, slot| cell * len + slot.map_or(0, |slot| slot.get(monomial) as usize))
    };
    let terms = Terms { layout: a.layout(), monomials: a.monomials() };
    let values = points.evaluate_cells(ring, terms, |i| a.coefficients()[i], width * len, cell, 0..count);
    let (images, mut lifter) =
        (Vec::from_iter(factors.iter().map(|f| solvers::images(ring, f, &points, count))), bhl::Lifter::new(ring));
    let lift = |k: usize| {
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
            solvers::interpolate(ring, &points, f, f.degree(0) as usize + 1, count, |k, i| {
                lifted[k][r].coefficient(i, h)
            })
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
