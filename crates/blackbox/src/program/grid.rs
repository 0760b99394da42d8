//! A program's values on the grids of a sweep.

use super::Program;
use super::machine::Machine;
use crate::sweep::Sweep;
use std::ops::Range;
use zp::lanes::{Kernel, Lanes, MAX_WIDTH};
use zp::{Elem, Field};

/// Points of one image that go through the program together.
const LOCKSTEP: usize = 32;
/// The cost of one run beside its points, in points: mostly its inversions.
const RUN: usize = 4;

impl Program {
    /// [`crate::Images::fill`] for the values at `ys`; `None` if a pivot vanishes.
    pub(crate) fn fill(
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

/// What differs from one lane to the next.
#[derive(Clone, Copy, PartialEq)]
enum Spread {
    /// The image. Every level then runs no more often than it must.
    Images,
    /// For a few images, the value of `x`.
    Columns,
    /// For a few of those, the pair `(x, y)`.
    Points,
}

struct Grid<'a> {
    program: &'a Program,
    /// The point of each image.
    points: &'a [Elem],
    variables: usize,
    xs: &'a [Elem],
    ys: &'a [Elem],
    out: &'a mut [Elem],
}

impl Grid<'_> {
    /// The spread that wastes the least on empty lanes of this width.
    fn spread(&self, width: usize) -> Spread {
        let (images, columns, rows) = (self.points.len() / self.variables, self.xs.len(), self.ys.len());
        if images >= MAX_WIDTH {
            return Spread::Images;
        }
        let [per_x, per_y] = [1, 2].map(|level| self.program.cost(level));
        let padded = |len: usize| len.next_multiple_of(width) + RUN * len.div_ceil(LOCKSTEP);
        let cost = |spread: &Spread| match spread {
            Spread::Images => padded(images) * columns * (per_x + rows * per_y),
            Spread::Columns => images * padded(columns) * (per_x + rows * per_y),
            Spread::Points => images * padded(columns * rows) * (per_x + per_y),
        };
        [Spread::Images, Spread::Columns, Spread::Points].into_iter().min_by_key(cost).unwrap_or(Spread::Images)
    }

    #[inline(always)]
    fn across_images<L: Lanes>(self, lanes: L, [x, y]: [usize; 2]) -> Option<()> {
        let Self { program, points, variables, xs, ys, out } = self;
        let count = points.len() / variables;
        let lockstep = program.lockstep(count);
        let mut machine = Machine::new(lanes, program, lockstep);
        for first in (0..count).step_by(lockstep) {
            let taken = lockstep.min(count - first);
            for v in 0..variables {
                machine.set(v, taken, |i| points[(first + i) * variables + v]);
            }
            machine.run(0, machine.depth)?;
            for (j, &at_x) in xs.iter().enumerate() {
                machine.set_all(x, at_x);
                machine.run(1, machine.depth)?;
                for (l, &at_y) in ys.iter().enumerate() {
                    machine.set_all(y, at_y);
                    machine.run(2, machine.depth)?;
                    machine.result(&mut out[(j * ys.len() + l) * count + first..][..taken]);
                }
            }
        }
        Some(())
    }

    /// One image at a time. Each value of `x` takes `rows` adjacent lanes, and `passes` runs of level 2.
    #[inline(always)]
    fn within_images<L: Lanes>(self, lanes: L, [x, y]: [usize; 2], spread: Spread) -> Option<()> {
        let Self { program, points, variables, xs, ys, out } = self;
        let (rows, passes) = if spread == Spread::Points { (ys.len(), 1) } else { (1, ys.len()) };
        let (count, width) = (points.len() / variables, xs.len() * rows);
        let mut machine = Machine::new(lanes, program, width.min(LOCKSTEP));
        let mut results = [Elem::ZERO; LOCKSTEP];
        for (image, point) in points.chunks(variables).enumerate() {
            for (v, &value) in point.iter().enumerate() {
                machine.set_all(v, value);
            }
            machine.run(0, 1)?;
            machine.repeat_first_layer();
            for start in (0..width).step_by(LOCKSTEP) {
                let taken = LOCKSTEP.min(width - start);
                machine.set(x, taken, |i| xs[(start + i) / rows]);
                machine.run(1, machine.depth)?;
                for pass in 0..passes {
                    match spread {
                        Spread::Points => machine.set(y, taken, |i| ys[(start + i) % rows]),
                        _ => machine.set_all(y, ys[pass]),
                    }
                    machine.run(2, machine.depth)?;
                    machine.result(&mut results);
                    (0..taken).for_each(|i| out[((start + i) * passes + pass) * count + image] = results[i]);
                }
            }
        }
        Some(())
    }
}

impl Kernel for Grid<'_> {
    type Output = Option<()>;
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> Option<()> {
        let free = [self.program.free[0]?, self.program.free[1]?];
        match self.spread(L::WIDTH) {
            _ if self.out.is_empty() => Some(()),
            Spread::Images => self.across_images(lanes, free),
            spread => self.within_images(lanes, free, spread),
        }
    }
}
