//! Factors that are polynomials in one monomial, such as `x^7 - 2*y^5` or `z + 1`, by a univariate gcd.
//!
//! The exponents of such a factor lie on a line. Cut the input along all lines of that direction: the
//! factor divides each slice, as a polynomial in one variable. So every term has a partner in that
//! direction, which leaves few directions to try. The factors of the gcd are irreducible, because a
//! primitive direction is one axis after an invertible change of monomials.

use super::remainder::{Division, Remainder};
use crate::inspect::first_image::factor_exactly;
use crate::run::{Run, Stop};
use num_bigint::BigInt;
use poly::{Int, Integers, Sparse};
use rand::Rng;
use std::collections::{BTreeMap, BTreeSet};

/// The most exponents that are looked at: a pass over them takes some ten milliseconds.
const MAX_EXPONENTS: usize = 1 << 18;
/// Vertices of the Newton polytope that must have a partner, beside the first and the last term.
const VERTICES: usize = 4;
/// The most directions that are sliced along.
const MAX_DIRECTIONS: usize = 16;

/// Exponents of the variables that occur.
type Point = Vec<i64>;

/// The factors along the first direction that has any.
pub(super) fn factors(run: &mut Run, remainder: &Remainder, terms: &Sparse<Int>) -> Result<Option<Division>, Stop> {
    let slots = terms.layout().slots();
    if slots.len() < 2 || terms.len() * slots.len() > MAX_EXPONENTS {
        return Ok(None);
    }
    let points: Vec<Point> =
        terms.terms().map(|(m, _)| slots.iter().map(|slot| slot.get(m).into()).collect()).collect();
    for direction in directions(run, &points).into_iter().take(MAX_DIRECTIONS) {
        let Some(gcd) = common_divisor(run, &points, terms.coefficients(), &direction)? else { continue };
        let image = factor_exactly(run, &gcd)?;
        let candidates = image.into_iter().map(|(f, multiplicity)| (along(terms, &direction, f), multiplicity));
        if let Some(division) = run.attend(|| remainder.divide_by_any(candidates))? {
            return Ok(Some(division));
        }
    }
    Ok(None)
}

/// The primitive directions, with a positive first coordinate, in which some vertices all have a partner.
fn directions(run: &mut Run, points: &[Point]) -> BTreeSet<Point> {
    let from =
        |vertex: &Point| -> BTreeSet<Point> { points.iter().filter_map(|point| direction(vertex, point)).collect() };
    let mut common = &from(&points[0]) & &from(&points[points.len() - 1]);
    for _ in 0..VERTICES {
        if common.len() <= 1 {
            break;
        }
        let weights = Vec::from_iter(points[0].iter().map(|_| run.rng.random_range(-1000..=1000i64)));
        let height = |point: &&Point| point.iter().zip(&weights).map(|(e, weight)| e * weight).sum::<i64>();
        common = &common & &from(points.iter().max_by_key(height).expect("there are terms"));
    }
    common
}

fn direction(from: &Point, to: &Point) -> Option<Point> {
    let mut difference: Point = to.iter().zip(from).map(|(to, from)| to - from).collect();
    let sign = difference.iter().find(|&&e| e != 0)?.signum();
    let divisor = sign * difference.iter().fold(0, |gcd, &e| num_integer::gcd(gcd, e));
    difference.iter_mut().for_each(|e| *e /= divisor);
    Some(difference)
}

/// The gcd of the slices along a direction, unless it is constant.
fn common_divisor(
    run: &Run,
    points: &[Point],
    coefficients: &[Int],
    direction: &Point,
) -> Result<Option<Vec<BigInt>>, Stop> {
    let axis = direction.iter().position(|&e| e != 0).expect("a direction is not zero");
    let mut slices: BTreeMap<Point, Vec<(usize, &Int)>> = BTreeMap::new();
    for (point, coefficient) in points.iter().zip(coefficients) {
        let steps = point[axis] / direction[axis];
        let base = point.iter().zip(direction).map(|(e, step)| e - steps * step).collect();
        slices.entry(base).or_default().push((steps as usize, coefficient));
    }
    // The terms of a slice come by falling steps, as the input's do.
    let span = |slice: &[(usize, &Int)]| slice[0].0 - slice[slice.len() - 1].0;
    let mut slices = Vec::from_iter(slices.into_values());
    slices.sort_by_key(|slice| span(slice));
    let mut gcd = Vec::new();
    for slice in slices {
        run.poll()?;
        let (lowest, mut dense) = (slice[slice.len() - 1].0, vec![BigInt::ZERO; span(&slice) + 1]);
        slice.iter().for_each(|&(steps, c)| dense[steps - lowest] = c.to_big().into_owned());
        gcd = if gcd.is_empty() { dense } else { zfactor::gcd(&gcd, &dense) };
        if gcd.len() == 1 {
            return Ok(None);
        }
    }
    Ok(Some(gcd))
}

/// A polynomial in the direction's monomial, cleared of negative powers, in the variables of `terms`.
fn along(terms: &Sparse<Int>, direction: &Point, coefficients: Vec<BigInt>) -> Sparse<Int> {
    let degree = coefficients.len() as i64 - 1;
    let term = |(power, coefficient): (i64, BigInt)| {
        let mut exponents = vec![0; terms.variables()];
        for (slot, &step) in terms.layout().slots().iter().zip(direction) {
            exponents[slot.variable()] = (step * if step < 0 { power - degree } else { power }) as u32;
        }
        (exponents, Int::from(coefficient))
    };
    let nonzero = (0..).zip(coefficients).filter(|(_, c)| c.bits() > 0);
    Sparse::from_terms(terms.variables(), nonzero.map(term), &Integers).into_primitive().1
}
