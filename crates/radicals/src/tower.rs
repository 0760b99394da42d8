//! The field, and exact arithmetic in it.

use crate::embeddings::Embeddings;
use crate::radical::{Polar, Radical};
use num_rational::BigRational;
use num_traits::{One, Zero};
use std::collections::HashMap;
use std::sync::{Arc, Mutex};

/// An element of a [`Tower`], by its coordinates in the basis. The power of the first generator changes fastest.
pub type Number = Vec<BigRational>;

/// A generator, and its minimal polynomial over those before it: monic, and without its leading term.
#[derive(Clone, Debug)]
pub(crate) struct Floor {
    pub(crate) radical: Radical,
    pub(crate) relation: Vec<Number>,
}

/// The rationals, extended by one radical after another. The default is the rationals.
#[derive(Debug, Default)]
pub struct Tower {
    pub(crate) floors: Vec<Floor>,
    /// For the primes that have been asked about and split.
    pub(crate) known: Mutex<HashMap<u64, Arc<Embeddings>>>,
}

impl Tower {
    /// This field with one more generator. `relation` has the coefficients of its minimal polynomial,
    /// lowest first, without the leading one.
    ///
    /// # Panics
    /// If there are fewer than two, or they are not numbers of this field.
    pub fn extended(&self, radical: Radical, relation: Vec<Number>) -> Self {
        assert!(relation.len() > 1 && relation.iter().all(|c| c.len() == self.degree()), "a proper extension");
        Self {
            floors: self.floors.iter().cloned().chain([Floor { radical, relation }]).collect(),
            known: Mutex::default(),
        }
    }

    /// The degree over the rationals.
    pub fn degree(&self) -> usize {
        self.floors.iter().map(|floor| floor.relation.len()).product()
    }

    /// The generators, in order.
    pub fn radicals(&self) -> impl ExactSizeIterator<Item = &Radical> {
        self.floors.iter().map(|floor| &floor.radical)
    }

    /// The power of each generator in the element of the basis with this index.
    pub fn exponents(&self, mut index: usize) -> impl Iterator<Item = usize> {
        self.floors.iter().map(move |floor| {
            let exponent = index % floor.relation.len();
            index /= floor.relation.len();
            exponent
        })
    }

    /// Zero.
    pub fn zero(&self) -> Number {
        vec![BigRational::zero(); self.degree()]
    }

    /// A rational number.
    pub fn rational(&self, q: BigRational) -> Number {
        let mut number = self.zero();
        number[0] = q;
        number
    }

    /// The generator with this index.
    ///
    /// # Panics
    /// If there is none.
    pub fn generator(&self, index: usize) -> Number {
        let mut number = self.zero();
        number[self.floors[..index].iter().map(|floor| floor.relation.len()).product::<usize>()] = BigRational::one();
        number
    }

    /// The product.
    ///
    /// # Panics
    /// Unless both are numbers of this field.
    pub fn mul(&self, a: &[BigRational], b: &[BigRational]) -> Number {
        assert!(a.len() == self.degree() && b.len() == a.len(), "numbers of this field");
        product(&self.floors, a, b)
    }

    /// A power, unless it divides by zero.
    ///
    /// # Panics
    /// Unless the base is a number of this field.
    pub fn pow(&self, base: &[BigRational], exponent: i64) -> Option<Number> {
        let base = if exponent < 0 { self.inverse(base)? } else { base.to_vec() };
        let (exponent, mut power) = (exponent.unsigned_abs(), self.rational(BigRational::one()));
        for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
            power = self.mul(&power, &power);
            if exponent >> bit & 1 == 1 {
                power = self.mul(&power, &base);
            }
        }
        Some(power)
    }

    /// By Gauss and Jordan: each row is a multiple of `a`, and the multiplier that gives it.
    fn inverse(&self, a: &[BigRational]) -> Option<Number> {
        if a[1..].iter().all(Zero::is_zero) {
            return (!a[0].is_zero()).then(|| self.rational(a[0].recip()));
        }
        let row = |index: usize| {
            let mut unit = self.zero();
            unit[index] = BigRational::one();
            [self.mul(a, &unit), unit].concat()
        };
        let mut rows = Vec::from_iter((0..a.len()).map(row));
        for column in 0..a.len() {
            let found = (column..a.len()).find(|&row| !rows[row][column].is_zero())?;
            rows.swap(column, found);
            let pivot = Vec::from_iter(rows[column].iter().map(|entry| entry / &rows[column][column]));
            for row in rows.iter_mut().filter(|row| !row[column].is_zero()) {
                let multiple = row[column].clone();
                row.iter_mut().zip(&pivot).filter(|(_, p)| !p.is_zero()).for_each(|(entry, p)| *entry -= &multiple * p);
            }
            rows[column] = pivot;
        }
        Some(rows.swap_remove(0).split_off(a.len()))
    }

    /// How nearly the principal value of a radical is a root of a polynomial over this field, whose
    /// coefficients come lowest first: the size of the value there, over that of its largest term.
    pub fn residual(&self, coefficients: &[Number], at: &Radical) -> f64 {
        let mut terms = Vec::new();
        for (power, coefficient) in coefficients.iter().enumerate() {
            for (index, q) in coefficient.iter().enumerate().filter(|(_, q)| !q.is_zero()) {
                let powers = self.radicals().zip(self.exponents(index)).chain([(at, power)]);
                terms.push(powers.fold(Polar::of(q), |term, (radical, e)| term.times_power(radical.polar(), e)));
            }
        }
        let largest = terms.iter().map(|term| term.log).fold(f64::NEG_INFINITY, f64::max);
        let part =
            |of: fn(f64) -> f64| terms.iter().map(|term| (term.log - largest).exp() * of(term.angle)).sum::<f64>();
        part(f64::cos).hypot(part(f64::sin))
    }
}

/// As polynomials in the last generator, over the field of the others.
fn product(floors: &[Floor], a: &[BigRational], b: &[BigRational]) -> Number {
    let Some((top, lower)) = floors.split_last() else { return vec![&a[0] * &b[0]] };
    let (degree, size) = (top.relation.len(), a.len() / top.relation.len());
    let mut sums = vec![BigRational::zero(); (2 * degree - 1) * size];
    let add_product = |sums: &mut [BigRational], a: &[BigRational], b: &[BigRational]| {
        if !a.iter().all(Zero::is_zero) && !b.iter().all(Zero::is_zero) {
            sums.iter_mut().zip(product(lower, a, b)).for_each(|(sum, term)| *sum += term);
        }
    };
    for (i, a) in a.chunks(size).enumerate() {
        b.chunks(size).enumerate().for_each(|(j, b)| add_product(&mut sums[(i + j) * size..], a, b));
    }
    for power in (degree..2 * degree - 1).rev() {
        let negated = Vec::from_iter(sums.drain(power * size..).map(|q| -q));
        top.relation
            .iter()
            .enumerate()
            .for_each(|(k, c)| add_product(&mut sums[(power - degree + k) * size..], &negated, c));
    }
    sums
}
