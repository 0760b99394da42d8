//! The grammar of values: arithmetic, names, lists and calls.

use crate::error::{EXPORT, brief};
use crate::lexer::{Gap, Kind, Lexer, Token};
use crate::matrix::{self, Entries};
use crate::names::MAX_VARIABLES;
use crate::sum::{self, Sum, TOO_HIGH, Term};
use crate::{Error, Syntax};
use poly::Int;
use std::collections::HashMap;

const MAX_NESTING: usize = 2500;
/// With a whole number in brackets, any other name is an indexed variable.
const FUNCTIONS: &str = "abs acos arccos arcsin arctan asin atan binomial cbrt ceil cos cosh cot csc erf exp factorial floor gcd lcm ln log \
     log10 log2 max min mod power root rootof sec sign sin sinh sqrt surd tan tanh gamma zeta";
pub(crate) const SHORT_FORM: &str = "if this is Singular's short form, where 3x2y is 3*x^2*y, use the syntax `singular`; otherwise write * between factors";

pub(crate) enum Node {
    Scalar(Sum),
    /// The opening bracket, or `|` for Maple's columns, and the items.
    List(char, Vec<Item>),
    /// A run of zeros in a long row, which keeps a sparse matrix small.
    Zeros(usize),
    /// `left = right`.
    Pair(Box<[Item; 2]>),
    Matrix(Entries),
    Text(String),
    /// A call that means nothing here; an error only if its value is needed.
    Call(String),
}

pub(crate) struct Item {
    pub(crate) node: Node,
    pub(crate) start: usize,
}

impl Item {
    pub(crate) fn into_sum(self) -> Result<Sum, Error> {
        match self.node {
            Node::Scalar(sum) => Ok(sum),
            Node::Call(name) => Err(Error::at(
                self.start,
                format!("`{}` is a function, and only polynomials can be read", brief(&name)),
            )
            .with_hint("write * for a product, or put a variable in the place of the call")),
            _ => Err(Error::at(self.start, "expected a polynomial here").with_hint(EXPORT)),
        }
    }

    pub(crate) fn to_integer(&self) -> Option<i64> {
        let Node::Scalar(sum) = &self.node else { return None };
        sum.iter().all(Term::is_constant).then(|| Term::of(sum.clone()).to_integer()?.to_i64())?
    }
}

