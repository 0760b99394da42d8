//! The last factors of a piece, when they are too large to copy or are in shares.
//!
//! They are checked where they lie, in the level's residues, so that a checkpoint has them until they are known.

use super::remainder::{Division, Remainder};
use crate::inspect::shares;
use crate::inspect::values::random_quotient;
use crate::run::{Run, Stop};
use crate::state::{Level, Residues};
use crate::verify;
use poly::Sparse;

/// Terms from which a copy matters.
const LARGE: usize = 1 << 16;

/// An interpolation of all the terms has no image.
fn multiplicities(level: &Level) -> impl Iterator<Item = u64> {
    level.image.iter().map(|&(_, multiplicity)| multiplicity).chain([1])
}

/// Whether the level's candidates are large, and have all the degrees of the remainder.
pub(super) fn are_last(run: &Run, remainder: &Remainder, level: &Level) -> bool {
    let Residues { first, in_shares, .. } = &level.residues;
    if remainder.terms.is_some() || (!in_shares && first.iter().map(Sparse::len).sum::<usize>() < LARGE) {
        return false;
    }
    let mut sums = vec![0; remainder.piece.variables()];
    for (candidate, multiplicity) in first.iter().zip(multiplicities(level)) {
        let degrees = shares::degrees(run.peers().when(*in_shares), candidate);
        sums.iter_mut().zip(degrees).for_each(|(sum, degree)| *sum += u64::from(degree) * multiplicity);
    }
    sums.into_iter().eq(remainder.survey().degrees.iter().map(|&degree| u64::from(degree)))
}

/// Takes such candidates out of the level, if they leave the same number at two random points.
pub(super) fn take(run: &mut Run, remainder: &Remainder, level: &mut Level) -> Result<Option<Division>, Stop> {
    let (holders, field, source) = (run.peers().when(level.residues.in_shares), run.filter_prime(), remainder.as_box());
    let fit = run.on(level, |run| {
        let powers = || level.residues.first.iter().zip(multiplicities(level));
        let mut quotient = || random_quotient(run, holders, &*source, powers(), &field);
        let fit = quotient()? == quotient()?;
        if fit && !level.image.is_empty() {
            verify::irreducible(run, holders, level, &level.residues.first)?;
        }
        Ok::<_, Stop>(fit)
    })?;
    if !fit {
        return Ok(None);
    }
    let in_shares = !holders.is_alone() && run.options.keep_shares;
    let kept = |share| if in_shares { share } else { shares::gathered(holders, share) };
    let factors = std::mem::take(&mut level.residues).first.into_iter().map(kept).zip(multiplicities(level)).collect();
    Ok(Some(Division { factors, quotient: None, is_proved: true, in_shares }))
}
