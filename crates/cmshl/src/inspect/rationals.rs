//! Rational numbers from their residues modulo as many primes as it takes.

use super::size::coefficient_bits;
use super::values::random_quotient;
use crate::api::{Error, Limit, Options};
use crate::run::{Run, Stop};
use blackbox::BlackBox;
use num_bigint::BigInt;
use num_rational::BigRational;
use poly::{Int, Sparse};
use probing::{Cause, Context, Peers, probe_cost};
use zp::{Crt, Elem, Field};

/// Spare bits that a reconstruction must have to be worth confirming.
const MARGIN: u32 = 6;
/// Unlucky primes in a row, after which the first prime is taken to have been the unlucky one.
const UNLUCKY_PRIMES: usize = 8;
/// With this many primes, one is repeated to see that the numbers exist.
const DOUBTFUL_PRIMES: usize = 16;
/// Each batch adds one prime for this many so far, which bounds the waste and the reconstructions.
const GROWTH: usize = 5;
/// Products for one prime, from which two always go side by side, where values are not dear as such.
const PAIRED_WORK: f64 = 1e6;
/// Products for setting up a prime.
const PRIME_COST: f64 = 2e4;

/// Numerators, and their one positive denominator.
type Fractions = (Vec<BigInt>, BigInt);

/// A vector of rationals that come from a box.
pub(crate) struct Rationals<'a> {
    pub(crate) source: &'a dyn BlackBox,
    /// No number is longer. If they seem to be, a box without bounds is no polynomial, and one with
    /// bounds has been misjudged.
    pub(crate) bits: u64,
    /// Products for one prime; `None` if each takes all processes, so that they must go in turn.
    pub(crate) cost: Option<f64>,
}

impl Rationals<'_> {
    pub(crate) fn prime(&self, context: &mut Context) -> Field {
        // Terms are evaluated on scalars, where the longest primes are the best.
        context.prime(if self.source.polynomial().is_some() { 62 } else { zp::lanes::MAX_BITS })
    }

    /// The numbers, from their residues modulo a `first` prime and modulo any more that they need.
    /// `residues` gives `None` for an unlucky prime.
    pub(crate) fn reconstruct(
        &self,
        run: &mut Run,
        first: (Field, Vec<Elem>),
        residues: impl Fn(&mut Context, &Field) -> Result<Option<Vec<Elem>>, probing::Stop> + Sync,
    ) -> Result<Fractions, Stop> {
        let (mut crt, mut used, mut unlucky) = (Crt::new(first.1.len()), vec![first.0.modulus()], 0);
        let (mut images, mut repeated) = (vec![first], false);
        loop {
            let candidate = run.attend(|| {
                crt.push_all(&images);
                zp::reconstruct_vector(crt.values(), crt.modulus(), MARGIN)
            })?;
            let exhausted = crt.modulus().bits() > self.bits.saturating_mul(2).saturating_add(128);
            let paired = self.source.cost().is_some() && self.cost >= Some(PAIRED_WORK) && candidate.is_none();
            let count = if candidate.is_some() { 1 } else { (used.len() / GROWTH).max(1) };
            images = self.batch(run, &mut used, count.next_multiple_of(if paired { 2 } else { 1 }), &residues)?;
            if let Some((field, first)) = images.first().filter(|_| !repeated && used.len() >= DOUBTFUL_PRIMES) {
                // Residues that depend on the random choices come from a variable that the survey's prime hid.
                repeated = true;
                if residues(run, field)?.is_some_and(|second| second != *first) {
                    return Err(Cause::UnluckyPrime.into());
                }
            }
            unlucky = if images.is_empty() { unlucky + 1 } else { 0 };
            // Looking small proves little: modulo `c * 2^25 + 1`, the number `2^25` is `-1/c`. So
            // fractions count only once a further prime agrees with them.
            match candidate {
                Some(candidate) if images.first().is_some_and(|image| agrees(&candidate, image)) => {
                    return Ok(candidate);
                }
                _ if unlucky == UNLUCKY_PRIMES => return Err(Cause::UnluckyPrime.into()),
                _ if exhausted && !images.is_empty() => return Err(self.too_long(run)),
                _ => {}
            }
        }
    }

    /// The residues modulo those of `count` new primes that are lucky.
    fn batch(
        &self,
        run: &mut Run,
        used: &mut Vec<u64>,
        count: usize,
        residues: &(impl Fn(&mut Context, &Field) -> Result<Option<Vec<Elem>>, probing::Stop> + Sync),
    ) -> Result<Vec<(Field, Vec<Elem>)>, Stop> {
        let mut fields = Vec::new();
        while fields.len() < count {
            let field = self.prime(run);
            if !used.contains(&field.modulus()) {
                used.push(field.modulus());
                fields.push(field);
            }
        }
        let found = match self.cost.filter(|_| count > 1) {
            None => fields.iter().map(|field| residues(run, field)).collect(),
            Some(cost) => {
                run.share_runs(&vec![(cost + PRIME_COST) as u64; count], |context, i| residues(context, &fields[i]))?
            }
        };
        let found = found.into_iter().collect::<Result<Vec<_>, _>>()?;
        Ok(fields.into_iter().zip(found).filter_map(|(field, residues)| Some((field, residues?))).collect())
    }

    fn too_long(&self, run: &Run) -> Stop {
        if self.source.bounds().is_some() { Cause::UnluckyPrime.into() } else { inconsistent(run.options).into() }
    }
}

/// The error for a box without bounds whose numbers outgrow the limit.
pub(crate) fn inconsistent(options: &Options) -> Error {
    let limit = options.max_coefficient_bits;
    Error::NotPolynomial(format!("its values modulo different primes fit no coefficients of up to {limit} bits"))
}

fn agrees((numerators, denominator): &Fractions, (field, residues): &(Field, Vec<Elem>)) -> bool {
    let scale = field.from_bigint(denominator);
    !scale.is_zero() && numerators.iter().zip(residues).all(|(n, &r)| field.from_bigint(n) == field.mul(r, scale))
}

/// The constant that is left of a box once all its factors are divided out.
pub(crate) fn constant(
    run: &mut Run,
    holders: Peers,
    source: &dyn BlackBox,
    factors: &[(Sparse<Int>, u64)],
) -> Result<BigRational, Stop> {
    let bits = coefficient_bits(run.options, source).min(Limit::CONTENT_BITS);
    let terms: usize = factors.iter().map(|(f, _)| f.len()).sum();
    // The factors' passes are shared out as they are, so only the box counts towards pairing primes.
    let cost = probe_cost(source.cost()) + (terms as f64).min(PAIRED_WORK / 2.0);
    let rationals = Rationals { source, bits, cost: holders.is_alone().then_some(cost) };
    let (field, powers) = (rationals.prime(run), || factors.iter().map(|(f, e)| (f, *e)));
    let first = random_quotient(run, holders, source, powers(), &field)?;
    // With wrong factors there is no constant, and the primes would run to their limit.
    if source.variables() > 0 && random_quotient(run, holders, source, powers(), &field)? != first {
        return Err(Cause::Unverified.into());
    }
    let value = |context: &mut Context, field: &Field| {
        Ok(Some(vec![random_quotient(context, holders, source, powers(), field)?]))
    };
    let (mut numerators, denominator) = rationals.reconstruct(run, (field, vec![first]), value)?;
    // One number is reconstructed in its lowest terms.
    Ok(BigRational::new_raw(numerators.remove(0), denominator))
}
