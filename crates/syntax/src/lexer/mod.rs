//! Tokens, by the rules of the candidate dialects.

mod comment;
mod number;
mod text;

use crate::dialect::evidence::Evidence;
use crate::dialect::rules::Slashes;
use crate::dialect::{Candidates, Dialect};
use crate::error::brief;
use crate::{Error, decode};
use std::borrow::Cow;

/// `->` and `=>`.
pub(crate) const ARROW: char = '→';
/// `..`
pub(crate) const RANGE: char = '‥';
/// Mathematica's `//`.
pub(crate) const POSTFIX: char = '⫽';

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind<'a> {
    /// Digits, perhaps with a point, an exponent after `e`, and `i` if it is imaginary.
    Number(Cow<'a, str>),
    Name(Cow<'a, str>),
    /// Maple's name in backquotes.
    Quoted(String),
    Text(Cow<'a, str>),
    /// An exponent in raised digits.
    Raised(String),
    /// `**` is `^`, `:=` is `=`, and typographic signs are plain ones.
    Sign(char),
    End,
}

/// What stands between a token and the one before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Gap {
    None,
    Space,
    /// A line that ends in a space and goes on indented, as Mathematica breaks a product.
    Wrap,
    Line,
}

#[derive(Clone)]
pub(crate) struct Token<'a> {
    pub(crate) kind: Kind<'a>,
    pub(crate) start: usize,
    pub(crate) gap: Gap,
}

/// What the last token was, which tells a comment from an operator.
#[derive(Clone, Copy, PartialEq)]
enum Previous {
    /// Nothing, or the end of a statement.
    Start,
    /// An operator, a comma or an opening bracket.
    Operator,
    Operand,
    /// The bracket that closes a list.
    List,
}

/// What a piece of text is, where that changes its tokens.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Region {
    Source,
    /// A cell of a table, or a string. It has no comments.
    Cell,
    /// The same, where `0,5` is one half.
    CellWithDecimalComma,
}

/// A letter that was read as the mark of an exponent, but could be a variable.
#[derive(Clone, Copy)]
pub(crate) struct Marker {
    pub(crate) letter: char,
    pub(crate) at: usize,
}

/// A place in a text, with the token there. A clone looks ahead.
#[derive(Clone)]
pub(crate) struct Lexer<'a> {
    pub(crate) token: Token<'a>,
    pub(crate) candidates: Candidates,
    /// Singular's short form, where `2e3` is no number.
    pub(crate) short: bool,
    /// The first use of each doubtful letter.
    pub(crate) markers: Vec<Marker>,
    /// Starts like the whole input, so that places agree, and may end sooner.
    text: &'a str,
    /// The end of the token.
    at: usize,
    region: Region,
    implicit_products: bool,
    is_program: bool,
    previous: Previous,
    /// A bit for each open `[`, set if it holds indices.
    indexing: u64,
}

const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";

impl<'a> Lexer<'a> {
    /// A lexer that has no token until [`Self::seek`].
    pub(crate) fn new(evidence: Evidence) -> Self {
        Self {
            token: Token { kind: Kind::End, start: 0, gap: Gap::None },
            candidates: evidence.candidates,
            short: evidence.candidates.is_chosen(&[Dialect::Singular]),
            markers: Vec::new(),
            text: "",
            at: 0,
            region: Region::Source,
            implicit_products: evidence.implicit_products,
            is_program: evidence.is_program,
            previous: Previous::Start,
            indexing: 0,
        }
    }

    /// Starts afresh at `at` in `text`, which starts like the whole input.
    pub(crate) fn seek(&mut self, text: &'a str, at: usize, region: Region) -> Result<(), Error> {
        (self.text, self.at, self.region, self.previous, self.indexing) = (text, at, region, Previous::Start, 0);
        self.advance().map(drop)
    }

