//! Values and univariate images modulo a prime.

use super::{Sparse, in_chunks};
use crate::{Int, MonomialMap};
use zp::{Elem, Field};

/// Below this many terms, powers cost less than tables.
const TABLE_TERMS: usize = 12;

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
        let map = MonomialMap::at(&self.layout, self.len(), field, point);
        let term = |i: usize| (self.coefficients[i].residue(field), map.value(field, self.monomial(i)));
        let sums = in_chunks(self.len(), |range| field.sum_of_products(range.len(), |i| term(range.start + i)));
        sums.into_iter().fold(Elem::ZERO, |a, b| field.add(a, b))
    }

    /// The coefficients in `variable`, lowest first and trimmed, with the others set to `point`.
    pub fn restrict(&self, field: &Field, point: &[Elem], variable: usize) -> Vec<Elem> {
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
        let add = |mut sum: Vec<Elem>, part: Vec<Elem>| {
            sum.iter_mut().zip(part).for_each(|(a, b)| *a = field.add(*a, b));
            sum
        };
        crate::trim(parts.into_iter().reduce(add).unwrap_or_default())
    }
}
