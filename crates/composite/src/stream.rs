//! One prepared box among the inputs of a composite.

use blackbox::{Cost, Images, Prepared, Sweep, Undefined};
use vandermonde::Sequence;
use zp::Elem;

/// Gives a value at each point. With a `node`, its box has one more variable, which stays at that.
#[derive(Clone, Copy)]
pub(crate) struct Stream<'a> {
    pub(crate) source: &'a dyn Prepared,
    pub(crate) node: Option<Elem>,
}

impl<'a> Stream<'a> {
    /// The coordinates, with one for the node if there is that.
    fn extended<T: Copy>(&self, coordinates: &[T], last: impl FnOnce(Elem) -> T) -> Vec<T> {
        coordinates.iter().copied().chain(self.node.map(last)).collect()
    }

    pub(crate) fn values(&self, points: &[Elem], out: &mut [Elem]) -> Result<(), Undefined> {
        let (Some(node), variables) = (self.node, points.len() / out.len()) else {
            return self.source.values(points, out);
        };
        let extended = (0..out.len()).flat_map(|i| points[i * variables..][..variables].iter().copied().chain([node]));
        self.source.values(&Vec::from_iter(extended), out)
    }

    pub(crate) fn along(&self, point: &[Elem], variable: usize, xs: &[Elem]) -> Result<Vec<Elem>, Undefined> {
        self.source.along(&self.extended(point, |node| node), variable, xs)
    }

    pub(crate) fn grid(&self, sweep: &Sweep, ys: &[Elem]) -> Box<dyn Images + 'a> {
        let (field, outer) = (self.source.ring().field(), &sweep.points);
        let (start, ratio) = (self.extended(outer.start(), |node| node), self.extended(outer.ratio(), |_| field.one()));
        let points = Sequence::geometric(field, start, ratio).twisted(
            field,
            outer.period(),
            self.extended(outer.twist(), |_| 0),
        );
        self.source.grid(&Sweep { points, ..*sweep }, ys)
    }

    pub(crate) fn round(&self, start: &[Elem], twist: &[u32], out: &mut [Elem]) -> Result<(), Undefined> {
        self.source.round(&self.extended(start, |node| node), &self.extended(twist, |_| 0), out)
    }

    pub(crate) fn round_cost(&self) -> Option<Cost> {
        self.source.round_cost()
    }
}
