//! Running a compiled determinant on several vectors in lockstep, which share each inversion.

use crate::Sweep;
use std::ops::Range;
use zp::lanes::{Constant, Kernel, Lanes};
use zp::{Elem, Field};

/// Points that go through the program together.
const LOCKSTEP: usize = 32;

pub(super) type Slot = u32;

pub(super) enum Op {
    /// The sum of constants times slots, in a range of [`Program::terms`].
    Linear([u32; 2]),
    /// `(start + the products in a range of the pairs) * scale`.
    Sum {
        start: Slot,
        pairs: [u32; 2],
        scale: Option<Slot>,
    },
    Add([Slot; 2]),
    Product([Slot; 2]),
    NegatedInverse(Slot),
}

#[derive(Default)]
pub(super) struct Program {
    /// The operations of each level, each with the slot that it fills.
    pub(super) levels: [Vec<(Slot, Op)>; 3],
    pub(super) pairs: Vec<[Slot; 2]>,
    pub(super) terms: Vec<(Slot, Elem)>,
    /// The variables of levels 1 and 2.
    pub(super) free: [Option<usize>; 2],
    pub(super) result: Slot,
    pub(super) slots: usize,
}

impl Program {
    pub(super) const ZERO: Slot = 0;
    pub(super) const ONE: Slot = 1;

    pub(super) fn variable(v: usize) -> Slot {
        v as Slot + 2
    }

    /// Products in one run of a level.
    pub(super) fn cost(&self, level: usize) -> usize {
        let cost = |(_, op): &(Slot, Op)| match op {
            Op::Linear([first, end]) | Op::Sum { pairs: [first, end], .. } => (end - first + 3) as usize,
            Op::NegatedInverse(_) => 40,
            _ => 2,
        };
        self.levels[level].iter().map(cost).sum()
    }

    /// The values at whole points; `None` if a pivot vanishes at one.
    pub(super) fn values(&self, field: &Field, points: &[Elem], out: &mut [Elem]) -> Option<()> {
        field.for_count(out.len()).run(Values { program: self, points, out })
    }

    /// [`crate::Images::fill`] for the values at `ys`; `None` if a pivot vanishes.
    pub(super) fn fill(
        &self,
        field: &Field,
        sweep: &Sweep,
        images: Range<usize>,
        xs: &[Elem],
        ys: &[Elem],
        out: &mut [Elem],
    ) -> Option<()> {
        let mut points = Vec::new();
        sweep.points.for_each_point(field, images, |point| points.extend_from_slice(point));
        field.run(Grid { program: self, points: &points, variables: sweep.points.start().len(), xs, ys, out })
    }
}

/// The slots of a program, each `depth` vectors deep.
struct Machine<'a, L: Lanes> {
    lanes: L,
    program: &'a Program,
    constants: Vec<Constant>,
    depth: usize,
    memory: Vec<L::V>,
    pivots: Vec<L::V>,
    scratch: Vec<L::V>,
}

impl<'a, L: Lanes> Machine<'a, L> {
    /// A machine for up to `points` at a time, or [`LOCKSTEP`].
    #[inline(always)]
    fn new(lanes: L, program: &'a Program, points: usize) -> Self {
        let depth = points.min(LOCKSTEP).div_ceil(L::WIDTH);
        let mut memory = vec![lanes.zero(); program.slots * depth];
        let one = lanes.splat(lanes.field().one());
        memory.chunks_mut(program.slots).for_each(|layer| layer[Program::ONE as usize] = one);
        let constants = program.terms.iter().map(|&(_, c)| lanes.constant(c)).collect();
        Self { lanes, program, constants, depth, memory, pivots: vec![lanes.zero(); depth], scratch: Vec::new() }
    }

    /// Gives a variable `value(i)` at point `i`, for `count` points; the other lanes repeat the last.
    #[inline(always)]
    fn set(&mut self, v: usize, count: usize, value: impl Fn(usize) -> Elem) {
        let mut values = [value(count - 1); LOCKSTEP];
        values[..count].iter_mut().enumerate().for_each(|(i, to)| *to = value(i));
        for (layer, values) in self.memory.chunks_mut(self.program.slots).zip(values.chunks(L::WIDTH)) {
            layer[Program::variable(v) as usize] = self.lanes.load(values);
        }
    }

    #[inline(always)]
    fn set_all(&mut self, v: usize, value: Elem) {
        let value = self.lanes.splat(value);
        self.memory.chunks_mut(self.program.slots).for_each(|layer| layer[Program::variable(v) as usize] = value);
    }

    #[inline(always)]
    fn result(&self, out: &mut [Elem]) {
        for (layer, out) in self.memory.chunks(self.program.slots).zip(out.chunks_mut(L::WIDTH)) {
            self.lanes.store(layer[self.program.result as usize], out);
        }
    }

