//! Compiling a determinant into a straight-line program.
//!
//! Each value has a *level*: 0 if it is fixed by the image, 1 if it depends on `x` too, 2 if on `y`.
//! Every operation, and every part of a sum, runs at the lowest level it can. Pivots are chosen to
//! make the least work, weighted by level; so zeros are skipped, the part free of `x` and `y` is
//! eliminated once for an image, and the part free of `y` once for a line.

use super::Cell;
use super::blocks::is_odd;
use super::program::{Op, Program, Slot};
use poly::Sparse;
use rand::SeedableRng;
use std::collections::HashMap;
use zp::{Elem, Field};

/// Roughly how often each level runs.
const WEIGHTS: [u64; 3] = [1, 6, 36];
/// Products past which a program is not worth its memory.
const MAX_PAIRS: usize = 1 << 23;

/// An entry during the elimination: a start, plus products that are not yet summed.
#[derive(Default)]
struct Pending {
    start: Option<Slot>,
    pairs: Vec<[Slot; 2]>,
    level: usize,
    /// Its value at a random point, which shows pivots that vanish identically.
    sample: Elem,
}

struct Compiler {
    program: Program,
    levels: Vec<usize>,
    /// The slot of each product of two slots that is a monomial.
    monomials: HashMap<[Slot; 2], Slot>,
    /// For each variable, the slots of its powers by rising exponent.
    powers: Vec<Vec<(u32, Slot)>>,
}

impl Compiler {
    fn emit(&mut self, level: usize, op: Op) -> Slot {
        self.levels.push(level);
        self.program.levels[level].push((self.levels.len() as Slot - 1, op));
        self.levels.len() as Slot - 1
    }

    fn level(&self, pair: &[Slot; 2]) -> usize {
        self.levels[pair[0] as usize].max(self.levels[pair[1] as usize])
    }

    fn product(&mut self, pair: [Slot; 2]) -> Slot {
        if pair.contains(&Program::ONE) {
            pair[0] + pair[1] - Program::ONE
        } else {
            self.emit(self.level(&pair), Op::Product(pair))
        }
    }

    fn monomial(&mut self, pair: [Slot; 2]) -> Slot {
        if let Some(&slot) = self.monomials.get(&pair) {
            return slot;
        }
        let slot = self.product(pair);
        *self.monomials.entry(pair).or_insert(slot)
    }

    fn power(&mut self, v: usize, exponent: u32) -> Slot {
        if exponent < 2 {
            return if exponent == 0 { Program::ONE } else { Program::variable(v) };
        }
        let place = self.powers[v].partition_point(|&(known, _)| known < exponent);
        if let Some(&(_, slot)) = self.powers[v].get(place).filter(|&&(known, _)| known == exponent) {
            return slot;
        }
        let halves = [exponent / 2, exponent.div_ceil(2)].map(|half| self.power(v, half));
        let (slot, place) = (self.product(halves), self.powers[v].partition_point(|&(known, _)| known < exponent));
        self.powers[v].insert(place, (exponent, slot));
        slot
    }

    /// `(start + sum of products) * scale`, with each product added at its own level.
    fn sum(&mut self, mut start: Option<Slot>, mut pairs: Vec<[Slot; 2]>, scale: Option<Slot>) -> Slot {
        if let (None, None, &[only]) = (start, scale, &pairs[..]) {
            return self.product(only);
        }
        pairs.sort_by_key(|pair| self.level(pair));
        let runs: Vec<&[[Slot; 2]]> = pairs.chunk_by(|a, b| self.level(a) == self.level(b)).collect();
        let (mut scale, mut late) = (scale, None);
        for (index, run) in runs.iter().enumerate() {
            let (level, last) = (self.level(&run[0]), index + 1 == runs.len());
            let first = self.program.pairs.len() as u32;
            if start.is_some_and(|start| self.levels[start as usize] > level) {
                late = start.take();
            }
            if let Some(slot) = late.take_if(|late| self.levels[*late as usize] <= level) {
                self.program.pairs.push([slot, Program::ONE]);
            }
            self.program.pairs.extend(*run);
            let scale = scale.take_if(|scale| last && late.is_none() && self.levels[*scale as usize] <= level);
            let pairs = [first, self.program.pairs.len() as u32];
            start = Some(self.emit(level, Op::Sum { start: start.unwrap_or(Program::ZERO), pairs, scale }));
        }
        let mut sum = start.unwrap_or(Program::ZERO);
        if let Some(late) = late {
            sum = self.emit(self.levels[late as usize], Op::Add([sum, late]));
        }
        scale.map_or(sum, |scale| self.product([sum, scale]))
    }

