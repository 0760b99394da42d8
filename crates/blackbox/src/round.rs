//! The points of a round, and a polynomial's values at all of them from one transform.

use crate::measures::Cost;
use poly::{DenseRing, MonomialMap, Sparse};
use zp::{Elem, Field};

/// From this many terms a polynomial is cheaper by a transform than term by term in the lanes.
/// Measured on rounds of 2^12 values.
pub(crate) const TRANSFORM_TERMS: usize = 40;

/// What [`Round::transform`] costs for a polynomial with this many terms. Measured as above.
pub(crate) fn transform_cost(terms: usize) -> Cost {
    Cost { probe: 12.0, round: 2000.0 + 16.0 * terms as f64 }
}

/// The points `start[v] * w^(twist[v] * k)` for `k < len`, where `w` has order `len`.
#[derive(Clone, Copy)]
pub(crate) struct Round<'a> {
    pub(crate) start: &'a [Elem],
    pub(crate) twist: &'a [u32],
    pub(crate) len: usize,
}

impl Round<'_> {
    /// The factor from each point to the next, for each coordinate.
    pub(crate) fn steps(&self, field: &Field) -> Vec<Elem> {
        assert!(self.len.is_power_of_two(), "the length of a round is a power of two");
        assert_eq!(self.start.len(), self.twist.len(), "one twist for each coordinate");
        let root = field.root_of_unity(self.len.ilog2()).expect("the length divides p - 1");
        self.twist.iter().map(|&twist| field.pow(root, u64::from(twist) % self.len as u64)).collect()
    }

    /// Writes the values of `f`. A term turns with its own power of `w`, so the terms are summed by
    /// that power, and the sums are the coefficients of a polynomial in `w^k`.
    pub(crate) fn transform<C>(&self, ring: &DenseRing, f: &Sparse<C>, residue: impl Fn(&C) -> Elem, out: &mut [Elem]) {
        let field = ring.field();
        let both = |a: (Elem, u32), b: (Elem, u32)| (field.mul(a.0, b.0), a.1.wrapping_add(b.1));
        let map = MonomialMap::new(f.layout(), f.len(), (field.one(), 0), |v| (self.start[v], self.twist[v]), both);
        out.fill(Elem::ZERO);
        for (monomial, coefficient) in f.terms() {
            let (value, turn) = map.apply(monomial, both);
            let sum = &mut out[turn as usize & (self.len - 1)];
            *sum = field.mul_add(value, residue(coefficient), *sum);
        }
        ring.evaluate_at_roots(out, self.len);
    }
}
