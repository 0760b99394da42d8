//! Arithmetic in Z[x], and modulo a large integer.

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use poly::{DenseRing, Int};
use std::sync::OnceLock;
use zp::{Elem, Field};

/// Coefficients, lowest first.
pub(crate) type Poly = Vec<BigInt>;

/// Below this length, products and quotients are schoolbook.
const KRONECKER_LEN: usize = 12;
const NEWTON_LEN: usize = 48;
/// Integer products go through a transform between these numbers of 16-bit digits in the shorter
/// factor; past the second, a sum of products of digits would not fit the prime.
const TRANSFORM_DIGITS: std::ops::Range<usize> = 1 << 11..1 << 16;

pub(crate) fn trim(mut f: Poly) -> Poly {
    f.truncate(f.iter().rposition(|c| !c.is_zero()).map_or(0, |top| top + 1));
    f
}

/// The content, signed like the leading coefficient, and the quotient by it.
pub(crate) fn primitive(f: Poly) -> (BigInt, Poly) {
    let (mut f, mut gcd) = (trim(f), Int::ZERO);
    for c in f.iter().rev() {
        gcd = if gcd == Int::ONE { break } else { gcd.gcd(&c.clone().into()) };
    }
    let content = if f.last().is_some_and(Signed::is_negative) { -&gcd } else { gcd }.to_big().into_owned();
    if !content.is_one() {
        f.iter_mut().for_each(|c| *c /= &content);
    }
    (content, f)
}

pub(crate) fn bits(f: &[BigInt]) -> u64 {
    f.iter().map(BigInt::bits).max().unwrap_or(0)
}

pub(crate) fn image(field: &Field, f: &[BigInt]) -> Vec<Elem> {
    poly::trim(f.iter().map(|c| field.from_bigint(c)).collect())
}

/// The product of two strings of 32-bit words.
fn mul_words(a: Vec<u32>, b: Vec<u32>) -> Vec<u32> {
    static RING: OnceLock<DenseRing> = OnceLock::new();
    let (a, b) = if a.len() < b.len() { (a, b) } else { (b, a) };
    if 2 * a.len() < TRANSFORM_DIGITS.start {
        return (BigUint::new(a) * BigUint::new(b)).to_u32_digits();
    }
    let largest = || (1..1u64 << 21).rev().find_map(|c| Field::new((c << 28) + 1).ok()).expect("there is such a prime");
    let ring = RING.get_or_init(|| DenseRing::new(largest()));
    let field = ring.field();
    // Longer factors take shorter digits, to keep the sums below the prime.
    let width = if 2 * a.len() < TRANSFORM_DIGITS.end { 16 } else { 8 };
    let digits = |words: &[u32]| -> Vec<Elem> {
        words
            .iter()
            .flat_map(|&w| (0..32).step_by(width).map(move |s| field.from_u64((w >> s & ((1 << width) - 1)).into())))
            .collect()
    };
    let (mut words, mut carry) = (vec![0; a.len() + b.len()], 0);
    let product = ring.mul(&digits(&a), &digits(&b));
    for i in 0..words.len() * 32 / width {
        carry += product.get(i).map_or(0, |&digit| field.to_u64(digit));
        words[i * width / 32] |= (carry as u32 & ((1 << width) - 1)) << (i * width % 32);
        carry >>= width;
    }
    words
}

/// The product; by Kronecker's substitution if it is long and no coefficient is negative.
pub(crate) fn mul(a: &[BigInt], b: &[BigInt]) -> Poly {
    let len = if a.is_empty() || b.is_empty() { 0 } else { a.len() + b.len() - 1 };
    if a.len().min(b.len()) < KRONECKER_LEN || a.iter().chain(b).any(Signed::is_negative) {
        let mut product = vec![BigInt::ZERO; len];
        for (i, a) in a.iter().enumerate().filter(|(_, a)| !a.is_zero()) {
            product[i..].iter_mut().zip(b).for_each(|(sum, b)| *sum += a * b);
        }
        return product;
    }
    let slot = (bits(a) + bits(b) + u64::from(len.ilog2()) + 1).div_ceil(32) as usize;
    let pack =
        |f: &[BigInt]| f.iter().flat_map(|c| c.iter_u32_digits().chain(std::iter::repeat(0)).take(slot)).collect();
    let mut product: Poly =
        mul_words(pack(a), pack(b)).chunks(slot).take(len).map(|words| BigInt::from_slice(Sign::Plus, words)).collect();
    product.resize(len, BigInt::ZERO);
    product
}

