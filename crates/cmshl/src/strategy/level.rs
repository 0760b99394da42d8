//! Starting a level: its main variable, the order of the others, a small point, and the image there.

use super::remainder::Remainder;
use crate::inspect::first_image::{self, Line};
use crate::inspect::size;
use crate::inspect::survey::square_free_degree;
use crate::run::{Run, Stop};
use crate::state::{Image, Level, Residues, Route, Survey};
use num_bigint::BigInt;
use num_traits::Zero;
use poly::{DenseRing, Int, Sparse};
use probing::{Cause, Context};
use std::collections::HashSet;
use zp::{Elem, Field};

/// Up to this square-free degree, a higher degree makes a better main variable: it splits the
/// systems, and is never lifted. Past it, the cubic cost of an image takes over.
pub(super) const MAIN_DEGREE: u32 = 32;
/// An image with coefficients longer than this is cheaper to compute over Z than prime by prime,
/// if the terms are few or their own coefficients make up a good part of that length.
const LONG_BITS: u64 = 256;
/// Up to this many terms, the powers of each variable are counted.
const COUNTED_TERMS: usize = 1 << 14;

pub(super) fn main_variable(run: &Run, remainder: &Remainder) -> usize {
    let survey @ Survey { degrees, square_free, .. } = remainder.survey();
    let mut present = survey.present();
    let lowest = present.clone().map(|v| square_free[v]).min().unwrap_or(0);
    let choice = if !run.is_auto() {
        present.next()
    } else if let Some(terms) = remainder.terms.as_ref().filter(|f| lowest > MAIN_DEGREE && f.len() <= COUNTED_TERMS) {
        // A long image is easiest where it has few terms.
        present.filter(|&v| square_free[v] <= lowest + lowest / 4).min_by_key(|&v| distinct_powers(terms, v))
    } else if remainder.terms.is_some() || lowest > MAIN_DEGREE {
        // Images of terms are cheap in any number, and cheapest in the order that they are stored in.
        present.find(|&v| square_free[v] <= lowest + lowest / 4)
    } else {
        present
            .filter(|&v| square_free[v] <= MAIN_DEGREE)
            .min_by_key(|&v| std::cmp::Reverse((square_free[v], degrees[v])))
    };
    choice.expect("the remainder is not constant")
}

fn distinct_powers(terms: &Sparse<Int>, variable: usize) -> usize {
    let slot = terms.layout().slot(variable).expect("the variable occurs");
    HashSet::<u32>::from_iter(terms.terms().map(|(monomial, _)| slot.get(monomial))).len()
}

/// A level with nothing chosen but its main variable.
pub(super) fn bare(survey: &Survey, main: usize, route: Route) -> Level {
    let (order, point) = (survey.present().filter(|&v| v != main).collect(), vec![1; survey.degrees.len()]);
    Level { main, fixed: None, order, point, image: Image::new(), route, residues: Residues::default() }
}

/// A level with the order of the variables and a small point, but no image yet.
pub(super) fn placed(run: &mut Run, survey: &Survey, main: usize, failures: u32) -> Level {
    let (Survey { degrees, homogeneous, .. }, mut level) = (survey, bare(survey, main, Route::Lift));
    if run.is_auto() {
        // The late steps have the most images, so they get the shortest lines.
        level.order.sort_by_key(|&v| std::cmp::Reverse(degrees[v]));
        level.fixed = (*homogeneous && !level.order.is_empty()).then(|| level.order.remove(0));
    }
    let highest = level.order.iter().map(|&v| degrees[v]).max().unwrap_or(0);
    let values = first_image::small_point(run, level.order.len(), highest, failures);
    level.order.iter().zip(values).for_each(|(&v, value)| level.point[v] = value);
    level
}

/// Chooses the order of the variables and a small point, and factors the image there.
pub(super) fn new(run: &mut Run, remainder: &Remainder, main: usize, failures: u32) -> Result<Level, Stop> {
    let mut level = placed(run, remainder.survey(), main, failures);
    let growth = size::growth(&remainder.survey().degrees, &level.point);
    level.image = match remainder.terms.as_ref().filter(|terms| level.order.is_empty() || is_long(terms, main, growth))
    {
        Some(terms) => image_of_terms(run, remainder, &level, terms)?,
        None => image_of_box(run, remainder, &level, growth)?,
    };
    Ok(level)
}

fn is_long(terms: &Sparse<Int>, main: usize, growth: u64) -> bool {
    let (bits, few) = (terms.norm_bits(), terms.len() <= 4 * (terms.degree(main) as usize + 16));
    bits + growth > LONG_BITS && (few || 4 * bits > growth.max(4 * LONG_BITS))
}

fn image_of_terms(run: &mut Run, remainder: &Remainder, level: &Level, terms: &Sparse<Int>) -> Result<Image, Stop> {
    let dense = first_image::substitute(run, terms, level.main, &level.point)?;
    if [dense.first(), dense.last()].into_iter().flatten().any(BigInt::is_zero) {
        return Err(Cause::DegeneratePoint.into());
    }
    let image = first_image::factor_exactly(run, &dense)?;
    let square_free = image.iter().map(|(f, _)| f.len() - 1).sum();
    let generic = level.order.is_empty() || is_generic(run, remainder, level.main, square_free)?;
    if generic { Ok(image) } else { Err(Cause::DegeneratePoint.into()) }
}

fn image_of_box(run: &mut Run, remainder: &Remainder, level: &Level, growth: u64) -> Result<Image, Stop> {
    let modulo = |context: &mut Context, ring: &DenseRing| {
        let point = point_in(context, level, ring.field());
        Ok(line(context, remainder, level.main, ring, &point)?)
    };
    let line =
        Line { source: remainder.piece, degree: remainder.survey().degrees[level.main] as usize, growth, modulo };
    line.factor(run, |run, square_free| is_generic(run, remainder, level.main, square_free))
}

/// The remainder in the main variable. A spare value shows if the survey's prime hid a higher degree.
fn line(
    context: &mut Context,
    remainder: &Remainder,
    main: usize,
    ring: &DenseRing,
    point: &[Elem],
) -> Result<Vec<Elem>, Cause> {
    let degree = remainder.survey().degrees[main] as usize;
    context.report.probes += degree as u64 + 2;
    Ok(remainder.as_box().prepare(ring).line(point, main, degree + 1)?)
}

/// Whether an image with this square-free degree has no factors that ran together.
fn is_generic(run: &mut Run, remainder: &Remainder, main: usize, square_free: usize) -> Result<bool, Stop> {
    if square_free >= remainder.survey().square_free[main] as usize {
        return Ok(true);
    }
    // The survey may only have had a bound.
    let ring = DenseRing::new(run.working_prime());
    let point = run.point(ring.field(), remainder.piece.variables());
    Ok(square_free_degree(&ring, &line(run, remainder, main, &ring, &point)?) <= square_free)
}

/// The small point modulo a prime. The variables that the remainder lacks are random, which keeps the
/// factors that are known already from vanishing.
pub(super) fn point_in(context: &mut Context, level: &Level, field: &Field) -> Vec<Elem> {
    let mut point = context.point(field, level.point.len());
    level.order.iter().chain(&level.fixed).for_each(|&v| point[v] = field.from_u64(level.point[v]));
    point
}
