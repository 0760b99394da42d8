//! The C interface: `include/cmshl.h` is made from this crate, and docs/c.md is its manual.
//!
//! Inputs are only borrowed, and only until the call returns. An answer is owned by the caller.
#![allow(unsafe_code)]

mod answer;
mod callback;
mod run;
mod status;
mod terms;

pub use answer::{Answer, Factor, Product};
pub use callback::{CMSHL_NO_VALUE, Evaluate, Source};
pub use run::Options;
pub use status::Status;
pub use terms::{Integer, Terms};

use blackbox::{Expr, Matrix};
use callback::Callback;
use interpreter::Outcome;
use status::{Failure, guarded};
use std::ffi::c_char;
use syntax::{Content, Program, Radical, ReadOptions, Symbol};
use terms::{array, string};

/// As for a text.
const MAX_VARIABLES: usize = 10_000;
const MAX_OUTPUTS: usize = 1_000_000;

/// Factors what the command reads: a polynomial, a matrix for its determinant, calls such as `resultant(f, g, x)`,
/// or a list.
///
/// On `CMSHL_OK`, `*answer` is the caller's, to be given to `cmshl_answer_free`. Otherwise it is null.
/// The same holds for each function that takes an `answer`.
///
/// # Safety
/// `text` ends in a zero byte. `options` may be null. Each pointer, here and in what it points to, is valid
/// until the call returns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmshl_factor_text(
    text: *const c_char,
    options: *const Options,
    answer: *mut *mut Answer,
) -> Status {
    let work = |options: &Options| {
        // SAFETY: as the caller vouches.
        let (text, dialect, extension) = unsafe { (string(text), string(options.syntax), string(options.extension)) };
        let text = text.ok_or_else(|| Failure::bad_input("`text` is null"))?;
        let factor = |settings: &cmshl::Options| {
            let mut reading = ReadOptions::default();
            reading.syntax = dialect.map_or(Ok(syntax::Syntax::Auto), |name| name.to_string_lossy().parse())?;
            reading.extension = radicals(extension)?;
            let (program, report) = read(text.to_bytes(), reading)?;
            let mut outcome = interpreter::run(program, &Default::default(), settings)?;
            outcome.notes.splice(..0, report.notes);
            Ok(outcome)
        };
        // SAFETY: as the caller vouches.
        unsafe { options.run(factor) }
    };
    // SAFETY: as the caller vouches.
    unsafe { deliver(options, answer, work) }
}

/// Factors a polynomial in so many variables, which the answer calls x1, x2 and so on.
///
/// # Safety
/// `options` may be null. Each pointer, here and in what it points to, is valid until the call returns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmshl_factor_terms(
    variables: usize,
    polynomial: *const Terms,
    options: *const Options,
    answer: *mut *mut Answer,
) -> Status {
    let work = |options: &Options| {
        // SAFETY: as the caller vouches.
        let rows = unsafe { array(polynomial, 1, 1, "polynomial")?[0].read(variables) }?;
        // SAFETY: as the caller vouches.
        unsafe { factor_content(variables, options, || Content::Expression(Expr::Polynomial(rows.pack()))) }
    };
    // SAFETY: as the caller vouches.
    unsafe { deliver(options, answer, work) }
}

/// Factors the determinant of a matrix of polynomials in so many variables, without expanding it.
///
/// # Safety
/// `entries` holds `size * size` polynomials, row by row. `options` may be null. Each pointer, here and in what it
/// points to, is valid until the call returns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmshl_factor_matrix(
    variables: usize,
    size: usize,
    entries: *const Terms,
    options: *const Options,
    answer: *mut *mut Answer,
) -> Status {
    let work = |options: &Options| {
        // SAFETY: as the caller vouches.
        let (entries, mut cells) = (unsafe { array(entries, size, size, "entries") }?, Vec::new());
        for (place, entry) in entries.iter().enumerate().filter(|(_, f)| f.length > 0) {
            // SAFETY: as the caller vouches.
            cells.push((place, unsafe { entry.read(variables) }?));
        }
        let entries =
            cells.into_iter().map(|(place, rows)| (place / size, place % size, Expr::Polynomial(rows.pack())));
        // SAFETY: as the caller vouches.
        unsafe { factor_content(variables, options, || Content::Matrix(Matrix { size, entries: entries.collect() })) }
    };
    // SAFETY: as the caller vouches.
    unsafe { deliver(options, answer, work) }
}

