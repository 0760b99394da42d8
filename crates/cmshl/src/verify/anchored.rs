//! Checking factors that are known only as boxes.

use crate::api::Options;
use crate::inspect::anchor::Anchor;
use crate::inspect::size::{coefficient_bits, total_degree};
use crate::run::{Run, Stop, miss_chance};
use blackbox::{BlackBox, Prepared};
use poly::DenseRing;
use probing::Cause;
use zp::Elem;

/// A bound on the length of the numbers in a lift from the anchor: each order divides by a resultant
/// of the factors of its image.
pub(crate) fn lifted_bits(options: &Options, piece: &dyn BlackBox, anchor: &Anchor) -> f64 {
    let image_bits = anchor.image.iter().flat_map(|(f, _)| f).map(|c| c.bits()).max().unwrap_or(0) as f64;
    4.0 * (anchor.total_degree as f64).powi(3) * (image_bits + coefficient_bits(options, piece) as f64 + 64.0)
}

/// Checks that the lifted factors multiply to the piece up to a constant, and that the piece has
/// no higher degrees than these.
pub(crate) fn anchor(run: &mut Run, piece: &dyn BlackBox, anchor: &Anchor, degrees: &[u32]) -> Result<(), Stop> {
    let degree = 2.0 * total_degree(piece).max(anchor.total_degree as f64);
    let trials = run.ledger.trials(miss_chance(degree, lifted_bits(run.options, piece, anchor)), None);
    run.check(trials, |run, field| {
        let ring = DenseRing::new(*field);
        let (prepared, point) = (piece.prepare(&ring), run.point(field, piece.variables()));
        for (v, &degree) in degrees.iter().enumerate() {
            run.poll()?;
            run.report.probes += u64::from(degree) + 2;
            if prepared.line(&point, v, degree as usize + 1)?.len() > degree as usize + 1 {
                return Ok(false);
            }
        }
        let first = random_ratio(run, piece, &*prepared, anchor)?;
        Ok(first.is_some() && first == random_ratio(run, piece, &*prepared, anchor)?)
    })
}

/// The piece over the product of its factors at a random point, or `None` if they do not lift there.
fn random_ratio(
    run: &mut Run,
    piece: &dyn BlackBox,
    prepared: &dyn Prepared,
    anchor: &Anchor,
) -> Result<Option<Elem>, Stop> {
    let (ring, field) = (prepared.ring(), prepared.ring().field());
    let (mut point, t) = (run.point(field, piece.variables()), field.random(run.rng));
    let factors = match anchor.factors_at(run, prepared, &point) {
        Err(probing::Stop::Retry(Cause::NonHilbertian)) => return Ok(None),
        factors => factors?,
    };
    field.add_multiple(&mut point, t, &anchor.direction(field));
    let product =
        factors.iter().fold(field.one(), |product, (f, e)| field.mul(product, field.pow(ring.evaluate(f, t), *e)));
    Ok(Some(field.div(run.probe(piece, field, &point)?, product).ok_or(Cause::Undefined)?))
}
