//! Hidden blocks: a block-triangular form that only a change of basis modulo the prime reveals.

use super::costs::Costs;
use super::evaluator::Evaluator;
use crate::formula::Square;
use crate::linear::{Divisor, diagonal_blocks};
use crate::measures::Cost;
use crate::prepared::Prepared;
use crate::sweep::{Images, Sweep, Taylor, Undefined};
use poly::{DenseRing, Layout, Sparse};
use rand::SeedableRng;
use std::ops::Range;
use zp::lanes::{Kernel, Lanes};
use zp::{Elem, Field};

/// Smaller matrices are never searched: a program evaluates them too fast for blocks to gain much.
pub(super) const MIN_ROWS: usize = 48;
/// The search takes `n^3` products this many times, and this many more for each monomial of the entries.
/// Measured on Hamiltonians of 252 and 400 rows.
const SEARCH: f64 = 20.0;
const SEARCH_PER_MONOMIAL: f64 = 4.0;
/// The work ahead must be this many times the search, which is all lost if there are no blocks.
const STAKE: f64 = 4.0;
/// What a search costs whatever the size. Measured on Dixon matrices of about 50 rows.
const SETUP: f64 = 4e7;
/// The most residues that the matrices of coefficients may hold: 256 MB.
const MAX_COEFFICIENTS: usize = 1 << 25;

/// Whether so many products in the lanes justify a search.
pub(super) fn is_worth_seeking(whole: &Evaluator, work: f64) -> bool {
    let n = whole.matrix.size;
    let repays = |monomials: usize| {
        let search = SETUP + (SEARCH + SEARCH_PER_MONOMIAL * monomials as f64) * (n as f64).powi(3);
        monomials <= n + 1 && monomials * n * n <= MAX_COEFFICIENTS && STAKE * search <= work
    };
    // Blocks are dense, so they cannot beat an elimination with hardly any fill-in.
    n >= MIN_ROWS
        && 8.0 * whole.costs.value() >= (n * n) as f64
        && repays(1)
        && whole.matrix.formula.is_expanded()
        && repays(whole.at_points().prepared.table.monomials.len())
}

/// A determinant as a constant times those of smaller matrices.
pub(super) struct Hidden<'a> {
    scale: Elem,
    blocks: Vec<Evaluator<'a>>,
    /// What a value of the whole matrix costs.
    whole_value: f64,
}

impl<'a> Hidden<'a> {
    /// The blocks of a matrix of expanded entries, if they cost less than it.
    ///
    /// The matrix is a sum of monomials times constant matrices. Divided by its value at one point, it
    /// is block-triangular in any basis that makes all those matrices so.
    pub(super) fn find(ring: &'a DenseRing, whole: &Evaluator) -> Option<Self> {
        let (field, at_points, Square { size, cells, formula }) = (ring.field(), whole.at_points(), &whole.matrix);
        let (table, rng) = (&at_points.prepared.table, &mut rand_chacha::ChaCha8Rng::seed_from_u64(field.modulus()));
        let values = formula.values(field, &Vec::from_iter((0..formula.variables).map(|_| field.random(rng))));
        let divisor = Divisor::new(ring, *size, &at_points.dense(|node| values[node]))?;
        let mut matrices = vec![vec![Elem::ZERO; size * size]; table.monomials.len()];
        for &(row, column, node) in cells {
            table.terms(node).iter().for_each(|&(monomial, c)| matrices[monomial][row * size + column] = c);
        }
        let is_used = |(_, matrix): &(_, Vec<Elem>)| matrix.iter().any(|c| !c.is_zero());
        let used = table.monomials.iter().zip(matrices).filter(is_used);
        let (monomials, matrices): (Vec<_>, Vec<_>) =
            used.map(|(monomial, matrix)| (monomial, divisor.divide(&matrix))).unzip();
        let families = diagonal_blocks(ring, *size, matrices, rng);
        if families.len() < 2 {
            return None;
        }

        let layout = Layout::of(formula.variables, monomials.iter().copied().flatten().copied());
        let mut packed = vec![0; monomials.len() * layout.words()];
        for (words, monomial) in packed.chunks_mut(layout.words()).zip(&monomials) {
            monomial.iter().for_each(|&(v, exponent)| layout.slot(v).expect("it has a slot").add(words, exponent));
        }
        let mut blocks = Vec::new();
        for family in families {
            let n = family.size;
            let entry = |at: usize| {
                Sparse::from_packed(&layout, packed.clone(), family.matrices.iter().map(|m| m[at]).collect(), field)
            };
            let matrix = Square::of_entries(formula.variables, n, (0..n * n).map(|at| (at / n, at % n, entry(at))));
            let costs = Costs::new(&matrix, (n as f64).powi(3) / 3.0);
            blocks.push(Evaluator::new(ring, matrix, costs, None));
        }
        let is_cheaper = blocks.iter().map(|block| block.costs.by_program()).sum::<f64>() < whole.costs.value();
        is_cheaper.then(|| Self { scale: divisor.determinant, blocks, whole_value: whole.costs.value() })
    }

