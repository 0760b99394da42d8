//! Polynomials as the tests write them.

use poly::{Int, Integers, Sparse};

/// Reads a sum of terms such as `-3*x1^2*x4`.
pub fn poly(variables: usize, text: &str) -> Sparse<Int> {
    let text = text.replace(' ', "").replace('-', "+-1*");
    let term = |term: &str| {
        let (mut exponents, mut coefficient) = (vec![0; variables], Int::ONE);
        for part in term.split('*') {
            if let Some(power) = part.strip_prefix('x') {
                let (variable, exponent) = power.split_once('^').unwrap_or((power, "1"));
                exponents[variable.parse::<usize>().unwrap() - 1] += exponent.parse::<u32>().unwrap();
            } else {
                coefficient = &coefficient * &part.parse::<num_bigint::BigInt>().unwrap().into();
            }
        }
        (exponents, coefficient)
    };
    Sparse::from_terms(variables, text.split('+').filter(|term| !term.is_empty()).map(term), &Integers)
}
