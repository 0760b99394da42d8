//! A C function as a box.

use crate::terms::Terms;
use cmshl::{Elem, Error, Field, Int, Options, Sparse};
use interpreter::{Goal, Outcome};
use std::ffi::{c_int, c_void};
use std::sync::{Mutex, OnceLock, PoisonError};
use syntax::Symbol;

/// What a callback writes where the function has no value, as at a pole.
pub const CMSHL_NO_VALUE: u64 = 0xFFFF_FFFF_FFFF_FFFF;

/// Writes the values modulo `prime`, which is below 2^63, at `count` points that stand one after another in `points`.
/// `values` has a place for each output at each point in turn. Each value is below the prime, or `CMSHL_NO_VALUE`.
/// Returns zero, or anything else to end the run with `CMSHL_BAD_BOX`. It must return: no `longjmp`, no exception.
pub type Evaluate = Option<
    unsafe extern "C" fn(data: *mut c_void, prime: u64, count: usize, points: *const u64, values: *mut u64) -> c_int,
>;

/// Polynomials or rational functions that are known by their values.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Source {
    /// The number of coordinates of a point.
    pub variables: usize,
    /// Is called on the library's threads, and never after the call that was given it has returned.
    pub evaluate: Evaluate,
    /// Is passed to `evaluate`.
    pub data: *mut c_void,
    /// Whether several calls of `evaluate` may run at once.
    pub concurrent: bool,
    /// The number of functions that `evaluate` gives at each point. Zero stands for one.
    pub outputs: usize,
    /// The number of `candidates`.
    pub candidate_count: usize,
    /// Polynomials, best irreducible, that may be factors. They are checked and never trusted, and spare probes.
    pub candidates: *const Terms,
}

pub(crate) struct Callback {
    source: Source,
    turn: Mutex<()>,
    failure: OnceLock<String>,
}

// SAFETY: `Callback::new` requires that the function and its data may be used from other threads, and `turn`
// keeps the calls apart unless they may overlap.
unsafe impl Send for Callback {}
// SAFETY: as for `Send`.
unsafe impl Sync for Callback {}

impl Callback {
    /// `None` if there is no function.
    ///
    /// # Safety
    /// While this lives, `source` keeps the promises in the docs of [`Source`] and [`Evaluate`].
    pub(crate) unsafe fn new(source: Source) -> Option<Self> {
        source.evaluate.map(|_| Self { source, turn: Mutex::new(()), failure: OnceLock::new() })
    }

    fn outputs(&self) -> usize {
        self.source.outputs.max(1)
    }

    fn fail<T>(&self, why: String) -> Option<T> {
        self.failure.get_or_init(|| why);
        None
    }

    /// Every output at each of so many points; or `None` once the callback has failed.
    fn ask(&self, field: &Field, count: usize, points: &[Elem]) -> Option<Vec<Option<Elem>>> {
        let Source { variables, evaluate, data, concurrent, .. } = self.source;
        assert_eq!(points.len(), variables * count, "one coordinate for each variable");
        let (prime, points) = (field.modulus(), Vec::from_iter(points.iter().map(|&x| field.to_u64(x))));
        // A value that is left unwritten is then out of range.
        let mut values = vec![prime; count * self.outputs()];
        let _turn = (!concurrent).then(|| self.turn.lock().unwrap_or_else(PoisonError::into_inner));
        let evaluate = evaluate.filter(|_| self.failure.get().is_none())?;
        // SAFETY: the arrays have the lengths that `Evaluate` states, and `new` vouches for the function.
        let code = unsafe { evaluate(data, prime, count, points.as_ptr(), values.as_mut_ptr()) };
        if code != 0 {
            return self.fail(format!("the callback returned {code}"));
        }
        let residue = |value| match value {
            CMSHL_NO_VALUE => Some(None),
            _ if value < prime => Some(Some(field.from_u64(value))),
            _ => self.fail(format!("the callback left {value}, which is no residue modulo {prime}")),
        };
        values.into_iter().map(residue).collect()
    }

    pub(crate) fn factor(
        &self,
        candidates: &[Sparse<Int>],
        symbols: Vec<Symbol>,
        options: &Options,
    ) -> Result<Outcome, Error> {
        let is_list = self.outputs() > 1 || !candidates.is_empty();
        interpreter::run_outputs(self, candidates, symbols, is_list, &Goal::Factors, options)
    }
}

impl cmshl::Outputs for Callback {
    fn variables(&self) -> usize {
        self.source.variables
    }

    fn outputs(&self) -> usize {
        self.outputs()
    }

    fn evaluate(&self, field: &Field, points: &[Elem], values: &mut [Option<Elem>]) {
        match self.ask(field, values.len() / self.outputs(), points) {
            Some(answer) => values.copy_from_slice(&answer),
            None => values.fill(None),
        }
    }

    fn failure(&self) -> Option<String> {
        self.failure.get().cloned()
    }
}
