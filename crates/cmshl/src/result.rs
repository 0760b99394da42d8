//! The answer, and its assembly from the answers for the pieces.

use crate::piece::Finished;
use crate::{Error, Limit, Report};
use blackbox::Split;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;
use poly::{Int, Sparse};
use std::cmp::{Ordering, Reverse};

/// An irreducible factor.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Factor {
    /// Primitive, with a positive first coefficient.
    pub polynomial: Sparse<Int>,
    /// Never zero; negative in the denominator.
    pub multiplicity: i64,
}

/// A box as its content times powers of distinct irreducible factors.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Factorization {
    /// The sign and the rational content, unfactored. Zero has content zero and no factors.
    pub content: BigRational,
    /// By rising total degree, then by number of terms, then by falling terms.
    pub factors: Vec<Factor>,
    /// How the answer was found, and how sure it is.
    pub report: Report,
}

/// The multiplicity of a factor of a piece in the whole box.
pub(crate) fn multiplicity(in_piece: u64, of_piece: i64) -> Result<i64, Limit> {
    bounded(i128::from(in_piece) * i128::from(of_piece))
}

pub(crate) fn bounded(multiplicity: i128) -> Result<i64, Limit> {
    if multiplicity.abs() > 1 << 62 { Err(Limit::Multiplicity) } else { Ok(multiplicity as i64) }
}

/// The constant of a split times the powers of the constants of its pieces.
pub(crate) fn content(split: &Split, constants: &[&BigRational]) -> Result<BigRational, Error> {
    let powers = || constants.iter().zip(split.pieces.iter().map(|piece| piece.multiplicity));
    if powers().any(|(constant, exponent)| constant.is_zero() && exponent < 0) {
        return Err(Error::DivisionByZero);
    } else if split.constant.is_zero() || powers().any(|(constant, exponent)| constant.is_zero() && exponent > 0) {
        return Ok(BigRational::zero());
    }
    let mut parts = [split.constant.numer().clone(), split.constant.denom().clone()];
    for (constant, exponent) in powers() {
        for (base, below) in [(constant.numer(), exponent < 0), (constant.denom(), exponent > 0)] {
            let (part, exponent) = (&mut parts[usize::from(below)], exponent.unsigned_abs());
            if (base.bits().max(1) - 1).saturating_mul(exponent).saturating_add(part.bits()) > Limit::CONTENT_BITS {
                return Err(Limit::Content.into());
            }
            *part *= base.pow(if base.bits() <= 1 { exponent.min(2 - exponent % 2) } else { exponent } as u32);
        }
    }
    let [numerator, denominator] = parts.map(Int::from);
    let gcd = numerator.gcd(&denominator);
    let gcd = if denominator.is_negative() { -&gcd } else { gcd };
    let reduced = |part: Int| -> BigInt { part.divide(&gcd).expect("the gcd divides").to_big().into_owned() };
    Ok(BigRational::new_raw(reduced(numerator), reduced(denominator)))
}

/// Puts the factors of all pieces into the variables of the box, merges equal ones and sorts them.
pub(crate) fn combine(
    variables: usize,
    split: &Split,
    finished: Vec<Finished>,
) -> Result<(BigRational, Vec<Factor>), Error> {
    let content = content(split, &finished.iter().map(|piece| &piece.constant).collect::<Vec<_>>())?;
    let mut all = Vec::new();
    for (piece, finished) in split.pieces.iter().zip(finished).filter(|_| !content.is_zero()) {
        for (polynomial, exponent) in finished.factors {
            let polynomial = polynomial.rename(variables, |v| piece.variables[v]);
            let size = (polynomial.total_degrees().1, polynomial.len());
            all.push((size, Factor { polynomial, multiplicity: multiplicity(exponent, piece.multiplicity)? }));
        }
    }
    all.sort_by(|a, b| a.0.cmp(&b.0).then_with(|| by_terms(&b.1.polynomial, &a.1.polynomial)));
    let mut factors: Vec<Factor> = Vec::new();
    for (_, factor) in all {
        match factors.last_mut().filter(|last| last.polynomial == factor.polynomial) {
            Some(last) => last.multiplicity = bounded(i128::from(last.multiplicity) + i128::from(factor.multiplicity))?,
            None => factors.push(factor),
        }
    }
    factors.retain(|factor| factor.multiplicity != 0);
    Ok((content, factors))
}

/// Compares the first terms that differ: by monomial, then by coefficient.
fn by_terms(a: &Sparse<Int>, b: &Sparse<Int>) -> Ordering {
    let key = |(variable, exponent)| (Reverse(variable), exponent);
    let compare = |i: usize| {
        let [left, right] = [a, b].map(|f| f.layout().unpack(f.monomial(i)).map(key));
        left.cmp(right).then_with(|| a.coefficients()[i].cmp(&b.coefficients()[i]))
    };
    (0..a.len().min(b.len())).map(compare).find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
}
