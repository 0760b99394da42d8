//! Symbols as the tuples that `cmshl/_symbols.py` describes.

use crate::errors::bad_input;
use num_rational::BigRational;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use syntax::{Angle, Elementary, Function, Radical, Symbol};

/// The member of a tuple.
pub fn part<'py, T: FromPyObjectOwned<'py>>(tuple: &Bound<'py, PyAny>, index: usize) -> PyResult<T> {
    tuple.cast::<PyTuple>()?.get_item(index)?.extract().map_err(Into::into)
}

pub fn radical((radicand, index): (BigRational, u32)) -> PyResult<Radical> {
    if index == 0 { Err(bad_input("the index of a root is positive")) } else { Ok(Radical::new(radicand, index)) }
}

pub fn elementary(name: &str) -> PyResult<Elementary> {
    Elementary::named(name).ok_or_else(|| bad_input(format!("`{name}` is no elementary function")))
}

pub fn read(tuple: &Bound<PyAny>) -> PyResult<Symbol> {
    Ok(match &*part::<String>(tuple, 0)? {
        "name" => Symbol::Name(part(tuple, 1)?),
        "radical" => Symbol::Radical(radical((part(tuple, 1)?, part(tuple, 2)?))?),
        "function" => Symbol::Function(Function::new(part(tuple, 1)?, part(tuple, 2)?, part(tuple, 3)?)),
        _ => {
            let powers = part::<Vec<(Bound<PyAny>, i32)>>(tuple, 3)?;
            let powers = powers.iter().map(|(base, exponent)| Ok((read(base)?, *exponent))).collect::<PyResult<_>>()?;
            Symbol::Elementary(elementary(&part::<String>(tuple, 1)?)?, Angle::new(part(tuple, 2)?, powers))
        }
    })
}

pub fn read_all(tuples: &[Bound<PyAny>]) -> PyResult<Vec<Symbol>> {
    tuples.iter().map(read).collect()
}

fn write<'py>(py: Python<'py>, symbol: &Symbol) -> PyResult<Bound<'py, PyTuple>> {
    match symbol {
        Symbol::Radical(Radical { radicand, index, .. }) => ("radical", radicand, index).into_pyobject(py),
        Symbol::Function(Function { name, arguments, derivatives, .. }) => {
            ("function", name, PyTuple::new(py, arguments)?, PyTuple::new(py, derivatives)?).into_pyobject(py)
        }
        Symbol::Elementary(function, Angle { coefficient, powers, .. }) => {
            let powers = powers.iter().map(|(base, e)| Ok((write(py, base)?, e))).collect::<PyResult<Vec<_>>>()?;
            ("elementary", function.name(), coefficient, PyTuple::new(py, powers)?).into_pyobject(py)
        }
        _ => ("name", name(symbol)).into_pyobject(py),
    }
}

pub fn write_all<'py>(py: Python<'py>, symbols: &[Symbol]) -> PyResult<Vec<Bound<'py, PyTuple>>> {
    symbols.iter().map(|symbol| write(py, symbol)).collect()
}

fn name(symbol: &Symbol) -> String {
    if let Symbol::Name(name) = symbol { name.clone() } else { symbol.to_string() }
}

/// A name as it is, and anything else as a text spells it.
#[pyfunction]
pub fn name_of(symbol: &Bound<PyAny>) -> PyResult<String> {
    Ok(name(&read(symbol)?))
}
