//! One Hensel step: from the factors in some variables to the factors in one more.

mod classes;
mod period;
mod plan;
mod points;
mod prune;
mod scout;
mod systems;
mod waves;

use crate::bound::Exposure;
use crate::frame::Frame;
use crate::shares::Owners;
use crate::state::{Partial, Step, Target};
use blackbox::Images;
use plan::GroupSize;
use probing::{Cause, Context, Moment, StepReport, Stop};
use std::ops::ControlFlow;
use waves::Waves;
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
    /// Whether the box names no cost, so that no value is to be spent on saving arithmetic.
    pub(crate) is_opaque: bool,
    /// With the terms in shares, the lowest bits of the twist that they were dealt by.
    pub(crate) classes: &'a [u32],
    pub(crate) watch: Option<Watch<'a>>,
}

/// The step with all its targets solved. `saved` is this step as a watch last saw it.
pub(crate) fn solve(
    context: &mut Context,
    frame: &Frame,
    setting: &Setting,
    saved: Option<Step>,
    (report, exposure): (&mut StepReport, &mut Exposure),
) -> Result<Step, Stop> {
    let (field, holders) = (frame.field(), frame.holders);
    let (mut step, scouted) = match saved {
        Some(step) => (step, None),
        None => watching(context, setting.watch, None, |context| plan(context, frame, setting, exposure))?,
    };
    let (points, sizes) = (step.points(field), GroupSize::of(frame, &step.targets));
    let mut images = scouted.unwrap_or_else(|| {
        frame.images(&Owners(holders).own_points(field, &points), step.rounds(), field.random(context.rng))
    });
    exposure.add(frame, &step);
    report.largest_system = sizes.iter().map(|size| size.unknowns).max().unwrap_or(0);
    report.images = (step.rounds() * points.period() * holders.ranks()) as u64 + 1;
    check_memory(context, frame, &sizes, &step)?;

    Waves { frame: *frame, images: &mut *images, points: &points, watch: setting.watch }.run(context, &mut step)?;
    let vanishing = holders.combine(step.targets.iter().flatten().map(Target::vanishes).collect(), |a, b| a && b);
    if vanishing.contains(&true) { Err(Cause::WrongSupport.into()) } else { Ok(step) }
}

/// Chooses the points and the unknowns. Also gives the images that were scouted, if the step can go on with those.
fn plan<'a>(
    context: &mut Context,
    frame: &Frame<'a>,
    setting: &Setting,
    exposure: &mut Exposure,
) -> Result<(Step, Option<Box<dyn Images + 'a>>), Stop> {
    let (points, rounds) = points::choose(context, frame, setting);
    let mut images = frame.images(&points, rounds, frame.field().random(context.rng));
    let mut targets;
    if let Some(supports) = setting.supports.filter(|_| rounds > 1) {
        targets = plan::by_support(frame, &points, setting.lifted, supports)?;
    } else {
        targets = scout::scout(context, frame, setting, &points, &mut *images)?;
        if !frame.bivariate && frame.round_cost == 0.0 {
            prune::prune(context, frame, &points, setting.lifted, &mut targets, exposure)?;
        }
    }
    Ok(match period::lengthen(context, frame, setting, &points, &mut targets) {
        Some(twisted) => (Step::new(&twisted, targets), None),
        None => (Step::new(&points, targets), Some(images)),
    })
}

/// Refuses a step that would not fit.
fn check_memory(context: &Context, frame: &Frame, sizes: &[GroupSize], step: &Step) -> Result<(), Stop> {
    /// Words for each image in a solver, beside its tree.
    const SOLVER_WORDS: usize = 8;
    let (terms, ranks) = (frame.factors.iter().map(Partial::terms).sum::<usize>(), frame.holders.ranks());
    let (rounds, images) = (step.rounds(), step.rounds() * step.period * ranks);
    let unknowns: usize = sizes.iter().map(|size| size.unknowns * size.systems).sum();
    let factors = (terms + unknowns) * (frame.layout.words() + 1) + unknowns;
    let ahead = |size: &GroupSize| images.min(systems::lookahead(step.period) * size.unknowns);
    let streams: usize = sizes.iter().map(|size| (size.systems + 1) * ahead(size)).sum();
    // A tree keeps two transforms a level.
    let solver = images * SOLVER_WORDS + rounds * 2 * (rounds + 1).ilog2() as usize;
    context.check_room(terms.min(Stop::MAX_TERMS), (8 * (factors + streams + solver) / ranks) as u64)
}
