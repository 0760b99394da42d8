//! A twisted sweep, for a box that takes only geometric ones: each round is one of those.

use blackbox::{Images, Prepared, Sweep, Taylor, Undefined};
use std::ops::Range;
use vandermonde::Sequence;
use zp::Elem;

/// Each call of [`Images::fill`] must lie within one round.
pub(crate) struct ByRounds<'a> {
    source: &'a dyn Prepared,
    whole: Sweep,
    taylor: Taylor,
    /// The factors from one point of a round to the next.
    turn: Vec<Elem>,
    /// The rounds that have been announced, from the `first` on. There is always one.
    first: usize,
    rounds: Vec<Box<dyn Images + 'a>>,
}

impl<'a> ByRounds<'a> {
    pub(crate) fn new(source: &'a dyn Prepared, whole: Sweep, taylor: Taylor) -> Self {
        let (field, period) = (source.ring().field(), whole.points.period());
        let root = field.root_of_unity(period.ilog2()).expect("the period divides p - 1");
        let turn = whole.points.twist().iter().map(|&twist| field.pow(root, twist.into())).collect();
        let mut this = Self { source, whole, taylor, turn, first: 0, rounds: Vec::new() };
        this.rounds.push(this.round(0));
        this
    }

    fn round(&self, index: usize) -> Box<dyn Images + 'a> {
        let (field, period) = (self.source.ring().field(), self.whole.points.period());
        let points = Sequence::geometric(field, self.whole.points.point(field, index * period), self.turn.clone());
        self.source.series(&Sweep { points, images: period, ..self.whole }, self.taylor)
    }
}

impl Images for ByRounds<'_> {
    fn advance(&mut self, images: Range<usize>) {
        let period = self.whole.points.period();
        self.first = images.start / period;
        self.rounds = (self.first..(images.end / period).max(self.first + 1)).map(|index| self.round(index)).collect();
        self.rounds.iter_mut().for_each(|round| round.advance(0..period));
    }

    fn fill(&self, images: Range<usize>, xs: &[Elem], len: usize, out: &mut [Elem]) -> Result<(), Undefined> {
        let period = self.whole.points.period();
        let (round, start) = (images.start / period, images.start % period);
        self.rounds[round - self.first].fill(start..start + images.len(), xs, len, out)
    }

    fn probes(&self, len: usize) -> Option<f64> {
        self.rounds[0].probes(len)
    }
}
