//! Solving the equations order by order, with an image in each lane.

use super::Equations;
use super::lu::{LARGE, Lu};
use super::views::{Batch, Table};
use zp::Elem;
use zp::lanes::{Constant, Kernel, Lanes};

/// The arguments of [`Equations::lift`].
#[derive(Clone, Copy)]
pub(super) struct Lift<'a> {
    pub(super) equations: &'a Equations,
    pub(super) count: usize,
    pub(super) given: &'a [Elem],
    pub(super) lines: &'a [Elem],
    pub(super) cancelled: &'a dyn Fn() -> bool,
}

impl Kernel for Lift<'_> {
    type Output = Option<Vec<Elem>>;
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> Option<Vec<Elem>> {
        let Self { equations, count, .. } = self;
        let len = equations.order + 1;
        let mut out = vec![Elem::ZERO; equations.wanted * len * count];
        let mut work = Workspace::new(lanes, self);
        for first in (0..count).step_by(L::WIDTH) {
            let batch = Batch { first, count };
            work.invert_constant_terms(batch)?;
            work.factor_matrix()?;
            for k in 1..len {
                if k >= LARGE && (self.cancelled)() {
                    return None;
                }
                work.find_excess(batch, k);
                work.lu.solve_negated(lanes, &mut work.side);
                for (unknown, &term) in work.side[..equations.wanted].iter().enumerate() {
                    batch.store(lanes, term, &mut out, unknown * len + k);
                }
                if k < equations.order {
                    work.take_in_solution(k);
                }
            }
        }
        // The constant terms are as given.
        let open = work.factors().iter().flat_map(|block| &equations.rows[block.open.clone()]);
        for (out, given) in out.chunks_mut(len * count).zip(open) {
            out[..count].copy_from_slice(&self.given[given.first * count..][..count]);
        }
        Some(out)
    }
}

/// The state of one batch of images.
///
/// At each `xi` there is a *series* in `z` for each block, and last one for the box itself. Each is
/// divided by its constant term.
struct Workspace<'a, L: Lanes> {
    lanes: L,
    task: Lift<'a>,
    /// Terms in each line of the box.
    line_len: usize,
    /// [`Equations::powers`], and each block's multiplicity.
    powers: Table<Constant>,
    weights: Vec<Constant>,
    given: Vec<L::V>,
    /// For each `xi`, one over the constant term of each series.
    inverses: Table<L::V>,
    /// For each series: minus its terms, and those of `z` times its logarithmic derivative.
    negated: Table<L::V>,
    logs: Table<L::V>,
    lu: Lu<L::V>,
    /// One number for each `xi`, or once solved, for each unknown.
    side: Vec<L::V>,
    scratch: Vec<L::V>,
}

impl<'a, L: Lanes> Workspace<'a, L> {
    #[inline(always)]
    fn new(lanes: L, task: Lift<'a>) -> Self {
        let Equations { blocks, xs, order, powers, .. } = task.equations;
        let (field, zero, series) = (lanes.field(), lanes.zero(), blocks.len() + 1);
        Self {
            lanes,
            task,
            line_len: task.lines.len() / (xs.len() * task.count),
            powers: powers.map(|power| lanes.constant(power)),
            weights: blocks.iter().map(|block| lanes.constant(field.from_u64(block.multiplicity))).collect(),
            given: vec![zero; task.given.len() / task.count],
            inverses: Table::filled(xs.len(), series, zero),
            negated: Table::filled(xs.len() * series, order + 1, zero),
            logs: Table::filled(xs.len() * series, order + 1, zero),
            lu: Lu::new(xs.len(), zero),
            side: vec![zero; xs.len()],
            scratch: Vec::new(),
        }
    }

