//! A file as statements: a preamble, definitions, one value that may be assigned to a name, and commands that show it.

mod fields;
mod head;
mod preamble;
mod singular;

use crate::calls::WRAPPERS;
use crate::dialect::Dialect::*;
use crate::entries::{Entries, not_square};
use crate::error::{EXPORT, brief};
use crate::item::{Brackets, Item, Node};
use crate::lexer::{Gap, Kind, POSTFIX, Region};
use crate::matrix::{self, Frame};
use crate::parser::Parser;
use crate::sum::Sum;
use crate::{Error, ReadOptions, Syntax, doubts, ring, words};
use head::Head;

/// Functions after Mathematica's `//` that leave the value as it is.
const REWRITINGS: &str = "Expand ExpandAll Factor Simplify FullSimplify Together Cancel";

const AS_DIFFERENCE: &str = "write an equation as its left side minus its right";

/// The value of an input, before its variables are ordered.
pub(crate) enum Content {
    Scalar(Sum),
    Matrix(Entries),
    List(Vec<Sum>),
}

/// The only value in a text, and the name that it is assigned to.
pub(crate) struct Script {
    pub(crate) content: Content,
    pub(crate) name: Option<String>,
    pub(crate) start: usize,
}

pub(crate) fn read<'a>(parser: &mut Parser<'a>, text: &'a str, options: &ReadOptions) -> Result<Script, Error> {
    if text.starts_with(";;;") {
        return Err(Error::at(0, "this is Maxima's Lisp form, from save()")
            .with_hint("write it with stringout(\"file\", p) instead"));
    }
    parser.lexer.seek(text, 0, Region::Source)?;
    let mut last: Option<Statement> = None;
    loop {
        while parser.lexer.eat(';')? || parser.lexer.eat('$')? || parser.lexer.eat(':')? {}
        if parser.lexer.at_end() {
            let last = last.ok_or_else(|| Error::new("the input is empty"))?;
            return refuse_unused(parser).and_then(|()| last.into_script(parser, options));
        }
        let shown = last.as_ref().and_then(Statement::name);
        if fields::minimal_polynomial(parser)? || preamble::skip(parser, shown)? || singular::ring(parser)? {
            continue;
        }
        let (start, first) = (parser.lexer.token.start, brief(parser.lexer.spelling()));
        let head = Head::read(&mut parser.lexer)?;
        if let Some(head) = &head
            && (fields::quadratic(parser, head)? || declaration(parser, head)?)
        {
            continue;
        }
        match last.take() {
            Some(earlier) if parser.scope.reads_programs && earlier.can_define() => {
                earlier.define(parser, options.syntax)?
            }
            Some(_) => {
                return Err(second_value(start, &format!("`{first}` starts a second value or an unknown command")));
            }
            None => {}
        }
        last = Some(statement(parser, head)?);
    }
}

fn second_value(at: usize, cause: &str) -> Error {
    Error::at(at, format!("{cause}, and a file can hold only one value"))
        .with_hint(&format!("if it is a matrix, {EXPORT}"))
}

fn refuse_unused(parser: &Parser) -> Result<(), Error> {
    let unused = parser.scope.definitions.iter().filter(|(_, defined)| !defined.is_used);
    unused.min_by_key(|(_, defined)| defined.start).map_or(Ok(()), |(name, defined)| {
        Err(second_value(defined.start, &format!("`{}` is never used, so it is a second value", brief(name))))
    })
}

/// A statement that holds a value. It is the input if it is the last, and otherwise a definition.
struct Statement {
    head: Option<Head>,
    items: Vec<Item>,
    start: usize,
}

impl Statement {
    fn name(&self) -> Option<&str> {
        self.head.as_ref()?.names.first().map(String::as_str)
    }

    fn can_define(&self) -> bool {
        self.head.as_ref().is_some_and(|head| head.names.len() == 1)
    }

    fn define(mut self, parser: &mut Parser, syntax: Syntax) -> Result<(), Error> {
        let (name, start) = (self.name().unwrap_or_default().to_string(), self.start);
        let node = match self.head.as_ref().and_then(|head| head.size) {
            None if self.items.len() == 1 => self.items.remove(0).node,
            _ => match self.into_content(parser, syntax)? {
                Content::Matrix(entries) => Node::Matrix(entries),
                _ => return Err(Error::at(start, "expected one value")),
            },
        };
        parser.scope.define(&name, node, start)
    }

    fn into_script(mut self, parser: &Parser, options: &ReadOptions) -> Result<Script, Error> {
        let (name, start) = (self.name().map(String::from), self.start);
        let is_flat = |items: &[Item]| {
            items.iter().all(|item| matches!(item.node, Node::Scalar(_) | Node::Zeros(_) | Node::Call(..)))
        };
        let takes_list = parser.scope.reads_programs && options.expect == Some(crate::Kind::Expression);
        let content = match &mut self.items[..] {
            [Item { node: Node::Pair(..), .. }] => {
                return Err(Error::at(start, "the input is an equation").with_hint(AS_DIFFERENCE));
            }
            [Item { node: Node::List(Brackets::Other, items), .. }]
                if takes_list && !items.is_empty() && is_flat(items) =>
            {
                Content::List(
                    matrix::with_zeros(std::mem::take(items))
                        .into_iter()
                        .map(Item::into_sum)
                        .collect::<Result<_, _>>()?,
                )
            }
            _ => self.into_content(parser, options.syntax)?,
        };
        Ok(Script { content, name, start })
    }

