//! A prepared box seen from other variables, with some of its own held fixed.

use blackbox::{Cost, Images, Prepared, Sweep, Taylor, Undefined};
use poly::DenseRing;
use vandermonde::Sequence;
use zp::Elem;

/// Where one variable of the box behind a [`View`] gets its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coordinate {
    /// From this variable of the view. No two may use the same.
    Variable(usize),
    /// It is always this.
    Fixed(Elem),
}

/// A prepared box in other variables. It passes on every batch that the box could take as a whole.
pub struct View<'a> {
    points: PointByPoint<'a>,
    /// Whether the box takes sweeps whose period is more than one.
    takes_rounds: bool,
}

/// The same values, for the sweeps in a variable that the box lacks.
struct PointByPoint<'a> {
    source: Box<dyn Prepared + 'a>,
    coordinates: Vec<Coordinate>,
}

impl PointByPoint<'_> {
    /// For each variable of the box, the entry of `outer` or else what `fixed` makes of its value.
    fn gather<'s, T: Copy>(&'s self, outer: &'s [T], fixed: impl Fn(Elem) -> T + 's) -> impl Iterator<Item = T> + 's {
        self.coordinates.iter().map(move |coordinate| match *coordinate {
            Coordinate::Variable(v) => outer[v],
            Coordinate::Fixed(value) => fixed(value),
        })
    }

    fn point(&self, outer: &[Elem]) -> Vec<Elem> {
        self.gather(outer, |value| value).collect()
    }

    fn place(&self, variable: usize) -> Option<usize> {
        self.coordinates.iter().position(|&coordinate| coordinate == Coordinate::Variable(variable))
    }
}

impl Prepared for PointByPoint<'_> {
    fn ring(&self) -> &DenseRing {
        self.source.ring()
    }

    fn values(&self, points: &[Elem], out: &mut [Elem]) -> Result<(), Undefined> {
        let variables = points.len() / out.len().max(1);
        let own = (0..out.len()).flat_map(|i| self.gather(&points[i * variables..][..variables], |value| value));
        self.source.values(&Vec::from_iter(own), out)
    }
}

impl<'a> View<'a> {
    /// With a coordinate for each variable of the box, whose [`blackbox::BlackBox::cost`] is `cost`.
    pub fn new(source: Box<dyn Prepared + 'a>, cost: Option<Cost>, coordinates: Vec<Coordinate>) -> Self {
        Self { points: PointByPoint { source, coordinates }, takes_rounds: cost.is_some_and(|cost| cost.round > 0.0) }
    }

    fn sweep(&self, outer: &Sweep) -> Option<Sweep> {
        let (view, field, period) = (&self.points, self.ring().field(), outer.points.period());
        let (x, y) = view.place(outer.x).zip(view.place(outer.y)).filter(|_| period == 1 || self.takes_rounds)?;
        let ratio = view.gather(outer.points.ratio(), |_| field.one()).collect();
        let points = Sequence::geometric(field, view.point(outer.points.start()), ratio);
        let points = points.twisted(field, period, view.gather(outer.points.twist(), |_| 0).collect());
        Some(Sweep { x, y, points, images: outer.images })
    }
}

impl Prepared for View<'_> {
    fn ring(&self) -> &DenseRing {
        self.points.ring()
    }

    fn values(&self, points: &[Elem], out: &mut [Elem]) -> Result<(), Undefined> {
        self.points.values(points, out)
    }

    fn along(&self, point: &[Elem], variable: usize, xs: &[Elem]) -> Result<Vec<Elem>, Undefined> {
        if let Some(own) = self.points.place(variable) {
            return self.points.source.along(&self.points.point(point), own, xs);
        }
        let mut value = [Elem::ZERO];
        self.values(point, &mut value).map(|()| value.repeat(xs.len()))
    }

    fn line(&self, point: &[Elem], variable: usize, degree: usize) -> Result<Vec<Elem>, Undefined> {
        match self.points.place(variable) {
            Some(own) => self.points.source.line(&self.points.point(point), own, degree),
            None => self.points.line(point, variable, 0),
        }
    }

    fn short_line(&self, point: &[Elem], variable: usize, degree: usize, probes: usize) -> Option<Vec<Elem>> {
        self.points.source.short_line(&self.points.point(point), self.points.place(variable)?, degree, probes)
    }

    fn grid<'a>(&'a self, sweep: &Sweep, ys: &[Elem]) -> Box<dyn Images + 'a> {
        self.sweep(sweep).map_or_else(|| self.points.grid(sweep, ys), |own| self.points.source.grid(&own, ys))
    }

    fn series<'a>(&'a self, sweep: &Sweep, taylor: Taylor) -> Box<dyn Images + 'a> {
        self.sweep(sweep)
            .map_or_else(|| self.points.series(sweep, taylor), |own| self.points.source.series(&own, taylor))
    }

    fn round(&self, start: &[Elem], twist: &[u32], out: &mut [Elem]) -> Result<(), Undefined> {
        self.points.source.round(&self.points.point(start), &Vec::from_iter(self.points.gather(twist, |_| 0)), out)
    }

    fn round_cost(&self) -> Option<Cost> {
        self.points.source.round_cost()
    }
}
