//! Long products, by convolving digits modulo two primes.

use crate::Elem;
use crate::lanes::MAX_BITS;
use crate::ntt::{self, MIN_SIZE, Ntt};
use num_bigint::{BigInt, BigUint};

/// The shorter factor's length from which the transform beats Karatsuba's method, on AVX2.
const TRANSFORM_BITS: u64 = 10_000;
/// The same without vector instructions.
const SCALAR_TRANSFORM_BITS: u64 = 150_000;
/// A factor this many times as long as the other is halved, which keeps the transforms in the cache.
const LOPSIDED: u64 = 16;
/// The two primes multiply to more than this many bits.
const CAPACITY_BITS: u32 = 2 * MAX_BITS - 1;

/// `a * b`, in `O(n log n)`.
pub fn mul(a: &BigInt, b: &BigInt) -> BigInt {
    BigInt::from_biguint(a.sign() * b.sign(), mul_magnitudes(a.magnitude(), b.magnitude()))
}

fn mul_magnitudes(a: &BigUint, b: &BigUint) -> BigUint {
    let (short, long) = if a.bits() <= b.bits() { (a, b) } else { (b, a) };
    if short.bits() < TRANSFORM_BITS || short.bits() < SCALAR_TRANSFORM_BITS && ntt::helpers()[0].field.width() == 1 {
        return a * b;
    }
    if long.bits() > LOPSIDED * short.bits() {
        let half = long.bits() / 2;
        let high = long >> half;
        return mul_magnitudes(short, &(long - (&high << half))) + (mul_magnitudes(short, &high) << half);
    }
    // The widest digits for which a sum of products, one for each digit of the shorter factor, fits.
    let fits = |&width: &u32| short.bits().div_ceil(width.into()) <= 1 << (CAPACITY_BITS - 2 * width).min(63);
    let width = (1..=CAPACITY_BITS / 2).rev().find(fits).expect("single bits fit");
    let (a_digits, b_digits) = (digits(a, width), digits(b, width));
    let len = a_digits.len() + b_digits.len() - 1;
    let size = len.next_power_of_two().max(MIN_SIZE);
    let convolve = |ntt: &Ntt| {
        let first = ntt.forward_words(&a_digits, size);
        let second = (!std::ptr::eq(a, b)).then(|| ntt.forward_words(&b_digits, size));
        ntt.inverse_words(&[[&first, second.as_ref().unwrap_or(&first)]], 0..len)
    };
    let (larger, smaller) = (&ntt::helpers()[0], &ntt::helpers()[1]);
    let (field, prime) = (larger.field, smaller.field.modulus());
    let inverse = field.inv(field.from_u64(prime)).expect("distinct primes");
    let sums = convolve(smaller).into_iter().zip(convolve(larger)).map(|(low, other)| {
        // A plain integer times a residue in Montgomery form is a plain integer.
        let high = field.mul(field.sub(Elem(other), Elem(low)), inverse).0;
        u128::from(low) + u128::from(high) * u128::from(prime)
    });
    from_sums(sums, width)
}

/// The digits of `width` bits, lowest first.
fn digits(a: &BigUint, width: u32) -> Vec<u64> {
    let (words, width): (Vec<u64>, _) = (a.iter_u64_digits().chain([0]).collect(), width as usize);
    let digit = |i: usize| {
        let (word, shift) = (i * width / 64, i * width % 64);
        ((u128::from(words[word + 1]) << 64 | u128::from(words[word])) >> shift) as u64 & ((1 << width) - 1)
    };
    (0..(a.bits() as usize).div_ceil(width)).map(digit).collect()
}

/// The total of sums whose places are `width` bits apart.
fn from_sums(sums: impl ExactSizeIterator<Item = u128>, width: u32) -> BigUint {
    let (width, carry_digits) = (width as usize, u128::BITS.div_ceil(width) as usize);
    let mut words = vec![0u64; (sums.len() + carry_digits) * width / 64 + 2];
    let (mut carry, mut place) = (0u128, 0);
    sums.chain(std::iter::repeat_n(0, carry_digits)).for_each(|sum| {
        carry += sum;
        let digit = u128::from(carry as u64 & ((1 << width) - 1)) << (place % 64);
        words[place / 64] |= digit as u64;
        words[place / 64 + 1] = (digit >> 64) as u64;
        (carry, place) = (carry >> (width % 64), place + width);
    });
    BigUint::new(words.into_iter().flat_map(|word| [word as u32, (word >> 32) as u32]).collect())
}
