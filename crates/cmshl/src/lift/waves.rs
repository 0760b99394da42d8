//! Taking the images of a step, and solving for each coefficient as soon as it has enough.
//!
//! From then on that coefficient is evaluated rather than lifted, so the next *wave* of images
//! needs one line fewer. Images come in windows, and values are kept only a little ahead of the
//! window, so memory stays proportional to the factors.

use super::bivariate::WholeImages;
use super::frame::{Frame, ImageLifter, Stream, Streams};
use super::on_values::{OnValues, takes_part};
use super::state::{Step, Target};
use crate::Cause;
use crate::run::{Run, Stop};
use blackbox::Images;
use rayon::prelude::*;
use std::ops::Range;
use vandermonde::{Interpolator, Sequence, Terms};
use zp::lanes::MAX_WIDTH;

/// Products in one window, for each process: the work between two calls of the observer.
const WINDOW_WORK: f64 = 1e9;
const WINDOW_IMAGES: Range<usize> = 64..1 << 15;
/// A job holds at most this many images, and about this many values of the box.
const JOB_IMAGES: usize = 128;
const JOB_VALUES: usize = 1 << 15;
/// A polynomial of `t` terms is evaluated this many times `t` images ahead, to spread its tree's cost.
const LOOKAHEAD: usize = 16;
/// Unknowns from which the systems of a group are solved on separate threads.
const PARALLEL_UNKNOWNS: usize = 1 << 10;

pub(super) struct Waves<'a> {
    pub(super) frame: Frame<'a>,
    pub(super) images: &'a mut dyn Images,
    /// The points at which the factors' monomials take the values that the images have.
    pub(super) points: &'a Sequence,
}

/// Products for evaluating or solving with this many terms and values.
fn tree_cost(terms: usize, values: usize) -> u64 {
    (200 + terms * values.min(300) / 2 + terms * 20 + values * terms.min(100) / 2) as u64
}

