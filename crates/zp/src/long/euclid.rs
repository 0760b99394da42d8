//! Euclid's algorithm on long integers, many steps at a time (Lehmer, 1938; Möller, 2008).
//!
//! Call two remainders *clear* of `2^s` if the smaller and their difference are both at least that.
//! Steps that leave the leading `k` bits of two numbers clear of `2^(k/2 + 2)` are steps for the
//! whole numbers too: the cofactors are too short for the other bits to change their order.

use super::divide::div_rem;
use super::multiply::mul;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// Leading bits whose steps are taken in machine words.
const WORD_BITS: u64 = 126;
/// Up to this length, steps are found a word at a time; beyond, by recursion.
const LEHMER_BITS: u64 = 4096;

/// Two successive terms of a sequence that follows the steps.
type Pair = [BigInt; 2];

/// The greatest common divisor, never negative. Costs `O(log n)` long products.
pub fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    gcd_until(a, b, &|| false).expect("nothing asks to stop")
}

/// The same as [`gcd`], or `None` once `stop` has said true. It is asked after every few long products.
pub fn gcd_until(a: &BigInt, b: &BigInt, stop: &(dyn Fn() -> bool + Sync)) -> Option<BigInt> {
    let mut euclid = Euclid { remainders: [a.abs(), b.abs()], cofactors: Vec::new(), stop };
    euclid.remainders.sort_by(|a, b| b.cmp(a));
    while !euclid.remainders[1].is_zero() {
        if let [Some(a), Some(b)] = euclid.remainders.each_ref().map(BigInt::to_u128) {
            return Some(b.gcd(&(a % b)).into());
        }
        euclid.descend(u64::BITS.into(), u64::MAX)?;
        euclid.step();
    }
    Some(std::mem::take(&mut euclid.remainders[0]))
}

/// A state of the algorithm.
pub(crate) struct Euclid<'a> {
    /// The larger first; neither is negative.
    pub(crate) remainders: Pair,
    /// Sequences that obey the same recurrence.
    pub(crate) cofactors: Vec<Pair>,
    /// Once this says true, the methods give `None`.
    pub(crate) stop: &'a (dyn Fn() -> bool + Sync),
}

impl Euclid<'_> {
    /// One step. The second remainder must not be zero.
    pub(crate) fn step(&mut self) {
        let (quotient, remainder) = div_rem(&self.remainders[0], &self.remainders[1]);
        self.accept(&quotient, remainder);
    }

    fn accept(&mut self, quotient: &BigInt, remainder: BigInt) {
        self.remainders[0] = remainder;
        self.remainders.swap(0, 1);
        for pair in &mut self.cofactors {
            let multiple = mul(quotient, &pair[1]);
            pair[0] -= multiple;
            pair.swap(0, 1);
        }
    }

    /// Takes steps while they leave the remainders clear of `2^floor`, and their quotients have fewer
    /// than `large` bits. Says whether there was one.
    pub(crate) fn descend(&mut self, floor: u64, large: u64) -> Option<bool> {
        let mut moved = false;
        while self.remainders[1].bits() > floor && (self.leap(floor, large)? || self.careful_step(floor, large)) {
            moved = true;
        }
        Some(moved)
    }

    /// One step of [`Euclid::descend`], if it is allowed.
    fn careful_step(&mut self, floor: u64, large: u64) -> bool {
        let [a, b] = &self.remainders;
        if a.bits() - b.bits() > large {
            return false;
        }
        let (quotient, remainder) = div_rem(a, b);
        let allowed = quotient.bits() < large && remainder.bits() > floor && (b - &remainder).bits() > floor;
        if allowed {
            self.accept(&quotient, remainder);
        }
        allowed
    }

    /// The steps of [`Euclid::descend`] that some leading bits determine, if there are any.
    fn leap(&mut self, floor: u64, large: u64) -> Option<bool> {
        let bits = self.remainders[0].bits();
        if bits > LEHMER_BITS && (self.stop)() {
            return None;
        }
        let leading = if bits <= LEHMER_BITS { bits.min(WORD_BITS) } else { bits / 2 }.min(2 * (bits - floor));
        let (unused, own_floor) = (bits - leading, leading / 2 + 2);
        let tops = self.remainders.each_ref().map(|remainder| remainder >> unused);
        if leading <= WORD_BITS {
            let words = tops.map(|top| top.to_u128().expect("the bits fit"));
            let Some([first, second]) = word_steps(words, own_floor, large) else { return Some(false) };
            for pair in self.cofactors.iter_mut().chain([&mut self.remainders]) {
                *pair = [0, 1].map(|i| &pair[0] * first[i] + &pair[1] * second[i]);
            }
            return Some(true);
        }
        let identity = vec![[BigInt::one(), BigInt::ZERO], [BigInt::ZERO, BigInt::one()]];
        let mut top = Self { remainders: tops.clone(), cofactors: identity, stop: self.stop };
        if !top.descend(own_floor, large)? {
            return Some(false);
        }
        let [first, second] = [&top.cofactors[0], &top.cofactors[1]];
        let apply = |pair: &Pair| [0, 1].map(|i| mul(&pair[0], &first[i]) + mul(&pair[1], &second[i]));
        self.cofactors.iter_mut().for_each(|pair| *pair = apply(pair));
        let lows = apply(&[0, 1].map(|i| &self.remainders[i] - (&tops[i] << unused)));
        self.remainders = [0, 1].map(|i| (&top.remainders[i] << unused) + &lows[i]);
        Some(true)
    }
}

/// [`Euclid::descend`] in machine words. Gives the cofactors of each of the two numbers, if it moves.
fn word_steps([mut a, mut b]: [u128; 2], floor: u64, large: u64) -> Option<[[i64; 2]; 2]> {
    let (least, too_large) = (1u128 << floor, 1u128 << large.saturating_sub(1).min(WORD_BITS));
    let mut cofactors = [[1, 0], [0, 1]];
    while b >= least {
        let quotient = a / b;
        let remainder = a - quotient * b;
        if quotient >= too_large || remainder < least || b - remainder < least {
            break;
        }
        (a, b) = (b, remainder);
        cofactors = cofactors.map(|[before, last]| [last, before - quotient as i64 * last]);
    }
    (cofactors[0][1] != 0).then_some(cofactors)
}
