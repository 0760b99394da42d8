//! Roots, functions of angles, and functions that nothing is known of.

use super::Call;
use crate::dialect::Dialect::Mathematica;
use crate::error::brief;
use crate::item::{Item, Node};
use crate::meaning::Meaning;
use crate::scope::Scope;
use crate::sum::{self, Sum, Term};
use crate::symbol::{Elementary, Function};
use crate::{Error, words};
use num_rational::BigRational;
use poly::Int;
use radicals::Radical;

/// The names of the base of the natural logarithm.
pub(crate) const EULER: &str = "E e %e ℯ ⅇ";

/// The value of a call, if it is a root or an elementary function. `text` is the call as it is written.
pub(super) fn known(call: &mut Call, text: &str, scope: &mut Scope) -> Result<Option<Term>, Error> {
    let (name, start, function) = (call.name.to_lowercase(), call.start, Elementary::named(call.name));
    let index = match (&*name, &call.arguments[..]) {
        ("sqrt", [_]) => 2,
        ("cbrt" | "cuberoot", [_]) => 3,
        ("root", [_, index]) if call.name == "root" => {
            index.to_count().filter(|&index| index > 0).ok_or_else(|| call.refusal())?
        }
        (_, [_]) if function.is_some() => 0,
        _ => return Ok(None),
    };
    let argument = call.arguments.remove(0).into_sum()?;
    if let Some(function) = function {
        return scope.auxiliary(Some(text), start, Meaning::Elementary(function, argument)).map(Some);
    }
    let base = Term::of(argument);
    if index == 3 && name != "root" && base.is_constant() && base.numerator.is_negative() {
        return Err(Error::at(start, "systems differ on the cube root of a negative number")
            .with_hint("write -2^(1/3) for the real one, or (-2)^(1/3) for the principal one"));
    }
    root(scope, &base, &BigRational::new(1.into(), index.into()), start).map(Some)
}

/// `base^exponent`. `text` is that as it is written, if there is such a text.
pub(crate) fn raise(
    scope: &mut Scope,
    base: Term,
    exponent: Term,
    text: Option<&str>,
    at: usize,
) -> Result<Term, Error> {
    let whole = sum::exponent(&exponent);
    if whole.is_ok() || !scope.reads_programs || exponent.to_integer().is_some() {
        let mut term = Term::constant(Int::ONE);
        return whole
            .and_then(|exponent| term.times(base, exponent))
            .map(|()| term)
            .map_err(|cause| Error::at(at, cause));
    }
    match (base.to_variable().filter(|&v| words::listed(EULER, scope.name(v))), exponent.to_rational()) {
        (Some(euler), _) => {
            scope.euler.get_or_insert((euler, at));
            scope.auxiliary(text, at, Meaning::Elementary(Elementary::Exp, Sum::from([exponent])))
        }
        (None, Some(exponent)) => root(scope, &base, &exponent, at),
        (None, None) => Err(Error::at(at, "an exponent must be a whole number, or a fraction above a number")),
    }
}

/// The principal value of a rational power of a rational number.
pub(crate) fn root(scope: &mut Scope, base: &Term, exponent: &BigRational, at: usize) -> Result<Term, Error> {
    let Some(radicand) = base.to_rational() else {
        return Err(Error::at(at, "a `sqrt` or another root can be taken only of a rational number").with_hint(
            "write a variable for the root and its power for what is under it, or eliminate such a variable",
        ));
    };
    let parts = u32::try_from(exponent.denom()).ok().zip(i32::try_from(exponent.numer()).ok());
    let (index, power) = parts.ok_or_else(|| Error::at(at, sum::TOO_HIGH))?;
    let (mut term, radical) = (Term::constant(Int::ONE), scope.radical(Radical::new(radicand, index), at)?);
    term.times(radical, power.into()).map(|()| term).map_err(|cause| Error::at(at, cause))
}

/// The variable for a call such as `f(t)`, if it is one.
pub(super) fn unknown(call: &Call, bracket: char, scope: &mut Scope) -> Result<Option<Term>, Error> {
    let argument = |item: &Item| match &item.node {
        Node::Scalar(_) => item.to_integer().map(|n| n.to_string()).or_else(|| Some(item.to_plain_name(scope)?.into())),
        _ => None,
    };
    let is_call = (bracket == '(' || call.candidates.surely(&[Mathematica])) && !call.name.ends_with('_');
    let has_variable = call.arguments.iter().any(|item| !item.is_constant());
    let arguments = call.arguments.iter().map(argument).collect::<Option<Vec<_>>>();
    match arguments.filter(|_| is_call && has_variable) {
        _ if words::has_identities(call.name) => Err(Error::at(
            call.start,
            format!("`{}` is a function whose identities cannot be applied", brief(call.name)),
        )
        .with_hint("if they do not matter here, put a variable in the place of the call")),
        Some(arguments) => scope.function(Function::new(call.name.into(), arguments, Vec::new()), call.start).map(Some),
        None => Ok(None),
    }
}
