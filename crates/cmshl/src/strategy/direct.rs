//! The terms of a whole remainder, with no lifting: by sparse interpolation, or from the box itself.
//!
//! The interpolation starts by estimating the terms, which gives its own cost. The box may then
//! spend as much on expanding itself.

use super::level;
use super::primes::{self, ByPrimes};
use super::remainder::{Division, Remainder, divide_out};
use crate::api::Method;
use crate::inspect::rationals::inconsistent;
use crate::inspect::shares;
use crate::inspect::size::coefficient_bits;
use crate::inspect::values::random_quotient;
use crate::run::{Run, Stop, Trail};
use crate::state::{Level, Modular, ModularView, Resume, Route};
use blackbox::Effort;
use interpolation::state::{State, Watch};
use interpolation::{Problem, Search};
use poly::{DenseRing, Int, Sparse};
use probing::{Cause, ExpansionReport, Peers};
use std::borrow::Cow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;
use vandermonde::Terms;
use zp::{Elem, Field};

/// The shortest primes that the interpolation has.
const LEAST_PRIME_BITS: u32 = 40;
/// Where each value is dear, the longest primes name the most and need the fewest others.
const OPAQUE_PRIME_BITS: u32 = 62;
/// Primes in a row that may fail, once the monomials are known.
const PRIME_FAILURES: u32 = 3;
/// Attempts at the terms of a box. All but the first few are by Zippel's method, which no exponents defeat.
const ATTEMPTS: u32 = 8;
const HASHED_ATTEMPTS: u32 = 2;
/// The box is asked to expand itself only if the known factors make it at most this many times longer.
const KNOWN_TERMS: f64 = 16.0;

/// Whether the options leave primes for the interpolation.
pub(super) fn is_possible(run: &Run) -> bool {
    run.options.prime_bits >= LEAST_PRIME_BITS
}

/// The remainder as one factor, given that the level's image is irreducible and that it seems to
/// have no content. The caller proves that.
pub(super) fn last_factor(
    run: &mut Run,
    remainder: &Remainder,
    level: &mut Level,
    failures: u32,
    resume: &mut Resume,
) -> Result<Division, Stop> {
    let allowed = primes::allowed_bits(level, failures);
    Direct { remainder, hashed: true, expansion: None }.terms(run, level, allowed, resume)
}

/// The remainder as one primitive polynomial, irreducible or not.
pub(super) fn all_terms(run: &mut Run, remainder: &Remainder, resume: &mut Resume) -> Result<Division, Stop> {
    let allowed = coefficient_bits(run.options, remainder.piece).saturating_mul(2).saturating_add(128);
    run.retry(remainder.piece, ATTEMPTS, |run, failures| {
        let mut level = resume.level.take().unwrap_or_else(|| level::bare(remainder.survey(), 0, Route::Interpolate));
        let hashed = failures < HASHED_ATTEMPTS && run.options.method != Method::Paper && is_possible(run);
        Direct { remainder, hashed, expansion: None }.terms(run, &mut level, allowed, resume).map_err(|stop| match stop
        {
            // The primes ran to their limit, and more attempts would only do so again.
            Stop::Retry(Cause::UnluckyPrime)
                if level.residues.bits() > allowed && remainder.piece.bounds().is_none() =>
            {
                inconsistent(run.options).into()
            }
            other => other,
        })
    })
}

struct Direct<'a> {
    remainder: &'a Remainder<'a>,
    /// Whether the first prime goes by hashing rather than by Zippel's method.
    hashed: bool,
    /// What the box gave, if it did.
    expansion: Option<Sparse<Int>>,
}

