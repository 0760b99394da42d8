//! Chinese remaindering.

use crate::product_tree::ProductTree;
use crate::{Elem, Field, long};
use num_bigint::BigInt;
use rayon::prelude::*;

/// Fewer primes than this are taken one at a time, which allocates less.
const TREE_PRIMES: usize = 12;
/// Residues in one job for another thread: about 0.1 ms.
const PARALLEL_RESIDUES: usize = 1 << 12;

/// A vector of integers known modulo a growing product of distinct primes.
///
/// ```
/// let mut crt = zp::Crt::new(1);
/// for p in [101, 103] {
///     let field = zp::Field::new(p).unwrap();
///     crt.push(&field, &[field.from_i64(-5000)]);
/// }
/// assert_eq!(crt.values()[0], (-5000).into());
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Crt {
    modulus: BigInt,
    values: Vec<BigInt>,
}

impl Crt {
    /// `len` integers of which nothing is known.
    pub fn new(len: usize) -> Self {
        Self { modulus: 1.into(), values: vec![BigInt::ZERO; len] }
    }

    /// The product of the primes so far.
    pub fn modulus(&self) -> &BigInt {
        &self.modulus
    }

    /// The representatives of least absolute value.
    pub fn values(&self) -> &[BigInt] {
        &self.values
    }

    /// Adds the residues modulo one more prime, and says whether any value changed.
    ///
    /// # Panics
    /// If the prime was used before, or the number of residues is wrong.
    pub fn push(&mut self, field: &Field, residues: &[Elem]) -> bool {
        assert_eq!(residues.len(), self.values.len(), "one residue for each value");
        let inverse = field.inv(field.from_bigint(&self.modulus)).expect("each prime is used once");
        let mut changed = false;
        for (value, &residue) in self.values.iter_mut().zip(residues) {
            let digit = field.to_i64(field.mul(field.sub(residue, field.from_bigint(value)), inverse));
            if digit != 0 {
                *value += &self.modulus * digit;
                changed = true;
            }
        }
        self.modulus *= field.modulus();
        changed
    }

    /// Adds the residues modulo many more primes, at `O(log n)` long products for each value.
    ///
    /// # Panics
    /// If a prime is used twice, or a number of residues is wrong.
    pub fn push_all(&mut self, images: &[(Field, Vec<Elem>)]) {
        assert!(images.iter().all(|(_, residues)| residues.len() == self.values.len()), "one residue for each value");
        if images.len() < TREE_PRIMES {
            return images.iter().for_each(|(field, residues)| _ = self.push(field, residues));
        }
        let fields: Vec<Field> = images.iter().map(|(field, _)| *field).collect();
        let tree = ProductTree::new(&fields);
        let invert = |(field, cofactor): (&Field, Elem)| field.inv(cofactor).expect("each prime is used once");
        let weights: Vec<Elem> = fields.iter().zip(tree.cofactors(&self.modulus)).map(invert).collect();
        let values_per_job = PARALLEL_RESIDUES.div_ceil(images.len());
        self.values.par_iter_mut().enumerate().with_min_len(values_per_job).for_each(|(index, value)| {
            let known = tree.residues(value);
            let multiples: Vec<u64> = (images.iter().zip(known).zip(&weights))
                .map(|(((field, residues), known), &weight)| {
                    field.to_u64(field.mul(field.sub(residues[index], known), weight))
                })
                .collect();
            *value += long::mul(&self.modulus, &tree.product().symmetric(&tree.combine(&multiples)));
        });
        self.modulus = long::mul(&self.modulus, tree.product().value());
    }
}
