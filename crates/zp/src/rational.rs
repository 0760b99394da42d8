//! Rational reconstruction by the largest quotient (Monagan, 2004).

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// Euclid's algorithm on `(modulus, residue)`: `remainders[i] = cofactors[i] * residue`.
struct Euclid {
    remainders: [BigInt; 2],
    cofactors: [BigInt; 2],
}

impl Euclid {
    fn step(&mut self) {
        let (quotient, remainder) = self.remainders[0].div_rem(&self.remainders[1]);
        self.remainders[0] = remainder;
        self.cofactors[0] -= quotient * &self.cofactors[1];
        self.remainders.swap(0, 1);
        self.cofactors.swap(0, 1);
    }

    /// Lehmer's shortcut: takes at once the steps that the leading words determine, stopping
    /// before any quotient of `large` or more. Says whether there was one.
    fn skip_small_quotients(&mut self, large: i64) -> bool {
        let shift = self.remainders[0].bits().saturating_sub(61);
        let [mut u, mut v] = [0, 1].map(|i| (&self.remainders[i] >> shift).to_i64().expect("at most 61 bits"));
        let (mut a, mut b, mut c, mut d) = (1i64, 0i64, 0i64, 1i64);
        while v + c > 0 && v + d > 0 {
            let q = (u + a) / (v + c);
            if q >= large || q != (u + b) / (v + d) {
                break;
            }
            (u, v, a, b, c, d) = (v, u - q * v, c, d, a - q * c, b - q * d);
        }
        if b != 0 {
            for pair in [&mut self.remainders, &mut self.cofactors] {
                *pair = [&pair[0] * a + &pair[1] * b, &pair[0] * c + &pair[1] * d];
            }
        }
        b != 0
    }
}

/// The fraction `(numerator, denominator)` congruent to `residue` whose two parts have the least
/// product, if that is below about `modulus / 2^margin`. The denominator is positive.
///
/// A random residue yields a fraction with probability about `bits(modulus) / 2^margin`, so check
/// the result. The cost is quadratic in the length of the modulus.
///
/// ```
/// let fraction = zp::reconstruct(&333_334.into(), &1_000_003.into(), 8);
/// assert_eq!(fraction, Some(((-1).into(), 3.into())));
/// ```
pub fn reconstruct(residue: &BigInt, modulus: &BigInt, margin: u32) -> Option<(BigInt, BigInt)> {
    let residue = residue.mod_floor(modulus);
    if residue.is_zero() {
        return Some((BigInt::ZERO, 1.into()));
    }
    let mut euclid = Euclid { remainders: [modulus.clone(), residue], cofactors: [BigInt::ZERO, 1.into()] };
    let (mut best, mut to_beat) = (None, u64::from(margin));
    while !euclid.remainders[1].is_zero() && euclid.remainders[0].bits() > to_beat {
        let gap = euclid.remainders[0].bits() - euclid.remainders[1].bits();
        if gap >= to_beat {
            (best, to_beat) = (Some((euclid.remainders[1].clone(), euclid.cofactors[1].clone())), gap + 1);
        }
        if !euclid.skip_small_quotients(1 << to_beat.saturating_sub(1).min(62)) {
            euclid.step();
        }
    }
    best.map(|(n, d)| if d.is_negative() { (-n, -d) } else { (n, d) })
}

/// Numerators and one positive denominator for a vector of residues, each fraction within the
/// `margin` of [`reconstruct`]. Costs one reconstruction for each new factor of the denominator
/// and one more, and gives up at the first residue that has none.
pub fn reconstruct_vector(residues: &[BigInt], modulus: &BigInt, margin: u32) -> Option<(Vec<BigInt>, BigInt)> {
    let half = modulus >> 1;
    let times = |residue: &BigInt, denominator: &BigInt| {
        let product = (residue * denominator).mod_floor(modulus);
        if product > half { product - modulus } else { product }
    };
    let small = |n: &BigInt| n.bits() + u64::from(margin) < modulus.bits();
    let mut denominator = BigInt::from(1);
    for residue in residues {
        let numerator = times(residue, &denominator);
        if !small(&numerator) {
            denominator *= reconstruct(&numerator, modulus, margin)?.1;
            if !small(&denominator) {
                return None;
            }
        }
    }
    // A fraction can pass for a long integer however long the modulus: if that is 1 modulo `d`, then
    // `1/d` is `(1 - modulus) / d`. So the longest numerator must also be best read as an integer.
    while small(&denominator) {
        let numerators: Vec<BigInt> = residues.iter().map(|residue| times(residue, &denominator)).collect();
        let Some(longest) = numerators.iter().max_by_key(|n| n.bits()) else { return Some((numerators, denominator)) };
        match reconstruct(&longest.abs(), modulus, margin)?.1 {
            one if one.is_one() => return Some((numerators, denominator)),
            more => denominator *= more,
        }
    }
    None
}
