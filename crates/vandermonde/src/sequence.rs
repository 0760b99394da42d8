//! Geometric sequences of points, optionally twisted by roots of unity.

use poly::{DenseRing, Layout, MonomialMap};
use rayon::prelude::*;
use std::ops::Range;
use zp::{Elem, Field};

/// Some packed monomials, in any order, and their layout.
#[derive(Clone, Copy)]
pub struct Terms<'a> {
    /// How the monomials are packed.
    pub layout: &'a Layout,
    /// The monomials, one after another.
    pub monomials: &'a [u64],
}

impl Terms<'_> {
    pub(crate) fn len(&self) -> usize {
        self.monomials.len() / self.layout.words()
    }

    /// Each monomial's value at a point.
    pub fn values(&self, field: &Field, point: &[Elem]) -> Vec<Elem> {
        const PARALLEL: usize = 1 << 13;
        let (map, words) = (MonomialMap::at(self.layout, self.len(), field, point), self.layout.words());
        let mut values = vec![Elem::ZERO; self.len()];
        if self.len() > PARALLEL {
            let parts = values.par_chunks_mut(PARALLEL / 2).zip(self.monomials.par_chunks(PARALLEL / 2 * words));
            parts.for_each(|(out, monomials)| map.values(field, monomials, out));
        } else {
            map.values(field, self.monomials, &mut values);
        }
        values
    }
}

/// Points in *rounds* of `period`. Coordinate `v` of point `k` of round `m`, which has index
/// `m * period + k`, is `start[v] * ratio[v]^m * w^(twist[v] * k)`, where `w` has order `period`.
///
/// With period one this is a geometric sequence. With a longer period a monomial falls into the
/// *bucket* `twist . exponents mod period`; a whole round then costs one product for each term and
/// a Fourier transform, and each bucket is a small Vandermonde system of its own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sequence {
    start: Vec<Elem>,
    ratio: Vec<Elem>,
    twist: Vec<u32>,
    period: usize,
    root: Elem,
}

impl Sequence {
    /// The points `start * ratio^k`.
    ///
    /// # Panics
    /// If the lengths differ.
    pub fn geometric(field: &Field, start: Vec<Elem>, ratio: Vec<Elem>) -> Self {
        assert_eq!(start.len(), ratio.len(), "one ratio for each coordinate");
        Self { twist: vec![0; start.len()], start, ratio, period: 1, root: field.one() }
    }

    /// The same point again and again.
    pub fn constant(field: &Field, point: Vec<Elem>) -> Self {
        let ratio = vec![field.one(); point.len()];
        Self::geometric(field, point, ratio)
    }

    /// The same start and ratio, in rounds of `period` points.
    ///
    /// # Panics
    /// Unless `period` is a power of two that divides `p - 1`, and each coordinate has a twist.
    pub fn twisted(self, field: &Field, period: usize, twist: Vec<u32>) -> Self {
        assert!(period.is_power_of_two() && twist.len() == self.start.len());
        let root = field.root_of_unity(period.ilog2()).expect("the period divides p - 1");
        Self { twist, period, root, ..self }
    }

    /// The first point.
    pub fn start(&self) -> &[Elem] {
        &self.start
    }

    /// The factors from one round to the next.
    pub fn ratio(&self) -> &[Elem] {
        &self.ratio
    }

    /// The weights that sort monomials into buckets.
    pub fn twist(&self) -> &[u32] {
        &self.twist
    }

    /// Points in a round.
    pub fn period(&self) -> usize {
        self.period
    }

    /// Whether coordinate `v` ever changes.
    pub fn moves(&self, field: &Field, v: usize) -> bool {
        self.ratio[v] != field.one() || self.twist[v] != 0
    }

    /// The point with this index.
    pub fn point(&self, field: &Field, index: usize) -> Vec<Elem> {
        let (round, turn) = ((index / self.period) as u64, field.pow(self.root, (index % self.period) as u64));
        let coordinate = |v: usize| match self.moves(field, v) && index > 0 {
            true => field
                .mul(self.start[v], field.mul(field.pow(self.ratio[v], round), field.pow(turn, self.twist[v].into()))),
            false => self.start[v],
        };
        (0..self.start.len()).map(coordinate).collect()
    }

    /// Calls `visit` with each point of a range in turn.
    pub fn for_each_point(&self, field: &Field, indices: Range<usize>, mut visit: impl FnMut(&[Elem])) {
        let mut point = self.point(field, indices.start);
        for index in indices {
            visit(&point);
            if self.period == 1 {
                point.iter_mut().zip(&self.ratio).for_each(|(x, &ratio)| *x = field.mul(*x, ratio));
            } else {
                point = self.point(field, index + 1);
            }
        }
    }

    /// Each monomial's bucket.
    pub fn buckets(&self, terms: Terms) -> Vec<u32> {
        let map = MonomialMap::new(terms.layout, terms.len(), 0, |v| self.twist[v], u32::wrapping_add);
        let mut buckets = vec![0; terms.len()];
        map.apply_all(terms.monomials, &mut buckets, u32::wrapping_add);
        buckets.iter_mut().for_each(|bucket| *bucket &= (self.period - 1) as u32);
        buckets
    }

    /// The rounds that determine a polynomial with these monomials: the load of the fullest bucket.
    pub fn rounds(&self, terms: Terms) -> usize {
        if self.period == 1 {
            return terms.len();
        }
        let mut loads = vec![0; self.period];
        self.buckets(terms).into_iter().for_each(|bucket| loads[bucket as usize] += 1);
        loads.into_iter().max().unwrap_or(0)
    }

    /// The values of a polynomial at all points of some rounds.
    pub fn evaluate(&self, ring: &DenseRing, terms: Terms, coefficients: &[Elem], rounds: Range<usize>) -> Vec<Elem> {
        let field = ring.field();
        if self.period > 1 && rounds.len() > crate::cells::PASS_ROUNDS {
            let mut rows = crate::Buckets::new(self, 0..self.period).evaluate(ring, terms, coefficients, rounds);
            self.sums_to_values(ring, &mut rows);
            return rows;
        } else if self.period > 1 || rounds.len() == 1 {
            return self.evaluate_cells(ring, terms, |i| coefficients[i], 1, |_| 0, rounds);
        }
        let mut first = terms.values(field, &self.point(field, rounds.start));
        first.iter_mut().zip(coefficients).for_each(|(value, &c)| *value = field.mul(*value, c));
        crate::evaluate(ring, &terms.values(field, &self.ratio), &first, rounds.len())
    }
}
