//! What starts with a name: a variable, perhaps with indices, or a call.

use super::{Open, Parser};
use crate::calls::{self, Call, Callee};
use crate::dialect::Dialect::*;
use crate::error::brief;
use crate::item::{self, Item, Node};
use crate::lexer::{Gap, Kind, Region};
use crate::{Error, ring, words};
use radicals::Radical;
use std::borrow::Cow;

/// Modules whose names may stand before a constructor, as in `np.array`.
const MODULES: &str =
    "sympy sp sym sy smp symengine se numpy np fractions decimal mpmath mp gmpy2 flint Base Oscar Nemo";

impl<'a> Parser<'a> {
    pub(super) fn named(&mut self) -> Result<Node, Error> {
        let token = self.lexer.advance()?;
        let (Kind::Name(name), start) = (token.kind, token.start) else { unreachable!("the caller saw a name") };
        if self.lexer.is('.') && self.lexer.token.gap == Gap::None {
            return self.member(name, start);
        } else if let Some(node) = self.scope.defined(&name) {
            if self.lexer.token.gap == Gap::None && (self.lexer.is('(') || self.lexer.is('[')) {
                return Err(Error::at(
                    start,
                    format!("`{}` has a value, so it takes no arguments or indices", brief(&name)),
                ));
            }
            return Ok(node);
        } else if name == "%i" {
            return self.scope.radical(Radical::imaginary_unit(), start).map(Node::from);
        }
        let (gap, next) = (self.lexer.token.gap, &self.lexer.token.kind);
        if let Kind::Sign(bracket @ ('(' | '[' | '{')) = *next
            && gap < Gap::Wrap
            && !(gap > Gap::None && self.is_spaced())
            && let Some(node) = self.applied(&name, bracket, start)?
        {
            return Ok(node);
        } else if self.lexer.is('!') && ring::converts(&name, &self.scope) {
            self.lexer.advance()?;
            return self.coerced(start);
        } else if gap == Gap::Space && self.starts_operand() && words::is_elementary(&name) {
            return Err(item::unknown_call(&name, start));
        }
        if self.lexer.short { self.singular_monomial(&name, start) } else { self.scope.variable(&name, start) }
            .map(Node::from)
    }

    fn starts_operand(&self) -> bool {
        matches!(self.lexer.token.kind, Kind::Name(_) | Kind::Number(_) | Kind::Sign('('))
    }

    /// What follows Magma's `R!`.
    fn coerced(&mut self, start: usize) -> Result<Node, Error> {
        self.exponents += 1;
        crate::error::check_nesting(self.open.len() + self.exponents, start)?;
        let item = self.power()?;
        self.exponents -= 1;
        Ok(item.node)
    }

    /// A name in backquotes, perhaps with indices.
    pub(super) fn quoted(&mut self, name: &str, start: usize) -> Result<Node, Error> {
        if self.lexer.token.gap == Gap::None && (self.lexer.is('[') || self.lexer.is('(')) {
            self.indexed(name, start)
        } else {
            self.scope.quoted(name, start).map(Node::from)
        }
    }

    /// A name with dots: a constructor in its module, or one of SymPy's numbers.
    fn member(&mut self, mut name: Cow<'a, str>, start: usize) -> Result<Node, Error> {
        let in_module = words::listed(MODULES, &name);
        self.lexer.advance()?;
        let Some(member) = self.lexer.name().map(String::from) else {
            return Err(self.lexer.unexpected(&format!("a name after `{}.`", brief(&name))));
        };
        self.lexer.advance()?;
        if in_module && member == "S" && self.lexer.is('.') {
            return self.member(member.into(), start);
        } else if let Some(term) = calls::singleton(&member).filter(|_| name == "S") {
            return Ok(term.into());
        } else if in_module
            && self.lexer.is('(')
            && let Some(callee) = calls::find(&member, '(')
        {
            return self.call(callee, &member, start);
        }
        if in_module && self.scope.reads_programs && self.lexer.is('(') && words::is_elementary(&member) {
            return self.indexed(&member, start);
        } else if self.scope.reads_programs && (&*member, in_module || name == "S") == ("I", true) {
            return self.scope.radical(Radical::imaginary_unit(), start).map(Node::from);
        }
        *name.to_mut() += &format!(".{member}");
        let arguments = if self.lexer.is('(') { self.list(Open::Round)?.1 } else { Vec::new() };
        Ok(Node::Call(name.into(), arguments))
    }

