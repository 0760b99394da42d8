//! The calls that make a number, a variable or a polynomial.

use super::{ASSUMPTIONS, Call};
use crate::dialect::rules::{FloatCall, RatCall};
use crate::item::{Item, Node};
use crate::scope::Scope;
use crate::sum::{self, Sum, Term};
use crate::{Error, matrix};
use poly::Int;

/// SymPy's `S.Half` and its relatives.
pub(crate) fn singleton(name: &str) -> Option<Term> {
    let (numerator, denominator) = match name {
        "Zero" => (0, 1),
        "One" => (1, 1),
        "NegativeOne" => (-1, 1),
        "Half" => (1, 2),
        _ => return None,
    };
    let mut term = Term::constant(numerator.into());
    term.times(Term::constant(denominator.into()), -1).ok().map(|()| term)
}

/// The product of powers of items.
fn product(powers: impl IntoIterator<Item = (Item, i64)>, start: usize) -> Result<Node, Error> {
    let mut term = Term::constant(Int::ONE);
    for (item, exponent) in powers {
        term.times(item.into_term()?, exponent).map_err(|cause| Error::at(start, cause))?;
    }
    Ok(term.into())
}

fn exponent(item: Item) -> Result<i64, Error> {
    let start = item.start;
    sum::exponent(&item.into_term()?).map_err(|cause| Error::at(start, cause))
}

/// Of anything but a whole number, it would round.
pub(super) fn integer(call: Call) -> Result<Node, Error> {
    match &call.arguments[..] {
        [Item { node: Node::Scalar(sum), .. }] if Term::of(sum.clone()).to_integer().is_some() => call.only(),
        _ => Err(call.refusal()),
    }
}

pub(super) fn fraction(call: Call) -> Result<Node, Error> {
    if call.arguments.len() == 1 {
        return call.exactly().and_then(|[item]| item.into_sum()).map(Node::Scalar);
    }
    let start = call.start;
    let [above, below] = call.exactly()?;
    product([(above, 1), (below, -1)], start)
}

pub(super) fn float(call: Call, scope: &Scope) -> Result<Node, Error> {
    let mut call = call.without_options("precision dps", scope)?;
    let (start, candidates) = (call.start, call.candidates);
    let scaled = match &call.arguments[..] {
        [value] if value.is_constant() => false,
        [value, second] if value.is_constant() => match (call.name, second.to_integer()) {
            ("Float" | "SFloat" | "HFloat", Some(..=0)) => true,
            ("Float", Some(_)) => {
                value.to_integer().is_some() && candidates.decide::<FloatCall>(start)? == FloatCall::Scaled
            }
            _ => return Err(call.refusal()),
        },
        _ => return Err(call.refusal()),
    };
    let value = call.arguments.remove(0);
    let scale = call.arguments.pop().filter(|_| scaled).map_or(Ok(0), exponent)?;
    product([(value, 1), (Item { node: Term::constant(10.into()).into(), start }, scale)], start)
}

/// FORM's is a fraction. Maxima's is its first argument, and any others are variables.
pub(super) fn rat(mut call: Call, scope: &Scope) -> Result<Node, Error> {
    if let [_, second] = &call.arguments[..]
        && second.to_name(scope).is_some()
        && call.candidates.decide::<RatCall>(call.start)? == RatCall::First
    {
        call.arguments.pop();
    }
    fraction(call)
}

pub(super) fn add(call: Call) -> Result<Node, Error> {
    let mut sum = Sum::new();
    for item in matrix::with_zeros(call.arguments) {
        item.into_sum()?.into_iter().for_each(|term| term.add_to(&mut sum));
    }
    Ok(Node::Scalar(sum))
}

pub(super) fn mul(call: Call) -> Result<Node, Error> {
    product(matrix::with_zeros(call.arguments).into_iter().map(|item| (item, 1)), call.start)
}

pub(super) fn pow(call: Call, scope: &mut Scope) -> Result<Node, Error> {
    let start = call.start;
    let [base, power] = call.exactly()?;
    super::functions::raise(scope, base.into_term()?, power.into_term()?, None, start).map(Node::from)
}

pub(super) fn symbol(call: Call, scope: &mut Scope) -> Result<Node, Error> {
    let call = call.without_options(ASSUMPTIONS, scope)?;
    match &call.arguments[..] {
        [Item { node: Node::Text(name), .. }] => scope.quoted(name, call.start).map(Node::from),
        _ => Err(call.refusal()),
    }
}

pub(super) fn subscript(call: Call, scope: &mut Scope) -> Result<Node, Error> {
    let part = |item: &Item| matches!(item.node, Node::Scalar(_)).then(|| item.to_word(scope)).flatten();
    match call.arguments.iter().map(part).collect::<Option<Vec<_>>>() {
        Some(parts) if parts.len() > 1 => {
            scope.quoted(&format!("Subscript[{}]", parts.join(", ")), call.start).map(Node::from)
        }
        _ => Err(Error::at(call.start, "a subscript must be a whole number or a name")),
    }
}

/// An expression, its variables, and perhaps its domain, which the parser has checked.
pub(super) fn poly(call: Call, scope: &Scope) -> Result<Node, Error> {
    let mut call = call.without_options("domain order expand", scope)?;
    let is_variable = |item: &Item| item.to_name(scope).is_some();
    let names_variables = |item: &Item| match &item.node {
        Node::List(_, items) => items.iter().all(is_variable),
        _ => is_variable(item),
    };
    if call.arguments.is_empty() || !call.arguments[1..].iter().all(names_variables) {
        return Err(call.refusal());
    }
    call.arguments.remove(0).into_sum().map(Node::Scalar)
}
