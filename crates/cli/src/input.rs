//! From a file or an argument to a box.

use crate::args::{self, Text};
use crate::failure::{self, BAD_INPUT, Failure};
use crate::team::Team;
use blackbox::{BlackBox, Determinant, Expr, Expression};
use std::io::{IsTerminal, Read};
use syntax::{Input, Kind, Report, Value};

/// The summary names no more variables than these.
const NAMES_SHOWN: usize = 12;

/// The names of the variables, and the box.
pub fn read(
    text: &Text,
    kind: Kind,
    variables: Option<Vec<String>>,
    team: &dyn Team,
) -> Result<(Vec<String>, Box<dyn BlackBox>), Failure> {
    let (origin, bytes) = if team.leads() { load(text)? } else { Default::default() };
    let mut options = syntax::ReadOptions::default();
    options.variables = variables;
    options.expect = Some(kind);
    options.syntax = syntax(text.syntax);
    options.rationalize = text.rationalize;
    let (input, report) = syntax::read_with_report(&team.broadcast(bytes), &options)
        .map_err(|error| Failure::of_syntax(&origin, &error))?;
    if team.leads() {
        tell(&input, &report);
    }
    let source = match input.value {
        Value::Matrix(matrix) => Determinant::new(input.variables.len(), matrix)
            .map(|source| if text.settings.no_hidden_blocks { source.without_hidden_blocks() } else { source })
            .map(|source| Box::new(source) as _),
        Value::Expression(expr) => Expression::new(input.variables.len(), expr).map(|source| Box::new(source) as _),
    };
    Ok((input.variables, source.map_err(|error| Failure::new(BAD_INPUT, format!("{origin}: {error}")))?))
}

/// What messages call the input, and its bytes.
fn load(text: &Text) -> Result<(String, Vec<u8>), Failure> {
    let (origin, bytes) = match &text.file {
        None => ("-e".into(), Ok(text.expression.clone().unwrap_or_default().into_bytes())),
        Some(path) if path.as_os_str() == "-" => {
            let mut bytes = Vec::new();
            ("standard input".into(), std::io::stdin().read_to_end(&mut bytes).map(|_| bytes))
        }
        Some(path) => (path.display().to_string(), std::fs::read(path)),
    };
    let bytes = bytes.map_err(|error| Failure::new(BAD_INPUT, format!("cannot read {origin}: {error}")))?;
    Ok((origin, bytes))
}

fn syntax(choice: args::Syntax) -> syntax::Syntax {
    match choice {
        args::Syntax::Auto => syntax::Syntax::Auto,
        args::Syntax::Plain => syntax::Syntax::Plain,
        args::Syntax::Singular => syntax::Syntax::Singular,
        args::Syntax::Table => syntax::Syntax::Table,
        args::Syntax::Triples => syntax::Syntax::Triples,
        args::Syntax::Maple => syntax::Syntax::Maple,
        args::Syntax::Mathematica => syntax::Syntax::Mathematica,
        args::Syntax::Python => syntax::Syntax::Python,
        args::Syntax::Sage => syntax::Syntax::Sage,
        args::Syntax::Magma => syntax::Syntax::Magma,
        args::Syntax::Matlab => syntax::Syntax::Matlab,
        args::Syntax::Julia => syntax::Syntax::Julia,
        args::Syntax::Pari => syntax::Syntax::Pari,
        args::Syntax::Maxima => syntax::Syntax::Maxima,
        args::Syntax::Macaulay2 => syntax::Syntax::Macaulay2,
        args::Syntax::Form => syntax::Syntax::Form,
        args::Syntax::Gap => syntax::Syntax::Gap,
        args::Syntax::Latex => syntax::Syntax::Latex,
    }
}

/// Says what was read, on a terminal; and anywhere, what may surprise.
fn tell(input: &Input, report: &Report) {
    if std::io::stderr().is_terminal() {
        failure::note(&summary(input, report));
    }
    for note in &report.notes {
        failure::note(&format!("note: {}", note.replace("the option `", "`--")));
    }
}

/// Such as "read a 3x3 matrix in 2 variables (x, y), as Maple".
fn summary(input: &Input, report: &Report) -> String {
    let counted = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let value = match &input.value {
        Value::Matrix(matrix) => format!("a {0}x{0} matrix", matrix.size),
        Value::Expression(Expr::Polynomial(f)) => format!("a polynomial of {}", counted(f.len(), "term")),
        Value::Expression(expr) => format!("an expression of {}", counted(terms(expr), "term")),
    };
    let names = &input.variables;
    let variables = match names.len() {
        0 => "with no variables".into(),
        len @ 1..=NAMES_SHOWN => format!("in {} ({})", counted(len, "variable"), names.join(", ")),
        len => format!("in {len} variables ({}, ..., {})", names[..NAMES_SHOWN - 1].join(", "), names[len - 1]),
    };
    format!("read {value} {variables}, as {}", report.form)
}

/// The number of terms as they are written.
fn terms(expr: &Expr) -> usize {
    match expr {
        Expr::Polynomial(f) => f.len(),
        Expr::Sum(parts) | Expr::Product(parts) => parts.iter().map(terms).sum(),
        Expr::Power(base, _) => terms(base),
        _ => 1,
    }
}
