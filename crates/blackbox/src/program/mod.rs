//! Straight-line programs modulo a prime, run on many points at once in the vector lanes.
//!
//! Each value has a *level*: 0 if it is fixed by the image, 1 if it depends on `x` too, 2 if on `y`.
//! Each operation fills a slot of its own, from slots that earlier operations of its own or a lower
//! level have filled. So a level can run again whenever its variable changes.

mod build;
mod formula;
mod grid;
mod machine;
mod points;

pub(crate) use build::Builder;
pub(crate) use formula::RoundFormula;
use zp::Elem;

pub(crate) const LEVELS: usize = 3;
/// What an operation costs beside its products, and what an inversion costs when it is shared by
/// the points in lockstep. In products, measured on determinants of 10 to 16 rows.
const OPERATION: usize = 3;
const INVERSION: usize = 40;

pub(crate) type Slot = u32;

enum Op {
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
pub(crate) struct Program {
    /// The operations of each level, each with the slot that it fills.
    levels: [Vec<(Slot, Op)>; LEVELS],
    pairs: Vec<[Slot; 2]>,
    terms: Vec<(Slot, Elem)>,
    /// The variables of levels 1 and 2.
    free: [Option<usize>; 2],
    /// Polynomials of the formula whose values come from transforms, and their slots. Only a round fills these.
    inputs: Vec<(usize, Slot)>,
    result: Slot,
    slots: usize,
}

impl Program {
    const ZERO: Slot = 0;
    const ONE: Slot = 1;

    fn variable(v: usize) -> Slot {
        v as Slot + 2
    }

    /// The products that the program lists, which are most of its memory.
    pub(crate) fn len(&self) -> usize {
        self.pairs.len() + self.terms.len()
    }

    /// Products in one run of a level.
    pub(crate) fn cost(&self, level: usize) -> usize {
        let cost = |(_, op): &(Slot, Op)| match op {
            Op::Linear([first, end]) | Op::Sum { pairs: [first, end], .. } => (end - first) as usize + OPERATION,
            Op::NegatedInverse(_) => INVERSION,
            Op::Add(_) | Op::Product(_) => OPERATION - 1,
        };
        self.levels[level].iter().map(cost).sum()
    }
}
