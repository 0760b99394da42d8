//! Finding the terms of a box by hashing them into tables.
//!
//! The values at the powers of a root of unity, transformed, are the sums of the terms in each cell
//! of a table. The first table doubles until some of its cells are empty, which shows how many terms
//! there are. Three or four tables with 1.3 cells a term between them then give them all by peeling.

mod naming;
mod peel;
mod sizes;

use crate::logarithm::Logarithm;
use crate::problem::Problem;
use crate::state::{Samples, State, Table, Watch};
use crate::{parts, sampler, windows};
use naming::Word;
use peel::Peeler;
use poly::{Layout, MonomialMap, Sparse};
use probing::{Cause, Context, Gradings, Stop, probe_cost};
use rand::Rng;
use rayon::prelude::*;
use zp::Elem;

/// The length of a round, unless the box's cost for each round asks for more: it fits the cache.
const ROUND: usize = 1 << 12;
/// Products in a round, past which a dear box gets shorter ones, so that threads can share them.
const ROUND_WORK: f64 = 4e6;
/// Tables beyond the plan, after which the exponents are taken to defeat the hashing.
const EXTRA_TABLES: usize = 10;
/// The largest power of two that is looked for in the exponents.
const MAX_STRIDE: u32 = 8;
/// The search for gradings takes cubic time in the number of variables.
const GRADING_VARIABLES: usize = 200;
/// Products for each value beside the box's own: its transform, and reading its cell a few times.
const CELL_COST: f64 = 200.0;
/// Cells for each term in the usual plan.
const CELLS_PER_TERM: f64 = 1.35;
/// Terms in one parallel task.
const CHUNK: usize = 1 << 14;

/// The terms of a box.
///
/// With exponents that fit the prime when they are read as the digits of one number, it takes 2.5 to
/// 3 values a term, and half as many more for each further word that they need. Gradings shorten
/// them. The work is `O(log t)` for each value.
///
/// # Errors
/// [`Cause::UnluckyPrime`] unless the prime comes from [`crate::prime`]; [`Cause::WrongSupport`] if the
/// degrees are wrong, or so many exponents differ by multiples of a high power of two that the tables
/// stay crowded; other bad luck; or a limit of the context.
pub fn interpolate(context: &mut Context, problem: Problem) -> Result<Sparse<Elem>, Stop> {
    Search::new(context, problem)?.finish(context, None)
}

/// An [`interpolate`] in progress. A `watch` takes the place of the context's.
pub struct Search<'a> {
    problem: Problem<'a>,
    layout: Layout,
    state: State,
}

impl<'a> Search<'a> {
    /// Chooses the points.
    ///
    /// # Errors
    /// As for [`interpolate`].
    pub fn new(context: &mut Context, problem: Problem<'a>) -> Result<Self, Stop> {
        let (field, variables) = (problem.field(), problem.degrees.len());
        let mut state = State { scale: context.point(field, variables), ..State::default() };
        state.stride = stride(context, &problem, &state.scale)?;
        let highest = (0..variables).max_by_key(|&v| problem.degrees[v]).filter(|_| problem.homogeneous);
        state.gradings = highest.map(|v| Gradings::by_total_degree(field, variables, v)).unwrap_or_default();
        Ok(Self::resume(problem, state))
    }

    /// Goes on from a state that a [`Watch`] saw, with the same problem and prime.
    pub fn resume(problem: Problem<'a>, state: State) -> Self {
        Self { layout: problem.layout(), problem, state }
    }

    /// The present state.
    pub fn state(&self) -> &State {
        &self.state
    }

    /// The number of terms, usually to within a few percent. It takes about a twentieth of the
    /// values, all of which the rest of the search uses.
    ///
    /// # Errors
    /// As for [`interpolate`].
    pub fn estimate(&mut self, context: &mut Context, watch: Option<Watch>) -> Result<usize, Stop> {
        let mut sought_gradings = self.state.draft.size as u64 > Gradings::probes(self.problem.degrees);
        while self.state.estimate == 0 {
            let size = self.state.draft.size;
            if !sought_gradings && size as u64 >= Gradings::probes(self.problem.degrees) {
                sought_gradings = true;
                self.seek_gradings(context, watch)?;
            }
            // With hardly a cell empty, each holds several terms.
            self.check_room(context, 4 * size)?;
            self.grow_first_table(context, watch)?;
        }
        self.check_room(context, self.state.estimate)?;
        Ok(self.state.estimate)
    }