impl Waves<'_> {
    /// Solves every target. `observe` is called whenever the step is fit to be saved.
    pub(super) fn run(
        &mut self,
        run: &mut Run,
        step: &mut Step,
        observe: &dyn Fn(&Run, &Step) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let (frame, period) = (self.frame, self.points.period());
        let mut streams: Streams =
            step.targets.iter().map(|targets| targets.iter().map(|_| Vec::new()).collect()).collect();
        while let Some(end) = self.wave_end(step) {
            let lifter: Box<dyn ImageLifter> = match frame.bivariate {
                true => Box::new(WholeImages::new(frame, &step.targets, frame.field().random(&mut run.rng))),
                false => Box::new(OnValues::new(frame, &step.targets, &mut run.rng)),
            };
            let cost = frame.image_cost(lifter.lines(), lifter.order());
            run.spend(cost * (end.saturating_sub(step.done) * period) as f64)?;
            let window = ((WINDOW_WORK / cost) as usize).clamp(WINDOW_IMAGES.start, WINDOW_IMAGES.end);
            let window = (window * run.executor().ranks()).div_ceil(period);
            while step.done < end {
                let rounds = step.done..end.min(step.done + window);
                self.evaluate(run, step, &mut streams, &rounds)?;
                self.take_images(run, step, &*lifter, &streams, rounds)?;
                observe(run, step)?;
            }
            self.solve(run, step, &mut streams)?;
        }
        Ok(())
    }

    /// The round at which the present wave ends. Targets that are nearly due are waited for.
    fn wave_end(&self, step: &Step) -> Option<usize> {
        let due = step.targets.iter().flatten().filter(|target| !target.solved).map(Target::rounds);
        let first = due.clone().min()?;
        let slack = first / 32 + (MAX_WIDTH - 1) / self.points.period();
        due.filter(|&rounds| self.frame.bivariate || rounds <= first + slack).max()
    }

    /// Makes every stream that the images need cover these rounds.
    fn evaluate(&self, run: &Run, step: &Step, streams: &mut Streams, rounds: &Range<usize>) -> Result<(), Cause> {
        let (frame, period, last) = (self.frame, self.points.period(), step.rounds());
        let mut jobs = Vec::new();
        for (r, targets) in step.targets.iter().enumerate().filter(|(_, targets)| takes_part(&frame, targets)) {
            for (c, (target, previous)) in targets.iter().zip(&frame.factors[r].coefficients).enumerate() {
                let solved = target.groups.iter().filter(|_| target.solved && !frame.bivariate);
                let solved =
                    solved.flat_map(|group| group.systems.iter().map(move |system| (Some(group), &system.values)));
                for (s, (group, coefficients)) in [(None, &previous.values)].into_iter().chain(solved).enumerate() {
                    if streams[r][c].len() <= s {
                        streams[r][c].push(Stream::default());
                    }
                    let stream = &mut streams[r][c][s];
                    if stream.first + stream.values.len() < rounds.end * period {
                        stream.values.drain(..stream.values.len().min(rounds.start * period - stream.first));
                        stream.first = rounds.start * period;
                        let start = rounds.start + stream.values.len() / period;
                        let end = (start + (LOOKAHEAD * coefficients.len()).div_ceil(period)).clamp(rounds.end, last);
                        jobs.push(([r, c, s], previous, group, coefficients, start..end));
                    }
                }
            }
        }
        let costs: Vec<u64> =
            jobs.iter().map(|(.., values, rounds)| tree_cost(values.len(), rounds.len() * period)).collect();
        let results = run.share(&costs, |job| {
            let (_, previous, group, coefficients, rounds) = &jobs[job];
            let monomials =
                group.map_or((&previous.monomials).into(), |group| group.monomials(previous, frame.layout.words()));
            let terms = Terms { layout: frame.layout, monomials: &monomials };
            Ok(frame.clock.time(
                |p| &mut p.evaluation,
                || self.points.evaluate(frame.ring(), terms, coefficients, rounds.clone()),
            ))
        })?;
        for (&([r, c, s], ..), values) in jobs.iter().zip(results) {
            match &mut streams[r][c][s].values {
                empty if empty.is_empty() => *empty = values,
                kept => kept.extend(values),
            }
        }
        Ok(())
    }

    /// Lifts the images of these rounds, and gives each system the values that it still needs.
    fn take_images(
        &mut self,
        run: &mut Run,
        step: &mut Step,
        lifter: &dyn ImageLifter,
        streams: &Streams,
        rounds: Range<usize>,
    ) -> Result<(), Cause> {
        let (frame, period) = (self.frame, self.points.period());
        let (images, values) = (rounds.start * period..rounds.end * period, lifter.lines() * (frame.degrees[1] + 1));
        frame.clock.time(|p| &mut p.probing, || self.images.advance(images.clone()));
        run.report.probes += (images.len() * values) as u64;
        let even = images.len().div_ceil(8 * run.executor().ranks());
        let size = even.min(JOB_VALUES / values).clamp(1, JOB_IMAGES).next_multiple_of(MAX_WIDTH);
        let size = if size > 4 * MAX_WIDTH { size.next_multiple_of(4 * MAX_WIDTH) } else { size };
        let ranges: Vec<Range<usize>> =
            images.clone().step_by(size).map(|first| first..images.end.min(first + size)).collect();
        let cost = frame.image_cost(lifter.lines(), lifter.order());
        let costs: Vec<u64> = ranges.iter().map(|range| (cost * range.len() as f64) as u64).collect();
        let source: &dyn Images = self.images;
        let results = run.share(&costs, |job| lifter.lift(source, streams, ranges[job].clone()))?;

        let groups =
            step.targets.iter_mut().flatten().filter(|target| !target.solved).flat_map(|target| &mut target.groups);
        let systems = groups.flat_map(|group| group.systems.iter_mut().zip(std::iter::repeat(group.rounds * period)));
        for (row, (system, needed)) in systems.enumerate() {
            system.values.reserve_exact(needed - system.values.len());
            for (range, values) in ranges.iter().zip(&results) {
                let wanted = range.len().min(needed - system.values.len());
                system.values.extend_from_slice(&values[row * range.len()..][..wanted]);
            }
        }
        step.done = rounds.end;
        Ok(())
    }

    /// Solves the targets that have enough images. Each tree also continues its systems' values.
    fn solve(&self, run: &Run, step: &mut Step, streams: &mut Streams) -> Result<(), Cause> {
        let (frame, period, last, done) = (self.frame, self.points.period(), step.rounds(), step.done);
        let due = |target: &Target| !target.solved && target.rounds() <= done;
        let mut jobs = Vec::new();
        for (targets, factor) in step.targets.iter().zip(frame.factors) {
            for (target, previous) in targets.iter().zip(&factor.coefficients).filter(|(target, _)| due(target)) {
                for group in &target.groups {
                    let end = last.min(group.rounds + LOOKAHEAD * group.len(previous));
                    jobs.push((previous, group, if period == 1 && end > done { end - group.rounds } else { 0 }));
                }
            }
        }
        let costs: Vec<u64> = jobs
            .iter()
            .map(|&(previous, group, ahead)| {
                let unknowns = group.len(previous);
                (group.systems.len() as u64 + 2) * (tree_cost(unknowns, group.rounds + ahead) + 200 * period as u64)
            })
            .collect();
        let solver = run.options.solver;
        let results = run.share(&costs, |job| {
            frame.clock.time(
                |p| &mut p.solving,
                || {
                    let (previous, group, ahead) = jobs[job];
                    let monomials = group.monomials(previous, frame.layout.words());
                    let terms = Terms { layout: frame.layout, monomials: &monomials };
                    let interpolator =
                        Interpolator::new(frame.ring(), self.points, terms, solver).map_err(|_| Cause::RepeatedNode)?;
                    // Each system gives its coefficients, then its next values.
                    let part = |i: usize| match (&group.systems[i / 2].values, i % 2) {
                        (values, 0) => interpolator.solve(values).map_err(|_| Cause::WrongSupport),
                        (values, _) => Ok(interpolator.extend(values, ahead).unwrap_or_default()),
                    };
                    let parts: Result<Vec<_>, Cause> = match group.len(previous) > PARALLEL_UNKNOWNS {
                        true => (0..2 * group.systems.len()).into_par_iter().with_max_len(1).map(part).collect(),
                        false => (0..2 * group.systems.len()).map(part).collect(),
                    };
                    Ok(parts?.concat())
                },
            )
        })?;

        let mut results =
            jobs.iter().map(|&(previous, group, _)| group.len(previous)).collect::<Vec<_>>().into_iter().zip(results);
        for (target, streams) in
            step.targets.iter_mut().flatten().zip(streams.iter_mut().flatten()).filter(|(target, _)| due(target))
        {
            target.solved = true;
            streams.resize_with(1, Stream::default);
            for (group, (unknowns, result)) in target.groups.iter_mut().zip(results.by_ref()) {
                let size = result.len() / group.systems.len();
                for (system, result) in group.systems.iter_mut().zip(result.chunks(size)) {
                    system.values = result[..unknowns].to_vec();
                    streams.push(Stream { first: group.rounds * period, values: result[unknowns..].to_vec() });
                }
            }
        }
        Ok(())
    }
}
