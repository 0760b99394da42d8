//! The ranks as an executor. Every rank runs the same driver, so only results and terms travel.

use super::MESSAGE;
use crate::team::{Load, Traffic};
use cmshl::{Exchange, Executor, Threads};
use mpi::datatype::PartitionMut;
use mpi::topology::SimpleCommunicator;
use mpi::traits::*;
use rustix::time::{ClockId, clock_gettime};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::{Mutex, MutexGuard};
use std::time::Instant;

pub struct Ranks {
    count: usize,
    books: Mutex<Books>,
}

#[derive(Default)]
struct Books {
    traffic: Traffic,
    /// Seconds of the processor that went into exchanges, most of them spent waiting.
    exchanging: f64,
}

fn seconds(clock: ClockId) -> f64 {
    let time = clock_gettime(clock);
    time.tv_sec as f64 + time.tv_nsec as f64 * 1e-9
}

impl Ranks {
    pub fn new(count: usize) -> Self {
        let traffic = Traffic { ranks: count, ..Traffic::default() };
        Self { count, books: Mutex::new(Books { traffic, exchanging: seconds(ClockId::ProcessCPUTime) }) }
    }

    fn books(&self) -> MutexGuard<'_, Books> {
        self.books.lock().expect("no panic holds the lock")
    }

    pub fn traffic(&self) -> Traffic {
        self.books().traffic.clone()
    }

    /// Learns what each rank has done.
    pub fn tally(&self) {
        let mut books = self.books();
        let work = seconds(ClockId::ProcessCPUTime) - books.exchanging;
        let own = [work.to_bits(), crate::memory::peak().unwrap_or(0), books.traffic.bytes];
        let load = |words: &[u64]| Load { seconds: f64::from_bits(words[0]), peak_memory: words[1], bytes: words[2] };
        books.traffic.by_rank = gather(&SimpleCommunicator::world(), &own).chunks(own.len()).map(load).collect();
    }

    /// Does an exchange, which also gives the words that it has received, for work that began at `started`.
    fn on_the_books<T>(&self, started: Instant, exchange: impl FnOnce() -> (T, usize)) -> T {
        let before = seconds(ClockId::ThreadCPUTime);
        let (result, words) = exchange();
        let Books { traffic, exchanging } = &mut *self.books();
        *exchanging += seconds(ClockId::ThreadCPUTime) - before;
        (traffic.exchanges, traffic.bytes) = (traffic.exchanges + 1, traffic.bytes + 8 * words as u64);
        traffic.seconds += started.elapsed().as_secs_f64();
        result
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
        self.count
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
        let all = self.on_the_books(started, || {
            let all = gather(&world, &words);
            let received = all.len();
            (all, received)
        });
        let mut rest = &all[..];
        for &index in shares.iter().flatten() {
            let result;
            (result, rest) = rest[1..].split_at(rest[0] as usize);
            if results[index].is_empty() {
                results[index] = result.to_vec();
            }
        }
        results
    }

    fn exchange(&self) -> Option<&dyn Exchange> {
        Some(self)
    }
}

impl Exchange for Ranks {
    fn rank(&self) -> usize {
        SimpleCommunicator::world().rank() as usize
    }

    fn all_to_all(&self, mut outgoing: Vec<Vec<u64>>) -> Vec<Vec<u64>> {
        let (world, own) = (SimpleCommunicator::world(), std::mem::take(&mut outgoing[self.rank()]));
        let mut incoming = self.on_the_books(Instant::now(), || {
            let mut lens = vec![0u64; self.count];
            world.all_to_all_into(&Vec::from_iter(outgoing.iter().map(|words| words.len() as u64))[..], &mut lens[..]);
            let mut incoming = Vec::from_iter(lens.iter().map(|&len| vec![0u64; len as usize]));
            mpi::request::scope(|scope| {
                let mut sends = Vec::new();
                for (rank, words) in (0..).zip(&outgoing) {
                    sends.extend(
                        words.chunks(MESSAGE).map(|part| world.process_at_rank(rank).immediate_send(scope, part)),
                    );
                }
                // Each rank starts with its neighbour, so that no sender has all of them waiting for it.
                for rank in (self.rank()..self.count).chain(0..self.rank()) {
                    let sender = world.process_at_rank(rank as i32);
                    incoming[rank].chunks_mut(MESSAGE).for_each(|part| _ = sender.receive_into(part));
                }
                sends.into_iter().for_each(|send| send.wait_without_status());
            });
            (incoming, lens.iter().sum::<u64>() as usize)
        });
        incoming[self.rank()] = own;
        incoming
    }

    /// Debug builds share early, so that tests do.
    fn least_share(&self) -> usize {
        if cfg!(debug_assertions) { 1 << 8 } else { 1 << 12 }
    }
}
