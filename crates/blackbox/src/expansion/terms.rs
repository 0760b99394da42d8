//! A polynomial whose terms are not sorted, but grouped into parts by [`Key::part`].

use super::key::Key;
use poly::{Int, Integers, Layout, Sparse};

/// How large some coefficients are.
#[derive(Clone, Copy, Default)]
pub(super) struct Height {
    /// The length of the longest.
    pub(super) bits: f64,
    /// The sum of the absolute values; infinite if one does not fit a word.
    pub(super) norm: f64,
}

impl Height {
    pub(super) fn of(coefficients: &[Int]) -> Self {
        let magnitude = |c: &Int| c.to_i64().map_or(f64::INFINITY, |c| (c as f64).abs());
        let (bits, norm) =
            coefficients.iter().fold((0, 0.0), |(bits, norm), c| (c.bits().max(bits), norm + magnitude(c)));
        Self { bits: bits as f64, norm }
    }

    pub(super) fn and(self, other: Self) -> Self {
        Self { bits: self.bits.max(other.bits), norm: self.norm + other.norm }
    }
}

#[derive(Clone)]
pub(super) struct Terms<K> {
    /// Distinct monomials, and their coefficients, which are not zero.
    pub(super) keys: Vec<K>,
    pub(super) coefficients: Vec<Int>,
    /// Where each part starts, and where the last ends.
    pub(super) bounds: Vec<usize>,
    pub(super) height: Height,
}

impl<K: Key> Terms<K> {
    /// No terms, and no parts yet.
    pub(super) fn new() -> Self {
        Self { keys: Vec::new(), coefficients: Vec::new(), bounds: vec![0], height: Height::default() }
    }

    /// In one part. The layout must have room for the polynomial.
    pub(super) fn of(f: &Sparse<Int>, layout: &Layout) -> Self {
        let keys = f.monomials_in(layout).chunks(layout.words()).map(K::from_words).collect();
        Self {
            keys,
            coefficients: f.coefficients().to_vec(),
            bounds: vec![0, f.len()],
            height: Height::of(f.coefficients()),
        }
    }

    pub(super) fn constant(constant: Int, layout: &Layout) -> Self {
        Self::of(&Sparse::term(layout.variables(), &[], constant), layout)
    }

    pub(super) fn len(&self) -> usize {
        self.keys.len()
    }

    pub(super) fn into_sparse(self, layout: &Layout) -> Sparse<Int> {
        let (mut monomials, mut coefficients) = (K::into_words(self.keys, layout.words()), self.coefficients);
        monomials.shrink_to_fit();
        coefficients.shrink_to_fit();
        Sparse::from_packed(layout, monomials, coefficients, &Integers)
    }

    /// Adds the parts of `other` after its own.
    pub(super) fn append(&mut self, mut other: Self) {
        if self.bounds.len() == 1 {
            *self = other;
            return;
        }
        let offset = self.len();
        self.bounds.extend(other.bounds[1..].iter().map(|bound| bound + offset));
        self.keys.append(&mut other.keys);
        self.coefficients.append(&mut other.coefficients);
        self.height = self.height.and(other.height);
    }

    /// Regroups the terms into this many parts.
    pub(super) fn regroup(&mut self, parts: usize) {
        if self.bounds.len() == parts + 1 {
            return;
        }
        let classes: Vec<u32> = self.keys.iter().map(|key| key.part(parts) as u32).collect();
        self.bounds = vec![0; parts + 1];
        classes.iter().for_each(|&class| self.bounds[class as usize + 1] += 1);
        (0..parts).for_each(|part| self.bounds[part + 1] += self.bounds[part]);
        let mut next = self.bounds.clone();
        let keys = std::mem::replace(&mut self.keys, vec![K::empty(); classes.len()]);
        let coefficients = std::mem::replace(&mut self.coefficients, vec![Int::ZERO; classes.len()]);
        for ((key, coefficient), class) in keys.into_iter().zip(coefficients).zip(classes) {
            let place = &mut next[class as usize];
            (self.keys[*place], self.coefficients[*place]) = (key, coefficient);
            *place += 1;
        }
    }
}
