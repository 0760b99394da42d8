//! Lifting only the factors that a piece shares with other boxes, or only those that it does not.

use super::remainder::Remainder;
use super::search::POINTS;
use super::{level, lifted};
use crate::run::{Run, Stop};
use crate::state::{Level, Powers, Resume};
use blackbox::BlackBox;
use poly::DenseRing;
use probing::{Cause, Context};
use zp::Elem;

/// The common factor of the other boxes as a polynomial in one variable, at a point of the piece.
pub(crate) type Common<'a> = dyn Fn(&mut Context, &DenseRing, &[Elem], usize) -> Result<Vec<Elem>, Stop> + Sync + 'a;

/// Some factors of a piece.
pub(crate) struct Part<'a> {
    /// Their degree in each variable, with their multiplicities and without a monomial content.
    pub(crate) degrees: Vec<u32>,
    /// Whether they are those that divide `common`, or the others.
    pub(crate) are_shared: bool,
    pub(crate) common: Box<Common<'a>>,
}

/// The factors, and any variables that divide the piece. They are not checked.
pub(super) fn factors(run: &mut Run, piece: &dyn BlackBox, part: &Part, mut resume: Resume) -> Result<Powers, Stop> {
    let mut remainder = Remainder::new(run, piece, false, &mut resume)?.ok_or(Cause::UnluckyPrime)?;
    loop {
        let found = |v: usize| {
            remainder.known.factors.iter().filter(|(f, _)| f.len() > 1).map(|(f, e)| u64::from(f.degree(v)) * e).sum()
        };
        let missing = |v: usize| u64::from(part.degrees[v]).saturating_sub(found(v));
        // An image takes a line for each degree of the remainder, and gives a value for each missing one.
        let share = |v: usize| missing(v) as f64 / f64::from(remainder.survey().degrees[v] + 2).powi(2);
        let candidates = remainder.survey().present().filter(|&v| missing(v) > 0);
        let Some(main) = candidates.max_by(|&a, &b| share(a).total_cmp(&share(b))) else {
            return Ok(remainder.known.factors);
        };
        let division = run.knowing(&remainder.known, |run| {
            run.retry(piece, POINTS, |run, failures| {
                let mut level = match resume.level.take() {
                    Some(level) => level,
                    None => keep_only(level::new(run, &remainder, main, failures)?, run, part, missing(main))?,
                };
                lifted::exactly(run, &remainder, &mut level, failures, &mut resume)
            })
        })?;
        remainder.remove(run, division)?;
    }
}

/// Drops the other factors of the level's image. Those that stay must have this degree.
fn keep_only(mut level: Level, run: &mut Run, part: &Part, degree: u64) -> Result<Level, Stop> {
    let ring = DenseRing::new(run.working_prime());
    let mut point = level::point_in(run, &level, ring.field());
    point[level.main] = ring.field().random(run.rng);
    let common = (part.common)(run, &ring, &point, level.main)?;
    level.image.retain(|(f, _)| {
        let f = ring.monic(&Vec::from_iter(f.iter().map(|c| ring.field().from_bigint(c))));
        ring.div_rem(&common, &f).1.is_empty() == part.are_shared
    });
    if level.degree() == degree { Ok(level) } else { Err(Cause::DegeneratePoint.into()) }
}
