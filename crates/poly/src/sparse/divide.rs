//! Exact division with a heap (Johnson, 1974; Monagan and Pearce, 2011).

use super::Sparse;
use crate::Ring;
use smallvec::SmallVec;
use std::collections::BinaryHeap;

/// A packed monomial as a heap key.
trait Key: Ord + Sized {
    fn sum(a: &[u64], b: &[u64]) -> Self;
    fn words(&self) -> &[u64];
}

impl<const WORDS: usize> Key for [u64; WORDS] {
    fn sum(a: &[u64], b: &[u64]) -> Self {
        std::array::from_fn(|i| a[i] + b[i])
    }
    fn words(&self) -> &[u64] {
        self
    }
}

impl Key for SmallVec<[u64; 6]> {
    fn sum(a: &[u64], b: &[u64]) -> Self {
        a.iter().zip(b).map(|(a, b)| a + b).collect()
    }
    fn words(&self) -> &[u64] {
        self
    }
}

impl<C: Clone + Default + PartialEq + Send + Sync> Sparse<C> {
    /// `self / divisor`, or `None` if that is not a polynomial over the ring.
    ///
    /// Each pair of a quotient term and a divisor term passes once through a heap that is no larger
    /// than the divisor.
    pub fn divide<R: Ring<Value = C>>(&self, divisor: &Self, ring: &R) -> Option<Self> {
        assert_eq!(self.variables(), divisor.variables(), "different numbers of variables");
        if divisor.is_empty() || self.is_empty() {
            return (!divisor.is_empty()).then(|| self.clone());
        }
        if divisor.layout.slots().iter().any(|slot| slot.degree() > self.degree(slot.variable())) {
            return None;
        }
        match self.layout.words() {
            1 => self.divide_with::<[u64; 1], R>(divisor, ring),
            2 => self.divide_with::<[u64; 2], R>(divisor, ring),
            _ => self.divide_with::<SmallVec<[u64; 6]>, R>(divisor, ring),
        }
    }

    fn divide_with<K: Key, R: Ring<Value = C>>(&self, divisor: &Self, ring: &R) -> Option<Self> {
        let (layout, words) = (&self.layout, self.layout.words());
        let packed = divisor.monomials_in(layout);
        let divisor_monomial = |j: usize| &packed[j * words..][..words];
        let negated: Vec<C> = divisor.coefficients.iter().map(|c| ring.negative(c)).collect();
        let divide = ring.divider(&divisor.coefficients[0]);
        // A quotient term beyond these exponents is wrong, and its products would overflow.
        let allowed = |slot: &crate::Slot| {
            let lead = slot.get(divisor_monomial(0));
            (*slot, lead..=lead + slot.degree() - divisor.degree(slot.variable()))
        };
        let shared = layout.slots().iter().filter(|slot| divisor.degree(slot.variable()) > 0);
        let allowed: Vec<_> = shared.map(allowed).collect();

        let (mut monomials, mut coefficients) = (Vec::<u64>::new(), Vec::<C>::new());
        // Divisor term j is next multiplied by quotient term partner[j]. It waits if there is none yet.
        let mut partner = vec![0; divisor.len()];
        let mut waiting: Vec<usize> = (1..divisor.len()).collect();
        let mut heap: BinaryHeap<(K, usize)> = BinaryHeap::new();
        let (mut next, none) = (0, vec![0; words]);
        loop {
            let top = heap.peek().map(|(key, _)| key.words());
            let own = (next < self.len()).then(|| self.monomial(next));
            let Some(largest) = top.max(own) else { break };
            let current = K::sum(largest, &none);
            let mut sum = C::default();
            if own.is_some_and(|own| own.iter().eq(current.words())) {
                sum = self.coefficients[next].clone();
                next += 1;
            }
            while let Some(mut top) = heap.peek_mut().filter(|top| top.0 == current) {
                let j = top.1;
                sum = ring.sum(&sum, &ring.product(&negated[j], &coefficients[partner[j]]));
                partner[j] += 1;
                if partner[j] < coefficients.len() {
                    top.0 = K::sum(divisor_monomial(j), &monomials[partner[j] * words..][..words]);
                } else {
                    std::collections::binary_heap::PeekMut::pop(top);
                    waiting.push(j);
                }
            }
            if sum == C::default() {
                continue;
            }
            if !allowed.iter().all(|(slot, range)| range.contains(&slot.get(current.words()))) {
                return None;
            }
            coefficients.push(divide(&sum)?);
            monomials.extend(current.words().iter().zip(divisor_monomial(0)).map(|(a, b)| a - b));
            let newest = &monomials[monomials.len() - words..];
            heap.extend(waiting.drain(..).map(|j| (K::sum(divisor_monomial(j), newest), j)));
        }
        Some(Self::tightened(layout, monomials, coefficients))
    }
}
