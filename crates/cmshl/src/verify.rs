//! The checks that an answer must pass, and the chance that a wrong one does.
//!
//! Each check repeats an independent trial modulo 62-bit primes that played no part in finding the
//! answer. Check number `k` may err with `1 / (k (k + 1))` of the allowance, which sums to one.

use crate::first_image::{coefficient_bits, rationals};
use crate::run::{Run, Stop};
use crate::survey::LINE_LIMIT;
use crate::{Cause, Limit};
use blackbox::BlackBox;
use num_bigint::BigInt;
use num_rational::BigRational;
use poly::{DenseRing, Int, Sparse};
use zp::{Elem, Field};

/// There are more than 2^55 primes of 62 bits, and each exceeds 2^61.
const PRIMES: f64 = (1u64 << 55) as f64;
const LEAST_PRIME: f64 = (1u64 << 61) as f64;
/// Trials in a row without a value, after which a check gives up.
const UNDEFINED_TRIALS: usize = 16;

pub(crate) struct Verifier {
    allowance: f64,
    /// The checks so far, failed ones included, and the sum of their chances of error.
    pub(crate) spent: (u64, f64),
    primes: Vec<Field>,
}

impl Verifier {
    pub(crate) fn new(allowance: f64) -> Self {
        Self { allowance, spent: (0, 0.0), primes: Vec::new() }
    }
}

/// The chance that a nonzero polynomial of this total degree, with coefficients of this length,
/// vanishes at a random point modulo a random prime. Doubled, for trials that have no value.
pub(crate) fn miss_chance(degree: f64, bits: f64) -> f64 {
    (2.0 * (degree / LEAST_PRIME + (bits / 61.0 + 1.0) / PRIMES)).min(0.5)
}

impl Run<'_> {
    /// The check prime with this index. The checks share them, which a union bound allows.
    pub(crate) fn check_prime(&mut self, index: usize) -> Field {
        while self.verifier.primes.len() <= index {
            let field = zp::prime::random(&mut self.rng, 62, 1);
            if !self.verifier.primes.contains(&field) {
                self.verifier.primes.push(field);
            }
        }
        self.verifier.primes[index]
    }

    /// The product of the powers at a point. Each factor is a job.
    pub(crate) fn product_at<'f>(
        &self,
        field: &Field,
        point: &[Elem],
        powers: impl IntoIterator<Item = (&'f Sparse<Int>, u64)>,
    ) -> Result<Elem, Cause> {
        let powers = Vec::from_iter(powers);
        let power = |r: usize| vec![field.pow(powers[r].0.evaluate(field, point), powers[r].1)];
        let values = self.share_passes(powers.iter().map(|&(f, _)| f), power)?;
        Ok(values.iter().fold(field.one(), |product, value| field.mul(product, value[0])))
    }

    /// A box over some of its factors, at a point.
    pub(crate) fn probe_quotient(
        &mut self,
        source: &dyn BlackBox,
        factors: &[(Sparse<Int>, u64)],
        field: &Field,
        point: &[Elem],
    ) -> Result<Elem, Cause> {
        let divisor = self.product_at(field, point, factors.iter().map(|(f, e)| (f, *e)))?;
        field.div(self.probe(source, field, point)?, divisor).ok_or(Cause::Undefined)
    }

    /// The trials that the next check needs, if each errs with `chance` and `certain` of them
    /// cannot. Puts what remains on the books.
    pub(crate) fn trials(&mut self, chance: f64, certain: Option<usize>) -> usize {
        let (checks, error) = &mut self.verifier.spent;
        *checks += 1;
        let allowed = self.verifier.allowance / (*checks as f64 * (*checks + 1) as f64);
        let trials = ((allowed.ln() / chance.ln()).floor() as usize + 1).max(1);
        match certain {
            Some(certain) if certain <= trials || self.options.certify => certain,
            _ => {
                *error += chance.powi(trials as i32).max(f64::MIN_POSITIVE);
                trials
            }
        }
    }

    /// Runs `trial` modulo successive check primes until `count` have passed, or one fails.
    pub(crate) fn check(
        &mut self,
        count: usize,
        mut trial: impl FnMut(&mut Self, &Field) -> Result<bool, Cause>,
    ) -> Result<(), Cause> {
        let mut passed = 0;
        for index in 0..count + UNDEFINED_TRIALS {
            let field = self.check_prime(index);
            match trial(self, &field) {
                Ok(true) if passed + 1 >= count => return Ok(()),
                Ok(true) => passed += 1,
                Ok(false) => return Err(Cause::Unverified),
                Err(_) => {}
            }
        }
        Err(Cause::Undefined)
    }
}

/// The total degree that a box has at most, or is assumed to.
pub(crate) fn total_degree(source: &dyn BlackBox) -> f64 {
    let assumed = (source.variables() * LINE_LIMIT) as f64;
    source.bounds().map_or(assumed, |bounds| bounds.degrees.iter().map(|&degree| degree as f64).sum())
}

/// The residue of a rational number, if it has one.
pub(crate) fn residue(field: &Field, q: &BigRational) -> Result<Elem, Cause> {
    field.div(field.from_bigint(q.numer()), field.from_bigint(q.denom())).ok_or(Cause::Undefined)
}

