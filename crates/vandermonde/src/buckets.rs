//! A twisted sequence, one bucket at a time: each is a small problem that fits the cache.

use crate::{Error, Sequence, Solver, System, Terms};
use poly::{DenseRing, MonomialMap};
use rayon::prelude::*;
use std::ops::Range;
use zp::{Elem, Field};

/// Buckets in one task. Their columns of a matrix fill whole cache lines.
const BLOCK: usize = 8;
/// Terms and values in the tasks that one thread takes at least.
const GRAIN: usize = 1 << 12;

/// Some buckets of a [`Sequence`], as the columns of a matrix of *sums*. Row `m` has the sum of each
/// bucket's terms at the first point of round `m`.
///
/// With all buckets, a Fourier transform takes a row to the values of its round, and back. With some,
/// it serves a process that holds only their terms.
///
/// ```
/// use vandermonde::{Buckets, Sequence, Solver, Terms};
///
/// let field = zp::Field::new(97).unwrap();
/// let ring = poly::DenseRing::new(field);
/// let f = poly::Sparse::from_terms(1, (0..8).map(|e| ([e], field.from_u64(u64::from(e) + 1))), &field);
/// let terms = Terms { layout: f.layout(), monomials: f.monomials() };
/// let points = Sequence::geometric(&field, vec![field.one()], vec![field.from_u64(5)]).twisted(&field, 4, vec![1]);
///
/// let mut values = Vec::from_iter((0..8).map(|k| f.evaluate(&field, &points.point(&field, k))));
/// points.values_to_sums(&ring, &mut values);
/// assert_eq!(Buckets::new(&points, 0..4).solve(&ring, terms, &[&values], Solver::Auto)?, [f.coefficients()]);
/// # Ok::<(), vandermonde::Error>(())
/// ```
pub struct Buckets<'a> {
    sequence: &'a Sequence,
    /// The column of each bucket of the sequence; past the last for those that are not here.
    columns: Vec<u32>,
    width: usize,
}

/// Terms, listed by column.
struct Members {
    terms: Vec<u32>,
    /// Where each column's terms start, and where the last one's end.
    starts: Vec<usize>,
    /// Each bit that any of their monomials has.
    bits: Vec<u64>,
}

impl Members {
    fn of(&self, columns: Range<usize>) -> &[u32] {
        &self.terms[self.starts[columns.start]..self.starts[columns.end]]
    }

    /// Evaluation at a point, with no look-ups for the variables that no term has.
    fn at(&self, field: &Field, terms: Terms, point: &[Elem]) -> MonomialMap<Elem> {
        let occurs = |v: usize| terms.layout.slot(v).is_some_and(|slot| slot.get(&self.bits) > 0);
        let point = Vec::from_iter((0..point.len()).map(|v| if occurs(v) { point[v] } else { field.one() }));
        MonomialMap::at(terms.layout, terms.len(), field, &point)
    }

    /// The monomials of one column, side by side. Fetching them first lets their cache misses overlap.
    fn monomials(&self, terms: Terms, column: usize) -> Vec<u64> {
        let (words, own) = (terms.layout.words(), self.of(column..column + 1));
        let mut monomials = vec![0; own.len() * words];
        for word in 0..words {
            let places = monomials.chunks_exact_mut(words).zip(own);
            places.for_each(|(to, &term)| to[word] = terms.monomials[term as usize * words + word]);
        }
        monomials
    }

    /// The values of one column's monomials at two points.
    fn values(&self, field: &Field, terms: Terms, column: usize, at: [&MonomialMap<Elem>; 2]) -> [Vec<Elem>; 2] {
        let monomials = self.monomials(terms, column);
        at.map(|map| {
            let mut values = vec![Elem::ZERO; self.of(column..column + 1).len()];
            map.values(field, &monomials, &mut values);
            values
        })
    }
}

impl<'a> Buckets<'a> {
    /// These distinct buckets, in this order.
    ///
    /// # Panics
    /// If one is not below the period.
    pub fn new(sequence: &'a Sequence, buckets: impl IntoIterator<Item = usize>) -> Self {
        let (mut columns, mut width) = (vec![u32::MAX; sequence.period()], 0);
        for bucket in buckets {
            columns[bucket] = width as u32;
            width += 1;
        }
        Self { sequence, columns, width }
    }

    fn members(&self, terms: Terms) -> Members {
        let (mut places, words) = (self.sequence.buckets(terms), terms.layout.words());
        let mut starts = vec![0; self.width + 1];
        for place in &mut places {
            *place = self.columns[*place as usize];
            starts[*place as usize + 1] += 1;
        }
        (0..self.width).for_each(|column| starts[column + 1] += starts[column]);
        let (mut sorted, mut next) = (vec![0; places.len()], starts.clone());
        for (term, place) in (0..).zip(places) {
            sorted[next[place as usize]] = term;
            next[place as usize] += 1;
        }
        let any = |word: usize| terms.monomials.iter().skip(word).step_by(words).fold(0, |any, bits| any | bits);
        Members { terms: sorted, starts, bits: (0..words).map(any).collect() }
    }