    /// Roughly the products that [`Search::finish`] takes, once there is an estimate.
    pub fn cost(&self) -> f64 {
        self.state.expected.saturating_sub(self.state.taken) as f64 * (self.problem.round_cost().probe + CELL_COST)
    }

    /// Leaves this process only a part of the terms to find, if they are many and there is an estimate.
    /// Gives whether it has only a part.
    pub fn share_out(&mut self, context: &mut Context) -> bool {
        let (peers, estimate, stride) = (self.problem.peers, self.state.estimate, self.state.stride);
        let is_early = self.state.parts.is_none() && self.state.tables.is_empty() && self.state.values.is_empty();
        if is_early && peers.would_share(estimate) && self.dense_size().is_none() {
            self.state.parts = parts::weights(context, &self.problem, stride);
            if self.state.parts.is_some() {
                self.state.estimate = estimate.div_ceil(parts::count(peers));
                let size = sizes::plan(self.state.estimate, sizes::LEAST, self.largest_table())[0];
                self.state.draft = Table { twist: self.random_twist(context), size, sums: Vec::new() };
            }
        }
        self.state.parts.is_some()
    }

    /// The terms, or this process's part of them.
    ///
    /// # Errors
    /// As for [`interpolate`].
    pub fn finish(mut self, context: &mut Context, watch: Option<Watch>) -> Result<Sparse<Elem>, Stop> {
        self.estimate(context, watch)?;
        if self.state.parts.is_some() {
            self.peel(context, watch)?;
            return self.into_polynomial();
        }
        while self.state.tables.is_empty() && self.dense_size().is_none() && self.first_table_is_short() {
            self.grow_first_table(context, watch)?;
        }
        match self.dense_size().filter(|_| self.state.tables.is_empty()) {
            Some(size) => self.read_dense(context, size, watch)?,
            None => self.peel(context, watch)?,
        }
        self.into_polynomial()
    }

    fn words(&self) -> Vec<Word> {
        let State { gradings, stride, .. } = &self.state;
        naming::words(&self.layout, gradings, *stride, Logarithm::capacity(self.problem.field(), *stride))
    }

    /// The largest table that the prime has the roots of unity for.
    fn largest_table(&self) -> usize {
        1 << (self.problem.field().two_adicity().min(31) - self.state.stride)
    }

    fn check_room(&self, context: &Context, terms: usize) -> Result<(), Stop> {
        // The tables and the terms, or later the terms twice while they are sorted.
        let (term, sets) = (self.layout.words() as f64 + 1.0, self.words().len() as f64 + 1.0);
        let words = term + term.max((CELLS_PER_TERM + 0.5) * sets);
        let will_share = self.state.parts.is_none() && self.problem.peers.would_share(terms);
        let terms = terms / parts::count(self.problem.peers.when(will_share));
        context.check_room(terms, (8.0 * words * terms as f64) as u64)
    }

    /// Looks for gradings if they could save a word, and starts afresh if they do.
    fn seek_gradings(&mut self, context: &mut Context, watch: Option<Watch>) -> Result<(), Stop> {
        let Problem { source, degrees, cost, .. } = self.problem;
        let (words, mut candidates) =
            (self.words().len(), Vec::from_iter((0..degrees.len()).filter(|&v| degrees[v] > 0)));
        if words == 1 || candidates.len() > GRADING_VARIABLES {
            return Ok(());
        }
        candidates.sort_by_key(|&v| std::cmp::Reverse(degrees[v]));
        let found = |context: &mut Context| Gradings::of_box(context, source, probe_cost(cost), degrees, &candidates);
        let found = self.state.watched(context, watch, found)?;
        let known = std::mem::replace(&mut self.state.gradings, found);
        if self.words().len() < words {
            self.state.draft = Table::default();
        } else {
            self.state.gradings = known;
        }
        Ok(())
    }