    pub(crate) fn text(&self) -> &'a str {
        self.text
    }

    /// The text after the token.
    pub(crate) fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The token as it is written.
    pub(crate) fn spelling(&self) -> &'a str {
        &self.text[self.token.start..self.at]
    }

    /// Moves on, and gives the token that it was at.
    pub(crate) fn advance(&mut self) -> Result<Token<'a>, Error> {
        let gap = self.skip_gap()?;
        let start = self.at;
        let kind = self.read(gap)?;
        self.note(&kind, gap);
        Ok(std::mem::replace(&mut self.token, Token { kind, start, gap }))
    }

    /// A copy that is one token further.
    pub(crate) fn ahead(&self) -> Result<Self, Error> {
        let mut ahead = self.clone();
        ahead.advance().map(|_| ahead)
    }

    pub(crate) fn is(&self, sign: char) -> bool {
        matches!(self.token.kind, Kind::Sign(c) if c == sign)
    }

    pub(crate) fn name(&self) -> Option<&str> {
        if let Kind::Name(name) = &self.token.kind { Some(name) } else { None }
    }

    pub(crate) fn at_end(&self) -> bool {
        matches!(self.token.kind, Kind::End)
    }

    /// Whether the token cannot be part of the statement before it, if that is complete.
    pub(crate) fn ends_statement(&self) -> bool {
        let operator = matches!(self.token.kind, Kind::Sign('+' | '-' | '*' | '/' | '^'));
        matches!(self.token.kind, Kind::End | Kind::Sign(';' | '$' | ':')) || (self.token.gap >= Gap::Wrap && !operator)
    }

    pub(crate) fn eat(&mut self, sign: char) -> Result<bool, Error> {
        if self.is(sign) { self.advance().map(|_| true) } else { Ok(false) }
    }

    pub(crate) fn expect(&mut self, sign: char) -> Result<(), Error> {
        if self.eat(sign)? { Ok(()) } else { Err(self.unexpected(&format!("`{sign}`"))) }
    }

    /// Moves past the brackets that open here, and gives the tokens within.
    pub(crate) fn bracketed(&mut self) -> Result<Vec<Token<'a>>, Error> {
        let (start, mut depth, mut tokens) = (self.advance()?.start, 1, Vec::new());
        loop {
            match self.token.kind {
                Kind::End => return Err(Error::at(start, "this bracket is never closed")),
                Kind::Sign('(' | '[' | '{') => depth += 1,
                Kind::Sign(')' | ']' | '}') if depth == 1 => return self.advance().map(|_| tokens),
                Kind::Sign(')' | ']' | '}') => depth -= 1,
                _ => {}
            }
            tokens.push(self.advance()?);
        }
    }

    pub(crate) fn unexpected(&self, wanted: &str) -> Error {
        let printable = |c: char| if c.is_control() { c.escape_debug().to_string() } else { c.into() };
        let found = match self.token.kind {
            Kind::End => "the end".into(),
            _ => format!("`{}`", String::from_iter(brief(self.spelling()).chars().map(printable))),
        };
        Error::at(self.token.start, format!("expected {wanted}, found {found}"))
    }

    fn byte(&self, offset: usize) -> u8 {
        self.text.as_bytes().get(self.at + offset).copied().unwrap_or(0)
    }

    fn after_operand(&self) -> bool {
        matches!(self.previous, Previous::Operand | Previous::List)
    }

    fn note(&mut self, kind: &Kind, gap: Gap) {
        self.previous = match kind {
            Kind::Sign(';' | '$' | ':') => Previous::Start,
            Kind::Sign('[') => {
                self.indexing = self.indexing << 1 | u64::from(gap == Gap::None && self.previous == Previous::Operand);
                Previous::Operator
            }
            Kind::Sign(']') => {
                let indices = self.indexing & 1 == 1;
                self.indexing >>= 1;
                if indices { Previous::Operand } else { Previous::List }
            }
            Kind::Sign('}' | '>') => Previous::List,
            Kind::Sign(sign) if *sign != ')' => Previous::Operator,
            _ => Previous::Operand,
        };
    }

    fn read(&mut self, gap: Gap) -> Result<Kind<'a>, Error> {
        let Some(c) = self.rest().chars().next() else { return Ok(Kind::End) };
        let touches_operand = gap == Gap::None && self.after_operand();
        match c {
            '0'..='9' => self.number(),
            'a'..='z' | 'A'..='Z' | '_' => self.word(),
            '.' if self.byte(1).is_ascii_digit() && !touches_operand => self.number(),
            '"' => self.string(false).map(Kind::Text),
            '\'' if !touches_operand => self.string(false).map(Kind::Text),
            '`' if !touches_operand => self.quoted_name(),
            '\\' if self.byte(1) == b'[' || self.byte(1).is_ascii_alphabetic() => self.word(),
            '%' if self.byte(1).is_ascii_alphanumeric() && !self.after_operand() && !self.at_prompt() => self.label(),
            _ if c.is_ascii() => self.sign(c),
            decode::UNKNOWN => Err(decode::unknown_byte(self.at)),
            _ if RAISED.contains(c) => Ok(self.raised()),
            _ if text::is_name(c) => self.word(),
            _ => self.sign(c),
        }
    }

    /// PARI's `%1 =`.
    fn at_prompt(&self) -> bool {
        self.rest()[1..].trim_start_matches(|c: char| c.is_ascii_digit()).starts_with(" =")
    }

    /// One of Maxima's constants.
    fn label(&mut self) -> Result<Kind<'a>, Error> {
        let name = self.rest()[1..].split(|c| !text::is_name(c)).next().unwrap_or_default();
        if self.is_program && matches!(name, "i" | "e") {
            self.at += 2;
            return Ok(Kind::Name(self.text[self.at - 2..self.at].into()));
        }
        let name = brief(name);
        Err(Error::at(
            self.at,
            format!("found `%` before `{name}`: a constant or an earlier result, which cannot be read"),
        )
        .with_hint("put a variable, or the result itself, in its place"))
    }

    fn raised(&mut self) -> Kind<'a> {
        let lowered = |c| RAISED.chars().zip("0123456789-".chars()).find(|pair| pair.0 == c).map(|pair| pair.1);
        let digits = self.rest().chars().map_while(lowered).collect();
        self.at = self.text.len() - self.rest().trim_start_matches(|c| RAISED.contains(c)).len();
        Kind::Raised(digits)
    }

    fn sign(&mut self, c: char) -> Result<Kind<'a>, Error> {
        let (len, sign) = match (c, self.byte(1)) {
            ('*', b'*') => (2, '^'),
            (':', b'=') => (2, '='),
            ('-' | '=', b'>') => (2, ARROW),
            ('.', b'.') if self.byte(2) == b'.' => {
                return Err(Error::at(self.at, "`...` stands for something that was left out")
                    .with_hint("write the input in full, not as it is shortened for display"));
            }
            ('.', b'.') => (2, RANGE),
            // On single values, MATLAB's elementwise operators are the usual ones.
            ('.', operator @ (b'^' | b'*' | b'/')) => (2, operator.into()),
            ('/', b'/') => (2, self.slashes()?),
            ('−' | '–' | '‐' | '‑', _) => (c.len_utf8(), '-'),
            ('×' | '·' | '⋅' | '∗', _) => (c.len_utf8(), '*'),
            ('ˆ', _) => (c.len_utf8(), '^'),
            ('⁄' | '∕', _) => (c.len_utf8(), '/'),
            _ => (c.len_utf8(), c),
        };
        self.at += len;
        Ok(Kind::Sign(sign))
    }

    /// The operator that `//` is, where it starts no comment.
    fn slashes(&self) -> Result<char, Error> {
        if self.region != Region::Source && self.candidates == Candidates::ANY {
            return Ok('/');
        }
        match self.candidates.decide(self.at)? {
            Slashes::Fraction => Ok('/'),
            Slashes::Postfix => Ok(POSTFIX),
            Slashes::Quotient | Slashes::Comment => {
                Err(Error::at(self.at, "`//` drops the remainder, which is not an operation on polynomials")
                    .with_hint("write / for an exact division"))
            }
        }
    }
}
