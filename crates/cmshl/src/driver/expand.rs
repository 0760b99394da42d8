//! The terms of a box.

use super::factor::check_room;
use super::fractions::or_rational;
use super::pieces::Pieces;
use super::session::{Session, refuse_field};
use super::{assemble, unsplit};
use crate::api::{Error, Expansion, Factor, Interpolation, Options};
use crate::inspect::multiply;
use crate::run::Run;
use crate::strategy::piece::Task;
use blackbox::{BlackBox, Split};
use num_rational::BigRational;
use num_traits::Zero;
use poly::{Int, Sparse};

/// The terms of a box, checked against it. A denominator is cancelled as far as it can be.
///
/// Each piece of the box expands itself or is interpolated, whichever costs less; that takes about
/// three values a term, and one more for each further prime that the coefficients need. With
/// [`crate::Method::Paper`] it is Zippel's interpolation, which takes `O(n d t)` values.
///
/// # Errors
/// As for [`crate::factor`]. The result cannot be certified.
pub fn expand(source: &dyn BlackBox, options: &Options) -> Result<Expansion, Error> {
    or_rational(source, options, expand_pieces, |expansion| &mut expansion.report)
}

fn expand_pieces(source: &dyn BlackBox, options: &Options) -> Result<Expansion, Error> {
    refuse_field(options)?;
    if options.certify && source.polynomial().is_none() {
        return Err(Error::Unsupported("an expansion cannot be certified".into()));
    }
    let ((content, [numerator, denominator]), report) =
        Session::run(source, options, "an expansion", 0.0, |session| {
            let split = Split::of(source);
            // Only irreducible factors show what cancels.
            let task =
                if split.pieces.iter().any(|piece| piece.multiplicity < 0) { Task::Factors } else { Task::Terms };
            let mut pieces = Pieces::new(session, source, &split.pieces, 1.0)?;
            split.pieces.iter().try_for_each(|piece| check_room(&*piece.part, options.max_memory))?;
            pieces.solve(session, &vec![Some(task); split.pieces.len()])?;
            let (content, sides) = multiply_out(session, source, &split, &mut pieces)?;
            unsplit::check_answer(session, source, &content, &sides)?;
            Ok((content, sides.map(|side| side.polynomial)))
        })?;
    Ok(Expansion { content, numerator, denominator, report })
}

/// The content, and the products of the finished pieces above and below the line.
fn multiply_out(
    session: &mut Session,
    source: &dyn BlackBox,
    split: &Split,
    pieces: &mut Pieces,
) -> Result<(BigRational, [Factor; 2]), Error> {
    let one = Sparse::term(source.variables(), &[], Int::ONE);
    let sides = |above, below| [Factor::new(above, 1), Factor::new(below, -1)];
    let powers = pieces.finished.iter().flatten().zip(&split.pieces);
    let powers = Vec::from_iter(powers.flat_map(|(f, piece)| f.factors.iter().map(|&(_, e)| (e, piece.multiplicity))));
    if let [(1, 1)] = powers[..] {
        let finished = pieces.take_finished(session).into_iter().flatten().collect();
        let (content, mut factors) = assemble::combine(&session.options, source.variables(), split, finished)?;
        return Ok((content, sides(factors.pop().map_or_else(|| one.clone(), |only| only.polynomial), one)));
    }
    // A product can take long, so the pieces stay in the checkpoint until it is done.
    let (content, factors) = assemble::combine(
        &session.options,
        source.variables(),
        split,
        pieces.finished.iter().flatten().cloned().collect(),
    )?;
    let side = |run: &mut Run, sign: i64| {
        let powers = factors.iter().filter(|f| f.multiplicity.signum() == sign);
        multiply::powers(run, one.clone(), powers.map(|f| (&f.polynomial, f.multiplicity.unsigned_abs())))
    };
    let sides = pieces.on_whole(session, |run| Ok(sides(side(run, 1)?, side(run, -1)?)))?;
    pieces.take_finished(session);
    Ok((content, sides))
}

/// [`expand`] for a polynomial box, without checkpoints.
///
/// Factoring the result is the papers' Approach 0; interpolating [`crate::factor_boxes`] is their
/// Approach I.
///
/// ```
/// let cube = cmshl::from_fn(2, |f, x| Some(f.pow(f.add(x[0], x[1]), 3)));
/// let expanded = cmshl::interpolate(&cube, &cmshl::Options::default())?;
/// assert_eq!(expanded.polynomial.to_string(), "x1^3 + 3*x1^2*x2 + 3*x1*x2^2 + x2^3");
/// # Ok::<(), cmshl::Error>(())
/// ```
///
/// # Errors
/// As for [`crate::factor`]; [`Error::NotPolynomial`] if a denominator remains.
pub fn interpolate(source: &dyn BlackBox, options: &Options) -> Result<Interpolation, Error> {
    let Expansion { content, numerator, denominator, report } =
        expand(source, &Options { resume: None, certify: false, ..*options })?;
    if !denominator.is_constant() {
        return Err(Error::NotPolynomial("it has a denominator".into()));
    }
    let polynomial = if content.is_zero() { Sparse::zero(source.variables()) } else { numerator };
    Ok(Interpolation { scale: content, polynomial, report })
}
