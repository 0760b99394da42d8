//! Integer polynomials from their monic images modulo many primes.

use crate::integer::{self, Poly};
use crate::stop::{Result, Stop, Stopped};
use num_bigint::BigInt;
use poly::DenseRing;
use zp::{Crt, Elem, Field, lanes};

/// The primes are 1 modulo two to this, so that products of a million coefficients take one transform.
const TWO_ADICITY: u32 = 20;
/// Spare bits that a reconstruction must have to be worth confirming.
const MARGIN: u32 = 12;
/// The most residues of the inputs that are held at once (32 MB), and the most primes at once.
const BATCH_RESIDUES: usize = 1 << 22;
const BATCH_PRIMES: usize = 1 << 12;
/// The most residues that are combined at once, in about 0.1 s.
const CRT_RESIDUES: usize = 1 << 16;

/// Monic polynomials modulo a prime, each with a multiplicity.
pub(crate) type Parts = Vec<(Vec<Elem>, u32)>;

/// A computation that commutes with reduction modulo all but a few primes.
pub(crate) trait Problem {
    /// The parts modulo a prime that keeps the inputs' degrees.
    fn solve(&self, ring: &DenseRing, inputs: &[Vec<Elem>]) -> Parts;
    /// How lucky a prime is whose parts have this sum of degrees; no prime beats the true answer.
    fn luck(&self, degree: usize) -> isize;
    /// The answer, if parts with this sum of degrees prove it at once.
    fn obvious(&self, degree: usize) -> Option<Vec<(Poly, u32)>>;
    /// Whether primitive parts, which have the right images modulo one prime, are the answer.
    fn proves(&self, parts: &[(Poly, u32)], stop: Stop) -> Result<bool>;
}

/// What the luckiest primes so far have shown.
struct Evidence {
    /// The degree and the multiplicity of each part.
    pattern: Vec<(usize, u32)>,
    /// The coefficients below the leading ones.
    crt: Crt,
    /// The same for primes that have not yet been added.
    waiting: Vec<(Field, Vec<Elem>)>,
}

/// The proved answer for trimmed inputs, none of them zero.
pub(crate) fn solve(problem: &impl Problem, inputs: &[&[BigInt]], stop: Stop) -> Result<Vec<(Poly, u32)>> {
    let candidates = (1..1u64 << (lanes::MAX_BITS - TWO_ADICITY)).rev().map(|c| (c << TWO_ADICITY) + 1);
    let mut primes = candidates.filter_map(|p| Field::new(p).ok());
    let most = (BATCH_RESIDUES / inputs.iter().map(|f| f.len()).sum::<usize>()).clamp(1, BATCH_PRIMES);
    let (mut evidence, mut used) = (None::<Evidence>, 0);
    loop {
        // Half as many again each time, which bounds the cost of the reconstructions that fail.
        let goal = used + used / 2 + 2;
        while used < goal {
            let batch = if used == 0 { 1 } else { most.min(goal - used) };
            let fields: Vec<Field> = primes.by_ref().take(batch).collect();
            assert!(!fields.is_empty(), "an input that fits in memory needs fewer primes");
            used += batch;
            for (field, images) in reduce(inputs, &fields, stop)? {
                stop.check()?;
                let parts = problem.solve(&DenseRing::new(field), &images);
                if let Some(answer) = problem.obvious(parts.iter().map(|(part, _)| part.len() - 1).sum()) {
                    return Ok(answer);
                }
                Evidence::weigh(&mut evidence, problem, field, &parts);
            }
        }
        if let Some(evidence) = &mut evidence
            && let Some(parts) = evidence.candidate(stop)?
            && problem.proves(&parts, stop)?
        {
            return Ok(parts);
        }
    }
}

