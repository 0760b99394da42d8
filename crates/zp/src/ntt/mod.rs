//! The number-theoretic transform for one prime, written once for scalars and vectors.
//!
//! Block `j` of any level is a residue modulo `x^m - w[j]^2`. It splits into blocks `2j` and
//! `2j + 1`, modulo `x^(m/2) - w[j]` and `x^(m/2) + w[j]`, where `w` lists the roots of unity in
//! bit-reversed order; so `w[a | b] = w[a] * w[b]` when `a` and `b` share no bit. With eight lanes,
//! the last three levels run on transposed squares, and the values stay in that order.
//!
//! Sizes, in the sense of [`Lanes`]: transformed values are below 1.9, so that two may be
//! multiplied; values inside the inverse transform are below 1.7.
//!
//! This module serves `poly`, and is no part of the stable interface.

mod in_place;

use crate::lanes::{Constant, Kernel, Lanes, MAX_BITS, MAX_WIDTH};
use crate::{Elem, Field};
use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};
use std::ops::Range;
use std::sync::OnceLock;

/// The shortest transform: one square of vectors.
pub const MIN_SIZE: usize = MAX_WIDTH * MAX_WIDTH;
/// The logarithm of the longest transform.
const MAX_LOG_SIZE: u32 = 32;
/// Twiddles kept ready; the others are one product away.
const TABLE: usize = 1 << 11;
/// Blocks of up to this many lines (32 KB) are finished level by level, longer ones depth first.
const CACHED_LINES: usize = 1 << 9;
/// Blocks of at least this many lines give their quarters to other threads.
const PARALLEL_LINES: usize = 1 << 13;

/// One cache line of values, in the representation of the field's lanes.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Line([u64; MAX_WIDTH]);

struct Twiddles {
    /// `w[j]` for `j < TABLE`, plain and ready to broadcast.
    low: Vec<Elem>,
    ready: Vec<Constant>,
    /// `w[j * TABLE]` for `j < TABLE`, and `w[j * TABLE^2]`.
    middle: Vec<Elem>,
    high: Vec<Elem>,
    /// For `t < 7`, lane `l` has the twiddle of the `t`-th butterfly inside block `l` of length 8.
    inner: [[Elem; MAX_WIDTH]; 7],
}

struct Ready<'a>(&'a [Elem]);

impl Kernel for Ready<'_> {
    type Output = Vec<Constant>;
    fn run<L: Lanes>(self, lanes: L) -> Vec<Constant> {
        self.0.iter().map(|&w| lanes.constant(w)).collect()
    }
}

impl Twiddles {
    /// From a root of unity of order `2^log_order`, at least [`MIN_SIZE`].
    fn new(field: &Field, root: Elem, log_order: u32) -> Self {
        // Bit b of an index contributes a root of order 2^(b + 2).
        let squares = std::iter::successors(Some(root), |&w| Some(field.mul(w, w)));
        let mut weights: Vec<Elem> = squares.take(log_order as usize - 1).collect();
        weights.reverse();
        let mut tables = weights.chunks(TABLE.ilog2() as usize).map(|weights| {
            let mut table = vec![field.one()];
            for &weight in weights {
                table.extend_from_within(..);
                let half = table.len() / 2;
                field.scale(&mut table[half..], weight);
            }
            table
        });
        let [low, middle, high] = [(); 3].map(|()| tables.next().unwrap_or_else(|| vec![field.one()]));
        let inner = std::array::from_fn(|t| {
            let level = (t + 1).ilog2();
            std::array::from_fn(|lane| low[(lane << level) + t + 1 - (1 << level)])
        });
        Self { ready: field.run(Ready(&low)), low, middle, high, inner }
    }

    #[inline(always)]
    fn get<L: Lanes>(&self, lanes: L, j: usize) -> L::V {
        if let Some(&ready) = self.ready.get(j) {
            return lanes.broadcast(ready);
        }
        let field = lanes.field();
        let mut upper = self.middle[j / TABLE % TABLE];
        if j >= TABLE * TABLE {
            upper = field.mul(upper, self.high[j / (TABLE * TABLE)]);
        }
        lanes.splat(field.mul(self.low[j % TABLE], upper))
    }
}

/// Transforms of every power-of-two length from [`MIN_SIZE`] to [`Ntt::max_size`].
pub struct Ntt {
    /// The prime.
    pub field: Field,
    log_order: u32,
    twiddles: [Twiddles; 2],
}

