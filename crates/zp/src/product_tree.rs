//! Between one long integer and its residues modulo many primes, by a tree of their products.

use crate::long::{self, Divisor};
use crate::{Elem, Field};
use num_bigint::BigInt;

/// The most primes in a leaf, where the work is quadratic.
const LEAF_PRIMES: usize = 32;
/// An integer up to this long is reduced by each prime directly, which beats dividing it further.
const DIRECT_BITS: u64 = 60_000;
/// With fewer primes than this, building the tree costs more than it saves.
const TREE_PRIMES: usize = 2000;

/// The residues of `value` in each field. For `n` words and `n` primes, it costs `O(log n)` long products.
pub fn reduce_all(value: &BigInt, fields: &[Field]) -> Vec<Elem> {
    if value.bits() <= 2 * DIRECT_BITS || fields.len() < TREE_PRIMES {
        return fields.iter().map(|field| field.from_bigint(value)).collect();
    }
    ProductTree::new(fields).residues(value)
}

/// A run of primes with their product.
pub(crate) struct ProductTree<'a> {
    fields: &'a [Field],
    product: Divisor,
    below: Below<'a>,
}

enum Below<'a> {
    Halves(Box<[ProductTree<'a>; 2]>),
    /// For each prime, the product of the others.
    Leaf(Vec<BigInt>),
}

impl<'a> ProductTree<'a> {
    pub(crate) fn new(fields: &'a [Field]) -> Self {
        let (product, below) = if fields.len() <= LEAF_PRIMES {
            let product: BigInt = fields.iter().map(Field::modulus).product();
            let others = fields.iter().map(|field| &product / field.modulus()).collect();
            (product, Below::Leaf(others))
        } else {
            let halves = <[_; 2]>::from(fields.split_at(fields.len() / 2)).map(Self::new);
            (long::mul(halves[0].product.value(), halves[1].product.value()), Below::Halves(Box::new(halves)))
        };
        Self { fields, product: Divisor::new(product), below }
    }

    pub(crate) fn product(&self) -> &Divisor {
        &self.product
    }

    /// The residue of `value` modulo each prime.
    pub(crate) fn residues(&self, value: &BigInt) -> Vec<Elem> {
        match &self.below {
            Below::Halves(halves) if value.bits() > DIRECT_BITS => {
                let value = self.product.symmetric(value);
                halves.iter().flat_map(|half| half.residues(&value)).collect()
            }
            _ => self.fields.iter().map(|field| field.from_bigint(value)).collect(),
        }
    }

    /// Modulo each prime, `scale` times the product of the others.
    pub(crate) fn cofactors(&self, scale: &BigInt) -> Vec<Elem> {
        let scale = self.product.reduce(scale);
        match &self.below {
            Below::Halves(halves) => {
                let half = |i: usize| {
                    let (own, other) = (&halves[i], halves[1 - i].product.value());
                    own.cofactors(&long::mul(&own.product.reduce(&scale), other))
                };
                [half(0), half(1)].concat()
            }
            Below::Leaf(others) => (self.fields.iter().zip(others))
                .map(|(field, others)| field.mul(field.from_bigint(&scale), field.from_bigint(others)))
                .collect(),
        }
    }

    /// The sum over the primes of its multiple times the product of the others.
    pub(crate) fn combine(&self, multiples: &[u64]) -> BigInt {
        match &self.below {
            Below::Halves(halves) => {
                let [left, right] = &**halves;
                let (first, second) = multiples.split_at(left.fields.len());
                long::mul(&left.combine(first), right.product.value())
                    + long::mul(&right.combine(second), left.product.value())
            }
            Below::Leaf(others) => others.iter().zip(multiples).map(|(others, &multiple)| others * multiple).sum(),
        }
    }
}
