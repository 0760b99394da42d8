//! The caller's wish to stop.

use crate::Error;
use std::cell::Cell;

/// Asks the caller whether to stop, and remembers a yes.
pub(crate) struct Stop<'a> {
    ask: &'a (dyn Fn() -> bool + Sync),
    stopped: Cell<bool>,
}

impl<'a> Stop<'a> {
    pub(crate) fn new(ask: &'a (dyn Fn() -> bool + Sync)) -> Self {
        Self { ask, stopped: Cell::new(false) }
    }

    pub(crate) fn never() -> Self {
        Self::new(&|| false)
    }

    /// Once the caller has said yes, fails every time, as an unlucky attempt does: so every layer
    /// unwinds and no retry gets far. Whoever made this must then ask [`Stop::stopped`].
    pub(crate) fn check(&self) -> Result<(), Error> {
        self.stopped.set(self.stopped.get() || (self.ask)());
        if self.stopped.get() { Err(Error::Unlucky) } else { Ok(()) }
    }

    pub(crate) fn stopped(&self) -> bool {
        self.stopped.get()
    }

    /// Runs work from another crate that gives `None` when its `stop` has said true.
    pub(crate) fn around<T>(&self, work: impl FnOnce(&(dyn Fn() -> bool + Sync)) -> Option<T>) -> Result<T, Error> {
        self.check()?;
        work(self.ask).ok_or(Error::Unlucky).inspect_err(|_| self.stopped.set(true))
    }
}