    fn into_content(self, parser: &Parser, syntax: Syntax) -> Result<Content, Error> {
        let Self { head, items, start } = self;
        match head.and_then(|head| head.size) {
            Some([rows, columns]) if rows != columns => Err(not_square(start, rows, columns)),
            // Singular fills a matrix row by row, and the rest with zeros.
            Some([size, _]) => matrix::from_first_entries(items, size, start).map(Content::Matrix),
            None => content(parser, items, start, syntax),
        }
    }
}

/// Reads the right side of an assignment, if it declares a ring or symbols.
fn declaration(parser: &mut Parser, head: &Head) -> Result<bool, Error> {
    let Parser { lexer, scope, .. } = parser;
    let mut names = head.names.iter().cloned();
    if head.has_generators || ring::starts(lexer, scope)? {
        if ring::read(lexer, scope)? == ring::Yield::Ring {
            scope.rings.extend(names.next());
        }
    } else if !preamble::symbols(lexer, scope, head.is_simple)? {
        return Ok(false);
    }
    scope.declared.extend(names);
    if lexer.ends_statement() { Ok(true) } else { Err(lexer.unexpected("the end of the declaration")) }
}

fn statement(parser: &mut Parser, head: Option<Head>) -> Result<Statement, Error> {
    let start = parser.lexer.token.start;
    if head.as_ref().is_some_and(|head| !head.is_simple) {
        return Err(Error::at(
            start,
            format!("`{}` is not known to make symbols or a ring", brief(parser.lexer.spelling())),
        ));
    } else if parser.lexer.text()[start..].starts_with("map(") {
        return Err(Error::at(start, "this is Macaulay2's external form").with_hint("write it with toString m instead"));
    }
    let items = items(parser, head.is_some() && parser.scope.reads_programs)?;
    trailer(parser).map(|()| Statement { head, items, start })
}

/// A value; or values between commas; or rows one after another.
fn items(parser: &mut Parser, may_be_equation: bool) -> Result<Vec<Item>, Error> {
    let mut items = vec![if may_be_equation { parser.item()? } else { parser.value()? }];
    while (parser.lexer.is('[') && matches!(items[0].node, Node::List(..))) || parser.lexer.eat(',')? {
        items.push(parser.value()?);
    }
    Ok(items)
}

/// What follows the value in its statement.
fn trailer(parser: &mut Parser) -> Result<(), Error> {
    let lexer = &mut parser.lexer;
    while lexer.eat(POSTFIX)? {
        match lexer.name() {
            Some(name) if words::listed(WRAPPERS, name) || words::listed(REWRITINGS, name) => lexer.advance()?,
            _ => return Err(crate::item::unknown_call(lexer.spelling(), lexer.token.start)),
        };
    }
    let at = lexer.token.start;
    match lexer.token.kind {
        _ if lexer.ends_statement() => Ok(()),
        Kind::Sign('.') if lexer.token.gap == Gap::None && lexer.rest().starts_with(char::is_alphabetic) => {
            Err(Error::at(at, format!("the method `{}` is not supported", brief(lexer.ahead()?.spelling()))))
        }
        Kind::Sign('\'' | '~') => {
            Err(Error::at(at, format!("`{}`, a transpose or a derivative, is not supported", lexer.spelling())))
        }
        Kind::Sign('=') => Err(lexer
            .unexpected("an operator or the end")
            .with_hint(&format!("{AS_DIFFERENCE}; if it is a matrix, {EXPORT}"))),
        _ => Err(lexer.unexpected("an operator or the end")),
    }
}

fn content(parser: &Parser, mut items: Vec<Item>, start: usize, syntax: Syntax) -> Result<Content, Error> {
    let (brackets, items) = match (items.len(), items.remove(0)) {
        (1, Item { node: Node::List(brackets, items), .. }) => (brackets, items),
        (1, Item { node: Node::Matrix(entries), .. }) => return Ok(Content::Matrix(entries)),
        (1, item) => return item.into_sum().map(Content::Scalar),
        (_, first @ Item { node: Node::List(..), .. }) => {
            (Brackets::Spaced, [first].into_iter().chain(items).collect())
        }
        (len, first) => {
            items.insert(0, first);
            doubts::refuse_placeholders(
                &parser.scope,
                parser.candidates(),
                parser.lexer.text(),
                items.iter(),
                len.isqrt(),
            )?;
            return matrix::from_flat(items, start).map(Content::Matrix);
        }
    };
    let side_by_side =
        brackets == Brackets::Other && items.len() > 1 && !parser.lexer.text()[start..].contains([';', '\n']);
    if side_by_side && parser.candidates().is_chosen(&[Matlab]) && matches!(items[0].node, Node::List(..)) {
        return Err(Error::at(start, "in MATLAB, lists with commas between them make one row")
            .with_hint("write ; between rows"));
    }
    match syntax {
        Syntax::Triples => {
            matrix::from_triples(matrix::rows_of(items)?, start, Frame { may_end_empty: true, ..Frame::default() })
        }
        Syntax::Table => matrix::from_rows(matrix::rows_of(items)?, start),
        _ => matrix::from_list(brackets, items, start, None),
    }
    .map(Content::Matrix)
}
