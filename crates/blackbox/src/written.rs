//! An expression exactly as it was given, flattened so that nothing recurses on it.

use crate::expr::{Error, Expr};
use poly::{Int, Sparse};
use std::sync::Arc;
use zp::{Elem, Field};

/// One step in postfix order. Each takes its operands from the top of a stack, and leaves its value there.
pub(crate) enum Step {
    Integer(Int),
    Polynomial(Arc<Sparse<Int>>),
    Sum(usize),
    Product(usize),
    Power(i64),
}

/// Appends the steps of an expression in `variables` variables.
pub(crate) fn flatten(variables: usize, expr: Expr, steps: &mut Vec<Step>) -> Result<(), Error> {
    // Taking each node before its operands, last operand first, gives the steps backwards.
    let (first, mut pending, mut next) = (steps.len(), Vec::new(), Some(expr));
    let mut outcome = Ok(());
    while let Some(expr) = next {
        steps.push(match expr {
            Expr::Polynomial(f) => {
                if f.variables() != variables {
                    outcome = Err(Error::Variables);
                }
                match f.is_constant() {
                    true => Step::Integer(f.into_parts().2.pop().unwrap_or_default()),
                    false => Step::Polynomial(Arc::new(f)),
                }
            }
            Expr::Sum(mut parts) => {
                let len = parts.len();
                pending.append(&mut parts);
                Step::Sum(len)
            }
            Expr::Product(mut parts) => {
                let len = parts.len();
                pending.append(&mut parts);
                Step::Product(len)
            }
            Expr::Power(base, exponent) => {
                pending.push(*base);
                Step::Power(exponent)
            }
        });
        next = pending.pop();
    }
    steps[first..].reverse();
    outcome
}

/// The value of each expression that the steps hold; `None` if any divides by zero.
pub(crate) fn values(steps: &[Step], field: &Field, point: &[Elem]) -> Option<Vec<Elem>> {
    let mut stack: Vec<Elem> = Vec::new();
    for step in steps {
        let value = match step {
            Step::Integer(n) => n.reduce(field),
            Step::Polynomial(f) => f.evaluate(field, point),
            Step::Sum(len) => stack.drain(stack.len() - len..).fold(Elem::ZERO, |a, b| field.add(a, b)),
            Step::Product(len) => stack.drain(stack.len() - len..).fold(field.one(), |a, b| field.mul(a, b)),
            Step::Power(exponent) => {
                let base = stack.pop().expect("the base came before");
                field.pow(if *exponent < 0 { field.inv(base)? } else { base }, exponent.unsigned_abs())
            }
        };
        stack.push(value);
    }
    Some(stack)
}

/// Roughly what [`values`] costs, in the unit of [`crate::Cost`].
pub(crate) fn cost(steps: &[Step]) -> f64 {
    let cost = |step: &Step| match step {
        Step::Integer(_) => 10,
        Step::Polynomial(f) => 100 + 12 * f.len(),
        Step::Sum(len) | Step::Product(len) => 10 * len,
        Step::Power(exponent) => 60 + 300 * usize::from(*exponent < 0),
    };
    steps.iter().map(cost).sum::<usize>() as f64
}
