//! Sums, products and powers.

use super::{CHUNK, Sparse};
use crate::{Layout, Ring, Slot};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::ops::Range;

/// A product is cut by leading variables until its parts have about this many term products.
const PRODUCTS_PER_PART: usize = 1 << 15;

fn degree_of(slot: &Slot) -> (usize, u32) {
    (slot.variable(), slot.degree())
}

impl<C: Clone + Default + PartialEq + Send + Sync> Sparse<C> {
    /// The sum of any number of polynomials in `variables` variables.
    pub fn sum<'a, R: Ring<Value = C>>(variables: usize, parts: impl IntoIterator<Item = &'a Self>, ring: &R) -> Self
    where
        C: 'a,
    {
        let parts: Vec<&Self> = parts.into_iter().collect();
        assert!(parts.iter().all(|part| part.variables() == variables), "different numbers of variables");
        let layout = Layout::of(variables, parts.iter().flat_map(|part| part.layout.slots()).map(degree_of));
        let monomials = parts.iter().flat_map(|part| part.monomials_in(&layout)).collect();
        let coefficients = parts.iter().flat_map(|part| &part.coefficients).cloned().collect();
        Self::from_packed(&layout, monomials, coefficients, ring)
    }

    /// `self + other`.
    pub fn add<R: Ring<Value = C>>(&self, other: &Self, ring: &R) -> Self {
        Self::sum(self.variables(), [self, other], ring)
    }

    /// `self - other`.
    pub fn sub<R: Ring<Value = C>>(&self, other: &Self, ring: &R) -> Self {
        self.add(&other.neg(ring), ring)
    }

    /// `-self`.
    pub fn neg<R: Ring<Value = C>>(&self, ring: &R) -> Self {
        self.map(|coefficient| ring.negative(coefficient))
    }

    /// `self * factor`.
    pub fn scale<R: Ring<Value = C>>(&self, factor: &C, ring: &R) -> Self {
        self.map(|coefficient| ring.product(coefficient, factor))
    }

    /// `self^exponent`.
    pub fn pow<R: Ring<Value = C>>(&self, exponent: u32, ring: &R) -> Self {
        match exponent {
            0 => Self::term(self.variables(), &[], ring.unit()),
            1 => self.clone(),
            // Squaring wins only where the powers have few terms for their degree.
            _ if exponent.is_multiple_of(2) && (self.len() <= 1 || self.layout.slots().len() <= 1) => {
                let root = self.pow(exponent / 2, ring);
                root.mul(&root, ring)
            }
            _ if self.len() <= 1 || self.layout.slots().len() <= 1 => self.pow(exponent - 1, ring).mul(self, ring),
            _ => (1..exponent).fold(self.clone(), |power, _| power.mul(self, ring)),
        }
    }

    /// `self * other`, at one hash-table update for each pair of terms, on all threads.
    pub fn mul<R: Ring<Value = C>>(&self, other: &Self, ring: &R) -> Self {
        assert_eq!(self.variables(), other.variables(), "different numbers of variables");
        if self.is_empty() || other.is_empty() {
            return Self::zero(self.variables());
        }
        let degree = |v| self.degree(v).checked_add(other.degree(v)).expect("exponents are below 2^32");
        let slots = self.layout.slots().iter().chain(other.layout.slots());
        let layout = Layout::of(self.variables(), slots.map(|slot| (slot.variable(), degree(slot.variable()))));
        let product = Product {
            layout: &layout,
            monomials: [&self.monomials_in(&layout), &other.monomials_in(&layout)],
            coefficients: [&self.coefficients, &other.coefficients],
            ring,
        };
        let mut parts = Vec::new();
        product.cut(vec![[0..self.len(), 0..other.len()]], 0, &mut parts);
        let (mut monomials, mut coefficients) = (Vec::new(), Vec::new());
        // A few parts at a time, so that the result is never held twice.
        for parts in parts.chunks(256) {
            let sums: Vec<_> = match self.len() * other.len() > CHUNK {
                true => parts.par_iter().map(|part| product.accumulate(part)).collect(),
                false => parts.iter().map(|part| product.accumulate(part)).collect(),
            };
            for (more_monomials, more_coefficients) in sums {
                monomials.extend(more_monomials);
                coefficients.extend(more_coefficients);
            }
        }
        // Both rings are domains, so degrees add and the layout is tight.
        Self { layout, monomials, coefficients }
    }
}

/// All products of a run of the left terms with a run of the right terms.
type Tile = [Range<usize>; 2];

