//! Primality, and random primes.

use crate::Field;
use rand::Rng;

pub use crate::field::is_prime;

/// Candidates drawn before concluding that no prime has the form; about one in twenty is prime.
const DRAWS: u32 = 1 << 20;

/// A uniformly random prime of exactly `bits` bits and of the form `c * 2^two_adicity + 1`.
///
/// Primes of at most [`crate::lanes::MAX_BITS`] bits can use the vector kernels.
///
/// # Panics
/// Unless `bits <= 63` and `1 <= two_adicity <= bits - 6`, or if no prime has that form.
pub fn random<R: Rng + ?Sized>(rng: &mut R, bits: u32, two_adicity: u32) -> Field {
    assert!(bits <= 63 && two_adicity >= 1 && two_adicity + 6 <= bits, "too few primes of that form");
    let half = 1u64 << (bits - 1 - two_adicity);
    for _ in 0..DRAWS {
        if let Ok(field) = Field::new((rng.random_range(half..2 * half) << two_adicity) + 1) {
            return field;
        }
    }
    panic!("no prime of {bits} bits is 1 modulo 2^{two_adicity}")
}