/// The inputs modulo each prime that keeps their degrees.
fn reduce(inputs: &[&[BigInt]], fields: &[Field], stop: Stop) -> Result<Vec<(Field, Vec<Vec<Elem>>)>> {
    let mut all: Vec<_> = fields.iter().map(|&field| (field, vec![Vec::new(); inputs.len()])).collect();
    for (i, input) in inputs.iter().enumerate() {
        for c in *input {
            stop.check()?;
            all.iter_mut().zip(zp::reduce_all(c, fields)).for_each(|((_, images), residue)| images[i].push(residue));
        }
    }
    all.retain(|(_, images)| images.iter().all(|image| !image[image.len() - 1].is_zero()));
    Ok(all)
}

impl Evidence {
    /// Keeps the parts if they agree with the evidence, and starts again if they are luckier.
    fn weigh(evidence: &mut Option<Self>, problem: &impl Problem, field: Field, parts: &Parts) {
        let pattern: Vec<(usize, u32)> = parts.iter().map(|(part, power)| (part.len() - 1, *power)).collect();
        let residues: Vec<Elem> = parts.iter().flat_map(|(part, _)| &part[..part.len() - 1]).copied().collect();
        evidence.take_if(|known| problem.luck(known.crt.values().len()) < problem.luck(residues.len()));
        let fresh = || Self { pattern: pattern.clone(), crt: Crt::new(residues.len()), waiting: Vec::new() };
        let known = evidence.get_or_insert_with(fresh);
        if known.pattern == pattern {
            known.waiting.push((field, residues));
        }
    }

    /// The parts that all primes but the last suggest, if the last confirms them.
    fn candidate(&mut self, stop: Stop) -> Result<Option<Vec<(Poly, u32)>>> {
        let Some((field, residues)) = self.waiting.pop() else { return Ok(None) };
        let most = (CRT_RESIDUES / residues.len()).clamp(1, BATCH_PRIMES);
        for batch in self.waiting.chunks(most) {
            stop.check()?;
            self.crt.push_all(batch);
        }
        self.waiting = vec![(field, residues.clone())];
        let (mut parts, mut start) = (Vec::new(), 0);
        for &(degree, multiplicity) in &self.pattern {
            let values = &self.crt.values()[start..start + degree];
            let Some(part) = from_monic(values, self.crt.modulus(), stop)? else { return Ok(None) };
            let image = DenseRing::new(field).monic(&integer::image(&field, &part));
            if image.len() != part.len() || image[..degree] != residues[start..start + degree] {
                return Ok(None);
            }
            parts.push((part, multiplicity));
            start += degree;
        }
        Ok(Some(parts))
    }
}

/// The primitive polynomial whose monic multiple has these lower coefficients, if it has short ones.
pub(crate) fn from_monic(lower: &[BigInt], modulus: &BigInt, stop: Stop) -> Result<Option<Poly>> {
    let divisor = zp::long::Divisor::new(modulus.clone());
    let times = |c: &BigInt, lead: &BigInt| divisor.symmetric(&zp::long::mul(c, lead));
    let is_short = |c: &BigInt| c.bits() + u64::from(MARGIN) < modulus.bits();
    // A fraction can pass for an integer a little shorter than the modulus: if that is 1 modulo `d`, then
    // `1/d` is `(1 - modulus) / d`. So integers are trusted only somewhat beyond the longest so far.
    let mut lead = BigInt::from(1);
    let mut longest = modulus.bits() / 2;
    for c in lower {
        stop.check()?;
        let scaled = times(c, &lead);
        if scaled.bits() > longest {
            let fraction = zp::reconstruct_until(&scaled, modulus, MARGIN, stop.0).ok_or(Stopped)?;
            let Some((numerator, denominator)) = fraction else { return Ok(None) };
            (lead, longest) =
                (zp::long::mul(&lead, &denominator), longest.max(numerator.bits().midpoint(modulus.bits())));
            if !is_short(&lead) {
                return Ok(None);
            }
        }
    }
    let mut f = lower.iter().map(|c| stop.check().map(|()| times(c, &lead))).collect::<Result<Poly>>()?;
    f.push(lead);
    Ok(Some(integer::primitive(f, stop)?.1))
}
