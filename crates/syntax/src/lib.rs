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
//!
//! [`read_program`] also takes definitions, calls such as `resultant(f, g, x)`, radicals and functions.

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
mod finish;
mod item;
mod latex;
mod lexer;
mod matrix;
mod meaning;
mod names;
mod parser;
mod program;
mod ring;
mod scope;
mod script;
mod sum;
mod symbol;
mod syntax_names;
mod table;
mod words;
mod write;

pub use error::{Error, Location};
pub use program::{Content, Definition, Program, Source};
pub use radicals::Radical;
pub use symbol::{Angle, Elementary, Function, Symbol};
pub use write::{
    Base, Format, Runs, Spell, write_base, write_polynomial, write_polynomial_in, write_powers, write_product,
    write_product_in,
};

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
    /// For [`read_program`], radicals that the field is to have. With the imaginary unit among them, `I` is that.
    pub extension: Vec<Radical>,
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
    let (Program { variables, content, .. }, report) = read_text(bytes, options, false)?;
    let value = match content {
        Content::Expression(expr) => Value::Expression(expr),
        Content::Matrix(matrix) => Value::Matrix(matrix),
        _ => unreachable!("only a program has lists"),
    };
    let name =
        |symbol| if let Symbol::Name(name) = symbol { name } else { unreachable!("only a program has functions") };
    Ok((Input { variables: variables.into_iter().map(name).collect(), value }, report))
}

/// As [`read_with_report`], for an input that may also have definitions, calls, radicals and functions. Where an
/// expression is expected, a flat list is several of them.
///
/// ```
/// let (program, _) = syntax::read_program(b"f = x^2 - sqrt(2); resultant(f, x - a, x)", &Default::default())?;
/// assert_eq!(program.variables, ["a".into(), "x".into()]);
/// assert!(matches!(program.definitions[..], [_, _, syntax::Definition::Resultant(_, 1)]));
/// # Ok::<(), syntax::Error>(())
/// ```
///
/// # Errors
/// As [`read`]; also if a call has the wrong arguments, or a name is undefined, unused or defined in a circle.
pub fn read_program(bytes: &[u8], options: &ReadOptions) -> Result<(Program, Report), Error> {
    read_text(bytes, options, true)
}

fn read_text(bytes: &[u8], options: &ReadOptions, is_program: bool) -> Result<(Program, Report), Error> {
    let text = decode::decode(bytes)?;
    display::refuse(&text).map_err(|error| error.locate(&text))?;
    let (program, report) = match read_expanded(&text, options, is_program) {
        Some(read) => read,
        None => read_any(&text, options, is_program).map_err(|error| error.locate(&text))?,
    };
    let found = if matches!(program.content, Content::Matrix(_)) { Kind::Matrix } else { Kind::Expression };
    if options.expect.is_some_and(|kind| kind != found) { Err(Error::wrong_kind(found)) } else { Ok((program, report)) }
}

/// The fast reader, in the dialects where a plain sum of monomials means what it seems.
fn read_expanded(text: &str, options: &ReadOptions, is_program: bool) -> Option<(Program, Report)> {
    if matches!(options.syntax, Syntax::Singular | Syntax::Table | Syntax::Triples | Syntax::Form | Syntax::Latex) {
        return None;
    }
    let candidates = document::dialect(options.syntax).map_or(Candidates::ANY, Candidates::chosen);
    let is_declared = options.variables.iter().flatten().any(|name| name == "I");
    let is_unit = is_program && doubts::is_unit("", options, candidates, is_declared);
    let constant = |name: &str| match name.strip_prefix("sqrt(").and_then(|rest| rest.strip_suffix(')')) {
        Some(digits) => digits.parse().ok().map(|n: num_bigint::BigInt| Radical::new(n.into(), 2)),
        None => (is_unit && name == "I").then(Radical::imaginary_unit),
    };
    let (names, radicals, polynomial) =
        expanded::read(text, options, constant).filter(|read| is_program || read.1.is_empty())?;
    let notes = doubts::imaginary_units(&names, candidates).collect();
    let (variables, definitions) = (names.into_iter().map(Symbol::Name), radicals.into_iter().map(Definition::Radical));
    let program =
        Program::new(variables.collect(), definitions.collect(), Content::Expression(Expr::Polynomial(polynomial)));
    Some((Program { extension: options.extension.clone(), ..program }, Report { form: candidates.describe(), notes }))
}

/// The general reader, on a thread with room for its recursion.
fn read_any(text: &str, options: &ReadOptions, is_program: bool) -> Result<(Program, Report), Error> {
    let joined = continuation::Joined::new(text);
    let read =
        || document::read(&joined.text, options, is_program).map_err(|error| error.relocate(|at| joined.original(at)));
    // A plain thread would sort on rayon's global pool, which is dead in a process that has forked.
    let reader = rayon::ThreadPoolBuilder::new().num_threads(1).stack_size(STACK);
    let (mut program, report) = reader
        .build_scoped(rayon::ThreadBuilder::run, |pool| pool.install(read))
        .map_err(|error| Error::new(format!("cannot start the reader: {error}")))??;
    program.source =
        program.source.map(|(_, starts)| (text.into(), starts.into_iter().map(|at| joined.original(at)).collect()));
    Ok((program, report))
}

/// Splits a list such as `a, x[1,2], f(t)` into names, spelled as the readers spell them.
///
/// # Errors
/// If a part of the list is not one name, or a name is listed twice.
pub fn variable_names(list: &str) -> Result<Vec<String>, Error> {
    let options = ReadOptions { syntax: Syntax::Plain, ..ReadOptions::default() };
    let variable = Content::Expression(Expr::Polynomial(poly::Sparse::term(1, &[(0, 1)], 1.into())));
    let name = |part: &str| {
        let program = read_program(part.as_bytes(), &options).ok().filter(|(program, _)| program.content == variable);
        let name = program.and_then(|(program, _)| Some(program.variables.first()?.to_string()));
        name.ok_or_else(|| Error::new(format!("`{}` is not a name", error::brief(part.trim()))))
    };
    let names = table::cells(list, b',').into_iter().map(|cell| name(&list[cell])).collect::<Result<Vec<_>, _>>()?;
    Ok(names::order(&[], Some(&names))?.0)
}

/// The radicals in a list such as `I, sqrt(2), 2^(1/3)`.
///
/// # Errors
/// Unless each part of the list is a number with one radical in it.
pub fn radicals(list: &str) -> Result<Vec<Radical>, Error> {
    let options = ReadOptions { extension: vec![Radical::imaginary_unit()], ..ReadOptions::default() };
    let radical = |part: &str| match read_program(part.as_bytes(), &options)?.0 {
        Program { variables, mut definitions, .. } if variables.is_empty() && definitions.len() == 1 => {
            match definitions.pop() {
                Some(Definition::Radical(radical)) => Ok(radical),
                _ => Err(Error::new(format!("`{}` is not a radical", error::brief(part.trim())))),
            }
        }
        _ => Err(Error::new(format!("`{}` is not one radical of a rational number", error::brief(part.trim())))
            .with_hint("list each on its own, as in I,sqrt(2),2^(1/3)")),
    };
    table::cells(list, b',').into_iter().map(|cell| radical(&list[cell])).collect()
}
