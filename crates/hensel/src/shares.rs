//! The terms of a step in shares.
//!
//! A process holds the terms of some buckets, and takes the images of every so many rounds. So the
//! matrix of sums, with a row for each round and a column for each bucket, is cut by columns where it
//! meets the terms and by rows where it meets the images. One exchange turns either cut into the other.

use crate::state::{Coefficient, Lifting};
use poly::{Layout, MonomialMap};
use probing::Peers;
use rand::{Rng, RngCore};
use vandermonde::{Buckets, Sequence};
use zp::{Elem, Field};

/// Classes of buckets for each process, unless their number is a power of two: the loads then differ by one part in as many.
const CLASSES_PER_RANK: usize = 8;
/// Twists tried for even shares, each on every so many terms.
const TWISTS: usize = 4;
const SPARSENESS: usize = 16;

/// Which process holds which bucket. That goes by its lowest bits, its *class*, so the terms can move
/// before the period is known.
#[derive(Clone, Copy)]
pub(crate) struct Owners<'a>(pub(crate) Peers<'a>);

impl Owners<'_> {
    /// A power of two, which the period must be a multiple of.
    pub(crate) fn classes(self) -> usize {
        let ranks = self.0.ranks();
        if ranks.is_power_of_two() { ranks } else { (CLASSES_PER_RANK * ranks).next_power_of_two() }
    }

    /// The process of each class.
    fn by_class(self) -> Vec<usize> {
        (0..self.0.ranks()).cycle().take(self.classes()).collect()
    }

    fn buckets_of(self, rank: usize, period: usize) -> Vec<usize> {
        let (ranks, classes) = (self.0.ranks(), self.classes());
        (0..period)
            .step_by(classes)
            .flat_map(|first| (first + rank..period.min(first + classes)).step_by(ranks))
            .collect()
    }

    /// The buckets of this process.
    pub(crate) fn buckets(self, points: &Sequence) -> Buckets<'_> {
        Buckets::new(points, self.buckets_of(self.0.rank(), points.period()))
    }

    /// The rounds that this process takes.
    pub(crate) fn own_points(self, field: &Field, points: &Sequence) -> Sequence {
        let start = points.point(field, self.0.rank() * points.period());
        let ratio = points.ratio().iter().map(|&ratio| field.pow(ratio, self.0.ranks() as u64)).collect();
        Sequence::geometric(field, start, ratio).twisted(field, points.period(), points.twist().to_vec())
    }

    /// Draws the lowest bits of a twist, and moves each term to its process.
    pub(crate) fn deal(self, rng: &mut dyn RngCore, layout: &Layout, lifting: &mut Lifting) -> Vec<u32> {
        let (Self(peers), words, terms) = (self, layout.words(), lifting.terms());
        let weights = |twist: &[u32]| MonomialMap::new(layout, terms, 0, |v| twist[v], u32::wrapping_add);
        let by_class = self.by_class();
        let owner = |map: &MonomialMap<u32>, monomial: &[u64]| {
            by_class[map.apply(monomial, u32::wrapping_add) as usize & (by_class.len() - 1)]
        };
        let draw = |_| {
            let (mut twist, mut loads) = (vec![0; layout.variables()], vec![0usize; peers.ranks()]);
            lifting.order[..lifting.lifted].iter().for_each(|&v| twist[v] = rng.random_range(0..self.classes() as u32));
            let (map, coefficients) = (weights(&twist), lifting.factors.iter().flat_map(|f| &f.coefficients));
            let sample = coefficients.flat_map(|c| c.monomials.chunks_exact(words).step_by(SPARSENESS));
            sample.for_each(|monomial| loads[owner(&map, monomial)] += 1);
            (peers.combine(loads, |a, b| a + b).into_iter().max(), twist)
        };
        let (_, twist) = (0..TWISTS).map(draw).min().expect("there are twists");
        let map = weights(&twist);
        for Coefficient { monomials, values, .. } in lifting.factors.iter_mut().flat_map(|f| &mut f.coefficients) {
            if lifting.in_shares || peers.rank() == 0 {
                peers.route(words, monomials, values, |monomial| owner(&map, monomial));
            } else {
                (*monomials, *values) = Default::default();
                peers.route(words, monomials, values, |_| 0);
            }
        }
        lifting.in_shares = true;
        lifting.count_shares(peers);
        twist
    }

    /// From this process's columns of some rows, a whole number for each process, to its rows.
    pub(crate) fn to_rows(self, period: usize, columns: Vec<Elem>) -> Vec<Elem> {
        let (ranks, width) = (self.0.ranks(), self.buckets_of(self.0.rank(), period).len());
        let rows_of = |rank: usize| Vec::from_iter(columns.chunks(width).skip(rank).step_by(ranks)).concat();
        let (outgoing, count) = (Vec::from_iter((0..ranks).map(rows_of)), columns.len() / width / ranks);
        drop(columns);
        let mut rows = vec![Elem::ZERO; count * period];
        for (rank, sums) in self.0.all_to_all(outgoing).into_iter().enumerate() {
            let buckets = self.buckets_of(rank, period);
            for (row, sums) in rows.chunks_mut(period).zip(sums.chunks(buckets.len())) {
                buckets.iter().zip(sums).for_each(|(&bucket, &sum)| row[bucket] = sum);
            }
        }
        rows
    }

    /// The inverse of [`Owners::to_rows`].
    pub(crate) fn to_columns(self, period: usize, rows: Vec<Elem>) -> Vec<Elem> {
        let columns_of = |rank: usize| {
            let buckets = self.buckets_of(rank, period);
            let mut columns = Vec::with_capacity(rows.len() / period * buckets.len());
            rows.chunks(period).for_each(|row| columns.extend(buckets.iter().map(|&bucket| row[bucket])));
            columns
        };
        let (outgoing, count) = (Vec::from_iter((0..self.0.ranks()).map(columns_of)), rows.len() / period);
        drop(rows);
        let (incoming, width) = (self.0.all_to_all(outgoing), self.buckets_of(self.0.rank(), period).len());
        let mut columns = Vec::with_capacity(count * width * incoming.len());
        for row in 0..count {
            incoming.iter().for_each(|sums| columns.extend_from_slice(&sums[row * width..][..width]));
        }
        columns
    }
}
