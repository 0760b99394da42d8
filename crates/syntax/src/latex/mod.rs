//! LaTeX, where each letter is a variable and factors stand side by side. This file has the frame and matrices.

mod formula;
mod tokens;

use crate::error::{self, brief};
use crate::item::{Item, Node};
use crate::matrix::{self, Row};
use crate::scope::Scope;
use crate::script::{Content, Script};
use crate::{Error, entries::Entries, words::listed};
use tokens::{Kind, Token};

/// Environments around one formula.
const DISPLAYS: &str = "equation equation* displaymath math dmath dmath* multline multline*";
const MATRICES: &str = "matrix pmatrix bmatrix Bmatrix vmatrix smallmatrix psmallmatrix bsmallmatrix array";

struct Reader<'a> {
    text: &'a str,
    tokens: Vec<Token<'a>>,
    next: usize,
    depth: usize,
    scope: &'a mut Scope,
}

pub(crate) fn read(text: &str, scope: &mut Scope) -> Result<Script, Error> {
    let mut reader = Reader { text, tokens: tokens::split(text)?, next: 0, depth: 0, scope };
    let display = reader.environment("begin", DISPLAYS);
    let name = reader.head();
    let content = match reader.matrix()? {
        Some(entries) => Content::Matrix(entries),
        None => Content::Scalar(reader.sum()?),
    };
    let _ = reader.eat('.') || reader.eat(',') || reader.eat(';');
    if let Some(display) = display {
        reader.end(&display)?;
    }
    if reader.peek() == Kind::End {
        Ok(Script { content, name, start: 0 })
    } else {
        Err(reader.unexpected("an operator or the end"))
    }
}

impl<'a> Reader<'a> {
    fn peek(&self) -> Kind<'a> {
        self.peek_at(0)
    }

    fn peek_at(&self, offset: usize) -> Kind<'a> {
        self.tokens.get(self.next + offset).map_or(Kind::End, |token| token.kind)
    }

    fn start(&self) -> usize {
        self.tokens.get(self.next).map_or(self.text.len(), |token| token.start)
    }

    fn take(&mut self, kind: Kind) -> bool {
        let found = self.peek() == kind;
        self.next += usize::from(found);
        found
    }

    fn eat(&mut self, c: char) -> bool {
        self.take(Kind::Character(c))
    }

    fn expect(&mut self, c: char) -> Result<(), Error> {
        if self.eat(c) { Ok(()) } else { Err(self.unexpected(&format!("`{c}`"))) }
    }

    fn unexpected(&self, wanted: &str) -> Error {
        let cause = match self.peek() {
            Kind::End => format!("expected {wanted}, found the end"),
            Kind::Character(c) => format!("expected {wanted}, found `{}`", c.escape_debug()),
            Kind::Command(name) => format!("the command `\\{}` cannot be read here", brief(name)),
        };
        Error::at(self.start(), cause)
    }

    /// Reads something one level deeper.
    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        self.depth += 1;
        error::check_nesting(self.depth, self.start())?;
        let result = read(self);
        self.depth -= 1;
        result
    }

    /// The characters between braces, if there is nothing else.
    fn braced_word(&mut self) -> Option<String> {
        let character = |k| match self.peek_at(k) {
            Kind::Character(c) if c != '}' && c != '{' => Some(c),
            Kind::Command(escaped @ ("_" | "#" | "$" | "%" | "&")) => escaped.chars().next(),
            _ => None,
        };
        let word: String = (1..).map_while(character).collect();
        let len = word.chars().count();
        let braced = self.peek() == Kind::Character('{') && self.peek_at(len + 1) == Kind::Character('}');
        self.next += if braced { len + 2 } else { 0 };
        braced.then_some(word)
    }

    /// Moves past `\begin{name}` or `\end{name}`, if the name is in the list.
    fn environment(&mut self, command: &str, names: &str) -> Option<String> {
        let before = self.next;
        let name =
            self.take(Kind::Command(command)).then(|| self.braced_word()).flatten().filter(|name| listed(names, name));
        if name.is_none() {
            self.next = before;
        }
        name
    }

    fn end(&mut self, name: &str) -> Result<(), Error> {
        self.environment("end", name)
            .map(drop)
            .ok_or_else(|| self.unexpected(&format!("an operator or `\\end{{{name}}}`")))
    }

    /// Moves past `A =` or `p(x, y) =`, and gives the name.
    fn head(&mut self) -> Option<String> {
        let before = self.next;
        let name = self.name().ok().flatten();
        if self.eat('(') {
            while matches!(self.name(), Ok(Some(_))) && self.eat(',') {}
            self.eat(')');
        }
        self.eat(':');
        let name = name.filter(|_| self.eat('='));
        if name.is_none() {
            self.next = before;
        }
        name
    }

    /// A matrix, in any brackets, if one starts here.
    fn matrix(&mut self) -> Result<Option<Entries>, Error> {
        let (before, start) = (self.next, self.start());
        let close =
            [('(', ')'), ('[', ']'), ('|', '|')].into_iter().find(|&(open, _)| self.eat(open)).map(|pair| pair.1);
        let environment = self.environment("begin", MATRICES);
        match environment.as_deref() {
            Some("array") => _ = self.braced_word().ok_or_else(|| self.unexpected("the columns of the array"))?,
            Some(_) => {}
            None if self.take(Kind::Command("pmatrix")) || self.take(Kind::Command("matrix")) => self.expect('{')?,
            None => {
                self.next = before;
                return Ok(None);
            }
        }
        let rows = self.rows()?;
        match environment {
            Some(name) => self.end(&name)?,
            None => self.expect('}')?,
        }
        close.map_or(Ok(()), |close| self.expect(close))?;
        matrix::from_rows(rows, start).map(Some)
    }

    fn rows(&mut self) -> Result<Vec<Row>, Error> {
        let mut rows = Vec::new();
        while !matches!(self.peek(), Kind::Command("end") | Kind::Character('}')) {
            let mut row = Row { start: self.start(), items: Vec::new() };
            while row.items.is_empty() || self.eat('&') {
                row.items.push(Item { start: self.start(), node: Node::Scalar(self.sum()?) });
            }
            rows.push(row);
            if !self.take(Kind::Command("\\")) {
                break;
            }
        }
        Ok(rows)
    }
}
