//! Lifting a single image when nothing is known about the degrees of its factors.
//!
//! One coefficient of each factor is held constant, which divides the factor by it. The true
//! coefficient comes back as the common denominator of the others.

use super::line_probes;
use super::logarithm::{self, Equations, FactorSeries, Series};
use crate::state::{Coefficient, Partial};
use blackbox::{Images, Prepared, Sweep, Taylor, Undefined};
use poly::{DenseRing, Layout};
use probing::{Cause, Context, Peers, Stop};
use std::ops::Range;
use vandermonde::Sequence;
use zp::lanes::MAX_WIDTH;
use zp::{Elem, Field};

/// Values of the box from which a second thread is worth waking.
const SHARED_VALUES: usize = 192;
/// Values of the box between two questions to the watch.
const POLLED_VALUES: usize = 1 << 14;

/// A factor at `z = 0`.
pub(crate) struct Univariate {
    pub(crate) multiplicity: u64,
    /// Exponents of `x`, with their coefficients.
    pub(crate) terms: Vec<(u32, Elem)>,
    /// The term to hold: the one likely to have the lowest degree in `z`.
    pub(crate) held: usize,
}

impl Univariate {
    /// From coefficients with the lowest first. Those that are zero are taken to stay zero.
    pub(crate) fn of_nonzero_terms(coefficients: &[Elem], multiplicity: u64) -> Result<Self, Cause> {
        if coefficients.len() < 2 || coefficients[0].is_zero() || coefficients[coefficients.len() - 1].is_zero() {
            return Err(Cause::UnluckyPrime);
        }
        let terms: Vec<(u32, Elem)> = (0..).zip(coefficients.iter().copied()).filter(|(_, c)| !c.is_zero()).collect();
        Ok(Self { multiplicity, held: terms.len() - 1, terms })
    }

    /// A partial factor whose coefficients have these values. The shortest of them is held.
    pub(crate) fn with_values(factor: &Partial, values: &[Elem]) -> Self {
        Self {
            multiplicity: factor.multiplicity,
            terms: factor.coefficients.iter().map(|c| c.exponent).zip(values.iter().copied()).collect(),
            held: (0..values.len()).rev().min_by_key(|&c| factor.coefficients[c].values.len()).unwrap_or(0),
        }
    }

    /// A partial factor at a point.
    pub(crate) fn at(holders: Peers, field: &Field, layout: &Layout, factor: &Partial, point: &[Elem]) -> Self {
        let value = |c: &Coefficient| field.dot(&c.terms(layout).values(field, point), &c.values);
        Self::with_values(factor, &holders.sum(field, factor.coefficients.iter().map(value).collect()))
    }

    pub(crate) fn degree(&self) -> usize {
        self.terms.last().map_or(0, |&(exponent, _)| exponent as usize)
    }

    pub(crate) fn dense(&self) -> Vec<Elem> {
        let mut dense = vec![Elem::ZERO; self.degree() + 1];
        self.terms.iter().for_each(|&(exponent, value)| dense[exponent as usize] = value);
        dense
    }

    /// Whether a box with these values at these two `xs` is a constant times the product of the factors.
    pub(crate) fn are_all_of(field: &Field, factors: &[Self], xs: [Elem; 2], values: [Elem; 2]) -> bool {
        let product = |x: Elem| {
            factors.iter().fold(field.one(), |product, factor| {
                let term = |i: usize| (factor.terms[i].1, field.pow(x, factor.terms[i].0.into()));
                field.mul(product, field.pow(field.sum_of_products(factor.terms.len(), term), factor.multiplicity))
            })
        };
        field.mul(values[0], product(xs[1])) == field.mul(values[1], product(xs[0]))
    }

    fn describe(&self) -> FactorSeries {
        let series = |(i, &(exponent, _)): (usize, &(u32, Elem))| Series { exponent, given: 1, open: i != self.held };
        let coefficients = self.terms.iter().enumerate().map(series).collect();
        FactorSeries { multiplicity: self.multiplicity, degree: usize::MAX, coefficients }
    }
}

/// For each factor, for each of its terms, the coefficient as a polynomial.
pub(crate) type Lifted = Vec<Vec<Vec<Elem>>>;

