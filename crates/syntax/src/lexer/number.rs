//! Numbers, in every system's spelling of a float.

use super::{Kind, Lexer, Marker, Region, text};
use crate::Error;
use crate::dialect::Dialect::*;
use crate::dialect::rules::{LetterI, LetterJ};
use std::borrow::Cow;

/// The power of ten after a mantissa.
struct Exponent<'a> {
    /// Empty, `+` or `-`.
    sign: &'a str,
    digits: &'a str,
}

impl<'a> Exponent<'a> {
    fn at_start_of(text: &'a str) -> Option<Self> {
        let (sign, rest) = text.split_at(usize::from(text.starts_with(['+', '-'])));
        let digits = &rest[..rest.bytes().take_while(u8::is_ascii_digit).count()];
        (!digits.is_empty()).then_some(Self { sign, digits })
    }

    /// Whether nobody would type it as a term of a sum.
    fn is_evident(&self) -> bool {
        self.sign.is_empty() || self.digits.starts_with('0')
    }
}

impl<'a> Lexer<'a> {
    pub(super) fn number(&mut self) -> Result<Kind<'a>, Error> {
        let mut number = Cow::Borrowed(self.digits());
        if matches!(self.byte(0), b'*' | b'+' | b'-' | b')' | b' ') && !matches!(self.byte(1), b'^' | b'E') {
            return Ok(Kind::Number(number));
        }
        while self.byte(0) == b'_' && self.byte(1).is_ascii_digit() {
            self.at += 1;
            number += self.digits();
        }
        if self.at_point() {
            self.at += 1;
            number += ".";
            number += self.digits();
            if self.at_point() && self.byte(1).is_ascii_digit() {
                return Err(Error::at(self.at, "this number has two decimal points"));
            }
        }
        self.skip_precision(&number);
        if let Some(exponent) = self.exponent(&number)? {
            number += if exponent.sign == "-" { "e-" } else { "e" };
            number += exponent.digits;
        }
        if self.is_imaginary(&number)? {
            self.at += 1;
            number += "i";
        }
        Ok(Kind::Number(number))
    }

    fn digits(&mut self) -> &'a str {
        let digits = &self.rest()[..self.rest().bytes().take_while(u8::is_ascii_digit).count()];
        self.at += digits.len();
        digits
    }

    fn at_point(&self) -> bool {
        match self.byte(0) {
            b'.' => self.byte(1) != b'.',
            b',' => self.region == Region::CellWithDecimalComma && self.indexing == 0 && self.byte(1).is_ascii_digit(),
            _ => false,
        }
    }

    /// Mathematica's ``1.5`20.``, and the `1.5p53` of Macaulay2 and Magma.
    fn skip_precision(&mut self, mantissa: &str) {
        if self.byte(0) == b'`' {
            let rest = self.rest().trim_start_matches('`').trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
            self.at = self.text.len() - rest.len();
        } else if self.byte(0) == b'p'
            && self.byte(1).is_ascii_digit()
            && ((mantissa.contains('.') && self.candidates.surely(&[Macaulay2, Magma]))
                || self.rest().starts_with("p53"))
            && !self.short
            && !self.implicit_products
        {
            self.at += 1;
            self.digits();
        }
    }

    fn exponent(&mut self, mantissa: &str) -> Result<Option<Exponent<'a>>, Error> {
        let (at, rest, pointed) = (self.at, self.rest(), mantissa.contains('.'));
        let (len, letter) = match (self.byte(0), self.byte(1)) {
            (b'*', b'^') => (2, '^'),
            _ if self.short || self.candidates.is_chosen(&[Mathematica]) => return Ok(None),
            (b' ', b'E') if pointed => (2, 'E'),
            (letter @ (b'e' | b'E' | b'b' | b'B' | b'd' | b'D' | b'f'), _) => (1, letter.into()),
            _ => return Ok(None),
        };
        let Some(exponent) = Exponent::at_start_of(&rest[len..]) else { return Ok(None) };
        let may_be_product = self.candidates.may_be(Plain) || self.candidates.may_be(Mathematica);
        let doubtful = match letter.to_ascii_lowercase() {
            '^' => false,
            'e' if len == 2 => may_be_product,
            'e' if pointed || exponent.sign.is_empty() || !may_be_product => false,
            'e' if self.implicit_products && !exponent.is_evident() && mantissa != "1" => {
                return Err(ambiguous(at, letter));
            }
            'e' => true,
            'b' if self.candidates.surely(&[Maxima]) => false,
            'd' if self.candidates.surely(&[Maxima, Matlab]) => false,
            'f' if self.candidates.surely(&[Julia]) => false,
            _ if !pointed || self.implicit_products || !self.candidates.may_be(Maxima) => return Ok(None),
            // Maxima prints a bigfloat with one digit before the point, and no plus sign.
            'b' if mantissa.find('.') == Some(1) && exponent.sign != "+" => true,
            'd' if exponent.is_evident() || mantissa.ends_with('0') => true,
            'd' => return Err(ambiguous(at, letter)),
            _ => return Ok(None),
        };
        if doubtful && self.markers.iter().all(|marker| marker.letter != letter) {
            self.markers.push(Marker { letter, at });
        }
        self.at += len + exponent.sign.len() + exponent.digits.len();
        Ok(Some(exponent))
    }

    fn is_imaginary(&self, number: &str) -> Result<bool, Error> {
        let letter = self.byte(0);
        if !matches!(letter, b'i' | b'j' | b'J') || self.short || self.rest()[1..].starts_with(text::is_name) {
            return Ok(false);
        }
        let imaginary = match letter {
            // Nobody writes a product so.
            _ if self.is_program && number == "1" && !self.implicit_products_are_certain() => true,
            b'i' => self.candidates.decide::<LetterI>(self.at)? == LetterI::Imaginary,
            b'j' => self.candidates.decide::<LetterJ>(self.at)? == LetterJ::Imaginary,
            _ => self.candidates.surely(&[Python]),
        };
        if imaginary && !self.is_program {
            Err(Error::at(self.at, "this number is imaginary, and only rationals can be read"))
        } else {
            Ok(imaginary)
        }
    }

    /// Whether the dialect has no imaginary literals, and reads `1i` as a product.
    fn implicit_products_are_certain(&self) -> bool {
        self.candidates.surely(&[Mathematica, Julia, Singular])
    }
}

impl Marker {
    pub(crate) fn refusal(self) -> Error {
        ambiguous(self.at, self.letter)
    }
}

fn ambiguous(at: usize, letter: char) -> Error {
    Error::at(at, format!("this `{letter}` may be a variable or a power of ten"))
        .with_hint(&format!("write 2*{letter} - 3 or 2.0e-3, or name the system, as with the syntax `python`"))
}
