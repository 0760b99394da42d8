//! What went wrong, and where.

use crate::Kind;
use std::ops::Range;

/// Characters of an excerpt on each side of the place.
const CONTEXT: usize = 36;

pub(crate) const SHORT_FORM: &str = "if this is Singular's short form, where 3x2y is 3*x^2*y, use the syntax `singular`; \
    otherwise write * between factors";
pub(crate) const EXPORT: &str = "export it as one line of nested lists, such as [[x, 1], [y^2, x*y]]: lprint(m) in Maple, \
     Put[m] in Mathematica, m.rows() in Sage, str(m) in SymPy, write() in PARI, stringout in Maxima, toString m in Macaulay2, \
     or short = 0; string(m) in Singular";

/// The deepest nesting of brackets and exponents.
const MAX_NESTING: usize = 2500;

/// Refuses what is nested `depth` deep at `at`, if that is too deep.
pub(crate) fn check_nesting(depth: usize, at: usize) -> Result<(), Error> {
    if depth > MAX_NESTING { Err(Error::at(at, "the nesting is deeper than the limit of 2,500")) } else { Ok(()) }
}

/// A place in the input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// Counted from one.
    pub line: usize,
    /// In characters, counted from one.
    pub column: usize,
    /// A short part of the line.
    pub excerpt: String,
    /// The bytes of the excerpt that are at fault.
    pub span: Range<usize>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Details {
    cause: String,
    hint: Option<String>,
    offset: Option<usize>,
    location: Option<Location>,
    found: Option<Kind>,
}

/// Why an input cannot be read. It prints as the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", .0.cause)]
pub struct Error(Box<Details>);

/// The start of a text, if it is too long to quote.
pub(crate) fn brief(text: &str) -> String {
    text.char_indices().nth(CONTEXT).map_or_else(|| text.into(), |(end, _)| format!("{}...", &text[..end]))
}

impl Error {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self(Box::new(Details { cause: cause.into(), ..Details::default() }))
    }

    pub(crate) fn at(offset: usize, cause: impl Into<String>) -> Self {
        Self(Box::new(Details { cause: cause.into(), offset: Some(offset), ..Details::default() }))
    }

    pub(crate) fn wrong_kind(found: Kind) -> Self {
        let cause = if found == Kind::Matrix {
            "this is a matrix, not a polynomial"
        } else {
            "this is a polynomial, not a matrix"
        };
        Self(Box::new(Details { cause: cause.into(), found: Some(found), ..Details::default() }))
    }

    pub(crate) fn with_hint(mut self, hint: &str) -> Self {
        self.0.hint.get_or_insert_with(|| hint.into());
        self
    }

    /// Moves its place from a text that was derived to the original.
    pub(crate) fn relocate(mut self, original: impl Fn(usize) -> usize) -> Self {
        self.0.offset = self.0.offset.map(original);
        self
    }

    pub(crate) fn locate(mut self, text: &str) -> Self {
        let Some(offset) = self.0.offset else { return self };
        let (before, after) = text.split_at(offset.min(text.trim_end().len()));
        let before_on_line = before.rsplit(['\n', '\r']).next().unwrap_or_default();
        let column = before_on_line.chars().count() + 1;
        let printable = |c: char| if c.is_control() { ' ' } else { c };
        let mut excerpt: String = before_on_line.chars().skip(column.saturating_sub(CONTEXT)).map(printable).collect();
        let start = excerpt.len();
        excerpt.extend(after.chars().take_while(|c| !matches!(c, '\n' | '\r')).take(CONTEXT).map(printable));
        let span = start..start + excerpt[start..].chars().next().map_or(0, char::len_utf8);
        let line = before.matches('\n').count().max(before.matches('\r').count()) + 1;
        self.0.location = Some(Location { line, column, excerpt, span });
        self
    }

    /// What to do about it.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// Where it is.
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }

    /// What the input held, if its only fault is to be of the other kind.
    pub fn found(&self) -> Option<Kind> {
        self.0.found
    }
}
