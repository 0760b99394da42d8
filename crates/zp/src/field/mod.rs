//! The prime field and its scalar operations.

mod primality;

use bytemuck::{Pod, Zeroable};
use num_bigint::{BigInt, Sign};
pub use primality::is_prime;
use rand::Rng;

/// The longest prime whose products the vector kernels can hold exactly in two doubles.
pub(crate) const VECTOR_BITS: u32 = 49;
/// Words of a long integer that share one reduction. Their weights pay from about two such blocks.
const BLOCK_WORDS: usize = 24;

/// Whether this processor has vector kernels for the modulus `p`.
fn has_vectors(p: u64) -> bool {
    #[cfg(target_arch = "x86_64")]
    let supported = is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma");
    #[cfg(not(target_arch = "x86_64"))]
    let supported = cfg!(all(target_arch = "aarch64", target_feature = "neon"));
    supported && p < 1 << VECTOR_BITS
}

/// A residue `a`, held as `a * 2^64 mod p` in `[0, p)`. It has meaning only with its [`Field`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Pod, Zeroable)]
#[repr(transparent)]
pub struct Elem(pub(crate) u64);

impl Elem {
    /// Zero, in every field.
    pub const ZERO: Self = Self(0);

    /// Whether this is zero.
    #[inline]
    pub fn is_zero(self) -> bool {
        self.0 == 0
    }
}

/// A modulus that is not an odd prime below 2^63.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0} is not an odd prime below 2^63")]
pub struct ModulusError(pub u64);

/// The integers modulo an odd prime below 2^63.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Field {
    p: u64,
    /// `1/p mod 2^64`.
    p_inverse: u64,
    /// `2^64 mod p`.
    one: u64,
    /// `2^128 mod p`.
    r_squared: u64,
    /// How many products fit in a sum that stays below `p * 2^64`; at least 2.
    batch: usize,
    /// Set only after the processor has been seen to support the vector kernels.
    pub(crate) vectors: bool,
}

#[allow(clippy::wrong_self_convention)]
impl Field {
    /// The field of `p` elements. Costs a primality test.
    ///
    /// # Errors
    /// Unless `p` is an odd prime below 2^63.
    pub fn new(p: u64) -> Result<Self, ModulusError> {
        if p > 2 && p < 1 << 63 && is_prime(p) { Ok(Self::odd(p)) } else { Err(ModulusError(p)) }
    }

    /// Arithmetic modulo an odd `p < 2^63` that need not be prime.
    pub(crate) fn odd(p: u64) -> Self {
        let mut p_inverse = p;
        for _ in 0..5 {
            p_inverse = p_inverse.wrapping_mul(2u64.wrapping_sub(p.wrapping_mul(p_inverse)));
        }
        let one = p.wrapping_neg() % p;
        Self {
            p,
            p_inverse,
            one,
            r_squared: (u128::from(one) * u128::from(one) % u128::from(p)) as u64,
            batch: (u64::MAX / p).min(1 << 30) as usize,
            vectors: has_vectors(p),
        }
    }

    /// The same field, with every kernel running on scalars: the twin of the vector kernels.
    pub fn without_vectors(self) -> Self {
        Self { vectors: false, ..self }
    }

    /// The prime.
    #[inline]
    pub fn modulus(&self) -> u64 {
        self.p
    }

    /// One.
    #[inline]
    pub fn one(&self) -> Elem {
        Elem(self.one)
    }

    /// `t / 2^64 mod p`, for `t < p * 2^64`.
    #[inline(always)]
    fn reduce(&self, t: u128) -> Elem {
        let high = (t >> 64) as u64;
        debug_assert!(high < self.p);
        let q = (t as u64).wrapping_mul(self.p_inverse);
        self.sub(Elem(high), Elem(((u128::from(q) * u128::from(self.p)) >> 64) as u64))
    }

    /// The residue of `a`.
    #[inline]
    pub fn from_u64(&self, a: u64) -> Elem {
        self.reduce(u128::from(a) * u128::from(self.r_squared))
    }

    /// The residue of `a`.
    #[inline]
    pub fn from_i64(&self, a: i64) -> Elem {
        let magnitude = self.from_u64(a.unsigned_abs());
        std::hint::select_unpredictable(a < 0, self.neg(magnitude), magnitude)
    }

