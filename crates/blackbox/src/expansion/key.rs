//! Packed monomials as keys of a hash table.

use smallvec::SmallVec;

/// The golden ratio, and another odd constant, for multiplicative hashing.
const MIX: [u64; 2] = [0x9e37_79b9_7f4a_7c15, 0xd6e8_feb8_6659_fd93];

/// The words of a monomial, which add when monomials are multiplied.
pub(super) trait Key: Clone + PartialEq + Send + Sync {
    /// No monomial.
    fn empty() -> Self;
    fn from_words(words: &[u64]) -> Self;
    /// The words of all the keys, `words` for each.
    fn into_words(keys: Vec<Self>, words: usize) -> Vec<u64>;
    fn is_one(&self) -> bool;
    fn times(&self, other: &Self) -> Self;
    /// Its highest bits are the best.
    fn hash(&self) -> u64;
    /// One of `parts` classes, such that the class of a product is the sum of the classes.
    fn part(&self, parts: usize) -> usize;
}

/// A sum of the words modulo `parts`, each with a weight of its own.
fn part_of_words(words: &[u64], parts: usize) -> usize {
    let parts = parts as u64;
    words.iter().fold(0, |sum, word| (3 * sum + word % parts) % parts) as usize
}

fn hash_of_words(words: &[u64]) -> u64 {
    words
        .iter()
        .fold(0, |hash, &word| (hash ^ word ^ (word >> 32)).wrapping_mul(MIX[0]).rotate_left(32))
        .wrapping_mul(MIX[1])
}

impl Key for u64 {
    #[inline]
    fn empty() -> Self {
        Self::MAX
    }
    fn from_words(words: &[u64]) -> Self {
        words[0]
    }
    fn into_words(keys: Vec<Self>, _: usize) -> Vec<u64> {
        keys
    }
    fn is_one(&self) -> bool {
        *self == 0
    }
    #[inline]
    fn times(&self, other: &Self) -> Self {
        self + other
    }
    #[inline]
    fn hash(&self) -> u64 {
        (self ^ (self >> 29)).wrapping_mul(MIX[0])
    }
    fn part(&self, parts: usize) -> usize {
        (self % parts as u64) as usize
    }
}

impl Key for u128 {
    #[inline]
    fn empty() -> Self {
        Self::MAX
    }
    fn from_words(words: &[u64]) -> Self {
        Self::from(words[0]) << 64 | Self::from(words.get(1).copied().unwrap_or(0))
    }
    fn into_words(keys: Vec<Self>, words: usize) -> Vec<u64> {
        keys.into_iter().flat_map(|key| halves(key).into_iter().take(words)).collect()
    }
    fn is_one(&self) -> bool {
        *self == 0
    }
    #[inline]
    fn times(&self, other: &Self) -> Self {
        self + other
    }
    #[inline]
    fn hash(&self) -> u64 {
        let [high, low] = halves(*self);
        Key::hash(&high.wrapping_add((low ^ (low >> 32)).wrapping_mul(MIX[1])))
    }
    fn part(&self, parts: usize) -> usize {
        part_of_words(&halves(*self), parts)
    }
}

#[inline]
fn halves(key: u128) -> [u64; 2] {
    [(key >> 64) as u64, key as u64]
}

/// Any number of words.
pub(super) type Wide = SmallVec<[u64; 4]>;

impl Key for Wide {
    fn empty() -> Self {
        Self::new()
    }
    fn from_words(words: &[u64]) -> Self {
        words.into()
    }
    fn into_words(keys: Vec<Self>, _: usize) -> Vec<u64> {
        keys.into_iter().flatten().collect()
    }
    fn is_one(&self) -> bool {
        self.iter().all(|&word| word == 0)
    }
    fn times(&self, other: &Self) -> Self {
        self.iter().zip(other).map(|(a, b)| a + b).collect()
    }
    fn hash(&self) -> u64 {
        hash_of_words(self)
    }
    fn part(&self, parts: usize) -> usize {
        part_of_words(self, parts)
    }
}
