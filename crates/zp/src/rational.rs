//! Rational reconstruction by the largest quotient (Monagan, 2004).

use crate::long::{self, Divisor, Euclid};
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

/// The fraction `(numerator, denominator)` congruent to `residue` whose two parts have the least
/// product, if that is below about `modulus / 2^margin`. The denominator is positive.
///
/// A random residue yields a fraction with probability about `bits(modulus) / 2^margin`, so check
/// the result. It costs `O(log n)` long products.
///
/// # Panics
/// Unless the modulus is positive.
///
/// ```
/// let fraction = zp::reconstruct(&333_334.into(), &1_000_003.into(), 8);
/// assert_eq!(fraction, Some(((-1).into(), 3.into())));
/// ```
pub fn reconstruct(residue: &BigInt, modulus: &BigInt, margin: u32) -> Option<(BigInt, BigInt)> {
    reconstruct_until(residue, modulus, margin, &|| false).expect("nothing asks to stop")
}

/// The same as [`reconstruct`], or `None` once `stop` has said true. It is asked after every few long products.
///
/// # Panics
/// Unless the modulus is positive.
pub fn reconstruct_until(
    residue: &BigInt,
    modulus: &BigInt,
    margin: u32,
    stop: &(dyn Fn() -> bool + Sync),
) -> Option<Option<(BigInt, BigInt)>> {
    let residue = Divisor::new(modulus.clone()).reduce(residue);
    if residue.is_zero() {
        return Some(Some((BigInt::ZERO, 1.into())));
    }
    // Throughout, each remainder is its cofactor times the residue.
    let mut euclid = Euclid { remainders: [modulus.clone(), residue], cofactors: vec![[BigInt::ZERO, 1.into()]], stop };
    let (mut best, mut to_beat) = (None, u64::from(margin));
    loop {
        euclid.descend(to_beat, to_beat)?;
        let [previous, numerator] = &euclid.remainders;
        if numerator.is_zero() || previous.bits() <= to_beat {
            break;
        }
        let gap = previous.bits() - numerator.bits();
        if gap >= to_beat {
            (best, to_beat) = (Some((numerator.clone(), euclid.cofactors[0][1].clone())), gap + 1);
        }
        if numerator.bits() <= to_beat {
            break;
        }
        euclid.step();
    }
    Some(best.map(|(n, d)| if d.is_negative() { (-n, -d) } else { (n, d) }))
}

/// Numerators and one positive denominator for a vector of residues, each fraction within the
/// `margin` of [`reconstruct`]. Costs one reconstruction for each new factor of the denominator
/// and one more, and gives up at the first residue that has none.
///
/// # Panics
/// Unless the modulus is positive.
pub fn reconstruct_vector(residues: &[BigInt], modulus: &BigInt, margin: u32) -> Option<(Vec<BigInt>, BigInt)> {
    let divisor = Divisor::new(modulus.clone());
    let times = |residue: &BigInt, denominator: &BigInt| divisor.symmetric(&long::mul(residue, denominator));
    let small = |n: &BigInt| n.bits() + u64::from(margin) < modulus.bits();
    let mut denominator = BigInt::from(1);
    for residue in residues {
        let numerator = times(residue, &denominator);
        if !small(&numerator) {
            denominator = long::mul(&denominator, &reconstruct(&numerator, modulus, margin)?.1);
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