impl Direct<'_> {
    fn terms(
        mut self,
        run: &mut Run,
        level: &mut Level,
        allowed_bits: u64,
        resume: &mut Resume,
    ) -> Result<Division, Stop> {
        if level.residues.supports().is_none() {
            self.add_primes(run, level, primes::saved(resume))?;
        }
        match self.expansion.take() {
            Some(terms) => Ok(Division::new(vec![(terms, 1)], None)),
            None => primes::run(run, &mut self, level, allowed_bits, resume),
        }
    }

    fn new_prime(&self, run: &mut Run, level: &Level) -> Field {
        let (asked, opaque) = (run.options.prime_bits, self.remainder.piece.cost().is_none());
        let bits = if opaque && asked == zp::lanes::MAX_BITS { OPAQUE_PRIME_BITS } else { asked.max(LEAST_PRIME_BITS) };
        let searching = self.hashed && level.residues.supports().is_none();
        let draw = || if searching { run.prime_from(|rng| interpolation::prime(rng, bits)) } else { run.prime(bits) };
        std::iter::repeat_with(draw).find(|field| !level.residues.has(field)).expect("the search does not end")
    }

    /// Does work on the problem modulo one prime, in view of the observer, and puts it on record.
    /// The work gives its result and the terms that it found.
    fn modulo<T>(
        &self,
        run: &mut Run,
        level: &Level,
        field: Field,
        work: impl FnOnce(&mut Run, Problem, Option<Watch>) -> Result<(T, usize), Stop>,
    ) -> Result<T, Stop> {
        let (survey, source, ring) = (self.remainder.survey(), self.remainder.as_box(), DenseRing::new(field));
        let prepared = source.prepare(&ring);
        let mut problem = Problem::new(&*prepared, &survey.degrees);
        (problem.cost, problem.homogeneous) = (source.cost(), survey.homogeneous);
        problem.peers = run.peers();
        let (started, probes, place) = (Instant::now(), run.report.probes, run.report.expansions.len());
        let outcome = run.on(level, |run| {
            let watch = run
                .modular_watch(&field)
                .map(|watch| move |state: &State, moment| watch(ModularView::Interpolation(state), moment));
            work(run, problem, watch.as_ref().map(|watch| watch as Watch))
        });
        let mut report = ExpansionReport::default();
        let by_box: f64 = run.report.expansions[place..].iter().map(|expansion| expansion.seconds).sum();
        (report.probes, report.seconds) = (run.report.probes - probes, started.elapsed().as_secs_f64() - by_box);
        report.terms = outcome.as_ref().map_or(0, |(_, terms)| *terms);
        run.report.expansions.insert(place, report);
        outcome.map(|(result, _)| result)
    }

    /// The polynomial modulo the first prime, unless the box gives it over Z.
    fn search(&self, run: &mut Run, level: &Level, field: Field, saved: Option<State>) -> Result<First, Stop> {
        self.modulo(run, level, field, |run, problem, watch| {
            let (found, in_shares) = if self.hashed {
                let mut search =
                    saved.map_or_else(|| Search::new(run, problem), |state| Ok(Search::resume(problem, state)))?;
                let terms = search.estimate(run, watch)?;
                if search.state().tables.is_empty()
                    && search.state().parts.is_none()
                    && let Some(terms) = self.ask_the_box(run, field, &search, terms)?
                {
                    return Ok((First::Exact(terms), 0));
                }
                let in_shares = search.share_out(run);
                (search.finish(run, watch)?, in_shares)
            } else {
                (interpolation::zippel(run, problem)?, false)
            };
            let terms = run.peers().when(in_shares).gather(found.len()).into_iter().sum();
            Ok((First::Modular { found, in_shares }, terms))
        })
    }

    /// The remainder's primitive part, if the box can expand itself for less than the search would take.
    fn ask_the_box(
        &self,
        run: &mut Run,
        field: Field,
        search: &Search,
        terms: usize,
    ) -> Result<Option<Sparse<Int>>, Stop> {
        let Remainder { piece, known, .. } = self.remainder;
        let (monomial, others): (Vec<_>, Vec<_>) = known.factors.iter().partition(|(f, _)| f.len() == 1);
        let longer: f64 = others.iter().map(|(f, multiplicity)| (f.len() as f64).powf(*multiplicity as f64)).product();
        if longer > KNOWN_TERMS || piece.bounds().is_none() {
            return Ok(None);
        }
        let (started, done) = (Instant::now(), AtomicU64::new(0));
        let mut trail = Trail { expanding: Some(&done), ..run.trail };
        if !trail.aside {
            trail.standing.modular = Some((field.modulus(), ModularView::Interpolation(search.state())));
        }
        let expansion = run.along(trail, |run| {
            // Every process must decide alike, so all go by the memory of one.
            let memory = run.max_memory;
            let memory = if run.ranks() > 1 { run.share(&[u64::MAX], |_| Ok(memory))?[0] } else { memory };
            // Every process would do all of an expansion, but only its share of the search.
            let products = search.cost() / run.peers().when(run.peers().would_share(terms)).ranks() as f64;
            let cancelled = run.cancelled();
            run.attend(|| {
                let (mut effort, progress) = (Effort::new(products), |share: f64| done.store(share.to_bits(), Relaxed));
                (effort.terms, effort.memory) = (Some(terms as f64 * longer), memory);
                effort.stop = Some(&cancelled);
                effort.progress = Some(&progress);
                piece.expand(&effort)
            })
        })?;
        let mut report = ExpansionReport::default();
        (report.by_box, report.seconds) = (true, started.elapsed().as_secs_f64());
        report.terms = expansion.as_ref().map_or(0, Sparse::len);
        run.report.expansions.push(report);

        let Some(expansion) = expansion else { return Ok(None) };
        let content = Vec::from_iter(monomial.iter().map(|(f, e)| (f.layout().slots()[0].variable(), *e as u32)));
        if expansion.monomial_content() != content {
            return Err(Cause::Unverified.into());
        }
        let others = Vec::from_iter(others.into_iter().cloned());
        let quotient =
            divide_out(Cow::Owned(expansion.divide_by_monomial(&content)), &others).ok_or(Cause::Unverified)?;
        Ok(Some(quotient.into_primitive().1))
    }

    /// This process's share of the polynomial modulo a later prime.
    fn refit_shares(&self, run: &mut Run, level: &Level, field: Field) -> Result<Sparse<Elem>, Stop> {
        let (first, layout) = (&level.residues.first[0], poly::Layout::new(&self.remainder.survey().degrees));
        self.modulo(run, level, field, |run, problem, watch| {
            let found = interpolation::with_shared_support(run, problem, &layout, first.monomials_in(&layout), watch)?;
            Ok((found, shares::terms(run.peers(), first)))
        })
    }

    fn refit(&self, run: &mut Run, level: &Level, field: Field, saved: Option<State>) -> Result<Vec<Elem>, Stop> {
        let first = &level.residues.first[0];
        let support = Terms { layout: first.layout(), monomials: first.monomials() };
        self.modulo(run, level, field, |run, problem, watch| {
            Ok((interpolation::with_support(run, problem, support, saved, watch)?, first.len()))
        })
    }
}