    /// The product of the values that `each` writes for each block.
    pub(super) fn product(
        &self,
        out: &mut [Elem],
        each: impl Fn(&Evaluator, &mut [Elem]) -> Result<(), Undefined>,
    ) -> Result<(), Undefined> {
        let mut values = vec![Elem::ZERO; out.len()];
        out.fill(self.scale);
        for block in &self.blocks {
            each(block, &mut values)?;
            out.iter_mut().zip(&values).for_each(|(to, &value)| *to = block.ring().field().mul(*to, value));
        }
        Ok(())
    }

    pub(super) fn round_cost(&self) -> Option<Cost> {
        self.blocks.iter().filter_map(Evaluator::round_cost).reduce(Cost::and)
    }

    pub(super) fn grid(&self, sweep: &Sweep, ys: &[Elem]) -> Box<dyn Images + '_> {
        Box::new(Grids { hidden: self, grids: self.blocks.iter().map(|block| block.grid(sweep, ys)).collect() })
    }

    /// Each block gives its own short line, and those are multiplied.
    pub(super) fn series(&self, sweep: &Sweep, taylor: Taylor) -> Box<dyn Images + '_> {
        let (mut lines, mut cost) = (Vec::new(), 0.0);
        for block in &self.blocks {
            let degree = block.matrix.degrees(sweep.y).determinant.min(taylor.degree as u64) as usize;
            lines.push((block.series(sweep, Taylor { degree, ..taylor }), degree + 1));
            cost += (degree + 1) as f64 * block.costs.value();
        }
        let field = self.blocks[0].ring().field();
        let probes = Some(cost / self.whole_value).filter(|&probes| probes < taylor.degree as f64);
        Box::new(Lines { field, scale: self.scale, lines, probes })
    }
}

struct Grids<'a> {
    hidden: &'a Hidden<'a>,
    grids: Vec<Box<dyn Images + 'a>>,
}

impl Images for Grids<'_> {
    fn fill(&self, images: Range<usize>, xs: &[Elem], len: usize, out: &mut [Elem]) -> Result<(), Undefined> {
        let (field, mut values) = (self.hidden.blocks[0].ring().field(), vec![Elem::ZERO; out.len()]);
        out.fill(self.hidden.scale);
        for grid in &self.grids {
            grid.fill(images.clone(), xs, len, &mut values)?;
            out.iter_mut().zip(&values).for_each(|(to, &value)| *to = field.mul(*to, value));
        }
        Ok(())
    }
}

struct Lines<'a> {
    field: &'a Field,
    scale: Elem,
    /// Each block's series, and the length of its whole line.
    lines: Vec<(Box<dyn Images + 'a>, usize)>,
    probes: Option<f64>,
}

impl Images for Lines<'_> {
    fn fill(&self, images: Range<usize>, xs: &[Elem], len: usize, out: &mut [Elem]) -> Result<(), Undefined> {
        if out.is_empty() {
            return Ok(());
        }
        // Here each power has one row, across all values of x and all images, so that the lanes are full.
        let (count, width) = (images.len(), xs.len() * images.len());
        let mut factors = Vec::with_capacity(self.lines.len());
        for (series, whole) in &self.lines {
            let own = len.min(*whole);
            let mut lines = vec![Elem::ZERO; width * own];
            series.fill(images.clone(), xs, own, &mut lines)?;
            let row = |l: usize| lines.chunks(count).skip(l).step_by(own).flatten().copied();
            factors.push((0..own).flat_map(row).collect());
        }
        let product = self.field.run(Multiply { scale: self.scale, factors: &factors, width, len });
        for (at, out) in out.chunks_mut(count).enumerate() {
            out.copy_from_slice(&product[at % len * width + at / len * count..][..count]);
        }
        Ok(())
    }

    fn probes(&self, _: usize) -> Option<f64> {
        self.probes
    }
}

/// `width` products of series, to `len` coefficients. A factor has a row of `width` for each power.
struct Multiply<'a> {
    scale: Elem,
    factors: &'a [Vec<Elem>],
    width: usize,
    len: usize,
}

impl Kernel for Multiply<'_> {
    type Output = Vec<Elem>;
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> Vec<Elem> {
        let (mut out, mut loaded) = (vec![Elem::ZERO; self.width * self.len], Vec::new());
        for first in (0..self.width).step_by(L::WIDTH) {
            let mut product = vec![lanes.splat(self.scale)];
            for factor in self.factors {
                loaded.clear();
                for row in factor.chunks(self.width) {
                    loaded.push(lanes.load(&row[first..]));
                }
                product.resize((product.len() + loaded.len() - 1).min(self.len), lanes.zero());
                for k in (0..product.len()).rev() {
                    let earlier = &product[..=k];
                    product[k] = lanes.dot(
                        lanes.zero(),
                        loaded.len().min(k + 1),
                        #[inline(always)]
                        |i| (loaded[i], earlier[k - i]),
                    );
                }
            }
            for (&coefficient, row) in product.iter().zip(out.chunks_mut(self.width)) {
                lanes.store(coefficient, &mut row[first..]);
            }
        }
        out
    }
}
