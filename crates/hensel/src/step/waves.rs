//! Taking the images of a step, and solving for each coefficient as soon as it has enough.
//!
//! From then on that coefficient is evaluated rather than lifted, so the next *wave* of images
//! needs one line fewer. Images come in windows, and values are kept only a little ahead of the
//! window, so memory stays proportional to the factors. The step's state changes only between jobs.

use super::systems::{self, Known, Solution, Solving, lookahead};
use super::{Watch, watching};
use crate::frame::Frame;
use crate::image::bivariate::WholeImages;
use crate::image::on_values::{OnValues, takes_part};
use crate::image::{ImageLifter, Stream, Streams, line_probes};
use crate::state::{Coefficient, Step, System, Target};
use blackbox::Images;
use probing::{Context, Stop};
use std::ops::Range;
use vandermonde::Sequence;
use zp::Elem;
use zp::lanes::MAX_WIDTH;

/// Products in one window, for each process: about a third of a second between two saves.
const WINDOW_WORK: f64 = 1e9;
const WINDOW_IMAGES: Range<usize> = 64..1 << 15;
/// A job holds at most this many images, and about this many values of the box, which fit the cache.
const JOB_IMAGES: usize = 128;
const JOB_VALUES: usize = 1 << 15;
/// A window is cut into this many jobs for each process, at least, so that threads end together.
const JOBS_PER_RANK: usize = 8;
/// A determinant runs this many images in lockstep, so longer jobs are multiples of it.
const LOCKSTEP: usize = 4 * MAX_WIDTH;
/// A wave waits for the targets that need at most one part in this many more images.
const WAVE_SLACK: usize = 32;

/// Where a stream stands in the [`Streams`].
#[derive(Clone, Copy)]
struct Place {
    factor: usize,
    coefficient: usize,
    stream: usize,
}

impl Place {
    /// The stream, which is made if it is the next one of its coefficient.
    fn of(self, streams: &mut Streams) -> &mut Stream {
        let streams = &mut streams[self.factor][self.coefficient];
        if streams.len() == self.stream {
            streams.push(Stream::default());
        }
        &mut streams[self.stream]
    }
}

pub(super) struct Waves<'a> {
    pub(super) frame: Frame<'a>,
    pub(super) images: &'a mut dyn Images,
    /// The points at which the factors' monomials take the values that the images have.
    pub(super) points: &'a Sequence,
    pub(super) watch: Option<Watch<'a>>,
}

