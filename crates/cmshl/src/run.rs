//! What every phase of a run shares: its settings, its randomness and its books.

use crate::verify::Verifier;
use crate::{Cause, Error, Executor, Limit, Method, Options, Report, Retry, Threads};
use blackbox::{BlackBox, Undefined};
use poly::{Int, Sparse};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use zp::{Elem, Field};

/// What a value of a box that names no cost is taken to cost, in products.
const OPAQUE_PROBE: f64 = 32_768.0;
/// Jobs that cost fewer products than this in all are not worth sharing out.
const SHARED_WORK: u64 = 1 << 17;
/// Working primes are 1 modulo this power of two, so that one transform multiplies.
const TWO_ADICITY: u32 = 25;

/// Why a phase ended early.
#[derive(Debug)]
pub(crate) enum Stop {
    /// Bad luck: other random choices may do.
    Retry(Cause),
    /// The piece is too large to be factored alongside others.
    OverBudget,
    Fatal(Error),
}

impl From<Cause> for Stop {
    fn from(cause: Cause) -> Self {
        Self::Retry(cause)
    }
}

impl From<Undefined> for Cause {
    fn from(_: Undefined) -> Self {
        Self::Undefined
    }
}

impl From<Undefined> for Stop {
    fn from(_: Undefined) -> Self {
        Self::Retry(Cause::Undefined)
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Fatal(error)
    }
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Self::Fatal(limit.into())
    }
}

impl Stop {
    /// The error of a run that has no budget and has used up its retries.
    pub(crate) fn into_error(self, attempts: u32) -> Error {
        match self {
            Self::Fatal(error) => error,
            Self::Retry(cause) => Error::GaveUp { attempts, cause },
            Self::OverBudget => unreachable!("only a run with a budget exceeds it"),
        }
    }
}

impl Cause {
    /// Every cause, at the index of its discriminant.
    pub(crate) const ALL: [Self; 8] = [
        Self::Undefined,
        Self::DegeneratePoint,
        Self::NonHilbertian,
        Self::RepeatedNode,
        Self::SingularImage,
        Self::WrongSupport,
        Self::UnluckyPrime,
        Self::Unverified,
    ];
}

/// The work on one piece of a box.
pub(crate) struct Run<'a> {
    pub(crate) options: Options<'a>,
    pub(crate) rng: ChaCha8Rng,
    pub(crate) report: Report,
    pub(crate) verifier: Verifier,
    /// The variable of the whole box that each of the piece's stands for.
    pub(crate) names: &'a [usize],
    /// Products that may still be spent on lifting, if they are rationed.
    pub(crate) budget: Option<f64>,
}

