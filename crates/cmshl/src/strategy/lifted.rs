//! Factors by sparse Hensel lifting of a level's image.

use super::level;
use super::primes::{self, ByPrimes};
use super::remainder::{Division, Remainder};
use crate::run::{Run, Stop};
use crate::state::{Level, Modular, ModularView, Powers, Resume};
use hensel::state::{Lifting, Step};
use hensel::{Lift, Problem};
use num_bigint::BigInt;
use poly::{DenseRing, Int, Integers, Layout, Sparse};
use probing::{Cause, Context, Peers};
use vandermonde::Terms;
use zp::{Elem, Field};

/// Primes in a row that may fail before the first image is blamed.
const PRIME_FAILURES: u32 = 3;
/// A factor is set aside once it has this many times the terms of all the others.
const DWARFS: usize = 12;
/// It then comes back by exact division if the input is expanded, so the others must be short enough
/// to divide by quickly; and otherwise from a level of its own, which it must be long enough to repay.
const QUICK_DIVISOR: usize = 256;
const WORTH_A_LEVEL: usize = 200;
/// Factors of at most this many terms are lifted modulo several primes side by side: one more for
/// each so many that they have needed.
const SHORT_TERMS: usize = 1 << 12;
const PRIMES_PER_EXTRA: usize = 6;
/// Products that a lift takes for each term, at the least.
const TERM_COST: u64 = 1 << 12;

/// Lifts the image modulo one prime after another, until the factors divide the remainder. A factor
/// that dwarfs the others leaves the image.
pub(super) fn factors(
    run: &mut Run,
    remainder: &Remainder,
    level: &mut Level,
    failures: u32,
    resume: &mut Resume,
) -> Result<Division, Stop> {
    if level.order.is_empty() {
        let factors = level.image.iter().map(|(f, e)| (univariate(level, f), *e)).collect();
        return remainder.divide(run, level.main, level.degree(), factors)?.ok_or(Cause::Unverified.into());
    }
    let (allowed, method) = (primes::allowed_bits(level, failures), method(run));
    primes::run(run, &mut Lifter { remainder, method, failures, may_set_aside: true }, level, allowed, resume)
}

/// The same, for an image that has only the factors wanted, none of which may leave it.
pub(super) fn exactly(
    run: &mut Run,
    remainder: &Remainder,
    level: &mut Level,
    failures: u32,
    resume: &mut Resume,
) -> Result<Division, Stop> {
    if level.order.is_empty() {
        return factors(run, remainder, level, failures, resume);
    }
    let (allowed, method) = (primes::allowed_bits(level, failures), hensel::Method::Fastest);
    primes::run(run, &mut Lifter { remainder, method, failures, may_set_aside: false }, level, allowed, resume)
}

fn method(run: &Run) -> hensel::Method {
    if run.is_auto() { hensel::Method::Fastest } else { hensel::Method::Published }
}

/// A factor of the image as a factor of the remainder, when there is nothing to lift.
fn univariate(level: &Level, coefficients: &[BigInt]) -> Sparse<Int> {
    let term = |(i, c): (usize, &BigInt)| {
        let mut exponents = vec![0; level.point.len()];
        exponents[level.main] = i as u32;
        level.fixed.iter().for_each(|&v| exponents[v] = (coefficients.len() - 1 - i) as u32);
        (exponents, Int::from(c.clone()))
    };
    let terms = coefficients.iter().enumerate().filter(|(_, c)| c.bits() > 0).map(term);
    Sparse::from_terms(level.point.len(), terms, &Integers).into_primitive().1
}

struct Lifter<'a> {
    remainder: &'a Remainder<'a>,
    method: hensel::Method,
    /// Of first images so far.
    failures: u32,
    may_set_aside: bool,
}

impl ByPrimes for Lifter<'_> {
    fn remainder(&self) -> Option<&Remainder<'_>> {
        Some(self.remainder).filter(|_| self.may_set_aside)
    }

    fn add_primes(
        &mut self,
        run: &mut Run,
        level: &mut Level,
        mut saved: Option<(Field, Modular)>,
    ) -> Result<(), Stop> {
        let layout = Layout::new(&self.remainder.survey().degrees);
        // The monomials of a share do not say what its process will hold in a step.
        let supports = level.residues.supports().filter(|_| !level.residues.in_shares);
        let supports = supports.map(|all| Vec::from_iter(all.iter().map(|f| f.monomials_in(&layout))));
        let terms: usize = level.residues.first.iter().map(Sparse::len).sum();
        let count = level.residues.primes.len() / PRIMES_PER_EXTRA + 1;
        if count > 1
            && supports.is_some()
            && saved.is_none()
            && terms <= SHORT_TERMS
            && self.remainder.piece.cost().is_some()
        {
            let before = level.residues.primes.len();
            self.side_by_side(run, level, supports.as_deref(), count.next_multiple_of(2), terms)?;
            if level.residues.primes.len() > before {
                return Ok(());
            }
        }
        let (field, (factors, in_shares)) = run.retry(self.remainder.piece, PRIME_FAILURES, |run, misses| {
            let (field, state) =
                saved.take().map_or_else(|| (self.new_prime(run, level, misses), None), |(f, s)| (f, Some(s)));
            Ok((field, self.modulo(run, level, supports.as_deref(), field, state)?))
        })?;
        Ok(level.residues.add(run.peers().when(in_shares), &field, factors)?)
    }

    fn accept(&mut self, run: &mut Run, level: &Level, candidates: Vec<Sparse<Int>>) -> Result<Option<Division>, Stop> {
        let factors: Powers = candidates.into_iter().zip(level.image.iter().map(|&(_, e)| e)).collect();
        self.remainder.divide(run, level.main, level.degree(), factors)
    }
}