    /// A name before a bracket, unless the bracket starts another factor.
    fn applied(&mut self, name: &str, bracket: char, start: usize) -> Result<Option<Node>, Error> {
        let (candidates, touches) = (self.candidates(), self.lexer.token.gap == Gap::None);
        if bracket == '(' && candidates.is_chosen(&[Mathematica]) && !words::is_elementary(name) {
            return Ok(None);
        } else if ring::converts(name, &self.scope) && touches && bracket != '{' {
            return match bracket {
                '(' => self.call(Callee::Conversion, name, start).map(Some),
                _ => self.typed_matrix().map(Some),
            };
        } else if bracket == '[' && touches && name.len() <= 3 && self.is_matrix_type(name)? {
            self.check_undeclared_ring(name, start)?;
            return self.typed_matrix().map(Some);
        }
        let may_multiply = !touches && (candidates.may_be(Plain) || candidates.may_be(Mathematica));
        let callee = calls::find(name, bracket).filter(|_| !self.scope.declared.contains(name));
        match callee {
            Some(Callee::Sympify) if name == "S" && (!touches || !self.s_is_number(start)?) => {}
            Some(callee) if !may_multiply || callee == Callee::Matrix => {
                return self.call(callee, name, start).map(Some);
            }
            _ => {}
        }
        let is_known = self.scope.reads_programs && (words::is_elementary(name) || calls::is_operation(name));
        if bracket == '{' || (!is_known && !touches && (may_multiply || bracket == '[' || candidates.may_be(Macaulay2)))
        {
            return Ok(None);
        }
        self.indexed(name, start).map(Some)
    }

    /// Whether `S(...)` is SymPy's. With two arguments, it never is.
    fn s_is_number(&self, start: usize) -> Result<bool, Error> {
        use crate::dialect::rules::CapitalS;
        let inside = self.lexer.rest().split(')').next().unwrap_or_default();
        if inside.contains(',') {
            return Ok(false);
        } else if inside.contains(['\'', '"', '/', '.']) {
            return Ok(true);
        }
        Ok(self.candidates().decide::<CapitalS>(start)? == CapitalS::Number)
    }

    /// Whether this is Julia's `T[a b; c d]`, with a type or a ring before the brackets.
    fn is_matrix_type(&self, name: &str) -> Result<bool, Error> {
        let simple_index =
            self.lexer.rest().trim_start_matches(|c: char| c.is_ascii_digit() || c == ',').starts_with(']');
        Ok(!simple_index
            && self.open.is_empty()
            && self.candidates().may_be(Julia)
            && name.starts_with(char::is_uppercase)
            && calls::find(name, '[').is_none()
            && self.lexer.clone().bracketed()?.iter().any(|token| token.kind == Kind::Sign(';')))
    }

    fn typed_matrix(&mut self) -> Result<Node, Error> {
        let start = self.lexer.token.start;
        let (brackets, items) = self.list(Open::Square)?;
        crate::matrix::from_list(brackets, items, start, None).map(Node::Matrix)
    }

    fn check_undeclared_ring(&mut self, name: &str, start: usize) -> Result<(), Error> {
        if matches!(name, "Num" | "Sym" | "Any" | "Int") {
            Ok(())
        } else {
            calls::undeclared_ring(name, start, &mut self.scope)
        }
    }

