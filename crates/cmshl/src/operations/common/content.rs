//! The integer content of a gcd.
//!
//! An image on a line gives a multiple of a box's content. That nearly always settles the gcd of the
//! contents; only where it does not are the boxes expanded.

use crate::api::{Error, Options};
use crate::driver::{self, steps};
use crate::inspect::content::numeric_multiple;
use crate::operations::operand::{Base, Operand};
use crate::run::{Run, Stop};
use blackbox::Split;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};

/// Lines for each box. A prime that the content lacks divides the image on most of them only if it is tiny.
const LINES: usize = 4;

fn gcd(a: BigRational, b: &BigRational) -> BigRational {
    BigRational::new(zp::long::gcd(a.numer(), b.numer()), a.denom().lcm(b.denom()))
}

/// The gcd of the contents of these polynomials if it is an integer, and otherwise one. The books go to `books`.
pub(super) fn of_gcd(operands: &[Operand], options: &Options, books: &mut Operand) -> Result<BigRational, Error> {
    let unexpanded =
        || operands.iter().flat_map(|f| &f.powers).filter(|(base, _)| base.part.source.polynomial().is_none());
    if options.field.is_some() || operands.is_empty() {
        return Ok(BigRational::one());
    }
    let mut content = with_contents(operands, |_| Ok::<_, Error>(BigRational::one()))?;
    if unexpanded().next().is_some() {
        let (multiple, report) =
            steps::inspect(books.variables, options, |run| with_contents(operands, |base| multiple(run, base)))?;
        *books = books.clone().after(&report);
        let is_lower_bound = unexpanded().all(|(base, exponent)| *exponent > 0 && base.part.source.is_integral());
        let is_settled =
            unexpanded().all(|(_, exponent)| *exponent > 0) && (multiple.is_one() || !multiple.is_integer());
        if is_settled {
            return Ok(BigRational::one());
        } else if !is_lower_bound || multiple != content {
            content = with_contents(operands, |base| {
                let expansion = driver::expand(&*base.part.source, &options.step())?;
                *books = books.clone().after(&expansion.report);
                Ok::<_, Error>(expansion.content)
            })?;
        }
    }
    Ok(if content.is_integer() { content } else { BigRational::one() })
}

fn multiple(run: &mut Run, base: &Base) -> Result<BigRational, Stop> {
    let mut multiple = BigRational::zero();
    for _ in 0..LINES {
        if !multiple.is_one() {
            multiple = gcd(multiple, &numeric_multiple(run, &*base.part.source)?);
        }
    }
    Ok(multiple)
}

/// The gcd of the contents, given those of the bases that are not expanded.
fn with_contents<E: From<Error>>(
    operands: &[Operand],
    mut of_box: impl FnMut(&Base) -> Result<BigRational, E>,
) -> Result<BigRational, E> {
    operands.iter().try_fold(BigRational::zero(), |all, operand| {
        let content = |base: &Base| match base.part.source.polynomial() {
            Some(terms) => Ok(terms.content().to_big().into_owned().into()),
            None => of_box(base),
        };
        let contents = operand.powers.iter().map(|(base, _)| &**base).map(content).collect::<Result<Vec<_>, E>>()?;
        Ok(gcd(all, &steps::power_product(&Split::of(operand), &contents)?))
    })
}
