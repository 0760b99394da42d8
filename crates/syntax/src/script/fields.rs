//! Declarations of number fields that one radical generates.

use super::head::Head;
use crate::lexer::Kind;
use crate::parser::Parser;
use crate::sum::Term;
use crate::{Error, ring};
use radicals::Radical;

/// Moves past the right side of `K.<a> = QuadraticField(5)`, if that stands here.
pub(super) fn quadratic(parser: &mut Parser, head: &Head) -> Result<bool, Error> {
    let start = parser.lexer.token.start;
    let is_quadratic = matches!(parser.lexer.name(), Some("QuadraticField" | "quadratic_field"));
    let ([field, generator], true) = (&head.names[..], is_quadratic && parser.scope.reads_programs) else {
        return Ok(false);
    };
    parser.lexer.advance()?;
    parser.lexer.expect('(')?;
    let radicand = parser.value()?.into_term()?.to_rational().ok_or_else(|| ring::refusal("QuadraticField", start))?;
    parser.lexer.expect(')')?;
    parser.scope.adjoin(generator, Radical::new(radicand, 2), start)?;
    parser.scope.rings.insert(field.clone());
    Ok(true)
}

/// Moves past Singular's `minpoly = a^2 + 1`, if it starts here. The parameter becomes the principal root.
pub(super) fn minimal_polynomial(parser: &mut Parser) -> Result<bool, Error> {
    let start = parser.lexer.token.start;
    let parameter =
        parser.scope.parameters.as_ref().filter(|all| all.len() == 1).and_then(|all| all.iter().next()).cloned();
    let is_one = parser.scope.reads_programs
        && parser.lexer.name() == Some("minpoly")
        && parser.lexer.ahead()?.token.kind == Kind::Sign('=');
    let Some(parameter) = parameter.filter(|_| is_one) else { return Ok(false) };
    parser.lexer = parser.lexer.ahead()?.ahead()?;
    let (mut sum, variable) = (Vec::new(), parser.scope.variable(&parameter, start)?.to_variable().expect("it is one"));
    parser.value()?.into_sum()?.into_iter().for_each(|term| term.add_to(&mut sum));
    sum.sort_by_key(Term::is_constant);
    let radical = match &sum[..] {
        [power, constant] => power.to_power_of(variable).zip(constant.to_rational()),
        _ => None,
    };
    let radical = radical.filter(|((lead, index), _)| *index > 1 && *lead != Default::default());
    let ((lead, index), constant) =
        radical.ok_or_else(|| ring::refusal(&parser.lexer.text()[start..parser.lexer.token.start], start))?;
    parser.scope.adjoin(&parameter, Radical::new(-constant / lead, index as u32), start).map(|()| true)
}
