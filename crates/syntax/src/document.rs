//! A whole file: declarations, an assignment, and one value.

use crate::error::{EXPORT, brief};
use crate::lexer::Kind;
use crate::matrix::{self, Entries};
use crate::parser::{Item, Node, Parser, SHORT_FORM};
use crate::sum::{self, Sum};
use crate::{Error, Input, ReadOptions, Syntax, Value, names, table};

pub(crate) const MODULAR: &str = "only polynomials over the integers or the rationals can be read";
/// How statements start that set up a session and hold no value.
const COMMANDS: [&str; 14] = [
    "option(", "load(", "RETURN(", "with(", "restart", "LIB ", "short=", "short =", "from ", "import ", "syms ",
    "var(", "Symbols ", "Symbol ",
];
/// What a declaration of a ring, or of symbols, has on its right side.
const RINGS: [&str; 8] = ["PolynomialRing(", "polynomial_ring(", "QQ[", "ZZ[", "symbols(", "var(", "GF(", "ZZ/"];
const MODULI: [&str; 4] = ["GF(", "FiniteField(", "ZZ/", "Zmod("];

enum Content {
    Scalar(Sum),
    Matrix(Entries),
}

pub(crate) fn read(text: &str, options: &ReadOptions) -> Result<Input, Error> {
    if text.starts_with(";;;") {
        return Err(Error::at(0, "this is Maxima's Lisp form, from save()")
            .with_hint("write it with stringout(\"file\", p) instead"));
    }
    let mut parser = Parser::new(text, options.syntax);
    if options.syntax == Syntax::Singular {
        parser.declared = options.variables.clone().unwrap_or_default();
    }
    let (content, assigned) = match table::read(&mut parser, text)? {
        Some(entries) => (Content::Matrix(entries), None),
        None => statements(&mut parser, text)?,
    };

    let mut used = vec![false; parser.names.len()];
    match &content {
        Content::Scalar(sum) => sum.iter().for_each(|term| term.mark(&mut used)),
        Content::Matrix(entries) => entries.cells.values().flatten().for_each(|term| term.mark(&mut used)),
    }
    let found: Vec<&(String, usize)> =
        parser.names.iter().zip(&used).filter(|(_, used)| **used).map(|(name, _)| name).collect();
    for (name, at) in &found {
        // `x2y` with no operator in sight, or `xy` beside `3x`, is more likely a product than a name.
        let mixed = name.as_bytes().windows(2).any(|pair| pair[0].is_ascii_digit() && pair[1].is_ascii_alphabetic());
        let several = name.len() > 1 && name.bytes().all(|byte| byte.is_ascii_alphanumeric());
        let doubtful = several && (parser.touching.is_some() || (mixed && !text.contains(['*', '^'])));
        if doubtful && parser.syntax != Syntax::Plain && !parser.lexer.short && options.variables.is_none() {
            let hint = format!("{SHORT_FORM}; if it is one variable, use the syntax `plain`");
            return Err(Error::at(*at, format!("`{}` may be one variable or a product", brief(name))).with_hint(&hint));
        } else if assigned.as_ref() == Some(name) {
            return Err(Error::at(*at, format!("`{}` is on both sides of the `=`", brief(name)))
                .with_hint("write an equation as its left side minus its right"));
        }
    }
    let (variables, found_places) =
        names::order(&Vec::from_iter(found.iter().map(|(name, _)| name.clone())), options.variables.as_deref())?;
    let mut found_places = found_places.into_iter();
    let places: Vec<usize> = used.iter().map(|&used| if used { found_places.next().unwrap_or(0) } else { 0 }).collect();
    let finish = |sum| sum::finish(sum, variables.len(), &places);
    let value = match content {
        Content::Scalar(sum) => Value::Expression(finish(sum)),
        Content::Matrix(Entries { size, cells }) => Value::Matrix(blackbox::Matrix {
            size,
            entries: cells.into_iter().map(|((i, j), sum)| (i, j, finish(sum))).collect(),
        }),
    };
    Ok(Input { variables, value })
}

/// The only value in the text, and the name that it is assigned to.
fn statements<'a>(parser: &mut Parser<'a>, text: &'a str) -> Result<(Content, Option<String>), Error> {
    parser.seek(text, 0)?;
    let mut found = None;
    loop {
        while parser.eat(';')? || parser.eat('$')? || parser.eat(':')? {}
        let start = parser.token.start;
        if parser.token.kind == Kind::End {
            return found.ok_or_else(|| Error::new("the input is empty"));
        } else if let Some(end) = declaration(parser, &text[start..], start)? {
            parser.seek(text, start + end)?;
        } else if found.is_some() {
            return Err(Error::at(start, "a second value starts here, and a file can hold only one")
                .with_hint(&format!("if it is a matrix, {EXPORT}")));
        } else {
            let assigned = assignment(parser)?;
            found = Some((value(parser)?, assigned));
            let ended = [';', '$', ':'].into_iter().any(|sign| parser.is(sign)) || parser.token.kind == Kind::End;
            if !ended && parser.token.gap < crate::lexer::Gap::Wrap {
                let error = parser.unexpected("an operator or the end");
                return Err(if parser.is('=') {
                    error.with_hint(&format!("if it is a matrix, {EXPORT}"))
                } else {
                    error
                });
            }
        }
    }
}

