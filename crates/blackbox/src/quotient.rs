//! The content box: what is left of a box once some of its factors are known.

use crate::black_box::BlackBox;
use crate::explicit::Explicit;
use crate::formula::{Formula, Node, times_power};
use crate::measures::Cost;
use crate::once::once;
use crate::prepared::{Prepared, interpolated_series};
use crate::program::RoundFormula;
use crate::round::Round;
use crate::sweep::{Images, Sweep, Taylor, Undefined};
use poly::{DenseRing, Int, Sparse};
use std::ops::Range;
use std::sync::OnceLock;
use zp::lanes::{Kernel, Lanes};
use zp::{Elem, Field};

/// A dividend is not asked for a short line or series of a degree above this, which it might write out in full.
const MAX_DIVIDEND_DEGREE: u64 = 1 << 16;
/// Nor for a series if its values are known to cost less than this: dividing series would cost more than it saves.
const MIN_SERIES_PROBE: f64 = 2000.0;
/// Vectors that share one inversion, and with their partial products fit the first-level cache.
const INVERTED_TOGETHER: usize = 128;
/// What dividing costs for each value of a round.
const DIVISION: Cost = Cost { probe: 5.0, round: 1000.0 };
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
    /// `dividend` over the product of the `(polynomial, exponent)` powers, which are in the same variables.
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
            let is_dear = self.dividend.cost().is_none_or(|cost| cost.probe >= MIN_SERIES_PROBE && cost.round == 0.0);
            Box::new(PreparedQuotient { dividend, divisors: self.divisors, is_dear, for_rounds: OnceLock::new() })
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
    /// Whether a short series of the dividend could be worth dividing.
    is_dear: bool,
    for_rounds: OnceLock<RoundFormula>,
}

impl PreparedQuotient<'_> {
    /// The product of the divisors.
    fn for_rounds(&self) -> &RoundFormula {
        once(&self.for_rounds, || {
            let (field, mut formula) = (self.ring().field(), Formula::new(self.divisors[0].0.variables()));
            let powers = self.divisors.iter().filter(|(_, exponent)| *exponent > 0);
            let powers =
                powers.map(|(f, exponent)| (formula.push(Node::Polynomial(f.reduce(field))), *exponent)).collect();
            formula.push(Node::Product(field.one(), powers));
            RoundFormula::new(field, formula)
        })
    }

    /// The degree of the dividend, from that of the quotient, if a line of it can be asked for.
    fn dividend_degree(&self, variable: usize, degree: usize) -> Option<usize> {
        let degrees = self.divisors.iter().map(|(f, exponent)| exponent.saturating_mul(f.degree(variable).into()));
        let total = degrees.fold(degree as u64, u64::saturating_add);
        (total <= MAX_DIVIDEND_DEGREE && total < self.ring().field().modulus()).then_some(total as usize)
    }

    /// The dividend's series, if it has a shortcut to their first coefficients.
    fn short_series<'a>(&'a self, sweep: &Sweep, taylor: Taylor) -> Option<Box<dyn Images + 'a>> {
        let degree = self.dividend_degree(sweep.y, taylor.degree).filter(|_| self.is_dear)?;
        let series = self.dividend.series(sweep, Taylor { degree, ..taylor });
        (series.probes(2)? < taylor.degree as f64).then_some(series)
    }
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

    fn short_line(&self, point: &[Elem], variable: usize, degree: usize, probes: usize) -> Option<Vec<Elem>> {
        let (ring, field) = (self.ring(), self.ring().field());
        let line = self.dividend.short_line(point, variable, self.dividend_degree(variable, degree)?, probes)?;
        let mut divisor = vec![field.one()];
        for (f, exponent) in self.divisors {
            match &f.restrict(field, point, variable)[..] {
                [] => return None,
                [constant] => field.scale(&mut divisor, field.pow(*constant, *exponent)),
                base => (0..*exponent).for_each(|_| divisor = ring.mul(&divisor, base)),
            }
        }
        let (quotient, remainder) = ring.div_rem(&line, &divisor);
        remainder.is_empty().then_some(quotient)
    }

    fn series<'a>(&'a self, sweep: &Sweep, taylor: Taylor) -> Box<dyn Images + 'a> {
        let (ring, whole) = (self.ring(), interpolated_series(self, sweep, taylor));
        let Some(dividend) = self.short_series(sweep, taylor) else { return whole };
        let divisor = |(polynomial, exponent): &'a (Sparse<Int>, u64)| {
            let degree = taylor.degree.min(polynomial.degree(sweep.y) as usize);
            let images = Explicit { polynomial, ring }.into_series(sweep, Taylor { degree, ..taylor });
            DivisorSeries { images, len: degree + 1, exponent: *exponent }
        };
        let divisors = self.divisors.iter().map(divisor).collect();
        Box::new(QuotientSeries { ring, dividend, divisors, whole, whole_len: taylor.degree + 1 })
    }

    fn round(&self, start: &[Elem], twist: &[u32], out: &mut [Elem]) -> Result<(), Undefined> {
        let mut divisors = vec![Elem::ZERO; out.len()];
        self.dividend.round(start, twist, out)?;
        self.for_rounds().values(self.ring(), Round { start, twist, len: out.len() }, &mut divisors);
        self.ring().field().run(Divide { values: out, divisors: &divisors }).ok_or(Undefined)
    }

    fn round_cost(&self) -> Option<Cost> {
        Some(self.dividend.round_cost()?.and(self.for_rounds().cost(self.ring().field())).and(DIVISION))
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

struct DivisorSeries<'a> {
    images: Box<dyn Images + 'a>,
    /// The coefficients that may not be zero.
    len: usize,
    exponent: u64,
}

