//! The first image of a step.

use super::{Setting, plan};
use crate::frame::Frame;
use crate::image::bivariate::WholeImages;
use crate::image::single::{Lifted, Univariate, Unlifted};
use crate::state::{Coefficient, Target};
use blackbox::Images;
use probing::{Cause, Context, Stop};
use vandermonde::Sequence;
use zp::Elem;

/// Products for one term of a factor at one point, tables included.
const TERM_COST: u64 = 16;

/// Lifts the first image, to see which powers of `y` each coefficient has.
pub(super) fn scout(
    context: &mut Context,
    frame: &Frame,
    setting: &Setting,
    points: &Sequence,
    images: &mut dyn Images,
) -> Result<Vec<Vec<Target>>, Stop> {
    let (ring, field) = (frame.ring(), frame.field());
    let at_start = |c: &Coefficient| match &c.values[..] {
        [only] if setting.lifted.is_empty() => *only,
        values => field.dot(&c.terms(frame.layout).values(field, points.start()), values),
    };
    let costs: Vec<u64> = frame.factors.iter().map(|factor| TERM_COST * factor.terms() as u64).collect();
    let evaluate = |r: usize| Ok(frame.factors[r].coefficients.iter().map(at_start).collect());
    let own = frame.clock.time(|p| &mut p.evaluation, || context.held_by(frame.holders).share(&costs, evaluate))?;
    let values = Vec::from_iter(own.into_iter().map(|own| frame.holders.sum(field, own)));
    frame.clock.time(|p| &mut p.probing, || images.advance(0..points.period()));
    let first = if frame.bivariate {
        context.report.probes += ((frame.degree_x + 1) * (frame.degree_y + 1)) as u64;
        WholeImages::new(*frame, &[], field.random(context.rng)).lift_first(images, &values).map_err(Stop::from)
    } else {
        let factors =
            Vec::from_iter(frame.factors.iter().zip(&values).map(|(f, values)| Univariate::with_values(f, values)));
        let image = Unlifted { images, degree: frame.degree_y, factors: &factors, rest: frame.rest };
        let lifted = frame.clock.time(|p| &mut p.lifting, || image.lift(context, ring, setting.guess));
        let in_y = |factor: Vec<Vec<Elem>>| factor.iter().map(|c| ring.shift(c, field.neg(frame.at))).collect();
        lifted.map(|lifted| lifted.into_iter().map(in_y).collect::<Lifted>())
    };
    // Only the first step starts from the small point; later, the previous step is to blame.
    let blame = |stop| match stop {
        Stop::Retry(Cause::WrongSupport) if setting.lifted.is_empty() => Cause::NonHilbertian.into(),
        Stop::Retry(Cause::NonHilbertian) if !setting.lifted.is_empty() => Cause::WrongSupport.into(),
        other => other,
    };
    Ok(plan::by_powers(frame, points, &first.map_err(blame)?, &values)?)
}