struct Product<'a, R: Ring> {
    layout: &'a Layout,
    monomials: [&'a [u64]; 2],
    coefficients: [&'a [R::Value]; 2],
    ring: &'a R,
}

fn area(tiles: &[Tile]) -> usize {
    tiles.iter().map(|[left, right]| left.len() * right.len()).sum()
}

impl<R: Ring> Product<'_, R> {
    fn monomial(&self, side: usize, index: usize) -> &[u64] {
        &self.monomials[side][index * self.layout.words()..][..self.layout.words()]
    }

    /// Groups tiles by the product's exponents from slot `depth` on, in falling order.
    fn cut(&self, tiles: Vec<Tile>, depth: usize, parts: &mut Vec<Vec<Tile>>) {
        let worthwhile = area(&tiles) > PRODUCTS_PER_PART.max(256 * tiles.len()) && depth < 64;
        let Some(slot) = self.layout.slots().get(depth).filter(|_| worthwhile) else {
            return parts.push(tiles);
        };
        let runs = |side: usize, range: &Range<usize>| {
            let mut runs: Vec<(u32, Range<usize>)> = Vec::new();
            for i in range.clone() {
                match (slot.get(self.monomial(side, i)), runs.last_mut()) {
                    (exponent, Some((last, run))) if exponent == *last => run.end += 1,
                    (exponent, _) => runs.push((exponent, i..i + 1)),
                }
            }
            runs
        };
        let split: Vec<_> = tiles.iter().map(|[left, right]| (runs(0, left), runs(1, right))).collect();
        if split.iter().map(|(left, right)| left.len() * right.len()).sum::<usize>() > area(&tiles) / 8 {
            return parts.push(tiles);
        }
        let mut groups: BTreeMap<u32, Vec<Tile>> = BTreeMap::new();
        for (left, right) in &split {
            for ((a, left), (b, right)) in left.iter().flat_map(|l| right.iter().map(move |r| (l, r))) {
                groups.entry(a + b).or_default().push([left.clone(), right.clone()]);
            }
        }
        groups.into_values().rev().for_each(|group| self.cut(group, depth + 1, parts));
    }

    /// The sorted sum of the products in some tiles, gathered by open addressing.
    fn accumulate(&self, tiles: &[Tile]) -> (Vec<u64>, Vec<R::Value>) {
        const EMPTY: u32 = u32::MAX;
        let words = self.layout.words();
        let hash = |key: &[u64]| {
            key.iter().fold(0u64, |h, &word| {
                let wide = u128::from(h ^ word) * 0x9e37_79b9_7f4a_7c15;
                (wide as u64 ^ (wide >> 64) as u64).wrapping_mul(0xd6e8_feb8_6659_fd93)
            })
        };
        let mut bits = (2 * area(tiles).min(PRODUCTS_PER_PART)).next_power_of_two().ilog2();
        let mut table = vec![EMPTY; 1 << bits];
        let (mut keys, mut sums) = (Vec::<u64>::new(), Vec::<R::Value>::new());
        let mut key = vec![0; words];
        let find = |table: &[u32], bits: u32, keys: &[u64], key: &[u64]| {
            let mut at = (hash(key) >> (64 - bits)) as usize;
            while table[at] != EMPTY && !keys[table[at] as usize * words..][..words].iter().eq(key) {
                at = (at + 1) & (table.len() - 1);
            }
            at
        };
        for [left, right] in tiles {
            for (i, j) in left.clone().flat_map(|i| right.clone().map(move |j| (i, j))) {
                for ((word, a), b) in key.iter_mut().zip(self.monomial(0, i)).zip(self.monomial(1, j)) {
                    *word = a + b;
                }
                let product = self.ring.product(&self.coefficients[0][i], &self.coefficients[1][j]);
                let at = find(&table, bits, &keys, &key);
                if let Some(sum) = sums.get_mut(table[at] as usize) {
                    *sum = self.ring.sum(sum, &product);
                    continue;
                }
                table[at] = sums.len() as u32;
                keys.extend(key.iter().copied());
                sums.push(product);
                if 2 * sums.len() > table.len() {
                    bits += 2;
                    table = vec![EMPTY; 1 << bits];
                    for (index, key) in keys.chunks_exact(words).enumerate() {
                        let at = find(&table, bits, &keys, key);
                        table[at] = index as u32;
                    }
                }
            }
        }
        super::sort::normalize(words, keys, sums, self.ring)
    }
}
