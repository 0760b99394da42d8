//! Square linear systems, by Cramer's rule.

use super::operand::Operand;
use super::refusal;
use crate::api::{Error, Options};
use blackbox::{Determinant, Expr, Matrix};
use poly::{Int, Integers, Sparse};
use std::collections::HashSet;

/// The solution of `equations = 0`, which are linear in the `unknowns`: each of those `wanted`, as a
/// quotient of two determinants. [`crate::factor_all`] cancels what they share, and factors the
/// denominator only once.
///
/// # Errors
/// [`Error::Unsupported`] if the system is not square, not linear or singular, or the variables do
/// not fit; otherwise as for [`crate::expand`].
pub fn solve(
    equations: &[Operand],
    unknowns: &[usize],
    wanted: &[usize],
    options: &Options,
) -> Result<Vec<Operand<'static>>, Error> {
    let mut books = Operand::from_all(&Vec::from_iter(equations), unknowns)?;
    let (size, variables) = (unknowns.len(), books.variables);
    if equations.len() != size || size == 0 {
        let counts = format!("the equations number {}, and the unknowns {size}", equations.len());
        return Err(refusal(format!("the system is not square: {counts}")));
    } else if HashSet::<&usize>::from_iter(unknowns).len() < size {
        return Err(refusal("an unknown is listed twice"));
    }
    let columns: Option<Vec<usize>> = wanted.iter().map(|v| unknowns.iter().position(|unknown| unknown == v)).collect();
    let columns = columns.ok_or_else(|| refusal("a variable that is wanted is not among the unknowns"))?;

    let (mut entries, mut sides) = (Vec::new(), Vec::new());
    for (row, equation) in equations.iter().enumerate() {
        let (terms, is_fraction) = equation.numerator(unknowns, options, &mut books)?;
        let linear = coefficients(terms, unknowns).filter(|_| !is_fraction);
        let (coefficients, rest) =
            linear.ok_or_else(|| refusal(format!("equation {} is not linear in the unknowns", row + 1)))?;
        entries.extend(coefficients.into_iter().map(|(column, f)| (row, column, Expr::Polynomial(f))));
        sides.push(Expr::Polynomial(rest.neg(&Integers)));
    }
    let below = Operand::from(Determinant::new(variables, Matrix { size, entries: entries.clone() })?);
    if below.terms_in(unknowns[0], options, &mut books)?.is_none() {
        return Err(refusal("the system is singular: it has no solution, or more than one"));
    }
    let quotient = |(index, &replaced): (usize, &usize)| {
        let others = entries.iter().filter(|&&(_, column, _)| column != replaced).cloned();
        let entries =
            others.chain(sides.iter().cloned().enumerate().map(|(row, side)| (row, replaced, side))).collect();
        let above = Operand::from(Determinant::new(variables, Matrix { size, entries })?);
        let mut result = Operand { probes: if index == 0 { books.probes } else { 0 }, ..books.clone() };
        above.terms_in(unknowns[0], options, &mut result)?;
        result.powers = above.powers;
        Ok(below.powers.iter().fold(result, |all, (base, exponent)| all.times_base(base, -exponent)))
    };
    columns.iter().enumerate().map(quotient).collect()
}

type Linear = (Vec<(usize, Sparse<Int>)>, Sparse<Int>);

/// The nonzero coefficient of each unknown, by its place, and the rest; `None` unless it is linear in them.
fn coefficients(f: Sparse<Int>, unknowns: &[usize]) -> Option<Linear> {
    let slots =
        Vec::from_iter(unknowns.iter().enumerate().filter_map(|(column, &v)| Some((column, f.layout().slot(v)?))));
    let degree = |monomial: &[u64]| slots.iter().map(|(_, slot)| u64::from(slot.get(monomial))).sum::<u64>();
    f.terms().all(|(monomial, _)| degree(monomial) <= 1).then(|| {
        let coefficients = slots.iter().map(|(column, slot)| (*column, f.coefficient_of(slot.variable(), 1)));
        (coefficients.collect(), f.filter_map(|monomial, c| (degree(monomial) == 0).then(|| c.clone())))
    })
}
