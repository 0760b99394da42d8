//! Running a program on several vectors in lockstep, which share each inversion.

use super::{Op, Program, Slot};
use zp::Elem;
use zp::lanes::{Constant, Lanes};

/// The most points that go through a program together.
pub(super) const MAX_LOCKSTEP: usize = 64;

/// The slots of a program, in `depth` layers of one vector each.
pub(super) struct Machine<'a, L: Lanes> {
    lanes: L,
    program: &'a Program,
    constants: Vec<Constant>,
    pub(super) depth: usize,
    memory: Vec<L::V>,
    pivots: Vec<L::V>,
    scratch: Vec<L::V>,
}

impl<'a, L: Lanes> Machine<'a, L> {
    /// A machine for `points` at a time, at most [`MAX_LOCKSTEP`].
    #[inline(always)]
    pub(super) fn new(lanes: L, program: &'a Program, points: usize) -> Self {
        let depth = points.div_ceil(L::WIDTH);
        let mut memory = vec![lanes.zero(); program.slots * depth];
        let one = lanes.splat(lanes.field().one());
        memory.chunks_mut(program.slots).for_each(|layer| layer[Program::ONE as usize] = one);
        let constants = program.terms.iter().map(|&(_, c)| lanes.constant(c)).collect();
        Self { lanes, program, constants, depth, memory, pivots: vec![lanes.zero(); depth], scratch: Vec::new() }
    }

    /// Gives a slot one value for each point. There are enough for every layer.
    #[inline(always)]
    pub(super) fn load(&mut self, slot: Slot, values: &[Elem]) {
        for (layer, values) in self.memory.chunks_mut(self.program.slots).zip(values.chunks(L::WIDTH)) {
            layer[slot as usize] = self.lanes.load(values);
        }
    }

    /// Gives a variable `value(i)` at point `i`, for `count` points; the other lanes repeat the last.
    #[inline(always)]
    pub(super) fn set(&mut self, v: usize, count: usize, value: impl Fn(usize) -> Elem) {
        let mut values = [value(count - 1); MAX_LOCKSTEP];
        values[..count].iter_mut().enumerate().for_each(|(i, to)| *to = value(i));
        self.load(Program::variable(v), &values);
    }

    #[inline(always)]
    pub(super) fn set_all(&mut self, v: usize, value: Elem) {
        let value = self.lanes.splat(value);
        self.memory.chunks_mut(self.program.slots).for_each(|layer| layer[Program::variable(v) as usize] = value);
    }

    /// Multiplies each variable by its factor, at every point.
    #[inline(always)]
    pub(super) fn step(&mut self, factors: &[Constant]) {
        for layer in self.memory.chunks_mut(self.program.slots) {
            for (value, &factor) in layer[Program::variable(0) as usize..].iter_mut().zip(factors) {
                *value = self.lanes.mul(*value, self.lanes.broadcast(factor));
            }
        }
    }

    /// Copies the first layer to the others.
    #[inline(always)]
    pub(super) fn repeat_first_layer(&mut self) {
        for layer in 1..self.depth {
            self.memory.copy_within(..self.program.slots, layer * self.program.slots);
        }
    }

    #[inline(always)]
    pub(super) fn result(&self, out: &mut [Elem]) {
        for (layer, out) in self.memory.chunks(self.program.slots).zip(out.chunks_mut(L::WIDTH)) {
            self.lanes.store(layer[self.program.result as usize], out);
        }
    }

    /// Runs a level on the first `depth` layers; `None` if it divides by zero. Between inversions each
    /// layer runs on its own, which keeps it in cache.
    #[inline(always)]
    pub(super) fn run(&mut self, level: usize, depth: usize) -> Option<()> {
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
