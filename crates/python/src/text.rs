//! Reading and writing text.

use crate::errors::{self, bad_input};
use crate::terms::Terms;
use crate::{host, symbols};
use num_rational::BigRational;
use poly::{Integers, Sparse};
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use std::sync::Arc;
use syntax::{Content, Format, Kind, Program, ReadOptions};

/// A text that has been read.
#[pyclass(frozen, module = "cmshl._native")]
pub struct Text {
    pub program: Arc<Program>,
    #[pyo3(get)]
    notes: Vec<String>,
}

#[pymethods]
impl Text {
    #[new]
    fn new(
        py: Python,
        text: &[u8],
        kind: Option<&str>,
        syntax: &str,
        rationalize: bool,
        extension: Vec<(BigRational, u32)>,
        variables: Option<Vec<String>>,
    ) -> PyResult<Self> {
        let (text, mut options) = (text.to_vec(), ReadOptions::default());
        options.expect = kind.map(|kind| if kind == "matrix" { Kind::Matrix } else { Kind::Expression });
        options.syntax = syntax.parse().map_err(errors::of_text)?;
        options.extension = extension.into_iter().map(symbols::radical).collect::<PyResult<_>>()?;
        (options.rationalize, options.variables) = (rationalize, variables);
        let (program, report) = host::run(py, move || syntax::read_program(&text, &options).map_err(errors::of_text))?;
        Ok(Self { program: Arc::new(program), notes: report.notes })
    }

    #[getter]
    fn symbols<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyTuple>>> {
        symbols::write_all(py, &self.program.variables)
    }

    #[getter]
    fn kind(&self) -> &'static str {
        match self.program.content {
            Content::Expression(_) => "expression",
            Content::Matrix(_) => "matrix",
            _ => "list",
        }
    }
}

#[pyfunction]
pub fn radicals(py: Python, text: String) -> PyResult<Vec<(BigRational, u32)>> {
    let radicals = host::run(py, move || syntax::radicals(&text).map_err(errors::of_text))?;
    Ok(radicals.into_iter().map(|radical| (radical.radicand, radical.index)).collect())
}

#[pyfunction]
pub fn split_names(py: Python, text: String) -> PyResult<Vec<String>> {
    host::run(py, move || syntax::variable_names(&text).map_err(errors::of_text))
}

fn format(name: &str) -> PyResult<Format> {
    Ok(match name {
        "text" => Format::Text,
        "maple" => Format::Maple,
        "mathematica" => Format::Mathematica,
        "singular" => Format::Singular,
        "python" => Format::Python,
        "latex" => Format::Latex,
        _ => {
            return Err(bad_input(format!("`{name}` is none of text, maple, mathematica, singular, python and latex")));
        }
    })
}

fn written(py: Python, write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()> + Send + 'static) -> PyResult<String> {
    host::run(py, || {
        let mut bytes = Vec::new();
        write(&mut bytes)?;
        Ok(String::from_utf8(bytes)?)
    })
}

/// The polynomial, or its first terms.
#[pyfunction]
pub fn write_polynomial(
    py: Python,
    terms: &Terms,
    symbols: Vec<Bound<PyAny>>,
    syntax: &str,
    most_terms: Option<usize>,
) -> PyResult<String> {
    let (f, symbols, format) = (terms.0.clone(), symbols::read_all(&symbols)?, format(syntax)?);
    written(py, move |out| {
        let first = |count: usize| (0..count.min(f.len())).map(|i| (f.exponents(i), f.coefficients()[i].clone()));
        let start = most_terms.map(|count| Sparse::from_terms(f.variables(), first(count), &Integers));
        syntax::write_polynomial_in(out, start.as_ref().unwrap_or(&f), &symbols, format)
    })
}

#[pyfunction]
pub fn write_product(
    py: Python,
    content: BigRational,
    powers: Vec<(Bound<Terms>, i64)>,
    symbols: Vec<Bound<PyAny>>,
    syntax: &str,
) -> PyResult<String> {
    let (symbols, format) = (symbols::read_all(&symbols)?, format(syntax)?);
    let powers = Vec::from_iter(powers.iter().map(|(terms, exponent)| (terms.get().0.clone(), *exponent)));
    written(py, move |out| {
        let powers = Vec::from_iter(powers.iter().map(|(f, exponent)| (&**f, *exponent)));
        syntax::write_product_in(out, &content, &powers, &symbols, format)
    })
}
