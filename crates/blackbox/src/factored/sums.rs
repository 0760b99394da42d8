//! Sums of products of atoms. Fractions are merged two at a time, and cancelled as they go.

use super::atoms::Atoms;
use super::powers::Factored;
use crate::expr::Error;
use num_bigint::BigInt;
use num_traits::Zero;
use poly::{DenseRing, Int, Integers, Sparse};
use rand::SeedableRng;
use std::collections::HashMap;
use zp::{Elem, Field};

/// A sum is expanded if that takes at most this many times its terms as written, plus a few.
const EXPANSION: f64 = 8.0;
const FEW_TERMS: f64 = 64.0;
/// Nor may multiplying out pair more terms than this for each term as written: in one variable the
/// result is always short, but its cost is cubic in the degree.
const PAIRS_PER_TERM: f64 = 4096.0;
/// Numerators of a higher degree are not cancelled here, since the test writes out a whole line.
const MAX_CANCELLED_DEGREE: u32 = 1 << 14;

/// The sum of any terms.
pub(super) fn sum(atoms: &mut Atoms, terms: Vec<Factored>) -> Result<Factored, Error> {
    let mut level: Vec<Factored> =
        by_denominator(atoms, terms).into_iter().map(|group| add(atoms, group)).collect::<Result<_, _>>()?;
    // Neighbours are the likeliest to cancel, and a balanced tree keeps the cofactors short.
    while level.len() > 1 {
        let mut rest = level.into_iter();
        level = Vec::new();
        while let Some(first) = rest.next() {
            level.push(add(atoms, std::iter::once(first).chain(rest.next()).collect())?);
        }
    }
    Ok(level.pop().unwrap_or_else(|| Factored::constant(BigInt::ZERO)))
}

/// The atoms below the line, other than single variables, with their powers.
fn denominator(atoms: &Atoms, term: &Factored) -> Vec<(usize, i64)> {
    let powers = term.powers.iter().map(|(&atom, &power)| (atom, power));
    powers.filter(|&(atom, power)| power < 0 && atoms.polynomial(atom).is_none_or(|f| f.len() > 1)).collect()
}

/// The terms in groups with one [`denominator`], in the order in which those first appear.
fn by_denominator(atoms: &Atoms, terms: Vec<Factored>) -> Vec<Vec<Factored>> {
    let (mut groups, mut places) = (Vec::<Vec<Factored>>::new(), HashMap::new());
    for term in terms {
        let place = *places.entry(denominator(atoms, &term)).or_insert(groups.len());
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push(term);
    }
    groups
}

/// The sum over the least common denominator.
fn add(atoms: &mut Atoms, mut terms: Vec<Factored>) -> Result<Factored, Error> {
    terms.retain(|term| !term.constant.is_zero());
    if terms.len() < 2 {
        return Ok(terms.pop().unwrap_or_else(|| Factored::constant(BigInt::ZERO)));
    }
    let mut common = Factored::extract_common(&mut terms.iter_mut().collect::<Vec<_>>())?;
    let rest = if is_worth_expanding(atoms, &terms) {
        let parts: Vec<Sparse<Int>> = terms.iter().map(|term| atoms.expand(term)).collect();
        let numerator = cancel(atoms, Sparse::sum(atoms.variables(), &parts, &Integers), &mut common)?;
        atoms.of_polynomial(numerator)
    } else {
        atoms.of_terms(terms)
    };
    common.times(&rest, 1)?;
    Ok(common)
}

fn is_worth_expanding(atoms: &Atoms, terms: &[Factored]) -> bool {
    let (mut written, mut expanded, mut pairs) = (0.0, 0.0, 0.0);
    for term in terms {
        let len = atoms.expanded_len(term);
        written += atoms.written_len(term) as f64 + 1.0;
        expanded += len;
        pairs += len * term.powers.len() as f64;
    }
    expanded <= EXPANSION * written + FEW_TERMS && pairs <= PAIRS_PER_TERM * written
}

/// Divides `numerator` by the atoms in the denominator of `common` as far as it goes, and takes them off there.
fn cancel(atoms: &Atoms, mut numerator: Sparse<Int>, common: &mut Factored) -> Result<Sparse<Int>, Error> {
    let candidates = denominator(atoms, common);
    if candidates.is_empty() || numerator.is_constant() {
        return Ok(numerator);
    }
    let mut sieve = Sieve::new(atoms.variables());
    for (atom, power) in candidates {
        let Some(divisor) = atoms.polynomial(atom) else { continue };
        for _ in power..0 {
            if !sieve.may_divide(divisor, &numerator) {
                break;
            }
            let Some(quotient) = numerator.divide(divisor, &Integers) else { break };
            numerator = quotient;
            sieve.lines.clear();
            common.times(&Factored::atom(atom), 1)?;
        }
    }
    Ok(numerator)
}

/// Rules out most divisors on one line modulo a prime, where a failing division would run long.
struct Sieve {
    ring: DenseRing,
    point: Vec<Elem>,
    /// The numerator on the line in each variable that has been needed.
    lines: HashMap<usize, Vec<Elem>>,
}

impl Sieve {
    fn new(variables: usize) -> Self {
        let (field, rng) =
            (Field::new((1 << 61) - 1).expect("a prime"), &mut rand_chacha::ChaCha8Rng::seed_from_u64(0));
        let point = (0..variables).map(|_| field.random(rng)).collect();
        Self { ring: DenseRing::new(field), point, lines: HashMap::new() }
    }

    fn may_divide(&mut self, divisor: &Sparse<Int>, numerator: &Sparse<Int>) -> bool {
        let (field, slots) = (self.ring.field(), divisor.layout().slots());
        let v = slots[0].variable();
        let fits = slots.iter().all(|slot| slot.degree() <= numerator.degree(slot.variable()));
        if !fits || numerator.degree(v) > MAX_CANCELLED_DEGREE {
            return false;
        }
        let line = self.lines.entry(v).or_insert_with(|| numerator.restrict(field, &self.point, v));
        let divisor = divisor.restrict(field, &self.point, v);
        divisor.is_empty() || self.ring.div_rem(line, &divisor).1.is_empty()
    }
}