impl Ntt {
    /// `None` if the field has too few roots of unity for any transform.
    pub fn new(field: &Field) -> Option<Self> {
        let log_order = field.two_adicity().min(MAX_LOG_SIZE);
        let root = field.root_of_unity(log_order).filter(|_| log_order >= MIN_SIZE.ilog2())?;
        let twiddles = [root, field.inv(root)?].map(|root| Twiddles::new(field, root, log_order));
        Some(Self { field: *field, log_order, twiddles })
    }

    /// The longest transform.
    pub fn max_size(&self) -> u64 {
        1 << self.log_order
    }

    /// The transform of at most `size` coefficients.
    pub fn forward(&self, coefficients: &[Elem], size: usize) -> Vec<Line> {
        let mut lines = self.field.run(Load { coefficients, size });
        if coefficients.len() <= size / 2 && size > MIN_SIZE {
            // The first level only copies, which `Load` has done.
            let (left, right) = lines.split_at_mut(size / 2 / MAX_WIDTH);
            both(left.len() >= PARALLEL_LINES, || self.block::<false>(left, 0), || self.block::<false>(right, 1));
        } else {
            self.block::<false>(&mut lines, 0);
        }
        lines
    }

    /// The coefficients `range` of the sum of cyclic products of transformed pairs, times `scale`.
    pub fn inverse(&self, pairs: &[[&[Line]; 2]], range: Range<usize>, scale: Elem) -> Vec<Elem> {
        let field = &self.field;
        let mut lines = field.run(Pointwise(pairs));
        self.block::<true>(&mut lines, 0);
        // The length divides p - 1.
        let (p, size) = (field.modulus(), (lines.len() * MAX_WIDTH) as u64);
        field.run(Store { lines: &lines, range, scale: field.mul(scale, field.from_u64(p - (p - 1) / size)) })
    }

    /// The same as [`Ntt::forward`] for plain integers below the prime. They are read as if in
    /// Montgomery form, which spares converting them.
    pub fn forward_words(&self, words: &[u64], size: usize) -> Vec<Line> {
        self.forward(cast_slice(words), size)
    }

    /// The same as [`Ntt::inverse`] for transforms of words: plain integers below the prime.
    pub fn inverse_words(&self, pairs: &[[&[Line]; 2]], range: Range<usize>) -> Vec<u64> {
        // Each factor was read as itself over the radix, and the result is written times the radix.
        let radix = self.field.from_u64(self.field.one().0);
        self.inverse(pairs, range, radix).into_iter().map(|word| word.0).collect()
    }

    fn block<const INVERSE: bool>(&self, lines: &mut [Line], index: usize) {
        let twiddles = &self.twiddles[usize::from(INVERSE)];
        if lines.len() <= CACHED_LINES {
            return self.field.run(AllLevels::<INVERSE> { lines, index, twiddles });
        }
        if !INVERSE {
            self.field.run(TwoLevels::<INVERSE> { lines, index, twiddles });
        }
        let (parallel, quarter) = (lines.len() >= PARALLEL_LINES, lines.len() / 4);
        let half = |lines: &mut [Line], index: usize| {
            let (left, right) = lines.split_at_mut(quarter);
            both(parallel, || self.block::<INVERSE>(left, 2 * index), || self.block::<INVERSE>(right, 2 * index + 1));
        };
        let (left, right) = lines.split_at_mut(2 * quarter);
        both(parallel, || half(left, 2 * index), || half(right, 2 * index + 1));
        if INVERSE {
            self.field.run(TwoLevels::<INVERSE> { lines, index, twiddles });
        }
    }
}

/// Transforms for the four largest vector primes that allow every length, in falling order.
pub fn helpers() -> &'static [Ntt] {
    static HELPERS: OnceLock<Vec<Ntt>> = OnceLock::new();
    HELPERS.get_or_init(|| {
        let candidates = (1..1u64 << (MAX_BITS - MAX_LOG_SIZE)).rev().map(|c| (c << MAX_LOG_SIZE) + 1);
        candidates.filter_map(|p| Ntt::new(&Field::new(p).ok()?)).take(4).collect()
    })
}

fn both(parallel: bool, left: impl FnOnce() + Send, right: impl FnOnce() + Send) {
    if parallel {
        rayon::join(left, right);
    } else {
        left();
        right();
    }
}

