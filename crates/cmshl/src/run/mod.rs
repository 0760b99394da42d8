//! What every phase of a run shares: its settings, its books, its retries and its watchers.

mod ledger;
mod stop;
mod watch;

pub(crate) use ledger::{Ledger, miss_chance};
pub(crate) use stop::Stop;
pub(crate) use watch::{Outside, Pause, Trail, Watcher};

use crate::api::{Error, Method, Options};
use crate::state::{Known, Level, ModularView, Standing};
use blackbox::BlackBox;
use probing::{Cause, Context, Moment, Peers, Primes, Report, Watch};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use std::ops::{ControlFlow, Deref, DerefMut};
use zp::{Elem, Field};

/// Trials in a row without a value, after which a check gives up.
const UNDEFINED_TRIALS: usize = 16;

/// The randomness and the records of the work on one piece.
pub(crate) struct Books {
    rng: ChaCha8Rng,
    pub(crate) report: Report,
    pub(crate) ledger: Ledger,
    filter: Option<Field>,
}

impl Books {
    /// For work whose choices depend only on `seed` and `stream`.
    pub(crate) fn new(seed: u64, stream: u64, ledger: Ledger) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        rng.set_stream(stream);
        Self { rng, report: Report::default(), ledger, filter: None }
    }

    /// Starts the random choices again, on a stream that no piece has. What follows is then the same
    /// whether or not the run was resumed.
    pub(crate) fn rewind(&mut self) {
        self.rng.set_stream(u64::MAX);
        self.rng.set_word_pos(0);
    }

    /// Does work on a piece whose variables are `names` in the whole box.
    pub(crate) fn run<T>(
        &mut self,
        options: &Options,
        names: &[usize],
        trail: Trail,
        work: impl FnOnce(&mut Run) -> T,
    ) -> T {
        let splits = options.field.map(|field| |prime: &Field| field.tower.embeddings(prime).is_some());
        let mut context = Context::new(&mut self.rng, &mut self.report);
        context.primes = splits.as_ref().map(|splits| splits as Primes);
        (context.executor, context.solver, context.max_memory) = (options.executor, options.solver, options.max_memory);
        let (ledger, filter) = (&mut self.ledger, &mut self.filter);
        Run { context, options, ledger, filter, names, trail }.along(trail, work)
    }

    /// The report, in the variables of the whole box.
    pub(crate) fn into_report(mut self, names: &[usize]) -> Report {
        self.report.steps.iter_mut().for_each(|step| step.variable = names[step.variable]);
        self.report.retries.iter_mut().for_each(|retry| retry.variable = retry.variable.map(|v| names[v]));
        self.report
    }
}

/// The work on one piece of a box: a [`Context`], and what the driver adds to it.
pub(crate) struct Run<'a> {
    context: Context<'a>,
    pub(crate) options: &'a Options<'a>,
    pub(crate) ledger: &'a mut Ledger,
    filter: &'a mut Option<Field>,
    /// The variable of the whole box that each of the piece's stands for.
    pub(crate) names: &'a [usize],
    pub(crate) trail: Trail<'a>,
}

impl<'a> Deref for Run<'a> {
    type Target = Context<'a>;
    fn deref(&self) -> &Context<'a> {
        &self.context
    }
}

impl DerefMut for Run<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.context
    }
}

impl<'a> Run<'a> {
    pub(crate) fn is_auto(&self) -> bool {
        self.options.method == Method::Auto
    }

