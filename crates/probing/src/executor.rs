//! How independent jobs are shared out.

use rayon::prelude::*;

/// Runs independent jobs: ranges of images, solves, evaluations, and small pieces of a box.
///
/// On a cluster every process runs the same driver with the same seed, so all make the same calls
/// in the same order, from the thread that started the run, and only results have to travel.
pub trait Executor: Sync {
    /// The number of processes that share the jobs.
    fn ranks(&self) -> usize;

    /// `job(i)` for every `i` below `costs.len()`, in that order, on every process. Each job needs
    /// to run on one only. `costs` are rough relative times, the same on every process.
    fn run(&self, costs: &[u64], job: &(dyn Fn(usize) -> Vec<u64> + Sync)) -> Vec<Vec<u64>>;

    /// Messages between the processes, if there is a way to send them. Each then holds only a share
    /// of the terms of a large factor; without one, each holds them all.
    fn exchange(&self) -> Option<&dyn Exchange> {
        None
    }
}

/// Messages between the processes of an [`Executor`]. All call it at the same places, from the thread
/// that started the run.
pub trait Exchange: Sync {
    /// The index of this process.
    fn rank(&self) -> usize;

    /// Sends each process its words, and gives the words that each has sent to this one.
    fn all_to_all(&self, outgoing: Vec<Vec<u64>>) -> Vec<Vec<u64>>;

    /// The terms for each process from which holding them in shares repays the messages.
    fn least_share(&self) -> usize {
        1 << 12
    }
}

/// The executor of one process: the current rayon pool, dearest jobs first.
#[derive(Clone, Copy, Debug, Default)]
pub struct Threads;

impl Executor for Threads {
    fn ranks(&self) -> usize {
        1
    }

    fn run(&self, costs: &[u64], job: &(dyn Fn(usize) -> Vec<u64> + Sync)) -> Vec<Vec<u64>> {
        on_threads(costs, job)
    }
}

/// The results of all jobs, in order, from the current pool.
pub(crate) fn on_threads<T: Send>(costs: &[u64], job: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let mut order: Vec<usize> = (0..costs.len()).collect();
    order.sort_by_key(|&i| std::cmp::Reverse(costs[i]));
    let mut results: Vec<_> = order.into_iter().par_bridge().map(|i| (i, job(i))).collect();
    results.sort_unstable_by_key(|&(i, _)| i);
    results.into_iter().map(|(_, result)| result).collect()
}