struct Load<'a> {
    coefficients: &'a [Elem],
    size: usize,
}

impl Kernel for Load<'_> {
    type Output = Vec<Line>;
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> Vec<Line> {
        let mut lines = Vec::with_capacity(self.size / MAX_WIDTH);
        let (whole, rest) = self.coefficients.as_chunks::<MAX_WIDTH>();
        let mut last = [Elem::ZERO; MAX_WIDTH];
        last[..rest.len()].copy_from_slice(rest);
        for chunk in whole.iter().chain((!rest.is_empty()).then_some(&last)) {
            let mut line = [Line::zeroed()];
            for (i, vector) in cast_slice_mut::<_, L::V>(&mut line).iter_mut().enumerate() {
                *vector = lanes.load(&chunk[i * L::WIDTH..]);
            }
            lines.push(line[0]);
        }
        if self.coefficients.len() <= self.size / 2 && self.size > MIN_SIZE {
            lines.resize(self.size / 2 / MAX_WIDTH, Line::zeroed());
            lines.extend_from_within(..);
        }
        lines.resize(self.size / MAX_WIDTH, Line::zeroed());
        lines
    }
}

struct Pointwise<'a>(&'a [[&'a [Line]; 2]]);

impl Kernel for Pointwise<'_> {
    type Output = Vec<Line>;
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> Vec<Line> {
        let mut lines = vec![Line::zeroed(); self.0[0][0].len()];
        for [a, b] in self.0 {
            let factors = cast_slice::<_, L::V>(a).iter().zip(cast_slice::<_, L::V>(b));
            for (sum, (&a, &b)) in cast_slice_mut::<_, L::V>(&mut lines).iter_mut().zip(factors) {
                *sum = lanes.add(*sum, lanes.mul(a, b));
            }
        }
        lines
    }
}

struct Store<'a> {
    lines: &'a [Line],
    range: Range<usize>,
    scale: Elem,
}

impl Kernel for Store<'_> {
    type Output = Vec<Elem>;
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> Vec<Elem> {
        let (first, skipped) = (self.range.start / L::WIDTH, self.range.start % L::WIDTH);
        let mut out = vec![Elem::ZERO; (skipped + self.range.len()).next_multiple_of(L::WIDTH)];
        let scale = lanes.splat(self.scale);
        for (to, &vector) in out.chunks_exact_mut(L::WIDTH).zip(&cast_slice::<_, L::V>(self.lines)[first..]) {
            lanes.store(lanes.mul(vector, scale), to);
        }
        out.drain(..skipped);
        out.truncate(self.range.len());
        out
    }
}

/// One butterfly. Forward, it reduces `a` if asked; backward, it reduces the sum if asked.
#[inline(always)]
fn butterfly<const INVERSE: bool, L: Lanes>(lanes: L, a: L::V, b: L::V, w: L::V, reduce: bool) -> (L::V, L::V) {
    if INVERSE {
        let sum = lanes.lazy_add(a, b);
        (if reduce { lanes.reduce(sum) } else { sum }, lanes.mul(lanes.lazy_sub(a, b), w))
    } else {
        let (a, product) = (if reduce { lanes.reduce(a) } else { a }, lanes.mul(b, w));
        (lanes.lazy_add(a, product), lanes.lazy_sub(a, product))
    }
}

/// Two levels on four values, with the twiddles of the block and of its two halves.
#[inline(always)]
fn four<const INVERSE: bool, L: Lanes>(lanes: L, [a, b, c, d]: [L::V; 4], w: [L::V; 3]) -> [L::V; 4] {
    if INVERSE {
        let (a, b) = butterfly::<true, L>(lanes, a, b, w[1], false);
        let (c, d) = butterfly::<true, L>(lanes, c, d, w[2], false);
        let (a, c) = butterfly::<true, L>(lanes, a, c, w[0], true);
        let (b, d) = butterfly::<true, L>(lanes, b, d, w[0], false);
        [a, b, c, d]
    } else {
        let (a, c) = butterfly::<false, L>(lanes, a, c, w[0], true);
        let (b, d) = butterfly::<false, L>(lanes, b, d, w[0], false);
        let (a, b) = butterfly::<false, L>(lanes, a, b, w[1], false);
        let (c, d) = butterfly::<false, L>(lanes, c, d, w[2], false);
        [a, b, c, d]
    }
}

