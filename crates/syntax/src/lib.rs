//! Reading and writing polynomials and matrices as computer-algebra systems do.
//!
//! It reads what Maple, Mathematica, SymPy, Sage, Magma, MATLAB, Julia, PARI, Maxima, Macaulay2, FORM, Singular and
//! GAP write, LaTeX, and tables. The dialect comes from the text's own marks or from [`Syntax`]. A spelling on which the
//! possible dialects differ is refused, and so is any token that has no part in the value.
//!
//! ```
//! use blackbox::Expr;
//!
//! let input = syntax::read(b"p := 3*x[2]^2 - x[1];", &Default::default())?;
//! let syntax::Value::Expression(Expr::Polynomial(p)) = &input.value else { unreachable!() };
//! let mut text = Vec::new();
//! syntax::write_polynomial(&mut text, p, &input.variables, syntax::Format::Singular).unwrap();
//! assert_eq!(text, b"-x(1) + 3*x(2)^2");
//! # Ok::<(), syntax::Error>(())
//! ```

mod calls;
mod continuation;
mod decimal;
mod decode;
mod dialect;
mod display;
mod document;
mod doubts;
mod entries;
mod error;
mod expanded;
mod item;
mod latex;
mod lexer;
mod matrix;
mod names;
mod parser;
mod ring;
mod scope;
mod script;
mod sum;
mod table;
mod words;
mod write;

pub use error::{Error, Location};
pub use write::{Format, write_polynomial, write_product};

use blackbox::{Expr, Matrix};
use dialect::Candidates;

/// The parser recurses a few frames for each level of nesting.
const STACK: usize = 64 << 20;

/// Settles what the text alone leaves open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// Whatever the text shows; where it is ambiguous, an error.
    #[default]
    Auto,
    /// A name such as `x2y` is one variable.
    Plain,
    /// Singular's short form: `3x2y` is `3*x^2*y`.
    Singular,
    /// A matrix with a row on each line, cut by commas, semicolons or tabs.
    Table,
    /// A matrix as a list of row, column and entry.
    Triples,
    /// Maple's rules: a matrix is filled up with zeros, and `Float(15, -1)` is 1.5.
    Maple,
    /// Mathematica's rules: `a(b + c)` is a product, and `2e-3` is `2*e - 3`.
    Mathematica,
    /// Python's rules, with SymPy, NumPy and `fractions`.
    Python,
    /// Sage's rules.
    Sage,
    /// Magma's rules: `//` starts a comment.
    Magma,
    /// MATLAB's rules: `x^2^3` is `x^6`, and `[a -b]` has two entries.
    Matlab,
    /// Julia's rules, with Oscar: `1/2x` is `1/(2*x)`, and `//` divides.
    Julia,
    /// PARI/GP's rules.
    Pari,
    /// Maxima's rules: `1b-3` is a number.
    Maxima,
    /// Macaulay2's rules: `x^2^3` is `x^6`, and `--` starts a comment.
    Macaulay2,
    /// FORM's rules: `rat(a, b)` is a fraction.
    Form,
    /// GAP's rules.
    Gap,
    /// LaTeX, where each letter is a variable.
    Latex,
}

/// What an input holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A polynomial or a rational expression.
    Expression,
    /// A square matrix.
    Matrix,
}

/// Settings for [`read`]. Start from the default and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The variables in order, among which must be all that occur. By default, natural order.
    pub variables: Option<Vec<String>>,
    /// See [`Syntax`].
    pub syntax: Syntax,
    /// Refuse the other kind of input.
    pub expect: Option<Kind>,
    /// Read a decimal of ten digits or more as the small fraction that rounds to it, if there is one.
    pub rationalize: bool,
}

/// An expression or a matrix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    /// Sums of monomials are packed; nothing else is expanded.
    Expression(Expr),
    /// Without its zero entries.
    Matrix(Matrix),
}

/// What was read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Input {
    /// The name of each variable.
    pub variables: Vec<String>,
    /// The expression or the matrix.
    pub value: Value,
}

/// How an input was read, in words for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The dialect or the form, such as `Maple`, `PARI, MATLAB or Julia` or `a table`.
    pub form: String,
    /// What the user may not expect: `I` as a variable, a rounded fraction, headings that were left out.
    pub notes: Vec<String>,
}

/// Reads an expression or a matrix, in time proportional to its length.
///
/// # Errors
/// If the text is malformed or ambiguous, holds what is no rational function over the rationals, passes a limit, or is
/// not of the expected kind.
pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Input, Error> {
    read_with_report(bytes, options).map(|(input, _)| input)
}

/// As [`read`], and tells how the input was read.
///
/// # Errors
/// As [`read`].
pub fn read_with_report(bytes: &[u8], options: &ReadOptions) -> Result<(Input, Report), Error> {
    let text = decode::decode(bytes)?;
    display::refuse(&text).map_err(|error| error.locate(&text))?;
    let (input, report) = match read_expanded(&text, options) {
        Some(read) => read,
        None => read_any(&text, options).map_err(|error| error.locate(&text))?,
    };
    let found = if matches!(input.value, Value::Matrix(_)) { Kind::Matrix } else { Kind::Expression };
    if options.expect.is_some_and(|kind| kind != found) { Err(Error::wrong_kind(found)) } else { Ok((input, report)) }
}

/// The fast reader, in the dialects where a plain sum of monomials means what it seems.
fn read_expanded(text: &str, options: &ReadOptions) -> Option<(Input, Report)> {
    if matches!(options.syntax, Syntax::Singular | Syntax::Table | Syntax::Triples | Syntax::Form | Syntax::Latex) {
        return None;
    }
    let input = expanded::read(text, options)?;
    let candidates = document::dialect(options.syntax).map_or(Candidates::ANY, Candidates::chosen);
    let notes = doubts::imaginary_units(&input.variables, candidates).collect();
    Some((input, Report { form: candidates.describe(), notes }))
}

/// The general reader, on a thread with room for its recursion.
fn read_any(text: &str, options: &ReadOptions) -> Result<(Input, Report), Error> {
    let joined = continuation::Joined::new(text);
    let read = || document::read(&joined.text, options).map_err(|error| error.relocate(|at| joined.original(at)));
    std::thread::scope(|scope| {
        let reader = std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, read);
        let reader = reader.map_err(|error| Error::new(format!("cannot start the reader: {error}")))?;
        reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// Splits a list such as `a, x[1,2], b` into names, spelled as [`read`] spells them.
///
/// # Errors
/// If a part of the list is not one name, or a name is listed twice.
pub fn variable_names(list: &str) -> Result<Vec<String>, Error> {
    let options = ReadOptions { syntax: Syntax::Plain, ..ReadOptions::default() };
    let variable = Value::Expression(Expr::Polynomial(poly::Sparse::term(1, &[(0, 1)], 1.into())));
    let name = |part: &str| {
        let input = read(part.as_bytes(), &options).ok().filter(|input| input.value == variable);
        let name = input.and_then(|mut input| input.variables.pop());
        name.ok_or_else(|| Error::new(format!("`{}` is not a name", error::brief(part.trim()))))
    };
    let names = table::cells(list, b',').into_iter().map(|cell| name(&list[cell])).collect::<Result<Vec<_>, _>>()?;
    Ok(names::order(&[], Some(&names))?.0)
}
