//! The name of each [`Syntax`], for callers who take it as a string.

use crate::error::brief;
use crate::{Error, Syntax};

/// The usual name comes first.
const NAMES: [(Syntax, &[&str]); 18] = [
    (Syntax::Auto, &["auto"]),
    (Syntax::Plain, &["plain"]),
    (Syntax::Singular, &["singular"]),
    (Syntax::Table, &["table", "csv", "tsv"]),
    (Syntax::Triples, &["triples"]),
    (Syntax::Maple, &["maple"]),
    (Syntax::Mathematica, &["mathematica"]),
    (Syntax::Python, &["python", "sympy", "numpy"]),
    (Syntax::Sage, &["sage"]),
    (Syntax::Magma, &["magma"]),
    (Syntax::Matlab, &["matlab", "octave"]),
    (Syntax::Julia, &["julia", "oscar"]),
    (Syntax::Pari, &["pari", "gp"]),
    (Syntax::Maxima, &["maxima"]),
    (Syntax::Macaulay2, &["macaulay2", "m2"]),
    (Syntax::Form, &["form"]),
    (Syntax::Gap, &["gap"]),
    (Syntax::Latex, &["latex"]),
];

impl std::str::FromStr for Syntax {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = NAMES.iter().find(|(_, names)| names.iter().any(|known| known.eq_ignore_ascii_case(name)));
        found.map(|&(syntax, _)| syntax).ok_or_else(|| {
            let all = NAMES.map(|(_, names)| names[0]).join(", ");
            Error::new(format!("`{}` is no syntax; those are {all}", brief(name)))
        })
    }
}
