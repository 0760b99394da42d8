//! An expanded polynomial as a box. A pass over its terms is the cost, so one pass serves a sweep.

use crate::black_box::{BlackBox, Pointwise};
use crate::line_map::{LineMap, Mapped};
use crate::measures::{Bounds, Cost};
use crate::prepared::Prepared;
use crate::round::{Round, transform_cost};
use crate::sweep::{Images, Sweep, Taylor, Undefined};
use poly::{DenseRing, Int, Slot, Sparse};
use std::ops::Range;
use vandermonde::Terms;
use zp::lanes::{Kernel, Lanes};
use zp::{Elem, Field};

/// Values that one pass computes ahead of need: 128 MB.
const MAX_PREFETCH: usize = 1 << 24;
/// A line is written out in full up to this degree for each term, which is about what a power costs in products.
const DENSE_LINE: usize = 16;

impl BlackBox for Sparse<Int> {
    fn variables(&self) -> usize {
        Sparse::variables(self)
    }

    fn evaluate(&self, field: &Field, point: &[Elem]) -> Option<Elem> {
        Some(Sparse::evaluate(self, field, point))
    }

    fn prepare<'a>(&'a self, ring: &'a DenseRing) -> Box<dyn Prepared + 'a> {
        Box::new(Explicit { polynomial: self, ring })
    }

    fn bounds(&self) -> Option<Bounds> {
        Some(Bounds { degrees: self.degrees().into_iter().map(u64::from).collect(), norm_bits: self.norm_bits() })
    }

    fn cost(&self) -> Option<Cost> {
        let degree = self.layout().slots().iter().map(Slot::degree).max().unwrap_or(0);
        Some(Cost { probe: f64::from(degree).min(self.len() as f64) + 1.0, round: self.len() as f64 })
    }

    fn polynomial(&self) -> Option<&Sparse<Int>> {
        Some(self)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Explicit<'a> {
    pub(crate) polynomial: &'a Sparse<Int>,
    pub(crate) ring: &'a DenseRing,
}

impl<'a> Explicit<'a> {
    fn mapped(self, sweep: &Sweep, map: impl FnOnce(&[u32]) -> LineMap) -> Box<dyn Images + 'a> {
        let cells = Cells::new(self, sweep);
        let map = map(&cells.rows().map(|row| row[0].0).collect::<Vec<_>>());
        Box::new(Mapped::new(self.ring, Box::new(cells), map))
    }

    /// [`Prepared::along`]. A line of high degree has few terms, so only those are visited.
    pub(crate) fn at_each(self, point: &[Elem], variable: usize, xs: &[Elem]) -> Vec<Elem> {
        let (Self { polynomial, ring }, field) = (self, self.ring.field());
        if polynomial.degree(variable) as usize <= DENSE_LINE * polynomial.len() {
            let line = polynomial.restrict(field, point, variable);
            return xs.iter().map(|&x| ring.evaluate(&line, x)).collect();
        }
        let mut point = point.to_vec();
        xs.iter()
            .map(|&x| {
                point[variable] = x;
                polynomial.evaluate(field, &point)
            })
            .collect()
    }

    /// The degree of `taylor` may be below the polynomial's, and then cuts the series short.
    pub(crate) fn into_series(self, sweep: &Sweep, taylor: Taylor) -> Box<dyn Images + 'a> {
        self.mapped(sweep, |exponents| LineMap::coefficients_to_taylor(self.ring, exponents, taylor))
    }

    pub(crate) fn into_grid(self, sweep: &Sweep, ys: &[Elem]) -> Box<dyn Images + 'a> {
        self.mapped(sweep, |exponents| LineMap::coefficients_to_values(self.ring, exponents, ys))
    }
}

impl Prepared for Explicit<'_> {
    fn ring(&self) -> &DenseRing {
        self.ring
    }

    fn values(&self, points: &[Elem], out: &mut [Elem]) -> Result<(), Undefined> {
        Pointwise { source: self.polynomial, ring: self.ring }.values(points, out)
    }

    fn along(&self, point: &[Elem], variable: usize, xs: &[Elem]) -> Result<Vec<Elem>, Undefined> {
        Ok(self.at_each(point, variable, xs))
    }

    fn line(&self, point: &[Elem], variable: usize, _: usize) -> Result<Vec<Elem>, Undefined> {
        Ok(self.polynomial.restrict(self.ring.field(), point, variable))
    }

    fn grid<'a>(&'a self, sweep: &Sweep, ys: &[Elem]) -> Box<dyn Images + 'a> {
        self.into_grid(sweep, ys)
    }

    fn series<'a>(&'a self, sweep: &Sweep, taylor: Taylor) -> Box<dyn Images + 'a> {
        self.into_series(sweep, taylor)
    }

    fn round(&self, start: &[Elem], twist: &[u32], out: &mut [Elem]) -> Result<(), Undefined> {
        let round = Round { start, twist, len: out.len() };
        round.transform(self.ring, self.polynomial, |c| c.reduce(self.ring.field()), out);
        Ok(())
    }

    fn round_cost(&self) -> Option<Cost> {
        Some(transform_cost(self.polynomial.len()))
    }
}

