//! Lifting only some factors of a piece, which are known as boxes. The others stay an unknown cofactor.

use super::remainder::Remainder;
use super::search::POINTS;
use super::{level, lifted};
use crate::inspect::anchor::Anchor;
use crate::run::{Run, Stop};
use crate::state::{Level, Powers, Resume, Survey};
use blackbox::BlackBox;
use poly::{DenseRing, Int, Sparse};
use probing::Cause;
use zp::{Elem, Field};

/// Some factors of a piece.
pub(crate) struct Wanted<'a> {
    pub(crate) anchor: &'a Anchor,
    /// Their places in its image.
    pub(crate) indices: Vec<usize>,
}

/// The wanted factors, and any variables that divide the piece. They are not checked.
pub(super) fn factors(
    run: &mut Run,
    piece: &dyn BlackBox,
    wanted: &Wanted,
    mut resume: Resume,
) -> Result<Powers, Stop> {
    let marks = Marks::new(run, piece, wanted.anchor, resume.known.is_some())?;
    let mut remainder = Remainder::new(run, piece, false, &mut resume)?.ok_or(Cause::UnluckyPrime)?;
    loop {
        let found = Vec::from_iter(remainder.known.factors.iter().map(|(f, _)| marks.of(f)));
        let missing =
            Vec::from_iter(wanted.indices.iter().copied().filter(|&i| !found.contains(&Some(marks.ratios[i]))));
        let Some(main) = main_variable(remainder.survey(), wanted.anchor, &missing) else {
            return if missing.is_empty() { Ok(remainder.known.factors) } else { Err(Cause::Unverified.into()) };
        };
        let division = run.knowing(&remainder.known, |run| {
            run.retry(piece, POINTS, |run, failures| {
                let mut level = match resume.level.take() {
                    Some(level) => level,
                    None => {
                        let mut level = level::new(run, &remainder, main, failures)?;
                        keep_only(run, piece, wanted.anchor, &missing, &mut level)?;
                        level
                    }
                };
                lifted::exactly(run, &remainder, &mut level, failures, &mut resume)
            })
        })?;
        remainder.remove(run, division)?;
    }
}

/// The variable in which the missing factors make up most of the degree: an image takes a line for
/// each degree of the remainder, and gives a value for each of theirs.
fn main_variable(survey: &Survey, anchor: &Anchor, missing: &[usize]) -> Option<usize> {
    let theirs = |v: usize| missing.iter().map(|&i| anchor.degrees[i][v]).sum::<u32>();
    let share = |v: usize| f64::from(theirs(v)) / f64::from(survey.degrees[v] + 2);
    survey.present().filter(|&v| theirs(v) > 0).max_by(|&a, &b| share(a).total_cmp(&share(b)))
}

/// Drops the factors of the level's image that are not the images of missing ones.
fn keep_only(
    run: &mut Run,
    piece: &dyn BlackBox,
    anchor: &Anchor,
    missing: &[usize],
    level: &mut Level,
) -> Result<(), Stop> {
    let (ring, main) = (DenseRing::new(run.working_prime()), level.main);
    let (field, prepared) = (ring.field(), piece.prepare(&ring));
    let point = level::point_in(run, level, field);
    let degree = anchor.degrees.iter().zip(&anchor.image).map(|(degrees, (_, e))| degrees[main] * *e as u32).sum();
    let factors = anchor.factors_at(run, &*prepared, &point)?;
    let lines = anchor.along(run, &*prepared, &point, &factors, main, degree)?;
    let images = missing.iter().filter(|&&i| anchor.degrees[i][main] > 0);
    let images = Vec::from_iter(images.map(|&i| ring.monic(&ring.shift(&lines[i], field.neg(point[main])))));
    level.image.retain(|(f, _)| images.contains(&ring.monic(&Vec::from_iter(f.iter().map(|c| field.from_bigint(c))))));
    if level.image.len() == images.len() { Ok(()) } else { Err(Cause::NonHilbertian.into()) }
}

/// Tells which of the anchor's factors a polynomial is, by the ratio of its values at two points.
struct Marks {
    field: Field,
    points: [Vec<Elem>; 2],
    ratios: Vec<Elem>,
}

impl Marks {
    /// While a checkpoint's state is not yet taken up, the observer must not be shown an empty one.
    fn new(run: &mut Run, piece: &dyn BlackBox, anchor: &Anchor, resuming: bool) -> Result<Self, Stop> {
        let ring = DenseRing::new(run.filter_prime());
        let (field, prepared) = (*ring.field(), piece.prepare(&ring));
        let points = [(); 2].map(|()| run.point(&field, piece.variables()));
        let watch = run.watch.filter(|_| !resuming);
        let [above, below] =
            points.each_ref().map(|point| anchor.values_at(&mut run.watched_by(watch), &*prepared, point));
        let ratios = above?.into_iter().zip(below?).map(|(a, b)| field.div(a, b)).collect::<Option<_>>();
        Ok(Self { field, points, ratios: ratios.ok_or(Cause::Undefined)? })
    }

    fn of(&self, f: &Sparse<Int>) -> Option<Elem> {
        self.field.div(f.evaluate(&self.field, &self.points[0]), f.evaluate(&self.field, &self.points[1]))
    }
}
