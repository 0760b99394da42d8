//! Choosing how to find the next factors of a remainder.

use super::level::{self, MAIN_DEGREE};
use super::remainder::{Division, Remainder};
use super::{direct, lifted, polygon, segments};
use crate::inspect::content::{self, Content};
use crate::inspect::size::log_monomials;
use crate::run::{Run, Stop, Trail};
use crate::state::{Level, Powers, Resume, Route};
use crate::verify;
use poly::{DenseRing, Int, Sparse};
use probing::{Cause, Peers};

/// First images tried for one level.
pub(super) const POINTS: u32 = 14;
/// Interpolations tried for one level, before it is lifted instead.
const INTERPOLATIONS: u32 = 2;
/// An input is sparse if it has at most this many terms for each power of the main variable.
const SPARSE: usize = 16;
/// A coefficient of at most this degree is factored to find a content in it.
const COEFFICIENT_DEGREE: u32 = 4 * MAIN_DEGREE;

enum Found {
    Factors(Division),
    /// The remainder has a content, which divides this shorter polynomial.
    ContentOf(Sparse<Int>),
}

/// Chen and Monagan's recursion: the factors that involve one variable, then those of what is left,
/// until that is constant. With `only_terms`, all that is left is taken as one factor.
pub(super) fn exhaust<'a>(
    run: &mut Run,
    mut remainder: Remainder<'a>,
    only_terms: bool,
    mut resume: Resume,
) -> Result<Remainder<'a>, Stop> {
    while !remainder.is_constant() {
        let division = run.knowing(&remainder.known, |run| {
            if resume.level.is_none() {
                run.rest()?;
            }
            if only_terms {
                return direct::all_terms(run, &remainder, &mut resume);
            }
            match next_factors(run, &remainder, &mut resume)? {
                Found::Factors(division) => Ok(division),
                Found::ContentOf(multiple) => {
                    remainder.divide_by_any(factors_aside(run, &multiple)?).ok_or(Cause::UnluckyPrime.into())
                }
            }
        })?;
        remainder.remove(run, division)?;
    }
    Ok(remainder)
}

/// The irreducible factors of a part of the piece, which is no state of the run.
fn factors_aside(run: &mut Run, terms: &Sparse<Int>) -> Result<Powers, Stop> {
    run.along(Trail { aside: true, ..run.trail }, |run| {
        let Some(remainder) = Remainder::new(run, terms, false, &mut Resume::default())? else {
            return Ok(Powers::new());
        };
        Ok(exhaust(run, remainder, false, Resume::default())?.known.factors)
    })
}

/// Finds at least one irreducible factor of a remainder that is not constant, or where to look.
fn next_factors(run: &mut Run, remainder: &Remainder, resume: &mut Resume) -> Result<Found, Stop> {
    let mut search =
        Search { remainder, main: level::main_variable(run, remainder), must_lift: !run.is_auto(), interpolations: 0 };
    if let Some(terms) = remainder.terms.as_ref().filter(|_| run.is_auto() && resume.level.is_none())
        && let Some(found) = search.without_image(run, terms)?
    {
        return Ok(found);
    }
    run.retry(remainder.piece, POINTS, |run, failures| {
        let mut level = match resume.level.take() {
            Some(level) => level,
            None => match search.choose(run, failures)? {
                Choice::Level(level) => level,
                Choice::Found(found) => return Ok(found),
            },
        };
        let division = match level.route {
            Route::Lift => lifted::factors(run, remainder, &mut level, failures, resume)?,
            Route::Interpolate => direct::last_factor(run, remainder, &mut level, failures, resume)?,
        };
        if !division.is_proved {
            run.on(&level, |run| {
                verify::irreducible(run, Peers::ALONE, &level, division.factors.iter().map(|(f, _)| f))
            })?;
        }
        Ok(Found::Factors(division))
    })
}

struct Search<'a> {
    remainder: &'a Remainder<'a>,
    main: usize,
    /// Whether the factors of the image are lifted even if there is only one.
    must_lift: bool,
    interpolations: u32,
}

