//! The terms of a polynomial, to and from Python's integers.

use crate::errors::{LimitError, bad_input};
use crate::host;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Pow;
use poly::{Int, Integers, Slot, Sparse};
use pyo3::exceptions::PyOverflowError;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyDict, PyTuple};
use rayon::prelude::*;
use std::collections::HashMap;
use std::sync::Arc;

/// Terms between two checks for Ctrl-C, and in one job of an evaluation.
const STRETCH: usize = 1 << 14;
/// The longest value of a monomial at a point.
const MAX_VALUE_BITS: u64 = 1 << 24;
/// The first byte of a pickle.
const PICKLE_VERSION: u8 = 1;

/// The version; the variables; the exponents, term by term; the coefficients, or zero for the next of the long ones.
type Pickle = (u8, usize, Vec<u32>, Vec<i64>, Vec<Vec<u8>>);

#[pyclass(frozen, eq, hash, module = "cmshl._native")]
#[derive(PartialEq, Hash)]
pub struct Terms(pub Arc<Sparse<Int>>);

impl From<Sparse<Int>> for Terms {
    fn from(f: Sparse<Int>) -> Self {
        Self(Arc::new(f))
    }
}

/// From anything with `__index__`.
pub fn integer(value: &Bound<PyAny>) -> PyResult<Int> {
    value.extract::<i64>().map(Int::from).or_else(|_| Ok(value.extract::<BigInt>()?.into()))
}

fn to_python<'py>(py: Python<'py>, n: &Int) -> PyResult<Bound<'py, PyAny>> {
    Ok(match n.to_i64() {
        Some(small) => small.into_pyobject(py)?.into_any(),
        None => n.to_big().as_ref().into_pyobject(py)?.into_any(),
    })
}

fn exponent(value: PyResult<Bound<PyAny>>) -> PyResult<u32> {
    let value = value?;
    value.extract().map_err(|error: PyErr| match error.is_instance_of::<PyOverflowError>(value.py()) {
        true => bad_input("an exponent is negative, or exceeds the limit of 2^32 - 1"),
        false => error,
    })
}

fn from_rows(variables: usize, exponents: &[u32], coefficients: Vec<Int>) -> PyResult<Terms> {
    if Some(exponents.len()) != variables.checked_mul(coefficients.len()) {
        return Err(bad_input("each term has one exponent for each variable, and one coefficient"));
    }
    let rows = (0..coefficients.len()).map(|term| &exponents[term * variables..][..variables]);
    Ok(Sparse::from_terms(variables, rows.zip(coefficients), &Integers).into())
}

impl Terms {
    /// The slot of each variable, or `None` if it does not occur.
    fn slots(&self) -> Vec<Option<Slot>> {
        (0..self.0.variables()).map(|v| self.0.layout().slot(v)).collect()
    }

    fn term<'py>(
        &self,
        py: Python<'py>,
        index: usize,
        slots: &[Option<Slot>],
    ) -> PyResult<(Bound<'py, PyTuple>, Bound<'py, PyAny>)> {
        let exponents = slots.iter().map(|slot| slot.map_or(0, |slot| slot.get(self.0.monomial(index))));
        Ok((PyTuple::new(py, exponents)?, to_python(py, &self.0.coefficients()[index])?))
    }

    fn exponents(&self) -> impl Iterator<Item = u32> {
        let (slots, variables) = (self.slots(), self.0.variables());
        let places = (0..self.0.len()).flat_map(move |term| (0..variables).map(move |v| (term, v)));
        places.map(move |(term, v)| slots[v].map_or(0, |slot| slot.get(self.0.monomial(term))))
    }
}

#[pymethods]
impl Terms {
    #[new]
    fn new(py: Python, variables: usize, monomials: &Bound<PyAny>, coefficients: &Bound<PyAny>) -> PyResult<Self> {
        let (mut exponents, mut integers) = (Vec::new(), Vec::new());
        for (monomial, coefficient) in monomials.try_iter()?.zip(coefficients.try_iter()?) {
            monomial?.try_iter()?.try_for_each(|e| exponent(e).map(|e| exponents.push(e)))?;
            integers.push(integer(&coefficient?)?);
            if integers.len() % STRETCH == 0 {
                py.check_signals()?;
            }
        }
        host::run(py, move || from_rows(variables, &exponents, integers))
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    fn degrees(&self) -> Vec<u32> {
        self.0.degrees()
    }

    fn total_degree(&self, py: Python) -> PyResult<u64> {
        let f = self.0.clone();
        host::run(py, move || Ok(f.total_degrees().1))
    }

    fn slice<'py>(
        &self,
        py: Python<'py>,
        start: usize,
        stop: usize,
    ) -> PyResult<Vec<(Bound<'py, PyTuple>, Bound<'py, PyAny>)>> {
        let slots = self.slots();
        (start..stop.min(self.0.len())).map(|index| self.term(py, index, &slots)).collect()
    }

