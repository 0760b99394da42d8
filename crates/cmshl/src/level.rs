//! One level of the content recursion: all the factors that involve one main variable.

use crate::checkpoint::{Resume, Trail, form};
use crate::first_image::{self, Image};
use crate::lift;
use crate::remainder::{Division, Powers, Remainder};
use crate::residues::Residues;
use crate::run::{Run, Stop};
use crate::survey::{Survey, square_free_degree};
use crate::{Cause, polygon, verify};
use num_bigint::BigInt;
use poly::{DenseRing, Int, Integers, Sparse};
use serde::{Deserialize, Serialize};
use zp::{Elem, Field};

/// First images tried for one level.
const POINTS: u32 = 14;
/// Primes in a row that may fail before the first image is blamed.
const PRIME_FAILURES: u32 = 3;
/// Up to this square-free degree, a higher degree makes a better main variable: it splits the
/// systems, and is never lifted. Past it, the cubic cost of an image takes over.
const MAIN_DEGREE: u32 = 32;
/// An input is sparse if it has at most this many terms for each power of the main variable.
const SPARSE: usize = 16;

#[derive(Serialize, Deserialize)]
pub(crate) struct Level {
    pub(crate) main: usize,
    /// The variable that is one throughout, if the remainder is homogeneous.
    pub(crate) fixed: Option<usize>,
    /// The variables to lift, in order.
    pub(crate) order: Vec<usize>,
    /// The small integer point; one outside `order`.
    pub(crate) point: Vec<u64>,
    #[serde(with = "form")]
    pub(crate) image: Image,
    /// The degree of the factor that is left to division, and is no longer in `image`; or zero.
    pub(crate) rest: usize,
    pub(crate) residues: Residues,
}

/// Finds the factors of the remainder that involve its best main variable, or at least one factor.
pub(crate) fn factors(
    run: &mut Run,
    remainder: &Remainder,
    trail: Trail,
    resume: &mut Resume,
) -> Result<Division, Stop> {
    let mut main = main_variable(run, remainder);
    // The first image of a sparse input of high degree is long, and dear to factor.
    if let Some(terms) = remainder.terms.as_ref().filter(|_| run.is_auto() && resume.level.is_none())
        && terms.degree(main) > MAIN_DEGREE
        && terms.len() <= SPARSE * terms.degree(main) as usize
        && polygon::proves_irreducible(&mut run.rng, terms)
    {
        return Ok(Division::irreducible(terms));
    }
    run.retry(remainder.piece, POINTS, None, |run, failures| {
        let mut level = match resume.level.take() {
            Some(level) => level,
            None => Level::new(run, remainder, main, failures)?,
        };
        if let Some(terms) = remainder.terms.as_ref().filter(|_| run.is_auto() && level.is_irreducible()) {
            // No lifting is needed unless there is a content; then that is the part to go for.
            let Some(v) = verify::content_variable(run, terms, level.main) else {
                verify::have_images(run, level.main, &level.point, [(&**terms, &level.image[0].0[..])])?;
                return Ok(Division::irreducible(terms));
            };
            main = v;
            level = Level::new(run, remainder, main, failures)?;
        }
        let division = level.lift(run, remainder, failures, trail, resume)?;
        let pairs = division.factors.iter().zip(&level.image).map(|((factor, _), (image, _))| (factor, &image[..]));
        verify::have_images(run, level.main, &level.point, pairs)?;
        if division.factors.iter().any(|(factor, _)| verify::content_variable(run, factor, level.main).is_some()) {
            return Err(Cause::Unverified.into());
        }
        Ok(division)
    })
}

