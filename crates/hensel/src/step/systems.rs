//! Between terms and values: evaluating what is known along a step's points, and solving for what is not.

use crate::frame::Frame;
use crate::shares::Owners;
use crate::state::{Coefficient, Group, System};
use probing::{Cause, Context, Stop};
use rayon::prelude::*;
use std::borrow::Cow;
use std::ops::Range;
use vandermonde::{Interpolator, Sequence, Solver, Terms};
use zp::Elem;

/// Unknowns from which the systems of a group are solved on separate threads.
const PARALLEL_UNKNOWNS: usize = 1 << 10;

/// A polynomial of `t` terms is evaluated this many times `t` images ahead, to spread the cost of its
/// tree, or of sorting it into buckets.
pub(super) fn lookahead(period: usize) -> usize {
    if period == 1 { 16 } else { 4 }
}

/// Products for evaluating or solving with this many terms and values. It only ranks jobs and spots
/// trifles, so it is rough: the costs are quadratic up to the crossovers that `cargo bench` shows.
fn tree_cost(terms: usize, values: usize) -> u64 {
    const SETUP: usize = 200;
    const NODE: usize = 20;
    const CROSSOVER_TERMS: usize = 100;
    const CROSSOVER_VALUES: usize = 300;
    let quadratic = (terms * values.min(CROSSOVER_VALUES) + values * terms.min(CROSSOVER_TERMS)) / 2;
    (SETUP + NODE * terms + quadratic) as u64
}

/// A polynomial whose values the images need: a previous coefficient, or a solved system.
#[derive(Clone, Copy)]
pub(super) struct Known<'a> {
    pub(super) previous: &'a Coefficient,
    /// For a solved system, which of the previous monomials it has.
    pub(super) group: Option<&'a Group>,
    pub(super) coefficients: &'a [Elem],
}

impl Known<'_> {
    /// About its terms for each process, and the same number on all.
    pub(super) fn size(&self, frame: &Frame, period: usize) -> usize {
        match self.group {
            _ if frame.holders.is_alone() => self.coefficients.len(),
            Some(group) => group.rounds * period,
            None => self.previous.total() / frame.holders.ranks(),
        }
    }
}

/// The values of each polynomial at this process's images of some rounds.
pub(super) fn evaluate(
    context: &Context,
    frame: &Frame,
    points: &Sequence,
    jobs: &[(Known, Range<usize>)],
) -> Result<Vec<Vec<Elem>>, Stop> {
    let (ring, period, owners, ranks) = (frame.ring(), points.period(), Owners(frame.holders), frame.holders.ranks());
    let cost = |(known, rounds): &(Known, Range<usize>)| tree_cost(known.coefficients.len(), rounds.len() * period);
    let results = context.share(&Vec::from_iter(jobs.iter().map(cost)), |job| {
        let (Known { previous, group, coefficients }, rounds) = jobs[job].clone();
        let all = Cow::Borrowed(&previous.monomials[..]);
        let monomials = group.map_or(all, |group| group.monomials(previous, frame.layout.words()));
        let terms = Terms { layout: frame.layout, monomials: &monomials };
        let evaluate = || match ranks {
            1 => points.evaluate(ring, terms, coefficients, rounds),
            _ => owners.buckets(points).evaluate(ring, terms, coefficients, rounds.start * ranks..rounds.end * ranks),
        };
        Ok(frame.clock.time(|p| &mut p.evaluation, evaluate))
    })?;
    let to_values = |columns: Vec<Elem>| {
        let mut rows = owners.to_rows(period, columns);
        frame.clock.time(|p| &mut p.evaluation, || points.sums_to_values(ring, &mut rows));
        rows
    };
    Ok(if ranks == 1 { results } else { results.into_iter().map(to_values).collect() })
}

/// A job that solves the systems of one group.
pub(super) struct Solving<'a> {
    pub(super) previous: &'a Coefficient,
    pub(super) group: &'a Group,
    /// Values to continue each system by, while the tree is at hand.
    pub(super) ahead: usize,
}

/// What a [`Solving`] gives for each system.
pub(super) struct Solution {
    pub(super) coefficients: Vec<Elem>,
    pub(super) next_values: Vec<Elem>,
}