/// From the series of the coefficients of a factor over the one that was held, which is among
/// them, to the coefficients themselves. `None` if the series are too short to show a denominator.
pub(crate) fn clear_denominator(ring: &DenseRing, series: &[Vec<Elem>], mix: Elem) -> Option<Vec<Vec<Elem>>> {
    let (field, len) = (ring.field(), series.iter().map(Vec::len).max()?);
    let mut mixture = vec![Elem::ZERO; len];
    series.iter().zip(field.powers(mix)).for_each(|(series, weight)| field.add_multiple(&mut mixture, weight, series));
    let (numerator, denominator) = ring.pade(&mixture)?;
    let longest = numerator.len().max(denominator.len());
    let cleared = series.iter().map(|series| poly::trim(ring.mul_series(series, &denominator, len)));
    cleared.map(|coefficient| (coefficient.len() <= longest).then_some(coefficient)).collect()
}

/// [`Images::fill`] for a box of this degree. A few images make only one job, so their lines are shared.
pub(crate) fn fill(
    images: &dyn Images,
    range: Range<usize>,
    xs: &[Elem],
    degree: usize,
    len: usize,
    out: &mut [Elem],
) -> Result<(), Undefined> {
    if range.len() > MAX_WIDTH || xs.len() < 2 || range.len() * xs.len() * (degree + 1) < SHARED_VALUES {
        return images.fill(range, xs, len, out);
    }
    let (left, right) = xs.split_at(xs.len() / 2);
    let (first, second) = out.split_at_mut(left.len() * len * range.len());
    let outcomes =
        rayon::join(|| images.fill(range.clone(), left, len, first), || images.fill(range.clone(), right, len, second));
    outcomes.0.and(outcomes.1)
}

/// What is known of an image beforehand.
pub(crate) struct Unlifted<'a> {
    /// Taylor coefficients, ready for image zero.
    pub(crate) images: &'a dyn Images,
    /// The degree of the box in `z`.
    pub(crate) degree: usize,
    pub(crate) factors: &'a [Univariate],
    /// The degree in `x` of the box over the factors.
    pub(crate) rest: usize,
}

/// The lines of one image, which are fetched again only if a higher order needs more of them.
struct Lines {
    xs: Vec<Elem>,
    /// Terms in each line.
    len: usize,
    terms: Vec<Elem>,
}