impl Waves<'_> {
    /// Solves every target.
    pub(super) fn run(&mut self, context: &mut Context, step: &mut Step) -> Result<(), Stop> {
        let (frame, watch) = (self.frame, self.watch);
        let context = &mut context.held_by(frame.holders);
        let mut streams: Streams =
            step.targets.iter().map(|targets| targets.iter().map(|_| Vec::new()).collect()).collect();
        while let Some(end) = self.wave_end(step) {
            let lifter: Box<dyn ImageLifter> = match frame.bivariate {
                true => Box::new(WholeImages::new(frame, &step.targets, frame.field().random(context.rng))),
                false => Box::new(OnValues::new(frame, &step.targets, context.rng)),
            };
            let window =
                ((WINDOW_WORK / self.image_cost(&*lifter)) as usize).clamp(WINDOW_IMAGES.start, WINDOW_IMAGES.end);
            let window = (window * context.ranks()).div_ceil(self.points.period());
            while step.done < end {
                let rounds = step.done..end.min(step.done + window);
                let taken = watching(context, watch, Some(step), |context| {
                    self.evaluate(context, step, &mut streams, &rounds)?;
                    frame.holders.agree(self.take_images(context, &*lifter, &streams, &rounds))
                })?;
                self.record_images(step, &taken, rounds.end);
                watching(context, watch, Some(step), |context| context.rest())?;
            }
            let solutions = watching(context, watch, Some(step), |context| self.solve(context, step))?;
            self.record_solutions(step, &mut streams, solutions);
        }
        Ok(())
    }

    fn line_probes(&self, lifter: &dyn ImageLifter) -> usize {
        line_probes(self.images, self.frame.degree_y, lifter.order())
    }

    fn image_cost(&self, lifter: &dyn ImageLifter) -> f64 {
        self.frame.image_cost(lifter.lines(), self.line_probes(lifter), lifter.order())
    }

    /// The round at which the present wave ends. Targets that are nearly due are waited for.
    fn wave_end(&self, step: &Step) -> Option<usize> {
        let due = step.targets.iter().flatten().filter(|target| !target.solved).map(Target::rounds);
        let first = due.clone().min()?;
        let slack = first / WAVE_SLACK + (MAX_WIDTH - 1) / self.points.period();
        due.filter(|&rounds| self.frame.bivariate || rounds <= first + slack).max()
    }

    /// The polynomials of one coefficient that the images need, in the order of its streams.
    fn known<'s>(&self, target: &'s Target, previous: &'s Coefficient) -> impl Iterator<Item = Known<'s>> {
        let solved = if target.solved && !self.frame.bivariate { &target.groups[..] } else { &[] };
        let systems = solved.iter().flat_map(move |group| {
            group.systems.iter().map(move |system| Known { previous, group: Some(group), coefficients: &system.values })
        });
        [Known { previous, group: None, coefficients: &previous.values }].into_iter().chain(systems)
    }

    /// Makes every stream that the images need cover these rounds.
    fn evaluate(
        &self,
        context: &Context,
        step: &Step,
        streams: &mut Streams,
        rounds: &Range<usize>,
    ) -> Result<(), Stop> {
        let (frame, period, last) = (self.frame, self.points.period(), step.rounds());
        let (mut places, mut jobs) = (Vec::new(), Vec::new());
        for (factor, targets) in step.targets.iter().enumerate().filter(|(_, targets)| takes_part(&frame, targets)) {
            for (coefficient, (target, previous)) in targets.iter().zip(&frame.factors[factor].coefficients).enumerate()
            {
                for (stream, known) in self.known(target, previous).enumerate() {
                    let place = Place { factor, coefficient, stream };
                    let stream = place.of(streams);
                    if stream.first + stream.values.len() < rounds.end * period {
                        stream.values.drain(..stream.values.len().min(rounds.start * period - stream.first));
                        stream.first = rounds.start * period;
                        let start = rounds.start + stream.values.len() / period;
                        let end = start + (lookahead(period) * known.size(&frame, period)).div_ceil(period);
                        places.push(place);
                        jobs.push((known, start..end.clamp(rounds.end, last)));
                    }
                }
            }
        }
        for (place, values) in places.into_iter().zip(systems::evaluate(context, &frame, self.points, &jobs)?) {
            match &mut place.of(streams).values {
                empty if empty.is_empty() => *empty = values,
                kept => kept.extend(values),
            }
        }
        Ok(())
    }

    /// Lifts the images of these rounds.
    fn take_images(
        &mut self,
        context: &mut Context,
        lifter: &dyn ImageLifter,
        streams: &Streams,
        rounds: &Range<usize>,
    ) -> Result<Vec<TakenImages>, Stop> {
        let images = rounds.start * self.points.period()..rounds.end * self.points.period();
        let (values, cost) = (lifter.lines() * self.line_probes(lifter), self.image_cost(lifter));
        self.frame.clock.time(|p| &mut p.probing, || self.images.advance(images.clone()));
        context.report.probes += (images.len() * values * self.frame.holders.ranks()) as u64;
        let even = images.len().div_ceil(JOBS_PER_RANK * context.ranks());
        let size = even.min(JOB_VALUES / values).clamp(1, JOB_IMAGES).next_multiple_of(MAX_WIDTH);
        let size = if size > LOCKSTEP { size.next_multiple_of(LOCKSTEP) } else { size };
        let within_a_round = self.points.period().min(1 << size.ilog2());
        let size = if self.frame.takes_rounds_apart(self.points) { within_a_round } else { size };
        let ranges: Vec<Range<usize>> =
            images.clone().step_by(size).map(|first| first..images.end.min(first + size)).collect();
        let costs: Vec<u64> = ranges.iter().map(|range| (cost * range.len() as f64) as u64).collect();
        let (source, cancelled): (&dyn Images, _) = (self.images, context.cancelled());
        let results = context.share(&costs, |job| lifter.lift(source, streams, ranges[job].clone(), &cancelled))?;
        Ok(ranges.iter().zip(results).map(|(range, rows)| TakenImages { count: range.len(), rows }).collect())
    }

    /// Gives each unsolved system the values that it still needs.
    fn record_images(&self, step: &mut Step, taken: &[TakenImages], done: usize) {
        let unsolved = step.targets.iter_mut().flatten().filter(|target| !target.solved);
        let mut row = 0;
        for group in unsolved.flat_map(|target| &mut target.groups) {
            let needed = group.rounds * self.points.period();
            for System { values, .. } in &mut group.systems {
                values.reserve_exact(needed - values.len());
                for TakenImages { count, rows } in taken {
                    values.extend_from_slice(&rows[row * count..][..(needed - values.len()).min(*count)]);
                }
                row += 1;
            }
        }
        step.done = done;
    }

    /// Solves each group of the targets that have enough images.
    fn solve(&self, context: &Context, step: &Step) -> Result<Vec<Vec<Solution>>, Stop> {
        let (frame, period, last) = (self.frame, self.points.period(), step.rounds());
        let previous = frame.coefficients();
        let mut jobs = Vec::new();
        for (target, previous) in step.targets.iter().flatten().zip(previous).filter(|(t, _)| t.is_due(step.done)) {
            for group in &target.groups {
                let end = last.min(group.rounds + lookahead(period) * group.len(previous));
                let ahead = if period == 1 && end > step.done { end - group.rounds } else { 0 };
                jobs.push(Solving { previous, group, ahead });
            }
        }
        systems::solve(context, &frame, self.points, &jobs)
    }

    /// Turns the due targets' values into coefficients, and starts a stream for each system.
    fn record_solutions(&self, step: &mut Step, streams: &mut Streams, solutions: Vec<Vec<Solution>>) {
        let (done, mut solutions) = (step.done, solutions.into_iter());
        let targets = step.targets.iter_mut().flatten().zip(streams.iter_mut().flatten());
        for (target, streams) in targets.filter(|(target, _)| target.is_due(done)) {
            target.solved = true;
            streams.resize_with(1, Stream::default);
            for (group, solutions) in target.groups.iter_mut().zip(solutions.by_ref()) {
                for (system, solution) in group.systems.iter_mut().zip(solutions) {
                    system.values = solution.coefficients;
                    streams.push(Stream { first: group.rounds * self.points.period(), values: solution.next_values });
                }
            }
        }
    }
}

/// What one job has lifted: for each unsolved system, a row of its values at `count` images.
struct TakenImages {
    count: usize,
    rows: Vec<Elem>,
}