/// `a / b`, if that is an integer polynomial.
pub(crate) fn divide(a: &[BigInt], b: &[BigInt]) -> Option<Poly> {
    // Mignotte's bound stops a wrong divisor before its quotient grows.
    let (len, most) = ((a.len() + 1).checked_sub(b.len())?, bits(a) + 2 * a.len() as u64);
    if !b[0].is_zero() && !a[0].is_multiple_of(&b[0]) {
        return None;
    }
    let (mut remainder, mut quotient) = (a.to_vec(), vec![BigInt::ZERO; len]);
    let terms: Vec<(usize, &BigInt)> = b[..b.len() - 1].iter().enumerate().filter(|(_, c)| !c.is_zero()).collect();
    for i in (0..len).rev() {
        let (q, r) = remainder.pop()?.div_rem(b.last()?);
        if !r.is_zero() || q.bits() > most {
            return None;
        } else if !q.is_zero() {
            terms.iter().for_each(|&(j, c)| remainder[i + j] -= &q * c);
        }
        quotient[i] = q;
    }
    remainder.iter().all(Zero::is_zero).then_some(quotient)
}

/// Polynomials modulo an integer, with coefficients that are not negative.
pub(crate) struct Modulo<'a>(pub(crate) &'a BigInt);

impl Modulo<'_> {
    pub(crate) fn reduce(&self, f: &[BigInt]) -> Poly {
        f.iter().map(|c| c.mod_floor(self.0)).collect()
    }

    pub(crate) fn mul(&self, a: &[BigInt], b: &[BigInt]) -> Poly {
        self.reduce(&mul(a, b))
    }

    /// The first `len` terms of `a / b`, where `b` starts with one.
    pub(crate) fn divide_series(&self, a: &[BigInt], b: &[BigInt], len: usize) -> Poly {
        let low = |f: &[BigInt], len: usize| f[..f.len().min(len)].to_vec();
        if len.min(b.len()) >= NEWTON_LEN {
            // Half of the quotient from an inverse, and the other half from what that leaves.
            let half = len.div_ceil(2);
            let inverse = self.divide_series(&[BigInt::one()], b, half);
            let mut quotient = self.reduce(&low(&mul(&low(a, half), &inverse), half));
            quotient.resize(half, BigInt::ZERO);
            let product = mul(&quotient, &low(b, len));
            let term = |f: &[BigInt], k: usize| f.get(k).cloned().unwrap_or_default();
            let left: Poly = (half..len).map(|k| (term(a, k) - term(&product, k)).mod_floor(self.0)).collect();
            quotient.extend(self.reduce(&low(&mul(&left, &inverse), len - half)));
            return quotient;
        }
        let mut quotient = Poly::with_capacity(len);
        for k in 0..len {
            let known: BigInt = b[1..].iter().zip(quotient.iter().rev()).map(|(b, q)| b * q).sum();
            quotient.push((a.get(k).cloned().unwrap_or_default() - known).mod_floor(self.0));
        }
        quotient
    }

    /// The remainder by a monic polynomial, at its full length.
    pub(crate) fn rem(&self, a: &[BigInt], b: &[BigInt]) -> Poly {
        let len = (a.len() + 1).saturating_sub(b.len());
        let top = |f: &[BigInt]| self.reduce(&f.iter().rev().take(len.max(1)).cloned().collect::<Poly>());
        let (mut quotient, low) = (self.divide_series(&top(a), &top(b), len), b.len() - 1);
        quotient.reverse();
        quotient.truncate(low);
        let product = mul(&quotient, &self.reduce(&b[..low]));
        let term = |f: &[BigInt], k: usize| f.get(k).cloned().unwrap_or_default();
        (0..low).map(|k| (term(a, k) - term(&product, k)).mod_floor(self.0)).collect()
    }
}
