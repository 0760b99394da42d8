//! The lift from start to finish: a step for each variable that needs one.

use crate::bound::{self, Exposure};
use crate::frame::{Clock, Frame};
use crate::problem::{Image, Problem};
use crate::shares::Owners;
use crate::start::{TRIES, start};
use crate::state::{Forecast, Lifting, Partial, Step, Watch};
use crate::{absent, step};
use poly::{Layout, Sparse};
use probing::{Cause, Context, Gradings, StepReport, Stop, probe_cost};
use rayon::prelude::*;
use std::time::Instant;
use zp::Elem;

/// Gradings are looked for once the next step is likely to take this many times their probes.
/// Finding none then adds about a hundredth to a Toeplitz determinant.
const GRADING_GAIN: u64 = 12;
/// The search takes cubic time in the number of variables.
const GRADING_VARIABLES: usize = 200;
/// From this many terms, an expanded box has its gradings read off: a step is then dearer.
const GRADING_TERMS: usize = 1 << 14;
/// Terms for which the factors are sorted side by side. Longer ones go in turn, which takes less memory.
const PARALLEL_TERMS: std::ops::Range<usize> = 1 << 14..1 << 23;

/// The factors of the image in all variables, in the same order, each up to a constant.
///
/// With `n` variables, degree `d` in each and `t` terms in the factors, it takes `O(n d t)` values of
/// the box. A failed step is repeated on its own. The result is very likely right, but is not checked.
///
/// # Errors
/// [`Cause::NonHilbertian`] if the image's factors are not images of factors of the box; another
/// [`Stop::Retry`] if a step keeps failing, so that another prime is needed; or a limit of the context.
///
/// # Panics
/// If the point lacks a variable, or the degrees of the image's factors exceed the box's.
pub fn lift(context: &mut Context, problem: Problem, image: &Image) -> Result<Vec<Sparse<Elem>>, Stop> {
    let (mut lift, outer) = (Lift::new(context, problem, image)?, context.watch);
    let watch = outer.map(|outer| move |_: &Lifting, _: Option<&Step>, moment| outer(moment));
    while !lift.state().remaining().is_empty() {
        lift.step(context, watch.as_ref().map(|watch| watch as Watch))?;
    }
    lift.finish()
}

/// A [`lift`] in progress.
pub struct Lift<'a> {
    problem: Problem<'a>,
    layout: Layout,
    lifting: Lifting,
    /// The step that was in progress when the state was saved.
    unfinished: Option<Step>,
    /// Variables that the factors may lack, and that have not been tested.
    suspects: Vec<usize>,
    sought_gradings: bool,
    /// The steps that have succeeded since it was made.
    taken: Vec<StepReport>,
}

impl<'a> Lift<'a> {
    /// Carries the image's factors to a random point.
    ///
    /// # Errors
    /// As for [`lift`].
    ///
    /// # Panics
    /// As for [`lift`].
    pub fn new(context: &mut Context, problem: Problem<'a>, image: &Image) -> Result<Self, Stop> {
        Ok(Self::resume(problem, start(context, &problem, image)?, None))
    }

    /// Goes on from a state that a [`Watch`] saw, with the same problem and prime.
    pub fn resume(problem: Problem<'a>, mut lifting: Lifting, step: Option<Step>) -> Self {
        lifting.count_shares(problem.peers.when(lifting.in_shares));
        let suspects = lifting.remaining().iter().copied().filter(|&v| lifting.guesses[v] == Some(0)).collect();
        Self {
            problem,
            layout: problem.layout(),
            lifting,
            unfinished: step,
            suspects,
            sought_gradings: false,
            taken: Vec::new(),
        }
    }

    /// The state before the next step.
    pub fn state(&self) -> &Lifting {
        &self.lifting
    }

    /// Stops lifting one factor, which joins the unknown cofactor. Refuses, and gives `false`, in the
    /// middle of a step, for the last factor, and under [`crate::Method::Published`] or known supports.
    ///
    /// # Panics
    /// If there is no such factor.
    pub fn set_aside(&mut self, factor: usize) -> bool {
        let possible = self.unfinished.is_none()
            && self.lifting.factors.len() > 1
            && self.problem.supports.is_none()
            && !self.problem.is_published();
        if possible {
            self.lifting.factors.remove(factor);
            self.suspects = self.lifting.remaining().to_vec();
        }
        possible
    }

