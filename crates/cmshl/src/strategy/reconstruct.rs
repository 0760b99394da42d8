//! From polynomials modulo primes, each known up to a constant, to primitive integer ones.

use crate::run::{Run, Stop};
use crate::state::{Level, Residues};
use num_bigint::BigInt;
use poly::Int;
use probing::Peers;
use rayon::prelude::*;
use std::ops::Range;
use zp::{Crt, Elem, Field};

/// Spare bits that a coefficient must have modulo one prime. Few, since a wrong candidate only costs a check.
const MARGIN: u32 = 8;
/// From this many primes, a polynomial is scaled to its image, which leaves a short denominator
/// however long its first coefficient is. That halves the primes.
const MANY_PRIMES: usize = 4;
/// Residues in one parallel task.
const CHUNK: usize = 1 << 13;

/// Integers over a common positive denominator.
struct Fractions {
    numerators: Vec<Int>,
    denominator: Int,
}

/// Puts the simplest integer polynomials that fit the level's residues in the place of those modulo the
/// first prime. Gives whether all are simple enough to be worth checking.
pub(super) fn in_place(run: &mut Run, level: &mut Level) -> Result<bool, Stop> {
    let holders = run.peers().when(level.residues.in_shares);
    for index in 0..level.residues.first.len() {
        level.residues.rescale(holders, index)?;
        let fractions = run.on(level, |run| {
            let cancelled = run.cancelled();
            run.attend(|| fractions(level, index, &cancelled))
        })?;
        let denominators = holders.gather(fractions.as_ref().map(|own| own.denominator.clone()));
        let Some((own, denominators)) = fractions.zip(denominators.into_iter().collect()) else { return Ok(false) };
        level.residues.replace(index, primitive(holders, own, denominators));
    }
    Ok(true)
}

fn fractions(level: &Level, index: usize, cancelled: &(dyn Fn() -> bool + Sync)) -> Option<Fractions> {
    let (residues, support) = (&level.residues, &level.residues.first[index]);
    match residues.primes[..] {
        _ if support.is_empty() => Some(Fractions { numerators: Vec::new(), denominator: Int::ONE }),
        [only] => from_one_prime(&only, support.coefficients()),
        _ => Scaled { residues, index, scales: scales(level, index)? }.reconstruct(cancelled),
    }
}

/// This process's numerators over the `denominators` of all, and then over the content of all.
fn primitive(holders: Peers, Fractions { mut numerators, denominator }: Fractions, denominators: Vec<Int>) -> Vec<Int> {
    let exactly = |a: &Int, b: &Int| a.divide(b).expect("it divides");
    let common = denominators.into_iter().reduce(|a, b| &a * &exactly(&b, &a.gcd(&b))).unwrap_or(Int::ONE);
    let multiplier = exactly(&common, &denominator);
    if multiplier != Int::ONE {
        numerators.iter_mut().for_each(|n| *n = &*n * &multiplier);
    }
    let own = numerators.iter().try_fold(Int::ZERO, |gcd, n| Some(gcd.gcd(n)).filter(|gcd| *gcd != Int::ONE));
    let content = holders.gather(own.unwrap_or(Int::ONE)).into_iter().fold(Int::ZERO, |gcd, theirs| gcd.gcd(&theirs));
    // Only a polynomial that was scaled to its image can have lost its sign, and that is never in shares.
    let is_negative = holders.is_alone() && numerators.first().is_some_and(Int::is_negative);
    let content = if is_negative { -&content } else { content };
    if content != Int::ONE {
        numerators.iter_mut().for_each(|n| *n = exactly(n, &content));
    }
    numerators
}

/// [`zp::reconstruct_vector`] without a big integer for each term.
fn from_one_prime(field: &Field, residues: &[Int]) -> Option<Fractions> {
    let small = |c: i64| c.unsigned_abs() < field.modulus() >> MARGIN;
    let times = |c: &Int, denominator: Elem| field.to_i64(field.mul(c.reduce(field), denominator));
    let (mut denominator, mut scale) = (1i64, field.one());
    for residue in residues {
        let numerator = if denominator == 1 { residue.to_i64()? } else { times(residue, scale) };
        if !small(numerator) {
            let (_, more) = zp::reconstruct(&numerator.into(), &field.modulus().into(), MARGIN)?;
            denominator = denominator.checked_mul(more.try_into().ok()?).filter(|&d| small(d))?;
            scale = field.from_i64(denominator);
        }
    }
    let numerator = |residue: &Int| Int::from(times(residue, scale));
    let numerators: Vec<Int> = match residues.len() > CHUNK {
        true => residues.par_iter().with_min_len(CHUNK).map(numerator).collect(),
        false => residues.iter().map(numerator).collect(),
    };
    (denominator == 1 || numerators.iter().all(|n| n.to_i64().is_some_and(small)))
        .then(|| Fractions { numerators, denominator: denominator.into() })
}

