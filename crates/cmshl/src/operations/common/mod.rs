//! The common factors of several boxes.
//!
//! Lines through one random point show which pieces have a share in the gcd. A piece that is wholly
//! in it stays a box. Of any other, the smaller side is lifted: its common factors, or the rest.

mod content;
mod lines;
mod plan;

use super::operand::{Base, Operand};
use super::refusal;
use crate::api::{Error, Factorization, Options};
use crate::driver::{self, steps};
use crate::inspect::size::{coefficient_bits, total_degree};
use crate::run::{Run, Stop, miss_chance};
use crate::state::Powers;
use crate::strategy::Part;
use crate::strategy::piece::Task;
use blackbox::Split;
use lines::{Cross, Lines};
use num_traits::Zero;
use plan::Plan;
use poly::{DenseRing, Int, Sparse};
use probing::{Cause, Context};
use zp::Elem;

/// Plans that are made before the check is given up on.
const ATTEMPTS: u64 = 3;

/// The greatest common divisor, factored, with a positive first coefficient. Its content is the gcd of
/// the arguments' contents if that is an integer, and otherwise one. Zeros are left out. Only to
/// make sure of a common content other than one may an unexpanded argument be expanded.
///
/// ```
/// let [f, g] = [4, 6].map(|c| cmshl::from_fn(2, move |f, x| Some(f.mul(f.sub(x[0], x[1]), f.mul(f.from_u64(c), f.add(x[0], f.from_u64(c)))))));
/// let answer = cmshl::gcd(&[cmshl::Operand::new(&f), cmshl::Operand::new(&g)], &Default::default())?;
/// assert_eq!((answer.content.to_string(), answer.factors[0].polynomial.to_string()), ("2".into(), "x1 - x2".into()));
/// # Ok::<(), cmshl::Error>(())
/// ```
///
/// # Errors
/// [`Error::Unsupported`] if an argument is no polynomial, or the variables do not fit; otherwise as for [`crate::factor`].
pub fn gcd(operands: &[Operand], options: &Options) -> Result<Factorization, Error> {
    let (mut common, nonzero) = find(operands, options)?;
    let content = content::of_gcd(&nonzero, options, &mut common)?;
    let mut answer = driver::factor(&common, options)?;
    answer.report.probes += common.probes;
    Ok(Factorization { content: if answer.content.is_zero() { answer.content } else { content }, unit: None, ..answer })
}

/// A box that is a nonzero constant times the [`gcd`], for [`crate::shape`] and [`crate::select`].
///
/// # Errors
/// As for [`gcd`].
pub fn common_factors<'a>(operands: &[Operand<'a>], options: &Options) -> Result<Operand<'a>, Error> {
    find(operands, options).map(|(common, _)| common)
}

/// The common factors, and the arguments that are not zero, as polynomials.
fn find<'a>(operands: &[Operand<'a>], options: &Options) -> Result<(Operand<'a>, Vec<Operand<'a>>), Error> {
    let mut books = Operand::from_all(&Vec::from_iter(operands), &[])?;
    let (variables, free) = (books.variables, books.variables.saturating_sub(options.generators()));
    let has_variable = |base: &Base| base.part.variables.first().is_some_and(|&v| v < free);
    let mut all = Vec::new();
    for operand in operands {
        let polynomial = operand.clone().cancelled(options, has_variable)?;
        if polynomial.powers.iter().any(|(base, exponent)| *exponent < 0 && has_variable(base)) {
            return Err(refusal("a gcd takes polynomials, but an argument has variables in its denominator"));
        }
        books.doubt += (polynomial.doubt - operand.doubt).max(0.0);
        all.push(polynomial);
    }
    for attempt in 0..ATTEMPTS {
        let options = &Options { seed: options.seed.map(|seed| seed.wrapping_add(attempt)), ..*options };
        let (plan, report) = steps::inspect(variables, options, |run| {
            all.iter().try_for_each(|operand| operand.check_split(run))?;
            Plan::new(run, &all)
        })?;
        let candidate = carry_out(&plan, books.after(&report), options)?;
        let (is_right, report) = steps::inspect(variables, options, |run| is_gcd(run, &candidate, &all))?;
        if is_right {
            return Ok((candidate.after(&report), plan.nonzero));
        }
        books = Operand { powers: Vec::new(), ..candidate.after(&report) };
    }
    Err(Error::GaveUp { attempts: ATTEMPTS as u32, cause: Cause::Unverified })
}

