//! Lists: of arguments, of entries and of rows.

use super::{Open, Parser};
use crate::dialect::Dialect::*;
use crate::error::{self, EXPORT};
use crate::item::{Brackets, Item, Link, Node};
use crate::lexer::{ARROW, Gap, Kind, RANGE};
use crate::{Error, matrix, ring};

/// What stands between two items of a list.
#[derive(PartialEq)]
enum Separator {
    Comma,
    Space,
    Row,
    Bar,
}

/// A list while it is read.
struct Partial {
    brackets: Brackets,
    rows: Vec<Item>,
    items: Vec<Item>,
}

impl Partial {
    fn end_row(&mut self) {
        let mut items = std::mem::take(&mut self.items);
        match &items[..] {
            [] => {}
            // `[[a, b]; [c, d]]` has its rows in brackets of their own.
            [Item { node: Node::List(..), .. }] => self.rows.append(&mut items),
            [first, ..] => self.rows.push(Item { start: first.start, node: Node::List(Brackets::Other, items) }),
        }
    }

    fn finish(mut self) -> (Brackets, Vec<Item>) {
        if self.rows.is_empty() {
            return (self.brackets, self.items);
        }
        self.end_row();
        (Brackets::Other, self.rows)
    }
}

impl Parser<'_> {
    /// The items from this opening bracket to its partner. Semicolons make a list of rows.
    pub(super) fn list(&mut self, open: Open) -> Result<(Brackets, Vec<Item>), Error> {
        self.list_of(open, Self::item)
    }

    /// The same, with another way to read an item.
    pub(super) fn list_of(
        &mut self,
        open: Open,
        item: fn(&mut Self) -> Result<Item, Error>,
    ) -> Result<(Brackets, Vec<Item>), Error> {
        let close = match self.lexer.token.kind {
            Kind::Sign('(') => ')',
            Kind::Sign('[') => ']',
            Kind::Sign('{') => '}',
            _ => '>',
        };
        self.open.push(open);
        error::check_nesting(self.open.len() + self.exponents, self.lexer.token.start)?;
        self.lexer.advance()?;
        self.skip_universe(open)?;
        let brackets = if open == Open::Round { Brackets::Round } else { Brackets::Other };
        let mut list = Partial { brackets, rows: Vec::new(), items: Vec::new() };
        while !self.lexer.is(close) {
            if self.lexer.spelling() == "0" && self.lexer.rest().starts_with(',') && matrix::is_long(&list.items) {
                matrix::push_zero(&mut list.items, self.lexer.advance()?.start);
            } else {
                list.items.push(item(self)?);
            }
            if self.lexer.is(close) {
                break;
            }
            match self.separator(open, close, &list)? {
                Separator::Comma => {}
                Separator::Space => list.brackets = Brackets::Spaced,
                Separator::Row => list.end_row(),
                Separator::Bar => list.brackets = Brackets::Columns,
            }
        }
        let is_spaced = |item: &&Item| matches!(item.node, Node::List(Brackets::Spaced, _));
        if open == Open::Square
            && list.brackets != Brackets::Spaced
            && list.items.len() > 1
            && let Some(row) = list.items.iter().find(is_spaced)
        {
            self.met_spaces = false;
            return Err(Error::at(row.start, "a comma or an operator is missing in this row").with_hint(EXPORT));
        }
        self.open.pop();
        self.lexer.advance()?;
        Ok(list.finish())
    }

    /// Magma's `[R | a, b]`.
    fn skip_universe(&mut self, open: Open) -> Result<(), Error> {
        if open == Open::Square && self.candidates().surely(&[Magma, Gap]) && ring::starts(&self.lexer, &self.scope)? {
            ring::read(&mut self.lexer, &mut self.scope)?;
            self.lexer.expect('|')?;
        }
        Ok(())
    }

    /// A value, a pair or a range.
    pub(crate) fn item(&mut self) -> Result<Item, Error> {
        let left = self.value()?;
        let start = left.start;
        let link = match self.lexer.token.kind {
            Kind::Sign('=' | ARROW) => Link::Equals,
            Kind::Sign(':') if self.open.last() == Some(&Open::Curly) => Link::Colon,
            Kind::Sign(RANGE) => {
                self.lexer.advance()?;
                let ends = left.to_integer().zip(self.value()?.to_integer());
                let (first, last) = ends.ok_or_else(|| Error::at(start, "a range needs whole numbers"))?;
                return Ok(Item { node: Node::Range(first, last), start });
            }
            _ => return Ok(left),
        };
        self.lexer.advance()?;
        if self.scope.reads_programs && self.lexer.token.gap == Gap::None {
            self.lexer.eat('=')?;
        }
        let names_ring = matches!(left.to_name(&self.scope), Some("domain" | "ring" | "base_ring"));
        let right = if names_ring { self.ring()? } else { self.value()? };
        Ok(Item { node: Node::Pair(link, Box::new([left, right])), start })
    }

    fn separator(&mut self, open: Open, close: char, list: &Partial) -> Result<Separator, Error> {
        let last = list.items.last().map(|item| &item.node);
        // A line end parts the rows of the outermost brackets; NumPy also breaks long rows within them.
        let has_rows = self.is_spaced() && !self.open[..self.open.len() - 1].contains(&Open::Square);
        if list.brackets != Brackets::Columns && self.lexer.eat(',')? {
            let ends_row = has_rows
                && self.lexer.token.gap > Gap::Space
                && !matches!(last, Some(Node::List(..)))
                && !self.candidates().surely(&[Julia]);
            return Ok(if ends_row { Separator::Row } else { Separator::Comma });
        } else if open != Open::Round && self.lexer.eat(';')? {
            return Ok(Separator::Row);
        } else if open == Open::Angular
            && (list.brackets == Brackets::Columns || list.items.len() == 1)
            && self.lexer.eat('|')?
        {
            return Ok(Separator::Bar);
        }
        let starts_item =
            matches!(self.lexer.token.kind, Kind::Number(_) | Kind::Name(_) | Kind::Sign('(' | '[' | '+' | '-'));
        if open == Open::Square && starts_item && self.lexer.token.gap > Gap::None {
            self.met_spaces = true;
            if self.is_spaced() {
                return Ok(if has_rows && self.lexer.token.gap > Gap::Space {
                    Separator::Row
                } else {
                    Separator::Space
                });
            }
        }
        let error = self.lexer.unexpected(&format!("an operator, `,` or `{close}`"));
        Err(if open == Open::Round { error } else { error.with_hint(EXPORT) })
    }
}
