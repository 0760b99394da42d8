//! Values at the roots of unity in their natural order, with no copy of a long input.
//!
//! The top levels of the transform run on the residues where they lie. A block that fits the cache
//! is finished in a workspace. Then the bit-reversed order is undone, by square tiles.

use super::{Line, Ntt, Twiddles, both, four};
use crate::Elem;
use crate::lanes::{Kernel, Lanes, MAX_WIDTH};
use bytemuck::{Zeroable, cast_slice_mut};
use rayon::prelude::*;
use std::sync::LazyLock;

/// The longest block that is finished in a workspace: with its copies, it fills a 512 KB cache.
const LEAF: usize = 1 << 14;
/// Values in one job for another thread: about 0.2 ms.
const JOB: usize = 1 << 15;
/// The side of a tile. Two tiles fill 16 KB.
const SIDE: usize = 1 << 5;

/// The bits of each index below [`LEAF`], reversed.
static REVERSED: LazyLock<Vec<u16>> = LazyLock::new(|| (0..LEAF).map(|i| reversed(i, LEAF) as u16).collect());

/// `index` with its bits reversed, as an index below the power of two `len`.
fn reversed(index: usize, len: usize) -> usize {
    index.reverse_bits().checked_shr(usize::BITS - len.ilog2()).unwrap_or(0)
}

impl Ntt {
    /// Replaces each run of `len` coefficients by its values at `1, w, w^2, ...`, for `w` of order `len`.
    pub fn evaluate_at_roots(&self, coefficients: &mut [Elem], len: usize) {
        if len > LEAF {
            coefficients.par_chunks_mut(len).for_each(|run| {
                self.long_block(run, 0);
                reverse_by_tiles(run);
            });
        } else if coefficients.len() > JOB {
            coefficients.par_chunks_mut(JOB).for_each(|runs| self.short_runs(runs, len));
        } else {
            self.short_runs(coefficients, len);
        }
    }

    fn short_runs(&self, runs: &mut [Elem], len: usize) {
        let (mut lines, mut values) = (vec![Line::zeroed(); len / MAX_WIDTH], vec![Elem::ZERO; len]);
        let (order, unused_bits) = (&REVERSED[..len], (LEAF / len).ilog2());
        for run in runs.chunks_mut(len) {
            self.field.run(Enter { from: run, lines: &mut lines });
            self.block::<false>(&mut lines, 0);
            self.field.run(Leave { lines: &mut lines, to: &mut values });
            run.iter_mut().zip(order).for_each(|(to, &from)| *to = values[usize::from(from >> unused_bits)]);
        }
    }

    /// Transforms block `index` of its level, and leaves the values in bit-reversed order.
    fn long_block(&self, block: &mut [Elem], index: usize) {
        if block.len() <= LEAF {
            let mut lines = vec![Line::zeroed(); block.len() / MAX_WIDTH];
            self.field.run(Enter { from: block, lines: &mut lines });
            self.block::<false>(&mut lines, index);
            return self.field.run(Leave { lines: &mut lines, to: block });
        }
        let (quarter, twiddles) = (block.len() / 4, &self.twiddles[0]);
        let (left, right) = block.split_at_mut(2 * quarter);
        let ((a, b), (c, d)) = (left.split_at_mut(quarter), right.split_at_mut(quarter));
        let [a_jobs, b_jobs, c_jobs, d_jobs] = [&mut *a, b, c, d].map(|part| part.par_chunks_mut(JOB / 4));
        (a_jobs, b_jobs, c_jobs, d_jobs)
            .into_par_iter()
            .for_each(|quarters| self.field.run(TopLevels { quarters: quarters.into(), index, twiddles }));
        let half = |first: &mut [Elem], second: &mut [Elem], index: usize| {
            both(quarter >= JOB, || self.long_block(first, index), || self.long_block(second, index + 1));
        };
        both(true, || half(a, b, 4 * index), || half(c, d, 4 * index + 2));
    }
}

/// Moves each value to its bit-reversed index. A tile holds the indices that share their middle
/// bits, so it trades places with one other tile, and both are read and written in whole rows.
fn reverse_by_tiles(values: &mut [Elem]) {
    let count = values.len() / (SIDE * SIDE);
    let mut tiles: Vec<Vec<&mut [Elem; SIDE]>> = (0..count).map(|_| Vec::with_capacity(SIDE)).collect();
    for (i, row) in values.as_chunks_mut().0.iter_mut().enumerate() {
        tiles[i & (count - 1)].push(row);
    }
    // A tile that is its own partner is paired with an empty one.
    let pairs: Vec<_> = (0..count)
        .filter(|&tile| tile <= reversed(tile, count))
        .map(|tile| [tile, reversed(tile, count)].map(|tile| std::mem::take(&mut tiles[tile])))
        .collect();
    let order: [usize; SIDE] = std::array::from_fn(|i| reversed(i, SIDE));
    let read = |tile: &[&mut [Elem; SIDE]]| order.map(|row| *tile[row]);
    let write = |tile: &mut [&mut [Elem; SIDE]], copy: &[[Elem; SIDE]; SIDE]| {
        for (row, &column) in tile.iter_mut().zip(&order) {
            row.iter_mut().zip(copy).for_each(|(to, from)| *to = from[column % SIDE]);
        }
    };
    pairs.into_par_iter().with_min_len(JOB / (SIDE * SIDE)).for_each(|[mut first, mut second]| {
        let copy = read(&first);
        if second.is_empty() {
            write(&mut first, &copy);
        } else {
            write(&mut first, &read(&second));
            write(&mut second, &copy);
        }
    });
}

/// Two levels on the same stretch of each quarter of a block.
struct TopLevels<'a> {
    quarters: [&'a mut [Elem]; 4],
    index: usize,
    twiddles: &'a Twiddles,
}

impl Kernel for TopLevels<'_> {
    type Output = ();
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let Self { quarters, index, twiddles } = self;
        let w = [twiddles.get(lanes, index), twiddles.get(lanes, 2 * index), twiddles.get(lanes, 2 * index + 1)];
        let [a, b, c, d] = quarters.map(|quarter| quarter.chunks_exact_mut(L::WIDTH));
        for (((a, b), c), d) in a.zip(b).zip(c).zip(d) {
            let values = four::<false, L>(lanes, [lanes.load(a), lanes.load(b), lanes.load(c), lanes.load(d)], w);
            lanes.store(values[0], a);
            lanes.store(values[1], b);
            lanes.store(values[2], c);
            lanes.store(values[3], d);
        }
    }
}

/// Fills a workspace.
struct Enter<'a> {
    from: &'a [Elem],
    lines: &'a mut [Line],
}

impl Kernel for Enter<'_> {
    type Output = ();
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        for (vector, from) in cast_slice_mut::<_, L::V>(self.lines).iter_mut().zip(self.from.chunks_exact(L::WIDTH)) {
            *vector = lanes.load(from);
        }
    }
}

/// Empties a transformed workspace, and undoes the transposition of its squares.
struct Leave<'a> {
    lines: &'a mut [Line],
    to: &'a mut [Elem],
}

impl Kernel for Leave<'_> {
    type Output = ();
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let squares = cast_slice_mut::<_, L::V>(self.lines).chunks_exact_mut(L::WIDTH);
        for (square, to) in squares.zip(self.to.chunks_exact_mut(L::WIDTH * L::WIDTH)) {
            lanes.transpose(square);
            for (&vector, to) in square.iter().zip(to.chunks_exact_mut(L::WIDTH)) {
                lanes.store(vector, to);
            }
        }
    }
}