    /// A variable with whole numbers in brackets; with anything else there, a call that we do not know.
    fn indexed(&mut self, stem: &str, start: usize) -> Result<Node, Error> {
        let (mut name, candidates) = (stem.to_string(), self.candidates());
        while let Kind::Sign(bracket @ ('(' | '[')) = self.lexer.token.kind
            && (self.lexer.token.gap == Gap::None || name.len() == stem.len())
        {
            let (_, arguments) = self.list(Open::Round)?;
            let is_function = words::is_function(stem) && (bracket == '(' || stem.starts_with(char::is_uppercase));
            // Macaulay2 writes `x_(1,2)`; these others have no variables with round brackets.
            let is_call = bracket == '('
                && !stem.ends_with('_')
                && candidates.surely(&[Python, Sage, Magma, Julia, Pari, Macaulay2, Gap]);
            let takes_names = bracket == '[' && candidates.firmly(&[Maple, Maxima]);
            let index = |item: &Item| match item.to_integer() {
                Some(number) => Some(number.to_string()),
                None => item.to_name(&self.scope).filter(|_| takes_names).map(String::from),
            };
            let is_variable = self.scope.declared.contains(stem) || !(is_function || is_call);
            match arguments.iter().map(index).collect::<Option<Vec<_>>>() {
                Some(indices) if is_variable && !indices.is_empty() => {
                    name.push(bracket);
                    name += &indices.join(",");
                    name.push(if bracket == '(' { ')' } else { ']' });
                }
                _ if name.len() > stem.len() => return Ok(Node::Call(stem.into(), arguments)),
                _ => {
                    let text = &self.lexer.text()[start..self.lexer.token.start];
                    return calls::other(
                        Call { name: stem, arguments, start, candidates },
                        bracket,
                        text,
                        &mut self.scope,
                    );
                }
            }
        }
        self.scope.variable(&name, start).map(Node::from)
    }

    fn call(&mut self, callee: Callee, name: &str, start: usize) -> Result<Node, Error> {
        let bracket = self.lexer.token.start;
        let arguments = match callee {
            Callee::Matrix if self.lexer.is('{') => {
                let (brackets, items) = self.list(Open::Curly)?;
                vec![Item { node: Node::List(brackets, items), start: bracket }]
            }
            Callee::Matrix | Callee::Poly => self.list_of(Open::Round, Self::ring_or_item)?.1,
            _ if callee.reads_strings() => self.list_of(Open::Round, Self::string_or_item)?.1,
            _ => self.list(Open::Round)?.1,
        };
        let call = Call { name, arguments, start, candidates: self.candidates() };
        callee.apply(call, &mut self.scope)
    }

    fn ring_or_item(&mut self) -> Result<Item, Error> {
        let is_float = matches!(self.lexer.name(), Some("RR" | "RDF")) && self.lexer.rest().starts_with(',');
        if !is_float && ring::starts(&self.lexer, &self.scope)? { self.ring() } else { self.item() }
    }

    /// A ring, which SymPy puts in quotes.
    pub(super) fn ring(&mut self) -> Result<Item, Error> {
        let start = self.lexer.token.start;
        if let Kind::Text(domain) = &self.lexer.token.kind {
            let (base, rest) = domain.split_at(domain.find(['[', '(']).unwrap_or(domain.len()));
            if self.scope.reads_programs && (ring::is_gaussian(base) || base == "QQ<I>") {
                self.scope.adjoin("I", Radical::imaginary_unit(), start)?;
            } else if !matches!(base, "ZZ" | "QQ" | "Z" | "Q" | "EX") || rest.contains(['<', '/']) {
                return Err(ring::refusal(domain, start));
            }
            self.lexer.advance()?;
        } else {
            ring::read(&mut self.lexer, &mut self.scope)?;
        }
        Ok(Item { node: Node::Ring, start })
    }

    /// An argument, or the value that is written in a string.
    fn string_or_item(&mut self) -> Result<Item, Error> {
        if !matches!(self.lexer.token.kind, Kind::Text(_)) {
            return self.item();
        }
        let (start, outer) = (self.lexer.token.start, self.lexer.clone());
        let end = start + outer.spelling().len() - 1;
        let item = self.whole(&outer.text()[..end], start + 1, Region::Cell)?;
        let markers = std::mem::take(&mut self.lexer.markers);
        self.lexer = outer;
        self.lexer.markers = markers;
        self.lexer.advance().map(|_| item)
    }
}
