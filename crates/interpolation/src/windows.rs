//! Taking many values in windows, between which the state can be saved.

use crate::parts;
use crate::problem::Problem;
use crate::sampler::take;
use crate::state::{State, Watch};
use probing::{Context, Stop};
use zp::Elem;

/// Products in one window, for each process: about a third of a second between two saves.
const WINDOW_WORK: f64 = 1e9;
/// Products in one job: a millisecond or so.
const JOB_WORK: f64 = 2e6;
/// A window has at least this many jobs for each process, so that its threads end together.
const WINDOW_JOBS: usize = 32;

/// Takes the values that `state.samples` still lacks, and hands over all of them.
pub(crate) fn complete(
    context: &mut Context,
    problem: &Problem,
    state: &mut State,
    watch: Option<Watch>,
) -> Result<Vec<Elem>, Stop> {
    let (period, rounds, cost) = (state.samples.period, state.samples.rounds, problem.round_cost());
    let parts = parts::count(state.holders(problem));
    let round_cost = (cost.round + period as f64 * cost.probe) * parts as f64;
    let per_job = ((JOB_WORK / round_cost) as usize).max(1);
    let window = ((WINDOW_WORK / round_cost) as usize).max(WINDOW_JOBS * per_job) * context.ranks();
    state.samples.values.reserve_exact(rounds * period - state.samples.values.len());
    while state.samples.values.len() < rounds * period {
        let done = state.samples.values.len() / period;
        let end = rounds.min(done + window);
        let probes = ((end - done) * period * parts) as u64;
        context.report.probes += probes;
        let results = state.watched(context, watch, |context| {
            if state.parts.is_some() {
                return parts::take(context, problem, state, done..end, (per_job, round_cost))
                    .map(|values| vec![values]);
            }
            let jobs = Vec::from_iter((done..end).step_by(per_job).map(|first| first..end.min(first + per_job)));
            let costs = Vec::from_iter(jobs.iter().map(|job| (round_cost * job.len() as f64) as u64));
            context.share(&costs, |job| take(problem, &state.samples, state.stride, jobs[job].clone()))
        })?;
        results.into_iter().for_each(|values| state.samples.values.extend(values));
        state.taken += probes;
        if end < rounds {
            state.watched(context, watch, |context| context.rest())?;
        }
    }
    Ok(std::mem::take(&mut state.samples).values)
}
