//! Sweeps: the batches of values that lifting asks a box for.

use std::ops::Range;
use vandermonde::Sequence;
use zp::{Elem, Field};

/// The box has no value at one of the points asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the box has no value at a point")]
pub struct Undefined;

/// A series of *images*: two variables stay free, and the others follow a sequence.
#[derive(Clone, Debug)]
pub struct Sweep {
    /// The first free variable.
    pub x: usize,
    /// The second free variable.
    pub y: usize,
    /// Image `k` has the other variables at point `k`. The coordinates of `x` and `y` are one, and
    /// never move. The period is one unless the box has a [`crate::Cost::round`].
    pub points: Sequence,
    /// No image from this one on is asked for. Whole rounds.
    pub images: usize,
}

/// A request for Taylor coefficients in `y`.
#[derive(Clone, Copy, Debug)]
pub struct Taylor {
    /// They are those of the powers of `y - at`.
    pub at: Elem,
    /// The degree of the box in `y` is at most this, which is below the prime.
    pub degree: usize,
    /// A box that interpolates should take `y = probe, probe + 1, ...`.
    pub probe: Elem,
}

/// The images of a [`Sweep`]. Each gives a *line* of numbers for each value of `x`.
pub trait Images: Sync {
    /// Announces that the next calls of [`Images::fill`] lie within these images: whole rounds.
    fn advance(&mut self, images: Range<usize>) {
        let _ = images;
    }

    /// Writes the first `len` numbers of each line: number `l` at `x = xs[j]` in image
    /// `images.start + k` goes to `out[(j * len + l) * images.len() + k]`.
    ///
    /// It is called from many threads at once, for anything from one image to a few hundred.
    ///
    /// # Errors
    /// If the box has no value at a point that the lines need.
    fn fill(&self, images: Range<usize>, xs: &[Elem], len: usize, out: &mut [Elem]) -> Result<(), Undefined>;

    /// What the first `len` numbers of one line cost, in values of the box, where that is less than
    /// the whole line.
    fn probes(&self, len: usize) -> Option<f64> {
        let _ = len;
        None
    }
}

/// `start, start + 1, ...`.
pub(crate) fn progression(field: &Field, start: Elem, len: usize) -> Vec<Elem> {
    std::iter::successors(Some(start), |&x| Some(field.add(x, field.one()))).take(len).collect()
}
