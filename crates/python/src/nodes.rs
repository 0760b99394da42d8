//! Reading the tuples of `cmshl/_graph.py`.

use crate::build::{Call, Node};
use crate::errors::bad_input;
use crate::symbols::{self, part};
use crate::terms::Terms;
use crate::text::Text;
use num_rational::BigRational;
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// `order` has the tuple of each variable.
pub fn read(py: Python, order: &[Bound<PyAny>], tuples: &[Bound<PyAny>]) -> PyResult<Vec<Node>> {
    let places = PyDict::new(py);
    order.iter().enumerate().try_for_each(|(place, symbol)| places.set_item(symbol, place))?;
    tuples.iter().map(|tuple| node(tuple, &places)).collect()
}

fn node(tuple: &Bound<PyAny>, places: &Bound<PyDict>) -> PyResult<Node> {
    let call = |call| Ok::<_, PyErr>(Node::Call(call, part(tuple, 1)?, part(tuple, 2)?));
    Ok(match &*part::<String>(tuple, 0)? {
        "number" => Node::Number(BigRational::new_raw(part(tuple, 1)?, part(tuple, 2)?)),
        "variable" => Node::Variable(places.as_any().get_item(tuple.get_item(1)?)?.extract()?),
        "sum" => Node::Sum(part(tuple, 1)?),
        "product" => Node::Product(part(tuple, 1)?),
        "power" => Node::Power(part(tuple, 1)?, part(tuple, 2)?),
        "terms" => Node::Terms(part::<Bound<Terms>>(tuple, 1)?.get().0.clone(), part(tuple, 2)?),
        "text" => Node::Text(part::<Bound<Text>>(tuple, 1)?.get().program.clone(), part(tuple, 2)?),
        "radical" => Node::Radical(symbols::radical((part(tuple, 1)?, part(tuple, 2)?))?),
        "elementary" => Node::Elementary(symbols::elementary(&part::<String>(tuple, 1)?)?, part(tuple, 2)?),
        "matrix" => Node::Matrix(part(tuple, 1)?, part(tuple, 2)?),
        "list" => Node::List(part(tuple, 1)?),
        "solve" => Node::Solve { equations: part(tuple, 1)?, unknowns: part(tuple, 2)?, wanted: part(tuple, 3)? },
        "det" => call(Call::Determinant)?,
        "charpoly" => call(Call::Charpoly)?,
        "resultant" => call(Call::Resultant)?,
        "discriminant" => call(Call::Discriminant)?,
        "diff" => call(Call::Derivative)?,
        "gcd" => call(Call::Gcd)?,
        "eliminate" => call(Call::Eliminate)?,
        other => return Err(bad_input(format!("`{other}` is no kind of node"))),
    })
}
