//! A matrix kept in the form of the lanes, for combining its rows.

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};
use zp::lanes::{Kernel, Lanes, MAX_WIDTH};
use zp::{Elem, Field};

/// Products in one call of [`Lanes::dot`], which reduces after as many anyway.
const RUN: usize = 12;

/// One cache line of lanes.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct Line([u64; MAX_WIDTH]);

/// The columns are cut into *panels* one vector wide, and each panel is stored by itself, top to
/// bottom. Lanes past the last column hold anything.
pub(super) struct Panels {
    field: Field,
    height: usize,
    columns: usize,
    lines: Vec<Line>,
}

impl Panels {
    pub(super) fn zero(field: &Field, height: usize, columns: usize) -> Self {
        Self { field: *field, height, columns, lines: vec![Line::zeroed(); height * columns.div_ceil(MAX_WIDTH)] }
    }

    /// A square matrix with `n > 0` rows.
    pub(super) fn square(field: &Field, n: usize, matrix: &[Elem]) -> Self {
        let mut panels = Self::zero(field, n, n);
        matrix.chunks(n).enumerate().for_each(|(i, row)| panels.set_row(i, row));
        panels
    }

    #[inline(always)]
    pub(super) fn panel<L: Lanes>(&self, index: usize) -> &[L::V] {
        &cast_slice(&self.lines)[index * self.height..][..self.height]
    }

    #[inline(always)]
    pub(super) fn panel_mut<L: Lanes>(&mut self, index: usize) -> &mut [L::V] {
        &mut cast_slice_mut(&mut self.lines)[index * self.height..][..self.height]
    }

    /// Writes a row that was zero. It may stop short.
    pub(super) fn set_row(&mut self, index: usize, row: &[Elem]) {
        let field = self.field;
        field.run(SetRow { panels: self, index, row });
    }

    pub(super) fn swap_columns(&mut self, a: usize, b: usize) {
        let (width, height) = (self.field.width(), self.height);
        let words: &mut [u64] = cast_slice_mut(&mut self.lines);
        let place = |row: usize, column: usize| (column / width * height + row) * width + column % width;
        (0..height).for_each(|row| words.swap(place(row, a), place(row, b)));
    }

    /// The sum of the first rows, each times its weight.
    pub(super) fn combine(&self, weights: &[Elem]) -> Vec<Elem> {
        let mut out = vec![Elem::ZERO; self.columns];
        self.add_combination(weights, &mut out);
        out
    }

    /// Adds that sum to `out`, as far as `out` goes.
    pub(super) fn add_combination(&self, weights: &[Elem], out: &mut [Elem]) {
        self.field.run(Combine { panels: self, weights, out });
    }
}

/// The lanes of some vectors, each as one word for [`spread`].
#[inline(always)]
pub(super) fn words<L: Lanes>(vectors: &[L::V]) -> &[u64] {
    cast_slice(vectors)
}

/// One lane of a vector in every lane.
#[inline(always)]
pub(super) fn spread<L: Lanes>(word: u64) -> L::V {
    bytemuck::pod_read_unaligned(&bytemuck::bytes_of(&[word; MAX_WIDTH])[..size_of::<L::V>()])
}

/// `start` plus each vector times its weight, which is a lane's word.
#[inline(always)]
pub(super) fn weighted_sum<L: Lanes>(lanes: L, start: L::V, weights: &[u64], vectors: &[L::V]) -> L::V {
    #[inline(always)]
    fn dot<L: Lanes>(lanes: L, start: L::V, weights: &[u64], vectors: &[L::V]) -> L::V {
        let vectors = &vectors[..weights.len()];
        lanes.dot(
            start,
            weights.len(),
            #[inline(always)]
            |i| (spread::<L>(weights[i]), vectors[i]),
        )
    }
    if L::WIDTH == 1 || weights.len() < 2 * RUN {
        return dot(lanes, start, weights, vectors);
    }
    // Two sums take turns, since one alone would wait for its own last step.
    let (whole, rest) = weights.as_chunks::<{ 2 * RUN }>();
    let (mut even, mut odd) = (start, lanes.zero());
    for (weights, vectors) in whole.iter().zip(vectors.as_chunks::<{ 2 * RUN }>().0) {
        even = dot(lanes, even, &weights[..RUN], &vectors[..RUN]);
        odd = dot(lanes, odd, &weights[RUN..], &vectors[RUN..]);
    }
    lanes.add(dot(lanes, even, rest, &vectors[weights.len() - rest.len()..]), odd)
}

struct SetRow<'a> {
    panels: &'a mut Panels,
    index: usize,
    row: &'a [Elem],
}

impl Kernel for SetRow<'_> {
    type Output = ();
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        for (panel, part) in self.row.chunks(L::WIDTH).enumerate() {
            // A short last part is padded with zeros, so that rows of different lengths can be combined.
            let mut padded = [Elem::ZERO; MAX_WIDTH];
            padded[..part.len()].copy_from_slice(part);
            self.panels.panel_mut::<L>(panel)[self.index] = lanes.load(&padded);
        }
    }
}

struct Combine<'a> {
    panels: &'a Panels,
    weights: &'a [Elem],
    out: &'a mut [Elem],
}

impl Kernel for Combine<'_> {
    type Output = ();
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let mut weights = Vec::with_capacity(self.weights.len().div_ceil(L::WIDTH));
        for part in self.weights.chunks(L::WIDTH) {
            weights.push(lanes.load(part));
        }
        let weights = &words::<L>(&weights)[..self.weights.len()];
        for (panel, out) in self.out.chunks_mut(L::WIDTH).enumerate() {
            lanes.store(weighted_sum(lanes, lanes.load(out), weights, self.panels.panel::<L>(panel)), out);
        }
    }
}
