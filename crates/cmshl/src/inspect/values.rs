//! Values of products of factors, with a job for each factor.

use blackbox::BlackBox;
use num_rational::BigRational;
use poly::{Int, Sparse};
use probing::{Cause, Context, Stop, Wire};
use zp::{Elem, Field};

/// Products for one term in a pass over a polynomial.
const TERM_COST: u64 = 8;

/// Runs a job for each polynomial, which is one pass over its terms.
pub(crate) fn share_passes<'f, T: Wire>(
    context: &Context,
    polynomials: impl IntoIterator<Item = &'f Sparse<Int>>,
    job: impl Fn(usize) -> T + Sync,
) -> Result<Vec<T>, Stop> {
    context.share(&Vec::from_iter(polynomials.into_iter().map(|f| TERM_COST * f.len() as u64)), |i| Ok(job(i)))
}

/// The product of the powers at a point.
pub(crate) fn product_at<'f>(
    context: &Context,
    field: &Field,
    point: &[Elem],
    powers: impl IntoIterator<Item = (&'f Sparse<Int>, u64)>,
) -> Result<Elem, Stop> {
    let powers = Vec::from_iter(powers);
    let power = |r: usize| field.pow(powers[r].0.evaluate(field, point), powers[r].1);
    let values = share_passes(context, powers.iter().map(|&(f, _)| f), power)?;
    Ok(values.into_iter().fold(field.one(), |product, value| field.mul(product, value)))
}

/// A box over some of its factors, at a random point.
pub(crate) fn random_quotient(
    context: &mut Context,
    source: &dyn BlackBox,
    factors: &[(Sparse<Int>, u64)],
    field: &Field,
) -> Result<Elem, Stop> {
    let point = context.point(field, source.variables());
    let divisor = product_at(context, field, &point, factors.iter().map(|(f, e)| (f, *e)))?;
    Ok(field.div(context.probe(source, field, &point)?, divisor).ok_or(Cause::Undefined)?)
}

/// The residue of a rational number, if it has one.
pub(crate) fn residue(field: &Field, q: &BigRational) -> Result<Elem, Cause> {
    field.div(field.from_bigint(q.numer()), field.from_bigint(q.denom())).ok_or(Cause::Undefined)
}
