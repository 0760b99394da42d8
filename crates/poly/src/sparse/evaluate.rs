//! Values and univariate images modulo a prime.

use super::{Sparse, in_chunks};
use crate::{Int, MonomialMap, Slot};
use std::ops::Range;
use zp::{Elem, Field};

/// Below this many terms, powers cost less than tables.
const TABLE_TERMS: usize = 12;
/// From this many, terms go in runs that differ only in their last bits: so many, which are two look-ups.
const RUN_TERMS: usize = 1 << 16;
const TAIL_BITS: u32 = 22;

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
        let parts = in_chunks(self.len(), |Range { mut start, end }| {
            let mut image = vec![Elem::ZERO; kept.map_or(0, |slot| slot.degree()) as usize + 1];
            while start < end {
                let first = self.monomial(start);
                let shares_head = |&i: &usize| {
                    first.iter().zip(self.monomial(i)).zip(&head_bits).all(|((a, b), mask)| (a ^ b) & mask == 0)
                };
                let len = 1 + (start + 1..end).take_while(shares_head).count();
                let term = |i: usize| (self.coefficients[i].residue(field), tail.value(field, self.monomial(i)));
                let sum = &mut image[kept.map_or(0, |slot| slot.get(first)) as usize];
                *sum = field.mul_add(field.sum_of_products(len, |i| term(start + i)), head.value(field, first), *sum);
                start += len;
            }
            image
        });
        sum_of(field, parts)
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
