//! The caller's wish to stop, as an error that unwinds every phase.

/// The caller has asked to stop.
#[derive(Debug)]
pub(crate) struct Stopped;

/// The result of work that can be stopped.
pub(crate) type Result<T> = std::result::Result<T, Stopped>;

/// Asks the caller whether to stop.
#[derive(Clone, Copy)]
pub(crate) struct Stop<'a>(pub(crate) &'a (dyn Fn() -> bool + Sync));

impl Stop<'_> {
    pub(crate) fn check(self) -> Result<()> {
        if self.0() { Err(Stopped) } else { Ok(()) }
    }
}

/// Does the work to its end.
pub(crate) fn never<T>(work: impl FnOnce(Stop) -> Result<T>) -> T {
    work(Stop(&|| false)).expect("nothing asks to stop")
}
