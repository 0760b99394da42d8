//! The account of the error bound.
//!
//! Each check repeats an independent trial modulo 62-bit primes that play no part in finding the
//! answer. Check number `k` may err with `1 / (k (k + 1))` of the allowance, which sums to one.

use crate::api::{NumberField, Options};
use crate::state::Spent;
use probing::{Cause, Primes};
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

/// Over a number field, the primes drawn in search of one in which it splits. The one that is taken
/// is at most this many times as likely to be bad as a random prime, however rare those primes are.
const MAX_DRAWS: u32 = 1 << 16;

/// The factor by which a trial over a field errs more often. A number that is not zero vanishes only
/// modulo the primes that divide its norm, whose length grows with the degree and the radicands.
fn scarcity(field: &NumberField) -> f64 {
    let height: u64 = field.generators().map(|r| r.radicand.numer().bits() + r.radicand.denom().bits()).sum();
    f64::from(MAX_DRAWS) * field.degree() as f64 * (2.0 + height as f64)
}

pub(crate) struct Ledger {
    allowance: f64,
    scarcity: f64,
    /// Whether a check that can be made exact must be.
    exact: bool,
    pub(crate) spent: Spent,
    primes: Vec<Field>,
}

impl Ledger {
    pub(crate) fn new(allowance: f64, options: &Options) -> Self {
        Self {
            allowance,
            scarcity: options.field.map_or(1.0, scarcity),
            exact: options.certify,
            spent: Spent::default(),
            primes: Vec::new(),
        }
    }

    /// The check prime with this index. The checks share them, which a union bound allows; nothing
    /// else may use them, or the candidates would depend on them.
    pub(super) fn prime(
        &mut self,
        rng: &mut dyn RngCore,
        admits: Option<Primes>,
        index: usize,
    ) -> Result<Field, Cause> {
        while self.primes.len() <= index {
            let mut draws = (0..MAX_DRAWS).map(|_| zp::prime::random(rng, 62, 1));
            let field = draws.find(|field| admits.is_none_or(|admits| admits(field))).ok_or(Cause::UnluckyPrime)?;
            if !self.primes.contains(&field) {
                self.primes.push(field);
            }
        }
        Ok(self.primes[index])
    }

    /// The trials that the next check needs, if each errs with `chance` and `certain` of them
    /// cannot. Puts what remains on the books.
    pub(crate) fn trials(&mut self, chance: f64, certain: Option<usize>) -> usize {
        let (Spent { checks, error }, chance) = (&mut self.spent, (chance * self.scarcity).min(0.5));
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
