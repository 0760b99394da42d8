//! What can be done only for an expanded polynomial: the other methods, and an exact check.

use crate::remainder::Powers;
use crate::run::{Run, Stop};
use crate::survey::Survey;
use crate::{Cause, Error, Method};
use blackbox::BlackBox;
use num_rational::BigRational;
use num_traits::Zero;
use poly::{Int, Integers, Sparse};
use rand::Rng;

/// Up to this many term products, multiplying back costs less than drawing primes to check with.
const CHEAP_PRODUCTS: f64 = 256.0;

/// Factors by Monagan and Tuncer's method, or by Wang's.
pub(crate) fn by_diophantine_lifting(run: &mut Run, piece: &dyn BlackBox) -> Result<(BigRational, Powers), Stop> {
    let (name, method) = match run.options.method {
        Method::Wang => ("wang", mtshl::Method::Wang),
        _ => ("mtshl", mtshl::Method::Sparse),
    };
    let refuse = |why: &dyn std::fmt::Display| {
        Error::Unsupported(format!("the {name} method does not apply: {why}; the default method has no such limit"))
    };
    let terms = piece.polynomial().ok_or_else(|| refuse(&"the input is not an expanded polynomial"))?;
    if terms.is_empty() {
        return Ok((BigRational::zero(), Powers::new()));
    }
    Survey::of_terms(terms).check_limit(run.names)?;
    let (content, primitive) = terms.clone().into_primitive();
    let factors = match primitive.is_constant() {
        true => Vec::new(),
        false => mtshl::factor(&primitive, method, run.rng.random()).map_err(|error| refuse(&error))?,
    };
    Ok((BigRational::from_integer(content.to_big().into_owned()), factors.into_iter().map(|f| (f, 1)).collect()))
}

/// Whether [`multiply_back`] would be the faster check.
pub(crate) fn is_cheap(factors: &Powers) -> bool {
    let products: f64 = factors.iter().map(|(f, multiplicity)| (f.len() as f64).powf(*multiplicity as f64)).product();
    products <= CHEAP_PRODUCTS || matches!(factors[..], [(_, 1)])
}

/// Checks exactly that the polynomial is the constant times the product of the powers.
pub(crate) fn multiply_back(terms: &Sparse<Int>, constant: &BigRational, factors: &Powers) -> Result<(), Cause> {
    if constant.is_integer() && constant.numer() == &1.into() && matches!(&factors[..], [(only, 1)] if only == terms) {
        return Ok(());
    }
    let mut by_size: Vec<_> = factors.iter().collect();
    by_size.sort_by_key(|(factor, _)| factor.len());
    let mut product = Sparse::term(terms.variables(), &[], Int::from(constant.numer().clone()));
    for (factor, multiplicity) in by_size {
        let exponent = u32::try_from(*multiplicity).map_err(|_| Cause::Unverified)?;
        product = product.mul(&factor.pow(exponent, &Integers), &Integers);
    }
    if constant.is_integer() && product == *terms { Ok(()) } else { Err(Cause::Unverified) }
}