fn main_variable(run: &Run, remainder: &Remainder) -> usize {
    let Survey { degrees, square_free, .. } = remainder.survey();
    let mut present = (0..degrees.len()).filter(|&v| degrees[v] > 0);
    let lowest = present.clone().map(|v| square_free[v]).min().unwrap_or(0);
    let choice = if !run.is_auto() {
        present.next()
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

impl Level {
    /// Chooses the order of the variables and a small point, and factors the image there.
    fn new(run: &mut Run, remainder: &Remainder, main: usize, failures: u32) -> Result<Self, Stop> {
        let Survey { degrees, square_free, homogeneous } = remainder.survey();
        let mut order: Vec<usize> = (0..degrees.len()).filter(|&v| v != main && degrees[v] > 0).collect();
        let mut fixed = None;
        if run.is_auto() {
            // The late steps have the most images, so they get the shortest lines.
            order.sort_by_key(|&v| std::cmp::Reverse(degrees[v]));
            fixed = (*homogeneous && !order.is_empty()).then(|| order.remove(0));
        }
        let mut point = vec![1; degrees.len()];
        let highest = order.iter().map(|&v| degrees[v]).max().unwrap_or(0);
        let values = first_image::small_point(run, order.len(), highest, failures);
        order.iter().zip(values).for_each(|(&v, c)| point[v] = c);
        let mut level = Self { main, fixed, order, point, image: Image::new(), rest: 0, residues: Residues::default() };

        if let Some(terms) = remainder.terms.as_ref().filter(|_| level.order.is_empty()) {
            let slot = terms.layout().slot(main).expect("the main variable occurs");
            let mut dense = vec![BigInt::ZERO; slot.degree() as usize + 1];
            terms.terms().for_each(|(monomial, c)| dense[slot.get(monomial) as usize] = c.to_big().into_owned());
            level.image = zfactor::factor(&dense).factors.into_iter().map(|(f, e)| (f, e.into())).collect();
            return Ok(level);
        }
        let (source, degree) = (remainder.as_box(), degrees[main] as usize);
        let line = |run: &mut Run, ring: &DenseRing, point: &[Elem]| {
            // The spare value shows if the survey's prime hid a higher degree.
            run.report.probes += degree as u64 + 2;
            source.prepare(ring).line(point, main, degree + 1).map_err(Stop::from)
        };
        let small_line = |run: &mut Run, ring: &DenseRing| {
            let point = level.point_in(run, ring.field());
            line(run, ring, &point)
        };
        let is_generic = |run: &mut Run, found_degree: usize, found_square_free: usize| {
            if found_degree != degree || found_square_free >= square_free[main] as usize {
                return Ok(found_degree == degree);
            }
            // The survey may only have had a bound.
            let ring = DenseRing::new(run.prime());
            let point = run.point(ring.field(), degrees.len());
            Ok(square_free_degree(&ring, &line(run, &ring, &point)?) <= found_square_free)
        };
        let growth = degrees.iter().zip(&level.point).map(|(&d, &c)| u64::from(d) * (verify::bits_of(c) + 1)).sum();
        level.image = first_image::factor_image(run, remainder.piece, growth, small_line, is_generic)?;
        Ok(level)
    }

    fn is_irreducible(&self) -> bool {
        self.rest == 0 && matches!(self.image[..], [(_, 1)])
    }

    /// The small point modulo a prime. The variables that the remainder lacks are random, which
    /// keeps the factors that are known already from vanishing.
    pub(crate) fn point_in(&self, run: &mut Run, field: &Field) -> Vec<Elem> {
        let mut point = run.point(field, self.point.len());
        self.order.iter().chain(&self.fixed).for_each(|&v| point[v] = field.from_u64(self.point[v]));
        point
    }

    /// Lifts the image modulo one prime after another, until the factors divide the remainder.
    fn lift(
        &mut self,
        run: &mut Run,
        remainder: &Remainder,
        failures: u32,
        trail: Trail,
        resume: &mut Resume,
    ) -> Result<Division, Stop> {
        if self.order.is_empty() {
            let factors = self.image.iter().map(|(f, e)| (self.univariate(f), *e)).collect();
            return remainder.divide(run, self.main, factors, true)?.ok_or(Cause::Unverified.into());
        }
        // A factor is hardly ever longer than its image. If it is, the next point allows for more.
        let longest = self.image.iter().flat_map(|(f, _)| f).map(BigInt::bits).max().unwrap_or(0);
        let most_bits = (2 * longest + 128) << failures.min(8);
        let mut next_try = 0;
        while self.residues.bits() <= most_bits {
            let (field, lifted) = run.retry(remainder.piece, PRIME_FAILURES, None, |run, misses| {
                lift::all_variables(run, remainder, self, failures + misses, trail, resume)
            })?;
            if let Some(dropped) = lifted.dropped {
                self.rest = self.image.remove(dropped).0.len() - 1;
            }
            self.residues.push(&field, lifted.factors)?;
            let bits = self.residues.bits();
            if bits < next_try && bits <= most_bits {
                continue;
            }
            next_try = bits + bits / 8;
            if let Some(candidates) = self.residues.candidates() {
                let factors: Powers = candidates.into_iter().zip(self.image.iter().map(|&(_, e)| e)).collect();
                if let Some(division) = remainder.divide(run, self.main, factors, self.rest == 0)? {
                    self.residues = Residues::default();
                    return Ok(division);
                }
            }
        }
        Err(Cause::UnluckyPrime.into())
    }

    /// A factor of the image as a factor of the remainder, when there is nothing to lift.
    fn univariate(&self, coefficients: &[BigInt]) -> Sparse<Int> {
        let term = |(i, c): (usize, &BigInt)| {
            let mut exponents = vec![0; self.point.len()];
            exponents[self.main] = i as u32;
            self.fixed.iter().for_each(|&v| exponents[v] = (coefficients.len() - 1 - i) as u32);
            (exponents, Int::from(c.clone()))
        };
        let terms = coefficients.iter().enumerate().filter(|(_, c)| c.bits() > 0).map(term);
        Sparse::from_terms(self.point.len(), terms, &Integers).into_primitive().1
    }
}
