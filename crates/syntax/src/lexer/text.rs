//! Names and strings.

use super::{Kind, Lexer};
use crate::dialect::Dialect;
use crate::error::brief;
use crate::{Error, decode, words};
use std::borrow::Cow;

pub(super) fn is_name(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphanumeric() || c == '_';
    }
    // A circumflex counts as a letter, but it is what a PDF gives for `^`.
    (c.is_alphabetic() && c != 'ˆ') || ('₀'..='₉').contains(&c) || ('\u{300}'..='\u{36f}').contains(&c)
}

impl<'a> Lexer<'a> {
    /// A name, or the raw string that an `r` starts.
    pub(super) fn word(&mut self) -> Result<Kind<'a>, Error> {
        let start = self.at;
        self.skip_letters();
        let mut name = Cow::Borrowed(&self.text[start..self.at]);
        if name == "r" && matches!(self.byte(0), b'\'' | b'"') && self.text[..start].ends_with('(') {
            return self.string(true).map(Kind::Text);
        }
        while matches!(self.byte(0), b'\\' | b'$' | b'{') && self.extend(&mut name)? {
            let start = self.at;
            self.skip_letters();
            name += &self.text[start..self.at];
        }
        Ok(Kind::Name(name))
    }

    fn skip_letters(&mut self) {
        while self.byte(0).is_ascii_alphanumeric() {
            self.at += 1;
        }
        if self.byte(0) == b'_' || !self.byte(0).is_ascii() {
            self.at = self.text.len() - self.rest().trim_start_matches(is_name).len();
        }
    }

    /// Adds a part of a name that is not a letter, if one follows.
    fn extend(&mut self, name: &mut Cow<'a, str>) -> Result<bool, Error> {
        let rest = self.rest();
        let within = |open: usize, close: char| rest[open..].find(close).map(|len| &rest[open..open + len]);
        match (self.byte(0), self.byte(1)) {
            (b'$', _) if self.candidates.surely(&[Dialect::Mathematica]) => {
                name.to_mut().push('$');
                self.at += 1;
            }
            (b'\\', b'[') => {
                let inner = within(2, ']').unwrap_or_default();
                let unknown = || Error::at(self.at, format!("the character `\\[{}]` is not a letter", brief(inner)));
                name.to_mut().push(words::named_character(inner).ok_or_else(unknown)?);
                self.at += inner.len() + 3;
            }
            // SymPy prints a symbol's name as it was given, which is often LaTeX.
            (b'\\', _) if name.is_empty() => {
                let command = rest[1..].split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or_default();
                if !words::is_greek(command) {
                    return Err(Error::at(self.at, format!("`\\{}` is not a name", brief(command)))
                        .with_hint("if this is LaTeX, use the syntax `latex`"));
                }
                self.at += 1;
            }
            (b'{', _) if name.ends_with('_') && name.len() > 1 => {
                let inner = within(1, '}').unwrap_or_default();
                let indices: Vec<&str> = inner.split(',').map(str::trim).collect();
                let is_index = |index: &&str| !index.is_empty() && index.chars().all(char::is_alphanumeric);

                if !indices.iter().all(is_index) {
                    return Ok(false);
                }
                *name = crate::names::subscripted(&name[..name.len() - 1], &indices).into();
                self.at += inner.len() + 2;
                return Ok(false);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// A string, with Python's escapes unless it is `raw`.
    pub(super) fn string(&mut self, raw: bool) -> Result<Cow<'a, str>, Error> {
        let (start, quote) = (self.at, self.byte(0));
        let mut len = 1;
        while self.byte(len) != quote {
            if self.at + len >= self.text.len() {
                return Err(Error::at(start, "this quotation mark is never closed"));
            }
            len += if self.byte(len) == b'\\' { 2 } else { 1 };
        }
        let body = &self.rest()[1..len];
        self.at += len + 1;
        if let Some(place) = body.find(decode::UNKNOWN) {
            return Err(decode::unknown_byte(start + 1 + place));
        } else if raw || !body.contains('\\') {
            return Ok(body.into());
        }
        unescape(body).map(Cow::Owned).ok_or_else(|| Error::at(start, "this string has an escape that is not valid"))
    }

    pub(super) fn quoted_name(&mut self) -> Result<Kind<'a>, Error> {
        let start = self.at;
        let mut name = self.string(false)?.into_owned();
        while self.byte(0) == b'`' {
            name = format!("{name}`{}", self.string(false)?);
        }
        // Markdown puts backquotes around a whole formula.
        let alone = self.previous == super::Previous::Start && self.rest().trim().is_empty();
        if alone && !name.chars().all(is_name) && !self.candidates.is_chosen(&[Dialect::Maple]) {
            return Err(Error::at(start, "in backquotes, all of this is one name")
                .with_hint("remove the backquotes; if it is a name, use the syntax `maple`"));
        }
        Ok(Kind::Quoted(name))
    }
}

fn unescape(body: &str) -> Option<String> {
    let (mut text, mut rest) = (String::new(), body);
    while let Some((before, after)) = rest.split_once('\\') {
        text += before;
        let code = |digits: &str, radix| u32::from_str_radix(digits, radix).ok().and_then(char::from_u32);
        let (len, escaped) = match after.chars().next()? {
            'x' => (3, code(after.get(1..3)?, 16)?),
            'u' => (5, code(after.get(1..5)?, 16)?),
            'U' => (9, code(after.get(1..9)?, 16)?),
            '0'..='7' => {
                let len = after.bytes().take(3).take_while(|digit| (b'0'..=b'7').contains(digit)).count();
                (len, code(&after[..len], 8)?)
            }
            c @ ('\\' | '\'' | '"' | '`') => (1, c),
            c => "abfnrtv"
                .chars()
                .zip("\x07\x08\x0c\n\r\t\x0b".chars())
                .find(|pair| pair.0 == c)
                .map_or((0, '\\'), |pair| (1, pair.1)),
        };
        text.push(escaped);
        rest = &after[len..];
    }
    Some(text + rest)
}
