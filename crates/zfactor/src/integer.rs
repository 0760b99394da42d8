//! Contents, exact quotients and shifts in Z[x].

use crate::multiply::{bits, mul};
use crate::stop::{Result, Stop, Stopped};
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use zp::{Elem, Field, long};

/// Coefficients, lowest first.
pub(crate) type Poly = Vec<BigInt>;

/// Up to this many terms, a quotient or a shift goes term by term; beyond, by halves and products.
const TERMWISE_LEN: usize = 32;

/// Without the zeros at the top.
pub(crate) fn trimmed(f: &[BigInt]) -> &[BigInt] {
    &f[..f.iter().rposition(|c| !c.is_zero()).map_or(0, |top| top + 1)]
}

/// The coefficients in the opposite order.
pub(crate) fn reversed(f: &[BigInt]) -> Poly {
    f.iter().rev().cloned().collect()
}

/// `f` or `-f`, whichever leads with a positive coefficient.
pub(crate) fn positive(f: Poly) -> Poly {
    if f.last().is_some_and(Signed::is_negative) { f.into_iter().map(|c| -c).collect() } else { f }
}

pub(crate) fn image(field: &Field, f: &[BigInt]) -> Vec<Elem> {
    poly::trim(f.iter().map(|c| field.from_bigint(c)).collect())
}

/// The content, signed like the leading coefficient, and the quotient by it.
pub(crate) fn primitive(mut f: Poly, stop: Stop) -> Result<(BigInt, Poly)> {
    f.truncate(trimmed(&f).len());
    let mut content = f.iter().filter(|c| !c.is_zero()).min_by_key(|c| c.bits()).map_or(BigInt::ZERO, Signed::abs);
    for c in &f {
        if content.is_one() {
            break;
        }
        content = long::gcd_until(&content, c, stop.0).ok_or(Stopped)?;
    }
    let negative = f.last().is_some_and(Signed::is_negative);
    if content > BigInt::one() {
        let divisor = long::Divisor::new(content.clone());
        for c in &mut f {
            stop.check()?;
            *c = divisor.div_floor(c).0;
        }
    }
    Ok((if negative { -content } else { content }, positive(f)))
}

/// `a / b`, if that is an integer polynomial. Both are trimmed, and not zero.
pub(crate) fn divide(a: &[BigInt], b: &[BigInt], stop: Stop) -> Result<Option<Poly>> {
    let low = b.len() - 1;
    if a.len() <= low || !b[0].is_zero() && !long::div_rem(&a[0], &b[0]).1.is_zero() {
        return Ok(None);
    }
    let division = SeriesDivision { divisor: reversed(b), most_bits: bits(a) + 2 * a.len() as u64, stop };
    let mut quotient = reversed(&a[low..]);
    if !division.run(&mut quotient)? {
        return Ok(None);
    }
    quotient.reverse();
    let mut product = mul(&quotient[..low.min(quotient.len())], &b[..low], stop)?;
    product.resize(low, BigInt::ZERO);
    Ok((product == a[..low]).then_some(quotient))
}

/// Exact division of power series over Z.
struct SeriesDivision<'a> {
    divisor: Poly,
    /// Mignotte's bound on a true quotient, which stops a wrong one before it grows.
    most_bits: u64,
    stop: Stop<'a>,
}

impl SeriesDivision<'_> {
    /// Replaces the series by its quotient, and says whether there is one.
    fn run(&self, series: &mut [BigInt]) -> Result<bool> {
        let divisor = &self.divisor[..self.divisor.len().min(series.len())];
        let terms: Vec<(usize, &BigInt)> = divisor.iter().enumerate().skip(1).filter(|(_, c)| !c.is_zero()).collect();
        if terms.len() > TERMWISE_LEN {
            let (first, second) = series.split_at_mut(series.len() / 2);
            if !self.run(first)? {
                return Ok(false);
            }
            let product = mul(first, divisor, self.stop)?;
            second.iter_mut().zip(&product[first.len()..]).for_each(|(c, known)| *c -= known);
            return self.run(second);
        }
        for i in 0..series.len() {
            let (quotient, remainder) = long::div_rem(&series[i], &divisor[0]);
            if !remainder.is_zero() || quotient.bits() > self.most_bits {
                return Ok(false);
            }
            for &(j, c) in &terms {
                let Some(later) = series.get_mut(i + j) else { break };
                *later -= long::mul(&quotient, c);
            }
            series[i] = quotient;
            self.stop.check()?;
        }
        Ok(true)
    }
}

/// `f(x + by)`.
pub(crate) fn shift(f: &[BigInt], by: &BigInt, stop: Stop) -> Result<Poly> {
    let mut shifted = f.to_vec();
    if f.len() <= TERMWISE_LEN {
        for first in (1..f.len()).rev() {
            stop.check()?;
            for i in first..f.len() {
                let carried = long::mul(&shifted[i], by);
                shifted[i - 1] += carried;
            }
        }
        return Ok(shifted);
    }
    let half = f.len() / 2;
    // The coefficients of `(x + by)^half`, from the top down.
    let mut power = vec![BigInt::one()];
    for i in 0..half {
        stop.check()?;
        power.push(long::mul(&power[i], by) * (half - i) / (i + 1));
    }
    power.reverse();
    shifted = mul(&shift(&f[half..], by, stop)?, &power, stop)?;
    shifted.iter_mut().zip(shift(&f[..half], by, stop)?).for_each(|(sum, c)| *sum += c);
    Ok(shifted)
}

#[test]
fn only_exact_quotients_are_found() {
    let stop = Stop(&|| false);
    let poly = |len: i64| (1..=len).map(|i| BigInt::from(i * i % 17 - 20)).collect::<Poly>();
    for (quotient, divisor) in [(1, 1), (5, 3), (200, 2), (3, 90), (150, 100)].map(|(m, n)| (poly(m), poly(n))) {
        let product = mul(&quotient, &divisor, stop).unwrap();
        assert_eq!(divide(&product, &divisor, stop).unwrap(), Some(quotient));
        for spoiled in [0, 1, product.len() / 2, product.len() - 1].into_iter().filter(|&i| i < product.len()) {
            let mut product = product.clone();
            product[spoiled] += 1;
            assert_eq!(divide(&product, &divisor, stop).unwrap(), None);
        }
    }
    // A monic divisor always leaves an integer quotient; this one's would grow without bound.
    assert_eq!(divide(&poly(300), &[1, 1 << 30, 1].map(BigInt::from), stop).unwrap(), None);
}