enum First {
    Modular { found: Sparse<Elem>, in_shares: bool },
    Exact(Sparse<Int>),
}

impl ByPrimes for Direct<'_> {
    fn remainder(&self) -> Option<&Remainder<'_>> {
        Some(self.remainder)
    }

    fn add_primes(&mut self, run: &mut Run, level: &mut Level, saved: Option<(Field, Modular)>) -> Result<(), Stop> {
        let mut saved = saved.and_then(|(field, modular)| match modular {
            Modular::Interpolation(state) => Some((field, *state)),
            Modular::Lifting(..) => None,
        });
        let mut next =
            |run: &mut Run| saved.take().map_or_else(|| (self.new_prime(run, level), None), |(f, s)| (f, Some(s)));
        if level.residues.in_shares {
            let (field, found) = run.retry(self.remainder.piece, PRIME_FAILURES, |run, _| {
                let (field, _) = next(run);
                Ok((field, self.refit_shares(run, level, field)?))
            })?;
            return Ok(level.residues.add(run.peers(), &field, vec![found])?);
        } else if level.residues.supports().is_some() {
            let (field, coefficients) = run.retry(self.remainder.piece, PRIME_FAILURES, |run, _| {
                let (field, state) = next(run);
                Ok((field, self.refit(run, level, field, state)?))
            })?;
            return Ok(level.residues.push(Peers::ALONE, &field, vec![coefficients])?);
        }
        let (field, state) = next(run);
        match self.search(run, level, field, state)? {
            First::Modular { found, in_shares } => {
                level.residues.add(run.peers().when(in_shares), &field, vec![found])?
            }
            First::Exact(terms) => self.expansion = Some(terms),
        }
        Ok(())
    }

    /// A candidate is taken if it leaves the same number at two random points.
    fn accept(&mut self, run: &mut Run, _: &Level, candidates: Vec<Sparse<Int>>) -> Result<Option<Division>, Stop> {
        let (source, field) = (self.remainder.as_box(), run.filter_prime());
        let mut quotient = || random_quotient(run, Peers::ALONE, &*source, candidates.iter().map(|f| (f, 1)), &field);
        let fits = quotient()? == quotient()?;
        Ok(fits.then(|| Division::new(candidates.into_iter().map(|candidate| (candidate, 1)).collect(), None)))
    }
}
