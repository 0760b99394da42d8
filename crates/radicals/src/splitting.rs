//! Finding the embeddings modulo a prime, and taking polynomials through them.

use crate::embeddings::Embeddings;
use crate::radical::Radical;
use crate::tower::Tower;
use num_rational::BigRational;
use poly::{DenseRing, Int, Integers, Sparse};
use std::sync::{Arc, PoisonError};
use zp::{Elem, Field};

/// The embeddings of so many primes are remembered.
const REMEMBERED: usize = 1 << 12;

fn residue(field: &Field, q: &BigRational) -> Option<Elem> {
    field.div(field.from_bigint(q.numer()), field.from_bigint(q.denom()))
}

/// The radicand, if it has as many distinct roots as its index says.
fn splitting_radicand(field: &Field, radical: &Radical) -> Option<Elem> {
    let (order, index) = (field.modulus() - 1, u64::from(radical.index));
    let radicand = residue(field, &radical.radicand).filter(|_| order.is_multiple_of(index))?;
    (field.pow(radicand, order / index) == field.one()).then_some(radicand)
}

fn roots(ring: &DenseRing, radicand: Elem, index: u32) -> Vec<Elem> {
    let (field, mut binomial) = (ring.field(), vec![Elem::ZERO; index as usize + 1]);
    (binomial[0], binomial[index as usize]) = (field.neg(radicand), field.one());
    let mut roots = Vec::from_iter(zfactor::factor_mod(ring, &binomial).into_iter().map(|(f, _)| field.neg(f[0])));
    roots.sort_by_key(|&root| field.to_u64(root));
    roots
}

impl Tower {
    /// The embeddings modulo a prime, if all roots of all the radicands exist there and tell the
    /// field's numbers apart. About one prime in the degree of the normal closure has them.
    pub fn embeddings(&self, field: &Field) -> Option<Arc<Embeddings>> {
        let known = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(found) = known().get(&field.modulus()) {
            return Some(found.clone());
        }
        let radicands: Vec<Elem> =
            self.radicals().map(|radical| splitting_radicand(field, radical)).collect::<Option<_>>()?;
        let (ring, mut generators, mut basis) = (DenseRing::new(*field), vec![Vec::new()], vec![vec![field.one()]]);
        for (floor, radicand) in self.floors.iter().zip(radicands) {
            let (roots, degree) = (roots(&ring, radicand, floor.radical.index), floor.relation.len());
            let reduce = |c: &Vec<BigRational>| c.iter().map(|q| residue(field, q)).collect::<Option<Vec<_>>>();
            let relation: Vec<Vec<Elem>> = floor.relation.iter().map(reduce).collect::<Option<_>>()?;
            let mut extended = Vec::new();
            for (generators, basis) in generators.iter().zip(&basis) {
                let minimal = Vec::from_iter(relation.iter().map(|c| field.dot(c, basis)).chain([field.one()]));
                for &root in roots.iter().filter(|&&root| ring.evaluate(&minimal, root).is_zero()) {
                    let powers =
                        field.powers(root).take(degree).flat_map(|p| basis.iter().map(move |&b| field.mul(b, p)));
                    extended.push(([generators, &[root][..]].concat(), powers.collect()));
                }
            }
            (extended.len() == degree * basis.len()).then_some(())?;
            (generators, basis) = extended.into_iter().unzip();
        }
        let found = Arc::new(Embeddings { field: *field, weights: inverse(field, &basis)?, generators, basis });
        let mut known = known();
        if known.len() == REMEMBERED {
            known.clear();
        }
        known.insert(field.modulus(), found.clone());
        Some(found)
    }

    /// The polynomial over the field, modulo the prime, that has these images. They must all have the
    /// same monomials; the result has the generators as further variables.
    pub fn gather(&self, embeddings: &Embeddings, images: &[Sparse<Elem>]) -> Option<Sparse<Elem>> {
        let first = images.first()?;
        images.iter().all(|f| (f.layout(), f.monomials()) == (first.layout(), first.monomials())).then_some(())?;
        let layout = self.layout_with_generators(first.layout(), first.variables());
        let (mut monomials, mut coefficients, mut values) = (Vec::new(), Vec::new(), Vec::new());
        for term in 0..first.len() {
            values.clear();
            values.extend(images.iter().map(|f| f.coefficients()[term]));
            for (index, coordinate) in embeddings.coordinates(&values).enumerate().filter(|(_, c)| !c.is_zero()) {
                self.push_monomial(&layout, &mut monomials, first.layout().unpack(first.monomial(term)), index);
                coefficients.push(coordinate);
            }
        }
        Some(Sparse::from_packed(&layout, monomials, coefficients, &embeddings.field))
    }

    /// The image of a polynomial whose last variables are the generators, without those, and with
    /// residues for its integers. `None` if the coefficient of some monomial vanishes there.
    ///
    /// # Panics
    /// If there is no such embedding, or the polynomial has fewer variables than there are generators.
    pub fn embed(&self, embeddings: &Embeddings, embedding: usize, f: &Sparse<Int>) -> Option<Sparse<Int>> {
        let (field, slots, words) = (&embeddings.field, self.slots(f), f.layout().words());
        let powers = |&(generator, slot): &(usize, poly::Slot)| {
            Vec::from_iter(field.powers(embeddings.generators[embedding][generator]).take(slot.degree() as usize + 1))
        };
        let (powers, mut monomials, mut sums) = (Vec::from_iter(slots.iter().map(powers)), Vec::new(), Vec::new());
        for (monomial, coefficient) in f.terms() {
            let (start, mut value) = (monomials.len(), coefficient.reduce(field));
            monomials.extend(monomial);
            for ((_, slot), powers) in slots.iter().zip(&powers) {
                value = field.mul(value, powers[slot.get(monomial) as usize]);
                slot.clear(&mut monomials[start..]);
            }
            // The generators come last, so the terms of one monomial follow one another.
            match sums.last_mut().filter(|_| monomials[start - words..start] == monomials[start..]) {
                Some(sum) => {
                    *sum = field.add(*sum, value);
                    monomials.truncate(start);
                }
                None => sums.push(value),
            }
        }
        sums.iter().all(|sum| !sum.is_zero()).then_some(())?;
        let coefficients = sums.into_iter().map(|sum| Int::from(field.to_i64(sum))).collect();
        Some(
            Sparse::from_packed(f.layout(), monomials, coefficients, &Integers)
                .rename(f.variables() - self.floors.len(), |v| v),
        )
    }
}

/// The inverse of a small matrix, by Gauss and Jordan.
fn inverse(field: &Field, matrix: &[Vec<Elem>]) -> Option<Vec<Vec<Elem>>> {
    let n = matrix.len();
    let beside_unit = |(i, row): (usize, &Vec<Elem>)| {
        Vec::from_iter(row.iter().copied().chain((0..n).map(|j| field.from_u64(u64::from(i == j)))))
    };
    let mut rows = Vec::from_iter(matrix.iter().enumerate().map(beside_unit));
    for column in 0..n {
        let found = (column..n).find(|&row| !rows[row][column].is_zero())?;
        rows.swap(column, found);
        let mut pivot = rows[column].clone();
        field.scale(&mut pivot, field.inv(rows[column][column])?);
        for row in &mut rows {
            let multiple = field.neg(row[column]);
            field.add_multiple(row, multiple, &pivot);
        }
        rows[column] = pivot;
    }
    Some(rows.into_iter().map(|mut row| row.split_off(n)).collect())
}
