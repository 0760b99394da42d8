//! The two ways into the library, and their answers as tuples.

use crate::callable::Callable;
use crate::errors::{self, bad_input};
use crate::host::Host;
use crate::settings::Settings;
use crate::terms::Terms;
use crate::{build, nodes, symbols};
use interpreter::{Answer, Outcome, Request};
use num_rational::BigRational;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use std::num::NonZeroUsize;

/// The degrees, the total degree and the multiplicity.
type Shape = (Vec<u32>, u64, i64);
/// The content, the unit, the factors that have terms, and the others.
type Product = (Option<BigRational>, Option<Terms>, Vec<(Terms, i64)>, Vec<Shape>);
/// The symbols; the products; the error bound, the probes, the seconds and the seed; the notes.
type Answers<'py> = (Vec<Bound<'py, PyTuple>>, Vec<Product>, (f64, u64, f64, u64), Vec<String>);

/// The answers for the last of some nodes, in these variables.
#[pyfunction]
pub fn factor<'py>(
    symbols: Vec<Bound<'py, PyAny>>,
    nodes: Vec<Bound<'py, PyAny>>,
    settings: &Bound<'py, PyDict>,
) -> PyResult<Answers<'py>> {
    let (py, (settings, host)) = (settings.py(), Settings::read(settings)?);
    let (nodes, symbols) = (nodes::read(py, &symbols, &nodes)?, symbols::read_all(&symbols)?);
    let outcome = host.run(py, move |link| {
        let (mut program, mut request) = (build::program(symbols, nodes)?, Request::default());
        program.extension.extend_from_slice(&settings.extension);
        request.goal = settings.goal.clone();
        interpreter::run(program, &request, &settings.options(link)).map_err(errors::of_program)
    })?;
    answers(py, outcome)
}

/// The answers for a function that takes a prime, a count and the words of so many points, and gives words.
#[pyfunction]
pub fn factor_box<'py>(
    evaluate: Bound<'py, PyAny>,
    outputs: NonZeroUsize,
    candidates: Vec<Bound<'py, Terms>>,
    symbols: Vec<Bound<'py, PyAny>>,
    settings: &Bound<'py, PyDict>,
) -> PyResult<Answers<'py>> {
    let (py, (settings, host), symbols) = (settings.py(), Settings::read(settings)?, symbols::read_all(&symbols)?);
    if !settings.extension.is_empty() {
        return Err(bad_input("a function is factored over the rationals, and takes no `extension`"));
    }
    let candidates = Vec::from_iter(candidates.iter().map(|terms| (*terms.get().0).clone()));
    let outcome = Host { evaluate: Some(evaluate), ..host }.run(py, move |link| {
        let source = Callable { variables: symbols.len(), outputs: outputs.get(), link };
        let is_list = source.outputs > 1 || !candidates.is_empty();
        interpreter::run_outputs(&source, &candidates, symbols, is_list, &settings.goal, &settings.options(link))
            .map_err(errors::of_run)
    })?;
    answers(py, outcome)
}

fn answers(py: Python<'_>, Outcome { symbols, answers, report, notes, .. }: Outcome) -> PyResult<Answers<'_>> {
    let report = (report.error_bound, report.probes, report.seconds, report.seed);
    Ok((symbols::write_all(py, &symbols)?, answers.into_iter().map(product).collect(), report, notes))
}

fn product(Answer { content, unit, factors, skipped, .. }: Answer) -> Product {
    let (mut found, mut shapes) = (Vec::new(), Vec::new());
    for factor in factors.into_iter().chain(skipped) {
        match factor.terms {
            Some(terms) => found.push((terms.into(), factor.multiplicity)),
            None => shapes.push((factor.degrees, factor.total_degree, factor.multiplicity)),
        }
    }
    (content, unit.map(Terms::from), found, shapes)
}
