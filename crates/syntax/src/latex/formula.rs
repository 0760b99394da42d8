//! The arithmetic of LaTeX, and its names.

use super::Reader;
use super::tokens::Kind;
use crate::calls::functions;
use crate::meaning::Meaning;
use crate::sum::{self, Sum, Term};
use crate::symbol::Elementary;
use crate::{Error, item, names, words};
use poly::Int;

const FRACTIONS: &str = "frac dfrac tfrac cfrac";
/// Commands whose argument is one name.
const FONTS: &str = "text textit mathrm mathit mathtt mathsf mathbf operatorname";

impl Reader<'_> {
    pub(super) fn sum(&mut self) -> Result<Sum, Error> {
        let mut sum = Sum::new();
        while sum.is_empty() || matches!(self.peek(), Kind::Character('+' | '-')) {
            self.product()?.add_to(&mut sum);
        }
        Ok(sum)
    }

    fn signs(&mut self) -> Term {
        let mut sign = Term::constant(Int::ONE);
        loop {
            if self.eat('-') {
                sign.negate();
            } else if !self.eat('+') {
                return sign;
            }
        }
    }

    fn product(&mut self) -> Result<Term, Error> {
        let (mut term, mut exponent) = (Term::constant(Int::ONE), 1);
        loop {
            let (start, sign) = (self.start(), self.signs());
            let factor = self.power()?;
            term.times(sign, 1).and_then(|()| term.times(factor, exponent)).map_err(|cause| Error::at(start, cause))?;
            exponent = match self.peek() {
                _ if self.eat('*') => 1,
                _ if self.eat('/') => -1,
                Kind::Command("end" | "\\" | "over" | "}") => return Ok(term),
                Kind::Character(c) if !c.is_alphabetic() && !"([{".contains(c) => return Ok(term),
                Kind::End => return Ok(term),
                _ if exponent < 0 => {
                    return Err(
                        Error::at(self.start(), "this factor may be above or below the `/`").with_hint("use \\frac")
                    );
                }
                _ => 1,
            };
        }
    }

    fn power(&mut self) -> Result<Term, Error> {
        let (base, at) = (self.nested(Self::primary)?, self.start());
        if !self.eat('^') {
            return Ok(base);
        }
        let exponent = sum::exponent(&self.argument()?).map_err(|cause| Error::at(at, cause))?;
        let mut term = Term::constant(Int::ONE);
        term.times(base, exponent).map(|()| term).map_err(|cause| Error::at(at, cause))
    }

    /// A group in braces, or one character.
    fn argument(&mut self) -> Result<Term, Error> {
        let start = self.start();
        match self.peek() {
            Kind::Character(digit @ '0'..='9') => {
                self.next += 1;
                self.scope.number(&digit.to_string(), start)
            }
            _ => self.nested(Self::primary),
        }
    }

    fn primary(&mut self) -> Result<Term, Error> {
        let start = self.start();
        match self.peek() {
            Kind::Character('0'..='9' | '.') => self.number(),
            Kind::Character('(') => self.group(Kind::Character(')')),
            Kind::Character('[') => self.group(Kind::Character(']')),
            Kind::Character('{') => self.group(Kind::Character('}')),
            Kind::Command("{") => self.group(Kind::Command("}")),
            Kind::Command(command) if words::listed(FRACTIONS, command) => {
                self.next += 1;
                let mut term = self.argument()?;
                term.times(self.argument()?, -1).map(|()| term).map_err(|cause| Error::at(start, cause))
            }
            Kind::Command("sqrt") if self.scope.reads_programs => self.root(),
            Kind::Command(name) if self.scope.reads_programs && Elementary::named(name).is_some() => {
                self.elementary(name)
            }
            _ => self.variable(),
        }
    }

    /// `\sqrt{2}` or `\sqrt[3]{2}`.
    fn root(&mut self) -> Result<Term, Error> {
        let start = self.start();
        self.next += 1;
        let index = if self.peek() == Kind::Character('[') { self.argument()? } else { Term::constant(2.into()) };
        let index = index.to_rational().filter(|index| index.is_integer() && *index > Default::default());
        let (index, base) = (index.ok_or_else(|| Error::at(start, "a root needs a whole index"))?, self.argument()?);
        functions::root(self.scope, &base, &index.recip(), start)
    }

    /// `\sin(x)`, or `\sin^{2}{(x)}`. Without brackets, it is not clear where the argument ends.
    fn elementary(&mut self, name: &str) -> Result<Term, Error> {
        let start = self.start();
        self.next += 1;
        let power = if self.eat('^') { sum::exponent(&self.argument()?).unwrap_or(0) } else { 1 };
        let (Kind::Character('(' | '{'), 1.., Some(function)) = (self.peek(), power, Elementary::named(name)) else {
            return Err(Error::at(start, format!("`{name}` needs brackets around its argument, and no inverse power")));
        };
        let (from, argument) = (self.start(), self.argument()?);
        let text = format!("{name}{}", &self.text[from..self.start()]);
        let (mut term, value) = (
            Term::constant(Int::ONE),
            self.scope.auxiliary(Some(&text), start, Meaning::Elementary(function, vec![argument]))?,
        );
        term.times(value, power).map(|()| term).map_err(|cause| Error::at(start, cause))
    }

    fn group(&mut self, close: Kind) -> Result<Term, Error> {
        self.next += 1;
        let (mut term, at) = (Term::of(self.sum()?), self.start());
        if close == Kind::Character('}') && self.take(Kind::Command("over")) {
            term.times(Term::of(self.sum()?), -1).map_err(|cause| Error::at(at, cause))?;
        }
        if self.take(close) { Ok(term) } else { Err(self.unexpected("an operator or a closing bracket")) }
    }

    fn number(&mut self) -> Result<Term, Error> {
        let (start, rest) = (self.start(), &self.text[self.start()..]);
        let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
        let whole = digits(rest);
        let decimals = rest[whole..].strip_prefix('.').map_or(0, digits);
        let number = &rest[..if decimals > 0 { whole + 1 + decimals } else { whole }];
        if number.is_empty() {
            return Err(self.unexpected("a number, a name or a bracket"));
        }
        self.next += number.len();
        let before = self.next;
        let whole_number =
            |word: Option<String>| word.is_some_and(|word| word.bytes().all(|byte| byte.is_ascii_digit()));
        if matches!(self.peek(), Kind::Command(command) if words::listed(FRACTIONS, command)) {
            self.next += 1;
            if whole_number(self.braced_word()) && whole_number(self.braced_word()) {
                return Err(Error::at(start, "this may be a mixed number or a product").with_hint("write + or \\cdot"));
            }
        }
        self.next = before;
        self.scope.number(number, start)
    }

    fn variable(&mut self) -> Result<Term, Error> {
        let start = self.start();
        let starts_word = !self.text[..start].ends_with(|c: char| c.is_ascii_alphabetic());
        let word = if starts_word { self.text[start..].split(|c: char| !c.is_ascii_alphabetic()).next() } else { None };
        if let Some(word) = word.filter(|word| word.len() > 2 && (words::is_function(word) || words::is_greek(word))) {
            return Err(Error::at(start, format!("in LaTeX, `{word}` is a product of letters"))
                .with_hint("if it is one name, write it with a backslash, or use the syntax `plain`"));
        }
        let name = self.name()?.ok_or_else(|| self.unexpected("a number, a name or a bracket"))?;
        if self.is_applied() || (name.len() > 1 && words::is_elementary(&name)) {
            return Err(item::unknown_call(&name, start));
        }
        self.scope.quoted(&name, start)
    }

    /// Whether brackets follow that would be idle in a product, as in `f(t)`, or in SymPy's `f{\left(t + 1 \right)}`.
    fn is_applied(&mut self) -> bool {
        let before = self.next;
        let applied = if self.eat('{') {
            self.eat('(')
                && self.text[self.tokens[before].start..].starts_with("{\\left(")
                && self.closes_without_power()
        } else {
            self.eat('(') && matches!(self.name(), Ok(Some(_))) && matches!(self.peek(), Kind::Character(')' | ','))
        };
        self.next = before;
        applied
    }

    /// Whether the open `{(` is closed by `)}` with no exponent, which MATLAB would put there.
    fn closes_without_power(&self) -> bool {
        let mut depth = 1;
        let closes = |k: &usize| {
            depth += i32::from(self.peek_at(*k) == Kind::Character('{'))
                - i32::from(self.peek_at(*k) == Kind::Character('}'));
            depth == 0 || self.peek_at(*k) == Kind::End
        };
        (0..).find(closes).is_some_and(|k| self.peek_at(k + 1) != Kind::Character('^'))
    }

    /// A letter or a word, with its subscript and primes.
    pub(super) fn name(&mut self) -> Result<Option<String>, Error> {
        let Some(mut name) = self.stem() else { return Ok(None) };
        loop {
            if self.eat('\'') {
                name.push('\'');
            } else if self.eat('_') {
                let subscript = self.subscript()?;
                name = names::subscripted(&name, &Vec::from_iter(subscript.split(',')));
            } else {
                return Ok(Some(name));
            }
        }
    }

    fn stem(&mut self) -> Option<String> {
        let before = self.next;
        self.next += 1;
        let stem = match self.tokens.get(before)?.kind {
            Kind::Character(letter) if letter.is_alphabetic() => Some(letter.into()),
            Kind::Command(name) if words::is_greek(name) || matches!(name, "hbar" | "ell") => Some(name.into()),
            Kind::Command(font) if words::listed(FONTS, font) => self.braced_word().filter(|word| !word.is_empty()),
            // Maple writes `{\it name}`.
            Kind::Command("it" | "rm") => {
                let letter = |k| {
                    if let Kind::Character(c) = self.peek_at(k) {
                        Some(c).filter(|c| c.is_alphanumeric())
                    } else {
                        None
                    }
                };
                let word: String = (0..).map_while(letter).collect();
                self.next += word.chars().count();
                Some(word).filter(|word| !word.is_empty())
            }
            _ => None,
        };
        if stem.is_none() {
            self.next = before;
        }
        stem
    }

    /// The text of a subscript, without braces.
    fn subscript(&mut self) -> Result<String, Error> {
        let (mut text, mut depth) = (String::new(), 0);
        while text.is_empty() || depth > 0 {
            match self.peek() {
                _ if self.eat('{') => depth += 1,
                _ if depth > 0 && self.eat('}') => depth -= 1,
                Kind::Character(c) if c.is_ascii_digit() || (depth > 0 && ",-+".contains(c)) => {
                    text.push(c);
                    self.next += 1;
                }
                _ => text += &self.stem().ok_or_else(|| self.unexpected("a subscript of letters and digits"))?,
            }
        }
        Ok(text)
    }
}
