//! The options of a call, from the dictionary that `cmshl/_options.py` has checked.

use crate::errors::bad_input;
use crate::host::{Host, Link};
use crate::symbols;
use cmshl::{Method, Options, Selection};
use interpreter::Goal;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};
use syntax::Radical;

/// Asking the system for its free memory takes as long as a small run, so an answer is used for this long.
const MEMORY_AGE: Duration = Duration::from_millis(200);

pub struct Settings {
    pub goal: Goal,
    pub extension: Vec<Radical>,
    options: Options<'static>,
}

pub fn get<'py, T: FromPyObjectOwned<'py>>(given: &Bound<'py, PyDict>, name: &str) -> PyResult<Option<T>> {
    given.get_item(name)?.filter(|value| !value.is_none()).map(|value| value.extract().map_err(Into::into)).transpose()
}

impl Settings {
    /// What the work needs, and what the calling thread does.
    pub fn read<'py>(given: &Bound<'py, PyDict>) -> PyResult<(Self, Host<'py>)> {
        let mut options = Options::default();
        options.seed = get(given, "seed")?;
        options.method = get::<String>(given, "method")?.map_or(Ok(Method::Auto), |name| method(&name))?;
        options.error_bound = get(given, "error_bound")?.unwrap_or(options.error_bound);
        options.certify = get(given, "certify")?.unwrap_or(false);
        options.prime_bits = get(given, "prime_bits")?.unwrap_or(options.prime_bits);
        options.max_memory = get(given, "max_memory")?.or_else(|| available_memory(given.py()));
        let extension = get::<Vec<_>>(given, "extension")?.into_iter().flatten().map(symbols::radical);
        let (threads, progress) = (get(given, "threads")?.unwrap_or(0), get(given, "progress")?);
        let host = Host { threads, max_memory: options.max_memory, progress, evaluate: None };
        Ok((Self { goal: goal(given)?, extension: extension.collect::<PyResult<_>>()?, options }, host))
    }

    pub fn options<'a>(&self, link: &'a Link) -> Options<'a> {
        let mut options: Options<'a> = self.options;
        options.observer = Some(link);
        options
    }
}

fn method(name: &str) -> PyResult<Method> {
    Ok(match name {
        "auto" => Method::Auto,
        "paper" => Method::Paper,
        "mtshl" => Method::Mtshl,
        "wang" => Method::Wang,
        _ => return Err(bad_input(format!("`{name}` is none of the methods auto, paper, mtshl and wang"))),
    })
}

fn goal(given: &Bound<PyDict>) -> PyResult<Goal> {
    let mut selection = Selection::default();
    selection.max_degree = get(given, "max_degree")?;
    selection.containing = get(given, "containing")?.unwrap_or_default();
    selection.vanishing_at = get(given, "vanishing_at")?.unwrap_or_default();
    let flag = |name| Ok::<_, PyErr>(get(given, name)? == Some(true));
    match (flag("expand")?, flag("shape")?, selection != Selection::default()) {
        (false, false, false) => Ok(Goal::Factors),
        (true, false, false) => Ok(Goal::Expansion),
        (false, true, false) => Ok(Goal::Shape),
        (false, false, true) => Ok(Goal::Selected(selection)),
        _ => Err(bad_input("`expand`, `shape` and a selection of factors exclude each other")),
    }
}

/// The lock is held only with the GIL, so no `fork` copies it locked.
fn available_memory(_: Python) -> Option<u64> {
    static LAST: Mutex<Option<(Instant, Option<u64>)>> = Mutex::new(None);
    let mut last = LAST.lock().unwrap_or_else(PoisonError::into_inner);
    last.take_if(|(when, _)| when.elapsed() > MEMORY_AGE);
    last.get_or_insert_with(|| (Instant::now(), cmshl_cli::memory_available())).1
}
