//! The grammar of values. This file has the arithmetic; its children have lists, names and Singular's own rules.

mod list;
mod name;
mod singular;

use crate::calls::functions;
use crate::dialect::Candidates;
use crate::dialect::Dialect::*;
use crate::dialect::rules::{Coefficient, PowerChain};
use crate::error::{self, EXPORT, SHORT_FORM, brief};
use crate::item::{Brackets, Item, Node};
use crate::lexer::{Gap, Kind, Lexer, Region};
use crate::scope::Scope;
use crate::sum::{Sum, TOO_HIGH, Term};
use crate::{Error, words};

/// Words that join operands somewhere, and so are not factors of a product.
const WORD_OPERATORS: &str = "mod div and or in xor quo rem where if else then for of is eq ne";

/// What a space between two operands in square brackets means.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Spacing {
    /// Nothing: entries have commas between them.
    Commas,
    /// It parts entries, and a line end parts rows, as in MATLAB, Julia and most displays.
    Spaces,
}

/// What the innermost brackets hold.
#[derive(Clone, Copy, PartialEq)]
enum Open {
    /// Arguments, indices, or an expression in round brackets.
    Round,
    Square,
    Curly,
    Angular,
}

pub(crate) struct Parser<'a> {
    pub(crate) lexer: Lexer<'a>,
    pub(crate) scope: Scope,
    spacing: Spacing,
    /// Whether two entries had only space between them, which tells whose error to report if no spacing fits.
    pub(crate) met_spaces: bool,
    open: Vec<Open>,
    /// The number of exponents that are open.
    exponents: usize,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(lexer: Lexer<'a>, scope: Scope, spacing: Spacing) -> Self {
        Self { lexer, scope, spacing, met_spaces: false, open: Vec::new(), exponents: 0 }
    }

    pub(crate) fn candidates(&self) -> Candidates {
        self.lexer.candidates
    }

    /// The value that fills `text` from `at`: a cell or a string. `text` starts like the whole input.
    pub(crate) fn whole(&mut self, text: &'a str, at: usize, region: Region) -> Result<Item, Error> {
        self.lexer.seek(text, at, region)?;
        let item = self.value()?;
        if self.lexer.at_end() { Ok(item) } else { Err(self.lexer.unexpected("an operator or the end of the entry")) }
    }

    /// A sum of products; or anything else, if it stands alone.
    pub(crate) fn value(&mut self) -> Result<Item, Error> {
        let first = self.power()?;
        let start = first.start;
        let juxtaposed = self.juxtaposed()?;
        if !juxtaposed && !self.lexer.is('*') && !self.lexer.is('/') && !self.adds() {
            return Ok(first);
        }
        let mut sum = Sum::new();
        self.product(first, juxtaposed)?.add_to(&mut sum);
        while self.adds() {
            let first = self.power()?;
            let juxtaposed = self.juxtaposed()?;
            self.product(first, juxtaposed)?.add_to(&mut sum);
        }
        Ok(Item { node: Node::Scalar(sum), start })
    }

    /// Whether spaces part entries here.
    fn is_spaced(&self) -> bool {
        self.spacing == Spacing::Spaces && self.open.last() == Some(&Open::Square)
    }

    /// Whether another term follows. Among spaced entries, `a -b` is two of them.
    fn adds(&self) -> bool {
        let starts_entry = || self.lexer.token.gap > Gap::None && !self.lexer.rest().starts_with(char::is_whitespace);
        (self.lexer.is('+') || self.lexer.is('-')) && !(self.is_spaced() && starts_entry())
    }

    /// The product that starts with `first`, after which a factor may be `juxtaposed`.
    fn product(&mut self, first: Item, mut juxtaposed: bool) -> Result<Term, Error> {
        let (mut term, mut exponent) = (first.into_term()?, 1);
        loop {
            let at = self.lexer.token.start;
            if juxtaposed {
                let binds_to_divisor = exponent < 0
                    && self.lexer.token.gap == Gap::None
                    && self.candidates().decide::<Coefficient>(at)? == Coefficient::Tight;
                exponent = if binds_to_divisor { -1 } else { 1 };
            } else if self.lexer.eat('*')? {
                exponent = 1;
            } else if self.lexer.eat('/')? {
                exponent = -1;
            } else {
                return Ok(term);
            }
            let factor = self.power()?;
            let (start, factor) = (factor.start, factor.into_term()?);
            if exponent < 0 {
                self.check_singular_division(&term, &factor, at)?;
            }
            term.times(factor, exponent).map_err(|cause| Error::at(start, cause))?;
            juxtaposed = self.juxtaposed()?;
        }
    }

    /// Whether a factor follows with no sign.
    fn juxtaposed(&mut self) -> Result<bool, Error> {
        let (start, gap) = (self.lexer.token.start, self.lexer.token.gap);
        if !matches!(self.lexer.token.kind, Kind::Name(_) | Kind::Quoted(_) | Kind::Sign('('))
            || (gap == Gap::Line && self.open.is_empty())
            || (gap > Gap::None && self.is_spaced())
        {
            return Ok(false);
        }
        let candidates = self.candidates();
        if let Some(word) = self.lexer.name().filter(|word| word.len() > 1 && words::listed(WORD_OPERATORS, word)) {
            return Err(Error::at(start, format!("`{word}` is not an operation on polynomials")));
        } else if gap > Gap::None && !self.space_multiplies(gap) {
            self.met_spaces = true;
            return Err(Error::at(start, "a comma or an operator is missing").with_hint(EXPORT));
        } else if candidates.is_chosen(&[Python, Sage, Magma, Matlab, Pari, Maxima, Form, Gap])
            || (gap > Gap::None && candidates.is_chosen(&[Julia]))
        {
            return Err(Error::at(start, format!("{} needs an operator between two factors", candidates.describe())));
        }
        if let (Some(name), Gap::None, false) = (self.lexer.name(), gap, self.lexer.short) {
            if name.chars().count() > 1 && !candidates.surely(&[Mathematica, Julia]) {
                let cause = format!("`{}` follows a factor with no operator", brief(name));
                return Err(Error::at(start, cause).with_hint(SHORT_FORM));
            }
            self.scope.touching.get_or_insert(start);
        }
        Ok(true)
    }

    /// A space multiplies as in Mathematica, but not in the lists of other systems.
    fn space_multiplies(&self, gap: Gap) -> bool {
        let list = self.open.iter().rev().find(|&&open| open != Open::Round);
        list.is_none_or(|&list| list == Open::Curly)
            && (gap < Gap::Line || self.open.last() == Some(&Open::Curly) || self.candidates().surely(&[Mathematica]))
    }

    /// Whether the signs that stand here negate.
    fn signs(&mut self) -> Result<bool, Error> {
        let mut negative = false;
        while let Kind::Sign(sign @ ('+' | '-')) = self.lexer.token.kind {
            negative ^= sign == '-';
            self.lexer.advance()?;
        }
        Ok(negative)
    }

    /// Signs, a primary and its exponents.
    fn power(&mut self) -> Result<Item, Error> {
        let start = self.lexer.token.start;
        let negative = self.signs()?;
        let (base, item) = (self.lexer.token.start, self.primary()?);
        if !negative && !self.raises() {
            return Ok(item);
        }
        let mut term = item.into_term()?;
        while self.raises() {
            let at = self.lexer.token.start;
            term = self.raise(term, base, at)?;
        }
        if negative {
            term.negate();
        }
        Ok(Item { node: term.into(), start })
    }

    /// Reads the exponent at `at` of a term that starts at `start`.
    fn raise(&mut self, term: Term, start: usize, at: usize) -> Result<Term, Error> {
        let exponent = self.exponent()?;
        functions::raise(&mut self.scope, term, exponent, self.lexer.text().get(start..self.lexer.token.start), at)
    }

    fn raises(&self) -> bool {
        matches!(self.lexer.token.kind, Kind::Sign('^') | Kind::Raised(_))
    }

    /// The exponent that starts at this `^` or these raised digits. A chain that groups leftwards is left unread.
    fn exponent(&mut self) -> Result<Term, Error> {
        let token = self.lexer.advance()?;
        let at = token.start;
        if let Kind::Raised(digits) = token.kind {
            if self.raises() {
                return Err(self.lexer.unexpected("an operator"));
            }
            return digits
                .parse::<i32>()
                .map(|e| Term::constant(i64::from(e).into()))
                .map_err(|_| Error::at(at, TOO_HIGH));
        }
        self.exponents += 1;
        error::check_nesting(self.open.len() + self.exponents, at)?;
        let negative = self.signs()?;
        let (start, mut term) = (self.lexer.token.start, self.exponent_base()?);
        if self.raises() && self.power_chain()? == PowerChain::Right {
            let at = self.lexer.token.start;
            term = self.raise(term, start, at)?;
        }
        self.exponents -= 1;
        if negative {
            term.negate();
        }
        Ok(term)
    }

    fn exponent_base(&mut self) -> Result<Term, Error> {
        let start = self.lexer.token.start;
        let Kind::Number(number) = &self.lexer.token.kind else {
            return match self.primary()? {
                Item { node: Node::List(_, mut items), .. }
                    if items.len() == 1 && self.lexer.text()[start..].starts_with('{') =>
                {
                    items.remove(0).into_term()
                }
                item => item.into_term(),
            };
        };
        let term = self.scope.number(number, start)?;
        self.lexer.advance()?;
        let touches = self.lexer.token.gap == Gap::None && (self.lexer.name().is_some() || self.lexer.is('('));
        if touches && (self.candidates().surely(&[Julia]) || (self.lexer.short && self.lexer.name().is_some())) {
            let cause = format!(
                "in {}, the factor that touches this number is part of the exponent",
                self.candidates().describe()
            );
            return Err(Error::at(start, cause).with_hint("write * after the exponent"));
        }
        Ok(term)
    }

    /// With no evidence of any system, a chain of powers is plain text's.
    fn power_chain(&self) -> Result<PowerChain, Error> {
        let candidates =
            if self.candidates() == Candidates::ANY { Candidates::chosen(Plain) } else { self.candidates() };
        candidates.decide(self.lexer.token.start).map_err(|error| error.with_hint("add brackets"))
    }

    fn primary(&mut self) -> Result<Item, Error> {
        let start = self.lexer.token.start;
        let node = match &self.lexer.token.kind {
            Kind::Number(_) if self.lexer.short => self.singular_number()?.into(),
            Kind::Number(number) => {
                let term = self.scope.number(number, start)?;
                self.lexer.advance().map(|_| term.into())?
            }
            Kind::Name(_) => self.named()?,
            Kind::Quoted(name) => {
                let name = name.clone();
                self.lexer.advance()?;
                self.quoted(&name, start)?
            }
            Kind::Text(text) => {
                let text = text.to_string();
                self.lexer.advance().map(|_| Node::Text(text))?
            }
            Kind::Sign('(') => match self.list(Open::Round)? {
                (_, mut items) if items.len() == 1 => items.remove(0).node,
                (_, items) => Node::List(Brackets::Round, items),
            },
            Kind::Sign('[') => self.list(Open::Square).map(|(brackets, items)| Node::List(brackets, items))?,
            Kind::Sign('{') => self.list(Open::Curly).map(|(brackets, items)| Node::List(brackets, items))?,
            Kind::Sign('<') => self.list(Open::Angular).map(|(brackets, items)| Node::List(brackets, items))?,
            _ => return Err(self.lexer.unexpected("a number, a name or a bracket")),
        };
        Ok(Item { node, start })
    }
}
