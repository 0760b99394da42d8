//! Tokens, with the comments and line continuations of all the systems.

use crate::Error;
use std::borrow::Cow;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind<'a> {
    /// Digits, perhaps with a point and an exponent.
    Number(Cow<'a, str>),
    Name(Cow<'a, str>),
    Text(&'a str),
    /// An exponent in raised digits.
    Raised(String),
    /// `**` is `^`; `:=` and `->` are `=`.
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

#[derive(Clone)]
pub(crate) struct Lexer<'a> {
    pub(crate) text: &'a str,
    pub(crate) at: usize,
    /// In Singular's short form, `2e3` is no number.
    pub(crate) short: bool,
}

const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";

fn is_name(c: char) -> bool {
    c.is_ascii_alphanumeric()
        || c == '_'
        || (!c.is_ascii() && (c.is_alphabetic() || ('₀'..='₉').contains(&c) || ('\u{300}'..='\u{36f}').contains(&c)))
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The length of a backslash, a line break and the indentation after it.
    fn continuation(&self) -> Option<usize> {
        let after = self.rest().strip_prefix('\\')?.trim_start_matches(' ');
        after.starts_with(['\r', '\n']).then(|| self.rest().len() - after.trim_start().len())
    }

    fn skip_gap(&mut self) -> Result<Gap, Error> {
        let (mut gap, start) = (Gap::None, self.at);
        while let Some(c) = self.rest().chars().next() {
            let rest = self.rest();
            // These marks are also operators somewhere, so they start a comment only where no operand ends.
            let free = || {
                self.text[..self.at]
                    .trim_end_matches([' ', '\t'])
                    .chars()
                    .next_back()
                    .is_none_or(|c| "\n\r;,[{".contains(c))
            };
            let closing = || self.at > start && self.text[..start].ends_with([']', '}']);
            if c.is_ascii_alphanumeric() {
                break;
            } else if matches!(c, '\n' | '\r') {
                let wraps = gap == Gap::Space && rest.trim_start_matches('\r').starts_with("\n ");
                gap = if wraps || (gap == Gap::Wrap && rest.starts_with("\n ") && self.text[..self.at].ends_with('\r'))
                {
                    Gap::Wrap
                } else {
                    Gap::Line
                };
                self.at += 1;
                continue;
            } else if c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}' | '\u{1a}') {
                self.at += c.len_utf8();
            } else if c == '#'
                || rest.starts_with("```")
                || (["//", "% ", "%%", "-- ", "\\\\"].iter().any(|mark| rest.starts_with(mark))
                    && (free() || closing()))
            {
                self.at += rest.find(['\n', '\r']).unwrap_or(rest.len());
            } else if let Some((_, close)) =
                [("/*", "*/"), ("(*", "*)")].into_iter().find(|(open, _)| rest.starts_with(open))
            {
                self.at += rest[2..].find(close).ok_or_else(|| Error::at(self.at, "this comment is never closed"))? + 4;
            } else if let Some(len) = self.continuation() {
                self.at += len;
                continue;
            } else {
                break;
            }
            gap = if gap == Gap::None { Gap::Space } else { gap };
        }
        Ok(gap)
    }

    /// The longest run of such characters, across continuations.
    fn run(&mut self, wanted: impl Fn(char) -> bool) -> Cow<'a, str> {
        let mut run = Cow::Borrowed("");
        loop {
            let part = &self.rest()[..self.rest().find(|c| !wanted(c)).unwrap_or(self.rest().len())];
            self.at += part.len();
            run += part;
            match self.continuation().filter(|&len| self.rest()[len..].starts_with(&wanted)) {
                Some(len) => self.at += len,
                None => return run,
            }
        }
    }

    fn number(&mut self) -> Result<Kind<'a>, Error> {
        let mut number = self.run(|c| c.is_ascii_digit() || c == '.');
        let Some(exponent) = self.rest().strip_prefix(['e', 'E']).filter(|_| !self.short) else {
            return Ok(Kind::Number(number));
        };
        let unsigned = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
        if unsigned.starts_with(|c: char| c.is_ascii_digit()) {
            if unsigned.len() < exponent.len() && !number.contains('.') && self.rest().starts_with('e') {
                return Err(Error::at(self.at, "this `e` may be a variable or a power of ten")
                    .with_hint("write 2*e - 3, or 2.0e-3"));
            }
            number += if exponent.starts_with('-') { "e-" } else { "e" };
            self.at = self.text.len() - unsigned.len();
            number += self.run(|c| c.is_ascii_digit());
        }
        Ok(Kind::Number(number))
    }

    pub(crate) fn next(&mut self) -> Result<Token<'a>, Error> {
        let gap = self.skip_gap()?;
        let (start, rest) = (self.at, self.rest());
        let starts_fraction = || {
            rest[1..].starts_with(|c: char| c.is_ascii_digit())
                && !self.text[..start].ends_with(|c| is_name(c) || c == ')')
        };
        let kind = match rest.chars().next() {
            None => Kind::End,
            Some(c) if c.is_ascii_digit() || (c == '.' && starts_fraction()) => self.number()?,
            Some(c) if is_name(c) => Kind::Name(self.run(is_name)),
            Some(quote @ ('"' | '\'')) => {
                let len =
                    rest[1..].find(quote).ok_or_else(|| Error::at(start, "this quotation mark is never closed"))?;
                self.at += len + 2;
                Kind::Text(&rest[1..=len])
            }
            Some(c) if !c.is_ascii() && RAISED.contains(c) => {
                let lowered = |c| {
                    RAISED.chars().zip("0123456789-".chars()).find(|&(raised, _)| raised == c).map(|(_, plain)| plain)
                };
                Kind::Raised(self.run(|c| RAISED.contains(c)).chars().filter_map(lowered).collect())
            }
            Some(c) => {
                let digits_around = || {
                    self.text[..start].ends_with(|c: char| c.is_ascii_digit())
                        && rest[2..].starts_with(|c: char| c.is_ascii_digit())
                };
                let pair = [("**", '^'), (":=", '='), ("->", '='), ("//", '/')]
                    .into_iter()
                    .find(|(pair, _)| rest.starts_with(pair));
                let (len, sign) = pair
                    .filter(|&(_, sign)| sign != '/' || digits_around())
                    .map_or((c.len_utf8(), c), |(_, sign)| (2, sign));
                self.at += len;
                Kind::Sign(match sign {
                    '−' | '–' | '‐' | '‑' => '-',
                    '×' | '·' | '⋅' | '∗' => '*',
                    other => other,
                })
            }
        };
        Ok(Token { kind, start, gap })
    }
}