enum Choice {
    Level(Level),
    Found(Found),
}

impl Search<'_> {
    /// What the terms alone settle. The first image of an input of high degree is long, and dear to
    /// factor; that of a linear one is irreducible.
    fn without_image(&mut self, run: &mut Run, terms: &Sparse<Int>) -> Result<Option<Found>, Stop> {
        let degree = terms.degree(self.main);
        if terms.layout().slots().iter().any(|slot| slot.degree() > MAIN_DEGREE)
            && let Some(division) = segments::factors(run, self.remainder, terms)?
        {
            return Ok(Some(Found::Factors(division)));
        }
        let sparse = degree > MAIN_DEGREE && terms.len() <= SPARSE * degree as usize;
        Ok(match degree {
            1 => match content::of_terms(run, terms, self.main) {
                Some(content) => self.go_for(terms, content),
                None => Some(Found::Factors(Division::irreducible(terms))),
            },
            _ if sparse && polygon::proves_irreducible(run.rng, terms) => {
                Some(Found::Factors(Division::irreducible(terms)))
            }
            _ => None,
        })
    }

    /// Factors a first image. If that is irreducible, all that may be left to find is a content.
    fn choose(&mut self, run: &mut Run, failures: u32) -> Result<Choice, Stop> {
        let (remainder, main) = (self.remainder, self.main);
        let mut level = level::new(run, remainder, main, failures)?;
        if self.must_lift || !matches!(level.image[..], [(_, 1)]) || level.order.is_empty() {
            return Ok(Choice::Level(level));
        }
        if let Some(terms) = &remainder.terms {
            let Some(content) = content::of_terms(run, terms, main) else {
                verify::have_images(run, Peers::ALONE, main, &level.point, [(&**terms, &level.image[0].0[..])])?;
                return Ok(Choice::Found(Found::Factors(Division::irreducible(terms))));
            };
            if let Some(found) = self.go_for(terms, content) {
                return Ok(Choice::Found(found));
            }
        } else if self.interpolations < INTERPOLATIONS && direct::is_possible(run) {
            let (ring, source) = (DenseRing::new(run.filter_prime()), remainder.as_box());
            match content::of_box(run, &*source.prepare(&ring), &remainder.survey().degrees, main)? {
                Some(content) => self.go_for_the_smaller(&content),
                None => (level.route, self.interpolations) = (Route::Interpolate, self.interpolations + 1),
            }
        }
        Ok(Choice::Level(if self.main == main { level } else { level::new(run, remainder, self.main, failures)? }))
    }

    /// Turns to the content of an expanded remainder: in a coefficient, or else by lifting in one of
    /// its variables. If those have high degrees, the other factor is lifted instead.
    fn go_for(&mut self, terms: &Sparse<Int>, Content { variable, multiple }: Content) -> Option<Found> {
        if multiple.layout().slots().iter().all(|slot| slot.degree() <= COEFFICIENT_DEGREE) {
            return Some(Found::ContentOf(multiple));
        }
        self.lift_in(variable, terms.degree(variable), terms.degree(self.main));
        None
    }

    /// Lifts the smaller of a box's content, which has these degrees, and its other factor. The larger
    /// may then be the last, and need no lifting.
    fn go_for_the_smaller(&mut self, content: &[u32]) {
        let survey = self.remainder.survey();
        let other = survey.degrees.iter().zip(content).map(|(degree, content)| degree.saturating_sub(*content));
        let lowest = (0..content.len()).filter(|&v| content[v] > 0).min_by_key(|&v| survey.square_free[v]);
        let variable =
            lowest.filter(|_| log_monomials(content.iter().copied()) < log_monomials(other)).unwrap_or(self.main);
        self.lift_in(variable, survey.square_free[variable], survey.square_free[self.main]);
    }

    /// Makes this the main variable, unless its image would be much dearer than the present one's.
    fn lift_in(&mut self, variable: usize, degree: u32, present_degree: u32) {
        self.must_lift = true;
        if degree <= MAIN_DEGREE.max(2 * present_degree) {
            self.main = variable;
        }
    }
}
