//! The determinant of one matrix of polynomials, which is not split further.

use super::costs::Costs;
use super::evaluator::Evaluator;
use super::hidden::{self, Hidden};
use crate::black_box::BlackBox;
use crate::effort::Effort;
use crate::expansion;
use crate::factored::{Atoms, Factored, Lowered, lower};
use crate::formula::{Cell, Square};
use crate::linear;
use crate::measures::{Bounds, Cost};
use crate::once::once;
use crate::prepared::Prepared;
use crate::sweep::{Images, Sweep, Taylor, Undefined};
use poly::{DenseRing, Int, Sparse};
use rand::SeedableRng;
use std::collections::HashMap;
use std::sync::OnceLock;
use zp::{Elem, Field};

/// From this many rows a sparse block has its fill-in counted, which takes about as long as a few values.
const COUNTED_ROWS: usize = 48;
/// For a smaller one, its products are taken as this many times what they would be without fill-in.
const FILL_IN: f64 = 4.0;
/// An image takes a line for about one in this many of the degree in `x`, since factors repeat or lack terms.
const DEGREE_PER_LINE: f64 = 2.0;
/// The coefficients of a series that are expected to be asked for.
const SERIES_ORDER: usize = 4;
/// The values that are expected of a box that is asked for rounds.
const ROUND_VALUES: f64 = 1e4;

/// A diagonal block, without its contents.
pub(super) struct Diagonal {
    pub(super) size: usize,
    /// The entries are integer polynomials.
    pub(super) cells: Vec<Cell<Factored>>,
    /// The place of each column in the order in which they were given.
    pub(super) places: Vec<usize>,
}

pub(super) struct Block {
    matrix: Square<Int>,
    places: Vec<usize>,
    seeks_hidden_blocks: bool,
    bounds: OnceLock<Bounds>,
    elimination: OnceLock<f64>,
}

impl Block {
    /// The box, and the variables that occur in it.
    pub(super) fn new<'a>(atoms: &Atoms, diagonal: &'a Diagonal, seeks_hidden_blocks: bool) -> (Self, Vec<usize>) {
        let (mut entries, mut seen) = (Vec::new(), HashMap::new());
        let mut index = |entry: &'a Factored| {
            *seen.entry(entry).or_insert_with(|| {
                entries.push(entry);
                entries.len() - 1
            })
        };
        let mut cells: Vec<Cell<usize>> =
            diagonal.cells.iter().map(|(row, column, entry)| (*row, *column, index(entry))).collect();
        let Lowered { variables, formula, roots } = lower(atoms, &entries);
        cells.iter_mut().for_each(|(_, _, entry)| *entry = roots[*entry]);
        let (matrix, places) = (Square { size: diagonal.size, cells, formula }, diagonal.places.clone());
        (Self { matrix, places, seeks_hidden_blocks, bounds: OnceLock::new(), elimination: OnceLock::new() }, variables)
    }

    /// Products for one elimination.
    fn elimination(&self) -> f64 {
        *once(&self.elimination, || {
            let (n, cells) = (self.matrix.size as f64, self.matrix.cells.len() as f64);
            if self.matrix.size < COUNTED_ROWS || 2.0 * cells > n * n {
                return (n * n * n / 3.0).min(FILL_IN * cells * cells / n);
            }
            let (field, rng) =
                (Field::new((1 << 61) - 1).expect("a prime"), &mut rand_chacha::ChaCha8Rng::seed_from_u64(0));
            let pattern = self.matrix.cells.iter().map(|&(row, column, _)| (row, column, field.random(rng)));
            linear::elimination_products(&field, self.matrix.size, pattern)
        })
    }
}

impl BlackBox for Block {
    fn variables(&self) -> usize {
        self.matrix.formula.variables
    }

