//! The package's exceptions, for the library's errors.

use pyo3::{PyErr, import_exception};

import_exception!(cmshl._errors, BoxError);
import_exception!(cmshl._errors, InputError);
import_exception!(cmshl._errors, InternalError);
import_exception!(cmshl._errors, LimitError);
import_exception!(cmshl._errors, MemoryLimitError);

pub fn bad_input(why: impl ToString) -> PyErr {
    InputError::new_err(why.to_string())
}

pub fn of_run(error: cmshl::Error) -> PyErr {
    use cmshl::Error::*;
    let message = error.to_string();
    match error {
        Limit(_) | GaveUp { .. } => LimitError::new_err(message),
        Memory { .. } | TooLarge { .. } => MemoryLimitError::new_err(message),
        NotPolynomial(_) | NotRational(_) | NotDeterministic | Box(_) => BoxError::new_err(message),
        _ => InputError::new_err(message),
    }
}

/// With the place marked under an excerpt, and the hint.
pub fn of_text(error: syntax::Error) -> PyErr {
    let mut message = error.to_string();
    if let Some(syntax::Location { line, column, excerpt, span, .. }) = error.location() {
        let indent = " ".repeat(excerpt[..span.start].chars().count());
        message = format!("line {line}, column {column}: {message}\n  {excerpt}\n  {indent}^");
    }
    message.extend(error.hint().map(|hint| format!("\nhint: {hint}")));
    InputError::new_err(message)
}

pub fn of_program(error: interpreter::Error) -> PyErr {
    match error {
        interpreter::Error::Input(error) => of_text(error),
        interpreter::Error::Run(error) => of_run(error),
        other => bad_input(other),
    }
}

pub fn of_panic(panic: &(dyn std::any::Any + Send)) -> PyErr {
    let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
    InternalError::new_err(format!("a bug in cmshl: {}", text.unwrap_or("a panic")))
}
