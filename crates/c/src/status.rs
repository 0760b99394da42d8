//! Errors as codes and messages, and the wall that no panic passes.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// How a call ended. For all but `CMSHL_OK`, `cmshl_last_error` has a message.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
#[allow(non_camel_case_types)]
pub enum Status {
    /// There is an answer.
    CMSHL_OK = 0,
    /// A null pointer, an option out of range, text that cannot be read, or a division by zero.
    CMSHL_BAD_INPUT = 1,
    /// The input is beyond a limit of the implementation, or every attempt failed.
    CMSHL_LIMIT = 2,
    /// The run would need more than `max_memory`, or threads cannot be started.
    CMSHL_MEMORY = 3,
    /// The callback failed, or its values fit no function within the limits.
    CMSHL_BAD_BOX = 4,
    /// `cancelled` returned true.
    CMSHL_CANCELLED = 5,
    /// A bug in this library. Other calls may still be made.
    CMSHL_INTERNAL = 6,
}

pub(crate) struct Failure {
    status: Status,
    message: String,
}

impl Failure {
    pub(crate) fn new(status: Status, message: impl ToString) -> Self {
        Self { status, message: message.to_string() }
    }

    pub(crate) fn bad_input(message: impl ToString) -> Self {
        Self::new(Status::CMSHL_BAD_INPUT, message)
    }
}

impl From<cmshl::Error> for Failure {
    fn from(error: cmshl::Error) -> Self {
        use cmshl::Error::*;
        let status = match error {
            Limit(_) | GaveUp { .. } => Status::CMSHL_LIMIT,
            Memory { .. } | TooLarge { .. } => Status::CMSHL_MEMORY,
            NotPolynomial(_) | NotRational(_) | NotDeterministic | Box(_) => Status::CMSHL_BAD_BOX,
            Cancelled => Status::CMSHL_CANCELLED,
            _ => Status::CMSHL_BAD_INPUT,
        };
        Self::new(status, error)
    }
}

impl From<syntax::Error> for Failure {
    fn from(error: syntax::Error) -> Self {
        let place = error.location().map(|at| format!("line {}, column {}: ", at.line, at.column));
        let hint = error.hint().map(|hint| format!("\nhint: {hint}"));
        Self::bad_input(format!("{}{error}{}", place.unwrap_or_default(), hint.unwrap_or_default()))
    }
}

impl From<interpreter::Error> for Failure {
    fn from(error: interpreter::Error) -> Self {
        match error {
            interpreter::Error::Input(error) => error.into(),
            interpreter::Error::Run(error) => error.into(),
            other => Self::bad_input(other),
        }
    }
}

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// Does the work, and turns its failure or its panic into a status and this thread's message.
pub(crate) fn guarded(work: impl FnOnce() -> Result<(), Failure>) -> Status {
    let outcome = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Failure::new(Status::CMSHL_INTERNAL, format!("a bug in cmshl: {}", text.unwrap_or("a panic"))))
    });
    let Failure { status, message } = outcome.err().unwrap_or(Failure::new(Status::CMSHL_OK, ""));
    // A thread that is ending may have lost its storage, and then has only the status.
    let _ = LAST_ERROR.try_with(|last| last.replace(c_string(&message)));
    status
}

pub(crate) fn last_error() -> *const c_char {
    LAST_ERROR.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

pub(crate) fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}
