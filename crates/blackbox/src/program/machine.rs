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

    /// Runs a level on the first `depth` layers; `None` if it divides by zero.
    #[inline(always)]
    pub(super) fn run(&mut self, level: usize, depth: usize) -> Option<()> {
        let (lanes, program, slots) = (self.lanes, self.program, self.program.slots);
        let memory = &mut self.memory[..depth * slots];
        for ops in program.levels[level].split_inclusive(|(_, op)| matches!(op, Op::NegatedInverse(_))) {
            // Layers go through each operation in groups: enough to overlap their products, and few enough for the cache.
            let mut rest = &mut *memory;
            while !rest.is_empty() {
                rest = match rest.len() / slots {
                    4.. if L::TOGETHER >= 4 => run_group::<L, 4>(lanes, program, &self.constants, ops, rest),
                    2.. => run_group::<L, 2>(lanes, program, &self.constants, ops, rest),
                    _ => run_group::<L, 1>(lanes, program, &self.constants, ops, rest),
                };
            }
            if let Some(&(target, Op::NegatedInverse(_))) = ops.last() {
                let pivots = &mut self.pivots[..depth];
                pivots
                    .iter_mut()
                    .enumerate()
                    .for_each(|(layer, pivot)| *pivot = memory[layer * slots + target as usize]);
                lanes.invert_all(pivots, &mut self.scratch)?;
                pivots
                    .iter()
                    .enumerate()
                    .for_each(|(layer, &inverse)| memory[layer * slots + target as usize] = inverse);
            }
        }
        Some(())
    }
}

/// Runs operations in the first `N` layers, and gives the other layers. An inversion only negates, and is finished for
/// all layers at once.
#[inline(always)]
fn run_group<'m, L: Lanes, const N: usize>(
    lanes: L,
    program: &Program,
    constants: &[Constant],
    ops: &[(Slot, Op)],
    mut memory: &'m mut [L::V],
) -> &'m mut [L::V] {
    let mut layers: [&mut [L::V]; N] = std::array::from_fn(|_| Default::default());
    for layer in &mut layers {
        (*layer, memory) = memory.split_at_mut(program.slots);
    }
    for (target, op) in ops {
        let mut values = [lanes.zero(); N];
        match *op {
            Op::Linear([first, end]) => {
                let range = first as usize..end as usize;
                let (terms, constants) = (&program.terms[range.clone()], &constants[range]);
                values = lanes.dots(
                    values,
                    terms.len(),
                    #[inline(always)]
                    |k, i| (lanes.broadcast(constants[i]), layers[k][terms[i].0 as usize]),
                );
            }
            Op::Sum { start, pairs: [first, end], scale } => {
                let pairs = &program.pairs[first as usize..end as usize];
                for (value, layer) in values.iter_mut().zip(&layers) {
                    *value = layer[start as usize];
                }
                values = lanes.dots(
                    values,
                    pairs.len(),
                    #[inline(always)]
                    |k, i| (layers[k][pairs[i][0] as usize], layers[k][pairs[i][1] as usize]),
                );
                if let Some(scale) = scale {
                    for (value, layer) in values.iter_mut().zip(&layers) {
                        *value = lanes.mul(*value, layer[scale as usize]);
                    }
                }
            }
            Op::Add([a, b]) => {
                for (value, layer) in values.iter_mut().zip(&layers) {
                    *value = lanes.add(layer[a as usize], layer[b as usize]);
                }
            }
            Op::Product([a, b]) => {
                for (value, layer) in values.iter_mut().zip(&layers) {
                    *value = lanes.mul(layer[a as usize], layer[b as usize]);
                }
            }
            Op::NegatedInverse(slot) => {
                for (value, layer) in values.iter_mut().zip(&layers) {
                    *value = lanes.neg(layer[slot as usize]);
                }
            }
        }
        for k in 0..N {
            layers[k][*target as usize] = values[k];
        }
    }
    memory
}
