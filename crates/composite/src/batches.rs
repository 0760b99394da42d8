//! A composite that is ready for one prime. Each kind of batch goes to all its streams in turn.

use crate::function::Function;
use crate::input::{Column, Streams};
use crate::stream::Stream;
use blackbox::{Cost, Images, Prepared, Sweep, Undefined};
use poly::DenseRing;
use std::ops::Range;
use zp::Elem;

pub(crate) struct Batches<'a> {
    pub(crate) ring: &'a DenseRing,
    pub(crate) function: &'a Function<'a>,
    pub(crate) outer: Option<Box<dyn Prepared + 'a>>,
    pub(crate) inputs: Vec<Streams<'a>>,
    /// Of the function alone.
    pub(crate) cost: Option<Cost>,
}

impl Batches<'_> {
    fn streams(&self) -> impl Iterator<Item = Stream<'_>> {
        self.inputs.iter().flat_map(Streams::each)
    }

    /// `take` writes the values of a stream, which it is given with its number.
    fn combine(
        &self,
        out: &mut [Elem],
        mut take: impl FnMut(usize, Stream, &mut Column) -> Result<(), Undefined>,
    ) -> Result<(), Undefined> {
        if out.is_empty() {
            return Ok(());
        }
        let (mut inputs, mut numbers) = (Vec::new(), 0..);
        for input in &self.inputs {
            let streams = input.each();
            let mut values = vec![vec![Elem::ZERO; out.len()]; streams.len()];
            for ((stream, values), number) in streams.into_iter().zip(&mut values).zip(&mut numbers) {
                take(number, stream, values)?;
            }
            inputs.push(input.columns(self.ring, values));
        }
        self.function.apply(self.ring.field(), self.outer.as_deref(), &inputs, out)
    }
}

impl Prepared for Batches<'_> {
    fn ring(&self) -> &DenseRing {
        self.ring
    }

    fn values(&self, points: &[Elem], out: &mut [Elem]) -> Result<(), Undefined> {
        self.combine(out, |_, stream, values| stream.values(points, values))
    }

    fn along(&self, point: &[Elem], variable: usize, xs: &[Elem]) -> Result<Vec<Elem>, Undefined> {
        let mut out = vec![Elem::ZERO; xs.len()];
        self.combine(&mut out, |_, stream, values| stream.along(point, variable, xs).map(|found| *values = found))?;
        Ok(out)
    }

    fn grid<'a>(&'a self, sweep: &Sweep, ys: &[Elem]) -> Box<dyn Images + 'a> {
        Box::new(Grid { batches: self, grids: self.streams().map(|stream| stream.grid(sweep, ys)).collect() })
    }

    fn round(&self, start: &[Elem], twist: &[u32], out: &mut [Elem]) -> Result<(), Undefined> {
        self.combine(out, |_, stream, values| stream.round(start, twist, values))
    }

    fn round_cost(&self) -> Option<Cost> {
        self.streams().try_fold(self.cost?, |all, stream| {
            stream.round_cost().map(|own| Cost { probe: all.probe + own.probe, round: all.round + own.round })
        })
    }
}

struct Grid<'a> {
    batches: &'a Batches<'a>,
    /// One for each stream.
    grids: Vec<Box<dyn Images + 'a>>,
}

impl Images for Grid<'_> {
    fn advance(&mut self, images: Range<usize>) {
        self.grids.iter_mut().for_each(|grid| grid.advance(images.clone()));
    }

    fn fill(&self, images: Range<usize>, xs: &[Elem], len: usize, out: &mut [Elem]) -> Result<(), Undefined> {
        /// Values of each stream at a time, so that all stay in the cache.
        const CACHED: usize = 1 << 11;
        let line = (len * images.len()).max(1);
        let lines = CACHED.div_ceil(line);
        xs.chunks(lines).zip(out.chunks_mut(lines * line)).try_for_each(|(xs, out)| {
            self.batches.combine(out, |number, _, values| self.grids[number].fill(images.clone(), xs, len, values))
        })
    }
}
