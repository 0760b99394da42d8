//! The algorithm, for one polynomial box.

use crate::checkpoint::{Resume, Trail, form};
use crate::remainder::{Powers, Remainder};
use crate::run::{Run, Stop};
use crate::substitution::Substitution;
use crate::{Cause, Error, Method, expanded, level, verify};
use blackbox::BlackBox;
use num_rational::BigRational;
use num_traits::Zero;
use serde::{Deserialize, Serialize};

/// Fresh starts, each with its own survey.
pub(crate) const ATTEMPTS: u32 = 3;

/// The checked factorization of a piece.
#[derive(Serialize, Deserialize)]
pub(crate) struct Finished {
    #[serde(with = "form")]
    pub(crate) constant: BigRational,
    #[serde(with = "form")]
    pub(crate) factors: Powers,
    pub(crate) error_bound: f64,
}

/// Factors a piece. `guess` are irreducible factors that are likely to be all of them.
pub(crate) fn factor(
    run: &mut Run,
    piece: &dyn BlackBox,
    guess: Option<&Powers>,
    trail: Trail,
    mut resume: Resume,
) -> Result<Finished, Stop> {
    let mut attempt = |run: &mut Run, failures: u32| {
        let (constant, factors) = match (guess.filter(|_| failures == 0), run.options.method) {
            (Some(guess), _) => (verify::constant(run, piece, guess)?, guess.clone()),
            (None, Method::Mtshl | Method::Wang) => expanded::by_diophantine_lifting(run, piece)?,
            (None, _) => match piece.polynomial().filter(|_| run.is_auto()).and_then(Substitution::find) {
                Some((substitution, smaller)) => substitution.undo(find_factors(run, &smaller, trail, &mut resume)?),
                None => find_factors(run, piece, trail, &mut resume)?,
            },
        };
        match piece.polynomial() {
            Some(terms) if run.options.certify || expanded::is_cheap(&factors) => {
                expanded::multiply_back(terms, &constant, &factors)?
            }
            _ => verify::product(run, piece, &constant, &factors)?,
        }
        Ok(Finished { constant, factors, error_bound: run.verifier.spent.1 })
    };
    let outcome = run.retry(piece, ATTEMPTS, None, |run, failures| match attempt(run, failures) {
        // A survey whose prime hid a variable makes a polynomial look like none.
        Err(Stop::Fatal(Error::NotPolynomial(_))) if failures == 0 => Err(Cause::UnluckyPrime.into()),
        other => other,
    });
    match outcome {
        Err(Stop::Retry(_)) if is_erratic(run, piece) => Err(Error::NotDeterministic.into()),
        other => other,
    }
}

/// Chen and Monagan's recursion: the factors that involve one variable, then those of the content.
fn find_factors(
    run: &mut Run,
    piece: &dyn BlackBox,
    trail: Trail,
    resume: &mut Resume,
) -> Result<(BigRational, Powers), Stop> {
    let mut resume = std::mem::take(resume);
    let remainder = match resume.known.take() {
        Some(known) => Some(Remainder::resume(run, piece, known)?),
        None => Remainder::new(run, piece)?,
    };
    let Some(mut remainder) = remainder else { return Ok((BigRational::zero(), Powers::new())) };
    while !remainder.is_constant() {
        let trail = Trail { known: Some(&remainder.known), ..trail };
        if resume.level.is_none() {
            trail.observe(run)?;
        }
        let division = level::factors(run, &remainder, trail, &mut resume)?;
        remainder.remove(run, division)?;
    }
    remainder.finish(run)
}

/// Whether the box can be caught giving two values at one point.
fn is_erratic(run: &mut Run, piece: &dyn BlackBox) -> bool {
    const REPEATS: usize = 256;
    let field = run.prime();
    let point = run.point(&field, piece.variables());
    let first = run.probe(piece, &field, &point);
    piece.bounds().is_none() && (0..REPEATS).any(|_| run.probe(piece, &field, &point) != first)
}