/// What to multiply a polynomial's residues by, for each prime.
fn scales(level: &Level, index: usize) -> Option<Vec<Elem>> {
    let Residues { primes, first, in_shares, .. } = &level.residues;
    let Some((image, _)) = level.image.get(index).filter(|_| primes.len() >= MANY_PRIMES && !in_shares) else {
        return Some(primes.iter().map(Field::one).collect());
    };
    let (f, x) = (&first[index], first[index].layout().slot(level.main)?);
    let leading = Vec::from_iter((0..f.len()).filter(|&term| x.get(f.monomial(term)) == x.degree()));
    let scale = |(prime, field): (usize, &Field)| {
        let point = Vec::from_iter(level.point.iter().map(|&c| field.from_u64(c)));
        let map = poly::MonomialMap::at(f.layout(), leading.len(), field, &point);
        let term = |i: usize| (level.residues.get(prime, index, leading[i]), map.value(field, f.monomial(leading[i])));
        field.div(field.from_bigint(image.last()?), field.sum_of_products(leading.len(), term))
    };
    primes.iter().enumerate().map(scale).collect()
}

/// One polynomial's residues modulo several primes, each times a scale.
struct Scaled<'a> {
    residues: &'a Residues,
    index: usize,
    scales: Vec<Elem>,
}

impl Scaled<'_> {
    /// The numerators over a common denominator. That comes from a few *witnesses*; a term whose
    /// numerator is not short, and at the end the longest, is made one too.
    fn reconstruct(mut self, cancelled: &(dyn Fn() -> bool + Sync)) -> Option<Fractions> {
        let len = self.residues.first[self.index].len();
        let mut witnesses = vec![0, len / 2, len - 1];
        let (mut numerators, mut common) = (None::<Vec<Int>>, BigInt::from(1));
        loop {
            let crt = self.combine(&witnesses);
            let (_, denominator) = zp::reconstruct_vector(crt.values(), crt.modulus(), 2 * MARGIN)?;
            if denominator == BigInt::from(1) && numerators.is_some() {
                return numerators.map(|numerators| Fractions { numerators, denominator: common.into() });
            }
            common *= &denominator;
            for (scale, field) in self.scales.iter_mut().zip(&self.residues.primes) {
                *scale = field.mul(*scale, field.from_bigint(&denominator));
            }
            drop(numerators.take());
            let most_bits = crt.modulus().bits() - u64::from(2 * MARGIN) - 1;
            let witness = match self.all_short(len, most_bits, cancelled) {
                Ok(all) => {
                    let longest = (0..len).max_by_key(|&term| all[term].bits())?;
                    numerators = Some(all);
                    longest
                }
                Err(long) => long.filter(|long| !witnesses.contains(long))?,
            };
            witnesses.push(witness);
        }
    }

    fn combine(&self, terms: &[usize]) -> Crt {
        let image = |(prime, (field, &scale)): (usize, (&Field, &Elem))| {
            (*field, terms.iter().map(|&term| field.mul(self.residues.get(prime, self.index, term), scale)).collect())
        };
        let mut crt = Crt::new(terms.len());
        crt.push_all(&Vec::from_iter(self.residues.primes.iter().zip(&self.scales).enumerate().map(image)));
        crt
    }

    /// All the integers, or else the first term whose integer is too long; or neither, once cancelled.
    fn all_short(
        &self,
        len: usize,
        most_bits: u64,
        cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<Vec<Int>, Option<usize>> {
        let (mut all, chunk) = (vec![Int::ZERO; len], (CHUNK / self.scales.len()).max(4));
        let fill = |(index, out): (usize, &mut [Int])| {
            if cancelled() {
                return Some(None);
            }
            self.integers(index * chunk..index * chunk + out.len(), out);
            out.iter().position(|n| n.bits() > most_bits).map(|long| Some(index * chunk + long))
        };
        let failure = match len > chunk {
            true => all.par_chunks_mut(chunk).enumerate().find_map_first(fill),
            false => fill((0, &mut all)),
        };
        failure.map_or(Ok(all), Err)
    }

    fn integers(&self, terms: Range<usize>, out: &mut [Int]) {
        let [low, high] = &self.residues.primes[..] else {
            let crt = self.combine(&Vec::from_iter(terms));
            return out.iter_mut().zip(crt.values()).for_each(|(to, value)| *to = value.clone().into());
        };
        // Two primes, the usual case for a large factor, need no more than 128 bits.
        let inverse = high.inv(high.from_u64(low.modulus())).expect("the primes differ");
        for (term, to) in terms.zip(out) {
            let first = low.to_i64(low.mul(self.residues.get(0, self.index, term), self.scales[0]));
            let rest = high.sub(high.mul(self.residues.get(1, self.index, term), self.scales[1]), high.from_i64(first));
            let value =
                i128::from(first) + i128::from(high.to_i64(high.mul(rest, inverse))) * i128::from(low.modulus());
            *to = i64::try_from(value).map_or_else(|_| BigInt::from(value).into(), Int::from);
        }
    }
}