/// The length of the statement at the start of `rest`, if it holds no value.
fn declaration(parser: &mut Parser, rest: &str, start: usize) -> Result<Option<usize>, Error> {
    if rest.starts_with("map(") {
        return Err(Error::at(start, "this is Macaulay2's external form").with_hint("write it with toString m instead"));
    }
    let is_ring = rest.starts_with("ring ");
    let statement = &rest[..rest.find(|c| c == ';' || (!is_ring && matches!(c, '\n' | '\r'))).unwrap_or(rest.len())];
    let right = statement.split_once('=').map_or("", |(_, right)| right.trim_start());
    if is_ring {
        let parts: Vec<&str> = table::cells(right, b',').into_iter().map(|cell| right[cell].trim()).collect();
        let inside = |part: &str| {
            Vec::from_iter(
                part.strip_prefix('(')
                    .and_then(|p| p.strip_suffix(')'))
                    .unwrap_or(part)
                    .split(',')
                    .map(|name| name.trim().to_string()),
            )
        };
        let mut field = inside(parts[0]);
        if !["0", "QQ", "ZZ", "integer"].contains(&&*field.remove(0)) || parts.len() < 2 {
            return Err(Error::at(start, MODULAR));
        }
        (parser.declared, parser.lexer.short) = ([field, inside(parts[1])].concat(), true);
        return Ok(Some(statement.len()));
    }
    let declares = RINGS.iter().any(|ring| {
        right.starts_with(ring) || right.strip_prefix("sympy.").is_some_and(|right| right.starts_with(ring))
    });
    if declares && MODULI.iter().any(|modulus| right.contains(modulus)) {
        return Err(Error::at(start, MODULAR));
    }
    let command = COMMANDS.iter().any(|command| rest.starts_with(command))
        && (rest.starts_with("short") || !statement.contains(['+', '^']));
    Ok((declares || command).then_some(statement.len()))
}

/// Skips `p =`, `p :=`, `p:`, `poly p =` or `matrix m[3][3] =`, and gives the name.
fn assignment(parser: &mut Parser) -> Result<Option<String>, Error> {
    let (mut ahead, mut words) = (parser.lexer.clone(), Vec::new());
    let mut token = parser.token.clone();
    while let Kind::Name(word) = &token.kind
        && words.len() < 2
    {
        words.push(word.to_string());
        token = ahead.next()?;
    }
    let typed = words.len() == 2 && ["poly", "matrix", "def", "Local", "L", "let"].contains(&&*words[0]);
    while typed && matches!(token.kind, Kind::Sign('[' | ']') | Kind::Number(_)) {
        token = ahead.next()?;
    }
    let colon = token.kind == Kind::Sign(':') && ahead.clone().next()?.kind != Kind::End;
    if !(typed || words.len() == 1) || !(token.kind == Kind::Sign('=') || colon) {
        return Ok(None);
    }
    parser.lexer = ahead;
    parser.advance()?;
    Ok(words.pop())
}

/// Singular prints `m[2,3]` in place of an entry that is too wide.
pub(crate) fn refuse_placeholders<'a>(
    parser: &Parser,
    items: impl Iterator<Item = &'a Item>,
    size: usize,
) -> Result<(), Error> {
    let is_placeholder = |(k, item): &(usize, &Item)| {
        let Node::Scalar(sum) = &item.node else { return false };
        let own = || format!("[{},{}]", k / size.max(1) + 1, k % size.max(1) + 1);
        sum.len() == 1 && sum[0].to_variable().is_some_and(|v| parser.names[v as usize].0.ends_with(&own()))
    };
    let (placeholders, others): (Vec<_>, Vec<_>) = items.enumerate().partition(is_placeholder);
    let printed =
        parser.lexer.text.contains(",\n") || parser.lexer.text.contains(", \n") || parser.lexer.text.contains(",\r");
    match placeholders.first().filter(|_| printed && !others.is_empty() && parser.syntax == Syntax::Auto) {
        Some((_, item)) => {
            Err(Error::at(item.start, "this looks like Singular's placeholder for a wide entry").with_hint(EXPORT))
        }
        None => Ok(()),
    }
}

/// A value; or values between commas, which are all the entries; or rows one after another.
fn value(parser: &mut Parser) -> Result<Content, Error> {
    let (start, mut items) = (parser.token.start, vec![parser.value()?]);
    while (parser.is('[') && matches!(items[0].node, Node::List('[', _))) || parser.eat(',')? {
        items.push(parser.value()?);
    }
    let (kind, items) = match (items.len(), items.remove(0)) {
        (1, Item { node: Node::List(kind, items), .. }) => (kind, items),
        (1, Item { node: Node::Matrix(entries), .. }) => return Ok(Content::Matrix(entries)),
        (1, item) => return item.into_sum().map(Content::Scalar),
        (_, first @ Item { node: Node::List(..), .. }) => ('[', [first].into_iter().chain(items).collect()),
        (len, first) => {
            items.insert(0, first);
            refuse_placeholders(parser, items.iter(), len.isqrt())?;
            return matrix::from_flat(items, start).map(Content::Matrix);
        }
    };
    match parser.syntax {
        Syntax::Triples => matrix::from_triples(matrix::rows_of(items)?, start, None),
        Syntax::Table => matrix::from_rows(matrix::rows_of(items)?, start, false),
        _ => matrix::from_list(kind, items, start, None, false),
    }
    .map(Content::Matrix)
}
