//! Lifting images: the box in the main variable and one other, with the rest at one point.

pub(crate) mod bivariate;
mod logarithm;
pub(crate) mod on_values;
pub(crate) mod single;

use blackbox::Images;
use probing::Cause;
use std::ops::Range;
use zp::Elem;

/// The values of one polynomial at consecutive images.
#[derive(Default)]
pub(crate) struct Stream {
    pub(crate) first: usize,
    pub(crate) values: Vec<Elem>,
}

impl Stream {
    pub(crate) fn at(&self, images: &Range<usize>) -> &[Elem] {
        &self.values[images.start - self.first..images.end - self.first]
    }
}

/// For each factor, for each coefficient: its previous form, then each of its solved systems.
pub(crate) type Streams = Vec<Vec<Vec<Stream>>>;

/// A way to lift the images of one wave.
pub(crate) trait ImageLifter: Sync {
    /// Lines of the box that an image takes.
    fn lines(&self) -> usize;

    /// The order in `y` that it is lifted to.
    fn order(&self) -> usize;

    /// For each system of each unsolved target in turn, its value at each of these images.
    /// Once `cancelled`, it may give up with any cause.
    fn lift(
        &self,
        images: &dyn Images,
        streams: &Streams,
        range: Range<usize>,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<Vec<Elem>, Cause>;
}

/// The values of the box that a line of this degree takes, up to this order.
pub(crate) fn line_probes(images: &dyn Images, degree: usize, order: usize) -> usize {
    images.probes(order.min(degree) + 1).map_or(degree + 1, |probes| probes.ceil() as usize)
}
