//! One more trial against the box as it was given, so that a wrong split does not pass unnoticed.
//!
//! It is brief, and comes when the results have left the checkpoint, so the observer is not called.

use super::session::Session;
use crate::api::{Error, Factor};
use crate::inspect::values::{product_at, residue};
use crate::run::{Run, Stop, Trail};
use blackbox::{BlackBox, Split};
use num_rational::BigRational;
use probing::Cause;
use zp::{Elem, Field};

/// Compares the box with its content and factors.
pub(super) fn check_answer(
    session: &mut Session,
    source: &dyn BlackBox,
    content: &BigRational,
    factors: &[Factor],
) -> Result<(), Error> {
    check(session, source, |run, field, point| {
        let side = |sign: i64| {
            let product = |in_shares: bool| {
                let own = factors.iter().filter(|f| f.multiplicity.signum() == sign && f.whole.is_some() == in_shares);
                let powers = own.map(|f| (&f.polynomial, f.multiplicity.unsigned_abs()));
                product_at(run, run.peers().when(in_shares), field, point, powers)
            };
            Ok::<_, Stop>(field.mul(product(false)?, product(true)?))
        };
        Ok([field.mul(residue(field, content)?, side(1)?), side(-1)?])
    })
}

/// Compares the box with its pieces, for an answer that has no terms.
pub(super) fn check_split(session: &mut Session, source: &dyn BlackBox, split: &Split) -> Result<(), Error> {
    check(session, source, |run, field, point| {
        run.report.probes += split.pieces.len() as u64;
        let [above, below] = sides(split, field, point).ok_or(Cause::Undefined)?;
        Ok([field.mul(residue(field, &split.constant)?, above), below])
    })
}

/// The products of the pieces above and below the line, at a point of the whole box.
pub(super) fn sides(split: &Split, field: &Field, point: &[Elem]) -> Option<[Elem; 2]> {
    let mut sides = [field.one(); 2];
    for piece in &split.pieces {
        let value = piece.part.evaluate(field, &Vec::from_iter(piece.variables.iter().map(|&v| point[v])))?;
        let side = &mut sides[usize::from(piece.multiplicity < 0)];
        *side = field.mul(*side, field.pow(value, piece.multiplicity.unsigned_abs()));
    }
    Some(sides)
}

/// `fraction` gives a numerator and a denominator that should be the box's value.
fn check(
    session: &mut Session,
    source: &dyn BlackBox,
    fraction: impl Fn(&mut Run, &Field, &[Elem]) -> Result<[Elem; 2], Stop>,
) -> Result<(), Error> {
    if source.polynomial().is_some() {
        return Ok(());
    }
    let outcome = session.books.run(&session.options, &[], Trail::default(), |run| {
        run.check(1, |run, field| {
            let point = run.whole_point(field, source.variables());
            let [above, below] = fraction(run, field, &point)?;
            Ok(above == field.mul(run.probe(source, field, &point)?, below))
        })
    });
    let otherwise = || Error::NotPolynomial("it is not the product of its pieces".into());
    outcome.map_err(|_| source.failure().map_or_else(otherwise, Error::Box))
}
