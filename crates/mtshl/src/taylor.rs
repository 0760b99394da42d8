//! Between powers of a variable and powers of its distance from a point.

use crate::stop::Stop;
use crate::{Error, Poly};
use poly::{DenseRing, Sparse};
use zp::Elem;

/// `variable - at`.
pub(crate) fn linear(ring: &DenseRing, variables: usize, variable: usize, at: Elem) -> Poly {
    let field = ring.field();
    Sparse::term(variables, &[(variable, 1)], field.one()).sub(&Sparse::term(variables, &[], at), field)
}

/// The coefficients of `f` in powers of `variable - at`, without end.
pub(crate) fn taylor(ring: &DenseRing, f: &Poly, variable: usize, at: Elem) -> impl Iterator<Item = Poly> {
    let (field, slot, words) = (ring.field(), f.layout().slot(variable), f.layout().words());
    let exponent = move |monomial: &[u64]| slot.map_or(0, |slot| slot.get(monomial) as usize);
    // Entry h is binomial(h, k) * at^(h - k), by Pascal's rule from one k to the next.
    let mut weights: Vec<Elem> = field.powers(at).take(f.degree(variable) as usize + 1).collect();
    let coefficient = move |k: usize| {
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
    (0..).map(coefficient)
}

/// The sum of `series[k] * (variable - at)^k`, by Horner's rule.
///
/// # Panics
/// If the series is empty.
pub fn expand(ring: &DenseRing, series: &[Poly], variable: usize, at: Elem) -> Poly {
    expand_until(ring, series, variable, at, &Stop::never()).expect("nothing asks to stop")
}

pub(crate) fn expand_until(
    ring: &DenseRing,
    series: &[Poly],
    variable: usize,
    at: Elem,
    stop: &Stop,
) -> Result<Poly, Error> {
    let (field, variables) = (ring.field(), series[0].variables());
    let z = linear(ring, variables, variable, at);
    series
        .iter()
        .rev()
        .try_fold(Sparse::zero(variables), |sum, term| stop.check().map(|()| sum.mul(&z, field).add(term, field)))
}

/// `f` with one variable set to a value.
pub(crate) fn substitute(ring: &DenseRing, f: &Poly, v: usize, value: Elem) -> Poly {
    taylor(ring, f, v, value).next().expect("there is no end")
}
