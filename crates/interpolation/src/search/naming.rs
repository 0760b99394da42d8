//! Numbering the monomials by Kronecker's substitution, in as many words as that takes.

use poly::{Layout, Slot};
use probing::Gradings;

/// The most parts of monomials in one table, which then stays in the first-level cache.
const TABLE: u64 = 1 << 11;

/// Some variables whose exponents are the digits of one number, lowest first.
pub(super) struct Word {
    /// Each variable's slot and radix.
    digits: Vec<(Slot, u64)>,
    /// The numbers are below this.
    pub(super) range: u64,
}

/// Cuts the variables that the gradings leave free into words whose ranges are within `capacity`.
pub(super) fn words(layout: &Layout, gradings: &Gradings, stride: u32, capacity: u64) -> Vec<Word> {
    let mut words = vec![Word { digits: Vec::new(), range: 1 }];
    for slot in layout.slots().iter().filter(|slot| !gradings.fix(slot.variable())) {
        let radix = u64::from(slot.degree() >> stride) + 1;
        match words.iter_mut().find(|word| word.range <= capacity / radix) {
            Some(word) => {
                word.digits.push((*slot, radix));
                word.range *= radix;
            }
            None => words.push(Word { digits: vec![(*slot, radix)], range: radix }),
        }
    }
    words
}

impl Word {
    /// The weight of each variable's digit; zero for those of other words.
    pub(super) fn weights(&self, variables: usize) -> Vec<u64> {
        let (mut weights, mut weight) = (vec![0; variables], 1);
        for (slot, radix) in &self.digits {
            weights[slot.variable()] = weight;
            weight *= radix;
        }
        weights
    }

    /// For about `uses` numbers.
    pub(super) fn decoder(&self, layout: &Layout, stride: u32, uses: usize) -> Decoder {
        let (words, most) = (layout.words(), TABLE.min(uses as u64));
        let mut tables: Vec<(u64, Vec<u64>)> = Vec::new();
        for &(slot, radix) in &self.digits {
            let (len, lower) = tables.pop_if(|(len, _)| *len * radix <= most).unwrap_or((1, vec![0; words]));
            let mut table = lower.repeat(radix as usize);
            for (index, monomial) in (0..).zip(table.chunks_exact_mut(words)) {
                slot.add(monomial, ((index / len) as u32) << stride);
            }
            tables.push((len * radix, table));
        }
        Decoder { tables }
    }
}

/// From a word's number to its part of a packed monomial, several digits at a time.
pub(super) struct Decoder {
    /// How many parts each has, and those parts.
    tables: Vec<(u64, Vec<u64>)>,
}

impl Decoder {
    /// Multiplies `monomial` by the part with this number, unless the number is out of range.
    #[inline]
    pub(super) fn add(&self, mut number: u64, monomial: &mut [u64]) -> Option<()> {
        let words = monomial.len();
        for (len, table) in &self.tables {
            let part = &table[(number % len) as usize * words..][..words];
            monomial.iter_mut().zip(part).for_each(|(word, part)| *word += part);
            number /= len;
        }
        (number == 0).then_some(())
    }
}
