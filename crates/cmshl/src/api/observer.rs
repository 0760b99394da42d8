//! Watching, saving and cancelling a run.

use probing::Report;
use std::ops::ControlFlow;

/// Is called between batches of work, and several times a second within a long one, on the thread
/// that started the run.
pub trait Observer: Sync {
    /// `Break` ends the run with [`crate::Error::Cancelled`].
    fn observe(&self, progress: &Progress) -> ControlFlow<()>;

    /// Is asked far more often than [`Observer::observe`], and from any thread, so it must be cheap.
    /// Once it is true the run ends with [`crate::Error::Cancelled`], after one last call of
    /// `observe` if there is new state to save.
    fn cancelled(&self) -> bool {
        false
    }

    /// Is called once when a run ends in an error, cancellation included, with its books so far.
    fn stopped(&self, report: &Report) {
        let _ = report;
    }
}

impl<F: Fn(&Progress) -> ControlFlow<()> + Sync> Observer for F {
    fn observe(&self, progress: &Progress) -> ControlFlow<()> {
        self(progress)
    }
}

/// The kind of work that a run is at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Finding degrees, and factoring a univariate image.
    FirstImage,
    /// Lifting a variable.
    Lifting,
    /// Interpolating the last factor.
    Interpolating,
    /// The box is expanding itself.
    Expanding,
    /// Reconstructing integers, and checking the result.
    Checking,
}

/// Where a run stands.
#[non_exhaustive]
pub struct Progress<'a> {
    /// What it is doing.
    pub stage: Stage,
    /// The variable being lifted, or `None` outside the lifting steps.
    pub variable: Option<usize>,
    /// Variables lifted so far, and to lift in all, for the present factors.
    pub variables: (usize, usize),
    /// Pieces of the box factored so far, and in all.
    pub pieces: (usize, usize),
    /// Terms in the partial factors, or an estimate of those being interpolated.
    pub terms: usize,
    /// Images taken in this step, and needed in all. The first is zero between steps.
    /// An interpolation counts its values.
    pub images: (u64, u64),
    /// The share of this step's work that is done, from 0 to 1.
    pub fraction: f64,
    /// Values obtained from the box in the whole run.
    pub probes: u64,
    save: &'a dyn Fn() -> Checkpoint,
}

impl<'a> Progress<'a> {
    /// At the start of a piece.
    pub(crate) fn new(pieces: (usize, usize), probes: u64, save: &'a dyn Fn() -> Checkpoint) -> Self {
        let (stage, variables, images) = (Stage::FirstImage, (0, 0), (0, 0));
        Self { stage, variable: None, variables, pieces, terms: 0, images, fraction: 0.0, probes, save }
    }

    /// The state of the run at this moment. Costs about a copy of the partial factors.
    pub fn checkpoint(&self) -> Checkpoint {
        (self.save)()
    }
}

/// The state of a run, for [`crate::Options::resume`].
///
/// The bytes start with a format version, which every later release reads, and hold a checksum and
/// some values of the box, by which another input is recognised.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Checkpoint(Vec<u8>);

impl Checkpoint {
    /// Wraps stored bytes. They are checked when a run resumes from them.
    pub fn from_bytes(bytes: Vec<u8>) -> Self {
        Self(bytes)
    }

    /// The bytes to store.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }
}
