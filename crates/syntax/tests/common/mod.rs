//! Assertions that the tests of the reader share.

use blackbox::{BlackBox, Expr, Expression};
use syntax::{Input, ReadOptions, Syntax, Value};

pub fn options(syntax: Syntax) -> ReadOptions {
    let mut options = ReadOptions::default();
    options.syntax = syntax;
    options
}

/// The variables, the size, and each entry with its place and its value at a fixed point.
type Fingerprint = (Vec<String>, Option<usize>, Vec<(usize, usize, Option<u64>)>);

fn fingerprint(input: Input) -> Fingerprint {
    let (field, n) = (zp::Field::new((1 << 61) - 1).unwrap(), input.variables.len());
    let point: Vec<_> = (0..n as u64).map(|k| field.from_u64((k + 3).pow(7) * 123_456_791)).collect();
    let value =
        |expr: Expr| Expression::new(n, expr).unwrap().evaluate(&field, &point).map(|value| field.to_u64(value));
    match input.value {
        Value::Expression(expr) => (input.variables, None, vec![(0, 0, value(expr))]),
        Value::Matrix(matrix) => {
            let entries = matrix.entries.into_iter().map(|(i, j, expr)| (i, j, value(expr))).collect();
            (input.variables, Some(matrix.size), entries)
        }
    }
}

/// Each text reads as the plain one does, whether or not its kind is expected.
#[track_caller]
pub fn assert_reads(syntax: Syntax, plain: &str, texts: &[&str]) {
    let expected = fingerprint(syntax::read(plain.as_bytes(), &options(Syntax::Auto)).unwrap());
    let kind = if expected.1.is_some() { syntax::Kind::Matrix } else { syntax::Kind::Expression };
    let fault = |text: &&str| {
        [Some(kind), None].into_iter().find_map(|expect| {
            let mut options = options(syntax);
            options.expect = expect;
            let found = syntax::read(text.as_bytes(), &options).map(fingerprint);
            (found.as_ref() != Ok(&expected)).then(|| format!("{text:?}: {found:?}"))
        })
    };
    let faults: Vec<String> = texts.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "not read as {plain}:\n{}", faults.join("\n"));
}

/// Each text is refused, with a cause that has these words.
#[track_caller]
pub fn assert_refuses(syntax: Syntax, cases: &[(&str, &str)]) {
    let fault = |(text, cause): &(&str, &str)| match syntax::read(text.as_bytes(), &options(syntax)) {
        Err(error) if error.to_string().contains(cause) => None,
        Err(error) => Some(format!("{text:?}: {error}")),
        Ok(_) => Some(format!("{text:?}: it is read")),
    };
    let faults: Vec<String> = cases.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "not refused as expected:\n{}", faults.join("\n"));
}
