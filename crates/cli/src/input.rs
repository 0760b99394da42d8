//! From a file or an argument to a program.

use crate::args::{self, Text};
use crate::failure::{self, BAD_INPUT, Failure};
use crate::team::Team;
use cmshl::{Expr, Matrix};
use std::io::{IsTerminal, Read};
use syntax::{Content, Definition, Kind, Program, Report, Symbol};

/// The summary names no more variables than these.
const NAMES_SHOWN: usize = 12;

/// What messages call the input, and the program in it.
pub fn read(
    text: &Text,
    kind: Kind,
    variables: Option<Vec<String>>,
    team: &dyn Team,
) -> Result<(String, Program), Failure> {
    let (origin, bytes) = if team.leads() { load(text)? } else { Default::default() };
    let mut options = syntax::ReadOptions::default();
    options.variables = variables;
    options.expect = Some(kind);
    options.syntax = syntax(text.syntax);
    options.rationalize = text.rationalize;
    for list in &text.extension {
        options.extension.extend(syntax::radicals(list).map_err(|error| Failure::of_syntax("--extension", &error))?);
    }
    let (program, report) =
        syntax::read_program(&team.broadcast(bytes), &options).map_err(|error| Failure::of_syntax(&origin, &error))?;
    if team.leads() {
        tell(&program, &report);
    }
    Ok((origin, program))
}

/// The characteristic polynomial of a matrix, in a variable that comes first unless the list of variables has it.
pub fn charpoly(
    text: &Text,
    name: &str,
    variables: Option<Vec<String>>,
    team: &dyn Team,
) -> Result<(String, Program), Failure> {
    let is_listed = variables.iter().flatten().any(|listed| listed == name);
    let (origin, mut program) = read(text, Kind::Matrix, variables, team)?;
    let Content::Matrix(matrix) = &mut program.content else { unreachable!("a matrix was expected") };
    let entries = matrix.entries.iter().flat_map(|(_, _, entry)| entry.polynomials());
    let place = program.variables.iter().position(|symbol| symbol.to_string() == name);
    if place.is_some_and(|x| !is_listed || entries.into_iter().any(|f| f.degree(x) > 0)) {
        let cause =
            format!("{origin}: the matrix already has a variable `{name}`\nhint: choose another with --variable");
        return Err(Failure::new(BAD_INPUT, cause));
    }
    if place.is_none() {
        program.insert_variable(0, Symbol::from(name));
    }
    let variables = program.variables.len() + program.definitions.len();
    if let Content::Matrix(matrix) = &mut program.content {
        *matrix = std::mem::replace(matrix, Matrix { size: 0, entries: Vec::new() })
            .characteristic(variables, place.unwrap_or(0));
    }
    Ok((origin, program))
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
fn tell(input: &Program, report: &Report) {
    if std::io::stderr().is_terminal() {
        failure::note(&summary(input, report));
    }
    for note in &report.notes {
        failure::note(&format!("note: {}", note.replace("the option `", "`--")));
    }
}

/// Such as "read a 3x3 matrix in 2 variables (x, y), as Maple".
fn summary(input: &Program, report: &Report) -> String {
    let counted = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let calls =
        input.definitions.iter().filter(|d| !matches!(d, Definition::Radical(_) | Definition::Elementary(..))).count();
    let value = match &input.content {
        Content::Matrix(matrix) => format!("a {0}x{0} matrix", matrix.size),
        Content::List(entries) => format!("a list of {}", counted(entries.len(), "expression")),
        Content::Solve { equations, .. } => format!("a system of {}", counted(equations.len(), "equation")),
        Content::Expression(Expr::Polynomial(f)) if input.definitions.is_empty() => {
            format!("a polynomial of {}", counted(f.len(), "term"))
        }
        Content::Expression(expr) if calls == 0 => {
            format!("an expression of {}", counted(expr.polynomials().map(|f| f.len()).sum(), "term"))
        }
        _ => format!("an expression with {calls} calls and definitions"),
    };
    let names = Vec::from_iter(input.variables.iter().map(Symbol::to_string));
    let variables = match names.len() {
        0 => "with no variables".into(),
        len @ 1..=NAMES_SHOWN => format!("in {} ({})", counted(len, "variable"), names.join(", ")),
        len => format!("in {len} variables ({}, ..., {})", names[..NAMES_SHOWN - 1].join(", "), names[len - 1]),
    };
    format!("read {value} {variables}, as {}", report.form)
}
