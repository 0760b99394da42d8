//! Ruling out unknowns by first taking the step in miniature.
//!
//! With all lifted variables scaled by `t` and only the last few left free, each coefficient has one
//! term for each class of monomials. Lifting that small polynomial shows which classes occur with which
//! powers of `y`, and only monomials of those classes need to be unknowns.

use super::classes::{Classing, Collapsed};
use super::plan;
use super::waves::Waves;
use crate::bound::Exposure;
use crate::frame::Frame;
use crate::state::{Coefficient, Partial, Step, Target};
use probing::{Cause, Context, Peers, Stop};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::ops::ControlFlow;
use vandermonde::Sequence;

/// Steps with fewer images than this are not worth a second sweep.
const LEAST_IMAGES: usize = 24;
/// Products for classing one term: a table look-up, a hash and a value.
const COLLAPSE_COST: u64 = 32;
/// Images from which the targets are narrowed side by side.
const PARALLEL_IMAGES: usize = 1 << 9;

/// Narrows the unsolved targets, if that can pay. `lifted` are the variables so far.
pub(super) fn prune(
    context: &mut Context,
    frame: &Frame,
    points: &Sequence,
    lifted: &[usize],
    targets: &mut [Vec<Target>],
    exposure: &mut Exposure,
) -> Result<(), Stop> {
    let previous = Vec::from_iter(frame.coefficients());
    let unsolved = targets.iter().flatten().zip(&previous).filter(|(target, _)| !target.solved);
    let largest = unsolved.map(|(_, previous)| (previous.total() + 1, previous)).max_by_key(|&(images, _)| images);
    let Some((images, largest)) = largest.filter(|&(images, _)| images >= LEAST_IMAGES) else { return Ok(()) };
    let Some(classing) = Classing::choose(frame, lifted, largest) else { return Ok(()) };

    let costs: Vec<u64> = previous.iter().map(|coefficient| COLLAPSE_COST * coefficient.total() as u64).collect();
    let collapse = |c: usize| Ok(classing.collapse(frame, points.start(), previous[c]));
    let mut collapsed = context.held_by(frame.holders).share(&costs, collapse)?;
    if !frame.holders.is_alone() {
        collapsed = collapsed.into_iter().map(|own| own.joined(frame.holders, frame.field())).collect();
    }
    let factors = miniatures(frame.factors, &mut collapsed);
    let small = Frame { layout: &classing.layout, factors: &factors, holders: Peers::ALONE, ..*frame };
    let step = lift_in_miniature(context, &small, points, (lifted, classing.free), targets, exposure)?;

    let solved = step.targets.iter().flatten().zip(small.coefficients());
    let work: Vec<_> = targets.iter_mut().flatten().zip(solved).zip(previous.iter().zip(&collapsed)).collect();
    let least_len = if images > PARALLEL_IMAGES { 1 } else { usize::MAX };
    let work = work.into_par_iter().with_min_len(least_len).with_max_len(1);
    Ok(work.try_for_each(|((target, (solved, small)), (previous, collapsed))| {
        if !target.solved {
            let size = |set: &[u32]| set.iter().map(|&class| collapsed.sizes[class as usize] as usize).sum();
            let sets = occurring(frame, solved, small)?;
            *target = plan::from_sets(frame, points, previous, sets, size, |set| members(collapsed, &set));
        }
        Ok::<(), Cause>(())
    })?)
}

/// The factors in miniature, which take the classes and the sums.
fn miniatures(factors: &[Partial], collapsed: &mut [Collapsed]) -> Vec<Partial> {
    let mut collapsed = collapsed.iter_mut();
    let miniature = |factor: &Partial| {
        let coefficient = |(large, small): (&Coefficient, &mut Collapsed)| {
            Coefficient::new(large.exponent, std::mem::take(&mut small.classes), std::mem::take(&mut small.sums))
        };
        let coefficients = factor.coefficients.iter().zip(collapsed.by_ref()).map(coefficient).collect();
        Partial { multiplicity: factor.multiplicity, coefficients }
    };
    factors.iter().map(miniature).collect()
}

/// Takes the step of the miniature `frame`, with the powers of `y` that the `targets` allow.
fn lift_in_miniature(
    context: &mut Context,
    frame: &Frame,
    points: &Sequence,
    (lifted, free): (&[usize], &[usize]),
    targets: &[Vec<Target>],
    exposure: &mut Exposure,
) -> Result<Step, Stop> {
    // The classes move through their own sequence, while the box sees each variable scaled by t.
    let field = frame.field();
    let ones = vec![field.one(); frame.layout.variables()];
    let (mut of_classes, mut of_box) = (ones.clone(), ones.clone());
    free.iter().chain([&frame.x]).for_each(|&v| of_classes[v] = field.random_nonzero(context.rng));
    lifted.iter().for_each(|&v| of_box[v] = field.mul(of_classes[v], of_classes[frame.x]));
    let of_classes = Sequence::geometric(field, ones, of_classes);
    let of_box = Sequence::geometric(field, points.start().to_vec(), of_box);

    let imitate = |(target, previous): (&Target, &Coefficient)| {
        let powers = target.implied.into_iter().chain(target.systems().map(|system| system.power)).collect();
        plan::from_powers(frame, &of_classes, previous, powers)
    };
    let imitations = targets
        .iter()
        .zip(frame.factors)
        .map(|(targets, f)| targets.iter().zip(&f.coefficients).map(imitate).collect());
    let mut step = Step::new(&of_classes, imitations.collect());
    exposure.add_miniature(frame, &step);
    let mut images = frame.images(&of_box, step.rounds(), field.random(context.rng));
    // The miniature is no state of the lift, so the watch is not shown it.
    let outer = context.cancelled();
    let watch = |_: Option<&Step>, _| if outer() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    let watch = context.watch.and(Some(&watch as super::Watch));
    Waves { frame: *frame, images: &mut *images, points: &of_classes, watch }.run(context, &mut step)?;
    Ok(step)
}

/// For each power of `y`, the classes that occur with it in the `solved` miniature.
fn occurring(frame: &Frame, solved: &Target, small: &Coefficient) -> Result<BTreeMap<u32, Vec<u32>>, Cause> {
    let mut sets: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
    solved.for_each_term(frame.field(), frame.at, small, |class, power, _| {
        sets.entry(power).or_default().push(class as u32)
    });
    if sets.is_empty() { Err(Cause::SingularImage) } else { Ok(sets) }
}

/// The monomials of these classes, by index.
fn members(collapsed: &Collapsed, classes: &[u32]) -> Vec<u32> {
    let mut is_among = vec![false; collapsed.sizes.len()];
    classes.iter().for_each(|&class| is_among[class as usize] = true);
    (0..).zip(&collapsed.places).filter(|&(_, &class)| is_among[class as usize]).map(|(index, _)| index).collect()
}
