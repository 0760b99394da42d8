//! A formula's nodes at single points, as truncated series, with each distinct monomial evaluated once.

use super::{Formula, Node};
use poly::DenseRing;
use smallvec::SmallVec;
use std::collections::HashMap;
use std::ops::Range;
use zp::{Elem, Field};

/// `(variable, exponent)` pairs, in order.
pub(crate) type Monomial = SmallVec<[(usize, u32); 4]>;

pub(crate) struct Table {
    /// The first is one.
    pub(crate) monomials: Vec<Monomial>,
    /// The index of a monomial, and its coefficient.
    terms: Vec<(usize, Elem)>,
    /// The terms of each node that is a polynomial or a constant, and the constant of any other product.
    ranges: Vec<Range<usize>>,
}

impl Table {
    pub(crate) fn new(formula: &Formula<Elem>) -> Self {
        let mut table = Self { monomials: vec![Monomial::new()], terms: Vec::new(), ranges: Vec::new() };
        let mut indices = HashMap::from([(Monomial::new(), 0)]);
        for node in &formula.nodes {
            let first = table.terms.len();
            match node {
                Node::Polynomial(f) => {
                    for (packed, &coefficient) in f.terms() {
                        let index =
                            *indices.entry(f.layout().unpack(packed).collect()).or_insert_with_key(|monomial| {
                                table.monomials.push(monomial.clone());
                                table.monomials.len() - 1
                            });
                        table.terms.push((index, coefficient));
                    }
                }
                Node::Product(constant, _) => table.terms.push((0, *constant)),
                Node::Sum(_) => {}
            }
            table.ranges.push(first..table.terms.len());
        }
        table
    }

    /// The terms of a node of an [expanded](Formula::is_expanded) formula.
    pub(crate) fn terms(&self, node: usize) -> &[(usize, Elem)] {
        &self.terms[self.ranges[node].clone()]
    }

    /// For each node in turn, its first `order` Taylor coefficients in `y` at `point`, where `order` is
    /// at most the prime. With `order` one, `y` need not be a variable.
    pub(crate) fn series(
        &self,
        ring: &DenseRing,
        formula: &Formula<Elem>,
        point: &[Elem],
        y: usize,
        order: usize,
    ) -> Vec<Elem> {
        let (field, monomials) = (ring.field(), self.monomial_series(ring.field(), point, y, order));
        let mut all: Vec<Elem> = Vec::with_capacity(formula.nodes.len() * order);
        for (index, node) in formula.nodes.iter().enumerate() {
            let (terms, first) = (self.terms(index), all.len());
            for values in monomials.chunks(self.monomials.len()) {
                all.push(field.sum_of_products(terms.len(), |i| (terms[i].1, values[terms[i].0])));
            }
            let (earlier, own) = all.split_at_mut(first);
            let operand = |node: usize| &earlier[node * order..][..order];
            match node {
                Node::Polynomial(_) => {}
                Node::Product(_, powers) => {
                    powers.iter().for_each(|&(base, e)| times_power(field, own, operand(base), e))
                }
                Node::Sum(parts) => parts.iter().for_each(|&part| field.add_multiple(own, field.one(), operand(part))),
            }
        }
        all
    }

    /// The constant terms of all monomials, then their linear terms, and so on.
    fn monomial_series(&self, field: &Field, point: &[Elem], y: usize, order: usize) -> Vec<Elem> {
        let mut inverses: Vec<Elem> = (1..order as u64).map(|k| field.from_u64(k)).collect();
        field.invert_all(&mut inverses, &mut Vec::new()).expect("the order is at most the prime");
        let mut series = vec![Elem::ZERO; order * self.monomials.len()];
        for (index, monomial) in self.monomials.iter().enumerate() {
            let (mut value, mut degree) = (field.one(), 0);
            for &(v, exponent) in monomial {
                if v == y { degree = exponent } else { value = field.mul(value, field.pow(point[v], exponent.into())) }
            }
            // `value` takes on the binomial coefficients.
            for (k, rest) in (0..=u64::from(degree)).rev().take(order).enumerate() {
                let power = if rest == 0 { field.one() } else { field.pow(point[y], rest) };
                series[k * self.monomials.len() + index] = field.mul(value, power);
                value = inverses
                    .get(k)
                    .map_or(value, |&inverse| field.mul(value, field.mul(field.from_u64(rest), inverse)));
            }
        }
        series
    }
}

/// Multiplies a truncated series by another that is as long.
fn times(field: &Field, series: &mut [Elem], other: &[Elem]) {
    for k in (0..series.len()).rev() {
        series[k] = field.sum_of_products(k + 1, |i| (series[i], other[k - i]));
    }
}

/// Multiplies a truncated series by a power of another that is as long.
pub(crate) fn times_power(field: &Field, series: &mut [Elem], base: &[Elem], mut exponent: u64) {
    let mut square: SmallVec<[Elem; 8]> = base.into();
    loop {
        if exponent & 1 == 1 {
            times(field, series, &square);
        }
        exponent >>= 1;
        if exponent == 0 {
            return;
        }
        let copy = square.clone();
        times(field, &mut square, &copy);
    }
}
