//! One call of a public function: its settings, its books, and what it tells the observer at the end.

use crate::api::{Error, Method, Options};
use crate::checkpoint;
use crate::run::{Books, Ledger, Watcher};
use crate::state::{Finished, Resume, Snapshot};
use probing::Report;
use std::time::Instant;

pub(super) struct Session<'a> {
    /// With a checkpoint's method.
    pub(super) options: Options<'a>,
    pub(super) seed: u64,
    /// What the run is for; see [`crate::state::Header`].
    pub(super) goal: String,
    pub(super) watcher: Option<Watcher<'a>>,
    /// Of the work on the whole box. The pieces' reports are added to these.
    pub(super) books: Books,
    /// What the checkpoint holds, until the pieces take it.
    pub(super) saved: Option<Snapshot<Finished, Resume>>,
    /// The sum of the pieces' chances of error.
    pub(super) error_bound: f64,
}

impl<'a> Session<'a> {
    /// Does the work and gives its report. Checks on the whole box may use this `share` of the error bound.
    pub(super) fn run<T>(
        options: &Options<'a>,
        goal: &str,
        share: f64,
        work: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<(T, Report), Error> {
        let started = Instant::now();
        let mut session = Self::new(*options, goal, share)?;
        let outcome = work(&mut session);
        let mut report = session.books.report;
        (report.seed, report.seconds) = (session.seed, started.elapsed().as_secs_f64());
        report.error_bound = session.error_bound + session.books.ledger.spent.error;
        if let (Err(_), Some(observer)) = (&outcome, options.observer) {
            observer.stopped(&report);
        }
        Ok((outcome?, report))
    }

    fn new(mut options: Options<'a>, goal: &str, share: f64) -> Result<Self, Error> {
        if !(1e-300..=1.0).contains(&options.error_bound) {
            return Err(Error::Unsupported("the error bound must lie between 1e-300 and 1".into()));
        }
        if !(10..=63).contains(&options.prime_bits) {
            return Err(Error::Unsupported("primes must have from 10 to 63 bits".into()));
        }
        let saved = options.resume.map(checkpoint::read).transpose()?;
        let mut seed = options.seed.unwrap_or_else(rand::random);
        if let Some(Snapshot { header, .. }) = &saved {
            if header.goal != goal {
                let task = if header.goal.is_empty() { "all the factors" } else { &header.goal };
                return Err(Error::BadCheckpoint(format!("it was taken for another task ({task})")));
            }
            (seed, options.method) = (header.seed, if header.paper { Method::Paper } else { Method::Auto });
        }
        let books = Books::new(seed, 0, Ledger::new(options.error_bound * share, false));
        let watcher = options.observer.map(Watcher::new);
        Ok(Self { options, seed, goal: goal.into(), watcher, books, saved, error_bound: 0.0 })
    }
}
