//! Resultants, discriminants and derivatives, taken factor by factor.

use super::degrees::{Term, total};
use super::operand::{Operand, product};
use crate::api::{Error, Options};
use blackbox::Expr;
use composite::Composite;
use poly::{Int, Sparse};

impl<'a> Operand<'a> {
    /// The resultant in the variable `x`, for the true degrees: zero if either is zero, and one if
    /// both are other constants. Denominators may have the other variables.
    ///
    /// It splits into the resultants of the arguments' known factors. A value of one for degrees `m`
    /// and `n` takes `O(m n)` products.
    ///
    /// # Errors
    /// [`Error::Unsupported`] if the variables do not fit, or `x` is in a denominator; otherwise as for [`crate::factor`].
    pub fn resultant(&self, other: &Self, x: usize, options: &Options) -> Result<Self, Error> {
        let mut result = Self::from_all(&[self, other], &[x])?;
        let (f, g) = (self.polynomial_in(x, options, &mut result)?, other.polynomial_in(x, options, &mut result)?);
        let (Some(f), Some(g)) = (f, g) else { return Ok(result.zero()) };
        for (own, others) in [(&f, &g), (&g, &f)] {
            result = result.times_constants(own, total(others)?)?;
        }
        for (p, q) in varying(&f).flat_map(|p| varying(&g).map(move |q| (p, q))) {
            result = result.times_resultant(p, q, x, product([p.exponent, q.exponent])?)?;
        }
        Ok(result)
    }

    /// The discriminant in the variable `x`, for the true degree: zero for a constant, and one for degree one.
    ///
    /// # Errors
    /// As for [`Operand::resultant`].
    pub fn discriminant(&self, x: usize, options: &Options) -> Result<Self, Error> {
        let mut result = Self::from_all(&[self], &[x])?;
        let f = self.polynomial_in(x, options, &mut result)?.unwrap_or_default();
        if varying(&f).next().is_none() || varying(&f).any(|p| p.exponent > 1) {
            return Ok(result.zero());
        }
        result = result.times_constants(&f, 2 * total(&f)? - 2)?;
        for (index, p) in varying(&f).enumerate() {
            if p.degree > 1 {
                result = result.times_function(Composite::discriminant(&p.in_variable(x)), &[&p.base], 1)?;
            }
            result = varying(&f).take(index).try_fold(result, |all, q| all.times_resultant(p, q, x, 2))?;
        }
        Ok(result)
    }

    /// The derivative in the variable `x`, which may be in a denominator.
    ///
    /// # Errors
    /// [`Error::Unsupported`] if there is no such variable; otherwise as for [`crate::factor`].
    pub fn derivative(&self, x: usize, options: &Options) -> Result<Self, Error> {
        let mut result = Self::from_all(&[self], &[x])?;
        let f = self.terms_in(x, options, &mut result)?.unwrap_or_default();
        let (one, mut operands) = (Self::one(self.variables), Vec::new());
        for p in varying(&f) {
            let derivative = match p.base.part.terms(self.variables) {
                Some(terms) => one.clone().times_terms(derivative_of(&terms, x), 1),
                None => one.clone().times_function(Composite::derivative(&p.in_variable(x)), &[&p.base], 1)?,
            };
            operands.extend([one.clone().times_base(&p.base, 1), derivative]);
        }
        // The product rule, with one power of each varying base inside the sum.
        let (variables, count) = (self.variables + operands.len(), operands.len() / 2);
        let term = |(index, p): (usize, &Term)| {
            let powers = Vec::from_iter((0..count).map(|k| (self.variables + 2 * k + usize::from(k == index), 1)));
            Expr::Polynomial(Sparse::term(variables, &powers, Int::from(p.exponent)))
        };
        let sum = Self::expression(
            self.variables,
            Expr::Sum(varying(&f).enumerate().map(term).collect()),
            &operands,
            options,
        )?;
        result =
            Self { powers: sum.powers, doubt: result.doubt + sum.doubt, probes: result.probes + sum.probes, ..result };
        Ok(f.iter().fold(result, |all, p| all.times_base(&p.base, p.exponent - i64::from(p.degree > 0))))
    }

    /// Times this power of the terms that lack the variable.
    fn times_constants(self, terms: &[Term<'a>], power: i64) -> Result<Self, Error> {
        let mut constants = terms.iter().filter(|term| term.degree == 0);
        constants.try_fold(self, |all, term| Ok(all.times_base(&term.base, product([term.exponent, power])?)))
    }

    fn times_resultant(self, p: &Term<'a>, q: &Term<'a>, x: usize, exponent: i64) -> Result<Self, Error> {
        self.times_function(Composite::resultant(&p.in_variable(x), &q.in_variable(x)), &[&p.base, &q.base], exponent)
    }
}

fn varying<'t, 'a>(terms: &'t [Term<'a>]) -> impl Iterator<Item = &'t Term<'a>> {
    terms.iter().filter(|term| term.degree > 0)
}

fn derivative_of(f: &Sparse<Int>, x: usize) -> Sparse<Int> {
    let Some(slot) = f.layout().slot(x) else { return Sparse::zero(f.variables()) };
    let scaled = f.filter_map(|monomial, c| Some(c * &Int::from(i64::from(slot.get(monomial)))));
    scaled.divide_by_monomial(&[(x, 1)])
}
