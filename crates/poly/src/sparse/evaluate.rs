//! Values and univariate images modulo a prime.

use super::{Sparse, in_chunks};
use crate::{Int, MonomialMap, Slot};
use zp::{Elem, Field};

/// Below this many terms, powers cost less than tables.
const TABLE_TERMS: usize = 12;
/// From this many, terms go in runs that differ only in their last bits: so many, which are two look-ups.
const RUN_TERMS: usize = 1 << 16;
const TAIL_BITS: u32 = 22;
/// Terms whose runs are found and evaluated together, within the first-level cache.
const BLOCK: usize = 512;

/// A coefficient that has a residue.
pub trait Reduce: Sync {
    fn residue(&self, field: &Field) -> Elem;
}

impl Reduce for Int {
    #[inline]
    fn residue(&self, field: &Field) -> Elem {
        self.reduce(field)
    }
}

impl Reduce for Elem {
    #[inline]
    fn residue(&self, _: &Field) -> Elem {
        *self
    }
}

impl<C: Reduce> Sparse<C> {
    /// The value at `point`, which has one residue for each variable.
    pub fn evaluate(&self, field: &Field, point: &[Elem]) -> Elem {
        if self.len() < TABLE_TERMS {
            return self.terms().fold(Elem::ZERO, |sum, (monomial, coefficient)| {
                let powers = self.layout.unpack(monomial).map(|(v, e)| field.pow(point[v], e.into()));
                field.add(sum, powers.fold(coefficient.residue(field), |a, b| field.mul(a, b)))
            });
        }
        if self.len() >= RUN_TERMS {
            return self.by_runs(field, point, None).first().copied().unwrap_or_default();
        }
        let map = MonomialMap::at(&self.layout, self.len(), field, point);
        let term = |i: usize| (self.coefficients[i].residue(field), map.value(field, self.monomial(i)));
        let sums = in_chunks(self.len(), |range| field.sum_of_products(range.len(), |i| term(range.start + i)));
        sums.into_iter().fold(Elem::ZERO, |a, b| field.add(a, b))
    }

    /// The coefficients in `variable`, lowest first and trimmed, with the others set to `point`.
    pub fn restrict(&self, field: &Field, point: &[Elem], variable: usize) -> Vec<Elem> {
        if self.len() >= RUN_TERMS {
            return self.by_runs(field, point, self.layout.slot(variable));
        }
        let value = |v| if v == variable { field.one() } else { point[v] };
        let map = MonomialMap::new(&self.layout, self.len(), field.one(), value, |a, b| field.mul(a, b));
        let slot = self.layout.slot(variable);
        let parts = in_chunks(self.len(), |range| {
            let mut image = vec![Elem::ZERO; self.degree(variable) as usize + 1];
            for i in range {
                let monomial = self.monomial(i);
                let sum = &mut image[slot.map_or(0, |slot| slot.get(monomial)) as usize];
                *sum = field.mul_add(self.coefficients[i].residue(field), map.value(field, monomial), *sum);
            }
            image
        });
        sum_of(field, parts)
    }

