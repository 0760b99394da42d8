//! A box that is ready for one prime, and the batches it is asked for.

use crate::line_map::{LineMap, Mapped};
use crate::measures::Cost;
use crate::round::Round;
use crate::sweep::{Images, Sweep, Taylor, Undefined, progression};
use poly::DenseRing;
use std::ops::Range;
use zp::Elem;

/// Coordinates in one call of [`Prepared::values`] by the default methods.
const BATCH: usize = 1 << 15;

/// A box and a prime. Each provided method is built on those before it.
pub trait Prepared: Sync {
    /// The ring that the box was prepared for.
    fn ring(&self) -> &DenseRing;

    /// One value for each element of `out`, at points that stand one after another.
    ///
    /// # Errors
    /// If the box has no value at one of the points.
    fn values(&self, points: &[Elem], out: &mut [Elem]) -> Result<(), Undefined>;

    /// The values at `point` with `variable` replaced by each of `xs`.
    ///
    /// # Errors
    /// If the box has no value at one of the points.
    ///
    /// # Panics
    /// If `point` has no coordinate for `variable`.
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
    ///
    /// # Errors
    /// If the box has no value at one of the points.
    ///
    /// # Panics
    /// If `point` has no coordinate for `variable`, or `degree` is not below the prime.
    fn line(&self, point: &[Elem], variable: usize, degree: usize) -> Result<Vec<Elem>, Undefined> {
        if let Some(line) = self.short_line(point, variable, degree, degree + 1) {
            return Ok(line);
        }
        let xs = progression(self.ring().field(), point[variable], degree + 1);
        Ok(self.ring().interpolate(point[variable], &self.along(point, variable, &xs)?))
    }

    /// [`Prepared::line`], if the box has a way to it that costs less than `probes` values.
    fn short_line(&self, point: &[Elem], variable: usize, degree: usize, probes: usize) -> Option<Vec<Elem>> {
        let _ = (point, variable, degree, probes);
        None
    }

    /// Images whose lines are the values at `y = ys[0], ys[1], ...`.
    fn grid<'a>(&'a self, sweep: &Sweep, ys: &[Elem]) -> Box<dyn Images + 'a> {
        Box::new(PointwiseGrid { source: self, sweep: sweep.clone(), ys: ys.to_vec() })
    }

    /// Images whose lines are the `taylor.degree + 1` Taylor coefficients in `y`.
    fn series<'a>(&'a self, sweep: &Sweep, taylor: Taylor) -> Box<dyn Images + 'a> {
        interpolated_series(self, sweep, taylor)
    }

    /// One *round*: `out[k]` becomes the value at the point with coordinates `start[v] * w^(twist[v] * k)`,
    /// where `w` is the [root of unity](zp::Field::root_of_unity) of order `out.len()`.
    ///
    /// It is called from many threads at once, mostly for some thousands of values.
    ///
    /// # Errors
    /// If the box has no value at one of the points.
    ///
    /// # Panics
    /// Unless `out.len()` is a power of two that divides `p - 1`, and each variable has a start and a twist.
    fn round(&self, start: &[Elem], twist: &[u32], out: &mut [Elem]) -> Result<(), Undefined> {
        pointwise_round(self, start, twist, out)
    }

    /// What [`Prepared::round`] costs for each point, and for each call whatever its length, if the box knows.
    fn round_cost(&self) -> Option<Cost> {
        None
    }
}

/// [`Prepared::series`] from a grid of whole lines.
pub(crate) fn interpolated_series<'a, P: Prepared + ?Sized>(
    source: &'a P,
    sweep: &Sweep,
    taylor: Taylor,
) -> Box<dyn Images + 'a> {
    let ring = source.ring();
    let grid = source.grid(sweep, &progression(ring.field(), taylor.probe, taylor.degree + 1));
    Box::new(Mapped::new(ring, grid, LineMap::values_to_taylor(ring, taylor)))
}

/// [`Prepared::round`] from batches of single points.
pub(crate) fn pointwise_round<P: Prepared + ?Sized>(
    source: &P,
    start: &[Elem],
    twist: &[u32],
    out: &mut [Elem],
) -> Result<(), Undefined> {
    let field = source.ring().field();
    let steps = Round { start, twist, len: out.len() }.steps(field);
    let (mut point, mut points) = (start.to_vec(), Vec::new());
    for out in out.chunks_mut(BATCH.div_ceil(start.len().max(1))) {
        points.clear();
        for _ in 0..out.len() {
            points.extend_from_slice(&point);
            point.iter_mut().zip(&steps).for_each(|(x, &step)| *x = field.mul(*x, step));
        }
        source.values(&points, out)?;
    }
    Ok(())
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
