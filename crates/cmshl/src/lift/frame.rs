//! The fixed facts of one step.

use super::partial::Partial;
use crate::{Cause, Phases};
use blackbox::{Images, Prepared, Sweep, Taylor};
use poly::{DenseRing, Layout};
use std::sync::Mutex;
use std::time::Instant;
use vandermonde::Sequence;
use zp::{Elem, Field};

/// The step that lifts `factors` in the variable `y`.
#[derive(Clone, Copy)]
pub(super) struct Frame<'a> {
    pub(super) source: &'a dyn Prepared,
    pub(super) layout: &'a Layout,
    pub(super) factors: &'a [Partial],
    pub(super) x: usize,
    pub(super) y: usize,
    /// The value of `y` at which the factors are known.
    pub(super) at: Elem,
    /// The degrees of the box in `x` and in `y`.
    pub(super) degrees: [usize; 2],
    /// The degree in `x` of the box over the factors.
    pub(super) rest: usize,
    /// Whether images are lifted as published: whole, as bivariate polynomials.
    pub(super) bivariate: bool,
    /// Products for one value of the box.
    pub(super) probe_cost: f64,
    pub(super) clock: &'a Clock,
}

impl<'a> Frame<'a> {
    pub(super) fn ring(&self) -> &'a DenseRing {
        self.source.ring()
    }

    pub(super) fn field(&self) -> &'a Field {
        self.ring().field()
    }

    /// The box along `points`, in powers of `y - at`, or for bivariate lifting in powers of `y`.
    pub(super) fn images(&self, points: &Sequence, rounds: usize, probe: Elem) -> Box<dyn Images + 'a> {
        let sweep = Sweep { x: self.x, y: self.y, points: points.clone(), images: rounds * points.period() };
        let taylor = Taylor { at: if self.bivariate { Elem::ZERO } else { self.at }, degree: self.degrees[1], probe };
        self.clock.time(|phases| &mut phases.probing, || self.source.series(&sweep, taylor))
    }

    /// Products for one image with this many lines, lifted to this order.
    pub(super) fn image_cost(&self, lines: usize, order: usize) -> f64 {
        let (lines, order, series) = (lines as f64, order as f64 + 1.0, self.factors.len() as f64 + 1.0);
        let lifting = lines * (lines / 3.0 + 2.0 * order) + series * order * (order / 2.0 + 8.0) + 100.0;
        lines * ((self.degrees[1] as f64 + 1.0) * self.probe_cost + lifting)
    }
}

/// Adds up the time in each phase over all threads.
#[derive(Default)]
pub(super) struct Clock(Mutex<Phases>);

impl Clock {
    pub(super) fn time<T>(&self, phase: fn(&mut Phases) -> &mut f64, work: impl FnOnce() -> T) -> T {
        let started = Instant::now();
        let result = work();
        *phase(&mut self.0.lock().expect("no panic holds the lock")) += started.elapsed().as_secs_f64();
        result
    }

    pub(super) fn take(&self) -> Phases {
        std::mem::take(&mut self.0.lock().expect("no panic holds the lock"))
    }
}

/// The values of one polynomial at consecutive images.
#[derive(Default)]
pub(super) struct Stream {
    pub(super) first: usize,
    pub(super) values: Vec<Elem>,
}

impl Stream {
    pub(super) fn at(&self, images: &std::ops::Range<usize>) -> &[Elem] {
        &self.values[images.start - self.first..images.end - self.first]
    }
}

/// For each factor, for each coefficient: its previous form, then each of its solved systems.
pub(super) type Streams = Vec<Vec<Vec<Stream>>>;

/// A way to lift the images of one wave.
pub(super) trait ImageLifter: Sync {
    /// Lines of the box that an image takes.
    fn lines(&self) -> usize;

    /// The order in `y` that it is lifted to.
    fn order(&self) -> usize;

    /// For each system of each unsolved target in turn, its value at each of these images.
    fn lift(&self, images: &dyn Images, streams: &Streams, range: std::ops::Range<usize>) -> Result<Vec<Elem>, Cause>;
}
