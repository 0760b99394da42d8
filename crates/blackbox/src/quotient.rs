//! The content box: what is left of a box once some of its factors are known.

use crate::explicit::Explicit;
use crate::{BlackBox, Cost, Images, Prepared, Sweep, Undefined};
use poly::{DenseRing, Int, Sparse};
use std::ops::Range;
use zp::{Elem, Field};

/// Divisors with fewer terms than this, and neither free variable, are evaluated point by point.
const SWEEP_TERMS: usize = 12;

/// A box divided by powers of polynomials that divide it.
///
/// However many divisors there are, a value costs one of the box, and a line needs only as many
/// values as the degree that is left. There is no value where a divisor vanishes.
pub struct Quotient<'a> {
    dividend: &'a dyn BlackBox,
    divisors: &'a [(Sparse<Int>, u64)],
}

impl<'a> Quotient<'a> {
    /// `dividend` over the product of the `(polynomial, exponent)` powers.
    pub fn new(dividend: &'a dyn BlackBox, divisors: &'a [(Sparse<Int>, u64)]) -> Self {
        Self { dividend, divisors }
    }
}

fn product<'a>(field: &Field, powers: impl IntoIterator<Item = &'a (Sparse<Int>, u64)>, point: &[Elem]) -> Elem {
    powers.into_iter().fold(field.one(), |product, (f, e)| field.mul(product, field.pow(f.evaluate(field, point), *e)))
}

fn divide(field: &Field, values: &mut [Elem], mut divisors: Vec<Elem>) -> Result<(), Undefined> {
    field.invert_all(&mut divisors, &mut Vec::new()).ok_or(Undefined)?;
    values.iter_mut().zip(divisors).for_each(|(value, inverse)| *value = field.mul(*value, inverse));
    Ok(())
}

impl BlackBox for Quotient<'_> {
    fn variables(&self) -> usize {
        self.dividend.variables()
    }

    fn evaluate(&self, field: &Field, point: &[Elem]) -> Option<Elem> {
        field.div(self.dividend.evaluate(field, point)?, product(field, self.divisors, point))
    }

    fn prepare<'a>(&'a self, ring: &'a DenseRing) -> Box<dyn Prepared + 'a> {
        let dividend = self.dividend.prepare(ring);
        if self.divisors.is_empty() {
            dividend
        } else {
            Box::new(PreparedQuotient { dividend, divisors: self.divisors })
        }
    }

    fn cost(&self) -> Option<Cost> {
        self.dividend.cost()
    }

    fn failure(&self) -> Option<String> {
        self.dividend.failure()
    }
}

struct PreparedQuotient<'a> {
    dividend: Box<dyn Prepared + 'a>,
    divisors: &'a [(Sparse<Int>, u64)],
}

impl Prepared for PreparedQuotient<'_> {
    fn ring(&self) -> &DenseRing {
        self.dividend.ring()
    }

    fn values(&self, points: &[Elem], out: &mut [Elem]) -> Result<(), Undefined> {
        let (field, variables) = (self.ring().field(), self.divisors[0].0.variables());
        self.dividend.values(points, out)?;
        let divisors = (0..out.len()).map(|i| product(field, self.divisors, &points[i * variables..][..variables]));
        divide(field, out, divisors.collect())
    }

    fn along(&self, point: &[Elem], variable: usize, xs: &[Elem]) -> Result<Vec<Elem>, Undefined> {
        let (ring, field) = (self.ring(), self.ring().field());
        let (varying, fixed): (Vec<_>, Vec<_>) = self.divisors.iter().partition(|(f, _)| f.degree(variable) > 0);
        let mut divisors = vec![product(field, fixed, point); xs.len()];
        for (f, exponent) in varying {
            let line = f.restrict(field, point, variable);
            for (divisor, &x) in divisors.iter_mut().zip(xs) {
                *divisor = field.mul(*divisor, field.pow(ring.evaluate(&line, x), *exponent));
            }
        }
        let mut values = self.dividend.along(point, variable, xs)?;
        divide(field, &mut values, divisors)?;
        Ok(values)
    }

    fn grid<'a>(&'a self, sweep: &Sweep, ys: &[Elem]) -> Box<dyn Images + 'a> {
        let ring = self.ring();
        let free = |f: &Sparse<Int>| [sweep.x, sweep.y].map(|v| f.degree(v) > 0);
        let (small, swept): (Vec<_>, Vec<_>) =
            self.divisors.iter().partition(|(f, _)| f.len() < SWEEP_TERMS && free(f) == [false; 2]);
        let divisor = |(polynomial, exponent): &'a (Sparse<Int>, u64)| {
            let free = free(polynomial);
            let images = Explicit { polynomial, ring }.into_grid(sweep, if free[1] { ys } else { &ys[..1] });
            Divisor { images, free, exponent: *exponent }
        };
        let (dividend, swept) = (self.dividend.grid(sweep, ys), swept.into_iter().map(divisor).collect());
        Box::new(QuotientGrid { field: ring.field(), sweep: sweep.clone(), dividend, small, swept })
    }
}

struct Divisor<'a> {
    images: Box<dyn Images + 'a>,
    /// Whether it depends on `x`, and on `y`.
    free: [bool; 2],
    exponent: u64,
}

struct QuotientGrid<'a> {
    field: &'a Field,
    sweep: Sweep,
    dividend: Box<dyn Images + 'a>,
    small: Vec<&'a (Sparse<Int>, u64)>,
    swept: Vec<Divisor<'a>>,
}

impl Images for QuotientGrid<'_> {
    fn advance(&mut self, images: Range<usize>) {
        self.dividend.advance(images.clone());
        self.swept.iter_mut().for_each(|divisor| divisor.images.advance(images.clone()));
    }

    fn fill(&self, images: Range<usize>, xs: &[Elem], len: usize, out: &mut [Elem]) -> Result<(), Undefined> {
        let (field, count) = (self.field, images.len());
        self.dividend.fill(images.clone(), xs, len, out)?;
        // The divisors are multiplied, and inverted, on the smallest grid that they vary on.
        for free in [[false, false], [true, false], [false, true], [true, true]] {
            let (columns, rows) = (if free[0] { xs.len() } else { 1 }, if free[1] { len } else { 1 });
            let mut divisors = self.swept.iter().filter(|divisor| divisor.free == free).peekable();
            let mut products = Vec::new();
            if free == [false, false] {
                let visit = |point: &[Elem]| products.push(product(field, self.small.iter().copied(), point));
                self.sweep.points.for_each_point(field, images.clone(), visit);
            } else if divisors.peek().is_none() {
                continue;
            }
            products.resize(columns * rows * count, field.one());
            let mut values = vec![Elem::ZERO; products.len()];
            for Divisor { images: divisor, exponent, .. } in divisors {
                divisor.fill(images.clone(), &xs[..columns], rows, &mut values)?;
                products
                    .iter_mut()
                    .zip(&values)
                    .for_each(|(p, &value)| *p = field.mul(*p, field.pow(value, *exponent)));
            }
            field.invert_all(&mut products, &mut values).ok_or(Undefined)?;
            for (j, line) in out.chunks_mut(len * count).enumerate() {
                for (l, out) in line.chunks_mut(count).enumerate() {
                    let inverses = &products[(j.min(columns - 1) * rows + l.min(rows - 1)) * count..];
                    out.iter_mut().zip(inverses).for_each(|(value, &inverse)| *value = field.mul(*value, inverse));
                }
            }
        }
        Ok(())
    }
}