    /// An entry, as a polynomial in `y` of polynomials in `x` of polynomials in the rest.
    fn entry(&mut self, field: &Field, f: &Sparse<Elem>, free: [Option<usize>; 2]) -> Slot {
        let mut terms: Vec<([u32; 2], (Slot, Elem))> = Vec::with_capacity(f.len());
        for (packed, &coefficient) in f.terms() {
            let (mut monomial, mut exponents) = (Program::ONE, [0; 2]);
            for (v, exponent) in f.layout().unpack(packed) {
                if let Some(which) = free.iter().position(|&free| free == Some(v)) {
                    exponents[which] = exponent;
                } else {
                    let power = self.power(v, exponent);
                    monomial = if monomial == Program::ONE { power } else { self.monomial([monomial, power]) };
                }
            }
            terms.push(([exponents[1], exponents[0]], (monomial, coefficient)));
        }
        terms.sort_unstable();
        let mut in_y = (None, Vec::new());
        for row in terms.chunk_by(|a, b| a.0[0] == b.0[0]) {
            let mut in_x = (None, Vec::new());
            for cell in row.chunk_by(|a, b| a.0 == b.0) {
                let slot = match cell {
                    [(_, (monomial, coefficient))] if *coefficient == field.one() => *monomial,
                    _ => {
                        let first = self.program.terms.len() as u32;
                        self.program.terms.extend(cell.iter().map(|&(_, term)| term));
                        self.emit(0, Op::Linear([first, self.program.terms.len() as u32]))
                    }
                };
                self.add_term(&mut in_x, slot, free[0], cell[0].0[1]);
            }
            let slot = self.sum(in_x.0, in_x.1, None);
            self.add_term(&mut in_y, slot, free[1], row[0].0[0]);
        }
        self.sum(in_y.0, in_y.1, None)
    }

    /// Adds `slot * v^exponent` to the start and the products of a sum.
    fn add_term(
        &mut self,
        (start, pairs): &mut (Option<Slot>, Vec<[Slot; 2]>),
        slot: Slot,
        v: Option<usize>,
        exponent: u32,
    ) {
        match v.filter(|_| exponent > 0) {
            Some(v) => pairs.push([slot, self.power(v, exponent)]),
            None => *start = Some(slot),
        }
    }
}

