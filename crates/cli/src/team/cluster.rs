//! The ranks of `mpirun` as an executor. Every rank runs the same driver, so only results travel.

use super::{Team, Traffic};
use crate::failure::{self, Failure, UNFINISHED};
use cmshl::{Executor, Threads};
use mpi::datatype::PartitionMut;
use mpi::topology::SimpleCommunicator;
use mpi::traits::*;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Mutex;
use std::time::{Duration, Instant};

/// Items in one message, well under MPI's limit of 2^31. Debug builds take few, so that tests cut messages.
const MESSAGE: usize = if cfg!(debug_assertions) { 1 << 10 } else { 1 << 27 };
/// An error that all ranks meet is rank 0's to report; the others give it this long.
const DEFERENCE: Duration = Duration::from_secs(3);

struct Ranks(Mutex<Traffic>);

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
        let started = mpi::initialize_with_threading(mpi::Threading::Funneled);
        let (universe, _) = started.ok_or_else(|| Failure::new(UNFINISHED, "MPI cannot be started"))?;
        let world = universe.world();
        let ranks = Ranks(Mutex::new(Traffic { ranks: world.size() as usize, ..Traffic::default() }));
        let machine = world.split_shared(0);
        let (neighbours, threads) = (machine.size() as u64, share_of_cores(&machine));
        drop(machine);
        Ok(Self { ranks, neighbours, threads, _universe: universe })
    }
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
        self.ranks.0.lock().ok().map(|traffic| *traffic)
    }

    fn fail(&self, failure: Failure) -> ! {
        let world = SimpleCommunicator::world();
        failure::clean_up();
        if !self.leads() {
            std::thread::sleep(DEFERENCE);
        }
        failure::note(&if self.leads() {
            failure.message
        } else {
            format!("rank {}: {}", world.rank(), failure.message)
        });
        world.abort(failure.status.into())
    }
}

/// The jobs of each rank: the dearest first, each to the rank with the least so far.
fn assign(costs: &[u64], ranks: usize) -> Vec<Vec<usize>> {
    let (mut order, mut shares) = (Vec::from_iter(0..costs.len()), vec![Vec::new(); ranks]);
    order.sort_by_key(|&job| Reverse(costs[job]));
    let mut loads: BinaryHeap<Reverse<(u64, usize)>> = (0..ranks).map(|rank| Reverse((0, rank))).collect();
    for job in order {
        let Reverse((load, rank)) = &mut *loads.peek_mut().expect("there is a rank");
        *load = load.saturating_add(costs[job].max(1));
        shares[*rank].push(job);
    }
    shares
}

/// Each rank's words in turn, on every rank, in messages of at most [`MESSAGE`] words.
fn gather(world: &SimpleCommunicator, own: &[u64]) -> Vec<u64> {
    let mut lens = vec![0u64; world.size() as usize];
    world.all_gather_into(&(own.len() as u64), &mut lens[..]);
    let mut ends: Vec<usize> = lens.iter().map(|&len| len as usize).collect();
    (1..ends.len()).for_each(|rank| ends[rank] += ends[rank - 1]);
    let (mut all, rank) = (vec![0; ends[ends.len() - 1]], world.rank() as usize);
    for (first, message) in (0..).step_by(MESSAGE).zip(all.chunks_mut(MESSAGE)) {
        let place = |at: usize| at.clamp(first, first + message.len()) - first;
        let starts: Vec<i32> = ends.iter().zip(&lens).map(|(&end, &len)| place(end - len as usize) as i32).collect();
        let counts: Vec<i32> = ends.iter().zip(&starts).map(|(&end, &start)| place(end) as i32 - start).collect();
        let sent = first.saturating_sub(ends[rank] - own.len()).min(own.len());
        let part = &own[sent..][..counts[rank] as usize];
        world.all_gather_varcount_into(part, &mut PartitionMut::new(message, &counts[..], &starts[..]));
    }
    all
}

impl Executor for Ranks {
    fn ranks(&self) -> usize {
        self.0.lock().expect("no panic holds the lock").ranks
    }

    fn run(&self, costs: &[u64], job: &(dyn Fn(usize) -> Vec<u64> + Sync)) -> Vec<Vec<u64>> {
        let (world, started, shares) = (SimpleCommunicator::world(), Instant::now(), assign(costs, self.ranks()));
        let own = &shares[world.rank() as usize];
        let done = Threads.run(&own.iter().map(|&i| costs[i]).collect::<Vec<_>>(), &|i| job(own[i]));
        let mut words = Vec::with_capacity(done.iter().map(|result| result.len() + 1).sum());
        let mut results = vec![Vec::new(); costs.len()];
        for (&index, result) in own.iter().zip(done) {
            words.push(result.len() as u64);
            words.extend_from_slice(&result);
            results[index] = result;
        }
        let all = gather(&world, &words);
        let (mut rest, total) = (&all[..], 8 * all.len() as u64);
        for &index in shares.iter().flatten() {
            let result;
            (result, rest) = rest[1..].split_at(rest[0] as usize);
            if results[index].is_empty() {
                results[index] = result.to_vec();
            }
        }
        let mut traffic = self.0.lock().expect("no panic holds the lock");
        (traffic.exchanges, traffic.bytes) = (traffic.exchanges + 1, traffic.bytes + total);
        traffic.seconds += started.elapsed().as_secs_f64();
        results
    }
}