    /// The keys have the exponent of each of these variables, and zero for `None`.
    fn to_dict<'py>(&self, py: Python<'py>, columns: Vec<Option<usize>>) -> PyResult<Bound<'py, PyDict>> {
        let (slots, all) = (Vec::from_iter(columns.into_iter().map(|v| self.0.layout().slot(v?))), PyDict::new(py));
        for index in 0..self.0.len() {
            let (exponents, coefficient) = self.term(py, index, &slots)?;
            all.set_item(exponents, coefficient)?;
            if index % STRETCH == 0 {
                py.check_signals()?;
            }
        }
        Ok(all)
    }

    fn exponent_words<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyByteArray>> {
        PyByteArray::new_with(py, self.0.len() * self.0.variables() * size_of::<u32>(), |bytes| {
            let mut words = bytes.as_chunks_mut().0.iter_mut();
            self.exponents()
                .for_each(|exponent| words.next().into_iter().for_each(|word| *word = exponent.to_ne_bytes()));
            Ok(())
        })
    }

    /// `None` unless all fit a word.
    fn coefficient_words<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyByteArray>>> {
        let small = || self.0.coefficients().iter().map_while(Int::to_i64);
        let fill = |bytes: &mut [u8]| {
            bytes.as_chunks_mut().0.iter_mut().zip(small()).for_each(|(word, c)| *word = c.to_ne_bytes());
            Ok(())
        };
        let len = self.0.len();
        (small().count() == len).then(|| PyByteArray::new_with(py, len * size_of::<i64>(), fill)).transpose()
    }

    fn value(&self, py: Python, point: Vec<BigRational>) -> PyResult<BigRational> {
        let f = self.0.clone();
        host::run(py, move || value(&f, &point))
    }

    fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let bytes = py.detach(|| {
            let coefficients = self.0.coefficients().iter();
            let small = coefficients.clone().map(|c| c.to_i64().unwrap_or(0)).collect();
            let long = coefficients.filter(|c| c.to_i64().is_none()).map(|c| c.to_big().to_signed_bytes_le()).collect();
            postcard::to_stdvec::<Pickle>(&(
                PICKLE_VERSION,
                self.0.variables(),
                self.exponents().collect(),
                small,
                long,
            ))
        });
        Ok(PyBytes::new(py, &bytes.map_err(bad_input)?))
    }

    #[staticmethod]
    fn from_bytes(py: Python, data: &[u8]) -> PyResult<Self> {
        let Ok((PICKLE_VERSION, variables, exponents, small, long)) = postcard::from_bytes::<Pickle>(data) else {
            return Err(bad_input("the pickle is damaged, or from a later version"));
        };
        let mut long = long.into_iter().map(|bytes| Int::from(BigInt::from_signed_bytes_le(&bytes)));
        let coefficients =
            small.into_iter().filter_map(|c| if c == 0 { long.next() } else { Some(c.into()) }).collect();
        host::run(py, move || from_rows(variables, &exponents, coefficients))
    }
}

/// Exactly, over the one denominator that all terms share.
fn value(f: &Sparse<Int>, point: &[BigRational]) -> PyResult<BigRational> {
    let coordinates = Vec::from_iter(f.layout().slots().iter().map(|slot| (slot, &point[slot.variable()])));
    let bits = |&(slot, x): &(&Slot, &BigRational)| {
        u64::from(slot.degree()).saturating_mul(x.numer().bits().max(x.denom().bits()) - 1)
    };
    if coordinates.iter().map(bits).fold(0, u64::saturating_add) > MAX_VALUE_BITS {
        return Err(LimitError::new_err("the value is longer than the limit of 2^24 bits"));
    }
    let stretch = |start: usize| {
        let (mut sum, mut powers) = (BigInt::ZERO, vec![HashMap::<u32, BigInt>::new(); coordinates.len()]);
        for index in start..f.len().min(start + STRETCH) {
            let mut term = f.coefficients()[index].to_big().into_owned();
            for (&(slot, x), powers) in coordinates.iter().zip(&mut powers) {
                let power = |&e: &u32| Pow::pow(x.numer(), e) * Pow::pow(x.denom(), slot.degree() - e);
                term *= &*powers.entry(slot.get(f.monomial(index))).or_insert_with_key(power);
            }
            sum += term;
        }
        sum
    };
    let numerator = (0..f.len()).into_par_iter().step_by(STRETCH).map(stretch).sum();
    Ok(BigRational::new(numerator, coordinates.iter().map(|(slot, x)| Pow::pow(x.denom(), slot.degree())).product()))
}
