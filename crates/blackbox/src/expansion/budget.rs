//! The books of an expansion: what its steps cost, and whether it may go on.

use crate::effort::Effort;

/// What the steps cost with short coefficients and monomials of one word, in the unit of [`crate::Cost`].
/// Measured on resultants and discriminants of some million terms.
const PRODUCT: f64 = 5.0;
const TERM: f64 = 50.0;
const SORTING: f64 = 80.0;
/// A step on long coefficients: the allocations, and each pair of words.
const LONG: f64 = 100.0;
const WORD_PAIR: f64 = 3.0;
/// The bits of a coefficient that takes no allocation.
pub(super) const SHORT_BITS: f64 = 63.0;

/// The costs for one width of monomials.
#[derive(Clone, Copy)]
pub(super) struct Prices {
    words: f64,
    /// How much slower than with one word.
    slowdown: f64,
}

impl Prices {
    pub(super) fn for_words(words: usize) -> Self {
        let words = words as f64;
        Self { words, slowdown: if words > 2.0 { 2.0 * words } else { words.sqrt() } }
    }

    /// Of adding in the product of two terms with coefficients of these lengths.
    pub(super) fn product(&self, bits: [f64; 2]) -> f64 {
        let [a, b] = bits.map(|bits| bits / 64.0 + 1.0);
        PRODUCT * self.slowdown + if bits[0].max(bits[1]) > SHORT_BITS { LONG + WORD_PAIR * a * b } else { 0.0 }
    }

    /// Of storing a term.
    pub(super) fn term(&self, bits: f64) -> f64 {
        TERM * self.slowdown + if bits > SHORT_BITS { LONG + WORD_PAIR * bits / 64.0 } else { 0.0 }
    }

    pub(super) fn sorting(&self) -> f64 {
        SORTING * self.slowdown
    }

    /// The bytes of a term.
    pub(super) fn bytes(&self, bits: f64) -> f64 {
        /// A coefficient, and what a long one takes beside its digits.
        const COEFFICIENT: f64 = 16.0;
        const BOXED: f64 = 64.0;
        8.0 * self.words + COEFFICIENT + if bits > SHORT_BITS { BOXED + bits / 8.0 } else { 0.0 }
    }
}

pub(super) struct Budget<'a> {
    pub(super) effort: &'a Effort<'a>,
    pub(super) prices: Prices,
    pub(super) spent: f64,
    /// What the whole expansion is expected to take, for the progress; infinite while that is unknown.
    pub(super) expected: f64,
    shown: f64,
    /// The bytes of the polynomials that are kept while others are made.
    pub(super) held: f64,
}

impl<'a> Budget<'a> {
    /// `None` if the result alone is expected to be too much.
    pub(super) fn new(effort: &'a Effort<'a>) -> Option<Self> {
        let (prices, terms) = (Prices::for_words(1), effort.terms.unwrap_or(0.0));
        let budget = Self { effort, prices, spent: 0.0, expected: f64::INFINITY, shown: 0.0, held: 0.0 };
        budget.has_room(terms * prices.bytes(0.0))?;
        (terms * (prices.term(0.0) + prices.sorting()) <= effort.products).then_some(budget)
    }

    pub(super) fn left(&self) -> f64 {
        self.effort.products - self.spent
    }

    pub(super) fn spend(&mut self, work: f64) -> Option<()> {
        self.spent += work;
        (self.left() >= 0.0).then_some(())
    }

    /// Whether so many bytes fit beside those that are held.
    pub(super) fn has_room(&self, bytes: f64) -> Option<()> {
        self.effort.memory.is_none_or(|memory| self.held + bytes <= memory as f64).then_some(())
    }

    /// Reports the progress, which never falls, and asks whether to stop.
    pub(super) fn poll(&mut self) -> Option<()> {
        if let Some(progress) = self.effort.progress {
            self.shown = self.shown.max(self.spent / self.expected.max(self.spent).max(1.0));
            progress(self.shown);
        }
        self.effort.stop.is_none_or(|stop| !stop()).then_some(())
    }
}
