//! Multiplying powers out, within the limits and without going deaf.

use crate::api::Limit;
use crate::run::{Run, Stop};
use poly::{Int, Integers, Sparse};

/// Products of terms between two questions to the watch: about a third of a second.
const POLLED_PRODUCTS: usize = 1 << 25;
/// Bytes for a term beside its monomial and the digits of its coefficient.
const TERM_BYTES: u64 = 16;

/// `start` times the powers.
pub(crate) fn powers<'f>(
    run: &Run,
    start: Sparse<Int>,
    powers: impl IntoIterator<Item = (&'f Sparse<Int>, u64)>,
) -> Result<Sparse<Int>, Stop> {
    let mut powers = Vec::from_iter(powers);
    powers.sort_by_key(|(f, _)| f.len());
    let mut degrees: Vec<u64> = start.degrees().into_iter().map(u64::from).collect();
    for (factor, exponent) in &powers {
        for slot in factor.layout().slots() {
            let degree = &mut degrees[slot.variable()];
            *degree = degree.saturating_add(exponent.saturating_mul(slot.degree().into()));
            if *degree > u32::MAX.into() || (factor.len() > 1 && *exponent > Limit::DEGREE.into()) {
                return Err(Limit::Degree { variable: run.names[slot.variable()] }.into());
            }
        }
    }
    let mut product = start;
    for (factor, exponent) in powers {
        if factor.len() == 1 {
            product = product.mul(&factor.pow(exponent as u32, &Integers), &Integers);
        } else {
            product = (0..exponent).try_fold(product, |product, _| times(run, &product, factor))?;
        }
    }
    Ok(product)
}

/// A product, by as many slices of the shorter factor as keep each one brief.
fn times(run: &Run, a: &Sparse<Int>, b: &Sparse<Int>) -> Result<Sparse<Int>, Stop> {
    let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
    let (slice, words) = ((POLLED_PRODUCTS / long.len().max(1)).max(1), short.layout().words());
    let digits = (long.norm_bits() + short.norm_bits()) / 8;
    let mut product = Sparse::zero(a.variables());
    for (monomials, coefficients) in short.monomials().chunks(slice * words).zip(short.coefficients().chunks(slice)) {
        let terms = product.len().max(long.len());
        run.check_room(terms, 2 * terms as u64 * (8 * long.layout().words() as u64 + TERM_BYTES + digits))?;
        let part = Sparse::from_packed(short.layout(), monomials.to_vec(), coefficients.to_vec(), &Integers);
        product = run.attend(|| {
            let more = long.mul(&part, &Integers);
            if product.is_empty() { more } else { product.add(&more, &Integers) }
        })?;
    }
    Ok(product)
}
