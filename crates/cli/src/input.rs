//! From a file or an argument to a box.

use crate::args::{self, Text};
use crate::failure::{BAD_INPUT, Failure};
use crate::team::Team;
use blackbox::{BlackBox, Determinant, Expression};
use std::io::Read;
use syntax::{Kind, Value};

/// The names of the variables, and the box.
pub fn read(
    text: &Text,
    kind: Kind,
    variables: Option<Vec<String>>,
    team: &dyn Team,
) -> Result<(Vec<String>, Box<dyn BlackBox>), Failure> {
    let mut bytes = Vec::new();
    let (origin, outcome) = match &text.file {
        _ if !team.leads() => (String::new(), Ok(())),
        None => {
            ("-e".into(), text.expression.as_deref().unwrap_or_default().as_bytes().read_to_end(&mut bytes).map(drop))
        }
        Some(path) if path.as_os_str() == "-" => {
            ("standard input".into(), std::io::stdin().read_to_end(&mut bytes).map(drop))
        }
        Some(path) => (path.display().to_string(), std::fs::read(path).map(|all| bytes = all)),
    };
    outcome.map_err(|error| Failure::new(BAD_INPUT, format!("cannot read {origin}: {error}")))?;
    let mut options = syntax::ReadOptions::default();
    (options.variables, options.expect) = (variables, Some(kind));
    options.syntax = match text.syntax {
        args::Syntax::Auto => syntax::Syntax::Auto,
        args::Syntax::Plain => syntax::Syntax::Plain,
        args::Syntax::Singular => syntax::Syntax::Singular,
        args::Syntax::Table => syntax::Syntax::Table,
        args::Syntax::Triples => syntax::Syntax::Triples,
    };
    let input = syntax::read(&team.broadcast(bytes), &options).map_err(|error| Failure::of_syntax(&origin, &error))?;
    let source = match input.value {
        Value::Matrix(matrix) => Determinant::new(input.variables.len(), matrix).map(|source| Box::new(source) as _),
        Value::Expression(expr) => Expression::new(input.variables.len(), expr).map(|source| Box::new(source) as _),
    };
    Ok((input.variables, source.map_err(|error| Failure::new(BAD_INPUT, format!("{origin}: {error}")))?))
}
