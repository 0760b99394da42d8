//! The methods that lift an expanded polynomial by diophantine equations.

use crate::api::{Error, Method};
use crate::run::{Run, Stop};
use crate::state::{Powers, Survey};
use blackbox::BlackBox;
use num_rational::BigRational;
use num_traits::Zero;
use rand::Rng;

/// Factors by Monagan and Tuncer's method, or by Wang's.
pub(super) fn factor(run: &mut Run, piece: &dyn BlackBox) -> Result<(BigRational, Powers), Stop> {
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
    let seed = run.rng.random();
    let factors = match primitive.is_constant() {
        true => Vec::new(),
        false => run
            .patiently(|stop| mtshl::factor_until(&primitive, method, seed, stop))?
            .map_err(|error| refuse(&error))?,
    };
    Ok((BigRational::from_integer(content.to_big().into_owned()), factors.into_iter().map(|f| (f, 1)).collect()))
}
