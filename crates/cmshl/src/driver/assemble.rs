//! Putting the answer together from the results for the pieces.

use crate::api::{Error, Factor, Factorization, Limit, NumberField, Options};
use crate::inspect::shares;
use crate::state::Finished;
use blackbox::Split;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;
use poly::{Int, Sparse};
use probing::{Peers, Report};
use std::cmp::{Ordering, Reverse};

/// The multiplicity of a factor of a piece in the whole box.
pub(super) fn multiplicity(in_piece: u64, of_piece: i64) -> Result<i64, Limit> {
    bounded(i128::from(in_piece) * i128::from(of_piece))
}

pub(super) fn bounded(multiplicity: i128) -> Result<i64, Limit> {
    if multiplicity.abs() > 1 << 62 { Err(Limit::Multiplicity) } else { Ok(multiplicity as i64) }
}

/// The constant of a split times the powers of the constants of its pieces.
pub(super) fn content(split: &Split, constants: &[&BigRational]) -> Result<BigRational, Error> {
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
    Ok(in_lowest_terms(parts))
}

/// The product of two rational numbers.
pub(super) fn times(a: &BigRational, b: &BigRational) -> Result<BigRational, Limit> {
    let parts = [a.numer() * b.numer(), a.denom() * b.denom()];
    if parts.iter().any(|part| part.bits() > Limit::CONTENT_BITS) {
        Err(Limit::Content)
    } else {
        Ok(in_lowest_terms(parts))
    }
}

/// [`BigRational::new`], whose gcd is quadratic, by a faster one.
fn in_lowest_terms(parts: [BigInt; 2]) -> BigRational {
    let [numerator, denominator] = parts.map(Int::from);
    let gcd = numerator.gcd(&denominator);
    let gcd = if denominator.is_negative() { -&gcd } else { gcd };
    let reduced = |part: Int| -> BigInt { part.divide(&gcd).expect("the gcd divides").to_big().into_owned() };
    BigRational::new_raw(reduced(numerator), reduced(denominator))
}

/// Puts the factors of all pieces into the variables of the box, merges equal ones and sorts them.
pub(super) fn combine(
    options: &Options,
    variables: usize,
    split: &Split,
    finished: Vec<Finished>,
) -> Result<(BigRational, Vec<Factor>), Error> {
    let content = content(split, &finished.iter().map(|piece| &piece.constant).collect::<Vec<_>>())?;
    let (mut all, peers) = (Vec::new(), options.peers().when(finished.iter().any(|piece| piece.in_shares)));
    for (piece, finished) in split.pieces.iter().zip(finished).filter(|_| !content.is_zero()) {
        for (polynomial, exponent) in finished.factors {
            let polynomial = polynomial.rename(variables, |v| piece.variables[v]);
            let factor = Factor::new(polynomial, multiplicity(exponent, piece.multiplicity)?);
            all.push(held_by_size(peers, options.keep_shares, factor, finished.in_shares));
        }
    }
    Ok((content, in_order_among(peers, all)?))
}

/// The factor in shares if it is large, and otherwise whole; so equal factors are held alike.
fn held_by_size(peers: Peers, may_share: bool, factor: Factor, in_shares: bool) -> Factor {
    let holders = peers.when(in_shares);
    if !(may_share && peers.would_share(shares::terms(holders, &factor.polynomial))) {
        return Factor { polynomial: shares::gathered(holders, factor.polynomial), ..factor };
    }
    let polynomial = if in_shares { factor.polynomial } else { shares::share_of(peers, factor.polynomial) };
    Factor { whole: Some(shares::outline(peers, &polynomial)), polynomial, ..factor }
}

/// The answer. Over a number field, the factors that are numbers go into the content.
pub(super) fn factorization(
    field: Option<&NumberField>,
    content: BigRational,
    factors: Vec<Factor>,
    report: Report,
) -> Result<Factorization, Error> {
    let (Some(NumberField { tower, .. }), Some(first)) = (field, factors.first()) else {
        return Ok(Factorization { content, factors, report, unit: None });
    };
    let variables = first.polynomial.variables();
    let degree = |f: &Sparse<Int>| {
        let free = |(monomial, _)| f.layout().unpack(monomial).filter(|&(v, _)| v + tower.radicals().len() < variables);
        f.terms().map(|term| free(term).map(|(_, e)| u64::from(e)).sum::<u64>()).max().unwrap_or(0)
    };
    let mut by_degree = Vec::from_iter(factors.into_iter().map(|f| ((degree(&f.polynomial), f.polynomial.len()), f)));
    by_degree.sort_by(|a, b| a.0.cmp(&b.0).then_with(|| by_terms(&b.1.polynomial, &a.1.polynomial)));
    let (mut number, mut factors) = (tower.rational(content), Vec::new());
    for ((degree, _), factor) in by_degree {
        if degree > 0 {
            factors.push(factor);
        } else if (factor.polynomial.norm_bits() + 1).saturating_mul(factor.multiplicity.unsigned_abs())
            > Limit::CONTENT_BITS
        {
            return Err(Limit::Content.into());
        } else {
            let power = tower.pow(&tower.leading_coefficient(&factor.polynomial), factor.multiplicity);
            number = tower.mul(&number, &power.ok_or(Error::DivisionByZero)?);
        }
    }
    let (content, unit) = tower.to_polynomial(variables, &number);
    Ok(Factorization { content, factors, report, unit: (!unit.is_constant()).then_some(unit) })
}

/// Sorts factors as [`crate::Factorization::factors`] are, and merges equal ones.
pub(super) fn in_order(all: Vec<Factor>) -> Result<Vec<Factor>, Limit> {
    in_order_among(Peers::ALONE, all)
}

/// The same, where these processes hold the large ones between them.
fn in_order_among(peers: Peers, all: Vec<Factor>) -> Result<Vec<Factor>, Limit> {
    if all.len() < 2 {
        return Ok(all.into_iter().filter(|factor| factor.multiplicity != 0).collect());
    }
    type BySize = ((u64, usize), Factor);
    let sized = |f: Factor| match &f.whole {
        Some(whole) => ((whole.total_degree, whole.terms), f),
        None => ((f.polynomial.total_degrees().1, f.polynomial.len()), f),
    };
    let compare = |(size, f): &BySize, (other_size, g): &BySize| {
        size.cmp(other_size).then_with(|| match f.whole {
            Some(_) => shares::by_terms(peers, &g.polynomial, &f.polynomial),
            None => by_terms(&g.polynomial, &f.polynomial),
        })
    };
    let (mut all, mut distinct) = (Vec::from_iter(all.into_iter().map(sized)), Vec::<BySize>::new());
    all.sort_by(compare);
    for next in all {
        match distinct.last_mut().filter(|last| compare(last, &next).is_eq()) {
            Some((_, last)) => {
                last.multiplicity = bounded(i128::from(last.multiplicity) + i128::from(next.1.multiplicity))?
            }
            None => distinct.push(next),
        }
    }
    Ok(distinct.into_iter().map(|(_, factor)| factor).filter(|factor| factor.multiplicity != 0).collect())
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
