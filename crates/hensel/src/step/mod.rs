//! One Hensel step: from the factors in some variables to the factors in one more.

mod plan;
mod points;
mod prune;
mod scout;
mod waves;

use crate::frame::Frame;
use crate::state::{Partial, Step};
use blackbox::Images;
use probing::{Cause, Context, Moment, StepReport, Stop};
use std::ops::ControlFlow;
use vandermonde::Sequence;
use waves::{LOOKAHEAD, Waves};
use zp::Elem;

/// Watches a step, whose state it is shown once there is one.
pub(crate) type Watch<'a> = &'a (dyn Fn(Option<&Step>, Moment) -> ControlFlow<()> + Sync);

/// Does `work` in view of the watch, with the step in this state.
pub(crate) fn watching<T>(
    context: &mut Context,
    watch: Option<Watch>,
    step: Option<&Step>,
    work: impl FnOnce(&mut Context) -> T,
) -> T {
    let watch = watch.map(|watch| move |moment| watch(step, moment));
    work(&mut context.watched_by(watch.as_ref().map(|watch| watch as probing::Watch)))
}

/// What a step knows beyond its [`Frame`].
pub(crate) struct Setting<'a> {
    /// The variables lifted so far.
    pub(crate) lifted: &'a [usize],
    /// The values of the variables that are not.
    pub(crate) point: &'a [Elem],
    /// The monomials of the finished factors, if another prime has found them.
    pub(crate) supports: Option<&'a [Vec<u64>]>,
    /// The likely degree of the factors in `y`.
    pub(crate) guess: Option<usize>,
    /// Products for a round of the box, whatever its length.
    pub(crate) round_cost: f64,
    pub(crate) watch: Option<Watch<'a>>,
}

/// The factors with `y` lifted. `saved` is this step as a watch last saw it.
pub(crate) fn lift(
    context: &mut Context,
    frame: &Frame,
    setting: &Setting,
    saved: Option<Step>,
    report: &mut StepReport,
) -> Result<Vec<Partial>, Stop> {
    let field = frame.field();
    let (points, rounds) = match &saved {
        Some(step) => (step.points(field), step.rounds()),
        None => points::choose(context, frame, setting),
    };
    let mut images = frame.images(&points, rounds, field.random(context.rng));
    let mut step = match saved {
        Some(step) => step,
        None => watching(context, setting.watch, None, |context| {
            choose_unknowns(context, frame, setting, &points, rounds, &mut *images)
        })?,
    };
    let sizes = GroupSize::of(frame, &step);
    report.largest_system = sizes.iter().map(|size| size.unknowns).max().unwrap_or(0);
    report.images = (step.rounds() * points.period()) as u64 + 1;
    check_memory(context, frame, &sizes, report.images as usize)?;

    Waves { frame: *frame, images: &mut *images, points: &points, watch: setting.watch }.run(context, &mut step)?;
    let factors = step.assemble(field, frame.layout, frame.y, frame.at, frame.factors);
    if factors.iter().flat_map(|factor| &factor.coefficients).any(|coefficient| coefficient.values.is_empty()) {
        return Err(Cause::WrongSupport.into());
    }
    context.check_room(factors.iter().map(Partial::terms).max().unwrap_or(0), 0)?;
    Ok(factors)
}

fn choose_unknowns(
    context: &mut Context,
    frame: &Frame,
    setting: &Setting,
    points: &Sequence,
    rounds: usize,
    images: &mut dyn Images,
) -> Result<Step, Stop> {
    if let Some(supports) = setting.supports.filter(|_| rounds > 1) {
        return Ok(Step::new(points, plan::by_support(frame, points, setting.lifted, supports)?));
    }
    let mut targets = scout::scout(context, frame, setting, points, images)?;
    if !frame.bivariate && setting.round_cost == 0.0 {
        prune::prune(context, frame, points, setting.lifted, &mut targets)?;
    }
    Ok(Step::new(points, targets))
}

struct GroupSize {
    unknowns: usize,
    systems: usize,
}

impl GroupSize {
    fn of(frame: &Frame, step: &Step) -> Vec<Self> {
        let previous = frame.factors.iter().flat_map(|factor| &factor.coefficients);
        let targets = step.targets.iter().flatten().zip(previous);
        let groups = targets.flat_map(|(target, previous)| target.groups.iter().map(move |group| (group, previous)));
        groups.map(|(group, previous)| Self { unknowns: group.len(previous), systems: group.systems.len() }).collect()
    }
}

/// Refuses a step that would not fit.
fn check_memory(context: &Context, frame: &Frame, sizes: &[GroupSize], images: usize) -> Result<(), Stop> {
    /// Words for each image in a solver, beside its tree.
    const SOLVER_WORDS: usize = 8;
    let terms: usize = frame.factors.iter().map(Partial::terms).sum();
    let unknowns: usize = sizes.iter().map(|size| size.unknowns * size.systems).sum();
    let factors = (2 * terms + unknowns) * (frame.layout.words() + 1) + unknowns;
    let streams: usize = sizes.iter().map(|size| (size.systems + 1) * images.min(LOOKAHEAD * size.unknowns)).sum();
    // A tree keeps two transforms a level.
    let tree = images * (2 * images.ilog2() as usize + SOLVER_WORDS);
    context.check_room(terms.min(Stop::MAX_TERMS), 8 * (factors + streams + tree) as u64)
}