    fn is_free(&self, variable: usize) -> bool {
        self.problem.degrees[variable] > 0 && !self.state.gradings.fix(variable)
    }

    fn free_variables(&self) -> usize {
        (0..self.layout.variables()).filter(|&v| self.is_free(v)).count()
    }

    fn random_twist(&self, context: &mut Context) -> Vec<u32> {
        let free = |v: usize| self.is_free(v);
        let mut twist =
            Vec::from_iter((0..self.layout.variables()).map(|v| if free(v) { context.rng.random() } else { 0 }));
        // Weights that are all even, as a few may well be, would leave most cells empty.
        let twos = twist.iter().fold(0u32, |all, weight| all | weight).trailing_zeros() % u32::BITS;
        twist.iter_mut().for_each(|weight| *weight >>= twos);
        twist
    }

    /// The cells of the draft's twist and size, with each variable of the scale multiplied further.
    fn cells(&mut self, context: &mut Context, multipliers: &[Elem], watch: Option<Watch>) -> Result<Vec<Elem>, Stop> {
        let (problem, field, cost) = (&self.problem, self.problem.field(), self.problem.round_cost());
        let State { draft: Table { twist, size, .. }, scale, stride, samples, .. } = &mut self.state;
        let (size, start) = (*size, scale.iter().zip(multipliers).map(|(&a, &b)| field.mul(a, b)).collect());
        // The rounds are the cosets of a subgroup.
        let period = (ROUND.min((ROUND_WORK / cost.probe) as usize).max((4.0 * cost.round / cost.probe) as usize))
            .next_power_of_two()
            .min(size);
        let ratio = sampler::turn(problem, twist, size, *stride);
        if (&samples.start, &samples.ratio, samples.period * samples.rounds) != (&start, &ratio, size) {
            *samples =
                Samples { start, ratio, twist: twist.clone(), period, rounds: size / period, values: Vec::new() };
        }
        let (period, rounds) = (samples.period, samples.rounds);
        let by_round = windows::complete(context, problem, &mut self.state, watch)?;
        let mut values = transposed(by_round, rounds, period);
        sampler::into_buckets(problem, &mut values, size);
        Ok(values)
    }

    /// Starts or doubles the first set of the first table, and estimates the terms if it can.
    fn grow_first_table(&mut self, context: &mut Context, watch: Option<Watch>) -> Result<(), Stop> {
        let (field, variables) = (self.problem.field(), self.layout.variables());
        if self.state.draft.sums.is_empty() {
            self.state.draft = Table { twist: self.random_twist(context), size: sizes::LEAST, sums: Vec::new() };
            self.state.draft.sums = self.cells(context, &vec![field.one(); variables], watch)?;
        } else {
            let size = self.state.draft.size;
            if size >= self.largest_table() {
                return Err(Cause::WrongSupport.into());
            }
            // The points between the old ones give the differences of the two halves of each cell.
            let between = sampler::turn(&self.problem, &self.state.draft.twist, 2 * size, self.state.stride);
            let mut upper = self.cells(context, &between, watch)?;
            let root = field.root_of_unity(size.ilog2() + 1).expect("within the largest table");
            let half = field.inv(field.from_u64(2)).expect("the prime is odd");
            for ((lower, upper), turn) in self.state.draft.sums.iter_mut().zip(&mut upper).zip(field.powers(root)) {
                let (sum, difference) = (*lower, field.mul(*upper, turn));
                *lower = field.mul(field.add(sum, difference), half);
                *upper = field.sub(sum, *lower);
            }
            self.state.draft.sums.extend(upper);
            self.state.draft.size *= 2;
        }
        let (words, Table { size, sums, .. }) = (self.words(), &self.state.draft);
        let range = words.iter().fold(1, |range: usize, word| range.saturating_mul(word.range as usize));
        let estimate = sizes::estimate(*size, sums.iter().filter(|sum| sum.is_zero()).count());
        // Monomials that nearly fill their range leave no cell empty.
        let estimate = estimate.or((range <= 4 * size).then_some(range));
        self.state.estimate = estimate.map_or(self.state.estimate, |terms| terms.min(range));
        let hashed = (CELLS_PER_TERM * (self.state.estimate * (words.len() + 1)) as f64) as u64;
        self.state.expected = self.dense_size().map_or(hashed, |size| size as u64 + self.state.taken);
        self.state.watched(context, watch, |context| context.rest())
    }

