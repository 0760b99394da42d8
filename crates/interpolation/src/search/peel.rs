//! Reading terms off the cells that hold only one, and taking them out of every table.
//!
//! A cell's later sets over its first are then powers that name the monomial. A cell of several
//! terms passes for one only if its false monomial belongs in that very cell; and that false term
//! comes out of the other tables again later, with the opposite sign.

use super::naming::{Decoder, Word};
use crate::logarithm::Logarithm;
use crate::sampler::Buckets;
use crate::state::{State, Table};
use poly::{Layout, MonomialMap};
use probing::Stop;
use rayon::prelude::*;
use zp::{Elem, Field};

/// Cells in one parallel task, and between two questions to the watch.
const CHUNK: usize = 1 << 13;
const SLAB: usize = 1 << 20;
/// Terms in a sweep below which it is worth asking whether the peeling has ended.
const FEW_TERMS: usize = 16;
/// Sweeps over all tables that find terms but empty no cell, after which those are going in circles.
const IDLE_SWEEPS: usize = 3;

/// Terms on their way out of the tables.
#[derive(Default)]
struct Batch {
    monomials: Vec<u64>,
    /// Each term's sets.
    sums: Vec<Elem>,
    /// For each table, each term's cell.
    cells: Vec<Vec<u32>>,
}

/// What is kept beside a table.
struct Index {
    cells: Buckets,
    /// A bit for each cell that has changed since it was last read.
    changed: Vec<u64>,
}

pub(super) struct Peeler {
    field: Field,
    layout: Layout,
    logarithm: Logarithm,
    decoders: Vec<Decoder>,
    /// For each set, what each variable is multiplied by.
    pub(super) multipliers: Vec<Vec<Elem>>,
    indices: Vec<Index>,
}

impl Peeler {
    /// `None` if the prime has no quick logarithms.
    pub(super) fn new(field: &Field, layout: Layout, words: &[Word], state: &State) -> Option<Self> {
        let logarithm = Logarithm::new(field, state.stride, words.iter().map(|word| word.range).max()?)?;
        let powers =
            |word: &Word| word.weights(layout.variables()).into_iter().map(|w| field.pow(logarithm.root, w)).collect();
        let multipliers = [vec![field.one(); layout.variables()]].into_iter().chain(words.iter().map(powers)).collect();
        let decoders = words.iter().map(|word| word.decoder(&layout, state.stride, state.estimate)).collect();
        let mut peeler = Self { field: *field, layout, logarithm, decoders, multipliers, indices: Vec::new() };
        state.tables.iter().for_each(|table| peeler.index(table, state));
        Some(peeler)
    }

    pub(super) fn sets(&self) -> usize {
        self.multipliers.len()
    }

    fn index(&mut self, table: &Table, state: &State) {
        let cells = Buckets::new(&self.layout, state.estimate, &table.twist, table.size, state.stride);
        let all = if table.size < 64 { (1 << table.size) - 1 } else { u64::MAX };
        self.indices.push(Index { cells, changed: vec![all; table.size.div_ceil(64)] });
    }

    /// Makes the draft, which has all its sets, one of the tables.
    pub(super) fn add_draft(&mut self, state: &mut State) {
        let (mut table, sets) = (std::mem::take(&mut state.draft), self.sets());
        let (by_set, size) = (std::mem::replace(&mut table.sums, vec![Elem::ZERO; sets * table.size]), table.size);
        table.sums.par_chunks_mut(CHUNK * sets).enumerate().for_each(|(chunk, cells)| {
            for (cell, sums) in (chunk * CHUNK..).zip(cells.chunks_exact_mut(sets)) {
                sums.iter_mut().enumerate().for_each(|(set, sum)| *sum = by_set[set * size + cell]);
            }
        });
        drop(by_set);
        self.index(&table, state);

        let (field, words, found) = (&self.field, self.layout.words(), state.values.len());
        let names =
            Vec::from_iter(self.multipliers.iter().map(|point| MonomialMap::at(&self.layout, found, field, point)));
        let index = self.indices.last_mut().expect("it was just added");
        for (monomials, values) in state.monomials.chunks(SLAB * words).zip(state.values.chunks(SLAB)) {
            let batch = |(monomials, values): (&[u64], &[Elem])| {
                let terms = monomials.chunks_exact(words).zip(values);
                let sums =
                    terms.flat_map(|(m, &value)| names.iter().map(move |name| field.mul(value, name.value(field, m))));
                let cells = monomials.chunks_exact(words).map(|monomial| index.cells.of(monomial) as u32);
                Batch { monomials: Vec::new(), sums: sums.collect(), cells: vec![cells.collect()] }
            };
            let batches: Vec<Batch> =
                monomials.par_chunks(CHUNK * words).zip(values.par_chunks(CHUNK)).map(batch).collect();
            subtract(field, &batches, 0, &mut table, &mut index.changed);
        }
        state.tables.push(table);
    }

