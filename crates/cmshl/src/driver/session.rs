//! One call of a public function: its settings, its books, and what it tells the observer at the end.

use crate::api::{Checkpoint, Error, Method, Options};
use crate::checkpoint;
use crate::inspect::survey;
use crate::run::{Books, Ledger, Watcher};
use crate::state::{Finished, Resume, Snapshot};
use blackbox::BlackBox;
use probing::Report;
use std::time::Instant;

/// How the goal of a [step](Options::step) starts. It is part of the checkpoint's format.
const STEP: &str = "a step towards ";
/// The goal of [`crate::factor_all`], which is part of it too.
pub(super) const LIST: &str = "a list";
/// A field needs primes enough to choose from.
const LEAST_FIELD_BITS: u32 = 40;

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
    /// A checkpoint of another run, which a step must leave as it is.
    pub(super) foreign: Option<&'a Checkpoint>,
}

impl<'a> Session<'a> {
    /// Does the work and gives its report. Checks on the whole box may use this `share` of the error bound.
    pub(super) fn run<T>(
        source: &dyn BlackBox,
        options: &Options<'a>,
        goal: &str,
        share: f64,
        work: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<(T, Report), Error> {
        let started = Instant::now();
        let doubt = source.doubt() + options.field.map_or(0.0, |field| field.doubt);
        let mut session = Self::new(*options, goal, share, doubt)?;
        if source.variables() < options.generators() {
            return Err(Error::Unsupported("the box lacks variables for the generators of the field".into()));
        }
        let outcome = work(&mut session);
        let mut report = session.books.report;
        (report.seed, report.seconds) = (session.seed, started.elapsed().as_secs_f64());
        report.error_bound = session.error_bound + session.books.ledger.spent.error;
        match (&outcome, options.at_pole, options.observer) {
            (Err(error), Some(at_pole), _) if survey::is_pole(error) => _ = at_pole.set(report.clone()),
            (Err(_), _, Some(observer)) => observer.stopped(&report),
            _ => {}
        }
        Ok((outcome?, report))
    }

    fn new(mut options: Options<'a>, goal: &str, share: f64, doubt: f64) -> Result<Self, Error> {
        check_options(&options)?;
        options.error_bound = (options.error_bound - doubt).max(options.error_bound / 2.0);
        options.keep_shares &= ["", LIST].contains(&goal);
        let goal = describe(&options, goal);
        let is_relevant = |saved: &Snapshot<_, _>| match options.is_step {
            true => saved.header.goal == goal,
            false => !saved.header.goal.starts_with(STEP),
        };
        let saved = options.resume.map(checkpoint::read).transpose()?.filter(is_relevant);
        let mut seed = options.seed.unwrap_or_else(rand::random);
        if let Some(Snapshot { header, share, .. }) = &saved {
            if header.goal != goal {
                let task = if header.goal.is_empty() { "all the factors" } else { &header.goal };
                return Err(Error::BadCheckpoint(format!("it was taken for another task ({task})")));
            }
            let peers = options.peers();
            if share.is_some_and(|share| share != (peers.rank(), peers.ranks())) {
                return Err(Error::BadCheckpoint(
                    "it is the share of another process; see `Checkpoint::from_shares`".into(),
                ));
            }
            (seed, options.method) = (header.seed, if header.paper { Method::Paper } else { Method::Auto });
        }
        let books = Books::new(seed, 0, Ledger::new(options.error_bound * share, &options));
        let (watcher, foreign) = (options.observer.map(Watcher::new), options.resume.filter(|_| options.is_step));
        Ok(Self { options, seed, goal, watcher, books, saved, error_bound: doubt, foreign })
    }
}

pub(super) fn check_options(options: &Options) -> Result<(), Error> {
    let why = if !(if options.is_step { f64::MIN_POSITIVE } else { 1e-300 }..=1.0).contains(&options.error_bound) {
        "the error bound must lie between 1e-300 and 1"
    } else if !(10..=63).contains(&options.prime_bits) {
        "primes must have from 10 to 63 bits"
    } else if options.field.is_none() {
        return Ok(());
    } else if options.certify {
        "factors over a number field cannot be certified"
    } else if matches!(options.method, Method::Mtshl | Method::Wang) {
        "MTSHL and Wang's lifting do not work over a number field"
    } else if options.prime_bits < LEAST_FIELD_BITS {
        "over a number field, primes must have at least 40 bits"
    } else {
        return Ok(());
    };
    Err(Error::Unsupported(why.into()))
}

/// What a checkpoint says that it is for.
fn describe(options: &Options, goal: &str) -> String {
    let radicals = options.field.iter().flat_map(|field| field.generators());
    let over: String = radicals.map(|radical| format!(", with ({})^(1/{})", radical.radicand, radical.index)).collect();
    let task = if goal.is_empty() && (options.is_step || !over.is_empty()) { "all the factors" } else { goal };
    format!("{}{task}{over}", if options.is_step { STEP } else { "" })
}

/// For the functions that work only over the rationals.
pub(super) fn refuse_field(options: &Options) -> Result<(), Error> {
    options
        .field
        .map_or(Ok(()), |_| Err(Error::Unsupported("over a number field, only all the factors can be found".into())))
}
