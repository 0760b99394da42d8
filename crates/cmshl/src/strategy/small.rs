//! Letting a piece expand itself where that costs less than its first image would.
//!
//! Its terms then show what values hide: a sparse shape of high degree, a monomial content past the
//! degree limit, long coefficients in full.

use crate::api::Limit;
use crate::run::{Run, Stop};
use crate::state::{Known, Resume};
use blackbox::{BlackBox, Bounds, Effort};
use poly::{Int, Sparse};
use probing::{Cause, probe_cost};

/// Products that any piece is worth: what setting up its first primes takes.
const LEAST_EFFORT: f64 = 3e4;
/// The most that one is worth: ten seconds; and a fifth of a second if its degree may be past the limit.
const MOST_EFFORT: f64 = 2e10;
const MOST_PAST_LIMIT: f64 = 4e8;
/// Up to this degree, and coefficients of this length, values serve as well as terms.
const LOW_DEGREE: u64 = 32;
const SHORT_BITS: u64 = 1024;
/// Products for the square of the degree, and of the coefficients' length in words, in a first image.
const IMAGE_COST: f64 = 64.0;
/// Products for taking one more prime, beside its values: in values of the box, which is compiled anew, and outright.
const PRIME_PROBES: f64 = 300.0;
const PRIME_COST: f64 = 1e5;

/// The terms of a piece that is not expanded, if they are cheap.
pub(crate) fn expand_if_small(run: &mut Run, piece: &dyn BlackBox) -> Result<Option<Sparse<Int>>, Stop> {
    let Some(bounds) = piece.bounds().filter(|_| run.is_auto() && piece.polynomial().is_none()) else {
        return Ok(None);
    };
    let degree = bounds.degrees.iter().copied().max().unwrap_or(0);
    let mut products = LEAST_EFFORT;
    if degree > LOW_DEGREE || (degree > 0 && bounds.norm_bits > SHORT_BITS) {
        products += cost_by_values(&bounds, probe_cost(piece.cost()));
    }
    let most = if degree > Limit::DEGREE.into() { MOST_PAST_LIMIT } else { MOST_EFFORT };
    let cancelled = run.cancelled();
    let expand = || {
        let mut effort = Effort::new(products.min(most));
        effort.stop = Some(&cancelled);
        piece.expand(&effort)
    };
    Ok(run.attend(expand)?)
}

/// Roughly what the survey and the first image take.
fn cost_by_values(bounds: &Bounds, probe: f64) -> f64 {
    let degrees = || bounds.degrees.iter().map(|&degree| degree as f64);
    let (highest, words) = (degrees().fold(0.0, f64::max), bounds.norm_bits as f64 / 64.0);
    // The small point adds a few bits for each degree, and fractions take twice the primes.
    let primes = 4.0 * (words + highest / 8.0 + 1.0) * (probe * (highest + PRIME_PROBES) + PRIME_COST);
    probe * degrees().sum::<f64>() + primes + IMAGE_COST * (highest.powi(2) + words.powi(2))
}

/// The terms of a piece if they are cheap, or those that a resumed state is about.
pub(super) fn expansion(run: &mut Run, piece: &dyn BlackBox, resume: &Resume) -> Result<Option<Sparse<Int>>, Stop> {
    match &resume.known {
        Some(known) => Ok(expand_again(piece, known)?),
        None => expand_if_small(run, piece),
    }
}

fn expand_again(piece: &dyn BlackBox, known: &Known) -> Result<Option<Sparse<Int>>, Cause> {
    if !known.expanded || piece.polynomial().is_some() {
        return Ok(None);
    }
    // Another spelling of the input may be dearer to expand; then the piece starts afresh.
    piece.expand(&Effort::new(8.0 * MOST_EFFORT)).map(Some).ok_or(Cause::Unverified)
}