    fn first_table_is_short(&self) -> bool {
        let State { draft, estimate, .. } = &self.state;
        draft.sums.len() == draft.size && draft.size < sizes::plan(*estimate, draft.size, self.largest_table())[0]
    }

    /// The size of a table with a cell for every monomial within the degrees, if that is cheaper.
    fn dense_size(&self) -> Option<usize> {
        let [word] = &self.words()[..] else { return None };
        let size = (word.range as usize).next_power_of_two();
        (size as f64 <= 2.0 * CELLS_PER_TERM * self.state.estimate as f64 && size <= self.largest_table())
            .then_some(size)
    }

    fn read_dense(&mut self, context: &mut Context, size: usize, watch: Option<Watch>) -> Result<(), Stop> {
        let (word, variables, words) = (self.words().remove(0), self.layout.variables(), self.layout.words());
        let twist = word.weights(variables).into_iter().map(|weight| weight as u32).collect();
        self.state.draft = Table { twist, size, sums: Vec::new() };
        let cells = self.cells(context, &vec![self.problem.field().one(); variables], watch)?;
        let (decoder, state) = (word.decoder(&self.layout, self.state.stride, size), &mut self.state);
        for (number, value) in (0..).zip(cells).filter(|(_, value)| !value.is_zero()) {
            state.monomials.resize(state.monomials.len() + words, 0);
            decoder.add(number, &mut state.monomials[state.values.len() * words..]).ok_or(Cause::WrongSupport)?;
            state.values.push(value);
        }
        Ok(())
    }

    /// Adds tables, and peels after each, until they are empty.
    fn peel(&mut self, context: &mut Context, watch: Option<Watch>) -> Result<(), Stop> {
        let peeler = Peeler::new(self.problem.field(), self.layout.clone(), &self.words(), &self.state);
        let mut peeler = peeler.ok_or(Cause::UnluckyPrime)?;
        let first = self.state.tables.first().unwrap_or(&self.state.draft).size;
        let plan = sizes::plan(self.state.estimate, first, self.largest_table());
        let holders = self.state.holders(&self.problem);
        self.state.expected = (parts::count(holders) * peeler.sets() * plan.iter().sum::<usize>()) as u64;
        let room = self.state.estimate + self.state.estimate / 16;
        self.state.values.reserve_exact(room.saturating_sub(self.state.values.len()));
        self.state.monomials.reserve_exact((room * self.layout.words()).saturating_sub(self.state.monomials.len()));
        let mut occupied_before = usize::MAX;
        loop {
            if self.state.draft.size > 0 {
                self.fill_draft(context, &peeler.multipliers, watch)?;
                peeler.add_draft(&mut self.state);
            }
            let occupied =
                peeler.peel(&mut self.state, |state| state.watched(context, watch, |context| context.poll()));
            let occupied = holders.max(holders.agree(occupied)?);
            if occupied == 0 {
                return Ok(());
            }
            let (State { tables, values, estimate, .. }, made) = (&self.state, self.state.tables.len());
            let found = holders.max(values.len());
            let left = estimate.saturating_sub(found).clamp(2 * occupied, 4 * occupied);
            let size = match plan.get(made) {
                Some(&size) => size.min((2 * left).next_power_of_two().max(sizes::LEAST)),
                None if made < plan.len() + EXTRA_TABLES => sizes::another(found + left, left, made - plan.len()),
                None => return Err(Cause::WrongSupport.into()),
            };
            // Terms whose exponents agree modulo a table's size share a cell in every table that is no larger.
            let is_stuck = std::mem::replace(&mut occupied_before, occupied) <= occupied && made > plan.len();
            let size = match tables.iter().map(|table| table.size).max() {
                Some(largest) if is_stuck || (made >= plan.len() && self.free_variables() == 1) => {
                    size.max(2 * largest)
                }
                _ => size,
            };
            let cells = tables.iter().map(|table| table.size).sum::<usize>() + size;
            self.check_room(context, (cells as f64 / CELLS_PER_TERM) as usize)?;
            self.state.draft =
                Table { twist: self.random_twist(context), size: size.min(self.largest_table()), sums: Vec::new() };
            self.state.watched(context, watch, |context| context.rest())?;
        }
    }

