//! Compiling a determinant into a straight-line program.
//!
//! This is Gaussian elimination on slots. Pivots are chosen to make the least work, weighted by level;
//! so zeros are skipped, the part free of `x` and `y` is eliminated once for an image, and the part free
//! of `y` once for a line.
//!
//! **Invariant.** The determinant is the product of the pivots taken so far, times the determinant of
//! the rows and columns that have had none, times the sign of the matching of rows to pivot columns. Each
//! cell of that remaining matrix is a [`Pending`] sum, for which no operation is emitted until its row or
//! column gets a pivot: so all its products are added up with one reduction. A cell's `sample` is its
//! true value at one random point, and a pivot is never zero there, hence never identically. Where a
//! pivot vanishes at a point by accident, the program fails rather than give a wrong value.

use crate::formula::Square;
use crate::linear::signed;
use crate::program::{Builder, LEVELS, Program, Slot};
use rand::SeedableRng;
use std::collections::BTreeSet;
use zp::{Elem, Field};

/// Roughly how often each level runs.
const WEIGHTS: [u64; LEVELS] = [1, 6, 36];
/// Products past which a program is not worth its memory.
const MAX_PAIRS: usize = 1 << 23;
/// A matrix with more rows than this has each pivot sought in a few of its shortest, since a search
/// of all of them would take longer than the rest of compiling.
const FULL_SEARCH: usize = 512;
const SHORTEST_ROWS: usize = 8;
/// The most products that a cell makes room for at first.
const FIRST_PAIRS: usize = 32;

/// What to compile for.
#[derive(Clone, Copy)]
pub(super) struct Request {
    /// The variables of levels 1 and 2.
    pub(super) free: [Option<usize>; 2],
    /// Polynomials with this many terms become inputs.
    pub(super) input_terms: usize,
    /// Whether mirrored cells hold the same node. Pivots then stay on the diagonal, and each
    /// update is made on one side of it only.
    pub(super) is_symmetric: bool,
    /// The program gives the determinant times this.
    pub(super) scale: Elem,
}

impl Request {
    pub(super) fn new(field: &Field, free: [Option<usize>; 2]) -> Self {
        Self { free, input_terms: usize::MAX, is_symmetric: false, scale: field.one() }
    }
}

/// The program for a matrix; `None` if it would be too large, or no pivot is left.
pub(super) fn compile(field: &Field, matrix: &Square<Elem>, request: Request) -> Option<Program> {
    let mut elimination = Elimination::new(field, matrix, request);
    let (mut column_of, mut pivots) = (vec![0; matrix.size], Vec::new());
    for _ in 0..matrix.size {
        let (row, column) = elimination.cheapest_pivot()?;
        column_of[row] = column;
        pivots.push(elimination.eliminate(row, column)?);
    }
    let mut builder = elimination.builder;
    pivots.sort_by_key(|&slot| builder.level(slot));
    let scale = builder.constant(signed(field, request.scale, &column_of));
    let result = pivots.into_iter().fold(scale, |product, pivot| builder.product([product, pivot]));
    Some(builder.finish(result))
}

/// Roughly the products for one image.
pub(super) fn weighted_cost(program: &Program) -> u64 {
    (0..LEVELS).map(|level| WEIGHTS[level] * program.cost(level) as u64).sum()
}

/// An entry during the elimination: a start, plus products that are not yet summed.
#[derive(Default)]
struct Pending {
    start: Option<Slot>,
    pairs: Vec<[Slot; 2]>,
    level: usize,
    sample: Elem,
}

/// A pending cell, and its place along a row or a column.
type Placed = (usize, Pending);

/// An entry of the pivot's row or column whose operations have been emitted.
#[derive(Clone, Copy)]
struct Summed {
    place: usize,
    slot: Slot,
    sample: Elem,
}

/// For each level, how many cells of a row or column have it.
type Counts = [u64; LEVELS];

