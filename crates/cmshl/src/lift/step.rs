//! One Hensel step: from the factors in some variables to the factors in one more.

use super::bivariate::WholeImages;
use super::frame::Frame;
use super::image::{Lifted, Univariate, Unlifted};
use super::partial::{Coefficient, Partial};
use super::plan;
use super::prune::prune;
use super::state::{Step, Target};
use super::waves::Waves;
use crate::checkpoint::Trail;
use crate::run::{Run, Stop};
use crate::{Cause, Error, StepReport, residues};
use blackbox::Images;
use poly::{Int, Sparse};
use rand::Rng;
use vandermonde::Sequence;
use zp::Elem;

/// Twists tried for even loads.
const TWISTS: usize = 4;
/// Products for setting up one small Vandermonde system.
const BUCKET_COST: f64 = 1000.0;

/// What a step knows beyond its [`Frame`].
pub(super) struct Setting<'a> {
    /// The variables lifted so far.
    pub(super) lifted: &'a [usize],
    /// The values of the variables that are not.
    pub(super) point: &'a [Elem],
    /// The monomials of the finished factors, if another prime has found them.
    pub(super) supports: Option<&'a [Sparse<Int>]>,
    /// The likely degree of the factors in `y`.
    pub(super) guess: Option<usize>,
    /// Products for a round of the box, whatever its length.
    pub(super) round_cost: f64,
}

/// The factors with `y` lifted. `saved` is this step as a checkpoint had it.
pub(super) fn lift(
    run: &mut Run,
    frame: &Frame,
    setting: &Setting,
    saved: Option<Step>,
    trail: Trail,
    report: &mut StepReport,
) -> Result<Vec<Partial>, Stop> {
    let field = frame.field();
    let (points, rounds) = match &saved {
        Some(step) => (step.points(field), step.rounds()),
        None => choose_points(run, frame, setting),
    };
    let mut images = frame.images(&points, rounds, field.random(&mut run.rng));
    let mut step = match (saved, setting.supports.filter(|_| rounds > 1)) {
        (Some(step), _) => step,
        (None, Some(supports)) => Step::new(&points, plan::by_support(frame, &points, setting.lifted, supports)?),
        (None, None) => {
            let mut targets = scout(run, frame, setting, &points, &mut *images)?;
            if !frame.bivariate && setting.round_cost == 0.0 {
                prune(run, frame, &points, setting.lifted, &mut targets)?;
            }
            Step::new(&points, targets)
        }
    };
    let previous = frame.factors.iter().flat_map(|factor| &factor.coefficients);
    let groups =
        step.targets.iter().flatten().zip(previous).flat_map(|(target, c)| target.groups.iter().map(move |g| (g, c)));
    let sizes: Vec<(usize, usize)> =
        groups.map(|(group, previous)| (group.len(previous), group.systems.len())).collect();
    report.largest_system = sizes.iter().map(|&(unknowns, _)| unknowns).max().unwrap_or(0);
    report.images = (step.rounds() * points.period()) as u64 + 1;
    check_memory(run, frame, &sizes, report.images as usize)?;

    let observe = |run: &Run, step: &Step| Trail { step: Some(step), ..trail }.observe(run);
    Waves { frame: *frame, images: &mut *images, points: &points }.run(run, &mut step, &observe)?;
    let factors = step.assemble(field, frame.layout, frame.y, frame.at, frame.factors);
    if factors.iter().flat_map(|factor| &factor.coefficients).any(|coefficient| coefficient.values.is_empty()) {
        return Err(Cause::WrongSupport.into());
    }
    residues::check_terms(factors.iter().map(Partial::terms).max().unwrap_or(0))?;
    Ok(factors)
}