/// Lifts the factors that the plan asks for, and gives each the exponent that the whole bases leave for it.
fn carry_out<'a>(plan: &Plan<'a>, books: Operand<'a>, options: &Options) -> Result<Operand<'a>, Error> {
    if plan.nonzero.is_empty() {
        return Ok(books.zero());
    }
    let (mut result, mut factors) = (books, Vec::<Sparse<Int>>::new());
    for factor in lift(plan, &mut result, options)? {
        factors.extend((!factors.contains(&factor)).then_some(factor));
    }
    result = plan.whole.iter().fold(result, |all, (base, exponent)| all.times_base(base, *exponent));
    Ok(factors.into_iter().fold(result, |all, factor| {
        let exponent = plan.exponent_of(&factor);
        all.times_terms(factor, exponent)
    }))
}

/// The factors of the plan's partial bases, in the variables of the whole. Over a number field, all of them.
fn lift(plan: &Plan, books: &mut Operand, options: &Options) -> Result<Vec<Sparse<Int>>, Error> {
    let variables = books.variables;
    let partial = plan.partial.iter().fold(Operand::one(variables), |all, partial| all.times_base(&partial.base, 1));
    if plan.partial.is_empty() {
        return Ok(Vec::new());
    } else if options.field.is_some() {
        let answer = driver::factor(&partial, &options.step())?;
        *books = books.clone().after(&answer.report);
        return Ok(answer.factors.into_iter().map(|factor| factor.polynomial).collect());
    }
    let parts = Vec::from_iter(plan.partial.iter().map(|partial| {
        let names = &partial.base.part.variables;
        let common = move |context: &mut Context, ring: &DenseRing, own: &[Elem], x: usize| {
            let mut point = context.point(ring.field(), variables);
            names.iter().zip(own).for_each(|(&v, &coordinate)| point[v] = coordinate);
            plan.common_line(context, &Cross::at(*ring.field(), point, variables), names[x])
        };
        Part { degrees: partial.degrees.clone(), are_shared: partial.are_shared, common: Box::new(common) }
    }));
    let tasks = Vec::from_iter(parts.iter().map(|part| Some(Task::Part(part))));
    let (finished, report) = steps::solve(&partial, &Split::of(&partial).pieces, Some(&tasks), options)?;
    *books = books.clone().after(&report);
    let found = plan.partial.iter().zip(finished).flat_map(|(partial, finished)| {
        let factors: Powers = finished.map(|finished| finished.factors).unwrap_or_default();
        factors.into_iter().map(move |(f, _)| f.rename(variables, |v| partial.base.part.variables[v]))
    });
    Ok(found.collect())
}

/// Checks that the lines of the candidate are the gcds of the arguments' lines.
///
/// Those gcds are the lines of the true one, unless a resultant of the cofactors vanishes at the point.
fn is_gcd(run: &mut Run, candidate: &Operand, all: &[Operand]) -> Result<bool, Stop> {
    let sum = |operand: &Operand, size: &dyn Fn(&Base) -> f64| {
        operand.powers.iter().map(|(base, exponent)| size(base) * exponent.unsigned_abs() as f64).sum::<f64>()
    };
    let largest = |size: &dyn Fn(&Base) -> f64| all.iter().chain([candidate]).map(|f| sum(f, size)).fold(1.0, f64::max);
    let degree = largest(&|base| total_degree(&*base.part.source));
    let bits = largest(&|base| coefficient_bits(run.options, &*base.part.source) as f64) + degree;
    let chance = candidate.variables.max(1) as f64 * miss_chance(4.0 * degree * degree, 4.0 * degree * bits);
    let trials = run.ledger.trials(chance.min(0.5), None);
    let outcome = run.check(trials, |run, field| {
        let cross = Cross::new(run, field, candidate.variables);
        let mut gcd = Lines::zero();
        for operand in all {
            gcd = gcd.gcd(&cross.ring, &cross.of_operand(run, operand)?);
        }
        Ok(gcd == cross.of_operand(run, candidate)?)
    });
    match outcome {
        Err(Stop::Retry(Cause::Unverified)) => Ok(false),
        other => other.map(|()| true),
    }
}
