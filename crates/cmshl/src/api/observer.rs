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

/// An estimate of the factors that are being lifted, from the last few steps. It is often right to
/// within a factor of two, but far too high for factors that are about to stop growing.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Forecast {
    /// Their terms at the end.
    pub terms: u64,
    /// The most that one process will hold.
    pub bytes: u64,
    /// From the start of the present step to the end of the last, for one prime.
    pub seconds: f64,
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
    /// Where a long lift seems to be heading.
    pub forecast: Option<Forecast>,
    /// Whether every process that has an observer makes this call, at the same place in the run.
    pub is_common: bool,
    /// Whether [`Progress::checkpoint`] has only this process's share of the state. It is then of use
    /// only with those that the others take in a common call; see [`Checkpoint::from_shares`].
    pub in_shares: bool,
    save: &'a dyn Fn() -> Checkpoint,
}

impl<'a> Progress<'a> {
    /// At the start of a piece.
    pub(crate) fn new(pieces: (usize, usize), probes: u64, save: &'a dyn Fn() -> Checkpoint) -> Self {
        let (stage, variables, images) = (Stage::FirstImage, (0, 0), (0, 0));
        let (forecast, is_common, in_shares) = (None, false, false);
        Self {
            stage,
            variable: None,
            variables,
            pieces,
            terms: 0,
            images,
            fraction: 0.0,
            probes,
            forecast,
            is_common,
            in_shares,
            save,
        }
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