    /// Lifts the next variable, if any is left. `watch` takes the place of the context's.
    ///
    /// # Errors
    /// As for [`lift`].
    pub fn step(&mut self, context: &mut Context, watch: Option<Watch>) -> Result<(), Stop> {
        let Some(&y) = self.lifting.remaining().first() else { return Ok(()) };
        let started = Instant::now();
        let watch_between = watch.map(|watch| |moment| watch(&self.lifting, self.unfinished.as_ref(), moment));
        context.watched_by(watch_between.as_ref().map(|watch| watch as probing::Watch)).rest()?;
        let classes = self.deal_terms(context);
        let (solved, mut report) = self.solve(context, watch, y, &classes)?;

        let Self { problem, layout, lifting, .. } = self;
        solved.update(problem.field(), layout, y, lifting.point[y], &mut lifting.factors);
        lifting.count_shares(problem.peers.when(lifting.in_shares));
        lifting.lifted += 1;
        (report.terms, report.seconds) = (lifting.terms(), started.elapsed().as_secs_f64());
        context.report.steps.push(report.clone());
        self.taken.push(report);
        let largest = self.lifting.factors.iter().map(Partial::terms).max().unwrap_or(0);
        context.check_room(largest / self.problem.peers.when(self.lifting.in_shares).ranks(), 0)?;
        self.shorten_order(context, watch)?;
        let Self { problem, lifting, taken, .. } = self;
        lifting.forecast = Forecast::new(taken, lifting.lifted, lifting.remaining(), problem.degrees);
        Ok(())
    }

    /// Moves large factors into the shares of the next step, and gives the bits of its twist that fixes.
    fn deal_terms(&mut self, context: &mut Context) -> Vec<u32> {
        let Problem { peers, terms, supports, .. } = self.problem;
        let (owners, field) = (Owners(peers), self.problem.field());
        // An expanded box is longer than its factors, and every process has it.
        let is_possible = terms.is_none() && supports.is_none() && !self.problem.is_published();
        let repays = peers.would_share(self.lifting.terms()) && owners.classes().ilog2() <= field.two_adicity();
        match &self.unfinished {
            Some(step) => step.twist.clone(),
            None if self.lifting.in_shares || (is_possible && repays) => {
                owners.deal(context.rng, &self.layout, &mut self.lifting)
            }
            None => vec![0; self.layout.variables()],
        }
    }

    /// The next step with all its targets solved. Those that fail are put on record.
    fn solve(
        &mut self,
        context: &mut Context,
        watch: Option<Watch>,
        y: usize,
        classes: &[u32],
    ) -> Result<(Step, StepReport), Stop> {
        let Self { problem, layout, lifting, unfinished, .. } = self;
        let watch = watch.map(|watch| |step: Option<&Step>, moment| watch(lifting, step, moment));
        let clock = Clock::default();
        let frame = Frame::new(problem, layout, lifting, &clock);
        let setting = step::Setting {
            lifted: &lifting.order[..lifting.lifted],
            point: &lifting.point,
            supports: problem.supports,
            guess: lifting.guesses[y],
            is_opaque: problem.cost.is_none(),
            classes,
            watch: watch.as_ref().map(|watch| watch as step::Watch),
        };
        context.retry(TRIES, Some(y), |context, _| {
            let (started, probes) = (Instant::now(), context.report.probes);
            let (mut report, mut exposure) = (StepReport::default(), Exposure::default());
            let solved = step::solve(context, &frame, &setting, unfinished.take(), (&mut report, &mut exposure));
            report.variable = y;
            if !matches!(solved, Err(Stop::Cancelled)) {
                report.failure_bound = bound::failure_bound(problem, &frame, &report, exposure);
            }
            (report.probes, report.seconds) = (context.report.probes - probes, started.elapsed().as_secs_f64());
            report.phases = clock.take();
            solved.inspect_err(|_| context.report.steps.push(report.clone())).map(|solved| (solved, report))
        })
    }

