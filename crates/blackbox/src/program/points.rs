//! The values of a program without free variables: at given points, or on a round.

use super::Program;
use super::machine::{MAX_LOCKSTEP, Machine};
use crate::formula::Formula;
use crate::measures::{Cost, LANE_PRODUCT};
use crate::round::{Round, transform_cost};
use poly::{DenseRing, Sparse};
use zp::lanes::{Kernel, Lanes};
use zp::{Elem, Field};

/// A program with more slots than this runs half as many points in lockstep, to stay in a cache of 512 KB.
const CACHED_SLOTS: usize = 1 << 10;
/// The values of all inputs on one coset: what fits that cache, and the most that long inputs may ask for.
const CACHED_VALUES: usize = 1 << 16;
const MAX_VALUES: usize = 1 << 23;
/// Points of a coset for each term of an input, at which summing the terms costs less than the transform.
const POINTS_PER_TERM: usize = 4;
/// The shortest coset, below which the fixed costs of a transform show.
const MIN_COSET: usize = 1 << 9;

impl Program {
    pub(super) fn lockstep(&self, points: usize) -> usize {
        points.min(if self.slots <= CACHED_SLOTS { MAX_LOCKSTEP } else { MAX_LOCKSTEP / 2 })
    }

    /// The values at whole points; `None` if a pivot vanishes at one.
    pub(crate) fn values(&self, field: &Field, points: &[Elem], out: &mut [Elem]) -> Option<()> {
        debug_assert!(self.inputs.is_empty());
        field.for_count(out.len()).run(Values { program: self, points, out })
    }

    /// The inputs, given the formula that the program was made from.
    fn inputs<'a>(&self, formula: &'a Formula<Elem>) -> impl Iterator<Item = &'a Sparse<Elem>> {
        self.inputs.iter().map(|&(node, _)| formula.polynomial(node).expect("an input is a polynomial"))
    }

    /// The values on a round; `None` if a pivot vanishes at a point.
    ///
    /// Every `c`-th point of a round is a shorter round, so a long one is cut into such cosets.
    pub(crate) fn round(
        &self,
        ring: &DenseRing,
        formula: &Formula<Elem>,
        round: Round,
        out: &mut [Elem],
    ) -> Option<()> {
        let (field, steps) = (ring.field(), round.steps(ring.field()));
        let len = self.coset_len(formula).min(round.len);
        let cosets = round.len / len;
        let strides: Vec<Elem> = steps.iter().map(|&step| field.pow(step, cosets as u64)).collect();
        let (mut start, mut inputs) = (round.start.to_vec(), vec![Elem::ZERO; self.inputs.len() * len]);
        let mut run = |start: &[Elem], out: &mut [Elem]| {
            for (f, values) in self.inputs(formula).zip(inputs.chunks_mut(len)) {
                Round { start, twist: round.twist, len }.transform(ring, f, |&c| c, values);
            }
            field.for_count(len).run(Stepped { program: self, start, steps: &strides, inputs: &inputs, out })
        };
        if cosets == 1 {
            return run(&start, out);
        }
        let mut values = vec![Elem::ZERO; len];
        for coset in 0..cosets {
            run(&start, &mut values)?;
            out[coset..].iter_mut().step_by(cosets).zip(&values).for_each(|(to, &value)| *to = value);
            start.iter_mut().zip(&steps).for_each(|(x, &step)| *x = field.mul(*x, step));
        }
        Some(())
    }

    fn coset_len(&self, formula: &Formula<Elem>) -> usize {
        let terms: usize = self.inputs(formula).map(Sparse::len).sum();
        let values = (POINTS_PER_TERM * terms).clamp(CACHED_VALUES, MAX_VALUES);
        values.checked_div(self.inputs.len()).map_or(usize::MAX, |len| 1 << len.max(MIN_COSET).ilog2())
    }

    /// What [`Program::round`] costs.
    pub(crate) fn round_cost(&self, field: &Field, formula: &Formula<Elem>) -> Cost {
        /// How much slower one lane is than the vectors, for each product.
        const SCALAR: f64 = 5.0;
        /// Finding the root of unity, and setting up each slot and each variable.
        const CALL: f64 = 4000.0;
        const SLOT: f64 = 30.0;
        const VARIABLE: f64 = 600.0;
        let product = LANE_PRODUCT * if field.width() > 1 { 1.0 } else { SCALAR };
        let own = Cost {
            probe: product * (self.cost(0) + super::OPERATION * formula.variables) as f64,
            round: CALL + SLOT * self.slots as f64 + VARIABLE * formula.variables as f64,
        };
        self.inputs(formula).map(|f| transform_cost(f.len())).fold(own, Cost::and)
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
        let (variables, lockstep) = (self.points.len() / self.out.len(), self.program.lockstep(self.out.len()));
        let mut machine = Machine::new(lanes, self.program, lockstep);
        for (batch, out) in self.out.chunks_mut(lockstep).enumerate() {
            for v in 0..variables {
                machine.set(v, out.len(), |i| self.points[(batch * lockstep + i) * variables + v]);
            }
            machine.run(0, out.len().div_ceil(L::WIDTH))?;
            machine.result(out);
        }
        Some(())
    }
}

/// The values at `start * steps^k`, a power of two of them, with the points moved on in the lanes.
struct Stepped<'a> {
    program: &'a Program,
    start: &'a [Elem],
    steps: &'a [Elem],
    /// The values of the first input at all points, then those of the second.
    inputs: &'a [Elem],
    out: &'a mut [Elem],
}

impl Kernel for Stepped<'_> {
    type Output = Option<()>;
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> Option<()> {
        let Self { program, start, steps, inputs, out } = self;
        let (field, len, lockstep) = (lanes.field(), out.len(), program.lockstep(out.len()));
        let (mut machine, mut leaps) = (Machine::new(lanes, program, lockstep), Vec::with_capacity(start.len()));
        for (v, (&start, &step)) in start.iter().zip(steps).enumerate() {
            let mut first = [start; MAX_LOCKSTEP];
            (1..lockstep).for_each(|k| first[k] = field.mul(first[k - 1], step));
            machine.load(Program::variable(v), &first);
            leaps.push(lanes.constant(field.pow(step, lockstep as u64)));
        }
        for (batch, out) in out.chunks_mut(lockstep).enumerate() {
            for (&(_, slot), values) in program.inputs.iter().zip(inputs.chunks(len)) {
                machine.load(slot, &values[batch * lockstep..][..lockstep]);
            }
            machine.run(0, machine.depth)?;
            machine.result(out);
            machine.step(&leaps);
        }
        Some(())
    }
}