impl Unlifted<'_> {
    /// The factors as polynomials in `z`. The order of the series starts from `guess` or from an
    /// even share of the degree, and doubles until they are rational; if they never are, the
    /// factors do not lift, and the cause is [`Cause::NonHilbertian`].
    pub(crate) fn lift(&self, context: &mut Context, ring: &DenseRing, guess: Option<usize>) -> Result<Lifted, Stop> {
        let Self { degree, factors, rest, .. } = *self;
        let field = ring.field();
        let described: Vec<FactorSeries> = factors.iter().map(Univariate::describe).collect();
        let xs = (0..logarithm::unknowns(&described, Some(rest))).map(|_| field.random(context.rng)).collect();
        let mut lines = Lines { xs, len: 0, terms: Vec::new() };
        let given: Vec<Elem> = factors.iter().flat_map(|factor| &factor.terms).map(|&(_, value)| value).collect();
        let shares = factors.iter().map(|factor| factor.multiplicity as usize).sum::<usize>() + rest.min(1);
        let (mut order, mix) = (guess.unwrap_or(degree * 9 / 8 / shares) + 2, field.random(context.rng));
        loop {
            order = order.min(2 * degree + 1);
            self.fetch(context, &mut lines, order)?;
            let Lines { xs, len, terms } = &lines;
            if rest == 0 && !Univariate::are_all_of(field, factors, [xs[0], xs[1]], [terms[0], terms[*len]]) {
                return Err(Cause::NonHilbertian.into());
            }
            let equations = Equations::new(field, &described, Some(rest), xs.clone(), order);
            let open = equations.lift(field, 1, &given, terms, &context.cancelled());
            context.poll()?;
            match self.clear(ring, &open?, order, mix) {
                Some(lifted) => return Ok(lifted),
                None if order > 2 * degree => return Err(Cause::NonHilbertian.into()),
                None => order *= 2,
            }
        }
    }

    /// Makes the lines reach this order. They are taken whole, unless the box has a cheaper way.
    fn fetch(&self, context: &mut Context, lines: &mut Lines, order: usize) -> Result<(), Stop> {
        let needed = order.min(self.degree) + 1;
        if lines.len >= needed {
            return Ok(());
        }
        lines.len = if self.images.probes(needed).is_some() { needed } else { self.degree + 1 };
        lines.terms = vec![Elem::ZERO; lines.xs.len() * lines.len];
        let probes = line_probes(self.images, self.degree, order);
        context.report.probes += (lines.xs.len() * probes) as u64;
        let (Lines { xs, len, terms }, cancelled) = (lines, context.cancelled());
        let chunk = (POLLED_VALUES / probes).max(MAX_WIDTH * MAX_WIDTH);
        for (xs, terms) in xs.chunks(chunk).zip(terms.chunks_mut(chunk * *len)) {
            if cancelled() {
                return Err(Stop::Cancelled);
            }
            fill(self.images, 0..1, xs, self.degree, *len, terms)?;
        }
        Ok(())
    }

    /// The factors from the series of their open coefficients, if those are long enough.
    fn clear(&self, ring: &DenseRing, open: &[Elem], order: usize, mix: Elem) -> Option<Lifted> {
        let mut open = open.chunks(order + 1);
        let clear = |factor: &Univariate| {
            let mut series: Vec<Vec<Elem>> = open.by_ref().take(factor.terms.len() - 1).map(<[_]>::to_vec).collect();
            series.insert(factor.held, vec![factor.terms[factor.held].1]);
            clear_denominator(ring, &series, mix)
        };
        let lifted: Lifted = self.factors.iter().map(clear).collect::<Option<_>>()?;
        let degrees = lifted.iter().zip(self.factors).map(|(f, g)| degree_of(f) * g.multiplicity as usize);
        (degrees.sum::<usize>() <= self.degree).then_some(lifted)
    }
}

/// Lifts univariate factors in `y`, from its value in `point`.
pub(crate) fn lift_at(
    context: &mut Context,
    source: &dyn Prepared,
    [x, y]: [usize; 2],
    point: &[Elem],
    degree: usize,
    factors: &[Univariate],
    rest: usize,
) -> Result<Lifted, Stop> {
    let (ring, field) = (source.ring(), source.ring().field());
    let mut others = point.to_vec();
    (others[x], others[y]) = (field.one(), field.one());
    let sweep = Sweep { x, y, points: Sequence::constant(field, others), images: 1 };
    let mut images = source.series(&sweep, Taylor { at: point[y], degree, probe: field.random(context.rng) });
    images.advance(0..1);
    Unlifted { images: &*images, degree, factors, rest }.lift(context, ring, None)
}

/// Lifts all the factors of `a(x, 0)` to factors of a box `a(x, z)` in two variables, whose degree in
/// `z` is at most `degree`.
///
/// The factors are coprime, lowest coefficient first, with their multiplicities. For each, the result
/// has the coefficient of each power of `x`, as a polynomial in `z` whose constant term is as given.
///
/// # Errors
/// [`Cause::NonHilbertian`] if they do not lift, other bad luck, or cancellation.
///
/// # Panics
/// If there is no factor, or one is constant.
pub fn lift_bivariate(
    context: &mut Context,
    source: &dyn Prepared,
    degree: usize,
    factors: &[(Vec<Elem>, u64)],
) -> Result<Vec<Vec<Vec<Elem>>>, Stop> {
    let dense = |(f, multiplicity): &(Vec<Elem>, u64)| Univariate {
        multiplicity: *multiplicity,
        terms: (0..).zip(f.iter().copied()).collect(),
        held: f.len() - 1,
    };
    lift_at(context, source, [0, 1], &[Elem::ZERO; 2], degree, &Vec::from_iter(factors.iter().map(dense)), 0)
}

/// The degree in `z` of a lifted factor.
pub(crate) fn degree_of(factor: &[Vec<Elem>]) -> usize {
    factor.iter().map(Vec::len).max().unwrap_or(0).saturating_sub(1)
}