    /// [`Sparse::restrict`] to the variable of a slot, or to none. Adjacent terms mostly differ only in
    /// the last few variables, so the value of the others is looked up once for a whole run.
    fn by_runs(&self, field: &Field, point: &[Elem], kept: Option<Slot>) -> Vec<Elem> {
        let (mut head_bits, mut in_tail, mut bits) = (vec![u64::MAX; self.layout.words()], vec![false; point.len()], 0);
        for slot in self.layout.slots().iter().rev().filter(|&&slot| Some(slot) != kept) {
            bits += slot.place().2;
            if bits <= TAIL_BITS {
                slot.clear(&mut head_bits);
                in_tail[slot.variable()] = true;
            }
        }
        let [head, tail] = [false, true].map(|is_tail| {
            let is_own = |v: usize| in_tail[v] == is_tail && kept.is_none_or(|slot| slot.variable() != v);
            let value = |v| if is_own(v) { point[v] } else { field.one() };
            MonomialMap::new(&self.layout, self.len(), field.one(), value, |a, b| field.mul(a, b))
        });
        let words = self.layout.words();
        let parts = in_chunks(self.len(), |range| {
            let mut image = vec![Elem::ZERO; kept.map_or(0, |slot| slot.degree()) as usize + 1];
            let (mut tails, mut heads, mut runs) = ([Elem::ZERO; BLOCK], [Elem::ZERO; BLOCK], Runs::default());
            for start in range.clone().step_by(BLOCK) {
                let coefficients = &self.coefficients[start..range.end.min(start + BLOCK)];
                let monomials = &self.monomials[start * words..][..coefficients.len() * words];
                runs.find(monomials, &head_bits);
                tail.values(field, monomials, &mut tails[..coefficients.len()]);
                head.values(field, &runs.firsts, &mut heads[..runs.bounds.len() - 1]);
                for ((run, first), &head) in runs.bounds.windows(2).zip(runs.firsts.chunks_exact(words)).zip(&heads) {
                    let (coefficients, tails) = (&coefficients[run[0]..run[1]], &tails[run[0]..run[1]]);
                    let value = field.sum_of_products(tails.len(), |i| (coefficients[i].residue(field), tails[i]));
                    let sum = &mut image[kept.map_or(0, |slot| slot.get(first)) as usize];
                    *sum = field.mul_add(value, head, *sum);
                }
            }
            image
        });
        sum_of(field, parts)
    }
}

/// Some monomials, cut where their heads change.
#[derive(Default)]
struct Runs {
    /// Where each run starts, and where the last ends.
    bounds: Vec<usize>,
    /// The first monomial of each.
    firsts: Vec<u64>,
}

impl Runs {
    /// Cuts at most [`BLOCK`] monomials, with no branch that depends on them.
    fn find(&mut self, monomials: &[u64], head_bits: &[u64]) {
        let (words, mut changes) = (head_bits.len(), [0; BLOCK]);
        let len = monomials.len() / words;
        for (word, &mask) in head_bits.iter().enumerate() {
            let neighbours = monomials.chunks_exact(words).zip(monomials[words..].chunks_exact(words));
            changes[1..].iter_mut().zip(neighbours).for_each(|(change, (a, b))| *change |= (a[word] ^ b[word]) & mask);
        }
        self.bounds.resize(len + 1, 0);
        let mut count = 1;
        for (index, &change) in changes[..len].iter().enumerate().skip(1) {
            self.bounds[count] = index;
            count += usize::from(change != 0);
        }
        self.bounds.truncate(count);
        self.firsts.clear();
        self.firsts.extend(self.bounds.iter().flat_map(|&start| &monomials[start * words..][..words]));
        self.bounds.push(len);
    }
}

/// Of polynomials of one length, trimmed.
fn sum_of(field: &Field, parts: Vec<Vec<Elem>>) -> Vec<Elem> {
    let add = |mut sum: Vec<Elem>, part: Vec<Elem>| {
        sum.iter_mut().zip(part).for_each(|(a, b)| *a = field.add(*a, b));
        sum
    };
    crate::trim(parts.into_iter().reduce(add).unwrap_or_default())
}

#[test]
fn runs_agree_with_powers() {
    let field = Field::new(1_000_003).unwrap();
    let exponents = |i: u32| Vec::from_iter((0..24).map(|v| (i >> (v / 2) ^ i >> 9) % (2 + v % 6)));
    let f = Sparse::from_terms(25, (0..3000).map(|i| (exponents(i), field.from_u64(u64::from(i) + 1))), &field);
    let point = Vec::from_iter((0..25).map(|v| field.from_u64(v * v + 2)));
    let naive = f.terms().fold(Elem::ZERO, |sum, (monomial, &c)| {
        field.add(sum, f.layout.unpack(monomial).fold(c, |c, (v, e)| field.mul(c, field.pow(point[v], e.into()))))
    });
    for v in [0, 11, 23, 24] {
        let line = f.by_runs(&field, &point, f.layout.slot(v));
        assert_eq!(field.dot(&line, &Vec::from_iter(field.powers(point[v]).take(line.len()))), naive);
    }
}