    /// Spares the steps for variables that the factors lack, or that follow from the others.
    fn shorten_order(&mut self, context: &mut Context, watch: Option<Watch>) -> Result<(), Stop> {
        if self.problem.is_published() {
            return Ok(());
        }
        let mut suspects = std::mem::take(&mut self.suspects);
        suspects.retain(|v| self.lifting.remaining().contains(v));
        if !suspects.is_empty() {
            let absent = self.watched(context, watch, |context| {
                absent::find(context, &self.problem, &self.layout, &self.lifting, &suspects)
            })?;
            self.lifting.order.retain(|&v| !absent[v]);
        }
        if !self.sought_gradings && self.gradings_would_pay() {
            self.sought_gradings = true;
            match self.watched(context, watch, |context| self.find_gradings(context)) {
                Ok(found) if self.lifting.gradings.0.iter().all(|known| found.fix(known.variable)) => {
                    self.lifting.order.retain(|&v| !found.fix(v));
                    self.lifting.gradings = found;
                }
                // They only save time, so bad luck with them is no reason to give up the lift.
                Ok(_) | Err(Stop::Retry(_)) => {}
                Err(stop) => return Err(stop),
            }
        }
        Ok(())
    }

    fn watched<T>(&self, context: &mut Context, watch: Option<Watch>, work: impl FnOnce(&mut Context) -> T) -> T {
        let watch = watch.map(|watch| move |moment| watch(&self.lifting, None, moment));
        work(&mut context.watched_by(watch.as_ref().map(|watch| watch as probing::Watch)))
    }

    fn gradings_would_pay(&self) -> bool {
        let Problem { degrees, terms, cost, .. } = self.problem;
        let Some(&y) = self.lifting.remaining().first().filter(|_| degrees.len() <= GRADING_VARIABLES) else {
            return false;
        };
        match terms {
            Some(terms) => terms.monomials.len() >= GRADING_TERMS,
            None if cost.is_some_and(|cost| cost.round > 0.0) => false,
            None => {
                let left = self.lifting.remaining().len() as u64;
                let probes = self.lifting.terms() as u64 * (u64::from(degrees[y]) + 1);
                probes * left >= GRADING_GAIN * Gradings::probes(degrees)
            }
        }
    }

    fn find_gradings(&self, context: &mut Context) -> Result<Gradings, Stop> {
        let Problem { source, degrees, cost, .. } = self.problem;
        let fixed = self.lifting.gradings.0.iter().map(|grading| grading.variable);
        let candidates: Vec<usize> = fixed.chain(self.lifting.remaining().iter().copied()).collect();
        match self.problem.terms {
            Some(terms) => Ok(Gradings::of_terms(self.problem.field(), terms, degrees, &candidates)),
            None => Gradings::of_box(context, source, probe_cost(cost), degrees, &candidates),
        }
    }

    /// The factors, once no variable is left; or this process's shares, if the state is in those.
    ///
    /// # Errors
    /// [`Cause::WrongSupport`] if they do not have the gradings that the box seemed to have.
    pub fn finish(self) -> Result<Vec<Sparse<Elem>>, Stop> {
        let (field, holders) = (self.problem.field(), self.problem.peers.when(self.lifting.in_shares));
        let parallel = holders.is_alone() && PARALLEL_TERMS.contains(&self.lifting.terms());
        let (Lifting { point, factors, gradings, .. }, layout) = (self.lifting, &self.layout);
        let finish = |factor: Partial| -> Result<_, Cause> {
            let (mut monomials, mut values) = factor.into_terms(layout, self.problem.main);
            gradings.restore(holders, field, &point, layout, &mut monomials, &mut values)?;
            Ok(Sparse::from_packed(layout, monomials, values, field))
        };
        let factors: Result<_, _> = if parallel {
            factors.into_par_iter().map(finish).collect()
        } else {
            factors.into_iter().map(finish).collect()
        };
        Ok(factors?)
    }
}
