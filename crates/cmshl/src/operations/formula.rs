//! Arithmetic and determinants whose operands are boxes.
//!
//! Expanded bases are written into the formula, and each of the others becomes a variable of it. The
//! formula splits as usual, and only a piece that still has such variables needs their values.

use super::operand::{Base, Operand};
use super::refusal;
use crate::api::{Error, Limit, Options};
use crate::driver::steps;
use crate::run::Run;
use blackbox::{Determinant, Expr, Expression, Image, Matrix};
use composite::Composite;
use poly::{Int, Sparse};
use std::sync::Arc;

impl<'a> Operand<'a> {
    /// An expression in `variables` variables and then one for each of the operands, which have the former.
    ///
    /// # Errors
    /// [`Error::Unsupported`] if the variables do not fit, [`Error::DivisionByZero`], and as for [`crate::factor`].
    pub fn expression(variables: usize, expr: Expr, operands: &[Self], options: &Options) -> Result<Self, Error> {
        check_variables(variables + operands.len(), [&expr])?;
        evaluate(variables, operands, options, |all, substitute| {
            Ok(Expression::new(all, substitute(expr.clone()))?.into())
        })
    }

    /// The determinant of a matrix of such expressions.
    ///
    /// # Errors
    /// As for [`Operand::expression`].
    pub fn determinant(variables: usize, matrix: Matrix, operands: &[Self], options: &Options) -> Result<Self, Error> {
        check_variables(variables + operands.len(), matrix.entries.iter().map(|(_, _, entry)| entry))?;
        evaluate(variables, operands, options, |all, substitute| {
            Ok(Determinant::new(all, matrix.clone().map(substitute))?.into())
        })
    }
}

fn check_variables<'e>(variables: usize, exprs: impl IntoIterator<Item = &'e Expr>) -> Result<(), Error> {
    let fit = exprs.into_iter().flat_map(Expr::polynomials).all(|f| f.variables() == variables);
    if fit { Ok(()) } else { Err(blackbox::Error::Variables.into()) }
}

impl From<blackbox::Error> for Error {
    fn from(error: blackbox::Error) -> Self {
        match error {
            blackbox::Error::DivisionByZero => Self::DivisionByZero,
            blackbox::Error::Exponent => Limit::Multiplicity.into(),
            other => refusal(other.to_string()),
        }
    }
}

/// `build` makes the formula in so many variables, from its expressions as `substitute` changes them.
fn evaluate<'a>(
    variables: usize,
    operands: &[Operand<'a>],
    options: &Options,
    build: impl Fn(usize, &dyn Fn(Expr) -> Expr) -> Result<Operand<'static>, Error>,
) -> Result<Operand<'a>, Error> {
    let one = Operand::one(variables);
    Operand::from_all(&Vec::from_iter(operands.iter().chain([&one])), &[])?;
    let mut operands = operands.to_vec();
    let (mut boxes, mut formula) = with_variables_for_boxes(variables, &operands, &build)?;
    let is_within = |base: &Base| {
        let place = boxes.iter().position(|other| std::ptr::eq(&**other, base)).map(|index| variables + index);
        formula
            .powers
            .iter()
            .any(|(outer, _)| as_variable(outer).is_none() && place.and_then(|v| outer.part.place(v)).is_some())
    };
    let mut probes = 0;
    if boxes.iter().any(|base| is_within(base)) {
        operands = operands.iter().map(|operand| operand.simplified(options, is_within)).collect::<Result<_, _>>()?;
        probes = operands.iter().map(|operand| operand.probes).sum();
        (boxes, formula) = with_variables_for_boxes(variables, &operands, &build)?;
    }
    let checks = |run: &mut Run| {
        operands.iter().try_for_each(|operand| operand.check_split(run)).and_then(|()| formula.check_split(run))
    };
    let (_, report) = steps::inspect(formula.variables, options, checks)?;

    let mut result =
        Operand { doubt: operands.iter().map(|operand| operand.doubt).sum(), probes, ..one }.after(&report);
    let inner = Vec::from_iter(boxes.iter().map(|base| base.part.clone()));
    for (outer, exponent) in &formula.powers {
        let used = Vec::from_iter(outer.part.variables.iter().filter_map(|v| Some(&*boxes[v.checked_sub(variables)?])));
        result = match as_variable(outer).and_then(|v| v.checked_sub(variables)) {
            Some(index) => result.times_base(&boxes[index], *exponent),
            None if used.is_empty() => result.times_part(outer.part.clone(), 0, *exponent),
            None => result.times_function(Composite::substitution(&outer.part, variables, &inner), &used, *exponent)?,
        };
    }
    Ok(result)
}

/// The variable that a base is, if it is one.
fn as_variable(base: &Base) -> Option<usize> {
    let is_variable = base.part.source.polynomial() == Some(&Sparse::term(1, &[(0, 1)], Int::ONE));
    is_variable.then(|| base.part.variables[0])
}

/// The distinct bases that are not expanded, and the formula with one more variable for each.
fn with_variables_for_boxes<'a>(
    variables: usize,
    operands: &[Operand<'a>],
    build: &impl Fn(usize, &dyn Fn(Expr) -> Expr) -> Result<Operand<'static>, Error>,
) -> Result<(Vec<Arc<Base<'a>>>, Operand<'static>), Error> {
    let mut boxes: Vec<Arc<Base>> = Vec::new();
    for (base, _) in operands.iter().flat_map(|operand| &operand.powers) {
        if base.part.source.polynomial().is_none() && !boxes.iter().any(|other| Arc::ptr_eq(other, base)) {
            boxes.push(base.clone());
        }
    }
    let all = variables + boxes.len();
    let power = |(base, exponent): &(Arc<Base>, i64)| {
        let place = || variables + boxes.iter().take_while(|other| !Arc::ptr_eq(other, base)).count();
        let terms = base.part.terms(all).unwrap_or_else(|| Sparse::term(all, &[(place(), 1)], Int::ONE));
        Expr::Power(Box::new(Expr::Polynomial(terms)), *exponent)
    };
    let products =
        Vec::from_iter(operands.iter().map(|operand| Expr::Product(operand.powers.iter().map(power).collect())));
    let image = |v: usize| v.checked_sub(variables).map_or(Image::Variable(v), |index| Image::Expr(&products[index]));
    let formula = build(all, &|expr| expr.substitute(all, &image))?;
    Ok((boxes, formula))
}
