//! What a caller may choose.

use super::field::NumberField;
use super::observer::{Checkpoint, Observer};
use num_rational::BigRational;
use probing::{Executor, Report};
use std::sync::OnceLock;
use vandermonde::Solver;

const STEP_SHARE: f64 = 1.0 / (1 << 20) as f64;
const LEAST_STEP_BOUND: f64 = 1e-306;

/// Which algorithm lifts the factors. All give the same answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The fastest: lifting on values with pruning and waves, and the last factor by interpolation.
    #[default]
    Auto,
    /// Chen and Monagan's 2023 algorithm, in the given variable order, on each piece of the box.
    Paper,
    /// Monagan and Tuncer's lifting, for an expanded, square-free polynomial that is monic in some variable.
    Mtshl,
    /// Wang's lifting, for the same inputs as [`Method::Mtshl`].
    Wang,
}

/// Settings for a run. Start from [`Options::default`] and set fields.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Options<'a> {
    /// Fixes the whole run, on any number of threads. Random by default.
    pub seed: Option<u64>,
    /// The algorithm.
    pub method: Method,
    /// The solver for Vandermonde systems.
    pub solver: Solver,
    /// The answer is checked until the chance that it is wrong is at most this; `2^-64` by default.
    /// Must lie between `1e-300` and 1.
    pub error_bound: f64,
    /// Multiply the factors back, for an error bound of zero. Needs an expanded polynomial.
    pub certify: bool,
    /// Stop with [`crate::Error::Memory`] ahead of a step that would need more bytes than this.
    pub max_memory: Option<u64>,
    /// The longest coefficient of a box that gives no [bounds](blackbox::BlackBox::bounds), in bits;
    /// `2^17` by default. It is what stops the work on a box that disagrees with itself between primes.
    pub max_coefficient_bits: u64,
    /// The size of the working primes, from 10 to 63; 49 by default, the most that vector kernels take.
    /// Small primes make retries common, and never make the answer less sure.
    pub prime_bits: u32,
    /// Sees the progress, takes checkpoints and may cancel.
    pub observer: Option<&'a dyn Observer>,
    /// Shares out the work; by default [`crate::Threads`].
    pub executor: Option<&'a dyn Executor>,
    /// Continue from here. The checkpoint's seed and method replace those above.
    pub resume: Option<&'a Checkpoint>,
    /// Factor over this field rather than over the rationals. The last variables of every box then
    /// stand for its generators. [`crate::shape`], [`crate::select`] and [`crate::expand`] refuse one.
    pub field: Option<&'a NumberField>,
    /// With an executor that has an [`crate::Exchange`], [`crate::factor`] may leave a large factor in
    /// shares, so that no process ever holds it; see [`crate::Factor::whole`].
    pub keep_shares: bool,
    pub(crate) is_step: bool,
    /// Where a run that meets a denominator leaves its report, if its caller will go on from there.
    pub(crate) at_pole: Option<&'a OnceLock<Report>>,
}

impl<'a> Options<'a> {
    /// The options for a *step*: one of several runs that lead up to an answer. It has about a
    /// millionth of the error bound. It resumes from the checkpoint only if that is its own, and
    /// otherwise hands that one to the observer unchanged; a run that is no step ignores a step's.
    #[must_use]
    pub fn step(&self) -> Self {
        let method = if self.method == Method::Paper { Method::Paper } else { Method::Auto };
        let error_bound = (self.error_bound * STEP_SHARE).max(LEAST_STEP_BOUND);
        Self { method, error_bound, certify: false, keep_shares: false, is_step: true, ..*self }
    }

    /// The processes that may hold terms between them.
    pub(crate) fn peers(&self) -> probing::Peers<'a> {
        probing::Peers::of(self.executor).when(!self.is_step && self.field.is_none())
    }

    /// The number of variables that stand for generators of the field.
    pub(crate) fn generators(&self) -> usize {
        self.field.map_or(0, |field| field.generators().len())
    }
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self {
            seed: None,
            method: Method::Auto,
            solver: Solver::Auto,
            error_bound: 0.5f64.powi(64),
            certify: false,
            max_memory: None,
            max_coefficient_bits: 1 << 17,
            prime_bits: zp::lanes::MAX_BITS,
            observer: None,
            executor: None,
            resume: None,
            field: None,
            keep_shares: false,
            is_step: false,
            at_pole: None,
        }
    }
}

/// Which factors [`crate::select`] is to find: those that meet every condition. Start from the
/// default, which is all of them, and set fields.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Selection {
    /// The total degree is at most this.
    pub max_degree: Option<u64>,
    /// Each of these variables occurs.
    pub containing: Vec<usize>,
    /// The factor is zero where these variables have these values, whatever the others are.
    pub vanishing_at: Vec<(usize, BigRational)>,
}
