//! The shortcuts that come before the general method. Each is an exact split or a proof.
//!
//! Every polynomial here is primitive and square-free, and leads with a positive coefficient.

mod capelli;
mod centre;
mod cyclotomic;
mod measure;
mod numbers;
mod polygon;

use crate::integer::{self, Poly};
use crate::stop::{Result, Stop};
use crate::{common, recombine};
use centre::Centre;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;
use zp::long;

/// Below this degree, the general method costs less than the search for a centre or a reciprocal part.
const SEARCH_DEGREE: usize = 12;

/// The irreducible factors of a polynomial that is not constant.
pub(crate) fn irreducible_factors(mut f: Poly, stop: Stop) -> Result<Vec<Poly>> {
    let mut factors = Vec::new();
    if f.len() > 2 && f[0].is_zero() {
        factors.push(vec![f.remove(0), 1.into()]);
    }
    let stride = f.iter().enumerate().filter(|(_, c)| !c.is_zero()).fold(0, |gcd, (i, _)| i.gcd(&gcd));
    for g in without_stride(f.into_iter().step_by(stride).collect(), stop)? {
        factors.extend(inflated(g, stride, stop)?);
    }
    Ok(factors)
}

/// The irreducible factors of `g(x^stride)`, for an irreducible `g`.
fn inflated(g: Poly, stride: usize, stop: Stop) -> Result<Vec<Poly>> {
    if stride == 1 {
        return Ok(vec![g]);
    }
    if let Some(index) = cyclotomic::index(&g) {
        // The orders of the roots whose power has the order `index`.
        let orders = (1..=stride).filter(|&d| stride.is_multiple_of(d) && (stride / d).gcd(&index) == 1);
        return orders.map(|d| stop.check().map(|()| cyclotomic::polynomial(index * d))).collect();
    }
    for exponent in capelli::exponents(stride) {
        if capelli::may_split(&g, exponent, stop)? {
            let parts = without_stride(inflate(&g, exponent), stop)?;
            if parts.len() > 1 {
                let factors = parts.into_iter().map(|part| inflated(part, stride / exponent, stop));
                return Ok(factors.collect::<Result<Vec<_>>>()?.concat());
            }
        }
    }
    Ok(vec![inflate(&g, stride)])
}

fn inflate(g: &[BigInt], stride: usize) -> Poly {
    let mut f = vec![BigInt::ZERO; (g.len() - 1) * stride + 1];
    f.iter_mut().step_by(stride).zip(g).for_each(|(to, c)| to.clone_from(c));
    f
}

/// The irreducible factors, by every means but a stride in the powers of `x`.
fn without_stride(f: Poly, stop: Stop) -> Result<Vec<Poly>> {
    if f.len() <= SEARCH_DEGREE {
        return general(f, stop);
    }
    if let Some(centre) = Centre::find(&f, stop)? {
        let factors = irreducible_factors(centre.apply(&f, stop)?, stop)?;
        return if factors.len() == 1 { Ok(vec![f]) } else { factors.iter().map(|g| centre.undo(g, stop)).collect() };
    }
    // Every factor that is its own reverse, as the cyclotomic ones are, divides this part.
    let reverse = integer::positive(integer::reversed(&f));
    let reciprocal = if reverse == f { reverse } else { common::gcd(&f, &reverse, stop)? };
    let other = integer::divide(&f, &reciprocal, stop)?.expect("a gcd divides");
    let (mut factors, reciprocal) = cyclotomic::divide_out(reciprocal, stop)?;
    factors.extend(general(reciprocal, stop)?);
    if other.len() > 1 && measure::is_small(&f, stop)? {
        factors.push(other);
    } else {
        factors.extend(general(other, stop)?);
    }
    Ok(factors)
}

/// The irreducible factors, by formula or by lifting.
fn general(f: Poly, stop: Stop) -> Result<Vec<Poly>> {
    match &f[..] {
        [_] => Ok(Vec::new()),
        [_, _] => Ok(vec![f]),
        [c, b, a] => match numbers::exact_root(&(long::mul(b, b) - 4 * long::mul(a, c)), 2) {
            Some(root) => {
                let linear = |constant| Ok(integer::primitive(vec![constant, 2 * a], stop)?.1);
                [b - &root, b + &root].into_iter().map(linear).collect()
            }
            None => Ok(vec![f]),
        },
        _ => {
            let degrees = polygon::degrees(&f, stop)?;
            if degrees.prove_irreducible() { Ok(vec![f]) } else { recombine::factor(f, degrees, stop) }
        }
    }
}

/// Polynomials of each kind that has a shortcut, and products of them.
#[test]
fn shortcuts_match_the_general_method() {
    use rand::{Rng, SeedableRng};
    let (rng, stop) = (&mut rand_chacha::ChaCha8Rng::seed_from_u64(1), Stop(&|| false));
    let sorted = |mut factors: Vec<Poly>| {
        factors.sort();
        factors
    };
    for round in 0..600 {
        let coefficients: &[i64] = [&[1, -1][..], &[1, -1, 4, -8, 9, 64], &[2, 3, 4, 6, -12, 1]][round % 3];
        let mut piece = || {
            let (degree, stride) =
                (rng.random_range(1..[4, 24][round / 3 % 2]), [1, 1, 2, 3, 4, 12][rng.random_range(0..6)]);
            let mut f = vec![BigInt::ZERO; degree + 1];
            for power in [0, degree, rng.random_range(0..degree), rng.random_range(0..degree)] {
                f[power] = coefficients[rng.random_range(0..coefficients.len())].into();
            }
            inflate(&f, if degree * stride > 72 { 1 } else { stride })
        };
        let mut f = if round % 5 == 0 { crate::multiply::mul(&piece(), &piece(), stop).unwrap() } else { piece() };
        if round % 7 == 0 {
            f = integer::shift(&f, &3.into(), stop).unwrap();
            f.iter_mut().enumerate().for_each(|(power, c)| *c <<= power * (round % 2));
        }
        let f = integer::primitive(f, stop).unwrap().1;
        for (part, _) in crate::square_free::decompose(f, stop).unwrap() {
            if part.len() > 2 && !part[0].is_zero() {
                let expected = recombine::factor(part.clone(), crate::degrees::Degrees::up_to(part.len() - 1), stop);
                assert_eq!(sorted(irreducible_factors(part, stop).unwrap()), sorted(expected.unwrap()));
            }
        }
    }
}