/// The first coefficients of the dividend over those of the divisors, where that beats a whole line.
struct QuotientSeries<'a> {
    ring: &'a DenseRing,
    dividend: Box<dyn Images + 'a>,
    divisors: Vec<DivisorSeries<'a>>,
    whole: Box<dyn Images + 'a>,
    whole_len: usize,
}

impl QuotientSeries<'_> {
    /// Fails where a divisor vanishes at the foot of a line.
    fn divide(&self, images: Range<usize>, xs: &[Elem], len: usize, out: &mut [Elem]) -> Result<(), Undefined> {
        let (field, count) = (self.ring.field(), images.len());
        // Line `j * count + k` is that of `xs[j]` in image `k`. These are its places among lines of some length.
        let places = |line: usize, len: usize| (0..len).map(move |l| (line / count * len + l) * count + line % count);
        let (mut products, mut base) = (vec![Elem::ZERO; out.len()], vec![Elem::ZERO; len]);
        products.iter_mut().step_by(len).for_each(|first| *first = field.one());
        for divisor in &self.divisors {
            let own = divisor.len.min(len);
            let mut lines = vec![Elem::ZERO; xs.len() * own * count];
            divisor.images.fill(images.clone(), xs, own, &mut lines)?;
            base.fill(Elem::ZERO);
            for (line, product) in products.chunks_mut(len).enumerate() {
                base.iter_mut().zip(places(line, own)).for_each(|(to, at)| *to = lines[at]);
                times_power(field, product, &base, divisor.exponent);
            }
        }
        if products.iter().step_by(len).any(|first| first.is_zero()) {
            return Err(Undefined);
        }
        self.dividend.fill(images, xs, len, out)?;
        for (line, product) in products.chunks(len).enumerate() {
            base.iter_mut().zip(places(line, len)).for_each(|(to, at)| *to = out[at]);
            let quotient = self.ring.divide_series(&base, product, len).ok_or(Undefined)?;
            places(line, len).zip(quotient).for_each(|(at, c)| out[at] = c);
        }
        Ok(())
    }
}

impl Images for QuotientSeries<'_> {
    fn advance(&mut self, images: Range<usize>) {
        let divisors = self.divisors.iter_mut().map(|divisor| &mut divisor.images);
        divisors.chain([&mut self.dividend, &mut self.whole]).for_each(|series| series.advance(images.clone()));
    }

    fn fill(&self, images: Range<usize>, xs: &[Elem], len: usize, out: &mut [Elem]) -> Result<(), Undefined> {
        if !out.is_empty() && self.probes(len).is_some() && self.divide(images.clone(), xs, len, out).is_ok() {
            return Ok(());
        }
        self.whole.fill(images, xs, len, out)
    }

    fn probes(&self, len: usize) -> Option<f64> {
        self.dividend.probes(len).filter(|&probes| probes < self.whole_len as f64)
    }
}

/// Divides each value by its divisor; `None` if one of those is zero.
struct Divide<'a> {
    values: &'a mut [Elem],
    divisors: &'a [Elem],
}

impl Kernel for Divide<'_> {
    type Output = Option<()>;
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> Option<()> {
        let (mut inverses, mut scratch, batch) = (Vec::new(), Vec::new(), INVERTED_TOGETHER * L::WIDTH);
        for (values, divisors) in self.values.chunks_mut(batch).zip(self.divisors.chunks(batch)) {
            inverses.clear();
            for part in divisors.chunks(L::WIDTH) {
                inverses.push(lanes.load(part));
            }
            lanes.invert_all(&mut inverses, &mut scratch)?;
            for (part, &inverse) in values.chunks_mut(L::WIDTH).zip(&inverses) {
                lanes.store(lanes.mul(lanes.load(part), inverse), part);
            }
        }
        Some(())
    }
}
