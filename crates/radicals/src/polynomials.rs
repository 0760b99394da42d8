//! Polynomials over the field, as integer polynomials whose last variables are its generators.

use crate::tower::{Number, Tower};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};
use poly::{Int, Integers, Layout, Slot, Sparse};
use std::collections::HashMap;

impl Tower {
    /// The slots of the generators that occur, each with its index.
    pub(crate) fn slots<C>(&self, f: &Sparse<C>) -> Vec<(usize, Slot)> {
        let first = f.variables() - self.floors.len();
        f.layout().slots().iter().filter_map(|slot| Some((slot.variable().checked_sub(first)?, *slot))).collect()
    }

    /// A number as a rational one times a primitive polynomial in the last of so many variables.
    ///
    /// # Panics
    /// If those are fewer than the generators.
    pub fn to_polynomial(&self, variables: usize, number: &[BigRational]) -> (BigRational, Sparse<Int>) {
        let denominator = number.iter().fold(BigInt::one(), |all, q| all.lcm(q.denom()));
        let term = |(index, q): (usize, &BigRational)| {
            let exponents = std::iter::repeat_n(0, variables - self.floors.len()).chain(self.exponents(index));
            (Vec::from_iter(exponents.map(|e| e as u32)), Int::from((q * &denominator).to_integer()))
        };
        let (content, primitive) =
            Sparse::from_terms(variables, number.iter().enumerate().map(term), &Integers).into_primitive();
        (BigRational::new(content.to_big().into_owned(), denominator), primitive)
    }

    /// The coefficient of the first monomial in the other variables; for a polynomial in the generators alone, its value.
    ///
    /// # Panics
    /// If the polynomial has fewer variables than there are generators.
    pub fn leading_coefficient(&self, f: &Sparse<Int>) -> Number {
        let (slots, mut sum) = (self.slots(f), self.zero());
        let without_generators = |monomial: &[u64]| {
            let mut rest = monomial.to_vec();
            slots.iter().for_each(|(_, slot)| slot.clear(&mut rest));
            rest
        };
        for (monomial, c) in f.terms().take_while(|(m, _)| without_generators(m) == without_generators(f.monomial(0))) {
            let c = BigRational::from(c.to_big().into_owned());
            sum.iter_mut().zip(self.power_product(&slots, monomial)).for_each(|(sum, q)| *sum += q * &c);
        }
        sum
    }

    fn power_product(&self, slots: &[(usize, Slot)], monomial: &[u64]) -> Number {
        slots.iter().fold(self.rational(BigRational::one()), |product, (generator, slot)| {
            let power = self.pow(&self.generator(*generator), slot.get(monomial).into());
            self.mul(&product, &power.expect("the exponent is not negative"))
        })
    }

    /// The same polynomial in the basis, as a rational number times a primitive polynomial.
    ///
    /// # Panics
    /// If the polynomial has fewer variables than there are generators.
    pub fn reduce(&self, f: &Sparse<Int>) -> (BigRational, Sparse<Int>) {
        let (slots, first) = (self.slots(f), f.variables() - self.floors.len());
        if slots.iter().all(|(generator, slot)| (slot.degree() as usize) < self.floors[*generator].relation.len()) {
            let (content, primitive) = f.clone().into_primitive();
            return (content.to_big().into_owned().into(), primitive);
        }
        let key = |monomial: &[u64]| Vec::from_iter(slots.iter().map(|(_, slot)| slot.get(monomial)));
        let mut values: HashMap<Vec<u32>, Number> = HashMap::new();
        for (monomial, _) in f.terms() {
            values.entry(key(monomial)).or_insert_with(|| self.power_product(&slots, monomial));
        }
        let denominator = values.values().flatten().fold(BigInt::one(), |all, q| all.lcm(q.denom()));
        let as_integers = |number: Number| {
            let nonzero = number.into_iter().enumerate().filter(|(_, q)| !q.is_zero());
            Vec::from_iter(nonzero.map(|(index, q)| (index, Int::from((q * &denominator).to_integer()))))
        };
        let values: HashMap<_, _> = values.into_iter().map(|(key, number)| (key, as_integers(number))).collect();

        let layout = self.layout_with_generators(f.layout(), first);
        let (mut monomials, mut coefficients) = (Vec::new(), Vec::new());
        for (monomial, c) in f.terms() {
            for (index, scale) in &values[&key(monomial)] {
                let own = f.layout().unpack(monomial).filter(|&(v, _)| v < first);
                self.push_monomial(&layout, &mut monomials, own, *index);
                coefficients.push(c * scale);
            }
        }
        let (content, primitive) = Sparse::from_packed(&layout, monomials, coefficients, &Integers).into_primitive();
        (BigRational::new(content.to_big().into_owned(), denominator), primitive)
    }

    /// A polynomial as a number times its *normal form*: in the basis, primitive, and with a positive
    /// integer for its leading coefficient. Multiples of one polynomial have the same.
    ///
    /// # Panics
    /// If the polynomial has fewer variables than there are generators.
    pub fn normalise(&self, f: &Sparse<Int>) -> (Number, Sparse<Int>) {
        let (scale, reduced) = self.reduce(f);
        let lead = self.leading_coefficient(&reduced);
        let Some(inverse) = self.pow(&lead, -1).filter(|_| !lead[1..].iter().all(Zero::is_zero)) else {
            return (self.rational(scale), reduced);
        };
        let (of_inverse, inverse) = self.to_polynomial(f.variables(), &inverse);
        let (of_product, normal) = self.reduce(&reduced.mul(&inverse, &Integers));
        let scale = scale * of_inverse * of_product;
        (lead.into_iter().map(|q| q * &scale).collect(), normal)
    }

    /// For the variables of a layout that come before `first`, and after them all the basis.
    pub(crate) fn layout_with_generators(&self, layout: &Layout, first: usize) -> Layout {
        let own =
            layout.slots().iter().filter(|slot| slot.variable() < first).map(|slot| (slot.variable(), slot.degree()));
        let generators = (first..).zip(self.floors.iter().map(|floor| floor.relation.len() as u32 - 1));
        Layout::of(first + self.floors.len(), own.chain(generators))
    }

    /// Appends the product of these powers and the element of the basis with this index.
    pub(crate) fn push_monomial(
        &self,
        layout: &Layout,
        monomials: &mut Vec<u64>,
        powers: impl Iterator<Item = (usize, u32)>,
        index: usize,
    ) {
        let (start, first) = (monomials.len(), layout.variables() - self.floors.len());
        monomials.resize(start + layout.words(), 0);
        for (v, exponent) in powers.chain((first..).zip(self.exponents(index).map(|e| e as u32))) {
            layout.slot(v).inspect(|slot| slot.add(&mut monomials[start..], exponent));
        }
    }
}
