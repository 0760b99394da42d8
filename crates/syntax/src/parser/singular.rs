//! Singular's own arithmetic: the short form, where `1/2x2y` is one token, and division without remainder.

use super::Parser;
use crate::Error;
use crate::error::brief;
use crate::lexer::{Gap, Kind};
use crate::sum::{self, TOO_HIGH, Term};
use poly::Int;

impl Parser<'_> {
    /// A number with the denominator and the monomial that touch it. So `2x^2` is `(2x)^2`.
    pub(super) fn singular_number(&mut self) -> Result<Term, Error> {
        let mut term = self.next_number()?;
        let start = self.lexer.token.start;
        if self.lexer.is('/')
            && self.lexer.token.gap == Gap::None
            && self.lexer.rest().starts_with(|c: char| c.is_ascii_digit())
        {
            self.lexer.advance()?;
            term.times(self.next_number()?, -1).map_err(|cause| Error::at(start, cause))?;
        }
        if self.lexer.token.gap == Gap::None && self.lexer.name().is_some() {
            term.times(self.primary()?.into_term()?, 1).map_err(|cause| Error::at(start, cause))?;
        }
        Ok(term)
    }

    fn next_number(&mut self) -> Result<Term, Error> {
        let token = self.lexer.advance()?;
        let Kind::Number(number) = token.kind else { unreachable!("the caller saw a digit") };
        self.scope.number(&number, token.start)
    }

    /// A declared name, or letters with their exponents.
    pub(super) fn singular_monomial(&mut self, name: &str, start: usize) -> Result<Term, Error> {
        if self.scope.declared.contains(name) {
            return self.scope.variable(name, start);
        }
        let (mut term, mut rest) = (Term::constant(Int::ONE), name);
        while let Some(letter) = rest.chars().next() {
            let (letter, after) = rest.split_at(letter.len_utf8());
            let (digits, after) = after.split_at(after.bytes().take_while(u8::is_ascii_digit).count());
            let declared = &self.scope.declared;
            if !letter.starts_with(char::is_alphabetic) || !(declared.is_empty() || declared.contains(letter)) {
                return Err(Error::at(start, format!("`{}` is not a monomial in the ring's variables", brief(name))));
            }
            let exponent =
                if digits.is_empty() { 1 } else { digits.parse().map_err(|_| Error::at(start, TOO_HIGH))? };
            term.times(self.scope.variable(letter, start)?, exponent).map_err(|cause| Error::at(start, cause))?;
            rest = after;
        }
        Ok(term)
    }

    /// In a declared ring, `/` drops the remainder. So only a division that has none is read.
    pub(super) fn check_singular_division(&self, dividend: &Term, divisor: &Term, at: usize) -> Result<(), Error> {
        let Some(parameters) = self.scope.parameters.as_ref().filter(|_| !divisor.is_constant()) else { return Ok(()) };
        let mut used = vec![false; self.scope.variables.len()];
        divisor.mark(&mut used);
        let is_parameter = |name: &str| parameters.contains(name.split('(').next().unwrap_or(name));
        let mut variables = (0..used.len() as u32).filter(|&v| used[v as usize] && !is_parameter(self.scope.name(v)));
        let evident = variables.all(|v| divisor.is_monomial() && dividend.order(v) >= divisor.order(v));
        if evident || sum::divides(divisor, dividend) {
            return Ok(());
        }
        Err(Error::at(at, "Singular's `/` drops the remainder, and this division may have one")
            .with_hint("to keep the fraction, leave out the ring and use the syntax `singular`"))
    }
}
