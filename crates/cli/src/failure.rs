//! Ending the process: with a message and a status, and with nothing left behind.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

pub const UNFINISHED: u8 = 1;
pub const BAD_INPUT: u8 = 2;
pub const INTERRUPTED: u8 = 130;

pub const MEMORY_HINT: &str = "hint: raise --max-memory, ask for --shape, which needs no terms, or select factors with \
                               --max-degree, --containing or --vanishing-at";

/// What must not outlast the process, whichever thread ends it.
struct Leftovers {
    cleanups: Vec<Box<dyn FnOnce() + Send>>,
    files: Vec<PathBuf>,
}

static LEFTOVERS: Mutex<Leftovers> = Mutex::new(Leftovers { cleanups: Vec::new(), files: Vec::new() });

impl Leftovers {
    fn lock() -> MutexGuard<'static, Self> {
        LEFTOVERS.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn clear(&mut self) {
        self.files.drain(..).for_each(|file| _ = std::fs::remove_file(file));
        self.cleanups.drain(..).for_each(|cleanup| cleanup());
    }
}

/// Has [`clean_up`] do something.
pub fn on_exit(cleanup: impl FnOnce() + Send + 'static) {
    Leftovers::lock().cleanups.push(Box::new(cleanup));
}

/// What ends the other processes, given the status.
static ENDING: OnceLock<Box<dyn Fn(u8) + Send + Sync>> = OnceLock::new();

/// Has [`Failure::exit`] do this last, from whichever thread.
#[cfg(feature = "mpi")]
pub fn end_with(ending: impl Fn(u8) + Send + Sync + 'static) {
    let _ = ENDING.set(Box::new(ending));
}

pub fn clean_up() {
    Leftovers::lock().clear();
}

/// While this lives, a file is removed if the process ends.
pub struct Unfinished<'a>(&'a Path);

impl<'a> Unfinished<'a> {
    pub fn new(file: &'a Path) -> Self {
        Leftovers::lock().files.push(file.into());
        Self(file)
    }
}

impl Drop for Unfinished<'_> {
    fn drop(&mut self) {
        Leftovers::lock().files.retain(|file| file != self.0);
    }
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

    pub fn of_memory(cause: impl std::fmt::Display) -> Self {
        Self::new(UNFINISHED, format!("{cause}\n{MEMORY_HINT}"))
    }

    pub fn with_note(self, note: &str) -> Self {
        Self { message: format!("{}\nnote: {note}", self.message), ..self }
    }

    /// Puts the statistics, if there are any, before the message.
    pub fn after(self, stats: Option<String>) -> Self {
        Self { message: stats.map_or(String::new(), |stats| stats + "\n") + &self.message, ..self }
    }

    pub fn exit(self) -> ! {
        // The lock is held to the end, so that no thread reports what the cleaning has done to it.
        let mut leftovers = Leftovers::lock();
        leftovers.clear();
        note(&self.message);
        ENDING.get().inspect(|ending| ending(self.status));
        std::process::exit(self.status.into())
    }

    /// A reader's error, with its place in the input called `origin`.
    pub fn of_syntax(origin: &str, error: &syntax::Error) -> Self {
        // The reader has a thread of its own. That it cannot start is no fault of the input.
        if error.to_string().starts_with("cannot start the reader") {
            return Self::new(UNFINISHED, error);
        }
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
            Memory { .. } | TooLarge { .. } => Self::of_memory(error),
            DivisionByZero | Limit(_) | NotPolynomial(_) | NotRational(_) | NotDeterministic | Unsupported(_) => {
                Self::new(BAD_INPUT, error)
            }
            _ => Self::new(UNFINISHED, error),
        }
    }
}