/// The program for a matrix whose cells index `entries`; `None` if it is too large, or singular.
pub(super) fn compile(
    field: &Field,
    n: usize,
    cells: &[Cell<usize>],
    entries: &[Sparse<Elem>],
    free: [Option<usize>; 2],
) -> Option<Program> {
    let variables = entries.first()?.variables();
    let mut levels = vec![0; Program::variable(variables) as usize];
    free.iter().zip(1..).for_each(|(v, level)| v.iter().for_each(|&v| levels[Program::variable(v) as usize] = level));
    let mut compiler = Compiler {
        program: Program { free, ..Program::default() },
        levels,
        monomials: HashMap::new(),
        powers: vec![Vec::new(); variables],
    };
    let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(field.modulus());
    let point: Vec<Elem> = (0..variables).map(|_| field.random(rng)).collect();
    let entries: Vec<(Slot, Elem)> =
        entries.iter().map(|f| (compiler.entry(field, f, free), f.evaluate(field, &point))).collect();

    // Each row lists its cells by column. The counts are of cells of each level.
    let mut rows: Vec<Vec<(usize, Pending)>> = (0..n).map(|_| Vec::new()).collect();
    for &(row, column, entry) in cells {
        let (slot, sample) = entries[entry];
        rows[row].push((
            column,
            Pending { start: Some(slot), pairs: Vec::new(), level: compiler.levels[slot as usize], sample },
        ));
    }
    rows.iter_mut().for_each(|row| row.sort_by_key(|&(column, _)| column));
    let (mut column_of, mut pivots, mut pairs) = (vec![0; n], Vec::new(), 0);
    for _ in 0..n {
        let (row, column) = cheapest_pivot(&rows)?;
        column_of[row] = column;
        let mut top = std::mem::take(&mut rows[row]);
        let pivot = top.remove(top.iter().position(|&(c, _)| c == column)?).1;
        let slot = compiler.sum(pivot.start, pivot.pairs, None);
        pivots.push(slot);
        let take =
            |row: &mut Vec<(usize, Pending)>| Some(row.remove(row.binary_search_by_key(&column, |&(c, _)| c).ok()?).1);
        let below: Vec<(usize, Pending)> =
            rows.iter_mut().enumerate().filter_map(|(i, row)| Some((i, take(row)?))).collect();
        pairs += below.len() * top.len();
        if pairs > MAX_PAIRS {
            return None;
        } else if below.is_empty() || top.is_empty() {
            continue;
        }
        let inverse = compiler.emit(compiler.levels[slot as usize], Op::NegatedInverse(slot));
        let scale = field.neg(field.inv(pivot.sample)?);
        let top: Vec<_> =
            top.into_iter().map(|(j, cell)| (j, compiler.sum(cell.start, cell.pairs, None), cell.sample)).collect();
        for (i, lead) in below {
            let (multiple, sample) =
                (compiler.sum(lead.start, lead.pairs, Some(inverse)), field.mul(lead.sample, scale));
            let (row, mut at) = (&mut rows[i], 0);
            for &(j, upper, upper_sample) in &top {
                at += row[at..].iter().take_while(|&&(c, _)| c < j).count();
                if row.get(at).is_none_or(|&(c, _)| c != j) {
                    row.insert(at, (j, Pending::default()));
                }
                let cell = &mut row[at].1;
                if cell.pairs.is_empty() {
                    cell.pairs.reserve_exact(top.len().min(32));
                }
                cell.pairs.push([multiple, upper]);
                cell.level = cell.level.max(compiler.level(&[multiple, upper]));
                cell.sample = field.mul_add(sample, upper_sample, cell.sample);
            }
        }
    }
    pivots.sort_by_key(|&slot| compiler.levels[slot as usize]);
    let sign = compiler.entry(
        field,
        &Sparse::term(variables, &[], field.from_i64(if is_odd(&column_of) { -1 } else { 1 })),
        free,
    );
    let result = pivots.into_iter().fold(sign, |product, pivot| compiler.product([product, pivot]));
    Some(Program { result, slots: compiler.levels.len(), ..compiler.program })
}

/// Markowitz's rule, with each update weighted by the level that it would run at.
fn cheapest_pivot(rows: &[Vec<(usize, Pending)>]) -> Option<(usize, usize)> {
    let mut in_column = vec![[0u64; 3]; rows.len()];
    rows.iter().flatten().for_each(|(column, cell)| in_column[*column][cell.level] += 1);
    let cumulative = |[a, b, c]: [u64; 3]| [a, a + b, a + b + c];
    in_column.iter_mut().for_each(|counts| *counts = cumulative(*counts));
    let mut best = None;
    for (i, row) in rows.iter().enumerate() {
        let mut in_row = [0u64; 3];
        row.iter().for_each(|(_, cell)| in_row[cell.level] += 1);
        let in_row = cumulative(in_row);
        for (j, cell) in row.iter().filter(|(_, cell)| !cell.sample.is_zero()) {
            // The updates at or below each level; with the pivot itself, which must be inverted.
            let updates = |level: usize| match (in_row[level], in_column[*j][level]) {
                _ if level < cell.level => 0,
                (a, b) => (a - 1) * (b - 1) + 1,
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
