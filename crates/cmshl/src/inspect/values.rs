//! Values of products of factors, with a job for each factor.

use blackbox::BlackBox;
use num_rational::BigRational;
use poly::{Int, Sparse};
use probing::{Cause, Context, Peers, Stop};
use zp::{Elem, Field};

/// Products for one term in a pass over a polynomial.
const TERM_COST: u64 = 8;

/// For each polynomial, the coefficients that one linear pass over its terms gives, trimmed.
pub(crate) fn share_passes<'f>(
    context: &Context,
    holders: Peers,
    field: &Field,
    polynomials: impl IntoIterator<Item = &'f Sparse<Int>>,
    pass: impl Fn(&Sparse<Int>) -> Vec<Elem> + Sync,
) -> Result<Vec<Vec<Elem>>, Stop> {
    let polynomials = Vec::from_iter(polynomials);
    if holders.is_alone() {
        let costs = Vec::from_iter(polynomials.iter().map(|f| TERM_COST * f.len() as u64));
        return context.share(&costs, |i| Ok(poly::trim(pass(polynomials[i]))));
    }
    polynomials.into_iter().map(|f| Ok(poly::trim(holders.sum(field, context.attend(|| pass(f))?)))).collect()
}

/// The product of the powers at a point.
pub(crate) fn product_at<'f>(
    context: &Context,
    holders: Peers,
    field: &Field,
    point: &[Elem],
    powers: impl IntoIterator<Item = (&'f Sparse<Int>, u64)>,
) -> Result<Elem, Stop> {
    let (bases, exponents): (Vec<_>, Vec<_>) = powers.into_iter().unzip();
    let values = share_passes(context, holders, field, bases, |f| vec![f.evaluate(field, point)])?;
    let power = |(value, exponent): (Vec<Elem>, u64)| field.pow(value.first().copied().unwrap_or_default(), exponent);
    Ok(values.into_iter().zip(exponents).map(power).fold(field.one(), |product, power| field.mul(product, power)))
}

/// A box over some of its factors, at a random point.
pub(crate) fn random_quotient<'f>(
    context: &mut Context,
    holders: Peers,
    source: &dyn BlackBox,
    powers: impl IntoIterator<Item = (&'f Sparse<Int>, u64)>,
    field: &Field,
) -> Result<Elem, Stop> {
    let point = context.point(field, source.variables());
    let divisor = product_at(context, holders, field, &point, powers)?;
    Ok(field.div(context.probe(source, field, &point)?, divisor).ok_or(Cause::Undefined)?)
}

/// The residue of a rational number, if it has one.
pub(crate) fn residue(field: &Field, q: &BigRational) -> Result<Elem, Cause> {
    field.div(field.from_bigint(q.numer()), field.from_bigint(q.denom())).ok_or(Cause::Undefined)
}
