//! Lifting a single image when nothing is known about the degrees of its factors.
//!
//! One coefficient of each factor is held constant, which divides the factor by it. The true
//! coefficient comes back as the common denominator of the others.

use super::logarithm::{self, Equations, FactorSeries, Series};
use crate::Cause;
use blackbox::{Images, Undefined};
use poly::DenseRing;
use rand::Rng;
use std::ops::Range;
use zp::Elem;
use zp::lanes::MAX_WIDTH;

/// Values of the box from which a second thread is worth waking.
const SHARED_VALUES: usize = 192;

/// A factor at `z = 0`.
pub(crate) struct Univariate {
    pub(crate) multiplicity: u64,
    /// Exponents of `x`, with their coefficients.
    pub(crate) terms: Vec<(u32, Elem)>,
    /// The term to hold: the one likely to have the lowest degree in `z`.
    pub(crate) held: usize,
}

/// For each factor, for each of its terms, the coefficient as a polynomial.
pub(crate) type Lifted = Vec<Vec<Vec<Elem>>>;

/// From the series of the coefficients of a factor over the one that was held, which is among
/// them, to the coefficients themselves. `None` if the series are too short to show a denominator.
pub(super) fn clear_denominator(ring: &DenseRing, series: &[Vec<Elem>], mix: Elem) -> Option<Vec<Vec<Elem>>> {
    let (field, len) = (ring.field(), series.iter().map(Vec::len).max()?);
    let mut mixture = vec![Elem::ZERO; len];
    series.iter().zip(field.powers(mix)).for_each(|(series, weight)| field.add_multiple(&mut mixture, weight, series));
    let (numerator, denominator) = ring.pade(&mixture)?;
    let longest = numerator.len().max(denominator.len());
    let cleared = series.iter().map(|series| poly::trim(ring.mul_series(series, &denominator, len)));
    cleared.map(|coefficient| (coefficient.len() <= longest).then_some(coefficient)).collect()
}

/// [`Images::fill`] for a box of this degree. A few images make only one job, so their lines are shared.
pub(super) fn fill(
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

impl Unlifted<'_> {
    /// The factors as polynomials in `z`. The order of the series starts from `guess` or from an
    /// even share of the degree, and doubles until they are rational; if they never are, the
    /// factors do not lift, and the cause is [`Cause::NonHilbertian`].
    pub(crate) fn lift(
        &self,
        ring: &DenseRing,
        rng: &mut impl Rng,
        guess: Option<usize>,
        probes: &mut u64,
    ) -> Result<Lifted, Cause> {
        let Self { degree, factors, rest, .. } = *self;
        let field = ring.field();
        let describe = |factor: &Univariate| {
            let series =
                |(i, &(exponent, _)): (usize, &(u32, Elem))| Series { exponent, given: 1, open: i != factor.held };
            let coefficients = factor.terms.iter().enumerate().map(series).collect();
            FactorSeries { multiplicity: factor.multiplicity, degree: usize::MAX, coefficients }
        };
        let described: Vec<FactorSeries> = factors.iter().map(describe).collect();
        let xs: Vec<Elem> = (0..logarithm::unknowns(&described, Some(rest))).map(|_| field.random(rng)).collect();
        let mut lines = vec![Elem::ZERO; xs.len() * (degree + 1)];
        *probes += lines.len() as u64;
        fill(self.images, 0..1, &xs, degree, degree + 1, &mut lines)?;
        if rest == 0 && !self.fits(ring, &xs, &lines) {
            return Err(Cause::NonHilbertian);
        }

        let given: Vec<Elem> = factors.iter().flat_map(|factor| &factor.terms).map(|&(_, value)| value).collect();
        let shares = factors.iter().map(|factor| factor.multiplicity as usize).sum::<usize>() + rest.min(1);
        let (mut order, mix) = (guess.unwrap_or(degree * 9 / 8 / shares) + 2, field.random(rng));
        loop {
            order = order.min(2 * degree + 1);
            let equations = Equations::new(field, &described, Some(rest), xs.clone(), order);
            let open = equations.lift(field, 1, &given, &lines)?;
            let mut open = open.chunks(order + 1);
            let clear = |factor: &Univariate| {
                let mut series: Vec<Vec<Elem>> =
                    open.by_ref().take(factor.terms.len() - 1).map(<[_]>::to_vec).collect();
                series.insert(factor.held, vec![factor.terms[factor.held].1]);
                clear_denominator(ring, &series, mix)
            };
            let within_degree = |lifted: &Lifted| {
                let degrees = lifted.iter().zip(factors).map(|(f, g)| degree_of(f) * g.multiplicity as usize);
                degrees.sum::<usize>() <= degree
            };
            match factors.iter().map(clear).collect::<Option<Lifted>>().filter(within_degree) {
                Some(lifted) => return Ok(lifted),
                None if order > 2 * degree => return Err(Cause::NonHilbertian),
                None => order *= 2,
            }
        }
    }

    /// Whether the box at `z = 0` is a constant times the product of the factors.
    fn fits(&self, ring: &DenseRing, xs: &[Elem], lines: &[Elem]) -> bool {
        let field = ring.field();
        let product = |x: Elem| {
            self.factors.iter().fold(field.one(), |product, factor| {
                let term = |i: usize| (factor.terms[i].1, field.pow(x, factor.terms[i].0.into()));
                field.mul(product, field.pow(field.sum_of_products(factor.terms.len(), term), factor.multiplicity))
            })
        };
        field.mul(lines[0], product(xs[1])) == field.mul(lines[self.degree + 1], product(xs[0]))
    }
}

/// The degree in `z` of a lifted factor.
pub(crate) fn degree_of(factor: &[Vec<Elem>]) -> usize {
    factor.iter().map(Vec::len).max().unwrap_or(0).saturating_sub(1)
}