impl Lifter<'_> {
    /// A prime that the level has not used. Each failure, and the need for many, lengthens small primes.
    fn new_prime(&self, run: &mut Run, level: &Level, misses: u32) -> Field {
        // The series run to twice the degree, and divide by every order.
        let least = self.remainder.survey().degrees.iter().max().map_or(0, |&degree| (2 * degree + 2).ilog2() + 4);
        let (used, asked) = (level.residues.primes.len() as u32, run.options.prime_bits);
        let bits = (asked.max(least) + used / 8 + self.failures + misses).min(asked.max(zp::lanes::MAX_BITS));
        std::iter::repeat_with(|| run.prime(bits))
            .find(|field| !level.residues.has(field))
            .expect("the search does not end")
    }

    /// Does work on the problem modulo one prime.
    fn with_problem<T>(
        &self,
        main: usize,
        supports: Option<&[Vec<u64>]>,
        field: Field,
        work: impl FnOnce(Problem) -> T,
    ) -> T {
        let (survey, source, ring) = (self.remainder.survey(), self.remainder.as_box(), DenseRing::new(field));
        let prepared = source.prepare(&ring);
        let mut problem = Problem::new(&*prepared, &survey.degrees, main);
        (problem.method, problem.cost) = (self.method, source.cost());
        (problem.square_free, problem.supports) = (&survey.square_free, supports);
        problem.terms = source.polynomial().map(|f| Terms { layout: f.layout(), monomials: f.monomials() });
        work(problem)
    }

    /// The factors modulo one prime, in view of the observer; and whether they are in shares.
    fn modulo(
        &self,
        run: &mut Run,
        level: &mut Level,
        supports: Option<&[Vec<u64>]>,
        field: Field,
        saved: Option<Modular>,
    ) -> Result<(Vec<Sparse<Elem>>, bool), Stop> {
        let peers = run.peers();
        self.with_problem(level.main, supports, field, |problem| {
            let mut problem: Problem = problem;
            problem.peers = peers;
            let mut lift = match saved {
                Some(Modular::Lifting(lifting, step)) => Lift::resume(problem, *lifting, step),
                _ => run.on(level, |run| {
                    let image = image_in(run, level, &field);
                    Lift::new(run, problem, &image)
                })?,
            };
            while !lift.state().remaining().is_empty() {
                if let Some(giant) = self.giant(lift.state())
                    && lift.set_aside(giant)
                {
                    level.image.remove(giant);
                }
                run.on(level, |run| {
                    let watch = run.modular_watch(&field).map(|watch| {
                        move |lifting: &Lifting, step: Option<&Step>, moment| {
                            watch(ModularView::Lifting(lifting, step), moment)
                        }
                    });
                    lift.step(run, watch.as_ref().map(|watch| watch as hensel::state::Watch))
                })?;
            }
            let in_shares = lift.state().in_shares;
            Ok((lift.finish()?, in_shares))
        })
    }

    /// Adds those of `count` more primes that are not unlucky, each lifted in a job of its own.
    fn side_by_side(
        &self,
        run: &mut Run,
        level: &mut Level,
        supports: Option<&[Vec<u64>]>,
        count: usize,
        terms: usize,
    ) -> Result<(), Stop> {
        let mut fields = Vec::from_iter((0..count).map(|_| self.new_prime(run, level, 0)));
        fields.sort_by_key(Field::modulus);
        fields.dedup();
        let shared = &*level;
        let found = run.on(shared, |run| {
            run.share_runs(&vec![TERM_COST * terms as u64; fields.len()], |context, i| -> Result<_, probing::Stop> {
                let image = image_in(context, shared, &fields[i]);
                let factors = self
                    .with_problem(shared.main, supports, fields[i], |problem| hensel::lift(context, problem, &image))?;
                Ok(shared.residues.coefficients_of(factors)?)
            })
        })?;
        for (field, found) in fields.iter().zip(found) {
            match found {
                Ok(coefficients) => level.residues.push(Peers::ALONE, field, coefficients)?,
                Err(probing::Stop::Retry(cause)) => run.note_retry(cause, None),
                Err(stop) => return Err(stop.into()),
            }
        }
        Ok(())
    }

    /// The factor that dwarfs the others, if there is one and it is not repeated.
    fn giant(&self, lifting: &Lifting) -> Option<usize> {
        let (index, giant) = lifting.factors.iter().enumerate().max_by_key(|(_, factor)| factor.terms())?;
        let others = lifting.terms() - giant.terms();
        let repays =
            if self.remainder.terms.is_some() { others <= QUICK_DIVISOR } else { giant.terms() >= WORTH_A_LEVEL };
        (self.may_set_aside && repays && giant.multiplicity == 1 && giant.terms() > DWARFS * others).then_some(index)
    }
}

/// The level's image modulo a prime.
fn image_in(context: &mut Context, level: &Level, field: &Field) -> hensel::Image {
    let reduce =
        |(f, multiplicity): &(Vec<BigInt>, u64)| (f.iter().map(|c| field.from_bigint(c)).collect(), *multiplicity);
    let mut image =
        hensel::Image::new(level::point_in(context, level, field), level.image.iter().map(reduce).collect());
    (image.order, image.homogeneous_in) = (Some(level.order.clone()), level.fixed);
    image
}