/// Factors each output of a box over the rationals, from its values modulo primes.
///
/// # Safety
/// The callback keeps the promises of `cmshl_box` and `cmshl_evaluate`. `options` may be null. Each pointer, here and
/// in what it points to, is valid until the call returns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmshl_factor_box(
    source: *const Source,
    options: *const Options,
    answer: *mut *mut Answer,
) -> Status {
    let work = |options: &Options| {
        // SAFETY: as the caller vouches.
        let source = unsafe { array(source, 1, 1, "source") }?[0];
        // SAFETY: as the caller vouches; it is dropped before the call returns.
        let callback = unsafe { Callback::new(source) }.ok_or_else(|| Failure::bad_input("`evaluate` is null"))?;
        if !options.extension.is_null() {
            return Err(Failure::bad_input("a callback is factored over the rationals, and takes no `extension`"));
        }
        if source.outputs > MAX_OUTPUTS {
            return Err(Failure::new(Status::CMSHL_LIMIT, "there are more outputs than the limit of a million"));
        }
        let (symbols, mut candidates) = (numbered(source.variables)?, Vec::new());
        // SAFETY: as the caller vouches.
        for candidate in unsafe { array(source.candidates, source.candidate_count, 1, "candidates") }? {
            // SAFETY: as the caller vouches.
            candidates.push(unsafe { candidate.read(source.variables) }?);
        }
        let factor = |settings: &cmshl::Options| {
            Ok(callback.factor(&Vec::from_iter(candidates.into_iter().map(terms::Rows::pack)), symbols, settings)?)
        };
        // SAFETY: as the caller vouches.
        unsafe { options.run(factor) }
    };
    // SAFETY: as the caller vouches.
    unsafe { deliver(options, answer, work) }
}

/// Frees an answer, and all that it points to.
///
/// # Safety
/// `answer` is null, or came from this library and has not been freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cmshl_answer_free(answer: *mut Answer) {
    // SAFETY: as the caller vouches.
    unsafe { answer::free(answer) }
}

/// The message, in UTF-8, of this thread's last call that returned a status; empty after `CMSHL_OK`.
/// It is the library's, and is valid until this thread's next such call.
#[unsafe(no_mangle)]
pub extern "C" fn cmshl_last_error() -> *const c_char {
    status::last_error()
}

/// The version of the library, such as `0.1.0`. It is never freed.
#[unsafe(no_mangle)]
pub extern "C" fn cmshl_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Does the work of a call, and hands over its answer or its error.
///
/// # Safety
/// Each pointer is null or valid.
unsafe fn deliver(
    options: *const Options,
    answer: *mut *mut Answer,
    work: impl FnOnce(&Options) -> Result<Outcome, Failure>,
) -> Status {
    guarded(|| {
        if answer.is_null() {
            return Err(Failure::bad_input("`answer` is null"));
        }
        // SAFETY: `answer` is not null, so it is valid. It need not be initialised, and is only written.
        unsafe { answer.write(std::ptr::null_mut()) };
        // SAFETY: as the caller vouches.
        let outcome = work(unsafe { options.as_ref() }.unwrap_or(&Options::DEFAULT))?;
        // SAFETY: as above.
        unsafe { answer.write(answer::new(outcome)) };
        Ok(())
    })
}

/// `content` is made on the run's own threads.
///
/// # Safety
/// The pointers in `options` are null or valid.
unsafe fn factor_content(
    variables: usize,
    options: &Options,
    content: impl FnOnce() -> Content + Send,
) -> Result<Outcome, Failure> {
    // SAFETY: as the caller vouches.
    let (symbols, extension) = (numbered(variables)?, unsafe { string(options.extension) });
    let factor = |settings: &cmshl::Options| {
        let mut program = Program::new(symbols, Vec::new(), content());
        program.extension = radicals(extension)?;
        Ok(interpreter::run(program, &Default::default(), settings)?)
    };
    // SAFETY: as the caller vouches.
    unsafe { options.run(factor) }
}

/// Only where an expression is expected does the reader take a flat list.
fn read(text: &[u8], mut options: ReadOptions) -> Result<(Program, syntax::Report), syntax::Error> {
    syntax::read_program(text, &options).or_else(|error| {
        options.expect = Some(syntax::Kind::Expression);
        syntax::read_program(text, &options).map_err(|_| error)
    })
}

fn numbered(variables: usize) -> Result<Vec<Symbol>, Failure> {
    if variables > MAX_VARIABLES {
        return Err(Failure::new(Status::CMSHL_LIMIT, "there are more variables than the limit of 10,000"));
    }
    Ok((1..=variables).map(|v| Symbol::Name(format!("x{v}"))).collect())
}

fn radicals(list: Option<&std::ffi::CStr>) -> Result<Vec<Radical>, syntax::Error> {
    list.map_or(Ok(Vec::new()), |list| syntax::radicals(&list.to_string_lossy()))
}
