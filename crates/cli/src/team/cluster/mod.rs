//! The ranks of `mpirun` as a team: starting it, and ending all of it whatever goes wrong in one rank.

mod ranks;

use super::{Team, Traffic};
use crate::failure::{self, Failure, UNFINISHED};
use cmshl::Executor;
use mpi::Threading;
use mpi::topology::SimpleCommunicator;
use mpi::traits::*;
use ranks::Ranks;
use std::time::Duration;

/// Items in one message, well under MPI's limit of 2^31. Debug builds take few, so that tests cut messages.
const MESSAGE: usize = if cfg!(debug_assertions) { 1 << 10 } else { 1 << 27 };
/// An error that all ranks meet is rank 0's to report; the others give it this long.
const DEFERENCE: Duration = Duration::from_secs(3);

pub struct Cluster {
    ranks: Ranks,
    neighbours: u64,
    threads: usize,
    /// Finalizes MPI when dropped.
    _universe: mpi::environment::Universe,
}

impl Cluster {
    /// All later calls must come from this thread.
    pub fn join() -> Result<Self, Failure> {
        let started = mpi::initialize_with_threading(Threading::Multiple);
        let (universe, granted) = started.ok_or_else(|| Failure::new(UNFINISHED, "MPI cannot be started"))?;
        if granted == Threading::Single {
            let hint = "hint: use an MPI library that grants at least MPI_THREAD_FUNNELED";
            return Err(Failure::new(UNFINISHED, format!("this MPI library allows no threads\n{hint}")));
        }
        let world = universe.world();
        abort_on_failure(world.rank(), granted);
        let ranks = Ranks::new(world.size() as usize);
        let machine = world.split_shared(0);
        let (neighbours, threads) = (machine.size() as u64, share_of_cores(&machine));
        drop(machine);
        Ok(Self { ranks, neighbours, threads, _universe: universe })
    }
}

/// Makes every end of this process but the regular one end the job. A panic must not unwind into
/// `MPI_Finalize`, which waits for the other ranks.
fn abort_on_failure(rank: i32, granted: Threading) {
    let joined_on = std::thread::current().id();
    failure::end_with(move |status| {
        // Where another thread may not call MPI, the launcher ends the job on seeing the exit.
        if (granted == Threading::Multiple || std::thread::current().id() == joined_on)
            && !mpi::environment::is_finalized()
        {
            SimpleCommunicator::world().abort(status.into());
        }
    });
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        report(panic);
        Failure::new(UNFINISHED, format!("rank {rank} has panicked")).exit()
    }));
}

/// The cores of this rank, over the ranks of its machine that are bound to the same ones.
fn share_of_cores(machine: &SimpleCommunicator) -> usize {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let binding = status.lines().find(|line| line.starts_with("Cpus_allowed:")).unwrap_or_default();
    let (own, mut all) = (crc32fast::hash(binding.as_bytes()), vec![0u32; machine.size() as usize]);
    machine.all_gather_into(&own, &mut all[..]);
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    (cores / all.iter().filter(|&&other| other == own).count()).max(1)
}

impl Team for Cluster {
    fn leads(&self) -> bool {
        SimpleCommunicator::world().rank() == 0
    }

    fn broadcast(&self, mut bytes: Vec<u8>) -> Vec<u8> {
        let (world, mut len) = (SimpleCommunicator::world(), bytes.len() as u64);
        world.process_at_rank(0).broadcast_into(&mut len);
        bytes.resize(len as usize, 0);
        bytes.chunks_mut(MESSAGE).for_each(|chunk| world.process_at_rank(0).broadcast_into(chunk));
        bytes
    }

    fn executor(&self) -> Option<&dyn Executor> {
        Some(&self.ranks)
    }

    fn neighbours(&self) -> u64 {
        self.neighbours
    }

    fn threads(&self) -> usize {
        self.threads
    }

    fn traffic(&self) -> Option<Traffic> {
        Some(self.ranks.traffic())
    }

    fn tally(&self) {
        self.ranks.tally();
    }

    fn fail(&self, failure: Failure) -> ! {
        let world = SimpleCommunicator::world();
        failure::clean_up();
        if !self.leads() {
            std::thread::sleep(DEFERENCE);
        }
        let rank = if self.leads() { String::new() } else { format!("rank {}: ", world.rank()) };
        Failure { message: rank + &failure.message, ..failure }.exit()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[ignore = "it is a rank of the next test"]
    fn rank_one_panics() {
        let Ok(cluster) = Cluster::join() else { return };
        assert!(cluster.leads(), "on purpose");
        cluster.tally();
    }

    #[test]
    fn a_panic_on_one_rank_ends_the_job() {
        let mut job = std::process::Command::new("mpirun");
        job.args("--allow-run-as-root --oversubscribe --timeout 60 --mca pml ob1 --mca btl self,vader".split(' '));
        job.args("--mca oob_tcp_if_include lo -n 2".split(' ')).arg(std::env::current_exe().unwrap());
        let output = job.args(["rank_one_panics", "--ignored", "--nocapture"]).output().unwrap();
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(1) && errors.contains("rank 1 has panicked"),
            "{}: {errors}",
            output.status
        );
    }
}