    /// The residue of `a`, at one or two products a word.
    pub fn from_bigint(&self, a: &BigInt) -> Elem {
        let (radix, words) = (Elem(self.r_squared), a.iter_u64_digits());
        let magnitude = if words.len() < 2 * BLOCK_WORDS {
            words.rev().fold(Elem::ZERO, |sum, word| self.mul_add(sum, radix, self.from_u64(word)))
        } else {
            self.from_many_words(words)
        };
        if a.sign() == Sign::Minus { self.neg(magnitude) } else { magnitude }
    }

    /// The residue of the number with these words, lowest first. No product waits for another.
    fn from_many_words(&self, mut words: impl ExactSizeIterator<Item = u64>) -> Elem {
        let radix = Elem(self.r_squared);
        let mut weights = [radix; BLOCK_WORDS];
        (1..BLOCK_WORDS).for_each(|i| weights[i] = self.mul(weights[i / 2], weights[(i - 1) / 2]));
        let (mut total, mut place) = (Elem::ZERO, self.one());
        while words.len() > 0 {
            // Weight `i` is `2^(64 i + 64)`, so that reducing the sum leaves Montgomery form.
            let (mut low, mut high) = (0u128, 0u128);
            for (weight, word) in weights.iter().zip(&mut words) {
                let product = u128::from(weight.0) * u128::from(word);
                low += u128::from(product as u64);
                high += product >> 64;
            }
            let high = high + (low >> 64);
            let block = self.add(self.reduce(u128::from(low as u64)), self.mul(self.reduce(high), radix));
            total = self.mul_add(block, place, total);
            place = self.mul(place, weights[BLOCK_WORDS - 1]);
        }
        total
    }

    /// The representative in `[0, p)`.
    #[inline]
    pub fn to_u64(&self, a: Elem) -> u64 {
        self.reduce(u128::from(a.0)).0
    }

    /// The representative in `(-p/2, p/2)`.
    #[inline]
    pub fn to_i64(&self, a: Elem) -> i64 {
        let a = self.to_u64(a);
        std::hint::select_unpredictable(a > self.p / 2, a.wrapping_sub(self.p), a) as i64
    }

    /// `a + b`.
    #[inline(always)]
    pub fn add(&self, a: Elem, b: Elem) -> Elem {
        let sum = a.0 + b.0;
        let (less, borrow) = sum.overflowing_sub(self.p);
        Elem(std::hint::select_unpredictable(borrow, sum, less))
    }

    /// `a - b`.
    #[inline(always)]
    pub fn sub(&self, a: Elem, b: Elem) -> Elem {
        let (difference, borrow) = a.0.overflowing_sub(b.0);
        Elem(std::hint::select_unpredictable(borrow, difference.wrapping_add(self.p), difference))
    }

    /// `-a`.
    #[inline(always)]
    pub fn neg(&self, a: Elem) -> Elem {
        self.sub(Elem::ZERO, a)
    }

    /// `a * b`.
    #[inline(always)]
    pub fn mul(&self, a: Elem, b: Elem) -> Elem {
        self.reduce(u128::from(a.0) * u128::from(b.0))
    }

    /// `a * b + c`.
    #[inline(always)]
    pub fn mul_add(&self, a: Elem, b: Elem, c: Elem) -> Elem {
        self.add(self.mul(a, b), c)
    }

    /// `base^exponent`, with `0^0 = 1`.
    #[inline]
    pub fn pow(&self, mut base: Elem, mut exponent: u64) -> Elem {
        let mut power = if exponent & 1 == 1 { base } else { self.one() };
        while exponent > 1 {
            exponent >>= 1;
            base = self.mul(base, base);
            if exponent & 1 == 1 {
                power = self.mul(power, base);
            }
        }
        power
    }

    /// `1, base, base^2, ...` without end.
    pub fn powers(&self, base: Elem) -> impl Iterator<Item = Elem> + use<> {
        let field = *self;
        std::iter::successors(Some(self.one()), move |&power| Some(field.mul(power, base)))
    }

