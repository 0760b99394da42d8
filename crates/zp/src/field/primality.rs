//! The primality test that a modulus must pass.

use super::Field;

/// Whether `n` is prime. Exact: Miller-Rabin on bases that no 64-bit composite passes.
///
/// # Panics
/// If `n >= 2^63`.
pub fn is_prime(n: u64) -> bool {
    assert!(n < 1 << 63, "{n} is too large");
    for small in [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47] {
        if n.is_multiple_of(small) {
            return n == small;
        }
    }
    if n < 53 * 53 {
        return n > 1;
    }
    let ring = Field::odd(n);
    let (twos, minus_one) = (ring.two_adicity(), ring.neg(ring.one()));
    // Jim Sinclair's seven bases.
    [2, 325, 9375, 28178, 450775, 9780504, 1795265022].into_iter().all(|base| {
        let base = ring.from_u64(base);
        let odd_power = ring.pow(base, (n - 1) >> twos);
        let mut squares = std::iter::successors(Some(odd_power), |&a| Some(ring.mul(a, a))).take(twos as usize);
        base.is_zero() || odd_power == ring.one() || squares.any(|a| a == minus_one)
    })
}
