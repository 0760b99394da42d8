//! The systems that may have written an input, and their agreement on what a spelling means.
//!
//! [`evidence`] narrows the candidates before anything is read. A spelling that means the same wherever it is valid is
//! then read for all of them. Every other one is a [`Rule`], and is read only if the candidates agree on it.

pub(crate) mod evidence;
pub(crate) mod rules;

use crate::Error;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// What people type, and what we write.
    Plain,
    Maple,
    Mathematica,
    Python,
    Sage,
    Magma,
    Matlab,
    Julia,
    Pari,
    Maxima,
    Macaulay2,
    Form,
    Singular,
    Gap,
    Latex,
}

use Dialect::*;

/// The dialects that share the parser. LaTeX has its own.
const LINEAR: [Dialect; 14] =
    [Plain, Maple, Mathematica, Python, Sage, Magma, Matlab, Julia, Pari, Maxima, Macaulay2, Form, Singular, Gap];

impl Dialect {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Plain => "plain text",
            Maple => "Maple",
            Mathematica => "Mathematica",
            Python => "Python",
            Sage => "Sage",
            Magma => "Magma",
            Matlab => "MATLAB",
            Julia => "Julia",
            Pari => "PARI",
            Maxima => "Maxima",
            Macaulay2 => "Macaulay2",
            Form => "FORM",
            Singular => "Singular",
            Gap => "GAP",
            Latex => "LaTeX",
        }
    }

    /// The value of the option that chooses it.
    fn option(self) -> String {
        if self == Plain { "plain".into() } else { self.name().to_lowercase() }
    }
}

/// A set of dialects, a bit for each.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Set(u16);

impl Set {
    const ALL: Self = Self::of(&LINEAR);

    const fn of(dialects: &[Dialect]) -> Self {
        match dialects {
            [] => Self(0),
            [first, others @ ..] => Self(1 << *first as u16 | Self::of(others).0),
        }
    }

    fn has(self, dialect: Dialect) -> bool {
        self.0 >> dialect as u16 & 1 == 1
    }

    /// The dialects in both sets, if there are any.
    fn meet(self, other: Self) -> Option<Self> {
        Some(Self(self.0 & other.0)).filter(|common| common.0 != 0)
    }
}

/// How the candidates are known.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Basis {
    /// By spellings, which people mix when they type.
    Spelling,
    /// By a statement that only one system has.
    Statement,
    /// By the caller.
    Chosen,
}

/// A spelling whose meaning depends on the dialect.
pub(crate) trait Rule: Copy + PartialEq {
    /// How a message calls the spelling.
    const SPELLING: &'static str;

    /// The meaning in a dialect, if the spelling is valid there.
    fn of(dialect: Dialect) -> Option<Self>;

    /// Completes "the spelling is".
    fn meaning(self) -> &'static str;
}

/// The dialects that an input may be in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Candidates {
    set: Set,
    pub(crate) basis: Basis,
}

impl Candidates {
    pub(crate) const ANY: Self = Self { set: Set::ALL, basis: Basis::Spelling };

    pub(crate) fn chosen(dialect: Dialect) -> Self {
        Self { set: Set::of(&[dialect]), basis: Basis::Chosen }
    }

    pub(crate) fn may_be(self, dialect: Dialect) -> bool {
        self.set.has(dialect)
    }

    /// Whether every candidate is one of these.
    pub(crate) fn surely(self, dialects: &[Dialect]) -> bool {
        self.set.0 & !Set::of(dialects).0 == 0
    }

    /// The same, and by more than spellings.
    pub(crate) fn firmly(self, dialects: &[Dialect]) -> bool {
        self.basis >= Basis::Statement && self.surely(dialects)
    }

    /// Whether the caller chose one of these.
    pub(crate) fn is_chosen(self, dialects: &[Dialect]) -> bool {
        self.basis == Basis::Chosen && self.surely(dialects)
    }

    fn iter(self) -> impl Iterator<Item = Dialect> {
        LINEAR.into_iter().chain([Latex]).filter(move |&dialect| self.may_be(dialect))
    }

    /// The meaning that the candidates agree on, of the spelling at `at`.
    pub(crate) fn decide<R: Rule>(self, at: usize) -> Result<R, Error> {
        let mut readings = self.iter().filter_map(|dialect| Some((dialect, R::of(dialect)?)));
        let Some((first, rule)) = readings.next() else {
            return Err(Error::at(at, format!("{} has no meaning in {}", R::SPELLING, self.describe())));
        };
        let Some((second, other)) = readings.find(|&(_, other)| other != rule) else { return Ok(rule) };
        let [one, another] = [(first, rule), (second, other)].map(|(d, r)| format!("{} in {}", r.meaning(), d.name()));
        let hint = format!(
            "say which system wrote this, as with the syntax `{}` or the syntax `{}`",
            first.option(),
            second.option()
        );
        Err(Error::at(at, format!("{} is {one}, but {another}", R::SPELLING)).with_hint(&hint))
    }

    /// Such as "PARI, MATLAB or Julia".
    pub(crate) fn describe(self) -> String {
        let names: Vec<&str> = self.iter().map(Dialect::name).collect();
        match &names[..] {
            _ if self.may_be(Plain) => Plain.name().into(),
            [only] => (*only).into(),
            [others @ .., last] if others.len() < 4 => format!("{} or {last}", others.join(", ")),
            _ => "a mixture of syntaxes".into(),
        }
    }
}
