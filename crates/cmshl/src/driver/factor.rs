//! All the factors of a box.

use super::pieces::Pieces;
use super::session::Session;
use super::{assemble, unsplit};
use crate::api::{Error, Factor, Factorization, Limit, Options};
use crate::strategy::piece::Task;
use blackbox::{BlackBox, Split};
use num_rational::BigRational;

/// The irreducible factors of a box over the integers, checked against it.
///
/// The answer does not depend on the seed, the method or the number of threads. The work runs on
/// the current rayon pool. With `n` variables, degree `d` in each and `t` terms in the factors,
/// it takes `O(n d t)` values of the box and `O(n d t (d + log^2 t))` products, where the degrees
/// are moderate; a factor that dwarfs all others takes about three values a term.
///
/// # Errors
/// If the options or the checkpoint are unusable, the box is no polynomial or breaks down, a
/// [`Limit`] or the memory allowed is exceeded, or the observer cancels; see [`Error`].
///
/// # Panics
/// Only if the box, the observer or the executor does, or breaks the contract of its trait.
pub fn factor(source: &dyn BlackBox, options: &Options) -> Result<Factorization, Error> {
    let ((content, factors), report) = Session::run(options, "", 0.0, |session| {
        let split = Split::of(source);
        if options.certify && split.pieces.iter().any(|piece| piece.part.polynomial().is_none()) {
            return Err(Error::Unsupported("only expanded polynomials, and products of them, can be certified".into()));
        }
        let mut pieces = Pieces::new(session, source, &split.pieces, 1.0)?;
        solve_all(session, source, &split, &mut pieces, Task::Factors)
    })?;
    Ok(Factorization { content, factors, report })
}

/// Does one task for every piece, and gives the content and the factors of the whole box.
pub(super) fn solve_all(
    session: &mut Session,
    source: &dyn BlackBox,
    split: &Split,
    pieces: &mut Pieces,
    task: Task,
) -> Result<(BigRational, Vec<Factor>), Error> {
    split.pieces.iter().try_for_each(|piece| check_room(&*piece.part, session.options.max_memory))?;
    pieces.solve(session, &vec![Some(task); split.pieces.len()])?;
    let finished = pieces.take_finished(session).into_iter().flatten().collect();
    let (content, factors) = assemble::combine(source.variables(), split, finished)?;
    unsplit::check_answer(session, source, &content, &factors)?;
    Ok((content, factors))
}

/// Refuses at once a piece that could only run out of memory. A run holds each term at least twice,
/// with a bit for each variable and a word for its coefficient.
pub(super) fn check_room(piece: &dyn BlackBox, max_memory: Option<u64>) -> Result<(), Error> {
    let (terms, bytes) = (piece.least_terms(), 16 * (piece.variables().div_ceil(64) as u64 + 1));
    match max_memory {
        Some(allowed) if terms.saturating_mul(bytes) > allowed => Err(Error::TooLarge { terms, allowed }),
        _ if terms > Limit::TERMS as u64 => Err(Limit::Terms.into()),
        _ => Ok(()),
    }
}
