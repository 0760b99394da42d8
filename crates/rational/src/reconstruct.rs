//! The algorithm, on one page.

use crate::failure::Failure;
use crate::integers::{self, Schedule};
use crate::outline::Outline;
use crate::outputs::Outputs;
use crate::prober::{Gauge, Prober};
use crate::{modular, survey};
use num_rational::BigRational;
use num_traits::Zero;
use poly::{DenseRing, Int, Sparse};
use probing::{Context, ExpansionReport};
use std::time::Instant;

/// A box whose outputs are to be found. Start from [`Problem::new`] and set fields.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Problem<'a> {
    /// The box.
    pub source: &'a dyn Outputs,
    /// Polynomials in its variables that may divide numerators or denominators. Those that do spare
    /// probes, and the others cost none. The variables themselves are always tried.
    pub candidates: &'a [Sparse<Int>],
    /// The longest coefficient; `2^17` bits by default.
    pub max_coefficient_bits: u64,
    /// The attempts that have failed before. Each makes this one dearer, and less likely to fail.
    pub failures: u32,
    /// Shows the progress.
    pub gauge: Option<&'a Gauge>,
}

impl<'a> Problem<'a> {
    /// A box of which nothing is known.
    pub fn new(source: &'a dyn Outputs) -> Self {
        Self { source, candidates: &[], max_coefficient_bits: 1 << 17, failures: 0, gauge: None }
    }
}

/// Each output as a number times powers of polynomials.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Products {
    /// None is constant. Those that are no candidates are primitive, with a positive first coefficient.
    pub polynomials: Vec<Sparse<Int>>,
    /// The number, and the index and the exponent of each polynomial. Zero has no powers.
    pub outputs: Vec<(BigRational, Vec<(usize, i64)>)>,
}

/// Makes one attempt to find the outputs of a box. The state of the context's `rng` fixes the points,
/// on up to 32 threads in all.
///
/// With `n` variables and total degree `D`, about `2 n D` probes show the factors' degrees and
/// give the linear ones. The last factor above the line and the last below it take at most two probes a
/// term, and one more for each further prime; the others take up to `2 D` for each term of their
/// largest homogeneous component.
///
/// # Errors
/// See [`Failure`]. After [`Failure::Unlucky`], try again.
///
/// # Panics
/// If a candidate has another number of variables than the box.
pub fn reconstruct(context: &mut Context, problem: Problem) -> Result<Products, Failure> {
    let (Problem { source, max_coefficient_bits, .. }, unwatched) = (problem, Gauge::default());
    let variables = source.variables();
    assert!(problem.candidates.iter().all(|f| f.variables() == variables), "candidates have the box's variables");
    let monomials = (0..variables).map(|v| Sparse::term(variables, &[(v, 1)], Int::ONE));
    let candidates = Vec::from_iter(monomials.chain(problem.candidates.iter().cloned()));

    let prober = &mut Prober::new(context, source, problem.gauge.unwrap_or(&unwatched))?;
    let mut outline = survey::outline(prober, &candidates, max_coefficient_bits, problem.failures)?;
    let mut schedule = Schedule::new(max_coefficient_bits);
    for primes in 0.. {
        let Some(unknown) = outline.parts.iter().position(|part| part.terms.is_none()) else { break };
        let is_due = schedule.advance().ok_or_else(|| Failure::Coefficients(outline.owner(unknown)))?;
        one_more_prime(prober, &mut outline, primes == 0, is_due)?;
    }
    let contents = integers::contents(prober, &outline, max_coefficient_bits)?;
    Ok(products(outline, contents))
}

/// Finds the unknown parts modulo a new prime, and then over the integers if that `is_due` and can be done.
fn one_more_prime(prober: &mut Prober, outline: &mut Outline, is_first: bool, is_due: bool) -> Result<(), Failure> {
    let (started, before) = (Instant::now(), prober.context.report.probes);
    let known = modular::parts(prober, outline, is_first)?;
    let mut report = ExpansionReport::default();
    (report.terms, report.probes) = (known.terms(), prober.context.report.probes - before);
    report.seconds = started.elapsed().as_secs_f64();
    prober.context.report.expansions.push(report);

    let (spare, base) = (DenseRing::new(prober.prime(false)), &outline.base);
    let outcomes = prober.each(Vec::from_iter(outline.parts.iter_mut().zip(&known.parts)), |(part, terms)| {
        let Some(terms) = terms.as_ref().filter(|_| part.terms.is_none()) else { return Ok(Ok(())) };
        let outcome = part.gather(&known.ring, base, terms);
        if is_due {
            part.try_terms(&spare, base);
        }
        Ok(outcome)
    })?;
    let blame = |(part, outcome): (usize, Result<(), _>)| outcome.map_err(|c| Failure::of(outline.owner(part))(c));
    outcomes.into_iter().enumerate().try_for_each(blame)
}

/// Keeps the parts that some output has.
fn products(Outline { mut parts, powers, .. }: Outline, contents: Vec<BigRational>) -> Products {
    let (mut polynomials, mut places) = (Vec::new(), vec![0; parts.len()]);
    let mut renumber = |(part, exponent): (usize, i64)| {
        if let Some(terms) = parts[part].terms.take() {
            places[part] = polynomials.len();
            polynomials.push(terms);
        }
        (places[part], exponent)
    };
    let output = |(content, powers): (BigRational, Vec<_>)| {
        let powers = powers.into_iter().filter(|_| !content.is_zero()).map(&mut renumber).collect();
        (content, powers)
    };
    let outputs = contents.into_iter().zip(powers).map(output).collect();
    Products { polynomials, outputs }
}