    fn evaluate(&self, field: &Field, point: &[Elem]) -> Option<Elem> {
        let values = self.matrix.formula.values(field, point);
        let cells = self.matrix.cells.iter().map(|&(row, column, node)| (row, column, values[node]));
        Some(linear::determinant(field, self.matrix.size, cells))
    }

    fn prepare<'a>(&'a self, ring: &'a DenseRing) -> Box<dyn Prepared + 'a> {
        let Square { size, cells, formula } = &self.matrix;
        let matrix = Square { size: *size, cells: cells.clone(), formula: formula.reduce(ring.field()) };
        let whole = Evaluator::new(ring, matrix, Costs::new(&self.matrix, self.elimination()), Some(&self.places));
        let hidden = (self.seeks_hidden_blocks && *size >= hidden::MIN_ROWS).then(OnceLock::new);
        Box::new(PreparedBlock { ring, whole, hidden })
    }

    fn bounds(&self) -> Option<Bounds> {
        let compute = || self.matrix.size_of_determinant(&self.matrix.formula.sizes()).bounds(self.variables());
        Some(once(&self.bounds, compute).clone())
    }

    /// If each entry is a multiple of a variable of its own, plus anything else, a change of variables
    /// makes the block generic. It is then irreducible, since its pattern does not split (Frobenius,
    /// 1917), and has a term for each matching of the pattern; the bound on those is Ostrand's (1970).
    fn least_terms(&self) -> u64 {
        let Square { size, cells, formula } = &self.matrix;
        if formula.variables < cells.len() || cells.iter().any(|&(_, _, node)| formula.polynomial(node).is_none()) {
            return 0;
        }
        let entries = || cells.iter().filter_map(|&(_, _, node)| formula.polynomial(node));
        let (mut uses, mut lengths) = (vec![0u64; formula.variables], vec![0u64; *size]);
        for f in entries() {
            f.terms().flat_map(|(monomial, _)| f.layout().unpack(monomial)).for_each(|(v, _)| uses[v] += 1);
        }
        let has_own = |f: &Sparse<Int>| {
            f.terms().any(
                |(monomial, _)| matches!(Vec::from_iter(f.layout().unpack(monomial))[..], [(v, 1)] if uses[v] == 1),
            )
        };
        if !entries().all(has_own) {
            return 0;
        }
        cells.iter().for_each(|&(row, ..)| lengths[row] += 1);
        lengths.sort_unstable();
        lengths.iter().zip(0..).fold(1, |product, (len, i)| product.saturating_mul(len.saturating_sub(i).max(1)))
    }

    /// The highest power that the rows allow occurs if the matrix of its coefficients is regular, and so
    /// does the lowest.
    fn least_degree(&self, variable: usize) -> u64 {
        let Square { size, cells, formula } = &self.matrix;
        let (field, rng) =
            (Field::new((1 << 61) - 1).expect("a prime"), &mut rand_chacha::ChaCha8Rng::seed_from_u64(0));
        let point = Vec::from_iter((0..formula.variables).map(|_| field.random(rng)));
        let extreme = |of_entry: &dyn Fn(&Sparse<Int>) -> u32, of_row: fn(u32, u32) -> u32| {
            let mut rows = vec![None; *size];
            for &(row, _, node) in cells {
                let own = of_entry(formula.polynomial(node)?);
                rows[row] = Some(rows[row].map_or(own, |other| of_row(own, other)));
            }
            let coefficient = |&(row, column, node): &Cell<usize>| {
                let f = formula.polynomial(node)?.coefficient_of(variable, rows[row]?);
                (!f.is_empty()).then(|| (row, column, f.evaluate(&field, &point)))
            };
            let coefficients = Vec::from_iter(cells.iter().filter_map(coefficient));
            let is_regular = !linear::determinant(&field, *size, coefficients.into_iter()).is_zero();
            is_regular.then(|| rows.into_iter().flatten().map(u64::from).sum::<u64>())
        };
        let valuation =
            |f: &Sparse<Int>| f.monomial_content().iter().find(|power| power.0 == variable).map_or(0, |power| power.1);
        let ends = extreme(&|f| f.degree(variable), u32::max).zip(extreme(&valuation, u32::min));
        ends.map_or(0, |(highest, lowest)| highest - lowest)
    }