    /// Gives the draft the sets that it lacks.
    fn fill_draft(&mut self, context: &mut Context, sets: &[Vec<Elem>], watch: Option<Watch>) -> Result<(), Stop> {
        for multipliers in &sets[self.state.draft.sums.len() / self.state.draft.size..] {
            let cells = self.cells(context, multipliers, watch)?;
            self.state.draft.sums.reserve_exact(cells.len());
            self.state.draft.sums.extend(cells);
        }
        Ok(())
    }

    /// From the terms' values at the scale to the polynomial.
    fn into_polynomial(mut self) -> Result<Sparse<Elem>, Stop> {
        self.state.tables = Vec::new();
        let holders = self.state.holders(&self.problem);
        let (field, layout, words) = (self.problem.field(), &self.layout, self.layout.words());
        let State { mut monomials, mut values, gradings, mut scale, .. } = self.state;
        let ones = vec![field.one(); scale.len()];
        if gradings.restore(holders, field, &ones, layout, &mut monomials, &mut values).is_err() {
            // A false term and its negative may lie outside the grading: let them cancel first.
            for slot in layout.slots().iter().filter(|slot| gradings.fix(slot.variable())) {
                monomials.chunks_exact_mut(words).for_each(|monomial| slot.clear(monomial));
            }
            let merged = Sparse::from_packed(layout, monomials, values, field);
            (monomials, values) = (merged.monomials_in(layout), merged.into_parts().2);
            gradings.restore(holders, field, &ones, layout, &mut monomials, &mut values)?;
        }
        field.invert_all(&mut scale, &mut Vec::new()).ok_or(Cause::DegeneratePoint)?;
        let unscale = MonomialMap::at(layout, values.len(), field, &scale);
        monomials.par_chunks(CHUNK * words).zip(values.par_chunks_mut(CHUNK)).for_each(|(monomials, values)| {
            let terms = monomials.chunks_exact(words).zip(values);
            terms.for_each(|(monomial, value)| *value = field.mul(*value, unscale.value(field, monomial)));
        });
        Ok(Sparse::from_packed(layout, monomials, values, field))
    }
}

/// The number of twos in all exponents. Without allowing for them, most cells would stay empty.
fn stride(context: &mut Context, problem: &Problem, point: &[Elem]) -> Result<u32, Stop> {
    let field = problem.field();
    let present = || problem.degrees.iter().enumerate().filter(|&(_, &degree)| degree > 0);
    let most = present().map(|(_, degree)| degree.trailing_zeros()).min().unwrap_or(0);
    let mut stride = most.min(MAX_STRIDE).min(field.two_adicity() / 2);
    for (v, _) in present() {
        while stride > 0 {
            let root = field.root_of_unity(stride).expect("within the prime's twos");
            context.report.probes += 2;
            let values = problem.source.along(point, v, &[point[v], field.mul(point[v], root)])?;
            if values[0] == values[1] {
                break;
            }
            stride -= 1;
        }
    }
    Ok(stride)
}

/// The columns of a matrix given by rows.
fn transposed(by_rows: Vec<Elem>, rows: usize, columns: usize) -> Vec<Elem> {
    /// Columns that go together: a few cache lines of each row.
    const BLOCK: usize = 32;
    if rows == 1 {
        return by_rows;
    }
    let mut by_columns = vec![Elem::ZERO; by_rows.len()];
    by_columns.par_chunks_mut(BLOCK * rows).enumerate().with_min_len(CHUNK / BLOCK / rows + 1).for_each(
        |(block, out)| {
            for (row, values) in by_rows.chunks_exact(columns).enumerate() {
                out[row..].iter_mut().step_by(rows).zip(&values[block * BLOCK..]).for_each(|(to, &value)| *to = value);
            }
        },
    );
    by_columns
}