impl<'a> Run<'a> {
    /// A run whose choices depend only on `seed` and `stream`, and whose checks may err with at
    /// most `options.error_bound` in all.
    pub(crate) fn new(options: Options<'a>, seed: u64, stream: u64, names: &'a [usize]) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        rng.set_stream(stream);
        let (report, verifier) = (Report { seed, ..Report::default() }, Verifier::new(options.error_bound));
        Self { options, rng, report, verifier, names, budget: None }
    }

    pub(crate) fn is_auto(&self) -> bool {
        self.options.method == Method::Auto
    }

    pub(crate) fn executor(&self) -> &'a dyn Executor {
        self.options.executor.unwrap_or(&Threads)
    }

    /// A working prime of the usual size.
    pub(crate) fn prime(&mut self) -> Field {
        self.prime_of(zp::lanes::MAX_BITS)
    }

    pub(crate) fn prime_of(&mut self, bits: u32) -> Field {
        zp::prime::random(&mut self.rng, bits, TWO_ADICITY.min(bits.saturating_sub(12).max(1)))
    }

    /// A random point with no zero coordinate.
    pub(crate) fn point(&mut self, field: &Field, variables: usize) -> Vec<Elem> {
        (0..variables).map(|_| field.random_nonzero(&mut self.rng)).collect()
    }

    /// One value of a box, counted.
    pub(crate) fn probe(&mut self, source: &dyn BlackBox, field: &Field, point: &[Elem]) -> Result<Elem, Cause> {
        self.report.probes += 1;
        source.evaluate(field, point).ok_or(Cause::Undefined)
    }

    /// Takes products from the budget.
    pub(crate) fn spend(&mut self, products: f64) -> Result<(), Stop> {
        self.budget = self.budget.map(|left| left - products);
        if self.budget.is_some_and(|left| left < 0.0) { Err(Stop::OverBudget) } else { Ok(()) }
    }

    /// Repeats `attempt`, which is told how often it has failed, until it succeeds or has had
    /// `limit` tries. Each repetition is put on record, under `variable` if only its step is repeated.
    pub(crate) fn retry<T>(
        &mut self,
        source: &dyn BlackBox,
        limit: u32,
        variable: Option<usize>,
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
            // No new choice within a step mends the point that the factors came from.
            if failures == limit || (variable.is_some() && cause == Cause::NonHilbertian) {
                return Err(cause.into());
            }
            self.report.retries.push(Retry { cause, variable: variable.map(|v| self.names[v]) });
        }
    }

    /// Runs jobs that give residues. All of them run, and the least cause of failure is the one
    /// returned, so that the outcome does not depend on how the work was cut.
    pub(crate) fn share(
        &self,
        costs: &[u64],
        job: impl Fn(usize) -> Result<Vec<Elem>, Cause> + Sync,
    ) -> Result<Vec<Vec<Elem>>, Cause> {
        let encode = |i: usize| match job(i) {
            Ok(residues) => {
                let mut words: Vec<u64> = residues.into_iter().map(bytemuck::cast).collect();
                words.push(u64::MAX);
                words
            }
            Err(cause) => vec![cause as u64],
        };
        let mut results = self.share_words(costs, encode);
        if let Some(cause) = results.iter_mut().filter_map(|words| Cause::ALL.get(words.pop()? as usize)).min() {
            return Err(*cause);
        }
        Ok(results.into_iter().map(|words| words.into_iter().map(bytemuck::cast).collect()).collect())
    }

    /// Runs a job for each polynomial, which is one pass over its terms.
    pub(crate) fn share_passes<'f>(
        &self,
        polynomials: impl IntoIterator<Item = &'f Sparse<Int>>,
        job: impl Fn(usize) -> Vec<Elem> + Sync,
    ) -> Result<Vec<Vec<Elem>>, Cause> {
        self.share(&Vec::from_iter(polynomials.into_iter().map(|f| 8 * f.len() as u64)), |i| Ok(job(i)))
    }

    /// Runs jobs with these costs, in products: through the executor unless they are trifles.
    pub(crate) fn share_words(&self, costs: &[u64], job: impl Fn(usize) -> Vec<u64> + Sync) -> Vec<Vec<u64>> {
        if costs.iter().fold(0u64, |sum, &cost| sum.saturating_add(cost)) < SHARED_WORK {
            return (0..costs.len()).map(job).collect();
        }
        self.executor().run(costs, &job)
    }
}

/// Products for one value in a sweep of this box.
pub(crate) fn probe_cost(source: &dyn BlackBox) -> f64 {
    source.cost().map_or(OPAQUE_PROBE, |cost| cost.probe.max(1.0))
}

/// Checks the options that a run cannot do with, and gives its seed.
pub(crate) fn begin(options: &Options) -> Result<u64, Error> {
    if !(1e-300..=1.0).contains(&options.error_bound) {
        return Err(Error::Unsupported("the error bound must lie between 1e-300 and 1".into()));
    }
    if !(10..=63).contains(&options.prime_bits) {
        return Err(Error::Unsupported("primes must have from 10 to 63 bits".into()));
    }
    Ok(options.seed.unwrap_or_else(rand::random))
}