struct Elimination<'a> {
    field: &'a Field,
    builder: Builder,
    is_symmetric: bool,
    /// The remaining matrix, each row by rising column. If it is symmetric, cells below the
    /// diagonal have their level and sample but no products.
    rows: Vec<Vec<Placed>>,
    /// For each column, the rows that have or once had a cell there, and the cells that remain.
    holders: Vec<Vec<usize>>,
    in_column: Vec<Counts>,
    /// The remaining rows by their length, for a matrix past [`FULL_SEARCH`].
    by_length: Option<BTreeSet<(usize, usize)>>,
    pairs: usize,
}

impl<'a> Elimination<'a> {
    fn new(field: &'a Field, matrix: &Square<Elem>, request: Request) -> Self {
        let Square { size, cells, formula } = matrix;
        let mut builder = Builder::new(field, formula.variables, request.free);
        let slots = builder.formula(formula, cells.iter().map(|&(_, _, node)| node), request.input_terms);
        let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(field.modulus());
        let samples = formula.values(field, &Vec::from_iter((0..formula.variables).map(|_| field.random(rng))));

        let mut rows: Vec<Vec<Placed>> = (0..*size).map(|_| Vec::new()).collect();
        let (mut holders, mut in_column) = (vec![Vec::new(); *size], vec![Counts::default(); *size]);
        for &(row, column, node) in cells {
            let level = builder.level(slots[node]);
            rows[row]
                .push((column, Pending { start: Some(slots[node]), pairs: Vec::new(), level, sample: samples[node] }));
            holders[column].push(row);
            in_column[column][level] += 1;
        }
        rows.iter_mut().for_each(|row| row.sort_by_key(|&(column, _)| column));
        let by_length = (*size > FULL_SEARCH).then(|| rows.iter().map(Vec::len).zip(0..).collect());
        Self { field, builder, is_symmetric: request.is_symmetric, rows, holders, in_column, by_length, pairs: 0 }
    }

    fn cheapest_pivot(&self) -> Option<(usize, usize)> {
        let among_shortest =
            |rows: &BTreeSet<(usize, usize)>| self.cheapest_in(rows.iter().take(SHORTEST_ROWS).map(|&(_, row)| row));
        self.by_length.as_ref().and_then(among_shortest).or_else(|| self.cheapest_in(0..self.rows.len()))
    }

    /// Markowitz's rule, with each update weighted by the level that it would run at.
    fn cheapest_in(&self, rows: impl Iterator<Item = usize>) -> Option<(usize, usize)> {
        let up_to_level = |[a, b, c]: Counts| [a, a + b, a + b + c];
        let mut best = None;
        for i in rows {
            let mut in_row = Counts::default();
            self.rows[i].iter().for_each(|(_, cell)| in_row[cell.level] += 1);
            let in_row = up_to_level(in_row);
            for (j, cell) in
                self.rows[i].iter().filter(|(j, cell)| !cell.sample.is_zero() && (!self.is_symmetric || *j == i))
            {
                // The updates at or below each level; with the pivot itself, which must be inverted.
                let in_column = up_to_level(self.in_column[*j]);
                let updates = |level: usize| {
                    if level < cell.level { 0 } else { (in_row[level] - 1) * (in_column[level] - 1) + 1 }
                };
                let (low, middle, all) = (updates(0), updates(1), updates(2));
                let cost = WEIGHTS[0] * low + WEIGHTS[1] * (middle - low) + WEIGHTS[2] * (all - middle);
                if best.is_none_or(|(least, _)| cost < least) {
                    best = Some((cost, (i, *j)));
                }
            }
        }
        best.map(|(_, place)| place)
    }

    /// Takes a pivot, and gives its slot; `None` if the program has grown too large.
    fn eliminate(&mut self, row: usize, column: usize) -> Option<Slot> {
        let mut top = self.take_row(row);
        let (_, pivot) = top.remove(top.iter().position(|&(j, _)| j == column)?);
        let slot = self.builder.sum(pivot.start, pivot.pairs, None);
        let below = self.take_column(column);
        self.pairs += below.len() * top.len();
        if self.pairs > MAX_PAIRS {
            return None;
        }
        let changed: Vec<usize> = below.iter().map(|&(i, _)| i).collect();
        if !below.is_empty() && !top.is_empty() {
            let inverse = (self.builder.negated_inverse(slot), self.field.neg(self.field.inv(pivot.sample)?));
            match self.is_symmetric {
                true => self.update_triangle(row, top, below, inverse),
                false => self.update_square(top, below, inverse),
            }
        }
        if let Some(by_length) = &mut self.by_length {
            by_length.extend(changed.into_iter().map(|i| (self.rows[i].len(), i)));
        }
        Some(slot)
    }

