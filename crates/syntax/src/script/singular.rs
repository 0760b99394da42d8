//! Singular's declaration of a ring: `ring r = (0, a), (x, y(1..3)), dp`.

use crate::lexer::{Kind, Lexer, Token};
use crate::parser::Parser;
use crate::{Error, ring};

/// Moves past the declaration of a ring, if one starts here. The short form is read from then on.
pub(super) fn ring(parser: &mut Parser) -> Result<bool, Error> {
    let Parser { lexer, scope, .. } = parser;
    if lexer.name() != Some("ring") || !lexer.rest().starts_with(' ') || lexer.ahead()?.name().is_none() {
        return Ok(false);
    }
    let start = lexer.advance()?.start;
    lexer.advance()?;
    if !lexer.eat('=')? {
        return Err(ring::refusal("ZZ/32003", start));
    }
    let field_start = lexer.token.start;
    let field = part(lexer)?;
    let refusal = ring::refusal(&lexer.text()[field_start..lexer.token.start], field_start);
    let only_names = |others: &[Token]| {
        others
            .split(|token| token.kind == Kind::Sign(','))
            .all(|name| !matches!(name.first(), Some(Token { kind: Kind::Number(_), .. })))
    };
    let parameters = match &field[..] {
        [Token { kind: Kind::Number(base) | Kind::Name(base), .. }, others @ ..]
            if matches!(&**base, "0" | "QQ" | "ZZ" | "integer") && only_names(others) =>
        {
            names(others)
        }
        _ => return Err(refusal),
    };
    if !lexer.is(',') && !lexer.is('[') {
        return Err(refusal);
    }
    lexer.eat(',')?;
    scope.declared.extend(names(&part(lexer)?).into_iter().chain(parameters.iter().cloned()));
    if lexer.eat(',')? {
        // The ordering of monomials changes no value.
        part(lexer)?;
    }
    if !lexer.ends_statement() {
        return Err(lexer.unexpected("`;`"));
    }
    scope.parameters = Some(parameters.into_iter().collect());
    lexer.short = true;
    Ok(true)
}

/// One of the three parts of a ring: what is in brackets, or one token without its arguments.
fn part<'a>(lexer: &mut Lexer<'a>) -> Result<Vec<Token<'a>>, Error> {
    if lexer.is('(') || lexer.is('[') {
        return lexer.bracketed();
    }
    let token = lexer.advance()?;
    while lexer.is('(') {
        lexer.bracketed()?;
    }
    Ok(vec![token])
}

fn names(tokens: &[Token]) -> Vec<String> {
    tokens
        .iter()
        .filter_map(|token| if let Kind::Name(name) = &token.kind { Some(name.to_string()) } else { None })
        .collect()
}