    /// Runs a level on the first layers. Between inversions each layer runs on its own, which keeps it in cache.
    #[inline(always)]
    fn run(&mut self, level: usize, depth: usize) -> Option<()> {
        let (lanes, program) = (self.lanes, self.program);
        let pivots = &mut self.pivots;
        for ops in program.levels[level].split_inclusive(|(_, op)| matches!(op, Op::NegatedInverse(_))) {
            for (layer, pivot) in self.memory.chunks_mut(program.slots).zip(&mut pivots[..depth]) {
                for (target, op) in ops {
                    let read = &*layer;
                    layer[*target as usize] = match *op {
                        Op::Linear([first, end]) => {
                            let range = first as usize..end as usize;
                            let (terms, constants) = (&program.terms[range.clone()], &self.constants[range]);
                            lanes.dot(
                                lanes.zero(),
                                terms.len(),
                                #[inline(always)]
                                |i| (lanes.broadcast(constants[i]), read[terms[i].0 as usize]),
                            )
                        }
                        Op::Sum { start, pairs: [first, end], scale } => {
                            let pairs = &program.pairs[first as usize..end as usize];
                            let pair = |i: usize| (read[pairs[i][0] as usize], read[pairs[i][1] as usize]);
                            let sum = lanes.dot(read[start as usize], pairs.len(), pair);
                            if let Some(scale) = scale { lanes.mul(sum, read[scale as usize]) } else { sum }
                        }
                        Op::Add([a, b]) => lanes.add(read[a as usize], read[b as usize]),
                        Op::Product([a, b]) => lanes.mul(read[a as usize], read[b as usize]),
                        Op::NegatedInverse(slot) => {
                            *pivot = lanes.neg(read[slot as usize]);
                            *pivot
                        }
                    };
                }
            }
            if let Some(&(target, Op::NegatedInverse(_))) = ops.last() {
                lanes.invert_all(&mut pivots[..depth], &mut self.scratch)?;
                self.memory
                    .chunks_mut(program.slots)
                    .zip(&pivots[..depth])
                    .for_each(|(layer, &inverse)| layer[target as usize] = inverse);
            }
        }
        Some(())
    }
}

struct Values<'a> {
    program: &'a Program,
    points: &'a [Elem],
    out: &'a mut [Elem],
}

impl Kernel for Values<'_> {
    type Output = Option<()>;
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> Option<()> {
        let variables = self.points.len() / self.out.len();
        let mut machine = Machine::new(lanes, self.program, self.out.len());
        for (batch, out) in self.out.chunks_mut(LOCKSTEP).enumerate() {
            for v in 0..variables {
                machine.set(v, out.len(), |i| self.points[(batch * LOCKSTEP + i) * variables + v]);
            }
            machine.run(0, machine.depth)?;
            machine.result(out);
        }
        Some(())
    }
}

struct Grid<'a> {
    program: &'a Program,
    points: &'a [Elem],
    variables: usize,
    xs: &'a [Elem],
    ys: &'a [Elem],
    out: &'a mut [Elem],
}

impl Kernel for Grid<'_> {
    type Output = Option<()>;
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> Option<()> {
        let Self { program, points, variables, xs, ys, out } = self;
        let ([Some(x), Some(y)], count) = (program.free, points.len() / variables) else { return None };
        // The lanes hold images; or for a few images, values of x; or for a few of those, pairs (x, y).
        let [per_x, per_y] = [1, 2].map(|level| program.cost(level));
        let padded = |len: usize| len.next_multiple_of(L::WIDTH) + 4 * len.div_ceil(LOCKSTEP);
        let line = per_x + ys.len() * per_y;
        let costs = [
            padded(count) * xs.len() * line,
            count * padded(xs.len()) * line,
            count * padded(xs.len() * ys.len()) * (per_x + per_y),
        ];
        let mode = if count >= 8 { 0 } else { (0..3).min_by_key(|&mode| costs[mode]).unwrap_or(0) };
        let [images, columns, rows] = [[LOCKSTEP, 1, 1], [1, LOCKSTEP, 1], [1, LOCKSTEP, ys.len()]][mode];
        let (width, lines) = (xs.len() * rows, ys.len() / rows);
        let mut machine = Machine::new(lanes, program, if mode == 0 { count } else { width });
        let mut results = [Elem::ZERO; LOCKSTEP];
        for first in (0..count).step_by(images) {
            let taken = images.min(count - first);
            for v in 0..variables {
                if mode == 0 {
                    machine.set(v, taken, |i| points[(first + i) * variables + v]);
                } else {
                    machine.set_all(v, points[first * variables + v]);
                }
            }
            // With one image in all the lanes, the layers would only repeat each other.
            machine.run(0, if mode == 0 { machine.depth } else { 1 })?;
            for layer in 1..if mode == 0 { 0 } else { machine.depth } {
                machine.memory.copy_within(..program.slots, layer * program.slots);
            }
            for start in (0..width).step_by(columns) {
                let across = columns.min(width - start);
                if mode == 0 {
                    machine.set_all(x, xs[start])
                } else {
                    machine.set(x, across, |i| xs[(start + i) / rows])
                }
                machine.run(1, machine.depth)?;
                for l in 0..lines {
                    if mode == 2 {
                        machine.set(y, across, |i| ys[(start + i) % rows])
                    } else {
                        machine.set_all(y, ys[l])
                    }
                    machine.run(2, machine.depth)?;
                    if mode == 0 {
                        machine.result(&mut out[(start * lines + l) * count + first..][..taken]);
                    } else {
                        machine.result(&mut results);
                        (0..across).for_each(|i| out[((start + i) * lines + l) * count + first] = results[i]);
                    }
                }
            }
        }
        Some(())
    }
}
