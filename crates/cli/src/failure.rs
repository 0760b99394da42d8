//! Ending the process: with a message and a status, and with nothing left behind.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use std::io::Write;
use std::sync::{Mutex, PoisonError};

pub const UNFINISHED: u8 = 1;
pub const BAD_INPUT: u8 = 2;
pub const INTERRUPTED: u8 = 130;

type Cleanup = Box<dyn FnOnce() + Send>;
static CLEANUPS: Mutex<Vec<Cleanup>> = Mutex::new(Vec::new());

/// Has [`clean_up`] do something, whichever thread ends the process.
pub fn on_exit(cleanup: impl FnOnce() + Send + 'static) {
    CLEANUPS.lock().unwrap_or_else(PoisonError::into_inner).push(Box::new(cleanup));
}

pub fn clean_up() {
    CLEANUPS.lock().unwrap_or_else(PoisonError::into_inner).drain(..).for_each(|cleanup| cleanup());
}

/// Writes to standard error, which may be closed.
pub fn note(message: &str) {
    let _ = writeln!(std::io::stderr(), "{message}");
}

#[derive(Debug)]
pub struct Failure {
    pub status: u8,
    pub message: String,
}

impl Failure {
    pub fn new(status: u8, message: impl std::fmt::Display) -> Self {
        Self { status, message: format!("{}: {message}", if status == INTERRUPTED { "interrupted" } else { "error" }) }
    }

    pub fn exit(self) -> ! {
        clean_up();
        note(&self.message);
        std::process::exit(self.status.into())
    }

    /// A reader's error, with its place in the input called `origin`.
    pub fn of_syntax(origin: &str, error: &syntax::Error) -> Self {
        let mut message = match error.location() {
            None => format!("error: {origin}: {error}"),
            Some(place) => {
                let title = format!("{origin}: line {}, column {}: {error}", place.line, place.column);
                let excerpt = Snippet::source(&place.excerpt)
                    .line_start(place.line)
                    .annotation(AnnotationKind::Primary.span(place.span.clone()));
                Renderer::plain().render(&[Level::ERROR.primary_title(title).element(excerpt)])
            }
        };
        let other = error
            .found()
            .map(|kind| if kind == syntax::Kind::Matrix { "use `cmshl det`" } else { "use `cmshl factor`" });
        if let Some(hint) = other.or(error.hint()) {
            message += &format!("\nhint: {}", hint.replace("the syntax `", "`--syntax "));
        }
        Self { status: BAD_INPUT, message }
    }

    pub fn of_run(error: cmshl::Error, names: &[String]) -> Self {
        use cmshl::Error::*;
        match error {
            Limit(cmshl::Limit::Degree { variable }) => {
                Self::new(BAD_INPUT, format!("in `{}`, {error}", names[variable]))
            }
            Memory { .. } | TooLarge { .. } => Self::new(UNFINISHED, format!("{error}\n{}", crate::memory::HINT)),
            Cancelled => Self::new(INTERRUPTED, "the progress is saved; the same command resumes it"),
            DivisionByZero | Limit(_) | NotPolynomial(_) | NotDeterministic | Unsupported(_) => {
                Self::new(BAD_INPUT, error)
            }
            _ => Self::new(UNFINISHED, error),
        }
    }
}