/// Random points for the lifted variables, and a bound on the rounds that the step takes. Where a
/// round of the box is dear, the rounds are made as long as balances them against the images.
fn choose_points(run: &mut Run, frame: &Frame, setting: &Setting) -> (Sequence, usize) {
    let (field, coefficients) = (frame.field(), frame.factors.iter().flat_map(|factor| &factor.coefficients));
    let (mut start, mut ratio) = (setting.point.to_vec(), vec![field.one(); setting.point.len()]);
    (start[frame.x], start[frame.y]) = (field.one(), field.one());
    for &v in setting.lifted {
        (start[v], ratio[v]) = (field.random_nonzero(&mut run.rng), field.random_nonzero(&mut run.rng));
    }
    let plain = Sequence::geometric(field, start, ratio);
    let largest = coefficients.clone().map(|coefficient| coefficient.values.len()).max().unwrap_or(0);
    if largest == 1 {
        return (plain, 1);
    }

    let lines = coefficients.clone().count();
    // Images run on vectors, and a round scatters scalars.
    let image = frame.image_cost(lines + frame.rest, setting.guess.unwrap_or(frame.degrees[1] / 2)) / 2.0;
    let cost = |log_period: &u32| {
        let period = f64::from(1 << log_period);
        let mean = largest as f64 / period;
        let rounds =
            1.0 + if *log_period == 0 { mean } else { mean + (2.0 * mean * period.ln()).sqrt() + period.ln() / 3.0 };
        (rounds * (2.0 * setting.round_cost + period * image) + period * lines as f64 * BUCKET_COST) as u64
    };
    let longest =
        if setting.round_cost > 0.0 && !frame.bivariate { field.two_adicity().min(largest.ilog2() + 1) } else { 0 };
    let period = 1 << (0..=longest).min_by_key(cost).unwrap_or(0);
    if period == 1 {
        return (plain, largest + 1);
    }
    let twisted = |_| {
        let mut twist = vec![0; setting.point.len()];
        setting.lifted.iter().for_each(|&v| twist[v] = run.rng.random_range(0..period as u32));
        let points = plain.clone().twisted(field, period, twist);
        let rounds = coefficients.clone().map(|coefficient| points.rounds(coefficient.terms(frame.layout))).max();
        (points, rounds.unwrap_or(0) + 1)
    };
    (0..TWISTS).map(twisted).min_by_key(|&(_, rounds)| rounds).expect("there are twists")
}

/// Lifts the first image, to see which powers of `y` each coefficient has.
fn scout(
    run: &mut Run,
    frame: &Frame,
    setting: &Setting,
    points: &Sequence,
    images: &mut dyn Images,
) -> Result<Vec<Vec<Target>>, Cause> {
    let (ring, field) = (frame.ring(), frame.field());
    let at_start = |c: &Coefficient| match &c.values[..] {
        [only] if setting.lifted.is_empty() => *only,
        values => field.dot(&c.terms(frame.layout).values(field, points.start()), values),
    };
    let costs: Vec<u64> = frame.factors.iter().map(|factor| 16 * factor.terms() as u64).collect();
    let evaluate = |r: usize| Ok(frame.factors[r].coefficients.iter().map(at_start).collect());
    let values = frame.clock.time(|p| &mut p.evaluation, || run.share(&costs, evaluate))?;
    frame.clock.time(|p| &mut p.probing, || images.advance(0..points.period()));
    let first = if frame.bivariate {
        run.report.probes += frame.degrees.iter().map(|&degree| degree as u64 + 1).product::<u64>();
        WholeImages::new(*frame, &[], field.random(&mut run.rng)).lift_first(images, &values)
    } else {
        let univariate = |(factor, values): (&Partial, &Vec<Elem>)| Univariate {
            multiplicity: factor.multiplicity,
            terms: factor.coefficients.iter().map(|c| c.exponent).zip(values.iter().copied()).collect(),
            held: (0..values.len()).rev().min_by_key(|&c| factor.coefficients[c].values.len()).unwrap_or(0),
        };
        let factors: Vec<Univariate> = frame.factors.iter().zip(&values).map(univariate).collect();
        let image = Unlifted { images, degree: frame.degrees[1], factors: &factors, rest: frame.rest };
        let lifted = frame
            .clock
            .time(|p| &mut p.lifting, || image.lift(ring, &mut run.rng, setting.guess, &mut run.report.probes));
        let in_y = |factor: Vec<Vec<Elem>>| factor.iter().map(|c| ring.shift(c, field.neg(frame.at))).collect();
        lifted.map(|lifted| lifted.into_iter().map(in_y).collect::<Lifted>())
    };
    // Only the first step starts from the small point; later, the previous step is to blame.
    let blame = |cause| match cause {
        Cause::NonHilbertian | Cause::WrongSupport if setting.lifted.is_empty() => Cause::NonHilbertian,
        Cause::NonHilbertian => Cause::WrongSupport,
        other => other,
    };
    plan::by_powers(frame, points, &first.map_err(blame)?, &values)
}

/// Refuses a step that would not fit. `sizes` are the unknowns and the systems of each group.
fn check_memory(run: &Run, frame: &Frame, sizes: &[(usize, usize)], images: usize) -> Result<(), Error> {
    let terms: usize = frame.factors.iter().map(Partial::terms).sum();
    let unknowns: usize = sizes.iter().map(|(unknowns, systems)| unknowns * systems).sum();
    let streams: usize = sizes.iter().map(|(unknowns, systems)| (systems + 1) * images.min(16 * unknowns)).sum();
    // Old and new factors, values ahead of the window, and a tree with two transforms a level.
    let words = (2 * terms + unknowns) * (frame.layout.words() + 1)
        + unknowns
        + streams
        + images * (2 * images.ilog2() as usize + 8);
    match run.options.max_memory {
        Some(allowed) if 8 * words as u64 > allowed => Err(Error::Memory { terms, needed: 8 * words as u64, allowed }),
        _ => Ok(()),
    }
}