probing::wire_fields!(Solution { coefficients, next_values });

/// The solutions for each job.
pub(super) fn solve(
    context: &Context,
    frame: &Frame,
    points: &Sequence,
    jobs: &[Solving],
) -> Result<Vec<Vec<Solution>>, Stop> {
    let (period, solver) = (points.period(), context.solver);
    let timed = |work: &dyn Fn() -> Result<Vec<Solution>, Cause>| frame.clock.time(|p| &mut p.solving, work);
    if !frame.holders.is_alone() {
        // Only this thread may send messages, so the groups go in turn, each on all threads.
        let in_shares = |job: &Solving| {
            let columns = job.sums(frame, points).map(|rows| Owners(frame.holders).to_columns(period, rows));
            let columns = Vec::from_iter(columns);
            let solved = context.share(&[u64::MAX], |_| timed(&|| job.by_buckets(frame, points, &columns, solver)));
            Ok(frame.holders.agree(solved)?.remove(0))
        };
        return jobs.iter().map(in_shares).collect();
    }
    // Building a tree costs about twice as much as solving with it.
    let cost = |&Solving { previous, group, ahead }: &Solving| {
        let solving = tree_cost(group.len(previous), group.rounds + ahead) + tree_cost(0, 0) * period as u64;
        (group.systems.len() as u64 + 2) * solving
    };
    context.share(&Vec::from_iter(jobs.iter().map(cost)), |index| match (&jobs[index], period) {
        (job, 1) => timed(&|| job.by_one_tree(frame, points, solver)),
        (job, _) => timed(&|| job.by_buckets(frame, points, &Vec::from_iter(job.sums(frame, points)), solver)),
    })
}

fn cause_of(error: vandermonde::Error) -> Cause {
    if error == vandermonde::Error::RepeatedNode { Cause::RepeatedNode } else { Cause::WrongSupport }
}

impl Solving<'_> {
    /// For each system, the sums of all buckets in the rounds that this process has taken.
    fn sums(&self, frame: &Frame, points: &Sequence) -> impl Iterator<Item = Vec<Elem>> {
        self.group.systems.iter().map(|system| {
            let mut rows = system.values.clone();
            points.values_to_sums(frame.ring(), &mut rows);
            rows
        })
    }

    fn by_buckets(
        &self,
        frame: &Frame,
        points: &Sequence,
        sums: &[Vec<Elem>],
        solver: Solver,
    ) -> Result<Vec<Solution>, Cause> {
        let monomials = self.group.monomials(self.previous, frame.layout.words());
        let (terms, sums) = (Terms { layout: frame.layout, monomials: &monomials }, sums.iter().map(|sums| &sums[..]));
        let buckets = Owners(frame.holders).buckets(points);
        let solved = buckets.solve(frame.ring(), terms, &Vec::from_iter(sums), solver).map_err(cause_of)?;
        Ok(solved.into_iter().map(|coefficients| Solution { coefficients, next_values: Vec::new() }).collect())
    }

    fn by_one_tree(&self, frame: &Frame, points: &Sequence, solver: Solver) -> Result<Vec<Solution>, Cause> {
        let Self { previous, group, ahead } = *self;
        let monomials = group.monomials(previous, frame.layout.words());
        let terms = Terms { layout: frame.layout, monomials: &monomials };
        let interpolator = Interpolator::new(frame.ring(), points, terms, solver).map_err(cause_of)?;
        let parallel = group.len(previous) > PARALLEL_UNKNOWNS;
        let solution = |System { values, .. }: &System| {
            let (solve, extend) = (|| interpolator.solve(values), || interpolator.extend(values, ahead));
            let (coefficients, next_values) = if parallel { rayon::join(solve, extend) } else { (solve(), extend()) };
            let coefficients = coefficients.map_err(cause_of)?;
            Ok(Solution { coefficients, next_values: next_values.unwrap_or_default() })
        };
        match parallel {
            true => group.systems.par_iter().with_max_len(1).map(solution).collect(),
            false => group.systems.iter().map(solution).collect(),
        }
    }
}
