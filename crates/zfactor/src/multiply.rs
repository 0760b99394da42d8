//! Products in Z[x]: term by term or by Kronecker's substitution, whichever costs less.

use crate::stop::{Result, Stop};
use num_bigint::{BigInt, Sign};
use num_traits::{One, Signed, Zero};
use zp::long;

/// Rough costs, in products of two words: of making an integer, and of each word of a long product.
const INTEGER_COST: u64 = 30;
const TRANSFORM_COST: u64 = 60;
/// The most words in one long product. It takes about 0.1 s, in which nobody can ask to stop.
const MOST_WORDS: u64 = 1 << 19;
/// A product with a coefficient longer than this takes far longer than asking whether to stop.
const LONG_BITS: u64 = 1 << 12;

/// The length of the longest coefficient.
pub(crate) fn bits(f: &[BigInt]) -> u64 {
    f.iter().map(BigInt::bits).max().unwrap_or(0)
}

/// The product, at its full length.
pub(crate) fn mul(a: &[BigInt], b: &[BigInt], stop: Stop) -> Result<Vec<BigInt>> {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    if short.is_empty() {
        return Ok(Vec::new());
    }
    let cost = |a: u64, b: u64| INTEGER_COST + (a * b).min(TRANSFORM_COST * (a + b));
    let [(short_terms, short_words), (long_terms, long_words)] = [short, long].map(|f| {
        let terms = f.iter().filter(|c| !c.is_zero()).count() as u64;
        (terms, f.iter().map(|c| c.bits().div_ceil(64)).sum::<u64>() / terms.max(1))
    });
    // A slot holds any coefficient of the product with its sign, in 32-bit digits.
    let slot = (bits(a) + bits(b) + u64::from(short.len().ilog2()) + 2).div_ceil(32);
    let [short_packed, long_packed] = [short, long].map(|f| f.len() as u64 * slot / 2);
    let packed_cost = cost(short_packed, long_packed) + 2 * INTEGER_COST * (a.len() + b.len() + 4) as u64;
    if short.len() == 1 || (short_terms * long_terms).saturating_mul(cost(short_words, long_words)) <= packed_cost {
        termwise(short, long, stop)
    } else if short_packed + long_packed > MOST_WORDS {
        by_halves(short, long, stop)
    } else {
        stop.check()?;
        let (slot, first) = (slot as usize, pack(a, slot as usize));
        let second = (!std::ptr::eq(a, b)).then(|| pack(b, slot));
        Ok(unpack(&long::mul(&first, second.as_ref().unwrap_or(&first)), slot, a.len() + b.len() - 1))
    }
}

/// The product of all, by a balanced tree whose products `multiply` makes.
pub(crate) fn product(
    factors: &[&[BigInt]],
    multiply: &impl Fn(&[BigInt], &[BigInt]) -> Result<Vec<BigInt>>,
) -> Result<Vec<BigInt>> {
    match factors {
        [] => Ok(vec![BigInt::one()]),
        [only] => Ok(only.to_vec()),
        _ => {
            let (left, right) = factors.split_at(factors.len() / 2);
            multiply(&product(left, multiply)?, &product(right, multiply)?)
        }
    }
}

fn termwise(short: &[BigInt], long: &[BigInt], stop: Stop) -> Result<Vec<BigInt>> {
    let mut product = vec![BigInt::ZERO; short.len() + long.len() - 1];
    let terms: Vec<(usize, &BigInt)> = long.iter().enumerate().filter(|(_, c)| !c.is_zero()).collect();
    for (i, a) in short.iter().enumerate().filter(|(_, c)| !c.is_zero()) {
        for &(j, b) in &terms {
            if j == terms[0].0 || a.bits().max(b.bits()) > LONG_BITS {
                stop.check()?;
            }
            product[i + j] += long::mul(a, b);
        }
    }
    Ok(product)
}

/// Karatsuba's step, or two products if the short factor is no longer than a half of the other.
fn by_halves(short: &[BigInt], long: &[BigInt], stop: Stop) -> Result<Vec<BigInt>> {
    let half = long.len().div_ceil(2);
    let mut product = vec![BigInt::ZERO; short.len() + long.len() - 1];
    let add = |to: &mut [BigInt], f: &[BigInt]| to.iter_mut().zip(f).for_each(|(sum, c)| *sum += c);
    if short.len() <= half {
        add(&mut product, &mul(short, &long[..half], stop)?);
        add(&mut product[half..], &mul(short, &long[half..], stop)?);
        return Ok(product);
    }
    let [short_sum, long_sum] = [short, long].map(|f| {
        let mut sum = f[..half].to_vec();
        add(&mut sum, &f[half..]);
        sum
    });
    let mut middle = mul(&short_sum, &long_sum, stop)?;
    for (place, a, b) in [(0, &short[..half], &long[..half]), (2 * half, &short[half..], &long[half..])] {
        let outer = mul(a, b, stop)?;
        middle.iter_mut().zip(&outer).for_each(|(sum, c)| *sum -= c);
        add(&mut product[place..], &outer);
    }
    add(&mut product[half..], &middle);
    Ok(product)
}

/// The value at `2^(32 slot)`.
fn pack(f: &[BigInt], slot: usize) -> BigInt {
    let part = |sign: Sign| {
        let mut digits = vec![0; f.len() * slot];
        for (to, c) in digits.chunks_exact_mut(slot).zip(f).filter(|(_, c)| c.sign() == sign) {
            to.iter_mut().zip(c.iter_u32_digits()).for_each(|(to, digit)| *to = digit);
        }
        BigInt::new(sign, digits)
    };
    if f.iter().any(Signed::is_negative) { part(Sign::Plus) + part(Sign::Minus) } else { part(Sign::Plus) }
}

/// The `len` coefficients, each less than half a slot, of the polynomial with this value at `2^(32 slot)`.
fn unpack(value: &BigInt, slot: usize, len: usize) -> Vec<BigInt> {
    let (sign, mut digits) = value.to_u32_digits();
    digits.resize(len * slot, 0);
    let mut borrowed = false;
    let coefficient = |digits: &mut [u32]| {
        // The digits are in two's complement, and lack the one that a negative neighbour borrowed.
        let negative = digits[slot - 1] >> 31 == 1;
        if negative {
            digits.iter_mut().for_each(|digit| *digit = !*digit);
        }
        let mut magnitude = num_bigint::BigUint::from_slice(digits);
        if std::mem::replace(&mut borrowed, negative) != negative {
            magnitude += 1u8;
        }
        BigInt::from_biguint(if negative { -sign } else { sign }, magnitude)
    };
    digits.chunks_exact_mut(slot).map(coefficient).collect()
}

#[test]
fn every_method_matches_the_termwise_one() {
    use rand::{Rng, SeedableRng};
    let (rng, stop) = (&mut rand_chacha::ChaCha8Rng::seed_from_u64(1), Stop(&|| false));
    for round in 0..300 {
        // Coefficients at and around powers of two, of either sign, which fill and borrow from their slots.
        let mut coefficient = || ((BigInt::one() << (round / 3)) - rng.random_range(0..3)) * rng.random_range(-1..2);
        let [short, long]: [Vec<BigInt>; 2] =
            [2 + round % 23, 24 + round % 31].map(|len| (0..len).map(|_| coefficient()).collect());
        let expected = termwise(&short, &long, stop).unwrap();
        assert_eq!(mul(&long, &short, stop).unwrap(), expected);
        assert_eq!(by_halves(&short, &long, stop).unwrap(), expected);
        assert_eq!(mul(&long, &long, stop).unwrap(), termwise(&long, &long, stop).unwrap());
    }
}