    /// The blocks of columns, on all threads if they have this much work between them.
    fn blocks(&self, work: usize) -> impl IndexedParallelIterator<Item = Range<usize>> {
        let count = self.width.div_ceil(BLOCK);
        let blocks = (0..count).into_par_iter().with_min_len((count * GRAIN / work.max(1)).max(1));
        blocks.map(|block| block * BLOCK..self.width.min((block + 1) * BLOCK))
    }

    /// The rows of sums for some rounds.
    ///
    /// # Panics
    /// If a term is in another bucket, or lacks a coefficient.
    pub fn evaluate(&self, ring: &DenseRing, terms: Terms, coefficients: &[Elem], rounds: Range<usize>) -> Vec<Elem> {
        let (field, members, count) = (ring.field(), self.members(terms), rounds.len());
        let first = members.at(field, terms, &self.sequence.point(field, rounds.start * self.sequence.period()));
        let node = members.at(field, terms, self.sequence.ratio());
        let column = |column: usize| {
            let own = members.of(column..column + 1);
            let mut values = Vec::from_iter(own.iter().map(|&term| coefficients[term as usize]));
            let [nodes, scales] = members.values(field, terms, column, [&node, &first]);
            values.iter_mut().zip(scales).for_each(|(value, scale)| *value = field.mul(*value, scale));
            crate::evaluate(ring, &nodes, &values, count)
        };
        // Each block gives its own columns of every row, or nothing if it has no terms.
        let block = |columns: Range<usize>| {
            let mut rows = Vec::new();
            for (place, index) in columns.enumerate().filter(|&(_, c)| !members.of(c..c + 1).is_empty()) {
                rows.resize(count, [Elem::ZERO; BLOCK]);
                rows.iter_mut().zip(column(index)).for_each(|(row, sum)| row[place] = sum);
            }
            rows
        };
        let blocks: Vec<Vec<[Elem; BLOCK]>> =
            self.blocks(terms.len() + count * self.width / BLOCK).map(block).collect();
        let mut sums = vec![Elem::ZERO; count * self.width];
        for (round, row) in sums.chunks_mut(self.width.max(1)).enumerate() {
            for (to, rows) in row.chunks_mut(BLOCK).zip(&blocks).filter(|(_, rows)| !rows.is_empty()) {
                to.copy_from_slice(&rows[round][..to.len()]);
            }
        }
        sums
    }

    /// The coefficients of several polynomials with the same monomials, each from its first few rows
    /// of sums. Where a bucket has a row to spare, that is checked.
    ///
    /// # Errors
    /// As for [`System::new`] and [`System::solve`] in the first bucket that fails.
    ///
    /// # Panics
    /// If a term is in another bucket, or a coordinate of the start is zero.
    pub fn solve(
        &self,
        ring: &DenseRing,
        terms: Terms,
        sums: &[&[Elem]],
        solver: Solver,
    ) -> Result<Vec<Vec<Elem>>, Error> {
        let (field, members) = (ring.field(), self.members(terms));
        let mut inverse_start = self.sequence.start().to_vec();
        field.invert_all(&mut inverse_start, &mut Vec::new()).expect("the start is not zero");
        let [node, unscale] = [self.sequence.ratio(), &inverse_start].map(|point| members.at(field, terms, point));
        let block = |columns: Range<usize>| {
            let mut solutions = vec![Vec::with_capacity(members.of(columns.clone()).len()); sums.len()];
            for column in columns.clone() {
                let [nodes, scales] = members.values(field, terms, column, [&node, &unscale]);
                let system = System::new(ring, &nodes, solver)?;
                for (solution, sums) in solutions.iter_mut().zip(sums) {
                    let values =
                        Vec::from_iter(sums.iter().skip(column).step_by(self.width).take(nodes.len() + 1).copied());
                    solution
                        .extend(system.solve(&values)?.into_iter().zip(&scales).map(|(c, &scale)| field.mul(c, scale)));
                }
            }
            Ok((columns, solutions))
        };
        let blocks: Vec<Result<_, Error>> = self.blocks(8 * (terms.len() + self.width)).map(block).collect();
        let mut coefficients = vec![vec![Elem::ZERO; terms.len()]; sums.len()];
        for block in blocks {
            let (columns, solutions) = block?;
            for (all, solution) in coefficients.iter_mut().zip(solutions) {
                members.of(columns.clone()).iter().zip(solution).for_each(|(&term, c)| all[term as usize] = c);
            }
        }
        Ok(coefficients)
    }
}

impl Sequence {
    /// From rows with the sums of all [`Buckets`] to the values of their rounds.
    ///
    /// # Panics
    /// Unless they are whole rows.
    pub fn sums_to_values(&self, ring: &DenseRing, rows: &mut [Elem]) {
        ring.evaluate_at_roots(rows, self.period());
    }

    /// The inverse of [`Sequence::sums_to_values`].
    ///
    /// # Panics
    /// Unless they are whole rounds.
    pub fn values_to_sums(&self, ring: &DenseRing, rounds: &mut [Elem]) {
        // Transforming twice multiplies by the period and negates the index.
        let field = ring.field();
        ring.evaluate_at_roots(rounds, self.period());
        rounds.chunks_mut(self.period()).for_each(|row| row[1..].reverse());
        field.scale(rounds, field.inv(field.from_u64(self.period() as u64)).expect("the prime is odd"));
    }
}
