//! Reading and writing polynomials and matrices as computer-algebra systems do.
//!
//! One tolerant grammar reads what Maple, Mathematica, SymPy, Sage, Magma, Singular, PARI, Maxima,
//! Macaulay2, FORM and MATLAB save, and tables. What is ambiguous is refused, never guessed.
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

mod decode;
mod document;
mod error;
mod expanded;
mod lexer;
mod matrix;
mod names;
mod parser;
mod sum;
mod table;
mod write;

pub use error::{Error, Location};
pub use names::variable_names;
pub use write::{Format, write_polynomial, write_product};

use blackbox::{Expr, Matrix};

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

/// Reads an expression or a matrix, in time proportional to its length.
pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Input, Error> {
    let text = decode::decode(bytes)?;
    let plain = matches!(options.syntax, Syntax::Auto | Syntax::Plain);
    let input = match plain.then(|| expanded::read(&text, options)).flatten() {
        Some(input) => input,
        None => std::thread::scope(|scope| {
            let parser =
                std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, || document::read(&text, options));
            let parser = parser.map_err(|error| Error::new(format!("cannot start the reader: {error}")))?;
            parser.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).map_err(|error| error.locate(&text))
        })?,
    };
    let found = if matches!(input.value, Value::Matrix(_)) { Kind::Matrix } else { Kind::Expression };
    if options.expect.is_some_and(|kind| kind != found) { Err(Error::wrong_kind(found)) } else { Ok(input) }
}