    /// The processes that may hold terms between them. Work aside is no state of the run, so it stays whole.
    pub(crate) fn peers(&self) -> Peers<'a> {
        self.options.peers().when(!self.trail.aside)
    }

    /// Does work further along the trail.
    pub(crate) fn along<T>(&mut self, trail: Trail, work: impl FnOnce(&mut Run) -> T) -> T {
        let (options, names) = (self.options, self.names);
        let watch = |moment| trail.see(names, moment);
        let context = self.context.watched_by(trail.is_watched().then_some(&watch as Watch));
        work(&mut Run { context, options, ledger: self.ledger, filter: self.filter, names, trail })
    }

    fn at<T>(&mut self, standing: Standing, work: impl FnOnce(&mut Run) -> T) -> T {
        self.along(if self.trail.aside { self.trail } else { Trail { standing, ..self.trail } }, work)
    }

    /// Does work with these factors known.
    pub(crate) fn knowing<T>(&mut self, known: &Known, work: impl FnOnce(&mut Run) -> T) -> T {
        self.at(Standing { known: Some(known), ..Standing::default() }, work)
    }

    /// Does work on this level.
    pub(crate) fn on<T>(&mut self, level: &Level, work: impl FnOnce(&mut Run) -> T) -> T {
        self.at(Standing { level: Some(level), modular: None, ..self.trail.standing }, work)
    }

    /// What a lift or an interpolation is to tell its state to, if anyone watches.
    pub(crate) fn modular_watch(
        &self,
        field: &Field,
    ) -> Option<impl Fn(ModularView, Moment) -> ControlFlow<()> + Sync + use<'a>> {
        let (trail, names, prime) = (self.trail, self.names, field.modulus());
        let watch = move |modular: ModularView, moment| {
            let standing = Standing { modular: Some((prime, modular)), ..trail.standing };
            if trail.aside { trail } else { Trail { standing, ..trail } }.see(names, moment)
        };
        trail.is_watched().then_some(watch)
    }

    /// A working prime of the usual size.
    pub(crate) fn working_prime(&mut self) -> Field {
        self.prime(zp::lanes::MAX_BITS)
    }

    /// A prime for tests that only steer the search, so that the error bound does not rest on them.
    pub(crate) fn filter_prime(&mut self) -> Field {
        let context = &mut self.context;
        *self.filter.get_or_insert_with(|| context.prime(zp::lanes::MAX_BITS))
    }

    /// A random point, but for the generators of a number field, which come last and take their values.
    pub(crate) fn whole_point(&mut self, prime: &Field, variables: usize) -> Vec<Elem> {
        let mut point = self.context.point(prime, variables - self.options.generators());
        if let Some(field) = self.options.field {
            point.extend(field.tower.embeddings(prime).expect("only such primes are drawn").generators(0));
        }
        point
    }

    /// Repeats `attempt`, which is told how often it has failed, until it succeeds or has had
    /// `limit` tries. Each repetition is put on record.
    pub(crate) fn retry<T>(
        &mut self,
        source: &dyn BlackBox,
        limit: u32,
        mut attempt: impl FnMut(&mut Self, u32) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let mut failures = 0;
        loop {
            let cause = match attempt(self, failures) {
                Err(Stop::Retry(cause)) => cause,
                other => return other,
            };
            if let Some(message) = source.failure() {
                return Err(Error::Box(message).into());
            }
            failures += 1;
            if failures == limit {
                return Err(cause.into());
            }
            *self.filter = None;
            self.note_retry(cause, None);
        }
    }

    /// Runs `trial` modulo successive check primes until `count` have passed, or one fails.
    pub(crate) fn check(
        &mut self,
        count: usize,
        mut trial: impl FnMut(&mut Self, &Field) -> Result<bool, Stop>,
    ) -> Result<(), Stop> {
        let mut passed = 0;
        for index in 0..count + UNDEFINED_TRIALS {
            let field = self.ledger.prime(self.context.rng, self.context.primes, index)?;
            match trial(self, &field) {
                Ok(true) if passed + 1 >= count => return Ok(()),
                Ok(true) => passed += 1,
                Ok(false) => return Err(Cause::Unverified.into()),
                Err(Stop::Retry(_)) => {}
                Err(stop) => return Err(stop),
            }
        }
        Err(Cause::Undefined.into())
    }

    /// Does long work that polls the function it is given, and gives `None` once that is true.
    pub(crate) fn patiently<T: Send>(
        &self,
        work: impl FnOnce(&(dyn Fn() -> bool + Sync)) -> Option<T> + Send,
    ) -> Result<T, Stop> {
        let cancelled = self.cancelled();
        Ok(self.attend(|| work(&cancelled))?.ok_or(Error::Cancelled)?)
    }
}
