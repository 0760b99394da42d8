//! The algorithm, for one polynomial box.

use super::part::{self, Part};
use super::remainder::{Division, Remainder};
use super::search;
use super::substitution::Substitution;
use super::wanted::{self, Wanted};
use super::{algebraic, diophantine, small};
use crate::api::{Error, Method};
use crate::inspect::{rationals, survey};
use crate::run::{Run, Stop};
use crate::state::{Finished, Powers, Resume};
use crate::verify;
use blackbox::BlackBox;
use num_rational::BigRational;
use num_traits::{One, Zero};
use poly::{Int, Sparse};
use probing::{Cause, Peers};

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
    /// The same, for factors that are told by other boxes.
    Part(&'a Part<'a>),
}

/// What other pieces suggest. It is tried in the first attempt, and never trusted.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hints<'a> {
    /// The factors of a piece that this one seems to be a multiple of.
    pub(crate) all: Option<&'a Powers>,
    /// Irreducible polynomials, none of them a variable, that seem to divide it so often.
    pub(crate) some: &'a [(Sparse<Int>, u64)],
}

/// Does the task.
pub(crate) fn solve(
    run: &mut Run,
    piece: &dyn BlackBox,
    task: Task,
    hints: Hints,
    mut resume: Resume,
) -> Result<Finished, Stop> {
    let mut attempt = |run: &mut Run, failures: u32| {
        let resume = std::mem::take(&mut resume);
        let hints = if failures == 0 { hints } else { Hints::default() };
        let (constant, factors) = match (task, hints.all, run.options.method) {
            (Task::Factors, ..) if run.options.field.is_some() => algebraic::factor(run, piece, resume)?,
            (Task::Part(part), ..) => (BigRational::one(), part::factors(run, piece, part, resume)?),
            (Task::Some(wanted), ..) => (BigRational::one(), wanted::factors(run, piece, wanted, resume)?),
            (_, Some(guess), _) => {
                let constant = rationals::constant(run, Peers::ALONE, piece, guess)?;
                return checked(run, piece, constant, guess.clone());
            }
            (Task::Factors, _, Method::Mtshl | Method::Wang) => {
                let (constant, factors) = diophantine::factor(run, piece)?;
                return checked(run, piece, constant, factors);
            }
            _ => return from_scratch(run, piece, task, hints.some, resume),
        };
        Ok(finished(run, constant, factors))
    };
    let outcome = run.retry(piece, ATTEMPTS, |run, failures| match attempt(run, failures) {
        // A survey whose prime hid a variable makes a polynomial look like none.
        Err(Stop::Fatal(Error::NotPolynomial(why))) if failures == 0 && !survey::is_verdict(&why) => {
            Err(Cause::UnluckyPrime.into())
        }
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
    hints: &[(Sparse<Int>, u64)],
    mut resume: Resume,
) -> Result<Finished, Stop> {
    let expansion = small::expansion(run, piece, &resume)?;
    let terms = expansion.as_ref().or(piece.polynomial());
    if let (Task::Terms, Some(terms)) = (task, terms) {
        let (content, primitive) = terms.clone().into_primitive();
        let factors = Powers::from_iter((!primitive.is_constant()).then_some((primitive, 1)));
        return checked(run, piece, BigRational::from_integer(content.to_big().into_owned()), factors);
    }
    let substituted = terms.filter(|_| run.is_auto()).and_then(Substitution::find);
    let easiest = substituted.as_ref().map(|(_, smaller)| smaller).or(expansion.as_ref());

    let source = easiest.map_or(piece, |terms| terms);
    let hints = if substituted.is_none() && resume.known.is_none() { hints } else { &[] };
    let Some(mut remainder) = Remainder::new(run, source, expansion.is_some(), &mut resume)? else {
        return checked(run, piece, BigRational::zero(), Powers::new());
    };
    let hinted = match remainder.terms {
        Some(_) => remainder.divide_by_any(hints.iter().cloned()),
        None => Some(Division::new(hints.to_vec(), None)),
    };
    hinted.map_or(Ok(()), |division| remainder.remove(run, division))?;
    let remainder = search::exhaust(run, remainder, matches!(task, Task::Terms), resume)?;
    let (constant, known) = (run.knowing(&remainder.known, |run| remainder.constant(run))?, remainder.known);
    if let Some((substitution, _)) = &substituted {
        let (constant, factors) = substitution.undo((constant, known.factors.clone()));
        return run.knowing(&known, |run| checked(run, piece, constant, factors));
    }
    run.knowing(&known, |run| check_product(run, run.peers().when(known.in_shares), piece, &constant, &known.factors))?;
    Ok(Finished { in_shares: known.in_shares, ..finished(run, constant, known.factors) })
}

fn finished(run: &Run, constant: BigRational, factors: Powers) -> Finished {
    Finished { constant, factors, error_bound: run.ledger.spent.error, in_shares: false }
}

fn checked(run: &mut Run, piece: &dyn BlackBox, constant: BigRational, factors: Powers) -> Result<Finished, Stop> {
    check_product(run, Peers::ALONE, piece, &constant, &factors).map(|()| finished(run, constant, factors))
}

fn check_product(
    run: &mut Run,
    holders: Peers,
    piece: &dyn BlackBox,
    constant: &BigRational,
    factors: &Powers,
) -> Result<(), Stop> {
    match piece.polynomial() {
        Some(terms) if run.options.certify || verify::is_cheap(factors) => {
            verify::multiply_back(run, terms, constant, factors)
        }
        _ => verify::product(run, holders, piece, constant, factors),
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
