//! Taking one prime after another, until the integers that they give are accepted.

use super::remainder::{Division, Remainder};
use super::{large, reconstruct};
use crate::inspect::shares;
use crate::run::{Run, Stop};
use crate::state::{Level, Modular, Resume};
use num_bigint::BigInt;
use poly::{Int, Sparse};
use probing::Cause;
use zp::Field;

/// Reconstruction waits until the primes have grown by one part in this many.
const GROWTH: u64 = 8;

/// A way to find a level's polynomials modulo primes.
pub(super) trait ByPrimes {
    /// The remainder, if these may be all its factors over the rationals.
    fn remainder(&self) -> Option<&Remainder<'_>>;

    /// Adds at least one prime to the level's residues, going on from `saved` if there is that.
    fn add_primes(&mut self, run: &mut Run, level: &mut Level, saved: Option<(Field, Modular)>) -> Result<(), Stop>;

    /// The result, if these seem to be the polynomials.
    fn accept(&mut self, run: &mut Run, level: &Level, candidates: Vec<Sparse<Int>>) -> Result<Option<Division>, Stop>;
}

/// The length of the longest coefficient in a level's image.
fn image_bits(level: &Level) -> u64 {
    level.image.iter().flat_map(|(f, _)| f).map(BigInt::bits).max().unwrap_or(0)
}

/// The primes that a level's factors are allowed. A factor is hardly ever longer than its image; if
/// it is, the next point allows for more.
pub(super) fn allowed_bits(level: &Level, failures: u32) -> u64 {
    (2 * image_bits(level) + 128) << failures.min(8)
}

/// The work modulo one prime that a checkpoint holds.
pub(super) fn saved(resume: &mut Resume) -> Option<(Field, Modular)> {
    resume.modular.take().map(|(prime, state)| (Field::new(prime).expect("it was checked when it was read"), state))
}

/// Adds primes until the candidates are accepted, or there are more than `allowed_bits` of them.
pub(super) fn run(
    run: &mut Run,
    way: &mut impl ByPrimes,
    level: &mut Level,
    allowed_bits: u64,
    resume: &mut Resume,
) -> Result<Division, Stop> {
    let mut saved = saved(resume);
    let mut next_try = 1;
    loop {
        let bits = level.residues.bits();
        if saved.is_none() && (bits >= next_try || bits > allowed_bits) {
            next_try = bits + bits / GROWTH;
            match try_candidates(run, way, level)? {
                Some(result) => return Ok(result),
                None if bits > allowed_bits => return Err(Cause::UnluckyPrime.into()),
                None => {}
            }
        }
        way.add_primes(run, level, saved.take())?;
    }
}

fn try_candidates(run: &mut Run, way: &mut impl ByPrimes, level: &mut Level) -> Result<Option<Division>, Stop> {
    if !reconstruct::in_place(run, level)? {
        return Ok(None);
    } else if let Some(remainder) = way.remainder().filter(|remainder| large::are_last(run, remainder, level)) {
        return large::take(run, remainder, level);
    }
    let holders = run.peers().when(level.residues.in_shares);
    let candidates = level.residues.first.iter().map(|share| shares::gathered(holders, share.clone())).collect();
    run.on(level, |run| way.accept(run, level, candidates))
}
