//! The algorithm, for one polynomial box.

use super::remainder::Remainder;
use super::search::{self, Found};
use super::substitution::Substitution;
use super::wanted::{self, Wanted};
use super::{diophantine, direct, small};
use crate::api::{Error, Method};
use crate::inspect::rationals;
use crate::run::{Run, Stop, Trail};
use crate::state::{Finished, Known, Powers, Resume};
use crate::verify;
use blackbox::BlackBox;
use num_rational::BigRational;
use num_traits::{One, Zero};
use poly::{Int, Sparse};
use probing::Cause;

/// Fresh starts, each with its own survey.
pub(crate) const ATTEMPTS: u32 = 3;

/// What is to be found of a piece.
#[derive(Clone, Copy)]
pub(crate) enum Task<'a> {
    Factors,
    /// Its terms: the "factors" are its monomial content and one more, which may be reducible.
    Terms,
    /// Some factors, which the caller checks; the constant is given as one.
    Some(&'a Wanted<'a>),
}

/// Does the task. `guess` are the factors of a piece that this one seems to be a multiple of.
pub(crate) fn solve(
    run: &mut Run,
    piece: &dyn BlackBox,
    task: Task,
    guess: Option<&Powers>,
    mut resume: Resume,
) -> Result<Finished, Stop> {
    let mut attempt = |run: &mut Run, failures: u32| {
        let resume = std::mem::take(&mut resume);
        let (constant, factors) = match (task, guess.filter(|_| failures == 0), run.options.method) {
            (Task::Some(wanted), ..) => (BigRational::one(), wanted::factors(run, piece, wanted, resume)?),
            (_, Some(guess), _) => {
                let constant = rationals::constant(run, piece, guess)?;
                checked(run, piece, constant, guess.clone())?
            }
            (Task::Factors, _, Method::Mtshl | Method::Wang) => {
                let (constant, factors) = diophantine::factor(run, piece)?;
                checked(run, piece, constant, factors)?
            }
            _ => from_scratch(run, piece, task, resume)?,
        };
        Ok(Finished { constant, factors, error_bound: run.ledger.spent.error })
    };
    let outcome = run.retry(piece, ATTEMPTS, |run, failures| match attempt(run, failures) {
        // A survey whose prime hid a variable makes a polynomial look like none.
        Err(Stop::Fatal(Error::NotPolynomial(_))) if failures == 0 => Err(Cause::UnluckyPrime.into()),
        other => other,
    });
    match outcome {
        Err(Stop::Retry(_)) if is_erratic(run, piece) => Err(Error::NotDeterministic.into()),
        other => other,
    }
}

/// Brings the piece into its easiest form, finds its factors, and checks them against the piece itself.
fn from_scratch(
    run: &mut Run,
    piece: &dyn BlackBox,
    task: Task,
    resume: Resume,
) -> Result<(BigRational, Powers), Stop> {
    let expansion = match &resume.known {
        Some(known) => small::expand_again(piece, known)?,
        None => small::expand_if_small(run, piece)?,
    };
    let terms = expansion.as_ref().or(piece.polynomial());
    if let (Task::Terms, Some(terms)) = (task, terms) {
        let (content, primitive) = terms.clone().into_primitive();
        let factors = Powers::from_iter((!primitive.is_constant()).then_some((primitive, 1)));
        return checked(run, piece, BigRational::from_integer(content.to_big().into_owned()), factors);
    }
    let substituted = terms.filter(|_| run.is_auto()).and_then(Substitution::find);
    let easiest = substituted.as_ref().map(|(_, smaller)| smaller).or(expansion.as_ref());

    let source = easiest.map_or(piece, |terms| terms);
    let Some((constant, known)) = find_factors(run, source, task, expansion.is_some(), resume)? else {
        return checked(run, piece, BigRational::zero(), Powers::new());
    };
    if let Some((substitution, _)) = &substituted {
        let (constant, factors) = substitution.undo((constant, known.factors.clone()));
        return run.knowing(&known, |run| checked(run, piece, constant, factors));
    }
    run.knowing(&known, |run| check_product(run, piece, &constant, &known.factors))?;
    Ok((constant, known.factors))
}

/// Chen and Monagan's recursion: the factors that involve one variable, then those of what is left.
/// Gives the constant that remains, and all the factors; or `None` if the box seems to be zero.
fn find_factors(
    run: &mut Run,
    source: &dyn BlackBox,
    task: Task,
    expanded: bool,
    mut resume: Resume,
) -> Result<Option<(BigRational, Known)>, Stop> {
    let Some(mut remainder) = Remainder::new(run, source, expanded, &mut resume)? else { return Ok(None) };
    while !remainder.is_constant() {
        let division = run.knowing(&remainder.known, |run| {
            if resume.level.is_none() {
                run.rest()?;
            }
            if matches!(task, Task::Terms) {
                return direct::all_terms(run, &remainder, &mut resume);
            }
            match search::next_factors(run, &remainder, &mut resume)? {
                Found::Factors(division) => Ok(division),
                Found::ContentOf(multiple) => match remainder.divide_by_any(factors_aside(run, &multiple)?) {
                    Some(division) => Ok(division),
                    None => Err(Cause::UnluckyPrime.into()),
                },
            }
        })?;
        remainder.remove(run, division)?;
    }
    let constant = run.knowing(&remainder.known, |run| remainder.constant(run))?;
    Ok(Some((constant, remainder.known)))
}

/// The irreducible factors of a part of the piece, which is no state of the run.
fn factors_aside(run: &mut Run, terms: &Sparse<Int>) -> Result<Powers, Stop> {
    let found = run.along(Trail { aside: true, ..run.trail }, |run| {
        find_factors(run, terms, Task::Factors, false, Resume::default())
    })?;
    Ok(found.map(|(_, known)| known.factors).unwrap_or_default())
}

fn checked(
    run: &mut Run,
    piece: &dyn BlackBox,
    constant: BigRational,
    factors: Powers,
) -> Result<(BigRational, Powers), Stop> {
    check_product(run, piece, &constant, &factors).map(|()| (constant, factors))
}

fn check_product(run: &mut Run, piece: &dyn BlackBox, constant: &BigRational, factors: &Powers) -> Result<(), Stop> {
    match piece.polynomial() {
        Some(terms) if run.options.certify || verify::is_cheap(factors) => {
            verify::multiply_back(run, terms, constant, factors)
        }
        _ => verify::product(run, piece, constant, factors),
    }
}

/// Whether the box can be caught giving two values at one point.
fn is_erratic(run: &mut Run, piece: &dyn BlackBox) -> bool {
    const REPEATS: usize = 256;
    let field = run.working_prime();
    let point = run.point(&field, piece.variables());
    let first = run.probe(piece, &field, &point);
    piece.bounds().is_none() && (0..REPEATS).any(|_| run.poll().is_ok() && run.probe(piece, &field, &point) != first)
}
