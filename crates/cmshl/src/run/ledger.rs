//! The account of the error bound.
//!
//! Each check repeats an independent trial modulo 62-bit primes that play no part in finding the
//! answer. Check number `k` may err with `1 / (k (k + 1))` of the allowance, which sums to one.

use crate::state::Spent;
use rand::RngCore;
use zp::Field;

/// There are more than 2^55 primes of 62 bits, and each exceeds 2^61.
const PRIMES: f64 = (1u64 << 55) as f64;
const LEAST_PRIME: f64 = (1u64 << 61) as f64;

/// The chance that a nonzero polynomial of this total degree, with coefficients of this length,
/// vanishes at a random point modulo a random prime. Doubled, for trials that have no value.
pub(crate) fn miss_chance(degree: f64, bits: f64) -> f64 {
    (2.0 * (degree / LEAST_PRIME + (bits / 61.0 + 1.0) / PRIMES)).min(0.5)
}

pub(crate) struct Ledger {
    allowance: f64,
    /// Whether a check that can be made exact must be.
    exact: bool,
    pub(crate) spent: Spent,
    primes: Vec<Field>,
}

impl Ledger {
    pub(crate) fn new(allowance: f64, exact: bool) -> Self {
        Self { allowance, exact, spent: Spent::default(), primes: Vec::new() }
    }

    /// The check prime with this index. The checks share them, which a union bound allows; nothing
    /// else may use them, or the candidates would depend on them.
    pub(super) fn prime(&mut self, rng: &mut dyn RngCore, index: usize) -> Field {
        while self.primes.len() <= index {
            let field = zp::prime::random(rng, 62, 1);
            if !self.primes.contains(&field) {
                self.primes.push(field);
            }
        }
        self.primes[index]
    }

    /// The trials that the next check needs, if each errs with `chance` and `certain` of them
    /// cannot. Puts what remains on the books.
    pub(crate) fn trials(&mut self, chance: f64, certain: Option<usize>) -> usize {
        let Spent { checks, error } = &mut self.spent;
        *checks += 1;
        let allowed = self.allowance / (*checks as f64 * (*checks + 1) as f64);
        let trials = ((allowed.ln() / chance.ln()).floor() as usize + 1).max(1);
        match certain {
            Some(certain) if certain <= trials || self.exact => certain,
            _ => {
                *error += chance.powi(trials as i32).max(f64::MIN_POSITIVE);
                trials
            }
        }
    }
}
