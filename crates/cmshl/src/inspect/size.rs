//! How large a box and its parts can be.

use super::survey::LINE_LIMIT;
use crate::api::Options;
use blackbox::BlackBox;

/// A bound on the length of the coefficients of a box, and of their denominator.
pub(crate) fn coefficient_bits(options: &Options, source: &dyn BlackBox) -> u64 {
    source.bounds().map_or(options.max_coefficient_bits, |bounds| bounds.norm_bits)
}

/// The total degree that a box has at most, or is assumed to.
pub(crate) fn total_degree(source: &dyn BlackBox) -> f64 {
    let assumed = (source.variables() * LINE_LIMIT) as f64;
    source.bounds().map_or(assumed, |bounds| bounds.degrees.iter().map(|&degree| degree as f64).sum())
}

/// The bits that a coefficient can gain when variables of these degrees take these values.
pub(crate) fn growth(degrees: &[u32], point: &[u64]) -> u64 {
    degrees.iter().zip(point).map(|(&degree, &value)| u64::from(degree) * u64::from(64 - value.leading_zeros())).sum()
}

/// The logarithm of the number of monomials within these degrees: a guess at which of two
/// polynomials has more terms.
pub(crate) fn log_monomials(degrees: impl IntoIterator<Item = u32>) -> f64 {
    degrees.into_iter().map(|degree| (f64::from(degree) + 1.0).log2()).sum()
}