pub(crate) struct Parser<'a> {
    pub(crate) lexer: Lexer<'a>,
    pub(crate) token: Token<'a>,
    pub(crate) syntax: Syntax,
    /// Every name so far, with its first place. Some are only options or rings.
    pub(crate) names: Vec<(String, usize)>,
    places: HashMap<String, u32>,
    /// The variables of a Singular ring, whose names are never short forms.
    pub(crate) declared: Vec<String>,
    /// Where a number first touched a letter, as in `3x`.
    pub(crate) touching: Option<usize>,
    /// The brackets that are open.
    open: Vec<char>,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(text: &'a str, syntax: Syntax) -> Self {
        let (lexer, token) = (
            Lexer { text, at: 0, short: syntax == Syntax::Singular },
            Token { kind: Kind::End, start: 0, gap: Gap::None },
        );
        Self {
            lexer,
            token,
            syntax,
            names: Vec::new(),
            places: HashMap::new(),
            declared: Vec::new(),
            touching: None,
            open: Vec::new(),
        }
    }

    /// Goes on with `text`, which starts like the whole text, from `at`.
    pub(crate) fn seek(&mut self, text: &'a str, at: usize) -> Result<(), Error> {
        (self.lexer.text, self.lexer.at) = (text, at);
        self.advance().map(drop)
    }

    pub(crate) fn advance(&mut self) -> Result<Token<'a>, Error> {
        Ok(std::mem::replace(&mut self.token, self.lexer.next()?))
    }

    pub(crate) fn is(&self, sign: char) -> bool {
        matches!(self.token.kind, Kind::Sign(c) if c == sign)
    }

    pub(crate) fn eat(&mut self, sign: char) -> Result<bool, Error> {
        if self.is(sign) { self.advance().map(|_| true) } else { Ok(false) }
    }

    pub(crate) fn unexpected(&self, wanted: &str) -> Error {
        let found = match &self.token.kind {
            Kind::End => "the end".into(),
            _ => format!("`{}`", brief(&self.lexer.text[self.token.start..self.lexer.at]).escape_debug()),
        };
        Error::at(self.token.start, format!("expected {wanted}, found {found}"))
    }

    fn name(&mut self, name: &str, start: usize) -> Result<Term, Error> {
        if let Some(&place) = self.places.get(name) {
            return Ok(Term::variable(place));
        } else if self.names.len() == MAX_VARIABLES {
            return Err(Error::at(start, "there are more variables than the limit of 10,000"));
        }
        self.places.insert(name.into(), self.names.len() as u32);
        self.names.push((name.into(), start));
        Ok(Term::variable(self.names.len() as u32 - 1))
    }

    /// A sum of products; or anything else, if it stands alone.
    pub(crate) fn value(&mut self) -> Result<Item, Error> {
        let (start, mut sum) = (self.token.start, Sum::new());
        loop {
            let (mut term, mut exponent, mut factors) = (Term::constant(Int::ONE), 1, 0);
            loop {
                let item = self.power()?;
                let at = item.start;
                let juxtaposed = self.juxtaposed(exponent)?;
                let alone = !(juxtaposed || ['+', '-', '*', '/'].into_iter().any(|sign| self.is(sign)))
                    && factors == 0
                    && sum.is_empty();
                if alone {
                    return Ok(Item { start, ..item });
                }
                term.times(Term::of(item.into_sum()?), exponent).map_err(|cause| Error::at(at, cause))?;
                (exponent, factors) = (if self.is('/') { -1 } else { 1 }, factors + 1);
                if !(juxtaposed || self.eat('*')? || self.eat('/')?) {
                    break;
                }
            }
            sum.push(term);
            if !self.is('+') && !self.is('-') {
                return Ok(Item { node: Node::Scalar(sum), start });
            }
        }
    }

    /// Whether a factor follows with no sign. `exponent` is -1 after a division.
    fn juxtaposed(&mut self, exponent: i64) -> Result<bool, Error> {
        let Token { kind, start, gap } = &self.token;
        if !matches!(kind, Kind::Name(_) | Kind::Sign('(')) || (*gap == Gap::Line && self.open.is_empty()) {
            return Ok(false);
        } else if *gap > Gap::None && self.open.iter().rev().find(|&&c| c != '(').is_some_and(|&c| c != '{')
            || *gap == Gap::Line && self.open.last() != Some(&'{')
        {
            return Err(Error::at(*start, "a comma or an operator is missing").with_hint(EXPORT));
        } else if let (Kind::Name(name), Gap::None, false) = (kind, gap, self.lexer.short) {
            if name.chars().count() > 1 || exponent < 0 {
                return Err(Error::at(*start, format!("`{}` follows a factor with no operator", brief(name)))
                    .with_hint(SHORT_FORM));
            }
            self.touching.get_or_insert(*start);
        } else if let Kind::Name(word) = kind
            && ["mod", "div", "and", "or", "in"].contains(&&**word)
        {
            return Err(Error::at(*start, format!("`{word}` is not an operation on polynomials")));
        }
        Ok(true)
    }

    fn enter(&mut self, bracket: char, at: usize) -> Result<(), Error> {
        self.open.push(bracket);
        if self.open.len() > MAX_NESTING {
            Err(Error::at(at, "the nesting is deeper than the limit of 2,500"))
        } else {
            Ok(())
        }
    }

    /// Signs, a primary and its exponent.
    fn power(&mut self) -> Result<Item, Error> {
        let (mut negative, start) = (false, self.token.start);
        while self.is('+') || self.is('-') {
            negative ^= self.advance()?.kind == Kind::Sign('-');
        }
        let (item, at) = (self.primary()?, self.token.start);
        let exponent = if self.eat('^')? {
            self.enter('(', at)?;
            let exponent = Term::of(self.power()?.into_sum()?);
            self.open.pop();
            exponent_of(&exponent, at)?
        } else if let Kind::Raised(digits) = &self.token.kind {
            let exponent: i32 = digits.parse().map_err(|_| Error::at(at, TOO_HIGH))?;
            self.advance().map(|_| exponent.into())?
        } else if negative {
            1
        } else {
            return Ok(item);
        };
        let mut term = Term::constant(Int::from(if negative { -1 } else { 1 }));
        term.times(Term::of(item.into_sum()?), exponent).map_err(|cause| Error::at(at, cause))?;
        Ok(Item { node: Node::Scalar(vec![term]), start })
    }

    fn primary(&mut self) -> Result<Item, Error> {
        let start = self.token.start;
        if matches!(self.token.kind, Kind::End | Kind::Raised(_))
            || matches!(self.token.kind, Kind::Sign(c) if !"([{<".contains(c))
        {
            return Err(self.unexpected("a number, a name or a bracket"));
        }
        let node = match self.advance()?.kind {
            Kind::Number(number) => Node::Scalar(vec![decimal(&number).map_err(|cause| Error::at(start, cause))?]),
            Kind::Text(text) => Node::Text(text.into()),
            Kind::Name(name) => self.named(&name, start)?,
            Kind::Sign('(') => match self.list('(', start)? {
                Node::List('(', mut items) if items.len() == 1 => items.remove(0).node,
                list => list,
            },
            Kind::Sign(bracket) => self.list(bracket, start)?,
            Kind::End | Kind::Raised(_) => unreachable!("refused above"),
        };
        Ok(Item { node, start })
    }

    /// The items up to the closing bracket. Semicolons make a list of rows.
    fn list(&mut self, bracket: char, start: usize) -> Result<Node, Error> {
        self.enter(bracket, start)?;
        let close =
            [('(', ')'), ('[', ']'), ('{', '}')].into_iter().find(|pair| pair.0 == bracket).map_or('>', |pair| pair.1);
        let (mut rows, mut items, mut kind) = (Vec::new(), Vec::<Item>::new(), bracket);
        let row = |items: Vec<Item>| Item { start: items[0].start, node: Node::List('[', items) };
        while !self.is(close) {
            let bare_zero = matches!(&self.token.kind, Kind::Number(digits) if digits == "0")
                && self.lexer.text[self.lexer.at..].starts_with(',');
            if bare_zero && kind != '|' && matrix::is_long(&items) {
                matrix::push_zero(&mut items, self.token.start);
                self.lexer.at += 1;
                self.advance()?;
                continue;
            }
            let item = self.value()?;
            items.push(if self.eat('=')? {
                Item { start: item.start, node: Node::Pair(Box::new([item, self.value()?])) }
            } else {
                item
            });
            if bracket != '(' && self.eat(';')? {
                rows.push(row(std::mem::take(&mut items)));
            } else if bracket == '<' && (kind == '|' || items.len() == 1) && self.eat('|')? {
                kind = '|';
            } else if !self.is(close) && (kind == '|' || !self.eat(',')?) {
                let error = self.unexpected(&format!("an operator, `,` or `{close}`"));
                return Err(if bracket == '(' { error } else { error.with_hint(EXPORT) });
            }
        }
        self.open.pop();
        self.advance()?;
        if rows.is_empty() {
            return Ok(Node::List(kind, items));
        }
        rows.extend((!items.is_empty()).then(|| row(items)));
        Ok(Node::List('[', rows))
    }

    /// A variable, perhaps with indices, or a call.
    fn named(&mut self, name: &str, start: usize) -> Result<Node, Error> {
        let is_matrix = matrix::CONSTRUCTORS.contains(&name);
        let mut spelled = String::new();
        while let Token { kind: Kind::Sign(bracket @ ('(' | '[' | '{')), gap, start: at } = self.token
            && (is_matrix || (gap == Gap::None && bracket != '{'))
        {
            self.advance()?;
            let count = self.names.len();
            let Node::List(_, arguments) = self.list(bracket, at)? else { unreachable!("a list") };
            let indices: Option<Vec<String>> =
                arguments.iter().map(|index| index.to_integer().map(|i| i.to_string())).collect();
            let constructor = ["Integer", "Rational"].contains(&name) || is_matrix;
            let function = FUNCTIONS.split(' ').any(|f| f.eq_ignore_ascii_case(name))
                && (bracket == '(' || name.starts_with(char::is_uppercase));
            let Some(indices) = indices.filter(|indices| !indices.is_empty() && !constructor && !function) else {
                return self.call(name, bracket, arguments, start, count);
            };
            spelled += &format!("{bracket}{}{}", indices.join(","), if bracket == '(' { ')' } else { ']' });
        }
        if !spelled.is_empty() {
            return Ok(Node::Scalar(vec![self.name(&format!("{name}{spelled}"), start)?]));
        } else if !self.lexer.short || self.declared.iter().any(|declared| declared == name) {
            return Ok(Node::Scalar(vec![self.name(name, start)?]));
        }
        let (mut term, mut rest) = (Term::constant(Int::ONE), name);
        while let Some(letter) = rest.chars().next() {
            let (letter, after) = rest.split_at(letter.len_utf8());
            let (digits, after) = after.split_at(after.find(|c: char| !c.is_ascii_digit()).unwrap_or(after.len()));
            if !letter.starts_with(char::is_alphabetic)
                || !(self.declared.is_empty() || self.declared.iter().any(|declared| declared == letter))
            {
                return Err(Error::at(start, format!("`{}` is not a monomial in the ring's variables", brief(name))));
            }
            let exponent =
                if digits.is_empty() { Ok(1) } else { digits.parse().map_err(|_| Error::at(start, TOO_HIGH)) };
            term.times(self.name(letter, start)?, exponent?).map_err(|cause| Error::at(start, cause))?;
            rest = after;
        }
        Ok(Node::Scalar(vec![term]))
    }

    /// `count` is the number of names before the arguments.
    fn call(
        &mut self,
        name: &str,
        bracket: char,
        mut arguments: Vec<Item>,
        start: usize,
        count: usize,
    ) -> Result<Node, Error> {
        let word = |item: &Item| match &item.node {
            Node::Scalar(sum) if sum.len() == 1 => sum[0].to_variable().map(|v| self.names[v as usize].0.clone()),
            _ => None,
        };
        let fold = |arguments: Vec<Item>, exponents: &[i64]| {
            let mut term = Term::constant(Int::ONE);
            for (item, &exponent) in arguments.into_iter().zip(exponents.iter().cycle()) {
                term.times(Term::of(item.into_sum()?), exponent).map_err(|cause| Error::at(start, cause))?;
            }
            Ok(Node::Scalar(vec![term]))
        };
        match (name, &arguments[..]) {
            _ if matrix::CONSTRUCTORS.contains(&name) => {
                matrix::construct(bracket, arguments, start, &word).map(Node::Matrix)
            }
            ("Subscript", [_, _, ..]) => {
                let parts: Option<Vec<String>> = arguments
                    .iter()
                    .map(|item| item.to_integer().map(|i| i.to_string()).or_else(|| word(item)))
                    .collect();
                let parts = parts.ok_or_else(|| Error::at(start, "a subscript must be a whole number or a name"))?;
                self.names.drain(count..).for_each(|(name, _)| _ = self.places.remove(&name));
                Ok(Node::Scalar(vec![self.name(&format!("Subscript[{}]", parts.join(", ")), start)?]))
            }
            ("Symbol", [Item { node: Node::Text(text), .. }, ..]) => Ok(Node::Scalar(vec![self.name(text, start)?])),
            ("Poly", [_, others @ ..]) => {
                let modular = |item: &Item| matches!(&item.node, Node::Pair(pair) if word(&pair[0]).as_deref() != Some("domain") || !matches!(&pair[1].node, Node::Text(t) if t.starts_with(['Q', 'Z'])));
                match others.iter().find(|item| modular(item)) {
                    Some(option) => Err(Error::at(option.start, crate::document::MODULAR)),
                    None => Ok(arguments.remove(0).node),
                }
            }
            ("Integer", [_]) | ("Mul", _) => fold(arguments, &[1]),
            ("Rational", [_, _]) => fold(arguments, &[1, -1]),
            ("Pow", [_, _]) => {
                let exponent = exponent_of(&Term::of(arguments.remove(1).into_sum()?), start)?;
                fold(arguments, &[exponent])
            }
            ("Add", _) => {
                Ok(Node::Scalar(arguments.into_iter().map(Item::into_sum).collect::<Result<Vec<_>, _>>()?.concat()))
            }
            _ => Ok(Node::Call(name.into())),
        }
    }
}

fn exponent_of(term: &Term, at: usize) -> Result<i64, Error> {
    let exponent = term.to_integer().ok_or_else(|| Error::at(at, "an exponent must be a whole number"))?;
    exponent.to_i64().filter(|exponent| exponent.unsigned_abs() < 1 << 31).ok_or_else(|| Error::at(at, TOO_HIGH))
}

/// The exact value of a number.
fn decimal(number: &str) -> Result<Term, &'static str> {
    if number.bytes().all(|byte| byte.is_ascii_digit()) {
        return sum::integer(number.as_bytes()).map(Term::constant);
    }
    let (mantissa, exponent) = number.split_once('e').unwrap_or((number, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    if fraction.contains('.') {
        return Err("this number has two decimal points");
    }
    let mut term = Term::constant(sum::integer([whole, fraction].concat().as_bytes())?);
    let exponent = exponent.parse::<i32>().map_err(|_| TOO_HIGH)?;
    term.times(Term::constant(10.into()), i64::from(exponent) - fraction.len() as i64).map(|()| term)
}