/// The constant that is left of a box once all its factors are divided out.
pub(crate) fn constant(
    run: &mut Run,
    source: &dyn BlackBox,
    factors: &[(Sparse<Int>, u64)],
) -> Result<BigRational, Stop> {
    let mut first = source.variables() > 0;
    let bits = coefficient_bits(run, source).min(Limit::CONTENT_BITS);
    let (mut numerators, denominator) = rationals(run, source, bits, |run, field| {
        let value = |run: &mut Run| {
            let point = run.point(field, source.variables());
            run.probe_quotient(source, factors, field, &point)
        };
        let constant = value(run)?;
        // With wrong factors there is no constant, and the primes would run to their limit.
        if std::mem::take(&mut first) && value(run)? != constant {
            return Err(Cause::Unverified.into());
        }
        Ok(Some(vec![constant]))
    })?;
    Ok(BigRational::new(numerators.remove(0), denominator))
}

/// Checks that the box is the constant times the product of the powers.
pub(crate) fn product(
    run: &mut Run,
    source: &dyn BlackBox,
    constant: &BigRational,
    factors: &[(Sparse<Int>, u64)],
) -> Result<(), Cause> {
    let (mut degree, mut bits) = (0.0, (constant.numer().bits() + constant.denom().bits()) as f64);
    for (factor, multiplicity) in factors {
        degree +=
            factor.layout().slots().iter().map(|slot| f64::from(slot.degree())).sum::<f64>() * *multiplicity as f64;
        bits += factor.norm_bits() as f64 * *multiplicity as f64;
    }
    let chance = miss_chance(total_degree(source).max(degree), bits + coefficient_bits(run, source) as f64 + 1.0);
    let trials = run.trials(chance, None);
    run.check(trials, |run, field| {
        let point = run.point(field, source.variables());
        let product = run.product_at(field, &point, factors.iter().map(|(f, e)| (f, *e)))?;
        Ok(field.mul(residue(field, constant)?, product) == run.probe(source, field, &point)?)
    })
}

/// Checks that each factor, with the variables other than `x` at `point`, is a multiple of its image
/// of the same degree. If that is irreducible and the factor has no content, it is irreducible too.
pub(crate) fn have_images<'f>(
    run: &mut Run,
    x: usize,
    point: &[u64],
    pairs: impl IntoIterator<Item = (&'f Sparse<Int>, &'f [BigInt])>,
) -> Result<(), Cause> {
    let mut pairs = Vec::from_iter(pairs);
    if pairs.iter().any(|(factor, image)| factor.degree(x) as usize + 1 != image.len()) {
        return Err(Cause::Unverified);
    }
    pairs.retain(|(_, image)| image.len() > 2);
    // A bound on the minors that vanish if the two are in proportion.
    let minor_bits = |(factor, image): &(&Sparse<Int>, &[BigInt])| {
        let growth = factor.layout().slots().iter().map(|s| u64::from(s.degree()) * bits_of(point[s.variable()]));
        factor.norm_bits() + growth.sum::<u64>() + image.iter().map(BigInt::bits).max().unwrap_or(0) + 1
    };
    let Some(bits) = pairs.iter().map(minor_bits).max() else { return Ok(()) };
    // The check errs only if the first factor that is wrong passes it.
    let trials = run.trials(miss_chance(0.0, bits as f64), Some(bits.div_ceil(61) as usize));
    run.check(trials, |run, field| {
        let ring = DenseRing::new(*field);
        let point: Vec<Elem> = point.iter().map(|&c| field.from_u64(c)).collect();
        let line = |r: usize| ring.monic(&pairs[r].0.restrict(field, &point, x));
        let found = run.share_passes(pairs.iter().map(|&(f, _)| f), line)?;
        pairs.iter().zip(found).try_fold(true, |all, ((_, image), found)| {
            let expected = ring.monic(&image.iter().map(|c| field.from_bigint(c)).collect::<Vec<_>>());
            if expected.len() < image.len() { Err(Cause::UnluckyPrime) } else { Ok(all && found == expected) }
        })
    })
}

pub(crate) fn bits_of(n: u64) -> u64 {
    (64 - n.leading_zeros()).into()
}

/// `None` proves that the coefficients of `f` in `x` have no common factor but an integer.
/// Otherwise gives a variable in which they very likely have one.
pub(crate) fn content_variable(run: &mut Run, f: &Sparse<Int>, x: usize) -> Option<usize> {
    let slot = f.layout().slot(x).expect("the main variable occurs");
    if let Some(&(v, _)) = f.monomial_content().iter().find(|&&(v, _)| v != x) {
        return Some(v);
    }
    let mut counts = vec![0usize; slot.degree() as usize + 1];
    f.terms().for_each(|(monomial, _)| counts[slot.get(monomial) as usize] += 1);
    let mut by_size: Vec<(usize, u32)> = counts.into_iter().zip(0..).filter(|&(terms, _)| terms > 0).collect();
    by_size.sort_unstable();
    if by_size[0].0 == 1 {
        return None;
    }
    // A content in v divides the smallest coefficient, so it keeps its degree wherever that does.
    let smallest: Vec<Sparse<Int>> =
        by_size.iter().take(2).map(|&(_, exponent)| f.coefficient_of(x, exponent)).collect();
    let ring = DenseRing::new(run.check_prime(0));
    smallest[0].layout().slots().iter().map(|slot| slot.variable()).find(|&v| {
        !smallest[1..].iter().chain([f, f]).any(|other| {
            let point = run.point(ring.field(), f.variables());
            let [a, b] = [&smallest[0], other].map(|g| g.restrict(ring.field(), &point, v));
            a.len() == smallest[0].degree(v) as usize + 1 && ring.gcd(&a, &b).len() == 1
        })
    })
}