    /// Finds terms until no cell gives one, and gives the number of occupied cells in the fullest
    /// table. `poll` is called whenever the state is whole.
    pub(super) fn peel(
        &mut self,
        state: &mut State,
        mut poll: impl FnMut(&State) -> Result<(), Stop>,
    ) -> Result<usize, Stop> {
        let (mut least, mut idle) = (usize::MAX, 0);
        loop {
            let before = state.values.len();
            for table in 0..state.tables.len() {
                for first in (0..state.tables[table].size).step_by(SLAB) {
                    self.peel_slab(state, table, first);
                    poll(state)?;
                }
            }
            let found = state.values.len() - before;
            // Counting takes a pass over the tables, so it waits until only a few terms come.
            if found > FEW_TERMS && state.values.len() < 4 * state.tables.iter().map(|table| table.size).sum::<usize>()
            {
                continue;
            }
            let occupied = Vec::from_iter(state.tables.iter().map(|table| self.occupied(table)));
            let all: usize = occupied.iter().sum();
            (least, idle) = if all < least { (all, 0) } else { (least, idle + 1) };
            if found == 0 || idle == IDLE_SWEEPS {
                return Ok(occupied.into_iter().max().unwrap_or(0));
            }
        }
    }

    fn occupied(&self, table: &Table) -> usize {
        let count = |cells: &[Elem]| cells.iter().step_by(self.sets()).filter(|sum| !sum.is_zero()).count();
        if table.size > CHUNK {
            table.sums.par_chunks(CHUNK * self.sets()).map(count).sum()
        } else {
            count(&table.sums)
        }
    }

    /// Reads the changed cells of one slab of a table, and takes their terms out of all tables.
    fn peel_slab(&mut self, state: &mut State, table: usize, first: usize) {
        let end = state.tables[table].size.min(first + SLAB);
        let changed = &self.indices[table].changed[first / 64..end.div_ceil(64)];
        let read =
            |(chunk, changed): (usize, &[u64])| self.read(&state.tables[table], table, first + chunk * CHUNK, changed);
        let parallel = changed.len() > CHUNK / 64;
        let batches: Vec<Batch> = match parallel {
            true => changed.par_chunks(CHUNK / 64).enumerate().map(read).collect(),
            false => vec![read((0, changed))],
        };
        let take_out = |(place, (table, index)): (usize, (&mut Table, &mut Index))| {
            subtract(&self.field, &batches, place, table, &mut index.changed)
        };
        match parallel {
            true => state.tables.par_iter_mut().zip(&mut self.indices).enumerate().with_max_len(1).for_each(take_out),
            false => state.tables.iter_mut().zip(&mut self.indices).enumerate().for_each(take_out),
        }
        self.indices[table].changed[first / 64..end.div_ceil(64)].fill(0);
        for batch in batches {
            state.monomials.extend(batch.monomials);
            state.values.extend(batch.sums.iter().step_by(self.sets()));
        }
    }

    /// The terms that stand alone among the `changed` cells from `first` on, in table number `place`.
    fn read(&self, table: &Table, place: usize, first: usize, changed: &[u64]) -> Batch {
        let (field, sets, words) = (&self.field, self.sets(), self.layout.words());
        let mut cells = Vec::new();
        for (first, mut bits) in (first..).step_by(64).zip(changed.iter().copied()) {
            while bits != 0 {
                cells.push(first + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
        cells.retain(|&cell| !table.sums[cell * sets].is_zero());
        let mut inverses: Vec<Elem> = cells.iter().map(|&cell| table.sums[cell * sets]).collect();
        field.invert_all(&mut inverses, &mut Vec::new()).expect("the cells are not empty");

        let (mut monomials, mut candidates) = (vec![0; cells.len() * words], Vec::from_iter(0..cells.len()));
        for (set, decoder) in (1..).zip(&self.decoders) {
            let names = candidates.iter().map(|&c| field.mul(table.sums[cells[c] * sets + set], inverses[c]));
            let mut numbers = self.logarithm.of_all(names.collect()).into_iter();
            candidates.retain(|&c| {
                numbers
                    .next()
                    .flatten()
                    .and_then(|number| decoder.add(number, &mut monomials[c * words..][..words]))
                    .is_some()
            });
        }
        let mut batch = Batch::default();
        for c in candidates {
            let monomial = &monomials[c * words..][..words];
            if self.indices[place].cells.of(monomial) == cells[c] {
                batch.monomials.extend(monomial.iter().copied());
                batch.sums.extend(table.sums[cells[c] * sets..][..sets].iter().copied());
            }
        }
        let cells = |index: &Index| batch.monomials.chunks_exact(words).map(|m| index.cells.of(m) as u32).collect();
        batch.cells = self.indices.iter().map(cells).collect();
        batch
    }
}

/// Takes the batches' terms out of a table, whose cells they list at `place`.
fn subtract(field: &Field, batches: &[Batch], place: usize, table: &mut Table, changed: &mut [u64]) {
    let sets = table.sums.len() / table.size;
    for batch in batches {
        for (&cell, term) in batch.cells[place].iter().zip(batch.sums.chunks_exact(sets)) {
            let sums = &mut table.sums[cell as usize * sets..][..sets];
            sums.iter_mut().zip(term).for_each(|(sum, &part)| *sum = field.sub(*sum, part));
            changed[cell as usize / 64] |= 1 << (cell % 64);
        }
    }
}