    /// The blocks but for a cofactor's.
    #[inline(always)]
    fn factors(&self) -> &'a [super::Block] {
        let Equations { blocks, cofactor, .. } = self.task.equations;
        &blocks[..blocks.len() - usize::from(*cofactor)]
    }

    /// The row of a series in `negated` and `logs`.
    #[inline(always)]
    fn series(&self, xi: usize, block: usize) -> usize {
        xi * (self.weights.len() + 1) + block
    }

    /// Loads what is given, and fills `inverses`. A cofactor's constant term is what the factors leave.
    #[inline(always)]
    fn invert_constant_terms(&mut self, batch: Batch) -> Option<()> {
        let (lanes, equations, factors) = (self.lanes, self.task.equations, self.factors());
        let (one, own) = (lanes.splat(lanes.field().one()), equations.blocks.len());
        for (row, vector) in self.given.iter_mut().enumerate() {
            *vector = batch.load(lanes, self.task.given, row);
        }
        for (xi, product) in self.side.iter_mut().enumerate() {
            let (values, given) = (self.inverses.row_mut(xi), &self.given);
            *product = one;
            for (value, block) in values.iter_mut().zip(factors) {
                let all = block.open.start..block.closed.end;
                let (powers, rows) = (&self.powers.row(xi)[all.clone()], &equations.rows[all]);
                *value = lanes.dot(
                    lanes.zero(),
                    rows.len(),
                    #[inline(always)]
                    |c| (lanes.broadcast(powers[c]), given[rows[c].first]),
                );
                if equations.cofactor {
                    (0..block.multiplicity).for_each(
                        #[inline(always)]
                        |_| *product = lanes.mul(*product, *value),
                    );
                }
            }
            values[factors.len()..own].fill(one);
            values[own] = batch.load(lanes, self.task.lines, xi * self.line_len);
        }
        lanes.invert_all(self.inverses.cells_mut(), &mut self.scratch)?;
        for (xi, &product) in self.side.iter().enumerate().filter(|_| equations.cofactor) {
            let inverses = self.inverses.row_mut(xi);
            inverses[factors.len()] = lanes.mul(product, inverses[own]);
        }
        Some(())
    }

    /// Builds the matrix that every order shares, and factors it.
    #[inline(always)]
    fn factor_matrix(&mut self) -> Option<()> {
        let (lanes, Equations { blocks, xs, .. }) = (self.lanes, self.task.equations);
        let one = lanes.splat(lanes.field().one());
        for xi in 0..xs.len() {
            let row = self.lu.row_mut(xi);
            // A content's column, unless a block writes over it.
            row[xs.len() - 1] = one;
            for ((block, &weight), &inverse) in blocks.iter().zip(&self.weights).zip(self.inverses.row(xi)) {
                let scale = lanes.mul(inverse, lanes.broadcast(weight));
                for (entry, &power) in row[block.column..].iter_mut().zip(&self.powers.row(xi)[block.open.clone()]) {
                    *entry = lanes.mul(scale, lanes.broadcast(power));
                }
            }
        }
        self.lu.factor(lanes, self.task.cancelled)
    }

    /// Extends every series to order `k`, with the open coefficients taken as zero, and puts in
    /// `side` by how much the factors' logarithms then exceed the box's.
    #[inline(always)]
    fn find_excess(&mut self, batch: Batch, k: usize) {
        let (lanes, equations) = (self.lanes, self.task.equations);
        let (integer, reciprocal) =
            (lanes.splat(lanes.field().from_u64(k as u64)), lanes.splat(equations.reciprocals[k - 1]));
        let own = equations.blocks.len();
        for xi in 0..equations.xs.len() {
            for (b, block) in equations.blocks.iter().enumerate() {
                let (powers, rows) =
                    (&self.powers.row(xi)[block.closed.clone()], &equations.rows[block.closed.clone()]);
                let (terms, given) = (rows.iter().take_while(|row| row.len > k).count(), &self.given);
                let term = lanes.dot(
                    lanes.zero(),
                    terms,
                    #[inline(always)]
                    |c| (lanes.broadcast(powers[c]), given[rows[c].first + k]),
                );
                self.extend(xi, b, k, integer, term, block.degree);
            }
            let term = if k < self.line_len {
                batch.load(lanes, self.task.lines, xi * self.line_len + k)
            } else {
                lanes.zero()
            };
            self.extend(xi, own, k, integer, term, self.line_len - 1);

            let (logs, weights, first) = (&self.logs, &self.weights, self.series(xi, 0));
            let excess = lanes.dot(
                lanes.neg(logs.row(first + own)[k]),
                own,
                #[inline(always)]
                |b| (lanes.broadcast(weights[b]), logs.row(first + b)[k]),
            );
            self.side[xi] = lanes.mul(excess, reciprocal);
        }
    }

    /// Gives a series of this degree its term of order `k`, which is `integer` in every lane, and
    /// its logarithm the same by the recurrence `z f' = f * (z log(f)')`.
    #[inline(always)]
    fn extend(&mut self, xi: usize, block: usize, k: usize, integer: L::V, term: L::V, degree: usize) {
        let (lanes, series) = (self.lanes, self.series(xi, block));
        let term = lanes.mul(term, self.inverses.row(xi)[block]);
        let (negated, logs) = (self.negated.row_mut(series), self.logs.row_mut(series));
        negated[k] = lanes.neg(term);
        let terms = degree.min(k - 1);
        let (earlier, negated) = (&logs[k - terms..k], &negated[1..=terms]);
        logs[k] = lanes.dot(
            lanes.mul(term, integer),
            terms,
            #[inline(always)]
            |t| (earlier[terms - 1 - t], negated[t]),
        );
    }

    /// Corrects the series at order `k` by the open coefficients, which `side` now holds.
    #[inline(always)]
    fn take_in_solution(&mut self, k: usize) {
        let (lanes, equations) = (self.lanes, self.task.equations);
        let integer = lanes.splat(lanes.field().from_u64(k as u64));
        for (b, block) in equations.blocks.iter().enumerate().filter(|(_, b)| !b.open.is_empty() && k <= b.degree) {
            let terms = &self.side[block.column..][..block.open.len()];
            for xi in 0..equations.xs.len() {
                let (series, powers) = (self.series(xi, b), &self.powers.row(xi)[block.open.clone()]);
                let sum = lanes.dot(
                    lanes.zero(),
                    terms.len(),
                    #[inline(always)]
                    |c| (lanes.broadcast(powers[c]), terms[c]),
                );
                let change = lanes.mul(sum, self.inverses.row(xi)[b]);
                let (negated, log) = (&mut self.negated.row_mut(series)[k], &mut self.logs.row_mut(series)[k]);
                (*negated, *log) = (lanes.sub(*negated, change), lanes.add(*log, lanes.mul(change, integer)));
            }
        }
    }
}