/// The coefficients of the monomials `y^h x^i`, along the sweep. A line has one entry for each `h`.
struct Cells<'a> {
    source: Explicit<'a>,
    sweep: Sweep,
    slots: [Option<Slot>; 2],
    /// The pairs `(h, i)`, in rising order.
    cells: Vec<(u32, u32)>,
    /// Whether they fill a rectangle, so that a term finds its cell without a search.
    rectangle: bool,
    ready: Range<usize>,
    /// Each cell's values at the images that are ready.
    values: Vec<Elem>,
}

impl<'a> Cells<'a> {
    fn new(source: Explicit<'a>, sweep: &Sweep) -> Self {
        let polynomial = source.polynomial;
        let slots = [sweep.y, sweep.x].map(|v| polynomial.layout().slot(v));
        let [height, width] = [sweep.y, sweep.x].map(|v| polynomial.degree(v));
        let rectangle = (u64::from(height) + 1) * (u64::from(width) + 1) <= 2 * polynomial.len() as u64;
        let mut cells: Vec<(u32, u32)> = match rectangle {
            true => (0..=height).flat_map(|h| (0..=width).map(move |i| (h, i))).collect(),
            false => polynomial.terms().map(|(monomial, _)| Self::key(&slots, monomial)).collect(),
        };
        cells.sort_unstable();
        cells.dedup();
        Self { source, sweep: sweep.clone(), slots, cells, rectangle, ready: 0..0, values: Vec::new() }
    }

    #[inline]
    fn key(slots: &[Option<Slot>; 2], monomial: &[u64]) -> (u32, u32) {
        slots.map(|slot| slot.map_or(0, |slot| slot.get(monomial))).into()
    }

    fn rows(&self) -> impl Iterator<Item = &[(u32, u32)]> {
        self.cells.chunk_by(|a, b| a.0 == b.0)
    }
}

impl Images for Cells<'_> {
    fn advance(&mut self, images: Range<usize>) {
        if self.ready.start <= images.start && images.end <= self.ready.end {
            return;
        }
        let Explicit { polynomial, ring } = self.source;
        let period = self.sweep.points.period();
        let end = (images.start + MAX_PREFETCH / self.cells.len().max(1)).min(self.sweep.images).max(images.end);
        let rounds = images.start / period..end.div_ceil(period);
        let width = polynomial.degree(self.sweep.x) as usize + 1;
        let cell = |monomial: &[u64]| match Self::key(&self.slots, monomial) {
            (h, i) if self.rectangle => h as usize * width + i as usize,
            key => self.cells.partition_point(|&cell| cell < key),
        };
        let terms = Terms { layout: polynomial.layout(), monomials: polynomial.monomials() };
        let coefficient = |i: usize| polynomial.coefficients()[i].reduce(ring.field());
        self.values = Vec::new();
        self.ready = rounds.start * period..rounds.end * period;
        self.values = self.sweep.points.evaluate_cells(ring, terms, coefficient, self.cells.len(), cell, rounds);
    }

    fn fill(&self, images: Range<usize>, xs: &[Elem], _: usize, out: &mut [Elem]) -> Result<(), Undefined> {
        assert!(self.ready.start <= images.start && images.end <= self.ready.end, "`advance` comes before `fill`");
        self.source.ring.field().for_count(images.len()).run(Substitute { cells: self, images, xs, out });
        Ok(())
    }
}

/// Sums each row of cells at each value of `x`.
struct Substitute<'a> {
    cells: &'a Cells<'a>,
    images: Range<usize>,
    xs: &'a [Elem],
    out: &'a mut [Elem],
}

impl Kernel for Substitute<'_> {
    type Output = ();
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let Self { cells, images, xs, out } = self;
        let (field, count) = (lanes.field(), images.len());
        let width = cells.source.polynomial.degree(cells.sweep.x) as usize + 1;
        let powers: Vec<_> = xs.iter().flat_map(|&x| field.powers(x).take(width)).map(|p| lanes.constant(p)).collect();
        let (line, mut loaded) = (out.len() / xs.len(), Vec::new());
        let mut values = cells.values.chunks(cells.ready.len());
        for (h, row) in cells.rows().enumerate() {
            let values: Vec<&[Elem]> = values.by_ref().take(row.len()).collect();
            for k in (0..count).step_by(L::WIDTH) {
                loaded.clear();
                for values in &values {
                    loaded.push(lanes.load(&values[images.start - cells.ready.start + k..]));
                }
                for (powers, out) in powers.chunks(width).zip(out.chunks_mut(line)) {
                    let sum = lanes.dot(
                        lanes.zero(),
                        row.len(),
                        #[inline(always)]
                        |c| (lanes.broadcast(powers[row[c].1 as usize]), loaded[c]),
                    );
                    lanes.store(sum, &mut out[h * count + k..(h + 1) * count]);
                }
            }
        }
    }
}