    fn expand(&self, effort: &Effort) -> Option<Sparse<Int>> {
        expansion::determinant(&self.matrix, effort)
    }

    fn is_integral(&self) -> bool {
        true
    }

    /// On a sweep, about half of the products run for each value.
    fn cost(&self) -> Option<Cost> {
        /// Moving the value in and out of the lanes, and its share of the inversions.
        const FIXED: f64 = 40.0;
        Some(Cost { probe: (self.elimination() / 2.0).floor() + self.matrix.cells.len() as f64 + FIXED, round: 0.0 })
    }
}

/// Sends each request to the whole matrix, or if it is long, to its hidden blocks.
struct PreparedBlock<'a> {
    ring: &'a DenseRing,
    whole: Evaluator<'a>,
    /// `None` if they are never sought.
    hidden: Option<OnceLock<Option<Hidden<'a>>>>,
}

impl<'a> PreparedBlock<'a> {
    /// The blocks for a request that is expected to take this work. Earlier requests have no say, so that costs are reproducible.
    fn hidden(&self, work: impl FnOnce(&Costs) -> f64) -> Option<&Hidden<'a>> {
        let cell = self.hidden.as_ref().filter(|_| hidden::is_worth_seeking(&self.whole, work(&self.whole.costs)))?;
        once(cell, || Hidden::find(self.ring, &self.whole)).as_ref()
    }

    fn hidden_for_sweep(&self, sweep: &Sweep, line: impl FnOnce(&Costs) -> f64) -> Option<&Hidden<'a>> {
        self.hidden(|costs| {
            let degree = self.whole.matrix.degrees(sweep.x).determinant.min(self.whole.matrix.size as u64);
            sweep.images as f64 * (degree as f64 / DEGREE_PER_LINE + 1.0) * line(costs)
        })
    }
}

impl Prepared for PreparedBlock<'_> {
    fn ring(&self) -> &DenseRing {
        self.ring
    }

    fn values(&self, points: &[Elem], out: &mut [Elem]) -> Result<(), Undefined> {
        self.whole.values(points, out)
    }

    fn short_line(&self, point: &[Elem], variable: usize, degree: usize, probes: usize) -> Option<Vec<Elem>> {
        self.whole.short_line(point, variable, degree, probes)
    }

    fn grid<'a>(&'a self, sweep: &Sweep, ys: &[Elem]) -> Box<dyn Images + 'a> {
        match self.hidden_for_sweep(sweep, |costs| ys.len() as f64 * costs.value()) {
            Some(hidden) => hidden.grid(sweep, ys),
            None => self.whole.grid(sweep, ys),
        }
    }

    fn series<'a>(&'a self, sweep: &Sweep, taylor: Taylor) -> Box<dyn Images + 'a> {
        let line = |costs: &Costs| costs.series(SERIES_ORDER).min((taylor.degree + 1) as f64 * costs.value());
        match self.hidden_for_sweep(sweep, line) {
            Some(hidden) => hidden.series(sweep, taylor),
            None => self.whole.series(sweep, taylor),
        }
    }

    fn round(&self, start: &[Elem], twist: &[u32], out: &mut [Elem]) -> Result<(), Undefined> {
        match self.hidden(|costs| ROUND_VALUES * costs.value()) {
            Some(hidden) => hidden.product(out, |block, out| block.round(start, twist, out)),
            None => self.whole.round(start, twist, out),
        }
    }

    fn round_cost(&self) -> Option<Cost> {
        self.hidden(|costs| ROUND_VALUES * costs.value()).map_or_else(|| self.whole.round_cost(), Hidden::round_cost)
    }
}