    /// Takes a row out of `by_length`, before its length changes.
    fn unlist(&mut self, row: usize) {
        if let Some(by_length) = &mut self.by_length {
            by_length.remove(&(self.rows[row].len(), row));
        }
    }

    fn take_row(&mut self, row: usize) -> Vec<Placed> {
        self.unlist(row);
        self.rows[row].iter().for_each(|(column, cell)| self.in_column[*column][cell.level] -= 1);
        std::mem::take(&mut self.rows[row])
    }

    /// The cells of a column, by rising row.
    fn take_column(&mut self, column: usize) -> Vec<Placed> {
        let mut holders = std::mem::take(&mut self.holders[column]);
        holders.sort_unstable();
        let take = |row: usize| {
            let at = self.rows[row].binary_search_by_key(&column, |&(j, _)| j).ok()?;
            self.unlist(row);
            Some((row, self.rows[row].remove(at).1))
        };
        holders.into_iter().filter_map(take).collect()
    }

    fn summed(&mut self, (place, cell): Placed) -> Summed {
        Summed { place, slot: self.builder.sum(cell.start, cell.pairs, None), sample: cell.sample }
    }

    /// `inverse` is the slot and the sample of minus the inverse of the pivot.
    fn update_square(&mut self, top: Vec<Placed>, below: Vec<Placed>, inverse: (Slot, Elem)) {
        let top: Vec<Summed> = top.into_iter().map(|cell| self.summed(cell)).collect();
        for (place, lead) in below {
            let slot = self.builder.sum(lead.start, lead.pairs, Some(inverse.0));
            self.add_multiple(Summed { place, slot, sample: self.field.mul(lead.sample, inverse.1) }, &top);
        }
    }

    /// The pivot's row and column are one line, of which each has the part that is above the diagonal.
    fn update_triangle(&mut self, pivot: usize, top: Vec<Placed>, below: Vec<Placed>, inverse: (Slot, Elem)) {
        let upper = |(right, under): (Placed, Placed)| if right.0 > pivot { right } else { under };
        let line: Vec<Summed> = top.into_iter().zip(below).map(|cells| self.summed(upper(cells))).collect();
        for &Summed { place, slot, sample } in &line {
            let slot = self.builder.product([slot, inverse.0]);
            self.add_multiple(Summed { place, slot, sample: self.field.mul(sample, inverse.1) }, &line);
        }
    }

    /// Adds `multiple` times the pivot's row to the row at the multiple's place.
    fn add_multiple(&mut self, multiple: Summed, top: &[Summed]) {
        let (row, mut at) = (&mut self.rows[multiple.place], 0);
        for upper in top {
            let (column, pair) = (upper.place, [multiple.slot, upper.slot]);
            at += row[at..].iter().take_while(|&&(j, _)| j < column).count();
            if row.get(at).is_none_or(|&(j, _)| j != column) {
                row.insert(at, (column, Pending::default()));
                self.holders[column].push(multiple.place);
                self.in_column[column][0] += 1;
            }
            let (cell, level) = (&mut row[at].1, self.builder.pair_level(&pair));
            if level > cell.level {
                self.in_column[column][cell.level] -= 1;
                self.in_column[column][level] += 1;
                cell.level = level;
            }
            cell.sample = self.field.mul_add(multiple.sample, upper.sample, cell.sample);
            if !self.is_symmetric || column >= multiple.place {
                if cell.pairs.is_empty() {
                    cell.pairs.reserve_exact(top.len().min(FIRST_PAIRS));
                }
                cell.pairs.push(pair);
            }
        }
    }
}