    /// `1 / a`, or `None` for zero. Costs about as much as fifty products.
    pub fn inv(&self, a: Elem) -> Option<Elem> {
        if a.is_zero() {
            return None;
        }
        // Binary extended gcd without halving the cofactors (Kaliski, 1995). Throughout,
        // u * y + v * x = p, and a * x = +-u * 2^shifts, a * y = -+v * 2^shifts modulo p.
        let mut shifts = a.0.trailing_zeros();
        let (mut u, mut v, mut x, mut y, mut negative) = (a.0 >> shifts, self.p, 1u64, 0u64, false);
        while u != v {
            let swap = u < v;
            let difference = u.abs_diff(v);
            let zeros = u.wrapping_sub(v).trailing_zeros();
            let kept = std::hint::select_unpredictable(swap, x, y);
            (u, v, x, y) = (difference >> zeros, u.min(v), x + y, kept << zeros);
            negative ^= swap;
            shifts += zeros;
        }
        // Now x = +-2^shifts / a.0 with shifts < 126, and the answer is 2^128 / a.0.
        let (mut inverse, mut missing) = (Elem(x), 128 - shifts);
        while missing > 0 {
            let step = missing.min(63);
            inverse = self.mul(inverse, self.from_u64(1 << step));
            missing -= step;
        }
        Some(if negative { self.neg(inverse) } else { inverse })
    }

    /// `a / b`, or `None` if `b` is zero.
    pub fn div(&self, a: Elem, b: Elem) -> Option<Elem> {
        Some(self.mul(a, self.inv(b)?))
    }

    /// The sum of `a[i] * b[i]` over the shorter slice, with delayed reduction.
    #[inline]
    pub fn dot(&self, a: &[Elem], b: &[Elem]) -> Elem {
        let len = a.len().min(b.len());
        let (a, b) = (&a[..len], &b[..len]);
        self.sum_of_products(len, |i| (a[i], b[i]))
    }

    /// The sum of the products of `pair(0), ..., pair(len - 1)`, with delayed reduction.
    #[inline(always)]
    pub fn sum_of_products(&self, len: usize, mut pair: impl FnMut(usize) -> (Elem, Elem)) -> Elem {
        // A batch adds less than p * 2^64 to a sum below p * 2^64, so one subtraction restores it.
        let (mut sum, mut start) = (0u128, 0);
        let limit = u128::from(self.p) << 64;
        while start < len {
            let end = len.min(start + self.batch);
            for i in start..end {
                let (a, b) = pair(i);
                sum += u128::from(a.0) * u128::from(b.0);
            }
            sum = std::hint::select_unpredictable(sum >= limit, sum.wrapping_sub(limit), sum);
            start = end;
        }
        self.reduce(sum)
    }

    /// `target[i] += factor * source[i]` over the shorter slice.
    #[inline]
    pub fn add_multiple(&self, target: &mut [Elem], factor: Elem, source: &[Elem]) {
        for (t, &s) in target.iter_mut().zip(source) {
            *t = self.mul_add(factor, s, *t);
        }
    }

    /// Multiplies every value by `factor`.
    #[inline]
    pub fn scale(&self, values: &mut [Elem], factor: Elem) {
        for value in values {
            *value = self.mul(*value, factor);
        }
    }

    /// A uniformly random residue.
    pub fn random<R: Rng + ?Sized>(&self, rng: &mut R) -> Elem {
        Elem(rng.random_range(0..self.p))
    }

    /// A uniformly random nonzero residue.
    pub fn random_nonzero<R: Rng + ?Sized>(&self, rng: &mut R) -> Elem {
        Elem(rng.random_range(1..self.p))
    }

    /// The largest `k` such that `2^k` divides `p - 1`.
    pub fn two_adicity(&self) -> u32 {
        (self.p - 1).trailing_zeros()
    }

    /// An element of order exactly `2^log_order`, if there is one. Each is the square of the next.
    pub fn root_of_unity(&self, log_order: u32) -> Option<Elem> {
        if log_order > self.two_adicity() {
            return None;
        }
        let non_square = (2..self.p).map(|a| self.from_u64(a)).find(|&a| self.pow(a, self.p / 2) != self.one())?;
        Some(self.pow(non_square, (self.p - 1) >> log_order))
    }
}