#[inline(always)]
fn two_levels<const INVERSE: bool, L: Lanes>(lanes: L, block: &mut [L::V], index: usize, twiddles: &Twiddles) {
    let w = [twiddles.get(lanes, index), twiddles.get(lanes, 2 * index), twiddles.get(lanes, 2 * index + 1)];
    let quarter = block.len() / 4;
    let (left, right) = block.split_at_mut(2 * quarter);
    let ((a, b), (c, d)) = (left.split_at_mut(quarter), right.split_at_mut(quarter));
    for (((a, b), c), d) in a.iter_mut().zip(b).zip(c).zip(d) {
        [*a, *b, *c, *d] = four::<INVERSE, L>(lanes, [*a, *b, *c, *d], w);
    }
}

#[inline(always)]
fn one_level<const INVERSE: bool, L: Lanes>(lanes: L, block: &mut [L::V], w: L::V) {
    let (left, right) = block.split_at_mut(block.len() / 2);
    for (a, b) in left.iter_mut().zip(right) {
        (*a, *b) = butterfly::<INVERSE, L>(lanes, *a, *b, w, true);
    }
}

/// The three levels inside each vector of a block of eight-lane vectors.
#[inline(always)]
fn inner_levels<const INVERSE: bool, L: Lanes>(lanes: L, block: &mut [L::V], first: usize, twiddles: &Twiddles) {
    const { assert!(L::WIDTH == 1 || L::WIDTH == 8, "lanes of another width need inner levels of their own") };
    let mut inner = [lanes.zero(); 7];
    for (vector, roots) in inner.iter_mut().zip(&twiddles.inner) {
        *vector = lanes.load(roots);
    }
    for (i, square) in block.as_chunks_mut::<8>().0.iter_mut().enumerate() {
        let j = first + 8 * i;
        let [top, middle, bottom] = [twiddles.get(lanes, j), twiddles.get(lanes, 2 * j), twiddles.get(lanes, 4 * j)];
        if !INVERSE {
            lanes.transpose(square);
            one_level::<false, L>(lanes, square, lanes.mul(top, inner[0]));
        }
        for (h, half) in square.as_chunks_mut::<4>().0.iter_mut().enumerate() {
            let w = lanes.mul(middle, inner[1 + h]);
            let w = [w, lanes.mul(bottom, inner[3 + 2 * h]), lanes.mul(bottom, inner[4 + 2 * h])];
            *half = four::<INVERSE, L>(lanes, *half, w);
        }
        if INVERSE {
            one_level::<true, L>(lanes, square, lanes.mul(top, inner[0]));
            lanes.transpose(square);
        }
    }
}

struct TwoLevels<'a, const INVERSE: bool> {
    lines: &'a mut [Line],
    index: usize,
    twiddles: &'a Twiddles,
}

impl<const INVERSE: bool> Kernel for TwoLevels<'_, INVERSE> {
    type Output = ();
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        two_levels::<INVERSE, L>(lanes, cast_slice_mut(self.lines), self.index, self.twiddles);
    }
}

struct AllLevels<'a, const INVERSE: bool> {
    lines: &'a mut [Line],
    index: usize,
    twiddles: &'a Twiddles,
}

impl<const INVERSE: bool> Kernel for AllLevels<'_, INVERSE> {
    type Output = ();
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let Self { lines, index, twiddles } = self;
        let block: &mut [L::V] = cast_slice_mut(lines);
        let (len, levels) = (block.len(), block.len().ilog2());
        let odd = levels % 2 == 1;
        if INVERSE && L::WIDTH > 1 {
            inner_levels::<true, L>(lanes, block, index * len, twiddles);
        }
        if !INVERSE && odd {
            one_level::<false, L>(lanes, block, twiddles.get(lanes, index));
        }
        for pass in 1..=levels / 2 {
            let log_part = 2 * if INVERSE { pass } else { levels / 2 + 1 - pass };
            for (i, part) in block.chunks_exact_mut(1 << log_part).enumerate() {
                two_levels::<INVERSE, L>(lanes, part, (index << (levels - log_part)) + i, twiddles);
            }
        }
        if INVERSE && odd {
            one_level::<true, L>(lanes, block, twiddles.get(lanes, index));
        }
        if !INVERSE && L::WIDTH > 1 {
            inner_levels::<false, L>(lanes, block, index * len, twiddles);
        }
    }
}
