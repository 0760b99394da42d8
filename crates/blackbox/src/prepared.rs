//! A box that is ready for one prime, and the batches it is asked for.

use crate::line_map::{LineMap, Mapped};
use crate::{BlackBox, Cost};
use poly::DenseRing;
use std::ops::Range;
use vandermonde::Sequence;
use zp::{Elem, Field};

/// Coordinates in one call of [`Prepared::values`] by the default methods.
const BATCH: usize = 1 << 15;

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
    fn fill(&self, images: Range<usize>, xs: &[Elem], len: usize, out: &mut [Elem]) -> Result<(), Undefined>;

    /// What the first `len` numbers of one line cost, in values of the box, where that is less than
    /// the whole line.
    fn probes(&self, len: usize) -> Option<f64> {
        let _ = len;
        None
    }
}

/// A box and a prime. Each provided method is built on those before it.
pub trait Prepared: Sync {
    /// The ring that the box was prepared for.
    fn ring(&self) -> &DenseRing;

    /// One value for each element of `out`, at points that stand one after another.
    fn values(&self, points: &[Elem], out: &mut [Elem]) -> Result<(), Undefined>;

    /// The values at `point` with `variable` replaced by each of `xs`.
    fn along(&self, point: &[Elem], variable: usize, xs: &[Elem]) -> Result<Vec<Elem>, Undefined> {
        let (mut out, batch) = (vec![Elem::ZERO; xs.len()], BATCH.div_ceil(point.len()));
        for (xs, out) in xs.chunks(batch).zip(out.chunks_mut(batch)) {
            let mut points = point.repeat(xs.len());
            points.chunks_mut(point.len()).zip(xs).for_each(|(point, &x)| point[variable] = x);
            self.values(&points, out)?;
        }
        Ok(out)
    }

    /// The polynomial in `variable`, of degree at most `degree`, with the others set to `point`.
    /// A box that interpolates should start from `point[variable]` and count up.
    fn line(&self, point: &[Elem], variable: usize, degree: usize) -> Result<Vec<Elem>, Undefined> {
        let xs = progression(self.ring().field(), point[variable], degree + 1);
        Ok(self.ring().interpolate(point[variable], &self.along(point, variable, &xs)?))
    }

    /// Images whose lines are the values at `y = ys[0], ys[1], ...`.
    fn grid<'a>(&'a self, sweep: &Sweep, ys: &[Elem]) -> Box<dyn Images + 'a> {
        Box::new(PointwiseGrid { source: self, sweep: sweep.clone(), ys: ys.to_vec() })
    }

    /// Images whose lines are the `taylor.degree + 1` Taylor coefficients in `y`.
    fn series<'a>(&'a self, sweep: &Sweep, taylor: Taylor) -> Box<dyn Images + 'a> {
        let grid = self.grid(sweep, &progression(self.ring().field(), taylor.probe, taylor.degree + 1));
        Box::new(Mapped::new(self.ring(), grid, LineMap::values_to_taylor(self.ring(), taylor)))
    }

    /// One *round*: `out[k]` becomes the value at the point with coordinates `start[v] * w^(twist[v] * k)`,
    /// where `w` is the [root of unity](Field::root_of_unity) of order `out.len()`.
    ///
    /// It is called from many threads at once, mostly for some thousands of values.
    ///
    /// # Errors
    /// If the box has no value at one of the points.
    ///
    /// # Panics
    /// Unless `out.len()` is a power of two that divides `p - 1`, and each variable has a start and a twist.
    fn round(&self, start: &[Elem], twist: &[u32], out: &mut [Elem]) -> Result<(), Undefined> {
        let field = self.ring().field();
        assert!(out.len().is_power_of_two() && start.len() == twist.len());
        let root = field.root_of_unity(out.len().ilog2()).expect("the length divides p - 1");
        let steps: Vec<Elem> = twist.iter().map(|&twist| field.pow(root, twist.into())).collect();
        let (mut point, mut points) = (start.to_vec(), Vec::new());
        for out in out.chunks_mut(BATCH.div_ceil(start.len().max(1))) {
            points.clear();
            for _ in 0..out.len() {
                points.extend_from_slice(&point);
                point.iter_mut().zip(&steps).for_each(|(x, &step)| *x = field.mul(*x, step));
            }
            self.values(&points, out)?;
        }
        Ok(())
    }

    /// What [`Prepared::round`] costs for each point, and for each call whatever its length, if the box knows.
    fn round_cost(&self) -> Option<Cost> {
        None
    }
}

/// `start, start + 1, ...`.
pub(crate) fn progression(field: &Field, start: Elem, len: usize) -> Vec<Elem> {
    std::iter::successors(Some(start), |&x| Some(field.add(x, field.one()))).take(len).collect()
}

/// A box that needs no preparation.
pub(crate) struct Pointwise<'a, B: ?Sized> {
    pub(crate) source: &'a B,
    pub(crate) ring: &'a DenseRing,
}

impl<B: BlackBox + ?Sized> Prepared for Pointwise<'_, B> {
    fn ring(&self) -> &DenseRing {
        self.ring
    }

    fn values(&self, points: &[Elem], out: &mut [Elem]) -> Result<(), Undefined> {
        let variables = self.source.variables();
        for (i, value) in out.iter_mut().enumerate() {
            *value = self.source.evaluate(self.ring.field(), &points[i * variables..][..variables]).ok_or(Undefined)?;
        }
        Ok(())
    }
}

/// A grid from batches of single points.
pub(crate) struct PointwiseGrid<'a, P: ?Sized> {
    pub(crate) source: &'a P,
    pub(crate) sweep: Sweep,
    pub(crate) ys: Vec<Elem>,
}

impl<P: Prepared + ?Sized> Images for PointwiseGrid<'_, P> {
    fn fill(&self, images: Range<usize>, xs: &[Elem], len: usize, out: &mut [Elem]) -> Result<(), Undefined> {
        let Sweep { x, y, points: sequence, .. } = &self.sweep;
        let (variables, count) = (sequence.start().len(), images.len());
        let mut bases = Vec::with_capacity(count * variables);
        sequence.for_each_point(self.source.ring().field(), images, |point| bases.extend_from_slice(point));
        let rows = BATCH.div_ceil(bases.len().max(1));
        let mut points = bases.repeat(rows.min(xs.len() * len));
        for (batch, out) in out.chunks_mut((rows * count).max(1)).enumerate() {
            let points = &mut points[..out.len() * variables];
            for (row, points) in (batch * rows..).zip(points.chunks_mut(bases.len())) {
                for point in points.chunks_mut(variables) {
                    (point[*x], point[*y]) = (xs[row / len], self.ys[row % len]);
                }
            }
            self.source.values(points, out)?;
        }
        Ok(())
    }
}
